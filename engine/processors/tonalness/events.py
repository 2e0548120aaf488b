"""What the tonalness processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class TonalnessEvent(Event):
    type: ClassVar[str] = "tonalness"
    eta1: float
    eta2: float
    omega: float
    tonalness: float | None
