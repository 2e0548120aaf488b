"""Tonalness and beating."""

from .events import TonalnessEvent
from .processor import TonalnessProcessor

__all__ = ["TonalnessEvent", "TonalnessProcessor"]
