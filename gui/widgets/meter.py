"""A level meter, as a row of lamps."""

import math
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from .. import theme
from .painting import CENTRE, draw_text, fill_rounded, fitted, inset, part

FLOOR_DB = -60.0
LAMPS = 40
# Converters and drivers stop a little short of full scale.
CLIPPING_PEAK = 0.99
CLIP_HOLD_S = 2.0
_FALL_DB_PER_S = 30.0
_HOT_DB, _TOO_HOT_DB = -12.0, -3.0


class Level(NamedTuple):
    lamps: int = 0
    clipped: bool = False


class Needle:
    """Rises at once and falls slowly, and remembers clipping for long enough to be seen."""

    def __init__(self) -> None:
        self._db = FLOOR_DB
        self._clock_s = self._clipped_clock_s = -math.inf

    def follow(self, peak: float, clock_s: float) -> Level:
        peak_db = 20 * math.log10(min(peak, 1.0)) if peak > 0 else FLOOR_DB
        self._db = max(peak_db, self._db - _FALL_DB_PER_S * (clock_s - self._clock_s), FLOOR_DB)
        self._clock_s = clock_s
        if peak >= CLIPPING_PEAK:
            self._clipped_clock_s = clock_s
        return Level(round(LAMPS * (1 - self._db / FLOOR_DB)), clock_s - self._clipped_clock_s < CLIP_HOLD_S)


def draw_meter(painter: QPainter, area: QRectF, level: Level) -> None:
    """The word CLIP appears at the right-hand end."""
    sign = area.adjusted(area.width() - 2.8 * area.height(), 0, 0, 0)
    lamps = area.adjusted(0, 0, -sign.width() - 0.2 * area.height(), 0)
    for index in range(LAMPS):
        lamp_db = FLOOR_DB * (1 - (index + 1) / LAMPS)
        lit = theme.RED if lamp_db > _TOO_HOT_DB else theme.AMBER if lamp_db > _HOT_DB else theme.TEAL
        lamp = part(lamps, index / LAMPS, 0, (index + 0.8) / LAMPS, 1)
        painter.fillRect(lamp.toRect(), lit if index < level.lamps else theme.RAISED)
    fill_rounded(painter, sign, theme.RED if level.clipped else theme.RAISED, sign.height() / 6)
    if level.clipped:
        draw_text(painter, sign, "CLIP", fitted("CLIP", inset(sign, 2), 0.9), theme.BACKGROUND, CENTRE)
