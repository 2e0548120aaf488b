"""The chord vocabulary: qualities, inversions and voicings. Pitch classes count semitones from C."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from ..errors import TerzoError, quoted, suggestion

__all__ = ["QUALITIES", "Chord"]

# Harte's shorthand for each quality, and its notes in semitones above the root.
QUALITIES: Mapping[str, tuple[int, ...]] = MappingProxyType(
    {
        "maj": (0, 4, 7),
        "min": (0, 3, 7),
        "dim": (0, 3, 6),
        "aug": (0, 4, 8),
        "sus2": (0, 2, 7),
        "sus4": (0, 5, 7),
        "7": (0, 4, 7, 10),
        "maj7": (0, 4, 7, 11),
        "min7": (0, 3, 7, 10),
        "dim7": (0, 3, 6, 9),
        "hdim7": (0, 3, 6, 10),
    }
)

# Where a keyboard player's hands lie: the left from E2 up, the right from G3 up.
_LOWEST_BASS_NOTE = 40
_LOWEST_UPPER_NOTE = 55


@dataclass(frozen=True, slots=True)
class Chord:
    """A quality on a root, which is a pitch class. `inversion` says which of its notes is the bass; 0 is the root."""

    root: int
    quality: str
    inversion: int = 0

    def __post_init__(self) -> None:
        if self.quality not in QUALITIES:
            raise TerzoError(f"There is no quality {quoted(self.quality)}. {suggestion(self.quality, QUALITIES)}")
        if self.root not in range(12):
            raise TerzoError(f"{quoted(self.root)} is not a pitch class. Give a root from 0 (C) to 11 (B).")
        if self.inversion not in range(len(self.intervals)):
            raise TerzoError(f"There is no inversion {quoted(self.inversion)}. Give 0 to {len(self.intervals) - 1}.")

    @property
    def intervals(self) -> tuple[int, ...]:
        return QUALITIES[self.quality]

    @property
    def pitch_classes(self) -> tuple[int, ...]:
        """The root's first, whatever the inversion."""
        return tuple((self.root + interval) % 12 for interval in self.intervals)

    @property
    def bass(self) -> int:
        return self.pitch_classes[self.inversion]

    @property
    def keyboard_notes(self) -> tuple[int, ...]:
        """MIDI notes, rising: the bass, and the whole chord around middle C, so that voices move little."""
        upper = sorted(_next_note(pitch_class, _LOWEST_UPPER_NOTE) for pitch_class in self.pitch_classes)
        return (_next_note(self.bass, _LOWEST_BASS_NOTE), *upper)


def _next_note(pitch_class: int, lowest_note: int) -> int:
    return lowest_note + (pitch_class - lowest_note) % 12
