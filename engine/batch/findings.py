"""What is kept of one recording's events, and its summary in words."""

import itertools
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ..events import Event, NoticeEvent
from ..processors import BeatEvent, ChordEvent, DissonanceEvent, PitchEvent, TonalnessEvent

_MOST_NAMES_LISTED = 6
_LEAST_SHARE_LISTED = 0.005  # less would read 0%
_NOTHING = "none heard"


@dataclass
class _Mean:
    total: float = 0.0
    count: int = 0

    def add(self, value: float | None) -> None:
        if value is not None:
            self.total += value
            self.count += 1

    def describe(self, what: str) -> str:
        return f"{what} {self.total / self.count:.3f}" if self.count else _NOTHING


@dataclass
class Findings:
    """Beats and chords are few, and are kept whole. The dense events are only counted, so memory stays flat."""

    duration_s: float = 0.0
    beats: list[BeatEvent] = field(default_factory=list)
    chords: list[ChordEvent] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    _notes: Counter[str] = field(default_factory=Counter)
    _omega: _Mean = field(default_factory=_Mean)
    _dissonance: _Mean = field(default_factory=_Mean)

    def add(self, events: Iterable[Event]) -> None:
        for event in events:
            match event:
                case PitchEvent(note=str(note)):
                    self._notes[note] += 1
                case TonalnessEvent():
                    self._omega.add(event.omega)
                case DissonanceEvent():
                    self._dissonance.add(event.value)
                case BeatEvent():
                    self.beats.append(event)
                case ChordEvent():
                    self.chords.append(event)
                case NoticeEvent() if event.message not in self.notices:
                    self.notices.append(event.message)

    def chord_spans(self) -> Iterator[tuple[float, float, ChordEvent]]:
        """Each chord with its start and end in seconds, as the readout showed it."""
        edges_s = itertools.pairwise([*(chord.at for chord in self.chords), self.duration_s])
        return ((start_s, end_s, chord) for (start_s, end_s), chord in zip(edges_s, self.chords, strict=True))

    def summary(self) -> dict[str, str]:
        """A line for each built-in processor, by its name."""
        return {
            "beat": self._describe_beat(),
            "chord": self._describe_chords(),
            "pitch": _shares(self._notes) or _NOTHING,
            "tonalness": self._omega.describe("mean Ω"),
            "dissonance": self._dissonance.describe("mean"),
        }

    def _describe_beat(self) -> str:
        if not self.beats:
            return _NOTHING
        locked = [beat for beat in self.beats if beat.locked]
        bpm = statistics.median(beat.bpm for beat in locked or self.beats)
        metre = statistics.mode(beat.beats_per_bar for beat in locked or self.beats)
        return f"{bpm:.1f} BPM in {metre}; locked on {len(locked)} of {len(self.beats)} beats"

    def _describe_chords(self) -> str:
        names: Counter[str] = Counter()
        keys: Counter[str] = Counter()
        for start_s, end_s, chord in self.chord_spans():
            if chord.name and (length_ms := round(1000 * (end_s - start_s))):
                names[chord.name] += length_ms
                keys.update({chord.key: length_ms} if chord.key else {})
        return "; ".join([_shares(names) or _NOTHING, *(f"in {key}" for key, _ in keys.most_common(1))])


def _shares(counts: Counter[str]) -> str:
    shares = ((name, count / counts.total()) for name, count in counts.most_common(_MOST_NAMES_LISTED))
    return ", ".join(f"{name} {share:.0%}" for name, share in shares if share >= _LEAST_SHARE_LISTED)
