"""What can be drawn in a plot. Each kind has a shape of its own, so the legend does not rest on colour."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from .. import theme
from ..theme import px
from ..widgets.painting import CENTRE, draw_text, fill_rounded, inset, part, text_width

_HEAT = ((0.0, theme.BACKGROUND), (0.3, "#142a4a"), (0.55, "#1f7f8c"), (0.8, theme.AMBER), (1.0, theme.TEXT))


class Series:
    """`item` goes into the plot. Only a series with a name is in the legend."""

    item: Any

    def __init__(self, name: str, colour: str) -> None:
        self.name, self.colour = name, colour

    def restyle(self) -> None:
        """Take up the theme's scale."""

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        fill_rounded(painter, part(area, 0.2, 0.2, 0.8, 0.8), self.colour, 0)


class Line(Series):
    """Broken wherever a value is NaN."""

    _connect = "finite"

    def __init__(self, name: str = "", colour: str = theme.AMBER, width: float = 1.6) -> None:
        super().__init__(name, colour)
        self._width = width
        self.item = pg.PlotCurveItem(antialias=True)
        self.item.setSegmentedLineMode("on")  # a wide smooth line is ten times as quick in pieces

    def set(self, x: ArrayLike, y: ArrayLike) -> None:
        self.item.setData(np.asarray(x, float), np.asarray(y, float), connect=self._connect)

    def restyle(self) -> None:
        self.item.setPen(self._pen())

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        painter.setPen(self._pen())
        painter.drawLine(QPointF(area.left(), area.center().y()), QPointF(area.right(), area.center().y()))

    def _pen(self) -> QPen:
        pen = QPen(QColor(self.colour), max(px(self._width), 1), c=Qt.PenCapStyle.FlatCap)
        pen.setCosmetic(True)
        return pen


class Stems(Line):
    """Upright strokes; wide ones make a bar chart."""

    _connect = "pairs"

    def set(self, x: ArrayLike, y: ArrayLike, foot: ArrayLike = 0.0) -> None:
        places, tops, feet = np.broadcast_arrays(x, y, foot)
        drawn = np.isfinite(tops)
        super().set(np.repeat(places[drawn], 2), np.column_stack((feet[drawn], tops[drawn])).ravel())

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        painter.setPen(self._pen())
        painter.drawLine(QPointF(area.center().x(), area.top()), QPointF(area.center().x(), area.bottom()))


class Dots(Series):
    """`symbol` is pyqtgraph's: o is round, t and t1 are triangles, and x is a cross."""

    def __init__(self, name: str = "", colour: str = theme.TEXT, symbol: str = "o", size: float = 7) -> None:
        super().__init__(name, colour)
        self._symbol, self._size = symbol, size
        self.item = pg.ScatterPlotItem(symbol=symbol, pen=None, brush=colour, antialias=True)

    def set(self, x: ArrayLike, y: ArrayLike) -> None:
        places, heights = np.broadcast_arrays(x, y)
        self.item.setData(x=places, y=heights)

    def restyle(self) -> None:
        self.item.setSize(px(self._size))

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        size = 0.75 * area.height()
        shape = QTransform.fromTranslate(area.center().x(), area.center().y()).scale(size, size)
        painter.fillPath(shape.map(pg.graphicsItems.ScatterPlotItem.Symbols[self._symbol]), QColor(self.colour))


class Heat(Series):
    """A picture of bytes, from dark to bright."""

    def __init__(self) -> None:
        super().__init__("", theme.TEXT)
        shades = pg.ColorMap(*zip(*_HEAT, strict=True)).getLookupTable(nPts=256)
        self.item = pg.ImageItem(lut=shades)

    def set(self, shades: NDArray[np.uint8], extent: QRectF) -> None:
        """`shades` is [x, y]."""
        self.item.setImage(shades, autoLevels=False, levels=None)
        self.item.setRect(extent)


class _Overlay(pg.GraphicsObject):  # type: ignore[misc]
    """Lets a series draw in pixels. pyqtgraph's own text items are slow to move, and read markup."""

    def __init__(self, series: "Words") -> None:
        super().__init__()
        self._series = series

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.transform()
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._series.draw(painter, to_pixels)


class Words(Series):
    """Plain text, centred on points. A word that would run into one before it in the list is left out."""

    def __init__(self, colour: str = theme.TEXT) -> None:
        super().__init__("", colour)
        self.words: Sequence[tuple[float, float, str]] = ()
        self.item = _Overlay(self)

    def set(self, words: Sequence[tuple[float, float, str]]) -> None:
        if words != self.words:
            self.words = words
            self.item.update()

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        font, frame = theme.font(px(13), bold=True), to_pixels.mapRect(self.item.boundingRect())
        taken: list[QRectF] = []
        for x, y, text in self.words:
            area = QRectF(0, 0, text_width(text, font) + px(4), px(14))
            area.moveCenter(to_pixels.map(QPointF(x, y)))
            area.moveLeft(min(max(area.left(), frame.left()), frame.right() - area.width()))
            if not any(area.intersects(other) for other in taken):
                taken.append(area)
                draw_text(painter, area, text, font, self.colour, CENTRE)


class Spans(Words):
    """Named blocks along a plot whose height runs from 0 to 1. Each word is its start, its end and its name."""

    def draw(self, painter: QPainter, to_pixels: QTransform) -> None:
        font = theme.font(px(19), bold=True)
        for start, end, name in self.words:
            area = inset(to_pixels.mapRect(QRectF(start, 0, end - start, 1)), 1, px(2))
            newest = end >= 0
            fill_rounded(painter, area, self.colour if newest else theme.LINE, px(4))
            if text_width(name, font) < area.width() - px(4):
                draw_text(painter, area, name, font, theme.BACKGROUND if newest else theme.TEXT, CENTRE)
