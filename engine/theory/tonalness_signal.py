"""The signal forms of "Tonalness Equations": the same measures as in `tonalness`, straight from samples.

`samples` is P(t), taken at `rate_hz` from the time `start_s`. It is 0 outside them, and has nothing above half the
rate. Equation 4 reads it at t/g for every g up to the cap, so it should cover the times from about −0.3 s to
t + 0.5 s; no stream can, which is why the live monitor uses the closed forms. A result has the shape of `f_hz`.
The options are those of `tonalness`, but γ is read at the frequency analysed.

Bad arguments, and those that would take minutes or gigabytes, raise TerzoError.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft

from ...kernels.arrays import Float64s
from ...kernels.tonalness import HARMONIC_CAP, SIGMA_S
from . import _checks as checks
from ._tonalness_model import Model, checked_axis, checked_time

__all__ = ["Measures", "fourier", "gabor", "measures", "omega", "psi0", "psi1", "psi2", "tau", "tau0"]

_Complexes: TypeAlias = NDArray[np.complex128]
# From g and the times u: G(gf, u/g) and its derivative in u, as 2 × times × frequencies.
_Spectra: TypeAlias = Callable[[int, Float64s], _Complexes]

_MOST_TERMS = 500_000_000  # ten or twenty seconds
_WINDOW_REACH = 6  # deviations
# The mean over u of equations 16, 17 and 22: at these many deviations from t, with these weights.
_MEAN_AT = np.arange(-4.5, 4.6, 0.25)
_MEAN_WEIGHTS = np.exp(-0.5 * _MEAN_AT**2) / np.exp(-0.5 * _MEAN_AT**2).sum()
# Complex exponentials held at once.
_BATCH = 2**20


class Measures(NamedTuple):
    """H, η1 and η2 of one moment."""

    power: float
    eta1: float
    eta2: float


def fourier(samples: ArrayLike, rate_hz: float, f_hz: ArrayLike, *, start_s: float = 0.0) -> _Complexes:
    """F(f), equation 1."""
    signal, f = _Signal(samples, rate_hz, start_s, Model(SIGMA_S, 1, "flat")), checked_axis("f_hz", f_hz)
    _limit_terms(signal.samples.size * f.size)
    return signal.transform(signal.samples, 0, f.ravel()).reshape(f.shape)


def gabor(
    samples: ArrayLike,
    rate_hz: float,
    f_hz: ArrayLike,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    weighting: str = "flat",
) -> _Complexes:
    """G(f, t), equations 2 and 3."""
    signal, f = _Signal(samples, rate_hz, start_s, Model(sigma_s, 1, weighting)), checked_axis("f_hz", f_hz)
    times = np.array([checked_time("t_s", t_s)])
    return np.asarray(signal.spectra_at(f.ravel(), times)(1, times)[0].reshape(f.shape))


def tau(
    samples: ArrayLike,
    rate_hz: float,
    f_hz: ArrayLike,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> _Complexes:
    """τ(f, t), equation 4."""
    signal, f = _Signal(samples, rate_hz, start_s, Model(sigma_s, harmonic_cap, weighting)), checked_axis("f_hz", f_hz)
    times = np.array([checked_time("t_s", t_s)])
    return np.asarray(signal.taus(signal.spectra_at(f.ravel(), times), times)[1].reshape(f.shape))


def tau0(
    samples: ArrayLike,
    rate_hz: float,
    f_hz: ArrayLike,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    weighting: str = "flat",
) -> Float64s:
    """τ0(f, t), equation 5."""
    return tau(samples, rate_hz, f_hz, t_s, start_s=start_s, sigma_s=sigma_s, harmonic_cap=1, weighting=weighting).real


def psi0(
    samples: ArrayLike,
    rate_hz: float,
    f_hz: ArrayLike,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    weighting: str = "flat",
) -> Float64s:
    """ψ0(f, t), equation 22."""
    return _Signal(samples, rate_hz, start_s, Model(sigma_s, 1, weighting)).psis_at(f_hz, t_s)[0, ...]


def psi1(
    samples: ArrayLike,
    rate_hz: float,
    f_hz: ArrayLike,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> Float64s:
    """ψ1(f, t), equation 16. The closed form bounds it from above, and equals it where one term dominates."""
    return _Signal(samples, rate_hz, start_s, Model(sigma_s, harmonic_cap, weighting)).psis_at(f_hz, t_s)[1, ...]


def psi2(
    samples: ArrayLike,
    rate_hz: float,
    f_hz: ArrayLike,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> Float64s:
    """ψ2(f, t), equation 17. The closed form bounds it likewise."""
    return _Signal(samples, rate_hz, start_s, Model(sigma_s, harmonic_cap, weighting)).psis_at(f_hz, t_s)[2, ...]


def measures(
    samples: ArrayLike,
    rate_hz: float,
    t_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> Measures:
    """H, η1 and η2 at `t_s`: equations 24, 20 and 21 over f > 0. All are 0 for silence."""
    signal = _Signal(samples, rate_hz, start_s, Model(sigma_s, harmonic_cap, weighting))
    step_hz, (plain, support, beats) = signal.psis_on_grid(checked_time("t_s", t_s))
    power = float(np.sum(plain)) * step_hz
    if power == 0:
        return Measures(0.0, 0.0, 0.0)
    return Measures(
        power, float(np.sum(((support - plain) / power) ** 2)) * step_hz, float(np.sum(beats)) * step_hz / power
    )


def omega(
    samples: ArrayLike,
    rate_hz: float,
    t1_s: float,
    t2_s: float,
    *,
    start_s: float = 0.0,
    sigma_s: float = SIGMA_S,
    harmonic_cap: int = HARMONIC_CAP,
    weighting: str = "flat",
) -> float:
    """Ω(t1, t2), equation 26 over f > 0."""
    signal = _Signal(samples, rate_hz, start_s, Model(sigma_s, harmonic_cap, weighting))
    times = checked_time("t1_s", t1_s), checked_time("t2_s", t2_s)
    (step_hz, before), (_, after) = map(signal.psis_on_grid, times)
    return float(np.abs(after[1] - before[1]).sum()) * step_hz


class _Signal:
    """Checked samples, and the two ways to transform them: at chosen frequencies, or on a whole grid by FFT."""

    def __init__(self, samples: ArrayLike, rate_hz: float, start_s: float, model: Model) -> None:
        self.samples = checks.vector("samples", samples, minimum=-1e12, maximum=1e12)
        self.rate_hz = checks.number("rate_hz", rate_hz, minimum=1, maximum=1e7)
        self.start_s = checked_time("start_s", start_s)
        self.model = model

    def psis_at(self, f_hz: ArrayLike, t_s: float) -> Float64s:
        """ψ0, ψ1 and ψ2 along a new first axis."""
        f, times = checked_axis("f_hz", f_hz), checked_time("t_s", t_s) + self.model.sigma_s * _MEAN_AT
        squares = np.abs(self.taus(self.spectra_at(f.ravel(), times), times)) ** 2
        return np.asarray(np.sqrt(_MEAN_WEIGHTS @ squares).reshape(3, *f.shape))

    def psis_on_grid(self, t_s: float) -> tuple[float, Float64s]:
        """The step of a grid up to half the rate, and ψ0, ψ1 and ψ2 on it."""
        cap = self.model.harmonic_cap
        # The frame must fit too, which with a low cap takes a finer grid than the peaks do.
        size = math.ceil(self.rate_hz * max(1 / self.model.grid_hz, 2 * _WINDOW_REACH * self.model.sigma_s)) + 2
        checks.limit(4 * size, checks.MOST_VALUES, "values at once", "Lower rate_hz, sigma_s or harmonic_cap.")
        _limit_terms(size * cap * _MEAN_AT.size)
        size = fft.next_fast_len(size, real=True)
        f = fft.rfftfreq(size, 1 / self.rate_hz)
        gamma = self.model.gamma(f) / self.rate_hz

        def spectra(g: int, times: Float64s) -> _Complexes:
            first, frames = self._frames(g, times)
            delay = np.exp(-2j * np.pi * f[::g] * (self.start_s + first / self.rate_hz))
            return np.asarray(fft.rfft(frames, size)[..., ::g] * (gamma[::g] * delay))

        squares = np.zeros((3, f.size))
        for at, weight in zip(_MEAN_AT, _MEAN_WEIGHTS, strict=True):
            squares += weight * np.abs(self.taus(spectra, np.array([t_s + at * self.model.sigma_s]))[:, 0]) ** 2
        squares[:, 0] /= 4  # the trapezoid rule's half weight at f = 0, before the root
        return self.rate_hz / size, np.sqrt(squares)

    def spectra_at(self, f: Float64s, times: Float64s) -> _Spectra:
        """A way to get the spectra at the frequencies `f`, if that is within the limits for these times."""
        cap = self.model.harmonic_cap
        span = min((np.ptp(times) + 2 * _WINDOW_REACH * self.model.sigma_s) * self.rate_hz, self.samples.size)
        held = 2 * times.size * max(span, cap * f.size)
        checks.limit(held, checks.MOST_VALUES, "values at once", "Give fewer frequencies, or lower rate_hz or sigma_s.")
        _limit_terms(cap * span * (f.size + times.size))

        def spectra(g: int, times: Float64s) -> _Complexes:
            first, frames = self._frames(g, times)
            return self.transform(frames, first, g * f) * self.model.gamma(g * f)

        return spectra

    def taus(self, spectra: _Spectra, times: Float64s) -> _Complexes:
        """τ0, τ and ∂τ/∂u, as 3 × times × frequencies. A spectrum may end early, where gf passes half the rate."""
        at_multiple = {g: spectra(g, times) for g in range(1, self.model.harmonic_cap + 1)}
        sums = np.zeros((3, *at_multiple[1].shape[1:]), np.complex128)
        sums[0] = np.abs(at_multiple[1][0]) ** 2
        for g, h in self.model.ratios:
            upper, upper_slope = at_multiple[h].conj() / math.sqrt(g * h)
            points = upper.shape[-1]
            lower, lower_slope = at_multiple[g][..., :points]
            sums[1, :, :points] += lower * upper
            sums[2, :, :points] += lower_slope * upper + lower * upper_slope
        return sums * (2 / (math.pi * self.model.sigma_s**2))

    def transform(self, frames: Float64s, first: int, f: Float64s) -> _Complexes:
        """The Fourier integral of rows that begin at sample `first`, at each of `f`."""
        total = np.zeros((*frames.shape[:-1], f.size), np.complex128)
        batch = max(_BATCH // max(f.size, 1), 1)
        for begin in range(0, frames.shape[-1], batch):
            part = frames[..., begin : begin + batch]
            times = self.start_s + (first + begin + np.arange(part.shape[-1])) / self.rate_hz
            angles = 2 * np.pi * np.outer(times, f)
            total += part @ np.cos(angles) - 1j * (part @ np.sin(angles))
        return np.asarray(total * (np.abs(f) <= self.rate_hz / 2) / self.rate_hz)

    def _frames(self, g: int, times: Float64s) -> tuple[int, Float64s]:
        """The first sample used, and the samples under α(·, u/g) and under its derivative in u, for each time u."""
        sigma_s, centres = self.model.sigma_s, times[:, np.newaxis] / g - self.start_s
        reach = np.array([centres.min() - _WINDOW_REACH * sigma_s, centres.max() + _WINDOW_REACH * sigma_s])
        first, stop = np.clip(np.ceil(reach * self.rate_hz), 0, self.samples.size).astype(int)
        deviations = (np.arange(first, stop) / self.rate_hz - centres) / sigma_s
        windowed = self.samples[first:stop] * np.exp(-0.5 * deviations**2)
        return int(first), np.stack([windowed, windowed * deviations / (sigma_s * g)])


def _limit_terms(terms: float) -> None:
    checks.limit(terms, _MOST_TERMS, "terms", "Give fewer frequencies, or lower rate_hz, sigma_s or harmonic_cap.")
