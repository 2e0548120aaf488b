"""The chord readout's settings."""

from typing import Any

from ...settings import Setting
from ...theory.keys import Key, plain
from ...theory.naming import NOTATIONS

AUTO = "auto"


def _tidy_key(text: str) -> str:
    return AUTO if plain(text).casefold() in (AUTO, "") else str(Key.parse(text))


VOCABULARY = Setting(
    "chord.vocabulary",
    "full",
    "The chords to name: major and minor, those with sevenths too, or all eleven qualities.",
    choices=("majmin", "sevenths", "full"),
)
A4_HZ = Setting("chord.a4_hz", 0.0, "The band's A.", minimum=400, maximum=480, unit="Hz", zero_means=AUTO)
KEY = Setting("chord.key", AUTO, "The key as it sounds, such as Bb or F# minor, or auto.", tidy=_tidy_key)
CAPO = Setting("chord.capo", 0, "The capo's fret: names show the shapes to finger.", minimum=0, maximum=12)
TRANSPOSE = Setting(
    "chord.transpose",
    0,
    "Write names this much higher than they sound: 2 for instruments in B♭, 9 in E♭, 7 in F.",
    minimum=-12,
    maximum=12,
    unit="semitones",
)
NOTATION = Setting(
    "chord.notation",
    "symbols",
    "Chord symbols, Nashville numbers, Roman numerals, German (H and B) or do-re-mi.",
    choices=NOTATIONS,
)
DIFFERENCE_TONES = Setting(
    "chord.difference_tones", True, "Use difference tones as evidence for the root, the bass and lost fundamentals."
)

NAMING_SETTINGS: tuple[Setting[Any], ...] = (VOCABULARY, KEY, CAPO, TRANSPOSE, NOTATION)
SETTINGS: tuple[Setting[Any], ...] = (*NAMING_SETTINGS, A4_HZ, DIFFERENCE_TONES)
