"""Rows, columns and cards whose gaps and widths follow the theme's scale."""

from typing import TypeAlias, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QLayout, QScrollArea, QVBoxLayout, QWidget

from ..theme import GAP, px
from .plain import Label

# A part with a number takes that share of the spare room; None is empty room.
Part: TypeAlias = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
AnyLayout = TypeVar("AnyLayout", bound=QLayout)
AnyWidget = TypeVar("AnyWidget", bound=QWidget)


def row(*parts: Part, gap: int = GAP, margin: int = 0) -> QBoxLayout:
    return _filled(spaced(QHBoxLayout(), gap, margin), parts)


def column(*parts: Part, gap: int = GAP, margin: int = 0) -> QBoxLayout:
    return _filled(spaced(QVBoxLayout(), gap, margin), parts)


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder(layout))
    return area


def spaced(layout: AnyLayout, gap: int = GAP, margin: int = 0) -> AnyLayout:
    layout.setProperty("design_gap", gap)
    layout.setProperty("design_margin", margin)
    layout.setSpacing(px(gap))
    layout.setContentsMargins(*[px(margin)] * 4)
    return layout


def sized(widget: AnyWidget, *, width: int = 0, height: int = 0) -> AnyWidget:
    """Fix the width, the height or both."""
    if width:
        widget.setProperty("design_width", width)
        widget.setFixedWidth(px(width))
    if height:
        widget.setProperty("design_height", height)
        widget.setFixedHeight(px(height))
    return widget


def rescale(root: QWidget) -> None:
    """Apply a new scale to all that was `spaced` or `sized`."""
    for layout in root.findChildren(QLayout):
        if (gap := layout.property("design_gap")) is not None:
            spaced(layout, gap, layout.property("design_margin"))
    for widget in root.findChildren(QWidget):
        sized(widget, width=widget.property("design_width"), height=widget.property("design_height"))


def refill(layout: QLayout, widgets: list[AnyWidget]) -> None:
    """Replace the widgets of a layout that holds nothing else."""
    while (item := layout.takeAt(0)) is not None:
        if (old := item.widget()) is not None:
            old.hide()
            old.deleteLater()
    for widget in widgets:
        layout.addWidget(widget)


class Card(QFrame):
    """A titled panel."""

    def __init__(self, title: str, help_text: str, *parts: Part) -> None:
        super().__init__()
        heading = column(Label(title, "title"), gap=2)
        if help_text:
            heading.addWidget(Label(help_text, "help", wrap=True))
        self.setLayout(column(heading, *parts, gap=10, margin=16))


def _filled(layout: QBoxLayout, parts: tuple[Part, ...]) -> QBoxLayout:
    for part in parts:
        item, share = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, share)
        else:
            layout.addWidget(item, share)
    return layout
