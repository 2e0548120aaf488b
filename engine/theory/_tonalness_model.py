"""The three choices that "Tonalness Equations" leaves open: the width σ, the cap on h, and γ."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import Float64s
from ..errors import TerzoError, quoted, suggestion
from . import _checks as checks

WEIGHTINGS = ("flat", "loudness")
FARTHEST = 1e9  # hertz or seconds

# The poles of the A-weighting curve, IEC 61672.
_A_POLES_HZ = (20.6, 107.7, 737.9, 12_194.0)
_MOST_HARMONIC_CAP = 64


@dataclass(frozen=True)
class Model:
    """The options that every function takes, checked."""

    sigma_s: float
    harmonic_cap: int
    weighting: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "sigma_s", checks.number("sigma_s", self.sigma_s, minimum=1e-4, maximum=100))
        cap = checks.integer("harmonic_cap", self.harmonic_cap, minimum=1, maximum=_MOST_HARMONIC_CAP)
        object.__setattr__(self, "harmonic_cap", cap)
        if not isinstance(self.weighting, str) or self.weighting not in WEIGHTINGS:
            hint = suggestion(str(self.weighting), WEIGHTINGS)
            raise TerzoError(f"weighting cannot be {quoted(self.weighting)}. {hint}")

    @property
    def ratios(self) -> list[tuple[int, int]]:
        """Every coprime g ≤ h up to the cap, 1:1 first."""
        return [(g, h) for h in range(1, self.harmonic_cap + 1) for g in range(1, h + 1) if math.gcd(g, h) == 1]

    @property
    def deviation_hz(self) -> float:
        """The standard deviation of one partial's U."""
        return 1 / (2 * math.pi * self.sigma_s)

    @property
    def grid_hz(self) -> float:
        """A step on which even the square of the narrowest peak sums to its integral, within 0.02 %."""
        return self.deviation_hz / (self.harmonic_cap * math.sqrt(2))

    def gamma(self, hz: Float64s) -> Float64s:
        return np.ones_like(hz) if self.weighting == "flat" else _a_curve(hz) / _a_curve(np.array(1000.0))


def checked_axis(name: str, given: ArrayLike) -> Float64s:
    return checks.array(name, given, minimum=-FARTHEST, maximum=FARTHEST)


def checked_time(name: str, given: float) -> float:
    return checks.number(name, given, minimum=-FARTHEST, maximum=FARTHEST)


def _a_curve(hz: Float64s) -> Float64s:
    first, second, third, fourth = (hz**2 + pole**2 for pole in _A_POLES_HZ)
    return np.asarray(hz**4 / (first * np.sqrt(second * third) * fourth))
