"""What the five studio views share."""

import time
from collections.abc import Mapping
from typing import Any, ClassVar

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QLayout, QWidget

from ..plots.plot import Plot
from ..remote import Remote
from ..widgets.layout import column, sized
from ..widgets.plain import Label
from ..widgets.visibility import connect_while_shown

# Snapshots come many times a second, so after this long there is no reading.
STALE_S = 1.0


class StudioView(QWidget):
    """Draws the snapshots of its processors, which the engine takes only while the view shows."""

    processors: ClassVar[tuple[str, ...]]  # the view is about the first
    caption: ClassVar[str]  # what one is looking at

    def __init__(self, remote: Remote) -> None:
        super().__init__()
        self.remote = remote
        self.live = False
        self._snapshot_clock_s = 0.0
        self._caption = sized(Label(self.caption, "caption", wrap=True), height=22)
        self.setLayout(column(self._caption, (self.build(), 1), gap=6))
        self.set_live(False)
        connect_while_shown(self, remote.snapshots_arrived, self._take)
        connect_while_shown(self, remote.ticked, self._watch)

    def build(self) -> QLayout:
        raise NotImplementedError

    def draw(self, snapshot: Any) -> None:
        """Show a snapshot of the first processor."""
        raise NotImplementedError

    def draw_others(self, snapshots: Mapping[str, Any]) -> None:
        """Show those of the other processors, as far as there are new ones."""

    def set_live(self, live: bool) -> None:
        self.live = live
        for plot in self.findChildren(Plot):
            plot.set_live(live)

    def showEvent(self, event: QShowEvent) -> None:
        self._snapshot_clock_s = time.perf_counter()

    def hideEvent(self, event: QHideEvent) -> None:
        self.set_live(False)

    def _take(self, snapshots: Mapping[str, Any]) -> None:
        if not self.remote.readings.hearing:
            return
        if (snapshot := snapshots.get(self.processors[0])) is not None:
            self._snapshot_clock_s = time.perf_counter()
            if not self.live:
                self.set_live(True)
            self.draw(snapshot)
        if self.live:
            self.draw_others(snapshots)

    def _watch(self) -> None:
        trouble = self._trouble()
        self._caption.setText(trouble or self.caption)
        if trouble and self.live:
            self.set_live(False)

    def _trouble(self) -> str:
        if not self.remote.readings.runs(self.processors[0]):
            return f"Terzo is not listening for the {self.processors[0]}. Switch that on under Set-up, Settings."
        if not self.remote.readings.hearing:
            return "No sound is arriving."
        return "No readings are arriving." if time.perf_counter() - self._snapshot_clock_s > STALE_S else ""


def reading(value: float | None, form: str = "{:.2f}") -> str:
    """Empty for no value, which a snapshot may give as None or as NaN."""
    return "" if value is None or value != value else form.format(value).replace("-", "−")
