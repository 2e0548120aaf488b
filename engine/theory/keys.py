"""Keys, and the spelling of notes.

A spelled note is its place on the line of fifths: F is -1, C 0, G 1, and a sharp adds 7.
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import Self

from ..errors import TerzoError, quoted
from . import _checks as checks

__all__ = ["Key"]

LETTERS = "FCGDAEB"
SOLFEGE = ("Fa", "Do", "Sol", "Re", "La", "Mi", "Si")
_MOST_SHARPS_OR_FLATS = 7

_PLACES = {name.casefold(): place for names in (LETTERS, SOLFEGE) for place, name in enumerate(names, -1)}
_PLACES |= {"h": _PLACES["b"], "ré": _PLACES["re"], "ti": _PLACES["si"]}
_SHARP_WORDS = ("#", "♯", "sharp", "is", "dièse", "diesis", "sostenido")
_FLAT_WORDS = ("b", "♭", "flat", "es", "bémol", "bemol", "bemolle")
_MAJOR_WORDS = ("", "maj", "major", "ma", "dur", "majeur", "maggiore", "mayor")
_MINOR_WORDS = ("m", "min", "minor", "mi", "-", "moll", "mineur", "minore", "menor")
# A bare s flattens the German As and Es.
_NOTE = rf"({'|'.join(_PLACES)})(?:[ _-]*({'|'.join(_SHARP_WORDS + _FLAT_WORDS)}|(?<=^[ae])s)|♮)?"
_KEY = re.compile(rf"{_NOTE}[ _:-]*?({'|'.join(_MAJOR_WORDS + _MINOR_WORDS)})\.?")


@dataclass(frozen=True, slots=True)
class Key:
    """A major or minor key. `sharps` is its signature, negative for flats."""

    sharps: int = 0
    minor: bool = False

    def __post_init__(self) -> None:
        checks.integer("sharps", self.sharps, minimum=-_MOST_SHARPS_OR_FLATS, maximum=_MOST_SHARPS_OR_FLATS)

    @classmethod
    def on(cls, pitch_class: int, *, minor: bool = False) -> Self:
        """The key on this tonic, with the usual signature: F♯ major but E♭ minor."""
        return cls(place_from(pitch_class + 3 * minor, -6 if minor else -5), minor)

    @classmethod
    def parse(cls, text: str) -> Self:
        """A key as people type it, such as "Bb", "F# minor", "Em", "E♭ major" or "fis-Moll"."""
        found = _KEY.fullmatch(plain(text).casefold())
        if not found:
            raise TerzoError(f"{quoted(text)} is not a key. Write it like Bb, F# minor or Em.")
        letter, sign, mode = found.groups("")
        minor = mode in _MINOR_WORDS
        german_b_flat = letter == "b" and not sign and mode in ("dur", "moll")
        tonic = place_of(letter, "b" if german_b_flat else sign)
        if abs(tonic - 3 * minor) > _MOST_SHARPS_OR_FLATS:  # such as A♯ major
            return cls.on(pitch_class_at(tonic), minor=minor)
        return cls(tonic - 3 * minor, minor)

    @property
    def tonic(self) -> int:
        """As a pitch class."""
        return pitch_class_at(self.tonic_place)

    @property
    def tonic_place(self) -> int:
        """On the line of fifths."""
        return self.sharps + 3 * self.minor

    def transposed(self, semitones: int) -> Self:
        return self.on(self.tonic + semitones, minor=self.minor) if semitones % 12 else self

    def __contains__(self, pitch_class: int) -> bool:
        """Whether the signature's scale has this note."""
        return place_from(pitch_class, self.sharps - 1) <= self.sharps + 5

    def __str__(self) -> str:
        return f"{note_name(self.tonic_place)} {'minor' if self.minor else 'major'}"


def plain(text: str) -> str:
    """Typed text without what keyboards and word processors add: wide forms, long dashes, invisible marks."""
    visible = (char for char in unicodedata.normalize("NFKC", text) if unicodedata.category(char) not in ("Cf", "Mn"))
    return " ".join(re.sub("[‐-―−]", "-", "".join(visible)).split())


def place_of(letter: str, sign: str) -> int:
    return _PLACES[letter.casefold()] + (7 if sign in _SHARP_WORDS else -7 if sign else 0)


def pitch_class_at(place: int) -> int:
    return 7 * place % 12


def place_from(pitch_class: int, flattest: int) -> int:
    """The spelling of `pitch_class` among the twelve places from `flattest` on."""
    return flattest + (7 * pitch_class - flattest) % 12


def note_name(place: int, names: str | tuple[str, ...] = LETTERS, signs: str = "b#") -> str:
    sharps, letter = divmod(place + 1, 7)
    return names[letter] + signs[sharps > 0] * abs(sharps)
