"""Tap tempo."""

import statistics
from collections import deque
from typing import NamedTuple

from .settings import FASTEST_BPM, SLOWEST_BPM

# Two taps may be an accident, and one interval is too rough to play to.
_FEWEST_TAPS, _MOST_TAPS = 3, 8
# An interval this far from the one before starts a new count.
_UNEVENNESS = 0.3
# A second press this soon is a footswitch's bounce.
_BOUNCE_S = 0.12


class Tapped(NamedTuple):
    """What a line through the taps says."""

    bpm: float
    last_beat_s: float
    taps: int


class Taps:
    """The latest run of even taps."""

    def __init__(self) -> None:
        self._times_s: deque[float] = deque(maxlen=_MOST_TAPS)

    def add(self, time_s: float) -> Tapped | None:
        """Take one more tap. None until there are enough."""
        times_s = self._times_s
        if times_s:
            interval_s = time_s - times_s[-1]
            if abs(interval_s) < _BOUNCE_S:
                return None
            if not 0 < interval_s < (1 + _UNEVENNESS) * 60 / SLOWEST_BPM:
                times_s.clear()
            elif len(times_s) > 1 and abs(interval_s / (times_s[-1] - times_s[-2]) - 1) > _UNEVENNESS:
                times_s = self._times_s = deque([times_s[-1]], maxlen=_MOST_TAPS)
        times_s.append(time_s)
        if len(times_s) < _FEWEST_TAPS:
            return None
        period_s, last_beat_s = statistics.linear_regression(range(1 - len(times_s), 1), times_s)
        return Tapped(min(max(60 / period_s, SLOWEST_BPM), FASTEST_BPM), last_beat_s, len(times_s))
