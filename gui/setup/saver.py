"""A name and the button that saves under it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ..widgets.layout import row, sized
from ..widgets.plain import Button, Field


class Saver(QWidget):
    """The button says Replace when the name is that of another file, so that none is lost unawares."""

    save_wanted = Signal(str)

    def __init__(self, placeholder: str) -> None:
        super().__init__()
        self._own = ""
        self._taken: tuple[str, ...] = ()
        self.field = Field(placeholder)
        self.button = sized(Button("Save", self._save, "main"), width=88)
        self.setLayout(row((self.field, 1), self.button))
        self.field.textChanged.connect(self._name_button)
        self.field.returnPressed.connect(self._save)

    @property
    def name(self) -> str:
        return self.field.text().strip()

    def show_name(self, own: str) -> None:
        """The name of what is being edited; empty for something new."""
        self._own = own
        self.field.setText(own)
        self.field.offer(own)
        self._name_button()

    def show_taken(self, names: tuple[str, ...]) -> None:
        self._taken = names
        self._name_button()

    def _name_button(self) -> None:
        others = {name.casefold() for name in self._taken} - {self._own.casefold()}
        self.button.setText("Replace" if self.name.casefold() in others else "Save")

    def _save(self) -> None:
        self.window().setFocus()  # buttons take no focus, so what is being typed must be told to finish
        self.save_wanted.emit(self.name)
