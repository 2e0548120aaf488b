"""The vector model's tones on a colour wheel: the angle is the place in the octave, and the radius the height."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QConicalGradient, QPainter, QPen, QPixmap, QResizeEvent

from ...engine.processors.pitch.snapshot import VectorTone
from .. import theme
from ..theme import px
from .painting import CENTRE, Tile, draw_caption, draw_text, fill_rounded, inset, painting, part

# The model's octaves begin at 30 Hz, it has ten of them, and its hue is linear in frequency within each.
_LOWEST_HZ = 30.0
_OCTAVES = 10
_NOTES_HZ = {"C": 32.70, "D": 36.71, "E": 41.20, "F": 43.65, "G": 49.00, "A": 55.00, "B": 30.87}
_RINGS = (2, 4, 6, 8)  # octaves above the lowest
_HUES = 6


class ColourWheel(Tile[tuple[VectorTone | None, tuple[VectorTone, ...]]]):
    """The sum, and the partials that were added."""

    _face: QPixmap | None = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._face = None

    def draw(self, painter: QPainter, area: QRectF) -> None:
        room = draw_caption(painter, area, "Vector pitch · the model's tone")
        above, swatch = part(room, 0, 0.01, 1, 0.85), inset(part(room, 0, 0.87, 1, 1), 0, px(4))
        side = int(min(above.width(), above.height()))
        corner = (above.center() - QPointF(side, side) / 2).toPoint()
        if self._face is None:
            self._face = _draw_face(side, self.devicePixelRatioF())
        painter.drawPixmap(corner, self._face)

        centre, radius = QPointF(corner) + QPointF(side, side) / 2, _radius(side)
        total, partials = self.shown
        for tone in partials:
            tip = _point(centre, radius * tone.saturation, tone.hue_degrees)
            painter.setPen(QPen(QColor(theme.DIM), px(1.5)))
            painter.drawLine(centre, tip)
            _draw_disc(painter, tip, px(4 + 5 * min(tone.weight, 1)), tone.colour)
        fill_rounded(painter, swatch, total.colour if total else theme.RAISED)
        if total:
            tip = _point(centre, radius * total.saturation, total.hue_degrees)
            painter.setPen(QPen(QColor(theme.TEXT), px(4), c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(centre, tip)
            _draw_disc(painter, tip, px(17), theme.TEXT)
            _draw_disc(painter, tip, px(14), total.colour)
            font = theme.font(0.5 * swatch.height(), bold=True)
            draw_text(painter, swatch, f"{total.hz:.0f} Hz", font, theme.BACKGROUND, CENTRE)


def _radius(side: int) -> float:
    return side / 2 - px(26)


def _point(centre: QPointF, radius: float, degrees: float) -> QPointF:
    return centre + QPointF(math.cos(math.radians(degrees)), -math.sin(math.radians(degrees))) * radius


def _draw_disc(painter: QPainter, centre: QPointF, radius: float, colour: str) -> None:
    fill_rounded(painter, inset(QRectF(centre, centre), -radius, -radius), colour, radius)


def _draw_face(side: int, pixel_ratio: float) -> QPixmap:
    """The part that never moves."""
    face = QPixmap(round(side * pixel_ratio), round(side * pixel_ratio))
    face.setDevicePixelRatio(pixel_ratio)
    face.fill(theme.PANEL)
    centre, radius = QPointF(side, side) / 2, _radius(side)
    hues = QConicalGradient(centre, 0)
    for step in range(_HUES + 1):
        hues.setColorAt(step / _HUES, QColor.fromHsvF(step / _HUES % 1, 0.8, 1))
    label = QRectF(-px(40), -px(10), px(80), px(20))
    with painting(face) as painter:
        painter.setPen(QPen(hues, px(7)))
        painter.drawEllipse(centre, radius, radius)
        for octaves in _RINGS:
            ring = radius * octaves / _OCTAVES
            painter.setPen(QPen(QColor(theme.LINE), px(1)))
            painter.drawEllipse(centre, ring, ring)
            place = label.translated(_point(centre, ring + px(8), -90))
            draw_text(painter, place, f"{_LOWEST_HZ * 2**octaves:.0f} Hz", theme.font(px(12)), theme.FAINT, CENTRE)
        for name, hz in _NOTES_HZ.items():
            place = label.translated(_point(centre, radius + px(17), 360 * (hz / _LOWEST_HZ - 1)))
            draw_text(painter, place, name, theme.font(px(16), bold=True), theme.DIM, CENTRE)
    return face
