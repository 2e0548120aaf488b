"""The beat clock."""

from collections import deque
from collections.abc import Mapping

import numpy as np

from ....kernels.beat.clock import start_clock
from ....kernels.beat.flux import HISTORY_HOPS
from ....kernels.beat.tracker import TEMPI_HZ, TRACKER, track
from ...analyses import OnsetSpectrum
from ...errors import TerzoError
from ...hop import Hop
from ...processor import Processor
from ...schedule import BeatSchedule
from ...settings import Settings
from .events import BeatEvent
from .settings import BEATS_PER_BAR, CONTROLS, HOLD, LATENCY, MAX_TEMPO, MIN_TEMPO, NUDGE_MS, SETTINGS, TEMPO
from .snapshot import BeatSnapshot
from .taps import Taps


class BeatProcessor(Processor):
    name = "beat"
    settings = SETTINGS
    controls = CONTROLS
    needs = (OnsetSpectrum,)
    priority = 2

    @classmethod
    def check(cls, settings: Settings) -> None:
        if settings[MIN_TEMPO] > settings[MAX_TEMPO]:
            raise TerzoError(f"{MIN_TEMPO.key} is above {MAX_TEMPO.key}. Lower the one or raise the other.")

    def prepare(self) -> None:
        self._state = np.zeros(1, TRACKER)
        self._s = self._state[0]
        self._typed_bpm = 0.0
        track(self._state, OnsetSpectrum().magnitudes, 0.0)
        start_clock(self._s["clock"], 0.0, 0.0, 1.0)

    def configure(self, settings: Settings) -> None:
        self._settings = settings
        self._s["hold"] = settings[HOLD]
        self._s["clock"]["wanted_offset_s"] = settings[LATENCY] / 1000
        if settings[TEMPO] != self._typed_bpm or not self._s["running"]:
            self._typed_bpm = settings[TEMPO]
            self._set_tempo(self._typed_bpm)

    def reset(self) -> None:
        self._state.view(np.uint8)[:] = 0
        self._taps = Taps()
        self._beats: deque[BeatEvent] = deque(maxlen=48)
        self._bar_start = self._marks = 0
        self.configure(self._settings)

    def process(self, hop: Hop) -> None:
        if track(self._state, hop.get(OnsetSpectrum).magnitudes, hop.at) and (schedule := self.schedule()):
            beat = int(self._s["clock"]["announced_beat"])
            bpm, confidence = round(60 * float(self._s["tempo_hz"]), 2), round(float(self._s["confidence"]), 3)
            time_s, position = round(schedule.time_of(beat), 4), schedule.position_of(beat)
            self._beats.append(
                BeatEvent(hop.at, time_s, bpm, position, confidence, schedule.locked, schedule.beats_per_bar)
            )
            hop.publish(self._beats[-1])

    def schedule(self) -> BeatSchedule | None:
        if not self._s["running"]:
            return None
        time_s, phase_beats, beats_per_s, *_ = self._s["clock"].item()
        count, locked = self._settings[BEATS_PER_BAR] or 4, bool(self._s["confidence"] > 0.3)
        return BeatSchedule(time_s, phase_beats, beats_per_s, self._bar_start, count, locked, self._marks)

    def control(self, name: str, value: float | None, time_s: float) -> Mapping[str, object] | None:
        if name in ("hold", "follow"):
            return {HOLD.key: name == "hold"}
        if name.startswith("nudge"):
            latency_ms = self._settings[LATENCY] + (NUDGE_MS if name == "nudge_later" else -NUDGE_MS)
            return {LATENCY.key: min(max(latency_ms, LATENCY.minimum), LATENCY.maximum)}
        if name == "tempo":
            self._set_tempo(value or 0.0)
            return {TEMPO.key: value}
        if name == "tap" and (tapped := self._taps.add(time_s)):
            self._s["phase_beats"] = (self._s["time_s"] - tapped[1]) * tapped[0] / 60
            self._set_tempo(tapped[0])
        elif name == "mark_one" and (schedule := self.schedule()):
            self._bar_start, self._marks = round(schedule.phase_at(time_s)), self._marks + 1
        elif name in ("half", "double") and self._s["running"]:
            self._set_tempo(min(max(self._s["tempo_hz"] * (30 if name == "half" else 120), 40), 240))
        return None

    def _set_tempo(self, bpm: float) -> None:
        s = self._s
        s["slowest_hz"] = (bpm / 1.2 if bpm else self._settings[MIN_TEMPO]) / 60
        s["fastest_hz"] = (bpm * 1.2 if bpm else self._settings[MAX_TEMPO]) / 60
        if bpm:
            s["tempo_hz"] = bpm / 60
            if not s["running"]:
                s["running"] = 1
                start_clock(s["clock"], s["time_s"], s["phase_beats"], s["tempo_hz"])

    def _snapshot(self) -> BeatSnapshot:
        s, flux = self._s, self._s["flux"]
        back = np.arange(1 - min(int(flux["hops"]), 1000), 1)
        slots = (flux["hops"] + back) % HISTORY_HOPS
        onsets = np.sort(flux["onsets"][flux["onsets"]["time_s"] > max(s["time_s"] - 10, 0)], order="time_s")
        beats = [beat for beat in self._beats if beat.time > s["time_s"] - 10]
        phases = 2 * np.pi * (s["phase_beats"] + back / 100 * s["tempo_hz"]) / 2
        call, response = (
            np.cos(np.outer(phases + turn, np.arange(1, 9))).mean(axis=1).astype(np.float32) for turn in (0, np.pi)
        )
        level = np.ones(back.size, np.float32)
        schedule = self.schedule()
        return BeatSnapshot(
            float(s["time_s"]),
            60 * float(s["tempo_hz"]) or None,
            float(s["confidence"]),
            bool(schedule and schedule.locked),
            schedule.beats_per_bar if schedule else 4,
            s["time_s"] + back / 100,
            flux["flux"][-1][slots],
            flux["threshold"][slots],
            call,
            response,
            call + response,
            call * response,
            0 * level,
            -level,
            level * np.float32(s["confidence"]),
            level * np.float32(60 * s["tempo_hz"] or np.nan),
            onsets["time_s"].copy(),
            onsets["strength"].copy(),
            onsets["centroid_hz"].copy(),
            np.full(onsets.size, -1),
            np.diff(onsets["time_s"]),
            np.array([beat.time for beat in beats]),
            np.array([beat.position for beat in beats], np.int64),
            np.zeros(0),
            level[:0],
            60 * TEMPI_HZ,
            s["belief"].sum(axis=1).astype(np.float32),
            onsets.size / 10,
            2,
            0.0,
            1.0,
        )
