"""The scale potentials of section 5. `n` counts notes per octave, and a scale is consonant where its potential dips."""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.arrays import Float64s
from ...errors import TerzoError
from .. import _checks as checks
from .measure import FINEST_STEP_CENTS, OCTAVE_CENTS, half_kernel
from .partials import MOST_PARTIALS, as_shares
from .zeta import checked_sigma, zeta_weight

Potential: TypeAlias = Callable[[Float64s], Float64s]

# The coarse grid is quick to build, and within 3e-4 of the fine one up to here.
COARSE_STEP_CENTS = 0.25
_COARSE_UP_TO_N = 80
_LARGEST_N = 10_000
_MOST_POINTS = 1_000_000
_MOST_TERMS = 200_000_000
# Tables of a transform have this many points to a unit of n; between them, a polynomial through eight is exact enough.
_POINTS_PER_N = 32
_NODES = range(-3, 5)


def timbreless_potential(n: ArrayLike) -> Float64s:
    """G(n) of section 5.1, the Fourier transform of the measure: the potential for pure tones."""
    notes = np.abs(_checked_n(n))
    potential = np.zeros(notes.shape)
    coarse = notes <= _COARSE_UP_TO_N
    for chosen, step_cents in ((coarse, COARSE_STEP_CENTS), (~coarse, FINEST_STEP_CENTS)):
        if chosen.any():
            potential[chosen] = read_transform(_measure_transform(step_cents), notes[chosen])
    return potential


def power_law_potential(n: ArrayLike, *, sigma: float = 1.0) -> Float64s:
    """𝔓(n, σ) of section 5.2, for all harmonics at amplitudes k^−σ with σ > ½."""
    notes = _checked_n(n)
    return zeta_weight(2 * np.pi / math.log(2) * notes, sigma=sigma) * timbreless_potential(notes)


def clarinet_potential(n: ArrayLike, *, sigma: float = 1.0) -> Float64s:
    """The potential of section 5.3, for the odd harmonics alone at amplitudes k^−σ with σ > ½."""
    notes, second = _checked_n(n), 2 ** -checked_sigma(sigma)
    without_even = (1 - 2 * second * np.cos(2 * np.pi * notes) + second**2) / (1 - second**2)
    return np.asarray(without_even * power_law_potential(notes, sigma=sigma))


def piano_potential(n: ArrayLike, *, inharmonicity: float, sigma: float = 1.0, partials: int = 16) -> Float64s:
    """The potential of section 5.4, for a stiff string's partials k·√(1 + εk²) at amplitudes k^−σ."""
    k = np.arange(1.0, checks.integer("partials", partials, minimum=1, maximum=MOST_PARTIALS) + 1)
    epsilon = checks.number("inharmonicity", inharmonicity, minimum=0, maximum=1)
    sigma = checks.number("sigma", sigma, minimum=0, maximum=100)
    return timbre_potential(n, k * np.sqrt(1 + epsilon * k**2), k**-sigma)


def timbre_potential(n: ArrayLike, hz: ArrayLike, amplitudes: ArrayLike) -> Float64s:
    """𝔓 = |S̃|²·G of section 5 for any partials, scaled to unit energy."""
    notes = _checked_n(n)
    octaves, shares = as_shares(hz, amplitudes)
    checks.limit(notes.size * octaves.size, _MOST_TERMS, "terms", "Give fewer points or partials.")
    transform = sum(share * np.exp(-2j * np.pi * notes * at) for at, share in zip(octaves, shares, strict=True))
    return np.asarray(np.abs(transform) ** 2 / (shares @ shares) * timbreless_potential(notes))


def period_potential(period: ArrayLike, *, terms: int = 1_000, potential: Potential = power_law_potential) -> Float64s:
    """n·Σ 𝔓(mn) of section 5.5 for each frequency ratio `period`, where n = 1/log2(period).

    The series does not converge, so its number of `terms` is part of the definition.
    """
    periods = checks.array("period", period, positive=True)
    return np.asarray(_comb_terms(periods, terms, potential).sum(axis=-1))


