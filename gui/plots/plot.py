"""A plot on a panel, with its title, legend and present reading above it."""

import html
from typing import TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGraphicsItem, QSizePolicy, QWidget

from .. import theme
from ..theme import px
from ..widgets.layout import column, sized
from ..widgets.painting import RIGHT, Tile, draw_text, fill_rounded, inset, painting, text_width
from .axes import Axis, around
from .series import Series

AnySeries = TypeVar("AnySeries", bound=Series)

_MOST_SPARE_ROOM = 2.6


class Heading(Tile[str]):
    """Its value is the reading. The legend is left out where it does not fit."""

    surround = theme.PANEL

    def __init__(self, title: str, series: list[Series]) -> None:
        super().__init__("")
        self._title, self._series = title, series
        sized(self, height=24)

    def draw(self, painter: QPainter, area: QRectF) -> None:
        room, strong, small = inset(area, px(8)), theme.font(px(15), bold=True), theme.font(px(13))
        draw_text(painter, room, self._title, strong)
        room.setLeft(room.left() + text_width(self._title, strong) + px(16))
        draw_text(painter, room, self.shown, strong, theme.AMBER, RIGHT)
        room.setRight(room.right() - text_width(self.shown, strong))
        for series in filter(lambda series: series.name, self._series):
            width = px(30) + text_width(series.name, small)
            if width <= room.width():
                series.draw_sample(painter, QRectF(room.left(), room.center().y() - px(6), px(12), px(12)))
                draw_text(painter, room.adjusted(px(17), 0, 0, 0), series.name, small, theme.DIM)
                room.setLeft(room.left() + width)


class _Picture(pg.GraphicsObject):  # type: ignore[misc]
    """The grid and the series, as one item that fills the axes."""

    def __init__(self, series: list[Series], axes: dict[str, Axis]) -> None:
        super().__init__()
        self.live = False
        self._series, self._axes = series, axes
        self._bounds = QRectF()

    def fit(self) -> None:
        x, y = self._axes["bottom"], self._axes["left"]
        self.prepareGeometryChange()
        self._bounds = QRectF(x.low, y.low, x.span, y.span)
        self.getViewBox().setRange(self._bounds, padding=1e-6)  # or rounding drops a tick at the very end

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = painter.transform()
        frame = to_pixels.mapRect(self._bounds)
        painter.resetTransform()
        grid, edges = QColor(theme.RAISED), frame.toRect()
        for x, _text in self._axes["bottom"].ticks:
            painter.fillRect(int(to_pixels.map(QPointF(x, 0)).x()), edges.top(), px(1), edges.height(), grid)
        for y, _text in self._axes["left"].ticks:
            painter.fillRect(edges.left(), int(to_pixels.map(QPointF(0, y)).y()), edges.width(), px(1), grid)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for series in self._series if self.live else ():
            series.draw(painter, to_pixels, frame)


class Plot(QWidget):
    def __init__(self, title: str, x: Axis, y: Axis) -> None:
        super().__init__()
        self.series: list[Series] = []
        self.heading = Heading(title, self.series)
        self._axes = {"bottom": x, "left": y}
        self._styled_for = 0
        self._picture = _Picture(self.series, self._axes)
        self._canvas = pg.PlotWidget(background=theme.PANEL, enableMenu=False)
        self._canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._canvas.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._canvas.hideButtons()
        self._canvas.disableAutoRange()
        self.setLayout(column(self.heading, (self._canvas, 1), gap=0, margin=5))
        self._canvas.addItem(self._picture, ignoreBounds=True)
        self._show_axes()
        self._restyle()

    def add(self, series: AnySeries) -> AnySeries:
        """Later ones are drawn on top."""
        series.changed = self._picture.update
        self.series.append(series)
        return series

    def set_y(self, axis: Axis) -> None:
        if axis != self._axes["left"]:
            self._axes["left"] = axis
            self._show_axes()

    def fit_y(self, values: ArrayLike, *, least_span: float) -> None:
        """Change the scale only if the values leave it or shrink to a corner of it, so that it does not flicker."""
        finite = np.asarray(values)[np.isfinite(values)]
        if finite.size:
            axis, low, high = self._axes["left"], float(finite.min()), float(finite.max())
            wanted = around(axis.label, low, high, least_span)
            if low < axis.low or high > axis.high or axis.span > _MOST_SPARE_ROOM * wanted.span:
                self.set_y(wanted)

    def read(self, text: str) -> None:
        self.heading.display(text)

    def set_live(self, live: bool) -> None:
        """A plot that is not live shows only its axes."""
        self._picture.live = live
        self._picture.update()
        if not live:
            self.read("")

    def paintEvent(self, event: QPaintEvent) -> None:
        with painting(self) as painter:
            fill_rounded(painter, QRectF(self.rect()), theme.PANEL)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and self._styled_for != px(theme.DESIGN_WIDTH):
            self._restyle()

    def _show_axes(self) -> None:
        for side, axis in self._axes.items():
            self._canvas.getAxis(side).setTicks([list(axis.ticks)])
        self._picture.fit()

    def _restyle(self) -> None:
        self._styled_for = px(theme.DESIGN_WIDTH)
        for side, axis in self._axes.items():
            item = self._canvas.getAxis(side)
            item.setPen(theme.LINE)
            item.setTextPen(theme.DIM)
            item.setStyle(tickFont=theme.font(px(12)), tickTextOffset=px(4), tickLength=0)
            item.setStyle(hideOverlappingLabels=px(15))  # the room for the numbers at the ends
            item.label.setFont(theme.font(px(12)))
            item.setLabel(html.escape(axis.label), color=theme.DIM)
            item.enableAutoSIPrefix(False)
            item.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self._canvas.getAxis("left").setWidth(px(54))
        self._canvas.getAxis("bottom").setHeight(px(34))
        self._canvas.getPlotItem().layout.setContentsMargins(px(4), px(6), px(15), px(1))
