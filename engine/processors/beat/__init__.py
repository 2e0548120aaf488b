"""The beat clock."""

from .events import BeatEvent
from .processor import BeatProcessor

__all__ = ["BeatEvent", "BeatProcessor"]
