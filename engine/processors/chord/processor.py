"""The chord readout: runs the kernels, and names what they find."""

import dataclasses
from collections import deque

import numpy as np

from ....kernels.frontend import HISTORY_SAMPLES
from ....kernels.harmony.chord_filter import NO_CHORD
from ....kernels.harmony.listener import LISTENER_STATE, hear
from ....kernels.harmony.partials import HOPS_A_FRAME
from ...hop import Hop
from ...processor import Processor
from ...settings import Settings
from ...theory.chords import Chord
from ...theory.keys import Key
from ...theory.naming import chord_name, harte_label
from .events import ChordEvent
from .settings import A4_HZ, AUTO, CAPO, DIFFERENCE_TONES, KEY, NOTATION, SETTINGS, TRANSPOSE, VOCABULARY
from .snapshot import ChordSnapshot, take_snapshot
from .vocabulary import SHAPES, numbered_chord, simplified

_NOTHING_YET = ChordEvent(0.0, "N", 0.0, "", ())
_TIMELINE_CHORDS = 64  # more than ten seconds can hold
_RARITY = {"maj": 0, "min": 0, "7": 2, "min7": 2, "maj7": 3}


class ChordProcessor(Processor):
    name = "chord"
    settings = SETTINGS
    every_hops = HOPS_A_FRAME
    priority = 1

    def prepare(self) -> None:
        self._state = np.zeros(1, LISTENER_STATE)
        self._timeline: deque[ChordEvent] = deque(maxlen=_TIMELINE_CHORDS)
        silence = np.zeros(HISTORY_SAMPLES, np.float32)
        silence.flags.writeable = False  # as a hop's audio is
        hear(self._state, silence, 0.0)
        take_snapshot(self._state[0], None, [_NOTHING_YET], None)

    def configure(self, settings: Settings) -> None:
        self._settings = settings
        self._set_key = None if settings[KEY] == AUTO else Key.parse(settings[KEY])
        self._state["set_a4_hz"] = settings[A4_HZ]
        self._state["uses_difference_tones"] = settings[DIFFERENCE_TONES]
        self._named: int | None = None  # so the next hop names the present chord afresh

    def reset(self) -> None:
        self._state[:] = np.zeros(1, LISTENER_STATE)
        chords = self._state[0]["filter"]
        chords["shown"] = NO_CHORD
        for i, shape in enumerate(SHAPES):
            chords["members"][i, list(shape.intervals)] = len(shape.intervals) ** -0.5
            chords["bass_interval"][i] = shape.bass
            chords["rarity"][i] = _RARITY.get(shape.quality, 3) + 2 * bool(shape.inversion)
        self._chord: Chord | None = None
        self._timeline.clear()
        self._timeline.append(_NOTHING_YET)
        self.configure(self._settings)

    def process(self, hop: Hop) -> None:
        number = hear(self._state, hop.audio, hop.at)
        if number != self._named:
            self._named = number
            event, last = self._event(number, hop.at), self._timeline[-1]
            if (event.label, event.name) != (last.label, last.name):
                self._timeline.append(event)
                hop.publish(event)

    def _event(self, number: int, at: float) -> ChordEvent:
        state, settings, key = self._state[0], self._settings, self._key()
        confidence, a4_hz = round(float(state["filter"]["confidence"]), 2), round(float(state["a4_hz"]), 1)
        event = ChordEvent(at, "N", confidence, "", (), str(key) if key else None, a4_hz)
        if number == NO_CHORD or key is None:
            self._chord = None
            return event
        chord = self._chord = simplified(numbered_chord(number), settings[VOCABULARY], key, self._chord)
        name = chord_name(chord, key, notation=settings[NOTATION], semitones=settings[TRANSPOSE] - settings[CAPO])
        return dataclasses.replace(event, label=harte_label(chord, key), name=name, notes=chord.keyboard_notes)

    def _key(self) -> Key | None:
        estimate = self._state[0]["key"]
        if self._set_key or not estimate["heard"].any():
            return self._set_key
        minor, tonic = divmod(int(estimate["key"]), 12)
        return Key.on(tonic, minor=bool(minor))

    def _snapshot(self) -> ChordSnapshot:
        return take_snapshot(self._state[0], self._chord, self._timeline, self._key())
