"""What the beat processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class BeatEvent(Event):
    type: ClassVar[str] = "beat"
    time: float
    bpm: float
    position: int
    confidence: float
    locked: bool
