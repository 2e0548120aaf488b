"""Whole spectra on a grid that is even in log frequency, their spectrum of relations, and its measure."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.arrays import Float64s
from ...errors import TerzoError
from .. import _checks as checks
from .measure import (
    OCTAVE_CENTS,
    STEP_CENTS,
    WIDTH_CENTS,
    blurred,
    centred_axis,
    checked_step,
    half_kernel,
    mirrored,
    scattered,
)

_MOST_CELLS = 1_000_000
_MOST_OCTAVES = 40


def log_grid(low_hz: float, high_hz: float, *, step_cents: float = STEP_CENTS) -> Float64s:
    """The centres of cells from `low_hz` up to `high_hz`, `step_cents` apart: the additive view of section 2.4."""
    low_hz = checks.number("low_hz", low_hz, minimum=1e-6, maximum=1e6)
    step_cents = checked_step(step_cents)
    high_hz = checks.number("high_hz", high_hz, minimum=low_hz * 2 ** (step_cents / OCTAVE_CENTS), maximum=1e9)
    steps = max(math.floor(OCTAVE_CENTS * math.log2(high_hz / low_hz) / step_cents + 1e-6), 1)
    checks.limit(steps + 1, _MOST_CELLS, "cells", "Give a narrower band or a longer step.")
    return np.asarray(low_hz * np.exp2(np.arange(steps + 1) * step_cents / OCTAVE_CENTS))


def spectrum_of_partials(
    grid_hz: ArrayLike, hz: ArrayLike, amplitudes: ArrayLike, *, width_cents: float = WIDTH_CENTS
) -> Float64s:
    """S of section 2.3 on a `log_grid`. Each partial is a Gaussian whose area is its amplitude."""
    grid, step_cents = _checked_grid(grid_hz)
    frequencies, strengths = checks.partials(hz, amplitudes, most=checks.MOST_VALUES)
    positions = (np.log2(frequencies) - math.log2(grid[0])) * OCTAVE_CENTS / step_cents
    return blurred(scattered(np.round(positions, 6), strengths, grid.size), _width_cells(width_cents, step_cents))


def spectrum_of_signal(
    grid_hz: ArrayLike, samples: ArrayLike, rate_hz: float, *, width_cents: float = WIDTH_CENTS, nu: float = 1.0
) -> Float64s:
    """S = ω·|s̃|^ν of section 2.3 on a `log_grid`, from samples less their mean, under a Hann window."""
    grid, step_cents = _checked_grid(grid_hz)
    signal = checks.vector("samples", samples, minimum=-1e12, maximum=1e12, least=4)
    rate_hz = checks.number("rate_hz", rate_hz, minimum=1e-6, maximum=1e9)
    nu = checks.number("nu", nu, positive=True, maximum=4)
    window = np.hanning(signal.size + 2)[1:-1]
    signal = signal - signal[0]  # so that a constant leaves exact zeros
    magnitudes = np.abs(np.fft.rfft((signal - np.average(signal, weights=window)) * window)) / window.sum()
    # Summing bins into cells that widen with frequency supplies the factor ω.
    edges = cell_edges_in_bins(grid, step_cents, rate_hz / signal.size)
    below = np.interp(edges, np.arange(magnitudes.size + 1), np.append(0, np.cumsum(magnitudes**nu)))
    return blurred(np.maximum(np.diff(below), 0), _width_cells(width_cents, step_cents))


def spectrum_of_noise(grid_hz: ArrayLike, *, sigma: float) -> Float64s:
    """S of a noise with |s̃|^ν = ω^−σ (section 3) on a `log_grid`. With ν = 1, σ is 0 for white and ½ for pink."""
    grid, _ = _checked_grid(grid_hz)
    return np.asarray((grid / grid[0]) ** (1 - checks.number("sigma", sigma, minimum=-4, maximum=4)))


def relations(first: ArrayLike, second: ArrayLike, *, step_cents: float = STEP_CENTS) -> tuple[Float64s, Float64s]:
    """Cents, and the spectrum of relations Q of section 2.2 at each: how much of `second` lies that far above `first`.

    Both are spectra on one `log_grid` of step `step_cents`.
    """
    one, other = _checked_spectrum("first", first), _checked_spectrum("second", second)
    if one.size != other.size:
        raise TerzoError(f"The spectra have {one.size} and {other.size} cells. Put both on one grid.")
    correlation = _convolved(one[::-1], other)
    return centred_axis(correlation.size, checked_step(step_cents)), correlation


def spectral_dissonance_curve(
    first: ArrayLike, second: ArrayLike, *, step_cents: float = STEP_CENTS
) -> tuple[Float64s, Float64s]:
    """Cents, and the dissonance between two spectra with `second` raised by each (sections 2.2 and 2.4)."""
    one, other = _checked_spectrum("first", first), _checked_spectrum("second", second)
    cents, related = relations(other / other.sum(), one / one.sum(), step_cents=step_cents)
    half = half_kernel(float(step_cents))
    curve = _convolved(related, mirrored(half))[half.size - 1 :][: related.size]
    return cents, curve * OCTAVE_CENTS / step_cents


def spectral_dissonance(first: ArrayLike, second: ArrayLike, *, step_cents: float = STEP_CENTS) -> float:
    """D(S1, S2) of section 1.5 for two spectra on one grid, each scaled to a sum of 1."""
    _, curve = spectral_dissonance_curve(first, second, step_cents=step_cents)
    return float(curve[curve.size // 2])


def relative_dissonance(spectrum: ArrayLike, *, step_cents: float = STEP_CENTS) -> float:
    """L[Q] of one spectrum with Q(1) = 1, as sections 3 and 4 have it: from 0 for sharp lines up to at most 1."""
    cells = _checked_spectrum("spectrum", spectrum)
    cells = cells / cells.sum()
    return spectral_dissonance(cells, cells, step_cents=step_cents) * step_cents / OCTAVE_CENTS / float(cells @ cells)


def noise_dissonance(sigma: float, *, octaves: float = 10.0) -> float:
    """`relative_dissonance` of the coloured noise of section 3, in a band that is `octaves` wide."""
    octaves = checks.number("octaves", octaves, minimum=0.01, maximum=_MOST_OCTAVES)
    return relative_dissonance(spectrum_of_noise(log_grid(1e-6, 1e-6 * 2**octaves), sigma=sigma))


def cell_edges_in_bins(grid_hz: Float64s, step_cents: float, bin_hz: float) -> Float64s:
    """Where the grid's cells begin and the last one ends, on an axis where Fourier bin k covers k to k + 1."""
    edges_hz = grid_hz[0] * np.exp2((np.arange(grid_hz.size + 1) - 0.5) * step_cents / OCTAVE_CENTS)
    return np.asarray(edges_hz / bin_hz + 0.5)


