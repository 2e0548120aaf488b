"""The beat clock."""

from ...hop import Hop
from ...processor import Processor
from ...schedule import BeatSchedule


class BeatProcessor(Processor):
    name = "beat"
    priority = 2

    def process(self, hop: Hop) -> None:
        """Publishes nothing yet."""

    def schedule(self) -> BeatSchedule | None:
        return None
