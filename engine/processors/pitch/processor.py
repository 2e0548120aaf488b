"""The tuner and the vector pitch."""

from ...hop import Hop
from ...processor import Processor


class PitchProcessor(Processor):
    name = "pitch"
    priority = 0

    def process(self, hop: Hop) -> None:
        """Publishes nothing yet."""
