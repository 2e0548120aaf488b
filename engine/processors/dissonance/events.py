"""What the dissonance processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class DissonanceEvent(Event):
    type: ClassVar[str] = "dissonance"
    value: float
    dissonance: float | None
