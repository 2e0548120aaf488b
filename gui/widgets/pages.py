"""Pages behind tabs. A page is built when it is first shown, so one that is never opened costs nothing."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QStackedWidget, QWidget

from .plain import Button


class Pages(QStackedWidget):
    """The owner lays out the `tabs`."""

    turned = Signal()

    def __init__(self, builders: Mapping[str, Callable[[], QWidget]]) -> None:
        super().__init__()
        self.current = ""
        self.tabs = {name: self._tab(name) for name in builders}
        self._builders = builders
        self._built: dict[str, QWidget] = {}
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        group = QButtonGroup(self)
        for tab in self.tabs.values():
            group.addButton(tab)

    def turn_to(self, name: str) -> QWidget:
        if name not in self._built:
            self._built[name] = self._builders[name]()
            self.addWidget(self._built[name])
        self.window().setFocus()  # or Qt would hand the keyboard to the new page's first field
        self.current = name
        self.tabs[name].setChecked(True)
        self.setCurrentWidget(self._built[name])
        self.turned.emit()
        return self._built[name]

    def _tab(self, name: str) -> Button:
        tab = Button(name, lambda: self.turn_to(name), "tab")
        tab.setObjectName(f"tab {name}")
        tab.setCheckable(True)
        return tab
