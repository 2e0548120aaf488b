"""The series over all fractions that sum to Riemann's ζ (sections 5.7 and 6)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.arrays import Float64s, Int64s
from ...errors import TerzoError
from .. import _checks as checks
from .tree import enumerate_fractions, whole_numbers

_LARGEST_T = 1e6
# SciPy sums about |t| terms for one value of ζ, and takes as long as for 300 at the least.
_MOST_ZETA_TERMS = 2_000_000_000  # under half a minute
_CIRCLE_RADIUS = 1e-3
_MOST_COSINES = 500_000_000
_MOST_LARGEST = 3_000
_MOST_COMPLEXITY = 1_000_000


def zeta_weight(t: ArrayLike, *, sigma: float) -> Float64s:
    """|ζ(σ + it)|²/ζ(2σ), for σ > ½ (sections 5.2 and 5.7). Above σ = 1, `farey_sum` and `tree_sum` tend to it."""
    from scipy.special import zeta  # slow to import, and the live path never calls this

    heights = _checked_t(t)
    sigma = checked_sigma(sigma)
    checks.limit(np.maximum(np.abs(heights), 300).sum(), _MOST_ZETA_TERMS, "terms of ζ", "Give fewer points.")
    if sigma == 1 and (np.abs(heights) < 1e-100).any():
        raise TerzoError("ζ is infinite at σ = 1 and t = 0. Leave that point out, or give another sigma.")
    s = sigma + 1j * heights.ravel()
    values = zeta(s)
    # For small t SciPy divides by 1 − 2^(1 − s), which vanishes just where σ = 1 meets an equal division of the
    # octave. ζ is smooth there, so it equals its mean on a small circle around the point.
    unsound = (np.abs(1 - 2 ** (1 - s)) < _CIRCLE_RADIUS / 10) & (np.abs(s.imag) > 1)
    values[unsound] = zeta(s[unsound, np.newaxis] + _CIRCLE_RADIUS * np.array([1, 1j, -1, -1j])).mean(axis=1)
    return np.reshape(np.abs(values) ** 2 / zeta(2 * sigma), heights.shape)


def farey_sum(t: ArrayLike, *, sigma: float, largest: int) -> Float64s:
    """Σ C(q)^−σ·cos(t·ln q) over the fractions a/b with a, b ≤ `largest` (section 6). It settles only for σ > 1."""
    integers = np.arange(1, checks.integer("largest", largest, minimum=1, maximum=_MOST_LARGEST) + 1)
    a, b = np.nonzero(np.gcd.outer(integers, integers) == 1)
    return _sum_over(a + 1, b + 1, t, sigma)


def tree_sum(t: ArrayLike, *, sigma: float, depth: int) -> Float64s:
    """Σ C(q)^−σ·cos(t·ln q) over the fractions with H ≤ `depth` (sections 3, 4.2, 5.7 and 6).

    Divided by its value at t = 0 it is the generating function of section 6.
    """
    return _sum_over(*enumerate_fractions(depth), t, sigma)


def complexity_coefficients(n: ArrayLike, *, t: float) -> Float64s:
    """An(t) of section 6, the sum of cos(t·ln q) over the fractions of complexity n. Σ An/n^σ is `zeta_weight`."""
    rest = whole_numbers("n", n, _MOST_COMPLEXITY)
    t = checks.number("t", t, minimum=-_LARGEST_T, maximum=_LARGEST_T)
    checks.limit(rest.size, _MOST_COMPLEXITY, "values in n", "Give fewer.")
    # A fraction of complexity n has each prime power of n wholly above or wholly below the line.
    coefficients = np.ones(rest.shape)
    for prime in range(2, math.isqrt(int(rest.max(initial=1))) + 1):
        if all(prime % smaller for smaller in range(2, math.isqrt(prime) + 1)):
            power = np.ones_like(rest)
            while (divides := rest % prime == 0).any():
                power, rest = np.where(divides, power * prime, power), np.where(divides, rest // prime, rest)
            coefficients[power > 1] *= 2 * np.cos(t * np.log(power[power > 1]))
    return np.asarray(coefficients * np.where(rest > 1, 2 * np.cos(t * np.log(rest)), 1))


def checked_sigma(sigma: float) -> float:
    sigma = checks.number("sigma", sigma, maximum=100)
    if sigma <= 0.5:
        raise TerzoError(f"sigma cannot be {sigma:g}: such a timbre has infinite energy. Give more than 0.5.")
    return sigma


def _sum_over(a: Int64s, b: Int64s, t: ArrayLike, sigma: float) -> Float64s:
    heights = _checked_t(t)
    sigma = checks.number("sigma", sigma, minimum=-10, maximum=100)
    # A short sum costs as much to start as a thousand terms do.
    checks.limit(heights.size * max(a.size, 1_000), _MOST_COSINES, "terms", "Give fewer values of t or fractions.")
    weights, logarithms = (a * b) ** -sigma, np.log(a / b)
    return np.reshape([weights @ np.cos(height * logarithms) for height in heights.flat], heights.shape)


def _checked_t(t: ArrayLike) -> Float64s:
    return checks.array("t", t, minimum=-_LARGEST_T, maximum=_LARGEST_T)
