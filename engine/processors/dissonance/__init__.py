"""Dissonance and roughness."""

from .events import DissonanceEvent
from .processor import DissonanceProcessor

__all__ = ["DissonanceEvent", "DissonanceProcessor"]
