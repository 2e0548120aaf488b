"""The Stern–Brocot tree: the musical function, the simplicity of fractions, and their enumeration."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.arrays import Float64s, Int64s
from ...errors import TerzoError
from .. import _checks as checks

# Later terms of the musical function's series are below a float's precision.
_LAST_EXPONENT = 60
# Keeps the product of a numerator and a denominator within 64 bits.
_LARGEST_INTEGER = 2**31 - 1
_MOST_DEPTH = 23  # 8 million fractions
# Slopes walk the tree in exact integers, a level at a time.
_MOST_LEVELS = 1_000
_MOST_STEPS = 2_000_000


def musical_function(x: ArrayLike) -> Float64s:
    """L(x) of section 1.2, for ratios x ≥ 0: it rises from 0 to 1, and is flattest at the simplest ratios."""
    ratios = checks.array("x", x, minimum=0)
    values = np.ones(ratios.size)
    unfinished, rest, exponent, sign = np.arange(ratios.size), ratios.ravel(), np.zeros(ratios.size), -1.0
    while unfinished.size:
        term = np.floor(rest)  # of the continued fraction
        exponent, rest = exponent + term, rest - term
        values[unfinished] += sign * np.exp2(-np.minimum(exponent, 2 * _LAST_EXPONENT))
        going = (rest > 1 / (2 * _LAST_EXPONENT)) & (exponent <= _LAST_EXPONENT)
        unfinished, rest, exponent, sign = unfinished[going], 1 / rest[going], exponent[going], -sign
    return values.reshape(ratios.shape)


def question_mark(x: ArrayLike) -> Float64s:
    """Minkowski's ?(x) = 2·L(x) of section 1.2, for x from 0 to 1."""
    return 2 * musical_function(checks.array("x", x, minimum=0, maximum=1))


def harmonicity(numerator: ArrayLike, denominator: ArrayLike) -> Int64s:
    """H(a/b) of section 1.1: the fraction's level in the tree, which is the sum of its continued fraction."""
    a, b = _lowest_terms(numerator, denominator)
    level = np.zeros(a.shape, np.int64)
    while b.any():
        term, rest = np.divmod(a, np.maximum(b, 1))
        level += term * (b > 0)
        a, b = b, rest
    return level


def complexity(numerator: ArrayLike, denominator: ArrayLike) -> Int64s:
    """C(a/b) = ab of section 1.3, in lowest terms."""
    a, b = _lowest_terms(numerator, denominator)
    return a * b


def enumerate_fractions(depth: int) -> tuple[Int64s, Int64s]:
    """Numerators and denominators of the 2^depth − 1 fractions with H ≤ depth, in Calkin–Wilf order (section 2.1)."""
    depth = checks.integer("depth", depth, minimum=1, maximum=_MOST_DEPTH)
    # Stern's sequence lists what q ← 1/(2⌊q⌋ − q + 1) does, but can be built a whole level at a time.
    stern = np.ones(2**depth + 1, np.int64)
    for level in range(1, depth):
        first = 2 ** (level - 1)
        stern[2 * first : 4 * first : 2] = stern[first : 2 * first]
        stern[2 * first + 1 : 4 * first : 2] = stern[first : 2 * first] + stern[first + 1 : 2 * first + 1]
    return stern[1:-1], stern[2:].copy()


def tree_measure(function: Callable[[Float64s], ArrayLike], *, depth: int) -> float:
    """L_H[Q] of section 2.1: the sum of `function` over all ratios with H ≤ depth, over 2^depth."""
    a, b = enumerate_fractions(depth)
    values = checks.vector("the function's result", function(a / b))
    return float(checks.one_each("the function's result", values, a.size, "ratio").sum() / 2**depth)


def slope_at_fraction(numerator: ArrayLike, denominator: ArrayLike, *, levels: int) -> Float64s:
    """ΔL/Δln q between the two neighbours of a/b that lie `levels` deeper (appendix A.1).

    It tends to C·levels/2^(H + levels), and so to 0.
    """
    a, b = _lowest_terms(numerator, denominator)
    levels = checks.integer("levels", levels, minimum=1, maximum=_MOST_LEVELS)
    checks.limit(a.size, _MOST_STEPS / 10, "fractions", "Give fewer.")
    slopes = []
    for p, q, level in zip(a.ravel().tolist(), b.ravel().tolist(), harmonicity(a, b).ravel().tolist(), strict=True):
        # The parents of p/q are the two fractions whose cross product with it is ±1.
        lower_q = pow(p, -1, q) or 1
        lower_p = (p * lower_q - 1) // q
        below = Fraction(levels * p + lower_p, levels * q + lower_q)
        above = Fraction(levels * p + p - lower_p, levels * q + q - lower_q)
        slopes.append(math.ldexp(2 / math.log1p(above / below - 1), -level - levels))
    return np.reshape(slopes, a.shape)


def slope_at(x: ArrayLike, *, depth: int) -> Float64s:
    """√(C⁺C⁻)/2^depth between the adjacent fractions that enclose x at that depth (section 1.5, appendix A.2).

    It is 0 while one of them is still 0/1 or 1/0. A float pins down 35 levels or more.
    """
    ratios = checks.array("x", x, positive=True)
    depth = checks.integer("depth", depth, minimum=1, maximum=_MOST_LEVELS)
    checks.limit(ratios.size * depth, _MOST_STEPS, "steps down the tree", "Give fewer ratios or less depth.")
    slopes = []
    for ratio in ratios.ravel().tolist():
        p, q = ratio.as_integer_ratio()
        (a, b), (c, d) = (0, 1), (1, 0)
        for _ in range(depth):
            if p * (b + d) >= q * (a + c):
                a, b = a + c, b + d
            else:
                c, d = a + c, b + d
        slopes.append(math.sqrt(a * b * c * d / 4**depth))
    return np.reshape(slopes, ratios.shape)


def whole_numbers(name: str, given: ArrayLike, largest: int = _LARGEST_INTEGER) -> Int64s:
    values = checks.array(name, given, minimum=1, maximum=largest)
    if (values % 1).any():
        raise TerzoError(f"{name} cannot hold {values[values % 1 > 0].flat[0]:g}. Give whole numbers.")
    return values.astype(np.int64)


def _lowest_terms(numerator: ArrayLike, denominator: ArrayLike) -> tuple[Int64s, Int64s]:
    a, b = whole_numbers("numerator", numerator), whole_numbers("denominator", denominator)
    if a.shape != b.shape and a.ndim and b.ndim:
        raise TerzoError(f"Numerators of shape {a.shape} do not pair with denominators of {b.shape}. Give one shape.")
    common = np.gcd(a, b)
    return np.asarray(a // common), np.asarray(b // common)
