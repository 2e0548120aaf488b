"""The colours, the type and the sizes. Lengths are designed for 1280×720, and `px` grows them with the window."""

import functools
from pathlib import Path

from PySide6.QtGui import QColor, QFont, QFontDatabase

BACKGROUND = "#0a0c10"
PANEL = "#12161d"
RAISED = "#1d232d"
LINE = "#2b3340"
FAINT = "#566173"
DIM = "#97a2b4"
TEXT = "#f3f0e8"
AMBER = "#ffb648"
TEAL = "#3fd8c2"
BLUE = "#6aaeff"
VIOLET = "#c39bff"
RED = "#ff6259"
FAULT = "#a3231d"

DESIGN_WIDTH, DESIGN_HEIGHT = 1280, 720
RADIUS = 8
GAP = 8

# Text grows a little less than the window does, so that a large screen also gives the plots more room.
_GROWTH = 0.85
_SCALE_STEPS = 8
_SMALLEST_SCALE = 0.75

_scale = 1.0


def fit_scale(width: int, height: int) -> bool:
    """Choose the scale for a window of this size. True if it changed."""
    global _scale
    growth = min(width / DESIGN_WIDTH, height / DESIGN_HEIGHT) ** _GROWTH
    before, _scale = _scale, max(round(growth * _SCALE_STEPS) / _SCALE_STEPS, _SMALLEST_SCALE)
    return _scale != before


def px(length: float) -> int:
    return round(length * _scale)


def tint(colour: str, opacity: float) -> QColor:
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


@functools.lru_cache(maxsize=128)
def font(pixels: float, *, bold: bool = False, spaced: bool = False) -> QFont:
    """All digits are equally wide, so that a changing number stands still. `spaced` is for capitals.

    The font is shared: do not change it.
    """
    chosen = QFont(_families())
    chosen.setPixelSize(max(round(pixels), 1))
    chosen.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Medium)
    chosen.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    chosen.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    chosen.setFeature(QFont.Tag("tnum"), 1)
    if spaced:
        chosen.setLetterSpacing(QFont.SpacingType.PercentageSpacing, 110)
    return chosen


@functools.cache
def _families() -> list[str]:
    for path in (Path(__file__).parent / "fonts").glob("*.ttf"):
        QFontDatabase.addApplicationFont(str(path))
    return ["Barlow", QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont).family()]


def style_sheet() -> str:
    """For Qt's own widgets, at the present scale."""
    return f"""
    QWidget {{ color: {TEXT}; font-family: "{_families()[0]}"; font-weight: 500; font-size: {px(15)}px; }}
    QWidget:disabled {{ color: {FAINT}; }}
    MainWindow, QScrollArea, QScrollArea > QWidget > QWidget {{ background: {BACKGROUND}; border: none; }}
    Card {{ background: {PANEL}; border-radius: {px(RADIUS)}px; }}
    QLabel[role="title"] {{ font-size: {px(20)}px; font-weight: 600; }}
    QLabel[role="help"] {{ color: {DIM}; font-size: {px(13.5)}px; }}
    QLabel[role="caption"] {{ color: {DIM}; padding-left: {px(10)}px; }}
    QLabel[role="brand"] {{ color: {AMBER}; font-size: {px(23)}px; font-weight: 600; letter-spacing: {px(4)}px; }}
    QToolTip, QMenu {{ background: {RAISED}; color: {TEXT}; border: {px(1)}px solid {LINE}; padding: {px(4)}px; }}
    QMenu::item:selected {{ background: {LINE}; }}
    QPushButton, QLineEdit, QComboBox {{
        background: {RAISED}; border: {px(1)}px solid {LINE}; border-radius: {px(5)}px;
        min-height: {px(30)}px; padding: 0 {px(11)}px;
        selection-background-color: {AMBER}; selection-color: {BACKGROUND}; placeholder-text-color: {FAINT};
    }}
    QLineEdit {{ background: {BACKGROUND}; }}
    QPushButton:hover, QComboBox:hover {{ border-color: {FAINT}; }}
    QPushButton:focus, QLineEdit:focus, QComboBox:focus {{ border-color: {AMBER}; }}
    QPushButton:pressed, QPushButton:checked, QPushButton[role="main"]:enabled {{
        background: {AMBER}; color: {BACKGROUND};
    }}
    QPushButton[role="tab"] {{
        background: none; color: {DIM}; border: {px(1)}px solid transparent; font-size: {px(16)}px; font-weight: 600;
        padding: {px(2)}px {px(15)}px; text-align: left;
    }}
    QPushButton[role="tab"]:hover, QPushButton[role="tab"]:focus {{ color: {TEXT}; }}
    QPushButton[role="tab"]:checked {{ background: {RAISED}; color: {AMBER}; border-color: {LINE}; }}
    QComboBox {{ padding-right: {px(28)}px; combobox-popup: 0; }}
    QComboBox::drop-down {{ border: none; width: 0; }}
    QAbstractItemView {{
        background: {RAISED}; border: {px(1)}px solid {LINE}; outline: none;
        selection-background-color: {LINE}; selection-color: {AMBER};
    }}
    QComboBox QAbstractItemView::item {{ min-height: {px(28)}px; padding: 0 {px(7)}px; }}
    QComboBox QAbstractItemView::item:selected {{ background: {LINE}; color: {AMBER}; }}
    QTableView {{ background: {BACKGROUND}; gridline-color: {RAISED}; }}
    QTableView::item {{ padding: 0 {px(7)}px; }}
    QTableView QLineEdit {{ border-radius: 0; min-height: 0; padding: 0 {px(7)}px; }}
    QHeaderView {{ background: {PANEL}; border: none; }}
    QHeaderView::section, QTableCornerButton::section {{
        background: {PANEL}; color: {DIM}; border: none; padding: {px(5)}px {px(10)}px;
    }}
    QSlider {{ min-height: {px(22)}px; }}
    QSlider::groove {{ background: {LINE}; height: {px(4)}px; border-radius: {px(2) - 1}px; }}
    QSlider::handle {{ background: {AMBER}; width: {px(16)}px; margin: -{px(6)}px 0; border-radius: {px(8) - 1}px; }}
    QSlider::handle:focus {{ background: {TEXT}; }}
    QScrollBar {{ background: none; }}
    QScrollBar:vertical {{ width: {px(14)}px; }}
    QScrollBar:horizontal {{ height: {px(14)}px; }}
    QScrollBar::handle {{
        background: {FAINT}; border-radius: {px(3) - 1}px; margin: {px(4)}px;
        min-height: {px(30)}px; min-width: {px(6)}px;
    }}
    QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
    QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
    """
