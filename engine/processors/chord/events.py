"""What the chord processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class ChordEvent(Event):
    type: ClassVar[str] = "chord"
    label: str
    confidence: float
    name: str
    notes: tuple[int, ...]
