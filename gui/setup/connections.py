"""The Connect page: three steps from launch to a drum machine in time."""

from PySide6.QtWidgets import QWidget

from ...engine.live.messages import Setup
from ...engine.live.options import AUTO_START
from ...engine.processors.beat.settings import LATENCY
from ..remote import Remote
from ..widgets.layout import Card, column, row, scrolling
from ..widgets.plain import Label
from .editors import SettingRow
from .inputs import InputPanel
from .page import Page
from .ports import PortsPanel

_LOCK_ADVICE = {
    "listening": "No beat yet. Play, or tap the tempo.",
    "searching": "Looking for the beat. Keep playing.",
    "locked": "Locked at {bpm:.0f} BPM.",
    "coasting": "Coasting at {bpm:.0f} BPM.",
}
_TRANSPORT_ADVICE = {"stopped": "Space starts the gear.", "armed": "Starting on beat one.", "playing": "Playing."}


class ConnectionsPage(QWidget):
    def __init__(self, remote: Remote) -> None:
        super().__init__()
        cards = (
            Card("1   Listen", "Choose the input that hears the band, and play.", InputPanel(remote), None),
            Card("2   Send the clock", "Switch on each port that should follow.", PortsPanel(remote), None),
            Card("3   Play", "Set the gear to follow external MIDI clock.", _SyncPanel(remote), None),
        )
        self.setLayout(column(scrolling(row(*((card, 1) for card in cards)))))


class _SyncPanel(Page):
    def __init__(self, remote: Remote) -> None:
        super().__init__(remote)
        self._lock, self._transport = Label(role="title", wrap=True), Label(wrap=True)
        advice = Label(
            "If the gear sounds late, move the latency to the left until the two are one.", "help", wrap=True
        )
        rows = (SettingRow(remote, AUTO_START), column(SettingRow(remote, LATENCY, stacked=True), advice))
        self.setLayout(column(*rows, column(self._lock, self._transport, gap=2), gap=22))
        remote.status_arrived.connect(self._show_status)

    def show_setup(self, setup: Setup) -> None:
        self._show_status()

    def _show_status(self) -> None:
        readings = self.remote.readings
        if self.isVisible() and readings.status:
            self._lock.setText(_LOCK_ADVICE[readings.lock].format(bpm=readings.bpm))
            self._transport.setText(_TRANSPORT_ADVICE[readings.status.transport])
