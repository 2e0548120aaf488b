"""What the set-up pages share."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from ...engine.live.messages import Setup
from ..remote import Remote
from ..widgets.visibility import connect_while_shown


class Page(QWidget):
    """A part of the Set-up view. It is told each Setup while it shows, and the latest when it comes into view."""

    def __init__(self, remote: Remote) -> None:
        super().__init__()
        self.remote = remote
        connect_while_shown(self, remote.setup_changed, self._catch_up)

    def show_setup(self, setup: Setup) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if self.remote.setup is not None:
            self.show_setup(self.remote.setup)


def named_choices(names: tuple[str, ...], current: object, nothing: str) -> list[tuple[str, object]]:
    """For a Chooser: no name, each name, and the one in force if that is missing or only part of a name."""
    unlisted = [str(current)] if current and current not in names else []
    return [(nothing, ""), *((name, name) for name in (*names, *unlisted))]
