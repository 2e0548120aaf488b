"""The chord readout."""

from .events import ChordEvent
from .processor import ChordProcessor
from .snapshot import ChordSnapshot

__all__ = ["ChordEvent", "ChordProcessor", "ChordSnapshot"]
