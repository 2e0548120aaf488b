"""Chords as musicians read them, and as Harte labels."""

import re

from ..errors import TerzoError, quoted, suggestion
from .chords import Chord
from .keys import LETTERS, SOLFEGE, Key, note_name, pitch_class_at, place_from, place_of, plain

__all__ = ["NOTATIONS", "chord_name", "harte_label", "parse_chord"]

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
_GERMAN_EXCEPTIONS = {"B": "H", "Bes": "B", "Ees": "Es", "Aes": "As"}

_NOTE = "([A-Ga-g])([#b]?)"
_CHORD = re.compile(rf"{_NOTE} ?:?([^/]*)(?:/(.+))?")
_TYPED_QUALITIES = {
    "": "maj", "M": "maj", "major": "maj", "m": "min", "-": "min", "minor": "min", "°": "dim", "+": "aug",
    "sus": "sus4", "M7": "maj7", "Δ7": "maj7", "Δ": "maj7", "m7": "min7", "-7": "min7", "°7": "dim7",
    "m7b5": "hdim7", "ø": "hdim7", "ø7": "hdim7",
}  # fmt: skip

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
    if notation not in NOTATIONS:
        raise TerzoError(f"There is no notation {quoted(notation)}. {suggestion(notation, NOTATIONS)}")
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


def parse_chord(text: str) -> Chord:
    """A chord symbol such as "F#m7/A", or a Harte label such as "F#:min7/b3"."""
    found = _CHORD.fullmatch(plain(text).replace("♭", "b").replace("♯", "#"))
    if not found:
        raise TerzoError(f"{quoted(text)} is not a chord. Write it like C, F#m7 or Bb/D.")
    letter, sign, suffix, bass = found.groups("")
    quality = _TYPED_QUALITIES.get(suffix) or _TYPED_QUALITIES.get(suffix.casefold(), suffix.casefold())
    chord = Chord(pitch_class_at(place_of(letter, sign)), quality)
    if not bass:
        return chord
    note = re.fullmatch(_NOTE, bass)
    for inversion, interval in enumerate(chord.intervals):
        named = note and pitch_class_at(place_of(*note.groups(""))) == chord.pitch_classes[inversion]
        if named or bass == _DEGREES[interval][0]:
            return Chord(chord.root, quality, inversion)
    raise TerzoError(f"The bass of {quoted(text)} is not a note of that chord. Name one that is.")


def _nashville(chord: Chord, key: Key) -> str:
    degree = _root(chord, key) - key.tonic_place
    name = _degree_name(degree, _NUMBERS) + _NASHVILLE.get(chord.quality, chord.quality)
    return f"{name}/{_degree_name(_common(degree + _bass_step(chord)), _NUMBERS)}" if chord.inversion else name


def _roman(chord: Chord, key: Key) -> str:
    degree = _root(chord, key) - key.tonic_place
    numeral = _NUMERALS[(degree + 1) % 7]
    # Signs count from the key's own scale, but in minor, too, a plain vii° stands on the leading note.
    from_minor = key.minor and not (numeral == "VII" and 6 in chord.intervals)
    sharps = (degree + 3 * from_minor + 1) // 7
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
    """C♭ and E♯ are kept for the key's own triads."""
    diatonic = all(pitch_class in key for pitch_class in chord.pitch_classes[:3])
    return _root(chord, key) if diatonic else _common(_root(chord, key))


def _common(place: int) -> int:
    return place + 12 * (place < _FLATTEST_COMMON) - 12 * (place > _SHARPEST_COMMON)


def _bass_step(chord: Chord) -> int:
    return _DEGREES[chord.intervals[chord.inversion]][1]


def _spelled(place: int, notation: str) -> str:
    if notation == "german":
        name = note_name(place).replace("b", "es").replace("#", "is")
        return _GERMAN_EXCEPTIONS.get(name, name)
    return note_name(place, SOLFEGE if notation == "solfege" else LETTERS, _SIGNS)
