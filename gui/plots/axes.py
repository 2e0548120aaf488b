"""Axes with fixed ranges and chosen ticks: a plot whose scale stands still is easier to read and quicker to draw."""

import math
from collections.abc import Iterable
from typing import NamedTuple

HISTORY_S = 10.0


class Axis(NamedTuple):
    label: str
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...]

    @property
    def span(self) -> float:
        return self.high - self.low


def numbered(label: str, low: float, high: float, ticks: Iterable[float]) -> Axis:
    return Axis(label, low, high, tuple((tick, f"{tick:g}".replace("-", "−")) for tick in ticks))


def around(label: str, low: float, high: float, least_span: float) -> Axis:
    """From one round number to another."""
    rough_step = max(high - low, least_span) / 3
    decade = 10.0 ** math.floor(math.log10(rough_step))
    step = next(decade * multiple for multiple in (1, 2, 5, 10) if decade * multiple >= rough_step)
    spare = max(least_span - (high - low), 0) / 2
    first = math.floor((max(low - spare, 0) if low >= 0 else low - spare) / step)
    last = max(math.ceil((high + spare) / step), first + 2)
    return numbered(label, (first - 0.1) * step, (last + 0.1) * step, (step * n for n in range(first, last + 1)))


def zero_to_one(label: str) -> Axis:
    return numbered(label, -0.04, 1.08, (0, 0.5, 1))


def in_octaves(label: str, low_hz: float, high_hz: float, ticks_hz: Iterable[float]) -> Axis:
    """For data given as log2 of the frequency."""
    ticks = tuple((math.log2(hz), f"{hz:g}" if hz < 1000 else f"{hz / 1000:g}k") for hz in ticks_hz)
    return Axis(label, math.log2(low_hz), math.log2(high_hz), ticks)


def notes_between(lowest: float, highest: float) -> Axis:
    """In MIDI note numbers, with a tick at each C."""
    notes = range(12 * math.ceil(lowest / 12), int(highest) + 1, 12)
    return Axis("Pitch", lowest, highest, tuple((note, f"C{note // 12 - 1}") for note in notes))


SECONDS_AGO = Axis("Seconds ago", -HISTORY_S, 0.0, tuple((-ago, str(ago)) for ago in range(0, int(HISTORY_S) + 1, 2)))
