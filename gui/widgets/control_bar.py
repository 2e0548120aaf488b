"""The pads along the bottom, and the line that asks for a control's number."""

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QSizePolicy, QStackedWidget, QWidget

from ...engine.errors import TerzoError
from ...engine.live.messages import Setup, Status
from ...engine.processor import Control
from .. import theme
from ..keys import key_name
from ..remote import Remote
from ..theme import px
from .layout import holder, refill, row, sized
from .painting import CENTRE, draw_text, fill_rounded, fitted, inset, painting, part
from .plain import Field, Label, set_tip

# Every other control has its button under Set-up.
_GROUPS = (
    ("start_stop", "continue"),
    ("tap", "tempo", "mark_one"),
    ("hold", "follow"),
    ("half", "double"),
    ("nudge_earlier", "nudge_later"),
    ("previous_song", "next_song"),
)
_FLASH_MS = 110


class Pad(QAbstractButton):
    """Acts when it goes down, as a tap must, and flashes however its control was used."""

    def __init__(self, remote: Remote, control: Control, key: str) -> None:
        super().__init__()
        self.setObjectName(f"pad {control.name}")
        self.lit = False
        self._label, self._key = control.label, key
        self._flash = QTimer(self, singleShot=True, interval=_FLASH_MS)
        self._flash.timeout.connect(self.update)
        self.setAccessibleName(control.label)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        set_tip(self, control.help)
        self.pressed.connect(lambda: remote.use(control))

    def flash(self) -> None:
        self._flash.start()
        self.update()

    def light(self, lit: bool) -> None:
        if lit != self.lit:
            self.lit = lit
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, struck = QRectF(self.rect()), self._flash.isActive()
        ink = theme.BACKGROUND if struck else theme.TEXT if self.isEnabled() else theme.FAINT
        label = inset(part(area, 0, 0.14, 1, 0.6), px(4))
        with painting(self) as painter:
            fill_rounded(painter, area, theme.AMBER if struck else theme.RAISED, px(6))
            if self.lit:
                fill_rounded(painter, part(area, 0.3, 0.05, 0.7, 0.11), theme.AMBER, px(1))
            draw_text(painter, label, self._label, fitted(self._label, label, 0.64), ink, CENTRE)
            key_ink = theme.DIM if ink == theme.TEXT else ink
            draw_text(painter, part(area, 0, 0.58, 1, 0.9), self._key, theme.font(px(13), bold=True), key_ink, CENTRE)


class ControlBar(QStackedWidget):
    asking_changed = Signal()

    def __init__(self, remote: Remote) -> None:
        super().__init__()
        self.asking: Control | None = None
        self._remote = remote
        self._controls: tuple[Control, ...] = ()
        self._pads: dict[str, Pad] = {}
        self._groups = row(gap=12)
        self._question, self._hint = Label(role="title"), Label(role="help", wrap=True)
        self._answer = sized(Field(), width=140)
        self._answer.setObjectName("argument")
        self.addWidget(holder(self._groups))
        self.addWidget(holder(row(self._question, self._answer, (self._hint, 1), gap=16, margin=8)))
        sized(self, height=54)
        self._answer.returnPressed.connect(self._use_answer)
        self._answer.left.connect(self._stop_asking)
        remote.setup_changed.connect(self._show_setup)
        remote.status_arrived.connect(self._show_status)
        remote.control_used.connect(self._flash)
        remote.argument_wanted.connect(self._ask)

    def _show_setup(self, setup: Setup) -> None:
        if setup.controls != self._controls:
            self._controls = setup.controls
            self._pads = {
                control.name: Pad(self._remote, control, key_name(control, setup.controls))
                for control in setup.controls
                if any(control.name in group for group in _GROUPS)
            }
            groups = [[self._pads[name] for name in group if name in self._pads] for group in _GROUPS]
            holders: list[QWidget] = [holder(row(*pads, gap=3)) for pads in groups]
            refill(self._groups, holders)
            for index, pads in enumerate(groups):
                self._groups.setStretch(index, len(pads))
        held = bool(setup.values.get("beat.hold"))
        for name, pad in self._pads.items():
            if name in ("hold", "follow"):
                pad.light(held == (name == "hold"))
            elif name.endswith("_song"):
                pad.setEnabled(setup.set_list is not None)

    def _show_status(self, status: Status) -> None:
        if pad := self._pads.get("start_stop"):
            pad.light(status.transport != "stopped")

    def _flash(self, name: str) -> None:
        if pad := self._pads.get(name):
            pad.flash()

    def _ask(self, control: Control) -> None:
        assert control.argument is not None
        self.asking = control
        self._question.setText(control.label)
        self._hint.setText(f"Type {control.argument.allowed}, and press Enter. Esc cancels.")
        self._answer.clear()
        self.setCurrentIndex(1)
        self.asking_changed.emit()
        self._answer.setFocus()

    def _use_answer(self) -> None:
        if self.asking and (answer := self._answer.text().strip()):
            try:
                self._remote.use(self.asking, self.asking.parse(answer))
            except TerzoError as error:
                self._remote.refuse(error)

    def _stop_asking(self) -> None:
        self.asking = None
        self.setCurrentIndex(0)
        self.asking_changed.emit()
