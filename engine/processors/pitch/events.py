"""What the pitch processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class PitchEvent(Event):
    type: ClassVar[str] = "pitch"
    hz: float | None
    confidence: float
    note: str | None
    cents: float | None
