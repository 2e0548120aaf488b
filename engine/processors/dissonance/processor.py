"""Dissonance and roughness."""

from ...hop import Hop
from ...processor import Processor


class DissonanceProcessor(Processor):
    name = "dissonance"
    priority = 0

    def process(self, hop: Hop) -> None:
        """Publishes nothing yet."""
