"""What the chord processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class ChordEvent(Event):
    """The readout has changed, or a setting has changed how the present chord is written.

    label: the chord in Harte's syntax at sounding pitch, such as "A:min7/b3"; "N" for none.
    confidence: from 0 to 1, how sure the readout was at that moment.
    name: the text to show, under the capo, transposition and notation; empty for none.
    notes: a keyboard voicing as MIDI notes at sounding pitch, bass first; empty for none.
    key: the sounding key, as set or estimated, such as "Bb major"; null until there is one.
    a4_hz: the tuning, as set or estimated.
    """

    type: ClassVar[str] = "chord"
    label: str
    confidence: float
    name: str
    notes: tuple[int, ...]
    key: str | None = None
    a4_hz: float = 440.0
