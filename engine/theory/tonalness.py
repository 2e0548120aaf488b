"""The closed forms of "Tonalness Equations", for a sound given as partials. `tonalness_signal` starts from samples.

`hz`, `amplitudes` and `phases` (radians, of cosines) are the b, a and c of equation 6; one amplitude or phase serves
all partials. A result has the shape of `f_hz`, followed by that of `t_s` if there is one. The options are:

- `sigma_s`: σ, the deviation of the Gabor window.
- `harmonic_cap`: the largest h. The sums do not settle without one, so it is part of the definition.
- `weighting`: γ, "flat" for 1 or "loudness" for the A curve. It is read at each partial's own frequency.

Bad arguments, and those that would take minutes or gigabytes, raise TerzoError.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr

from ...kernels.arrays import Float64s
from ...kernels.tonalness import HARMONIC_CAP, LEAST_SUPPORT, SIGMA_S
from ..errors import TerzoError
from . import _checks as checks
from ._tonalness_model import FARTHEST, Model, checked_axis, checked_time
from ._tonalness_partials import Sound, limit_terms

__all__ = [
    "eta1",
    "eta2",
    "gabor",
    "gamma",
    "hz_to_semitones",
    "implied_fundamental",
    "omega",
    "power",
    "psi0",
    "psi1",
    "psi2",
    "semitones_to_hz",
    "synthesize",
    "tau",
    "tau0",
    "window",
]


def hz_to_semitones(hz: ArrayLike, *, reference_hz: float = 440.0) -> Float64s:
    """Equation 14, with the factor 12 that it lacks in print."""
    octaves = np.log2(checks.array("hz", hz, positive=True))
    return np.asarray(12 * (octaves - math.log2(checks.number("reference_hz", reference_hz, positive=True))))


def semitones_to_hz(semitones: ArrayLike, *, reference_hz: float = 440.0) -> Float64s:
    """Equation 15."""
    reference_hz = checks.number("reference_hz", reference_hz, positive=True, maximum=FARTHEST)
    return np.asarray(reference_hz * 2 ** (checks.array("semitones", semitones, minimum=-1200, maximum=1200) / 12))


def gamma(f_hz: ArrayLike, *, weighting: str = "flat") -> Float64s:
    """The γ of equation 2, which is 1 at 1 kHz."""
    return Model(SIGMA_S, 1, weighting).gamma(checked_axis("f_hz", f_hz))


def window(u_s: ArrayLike, t_s: float, *, sigma_s: float = SIGMA_S) -> Float64s:
    """α(u, t), equation 3."""
    from_centre_s = checked_axis("u_s", u_s) - checked_time("t_s", t_s)
    return np.asarray(np.exp(-0.5 * (from_centre_s / Model(sigma_s, 1, "flat").sigma_s) ** 2))


def synthesize(hz: ArrayLike, amplitudes: ArrayLike, t_s: ArrayLike, *, phases: ArrayLike = 0.0) -> Float64s:
    """P(t), equation 6."""
    sound, t = Sound(hz, amplitudes, Model(SIGMA_S, 1, "flat")), checked_axis("t_s", t_s)
    limit_terms(sound.hz.size * t.size)
    samples = np.zeros(t.shape)
    for amplitude, frequency, phase in zip(sound.amplitudes, sound.hz, sound.phases(phases), strict=True):
        samples += amplitude * np.cos(2 * np.pi * frequency * t + phase)
    return samples


def gabor(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    f_hz: ArrayLike,
    t_s: ArrayLike,
    *,
    phases: ArrayLike = 0.0,
    sigma_s: float = SIGMA_S,
    weighting: str = "flat",
) -> NDArray[np.complex128]:
    """G(f, t), equations 7 to 10, which leave out the negative frequencies."""
    sound = Sound(hz, amplitudes, Model(sigma_s, 1, weighting))
    f, t = sound.plane(f_hz, t_s)
    turned = sound.turning(f, t, sound.phases(phases), 1) * np.exp(-2j * np.pi * np.multiply.outer(f, t))
    return np.asarray(sound.model.sigma_s * math.sqrt(math.pi / 2) * turned)


def tau(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    f_hz: ArrayLike,
    t_s: ArrayLike,
    *,
    phases: ArrayLike = 0.0,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> NDArray[np.complex128]:
    """τ(f, t), equations 11 to 13."""
    sound = Sound(hz, amplitudes, Model(sigma_s, harmonic_cap, weighting))
    f, t = sound.plane(f_hz, t_s)
    c = sound.phases(phases)
    sums = {g: sound.turning(f, t, c, g) for g in range(1, harmonic_cap + 1)}
    return np.asarray(sum(sums[g] * sums[h].conj() / math.sqrt(g * h) for g, h in sound.model.ratios))


def tau0(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    f_hz: ArrayLike,
    t_s: ArrayLike,
    *,
    phases: ArrayLike = 0.0,
    sigma_s: float = SIGMA_S,
    weighting: str = "flat",
) -> Float64s:
    """τ0(f, t), equation 5 with equation 7: the term g = h = 1 of τ."""
    return tau(hz, amplitudes, f_hz, t_s, phases=phases, sigma_s=sigma_s, harmonic_cap=1, weighting=weighting).real


def psi0(
    hz: ArrayLike, amplitudes: ArrayLike, f_hz: ArrayLike, *, sigma_s: float = SIGMA_S, weighting: str = "flat"
) -> Float64s:
    """ψ0(f), equation 23: the power spectrum."""
    return psi1(hz, amplitudes, f_hz, sigma_s=sigma_s, harmonic_cap=1, weighting=weighting)


def psi1(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    f_hz: ArrayLike,
    *,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> Float64s:
    """ψ1(f), equations 18 and 30: how strongly the sound implies f as a fundamental."""
    sound = Sound(hz, amplitudes, Model(sigma_s, harmonic_cap, weighting))
    f, _ = sound.plane(f_hz, 0.0)
    sums = {g: sound.bells(g * f).sum(axis=-1) for g in range(1, harmonic_cap + 1)}
    return np.asarray(sum(sums[g] * sums[h] / math.sqrt(g * h) for g, h in sound.model.ratios))


def psi2(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    f_hz: ArrayLike,
    *,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> Float64s:
    """ψ2(f), equation 19: how fast the support for f beats."""
    sound = Sound(hz, amplitudes, Model(sigma_s, harmonic_cap, weighting))
    f, _ = sound.plane(f_hz, 0.0)
    b, ratios = sound.hz, sound.model.ratios
    # Per pair of partials, a matrix product costs about a fiftieth of an exponential.
    limit_terms(len(ratios) * b.size * (2 * f.size + b.size + b.size * f.size / 50))
    total = np.zeros(f.shape)
    for g, h in ratios:
        beats = 2 * np.pi * np.abs(b / h - b[:, np.newaxis] / g)
        total += (sound.bells(g * f) @ beats * sound.bells(h * f)).sum(axis=-1) / math.sqrt(g * h)
    return total


def power(hz: ArrayLike, amplitudes: ArrayLike, *, sigma_s: float = SIGMA_S, weighting: str = "flat") -> float:
    """H, equations 24 and 25."""
    return Sound(hz, amplitudes, Model(sigma_s, 1, weighting)).power()


def eta1(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    *,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> float:
    """η1, equation 20 over f > 0: tonalness. It ignores gain, and is 0 for silence."""
    sound = Sound(hz, amplitudes, Model(sigma_s, harmonic_cap, weighting), relative=True)
    _, support = sound.curves(sound.top_hz)
    return sound.integral((support / (sound.power() or 1.0)) ** 2)


def eta2(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    *,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> float:
    """η2, equation 21 over f > 0: beating, in radians a second. It ignores gain, and is 0 for silence."""
    sound = Sound(hz, amplitudes, Model(sigma_s, harmonic_cap, weighting), relative=True)
    b_i, b_j, deviation_hz = sound.hz[:, np.newaxis], sound.hz, sound.model.deviation_hz
    limit_terms(3 * len(sound.model.ratios) * b_j.size**2)
    total = 0.0
    for g, h in sound.model.ratios:
        norm = math.hypot(g, h)
        above_zero = ndtr((g * b_i + h * b_j) / (norm * deviation_hz))
        beats = 2 * np.pi * np.abs(b_j / h - b_i / g)
        total += float((sound.areas(g, h) * above_zero * beats).sum()) / math.sqrt(g * h)
    return total / (sound.power() or 1.0)


def omega(
    first: Sequence[ArrayLike],
    second: Sequence[ArrayLike],
    *,
    normalised: bool = False,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> float:
    """Ω, equations 26 to 30 over f > 0: the distance between two moments, each a pair (hz, amplitudes).

    It grows with the level unless `normalised`, which divides each ψ1 by its H first.
    """
    model = Model(sigma_s, harmonic_cap, weighting)
    try:
        (first_hz, first_amplitudes), (second_hz, second_amplitudes) = first, second
    except (TypeError, ValueError):
        raise TerzoError("omega compares two moments. Give each as a pair: (hz, amplitudes).") from None
    sounds = [
        Sound(first_hz, first_amplitudes, model, relative=normalised),
        Sound(second_hz, second_amplitudes, model, relative=normalised),
    ]
    top_hz = max(sound.top_hz for sound in sounds)
    before, after = (np.add(*sound.curves(top_hz)) / ((normalised and sound.power()) or 1.0) for sound in sounds)
    return sounds[0].integral(np.abs(after - before))


def implied_fundamental(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    *,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> float | None:
    """Where ψ1 − ψ0 (equations 18 and 23) peaks, in hertz, or None if it has no peak to speak of."""
    sound = Sound(hz, amplitudes, Model(sigma_s, harmonic_cap, weighting), relative=True)
    _, support = sound.curves(sound.top_hz)
    peak = int(support.argmax())
    if peak == 0 or support[peak] < LEAST_SUPPORT:
        return None
    left, right = np.log(support[[peak - 1, peak + 1]] / support[peak])
    return float(peak + 0.5 * (left - right) / min(left + right, -1e-12)) * sound.model.grid_hz
