"""The clock that is played. It chases the pulse, which may jump, by bending its own rate and nothing else."""

import math

import numpy as np

from ..arrays import Record
from ..compiler import kernel

# A beat is announced in the first hop that comes this close to it. The rate then stands until it has sounded.
NOTICE_S = 0.045
SLOWEST_BEND, FASTEST_BEND = 0.55, 1.8
# A small error is made up over a few beats, so that the players' jitter does not reach the tempo.
_GENTLE_PULL = 0.6
# An error well beyond this is no jitter, and is made up within the beat.
_JITTER_S = 0.03
_FIRM_PULL = 5.0
# Seconds of offset per second. Slow enough to be followed, so that a new offset never miscounts the bar.
_OFFSET_SLEW = 0.2

CLOCK = np.dtype(
    [
        ("time_s", np.float64),
        ("phase_beats", np.float64),
        ("beats_per_s", np.float64),
        ("offset_s", np.float64),
        ("wanted_offset_s", np.float64),
        ("announced_beat", np.int64),
        ("beats_behind", np.int64),  # the pulse's count of a beat, less the clock's
    ],
    align=True,
)


@kernel
def start_clock(s: Record, now_s: float, pulse_beats: float, tempo_hz: float) -> None:
    """Start in step with the pulse, at a phase from which the first beat can be announced in time."""
    s.time_s, s.beats_per_s, s.offset_s = now_s, tempo_hz, s.wanted_offset_s
    s.phase_beats = min((pulse_beats - s.offset_s * tempo_hz) % 1.0, 1.0 - NOTICE_S * tempo_hz)
    s.announced_beat = 0


@kernel
def advance_clock(s: Record, now_s: float, pulse_beats: float, tempo_hz: float) -> bool:
    """Run on to `now_s` and choose the rate from there. True if `announced_beat` is a new one."""
    elapsed_s = now_s - s.time_s
    s.time_s = now_s
    s.phase_beats += elapsed_s * s.beats_per_s
    s.offset_s += min(max(s.wanted_offset_s - s.offset_s, -_OFFSET_SLEW * elapsed_s), _OFFSET_SLEW * elapsed_s)
    if s.phase_beats < s.announced_beat:
        return False

    lag_beats = pulse_beats - s.offset_s * tempo_hz - s.phase_beats
    s.beats_behind = math.floor(lag_beats + 0.5)
    lag_beats -= s.beats_behind
    excess = (lag_beats / tempo_hz / _JITTER_S) ** 4
    pull = _GENTLE_PULL + _FIRM_PULL * excess / (1.0 + excess)
    s.beats_per_s = tempo_hz * min(max(1.0 + pull * lag_beats, SLOWEST_BEND), FASTEST_BEND)

    next_beat = math.floor(s.phase_beats) + 1
    to_go_beats = next_beat - s.phase_beats
    if to_go_beats > NOTICE_S * s.beats_per_s:
        return False
    s.announced_beat = next_beat
    return True