def scale_structure(
    phase: ArrayLike, *, period: float = 2.0, terms: int = 1_000, potential: Potential = power_law_potential
) -> Float64s:
    """𝔅(φ, b) of section 5.6. Its wells are the best notes of a scale, as fractions φ of its `period`."""
    phases = checks.array("phase", phase, most=_MOST_POINTS)
    weights = _comb_terms(np.asarray(checks.number("period", period, positive=True)), terms, potential)
    checks.limit(phases.size * weights.size, _MOST_TERMS, "terms", "Give fewer phases or terms.")
    # cos(mθ) is the Chebyshev polynomial of order m in cos θ.
    return np.asarray(np.polynomial.chebyshev.chebval(np.cos(2 * np.pi * (phases % 1)), np.append(0, weights)))


def wells(x: ArrayLike, values: ArrayLike) -> tuple[Float64s, Float64s]:
    """The places and depths of a curve's local minima, deepest first. `x` rises in equal steps."""
    places, curve = checks.vector("x", x, least=3), checks.vector("values", values, minimum=-1e100, maximum=1e100)
    if places.size != curve.size:
        raise TerzoError(f"There are {curve.size} values for {places.size} places. Give one for each.")
    at = 1 + np.flatnonzero((curve[1:-1] < curve[:-2]) & (curve[1:-1] <= curve[2:]))
    fall, rise = curve[at - 1] - curve[at], curve[at + 1] - curve[at]
    shift = (fall - rise) / (2 * (fall + rise))  # the vertex of a parabola through the three points
    depths = curve[at] - (fall - rise) * shift / 4
    order = np.argsort(depths, kind="stable")
    return np.interp(at + shift, np.arange(places.size), places)[order], depths[order]


def even_transform(half: Float64s, size: int) -> Float64s:
    """The real Fourier transform, over `size` cells, of an even function that is given from 0 outwards."""
    return np.asarray(2 * np.fft.rfft(half, size).real - half[0])


def transform_table(half: Float64s, step_cents: float) -> Float64s:
    """`even_transform` of cells `step_cents` wide, at close enough values of n for `read_transform`."""
    return even_transform(half, round(_POINTS_PER_N * OCTAVE_CENTS / step_cents))


def read_transform(table: Float64s, n: Float64s) -> Float64s:
    """The values at any n ≥ 0 of a `transform_table`, by Lagrange's formula."""
    below, fraction = np.divmod(n * _POINTS_PER_N, 1)
    values = np.zeros(n.shape)
    for node in _NODES:
        weight = math.prod((fraction - other) / (node - other) for other in _NODES if other != node)
        values += weight * table[np.abs(below.astype(np.int64) + node)]
    return values


@functools.cache
def _measure_transform(step_cents: float) -> Float64s:
    return transform_table(half_kernel(step_cents), step_cents)


def _comb_terms(periods: Float64s, terms: int, potential: Potential) -> Float64s:
    """n·𝔓(mn) for m = 1 to `terms`, along a new last axis."""
    terms = checks.integer("terms", terms, minimum=1, maximum=100_000)
    if (periods <= 1).any():
        raise TerzoError(f"period cannot be {periods.min():g}. Give a frequency ratio above 1, such as 2.")
    checks.limit(periods.size * terms, _MOST_POINTS, "values of the potential", "Give fewer periods or terms.")
    n = 1 / np.log2(periods)[..., np.newaxis]
    checks.limit(terms * n.max(initial=0), _LARGEST_N, "notes per octave", "Give fewer terms or a wider period.")
    return np.asarray(n * potential(n * np.arange(1, terms + 1)))


def _checked_n(n: ArrayLike) -> Float64s:
    return checks.array("n", n, minimum=-_LARGEST_N, maximum=_LARGEST_N, most=_MOST_POINTS)
