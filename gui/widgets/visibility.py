"""What makes a hidden view free."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, SignalInstance
from PySide6.QtWidgets import QWidget


def connect_while_shown(widget: QWidget, signal: SignalInstance, slot: Callable[..., None]) -> None:
    """Call this before the widget is first shown. `slot` is one of its methods."""
    widget.installEventFilter(_Connector(widget, signal, slot))


class _Connector(QObject):
    def __init__(self, widget: QWidget, signal: SignalInstance, slot: Callable[..., None]) -> None:
        super().__init__(widget)
        self._signal, self._slot = signal, slot
        self._connected = False

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and not self._connected:
            self._signal.connect(self._slot)
            self._connected = True
        elif event.type() == QEvent.Type.Hide and self._connected:
            self._signal.disconnect(self._slot)
            self._connected = False
        return False
