"""Whether any harmony is sounding, as against silence, noise, hum, drums or a lone note."""

import numpy as np

from ..arrays import Float64s, Record
from ..compiler import kernel
from .partials import FRAME_S, ramp

_MAINS_HZ = (50.0, 60.0)
_HUM_TOLERANCE_HZ = 1.2
_HUM_SHARE = 0.75

_HALF_IN_TUNE = 0.2  # semitones: a partial nearer than this to a note speaks for harmony, a further one against
# Measured in clear, in-tune partials: fewer than the first wear the evidence down, more than the second add no more.
_NEUTRAL_PARTIALS = 0.5
_FULL_PARTIALS = 1.5
_SECOND_NOTE = 0.3  # in the chroma, before a chord is first named
_ONSET_S = 0.1  # of full evidence, before a chord is named
_RELEASE_S = 0.7  # of none, before it is cleared

PRESENCE_STATE = np.dtype([("evidence", np.float64), ("sounding", np.uint8)], align=True)


@kernel
def is_hum(hz: Float64s, clarities: Float64s) -> bool:
    """Whether nearly all clear partials are harmonics of the mains."""
    for mains_hz in _MAINS_HZ:
        humming = total = 0.0
        for i in range(hz.size):
            total += clarities[i]
            humming += clarities[i] * (abs(hz[i] - mains_hz * np.rint(hz[i] / mains_hz)) < _HUM_TOLERANCE_HZ)
        if humming > _HUM_SHARE * total:
            return True
    return False


@kernel
def count_in_tune(pitches: Float64s, clarities: Float64s) -> float:
    """The clear partials that lie on notes, less those between. Drums and cymbals have as many of each."""
    count = 0.0
    for i in range(pitches.size):
        count += clarities[i] * max(1.0 - abs(pitches[i] - np.rint(pitches[i])) / _HALF_IN_TUNE, -1.0)
    return count


@kernel
def follow_presence(state: Record, in_tune: float, chroma: Float64s) -> None:
    """The evidence runs from 0 to 1. Harmony begins when it reaches the top, and ends at the bottom."""
    notes = 0
    for i in range(12):
        notes += chroma[i] > _SECOND_NOTE
    if not state.sounding and notes < 2:
        in_tune = 0.0
    gained = ramp((in_tune - _NEUTRAL_PARTIALS) / (_FULL_PARTIALS - _NEUTRAL_PARTIALS)) / _ONSET_S
    lost = ramp(1.0 - in_tune / _NEUTRAL_PARTIALS) / (_RELEASE_S if state.sounding else _ONSET_S)
    state.evidence = ramp(state.evidence + (gained - lost) * FRAME_S)
    state.sounding = state.evidence > 0.0 if state.sounding else state.evidence >= 1.0
