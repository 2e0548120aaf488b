"""Drawing by hand. Text drawn here is always plain."""

import contextlib
from collections.abc import Iterator
from typing import Generic, TypeVar

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintDevice, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from .. import theme
from ..theme import px

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0

Shown = TypeVar("Shown")


class Tile(QWidget, Generic[Shown]):
    """A panel that draws one value, and only when that changes. Its size never depends on the value."""

    surround, ground = theme.BACKGROUND, theme.PANEL

    def __init__(self, shown: Shown) -> None:
        super().__init__()
        self.shown = shown
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def display(self, shown: Shown) -> None:
        if shown != self.shown:
            self.shown = shown
            self.update()

    def draw(self, painter: QPainter, area: QRectF) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        with painting(self) as painter:
            painter.fillRect(self.rect(), self.surround)
            fill_rounded(painter, QRectF(self.rect()), self.ground)
            self.draw(painter, QRectF(self.rect()))


@contextlib.contextmanager
def painting(device: QPaintDevice) -> Iterator[QPainter]:
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        yield painter


def part(area: QRectF, left: float, top: float, right: float, bottom: float) -> QRectF:
    """The part of `area` between these fractions of its width and height."""
    width, height = area.width(), area.height()
    return QRectF(area.x() + left * width, area.y() + top * height, (right - left) * width, (bottom - top) * height)


def inset(area: QRectF, across: float, down: float = 0.0) -> QRectF:
    return area.adjusted(across, down, -across, -down)


def fill_rounded(painter: QPainter, area: QRectF, colour: QColor | str, radius: float | None = None) -> None:
    radius = px(theme.RADIUS) if radius is None else radius
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(area, radius, radius)


def text_width(text: str, font: QFont) -> float:
    return QFontMetricsF(font).horizontalAdvance(text)


def fitted(text: str, area: QRectF, share: float, widest: str = "") -> QFont:
    """Bold type, `share` of the area's height, or smaller if `widest` (by default the text) would not fit."""
    pixels = share * area.height()
    width = text_width(widest or text, theme.font(pixels, bold=True))
    return theme.font(int(pixels * min(0.98 * area.width() / max(width, 1), 1)), bold=True)


def draw_text(
    painter: QPainter, area: QRectF, text: str, font: QFont, colour: QColor | str = theme.TEXT, align: float = LEFT
) -> None:
    """One line, cut short with an ellipsis if need be, its capitals centred in the area's height."""
    metrics = QFontMetricsF(font)
    line = metrics.elidedText(" ".join(text.splitlines()), Qt.TextElideMode.ElideRight, area.width() + 1)
    left = area.left() + align * (area.width() - metrics.horizontalAdvance(line))
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(QPointF(left, area.center().y() + metrics.capHeight() / 2), line)


def draw_caption(painter: QPainter, area: QRectF, text: str, align: float = LEFT) -> QRectF:
    """Small capitals along the top of a tile. Returns the room below them."""
    inner = inset(area, px(16), px(10))
    line = QRectF(inner.left(), inner.top(), inner.width(), px(20))
    draw_text(painter, line, text.upper(), theme.font(px(13), bold=True, spaced=True), theme.DIM, align)
    return inner.adjusted(0, line.height(), 0, 0)
