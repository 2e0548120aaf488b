"""What can be drawn in a plot. Each kind has a shape of its own, so the legend does not rest on colour.

They draw in pixels, all within one pyqtgraph item. An item for each takes half as long again.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QTransform

from .. import theme
from ..theme import px
from ..widgets.painting import CENTRE, draw_text, fill_rounded, inset, text_width

Word: TypeAlias = tuple[float, float, str]

_HEAT = ((0.0, theme.BACKGROUND), (0.3, "#142a4a"), (0.55, "#1f7f8c"), (0.8, theme.AMBER), (1.0, theme.TEXT))


class Series:
    """Only a series with a name is in the legend."""

    def __init__(self, name: str = "", colour: str = theme.TEXT) -> None:
        self.name, self.colour = name, QColor(colour)
        self.changed: Callable[[], None] = lambda: None  # set by the plot

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        raise NotImplementedError

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        """For the legend."""


class Line(Series):
    """Broken wherever a value is NaN."""

    def __init__(self, name: str = "", colour: str = theme.AMBER, width: float = 1.6) -> None:
        super().__init__(name, colour)
        self.path = QPainterPath()
        self._width = width

    def set(self, x: ArrayLike, y: ArrayLike) -> None:
        self.path = pg.arrayToQPath(np.asarray(x, float), np.asarray(y, float), connect="finite")
        self.changed()

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        self._stroke(painter, to_pixels.map(self.path))

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        path = QPainterPath(QPointF(area.left(), area.center().y()))
        path.lineTo(area.right(), area.center().y())
        self._stroke(painter, path)

    def _stroke(self, painter: QPainter, path: QPainterPath) -> None:
        """Qt draws a smooth line of one pixel fifty times as fast as a wider one, so a wide line is several."""
        ratio, pen = painter.device().devicePixelRatioF(), QPen(self.colour, 0)
        width = max(px(self._width * ratio), 1)
        offsets = [(step - (width - 1) / 2) / ratio for step in range(width)]
        for across, down in {*((offset, 0.0) for offset in offsets), *((0.0, offset) for offset in offsets)}:
            painter.strokePath(path.translated(across, down), pen)


class Stems(Series):
    """Upright strokes; wide ones make a bar chart."""

    def __init__(self, name: str = "", colour: str = theme.AMBER, width: float = 2) -> None:
        super().__init__(name, colour)
        self.stems: list[list[float]] = []  # each its place, its foot and its top
        self._width = width

    def set(self, x: ArrayLike, y: ArrayLike, foot: ArrayLike = 0.0) -> None:
        self.stems = _finite_rows(x, foot, y)
        self.changed()

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        across, left, down, top = to_pixels.m11(), to_pixels.dx(), to_pixels.m22(), to_pixels.dy()
        width = px(self._width)
        for x, foot, y in self.stems:
            upper, lower = sorted((round(top + down * foot), round(top + down * y)))
            painter.fillRect(round(left + across * x - width / 2), upper, width, lower - upper, self.colour)

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        painter.fillRect(inset(area, (area.width() - px(self._width)) / 2).toRect(), self.colour)


class Dots(Series):
    """`symbol` is pyqtgraph's: o is round, t is a triangle, and d a diamond."""

    def __init__(self, name: str = "", colour: str = theme.TEXT, symbol: str = "o", size: float = 7) -> None:
        super().__init__(name, colour)
        self.points: list[list[float]] = []
        self._shape: QPainterPath = pg.graphicsItems.ScatterPlotItem.Symbols[symbol]
        self._size = size

    def set(self, x: ArrayLike, y: ArrayLike) -> None:
        self.points = _finite_rows(x, y)
        self.changed()

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        self._stamp(painter, [to_pixels.map(QPointF(x, y)) for x, y in self.points])

    def draw_sample(self, painter: QPainter, area: QRectF) -> None:
        self._stamp(painter, [area.center()])

    def _stamp(self, painter: QPainter, places: list[QPointF]) -> None:
        shape = QTransform.fromScale(px(self._size), px(self._size)).map(self._shape)
        for place in places:
            painter.fillPath(shape.translated(place), self.colour)


class Heat(Series):
    """A picture of bytes, from dark to bright."""

    def __init__(self) -> None:
        super().__init__()
        colours = pg.ColorMap(*zip(*_HEAT, strict=True)).getLookupTable(nPts=256, mode=pg.ColorMap.QCOLOR)
        self._palette = np.array([colour.rgb() for colour in colours], np.uint32)
        self._pixels = np.zeros((1, 1), np.uint32)
        self._extent = QRectF()

    def set(self, shades: NDArray[np.uint8], extent: QRectF) -> None:
        """`shades` is [x, y]."""
        self._pixels, self._extent = np.ascontiguousarray(self._palette[shades.T[::-1]]), extent
        self.changed()

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        height, width = self._pixels.shape
        picture = QImage(self._pixels.data, width, height, QImage.Format.Format_RGB32)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(to_pixels.mapRect(self._extent).toRect(), picture)


class Words(Series):
    """Plain text, centred on points. A word that would run into one before it in the list is left out."""

    def __init__(self, colour: str = theme.TEXT) -> None:
        super().__init__("", colour)
        self.words: Sequence[Word] = ()

    def set(self, words: Sequence[Word]) -> None:
        self.words = words
        self.changed()

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        font = theme.font(px(13), bold=True)
        taken: list[QRectF] = []
        for x, y, text in self.words:
            area = QRectF(0, 0, text_width(text, font) + px(4), px(14))
            area.moveCenter(to_pixels.map(QPointF(x, y)))
            if frame.contains(area) and not any(area.intersects(other) for other in taken):
                taken.append(area)
                draw_text(painter, area, text, font, self.colour, CENTRE)


class Spans(Words):
    """Named blocks in a plot from 0 to 1. Each word is a start, an end and a name; one that ends at 0 is lit."""

    def draw(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        font = theme.font(px(19), bold=True)
        for start, end, name in self.words:
            area = inset(to_pixels.mapRect(QRectF(start, 0, end - start, 1)), 1, px(2))
            lit = end >= 0
            fill_rounded(painter, area, self.colour if lit else theme.LINE, px(4))
            if text_width(name, font) < area.width() - px(4):
                draw_text(painter, area, name, font, theme.BACKGROUND if lit else theme.TEXT, CENTRE)


def _finite_rows(*columns: ArrayLike) -> list[list[float]]:
    table = np.column_stack(np.broadcast_arrays(*columns))
    rows: list[list[float]] = table[np.isfinite(table).all(axis=1)].tolist()
    return rows
