"""Running means and deviations, by which a measure is judged against its own recent past."""

import math

import numpy as np

from ..arrays import Record
from ..compiler import kernel

AVERAGE = np.dtype([("count", np.int64), ("mean", np.float64), ("variance", np.float64)], align=True)

# Keeps the averages of silence away from slow denormal numbers.
_TINY = 1e-12
# No single value may outvote several others.
_LARGEST_SCORE = 2.5


@kernel
def include(s: Record, value: float, memory: int) -> None:
    """A plain average of the first `memory` values, and from then on one that forgets at that pace."""
    s.count += 1
    weight = 1.0 / min(s.count, memory)
    s.mean += weight * (value + _TINY - s.mean)
    s.variance += weight * ((value - s.mean) ** 2 - s.variance)


@kernel
def standard_score(s: Record, value: float, memory: int) -> float:
    """Include `value`, which is not negative, and say how many deviations it lies above the mean."""
    include(s, value, memory)
    # A measure that hardly varies says nothing, and must not have its noise blown up.
    deviation = math.sqrt(s.variance) + 0.1 * s.mean + 1e-3
    return float(min(max((value - s.mean) / deviation, -_LARGEST_SCORE), _LARGEST_SCORE))
