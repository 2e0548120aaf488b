"""The band's A, from where its partials fall between the semitones."""

import math

import numpy as np

from ..arrays import Float64s, Record
from ..compiler import kernel
from .partials import FRAME_S

_MEMORY_S = 20.0
_STANDARD_PULL = 0.5

TUNING_STATE = np.dtype([("cosines", np.float64), ("sines", np.float64), ("semitones", np.float64)], align=True)


@kernel
def follow_tuning(state: Record, pitches: Float64s, amplitudes: Float64s, weight: float) -> None:
    """`state.semitones` becomes the circular mean of the fractions of `pitches`, over this frame and earlier ones."""
    cosines = sines = total = 0.0
    for i in range(pitches.size):
        angle = np.float32(2.0 * math.pi * (pitches[i] - math.floor(pitches[i] + 0.5)))
        cosines += amplitudes[i] * math.cos(angle)
        sines += amplitudes[i] * math.sin(angle)
        total += amplitudes[i]
    if total > 0.0:
        kept = 1.0 - weight * FRAME_S / _MEMORY_S
        state.cosines = kept * state.cosines + weight * cosines / total
        state.sines = kept * state.sines + weight * sines / total
        state.semitones = math.atan2(state.sines, state.cosines + _STANDARD_PULL) / (2.0 * math.pi)
