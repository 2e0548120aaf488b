"""Which key uses which control."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from ..engine.processor import Control

FULL_SCREEN_KEY = "z"  # besides F11, which macOS keeps for itself

# What page-turning pedals send.
_PEDAL_KEYS: dict[int, str] = {Qt.Key.Key_PageDown: "next_song", Qt.Key.Key_PageUp: "previous_song"}
_COMMAND_MODIFIERS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier


def keys_of(controls: Iterable[Control]) -> dict[str, Control]:
    """Of two controls that ask for one key the first has it, so a plugin cannot take Tap's."""
    owners: dict[str, Control] = {}
    for control in controls:
        if control.key and control.key.casefold() != FULL_SCREEN_KEY:
            owners.setdefault(control.key.casefold(), control)
    return owners


def key_name(control: Control, controls: Iterable[Control]) -> str:
    """As printed on the keyboard; empty if the control has no key."""
    if keys_of(controls).get(control.key.casefold()) != control:
        return ""
    return "Space" if control.key == " " else control.key.upper()


def typed(event: QKeyEvent) -> str:
    """The character of a key that is no shortcut. AltGr, which Windows reports as Ctrl+Alt, may help to type it."""
    modifiers = event.modifiers()
    shortcut = modifiers & _COMMAND_MODIFIERS and not modifiers & Qt.KeyboardModifier.AltModifier
    return "" if shortcut else event.text().casefold()


def control_for(event: QKeyEvent, controls: tuple[Control, ...]) -> Control | None:
    if name := _PEDAL_KEYS.get(event.key()):
        return next((control for control in controls if control.name == name), None)
    return keys_of(controls).get(typed(event))
