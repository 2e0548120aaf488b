"""The tuner and the vector pitch."""

from .events import PitchEvent
from .processor import PitchProcessor

__all__ = ["PitchEvent", "PitchProcessor"]
