"""Qt's widgets, made safe for a stage.

Their text is never markup. Only a field takes the keyboard on a click, so the controls' keys go on working, and the
wheel changes no value, so scrolling a page cannot switch the input.
"""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QSlider,
    QStyledItemDelegate,
    QWidget,
)

from ...engine.settings import MAX_TEXT_CHARACTERS
from .. import theme
from ..theme import px
from .painting import draw_text, fill_rounded, painting, text_width


def set_tip(widget: QWidget, text: str) -> None:
    """Qt guesses whether a tooltip is markup, so it is always given markup, with the text escaped."""
    widget.setToolTip(f"<p>{html.escape(text)}</p>" if text else "")


class Label(QLabel):
    def __init__(self, text: str = "", role: str = "", *, wrap: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
        self.setProperty("role", role)
        self.setText(text)
        if wrap:  # a long name without spaces must not widen the page
            self.setMinimumWidth(1)


class Button(QPushButton):
    def __init__(self, text: str, action: Callable[[], object], role: str = "", tip: str = "") -> None:
        super().__init__(text.replace("&", "&&"))
        self.setProperty("role", role)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        set_tip(self, tip)
        self.clicked.connect(lambda: action())


class Switch(QAbstractButton):
    """On or off, with a name beside it."""

    def __init__(self, text: str = "") -> None:
        super().__init__(checkable=True)
        self._text = text
        self.setAccessibleName(text)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(px(54) + round(text_width(self._text, theme.font(px(15)))), px(32))

    def minimumSizeHint(self) -> QSize:
        return QSize(px(54), px(32))

    def paintEvent(self, event: QPaintEvent) -> None:
        on = self.isChecked()
        track = QRectF(0, (self.height() - px(22)) / 2, px(40), px(22))
        knob = QRectF(track.left() + px(21 if on else 3), track.top() + px(3), px(16), px(16))
        with painting(self) as painter:
            fill_rounded(painter, track, theme.AMBER if on else theme.LINE, track.height() / 2)
            knob_colour = theme.TEXT if self.hasFocus() else theme.BACKGROUND if on else theme.DIM
            fill_rounded(painter, knob, knob_colour, knob.height() / 2)
            draw_text(painter, QRectF(self.rect()).adjusted(px(50), 0, 0, 0), self._text, theme.font(px(15)))


class Chooser(QComboBox):
    """A drop-down list. `chosen` tells the value of what the user picks."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(maxVisibleItems=16, minimumContentsLength=4)
        self._choices: list[tuple[str, object]] = []
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setItemDelegate(QStyledItemDelegate(self))
        self.activated.connect(lambda index: self.chosen.emit(self._choices[index][1]))

    def offer(self, choices: Iterable[tuple[str, object]], current: object) -> None:
        """Each choice is its text and its value."""
        if (listed := list(choices)) != self._choices:
            self._choices = listed
            self.clear()
            self.addItems([text for text, _ in listed])
        self.setCurrentIndex(next((index for index, (_, value) in enumerate(listed) if value == current), -1))

    def showPopup(self) -> None:
        """Devices often differ only at the end of a long name."""
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + px(24), self.window().width()))
        super().showPopup()

    def hidePopup(self) -> None:
        super().hidePopup()
        self.window().setFocus()  # or the next T would pick a name that begins with it

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        tip = QPointF(self.width() - px(16), self.height() / 2 + px(2.5))
        with painting(self) as painter:
            _draw_chevron(painter, tip)


class Field(QLineEdit):
    """A line of text. `entered` tells what the user typed, on Enter or on leaving; Escape takes it back."""

    entered = Signal(str)
    left = Signal()

    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder, maxLength=MAX_TEXT_CHARACTERS)
        self._offered = ""
        self.editingFinished.connect(self._finish)

    def offer(self, text: str) -> None:
        """Show the value in force, unless the user is typing another."""
        self._offered = text
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setText(self._offered)
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.window().setFocus()
            event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.entered.emit(self.text())


class Slider(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _draw_chevron(painter: QPainter, tip: QPointF) -> None:
    painter.setPen(QPen(QColor(theme.DIM), px(1.6), c=Qt.PenCapStyle.RoundCap))
    for side in (-1, 1):
        painter.drawLine(tip, tip + QPointF(side * px(5), -px(5)))
