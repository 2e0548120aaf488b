"""The chord readout."""

from .events import ChordEvent
from .processor import ChordProcessor

__all__ = ["ChordEvent", "ChordProcessor"]