def _convolved(one: Float64s, other: Float64s) -> Float64s:
    size = one.size + other.size - 1
    padded = 1 << size.bit_length()
    product = np.fft.irfft(np.fft.rfft(one, padded) * np.fft.rfft(other, padded), padded)
    return np.maximum(product[:size], 0)  # rounding leaves specks below zero


def _checked_grid(grid_hz: ArrayLike) -> tuple[Float64s, float]:
    grid = checks.vector("grid_hz", grid_hz, minimum=1e-6, maximum=2e9, least=2, most=_MOST_CELLS)
    steps_cents = OCTAVE_CENTS * np.diff(np.log2(grid))
    if steps_cents.min() <= 0 or np.ptp(steps_cents) > 1e-3 * steps_cents.min():
        raise TerzoError("grid_hz does not rise in equal steps of cents. Make it with log_grid.")
    return grid, float(steps_cents.mean())


def _checked_spectrum(name: str, spectrum: ArrayLike) -> Float64s:
    cells = checks.vector(name, spectrum, minimum=0, maximum=1e100, most=_MOST_CELLS)
    if not cells.any():
        raise TerzoError(f"{name} is 0 everywhere, and silence has no dissonance. Give a sound within the grid.")
    return cells


def _width_cells(width_cents: float, step_cents: float) -> float:
    return checks.number("width_cents", width_cents, minimum=0, maximum=100) / step_cents
