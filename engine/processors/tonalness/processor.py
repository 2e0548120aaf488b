"""Tonalness and beating."""

from ...hop import Hop
from ...processor import Processor


class TonalnessProcessor(Processor):
    name = "tonalness"
    priority = 0

    def process(self, hop: Hop) -> None:
        """Publishes nothing yet."""
