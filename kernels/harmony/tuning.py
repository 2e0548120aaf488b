"""The band's A, from where its partials fall between the semitones."""

import math

import numpy as np

from ..arrays import Float64s, Record
from ..compiler import kernel
from .partials import FRAME_S

_MEMORY_S = 15.0
_STANDARD_PULL = 1.0  # A = 440 Hz counts as much as one clear partial in one frame
# Half a semitone flat is also half a semitone sharp. The estimate keeps to its side a little past that point,
# or a band tuned near it would have its chords renamed back and forth.
_FURTHEST_SEMITONES = 0.6

TUNING_STATE = np.dtype([("cosines", np.float64), ("sines", np.float64), ("semitones", np.float64)], align=True)


@kernel
def follow_tuning(state: Record, pitches: Float64s, weights: Float64s) -> None:
    """`state.semitones` becomes the circular mean of the fractions of `pitches`, over this frame and earlier ones."""
    kept = 1.0 - FRAME_S / _MEMORY_S
    state.cosines *= kept
    state.sines *= kept
    for i in range(pitches.size):
        if weights[i] > 0.0:
            state.cosines += weights[i] * math.cos(2.0 * math.pi * pitches[i])
            state.sines += weights[i] * math.sin(2.0 * math.pi * pitches[i])
    mean = math.atan2(state.sines, state.cosines + _STANDARD_PULL) / (2.0 * math.pi)
    nearest = mean + math.floor(state.semitones - mean + 0.5)
    state.semitones = nearest if abs(nearest) <= _FURTHEST_SEMITONES else mean
