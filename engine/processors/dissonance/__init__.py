"""Dissonance and roughness."""

from .events import DissonanceEvent
from .processor import DissonanceProcessor
from .snapshot import DissonanceSnapshot

__all__ = ["DissonanceEvent", "DissonanceProcessor", "DissonanceSnapshot"]
