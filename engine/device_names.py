"""Finds a device or port by name, though the system renumbers it when it is plugged in again."""

import re
import sys
from collections.abc import Iterable

# "(hw:1,0)" after a sound card and "24:0" after a MIDI port.
ALSA_NUMBERING = re.compile(r" \((?:plug)?hw:\d+,\d+\)| \d+:\d+$")
# "2- " before a device, and its place in the list after a MIDI port.
WINDOWS_NUMBERING = re.compile(r"(?:^|(?<=\())\d+- | \d+$")
_NUMBERING = WINDOWS_NUMBERING if sys.platform == "win32" else ALSA_NUMBERING


def matching_names(wanted: str, names: Iterable[str]) -> list[str]:
    """The names that fit best: exactly, or else but for their numbering, or else in part."""
    names = list(dict.fromkeys(names))
    folded = wanted.casefold()
    return (
        [name for name in names if name.casefold() == folded]
        or [name for name in names if without_numbering(name) == without_numbering(wanted)]
        or [name for name in names if folded in name.casefold()]
    )


def without_numbering(name: str) -> str:
    return _NUMBERING.sub("", name).casefold()
