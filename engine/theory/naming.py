"""Chords as musicians read them, and as Harte labels."""

from .chords import Chord
from .keys import LETTERS, SOLFEGE, Key, note_name, place_from

__all__ = ["NOTATIONS", "chord_name", "harte_label"]

NOTATIONS = ("symbols", "nashville", "roman", "german", "solfege")

_SIGNS = "♭♯"
_SYMBOLS = {"maj": "", "min": "m", "min7": "m7", "hdim7": "m7♭5"}  # the others are written as in Harte
# Sevenths are raised, or a 5 with a 7 would read as fifty-seven.
_NASHVILLE = _SYMBOLS | {"7": "⁷", "min7": "m⁷", "maj7": "maj⁷", "dim": "°", "dim7": "°⁷", "hdim7": "ø⁷", "aug": "+"}
_ROMAN = {"dim": "°", "aug": "+", "sus2": "sus2", "sus4": "sus4", "maj7": "maj", "dim7": "°", "hdim7": "ø"}
_FIGURED_BASS = {3: ("", "⁶", "⁶₄"), 4: ("⁷", "⁶₅", "⁴₃", "⁴₂")}
# The degrees of the major scale along the line of fifths.
_NUMBERS = "4152637"
_NUMERALS = ("IV", "I", "V", "II", "VI", "III", "VII")
_GERMAN_EXCEPTIONS = {"B": "H", "Bes": "B", "Bis": "His", "Ees": "Es", "Aes": "As"}

# For each interval in a chord: its Harte degree, and how far along the line of fifths it lies from the root.
_DEGREES = {
    0: ("1", 0), 2: ("2", 2), 3: ("b3", -3), 4: ("3", 4), 5: ("4", -1), 6: ("b5", -6),
    7: ("5", 1), 8: ("#5", 8), 9: ("bb7", -9), 10: ("b7", -2), 11: ("7", 5),
}  # fmt: skip
# From G♭ to A♯ lie the names with one sign at most, without the likes of C♭ and E♯.
_FLATTEST_COMMON, _SHARPEST_COMMON = -6, 10
_FLATTEST_SINGLE, _SHARPEST_SINGLE = -8, 12


def harte_label(chord: Chord, key: Key) -> str:
    """Such as "Bb:min7/b3", with the root spelled for `key`."""
    bass = f"/{_DEGREES[chord.intervals[chord.inversion]][0]}" if chord.inversion else ""
    return f"{note_name(_readable_root(chord, key))}:{chord.quality}{bass}"


def chord_name(chord: Chord, key: Key, *, notation: str = "symbols", semitones: int = 0) -> str:
    """`chord` in `key`, written in one of NOTATIONS, `semitones` higher than it sounds."""
    if notation == "nashville":
        return _nashville(chord, key)
    if notation == "roman":
        return _roman(chord, key)
    written = Chord((chord.root + semitones) % 12, chord.quality, chord.inversion)
    root = _readable_root(written, key.transposed(semitones))
    name = _spelled(root, notation) + _SYMBOLS.get(chord.quality, chord.quality)
    if not chord.inversion:
        return name
    bass = root + _bass_step(chord)
    if not _FLATTEST_SINGLE <= bass <= _SHARPEST_SINGLE:
        bass = _common(bass)
    return f"{name}/{_spelled(bass, notation)}"


def _nashville(chord: Chord, key: Key) -> str:
    degree = _root(chord, key) - key._tonic_place
    name = _degree_name(degree, _NUMBERS) + _NASHVILLE.get(chord.quality, chord.quality)
    return f"{name}/{_degree_name(_common(degree + _bass_step(chord)), _NUMBERS)}" if chord.inversion else name


def _roman(chord: Chord, key: Key) -> str:
    degree = _root(chord, key) - key._tonic_place
    numeral = _NUMERALS[(degree + 1) % 7]
    # Signs count from the key's own scale, and a minor key's leading-note chord takes none.
    leading = key.minor and degree == 5 and 6 in chord.intervals
    sharps = 0 if leading else (degree + 3 * key.minor + 1) // 7
    name = _SIGNS[sharps > 0] * abs(sharps) + (numeral.lower() if 3 in chord.intervals else numeral)
    return name + _ROMAN.get(chord.quality, "") + _FIGURED_BASS[len(chord.intervals)][chord.inversion]


def _degree_name(degree: int, names: str) -> str:
    written = note_name(degree, names, _SIGNS)
    return written[1:] + written[0]


def _root(chord: Chord, key: Key) -> int:
    """Outside the key, major chords lean flat (A♭ in C), minor ones less so, and diminished ones sharp (G♯dim)."""
    lean = -1 if 6 in chord.intervals else -3 if 3 in chord.intervals else -5
    return place_from(chord.root, key.sharps + lean)


def _readable_root(chord: Chord, key: Key) -> int:
    return _root(chord, key) if chord.root in key else _common(_root(chord, key))


def _common(place: int) -> int:
    return place + 12 * (place < _FLATTEST_COMMON) - 12 * (place > _SHARPEST_COMMON)


def _bass_step(chord: Chord) -> int:
    return _DEGREES[chord.intervals[chord.inversion]][1]


def _spelled(place: int, notation: str) -> str:
    if notation == "german":
        name = note_name(place).replace("b", "es").replace("#", "is")
        return _GERMAN_EXCEPTIONS.get(name, name)
    return note_name(place, SOLFEGE if notation == "solfege" else LETTERS, _SIGNS)
