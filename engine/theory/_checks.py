"""Argument checks and work limits for the theory modules. Each returns its argument in proper form, or raises."""

import math
import numbers
from collections.abc import Sized

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import Float64s
from ..errors import TerzoError, quoted

# 80 MB as floats, so that a function may hold a few such arrays at once.
MOST_VALUES = 10_000_000


def limit(amount: float, most: float, what: str, cure: str) -> None:
    """Refuse work before it starts. `what` is a plural noun ("terms"), and `cure` a whole sentence."""
    if not amount <= most:
        size = f"{math.ceil(amount):,}" if amount < 1e15 else "more than 10^15"
        raise TerzoError(f"That takes {size} {what}, and the limit is {most:,.0f}. {cure}")


def number(
    name: str, given: object, *, minimum: float = -math.inf, maximum: float = math.inf, positive: bool = False
) -> float:
    """One finite number from `minimum` to `maximum`, and above 0 if `positive`."""
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if isinstance(given, numbers.Real) and not isinstance(given, bool) and _fits_a_float(given):
        value = float(given)
        if minimum <= value <= maximum and (value > 0 or not positive):
            return value
    raise TerzoError(f"{name} cannot be {_shown(given)}. Give a finite number{_span(minimum, maximum, positive)}.")


def integer(name: str, given: object, *, minimum: int, maximum: int) -> int:
    """One whole number from `minimum` to `maximum`."""
    if isinstance(given, numbers.Integral) and not isinstance(given, bool) and minimum <= int(given) <= maximum:
        return int(given)
    raise TerzoError(f"{name} cannot be {_shown(given)}. Give a whole number from {minimum:,} to {maximum:,}.")


def array(
    name: str,
    given: ArrayLike,
    *,
    minimum: float = -math.inf,
    maximum: float = math.inf,
    positive: bool = False,
    most: int = MOST_VALUES,
) -> Float64s:
    """Finite real numbers in any shape, a lone one included, bounded as in `number`. May share the caller's memory."""
    too_many = (most, f"values in {name}", "Give fewer.")
    not_numbers = TerzoError(f"{name} is not an array of real numbers. Give numbers, in rows of one length.")
    try:
        # Measured before conversion, which for a vast range() would itself take gigabytes.
        length = len(given) if isinstance(given, Sized) and not isinstance(given, np.ndarray) else 0
    except OverflowError:
        length = 10**18
    limit(length, *too_many)
    try:
        values = np.asarray(given)
    except ValueError:
        raise not_numbers from None
    limit(values.size, *too_many)
    # Fractions and very large integers arrive as objects.
    if values.dtype.kind not in "fiu" and not (
        values.dtype.kind == "O" and all(isinstance(item, numbers.Real) and _fits_a_float(item) for item in values.flat)
    ):
        raise not_numbers
    floats = values.astype(np.float64, copy=False)
    good = np.isfinite(floats) & (floats >= minimum) & (floats <= maximum) & ((floats > 0) | (not positive))
    if not good.all():
        wrong = float(floats[~good].flat[0])
        raise TerzoError(f"{name} cannot hold {wrong:g}. Give finite numbers{_span(minimum, maximum, positive)}.")
    return floats


def vector(
    name: str,
    given: ArrayLike,
    *,
    minimum: float = -math.inf,
    maximum: float = math.inf,
    positive: bool = False,
    least: int = 1,
    most: int = MOST_VALUES,
) -> Float64s:
    """Like `array`, but one row of at least `least` values. A lone number is a row of one."""
    row = np.atleast_1d(array(name, given, minimum=minimum, maximum=maximum, positive=positive, most=most))
    if row.ndim != 1 or row.size < least:
        wanted = f"{least} or more numbers" if least else "numbers"
        raise TerzoError(f"{name} cannot have the shape {row.shape}. Give one row of {wanted}.")
    return row


def one_each(name: str, values: Float64s, count: int, of: str) -> Float64s:
    """The row `values` with one entry for each of `count` things, `of` in the singular. A lone entry serves all."""
    if values.size not in (1, count):
        raise TerzoError(f"{name} has {values.size} values, not {count}. Give one for each {of}, or one for all.")
    return np.broadcast_to(values, count).copy()


def partials(hz: ArrayLike, amplitudes: ArrayLike, *, most: int, least: int = 1) -> tuple[Float64s, Float64s]:
    """Two rows of one length: frequencies above 0, and amplitudes of 0 or more."""
    # Far beyond any sound, yet small enough that fourth powers stay finite.
    frequencies = vector("hz", hz, positive=True, maximum=1e9, least=least, most=most)
    strengths = vector("amplitudes", amplitudes, minimum=0, maximum=1e12, least=least, most=most)
    return frequencies, one_each("amplitudes", strengths, frequencies.size, "frequency")


def _fits_a_float(given: numbers.Real) -> bool:
    try:
        return math.isfinite(given)
    except OverflowError:
        return False


def _span(minimum: float, maximum: float, positive: bool) -> str:
    low = "above 0" if positive and minimum <= 0 else f"from {minimum:g}" if minimum > -math.inf else ""
    high = f"up to {maximum:g}" if maximum < math.inf else ""
    return f" {low} {high}".replace("  ", " ").rstrip()


def _shown(given: object) -> str:
    # Python refuses to print an integer of thousands of digits.
    return "so large" if isinstance(given, int) and abs(given) > 1e60 else " ".join(quoted(given).split())
