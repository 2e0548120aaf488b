"""The chord readout."""

from ...hop import Hop
from ...processor import Processor


class ChordProcessor(Processor):
    name = "chord"
    priority = 1

    def process(self, hop: Hop) -> None:
        """Publishes nothing yet."""
