"""The dissonance of a rhythm: the musical measure of the relations within the spectrum of r(t)."""

import math

import numpy as np
from rocket_fft import r2c

from ..arrays import Float32s, Record, State
from ..compiler import kernel
from .contrast import BANK_FIELDS, DECIMATION, FRAME_SAMPLES, FRAMES_PER_S, next_frame

WINDOW_FRAMES = 1_024  # 17 s, in which regular pulses score 0.04; in 10 s they would score 0.07
CELLS = 1_441  # six octaves in steps of 5 cents
PADDED_CELLS = 3_072  # room for the relations in both directions
NO_RHYTHM = -1.0

# A pulse is a rise of r this far above its recent mean. Steady tones and hiss stay below it.
_PULSE_RISE = 1.5
_MEAN_FRAMES = 0.25 * FRAMES_PER_S
_SILENT = 1e-10  # the r of a tone at about −90 dB
# A rhythm has begun once pulses have kept coming for a while, and has ended after a longer gap than any beat's.
_LEAST_FRAMES = 5 * FRAMES_PER_S
_LONGEST_GAP_FRAMES = 3 * FRAMES_PER_S
_MEASURE_EVERY_FRAMES = FRAMES_PER_S // 2
_FIRST_AXIS = np.zeros(1, np.int64)

RHYTHM_STATE = np.dtype(
    [
        *BANK_FIELDS,
        ("cell_edges", np.float64, CELLS + 1),  # on an axis where bin k covers k to k + 1
        ("measure_weights", np.float64, PADDED_CELLS // 2 + 1),  # turn the cells' power spectrum into L[Q]
        ("unison_weights", np.float64, PADDED_CELLS // 2 + 1),  # and into Q(1)
        ("profile", np.float64, WINDOW_FRAMES),  # a ring of r
        ("frames", np.int64),  # since the rhythm's first pulse, or 0 if there is no rhythm
        ("last_pulse", np.int64),
        ("mean", np.float64),
        ("reading", np.float64),
        ("signal", np.float64, PADDED_CELLS),  # the rest is scratch
        ("bins", np.complex128, PADDED_CELLS // 2 + 1),
        ("below", np.float64, WINDOW_FRAMES // 2 + 2),
    ],
    align=True,
)


@kernel
def follow_rhythm(state: State, audio: Float32s, frames: int) -> float:
    """Hear the newest `frames` frames of `audio`, and return the rhythm's dissonance or NO_RHYTHM."""
    rhythm = state[0]
    for age in range(frames - 1, -1, -1):
        value = next_frame(rhythm, audio, audio.size - age * DECIMATION * FRAME_SAMPLES)
        is_pulse = value > max(_PULSE_RISE * rhythm.mean, _SILENT)
        rhythm.mean += (max(value, _SILENT) - rhythm.mean) / _MEAN_FRAMES
        if is_pulse:
            rhythm.last_pulse = rhythm.frames
        elif rhythm.frames == 0 or rhythm.frames - rhythm.last_pulse > _LONGEST_GAP_FRAMES:
            rhythm.frames, rhythm.reading = 0, NO_RHYTHM
            continue
        rhythm.profile[rhythm.frames % WINDOW_FRAMES] = value
        rhythm.frames += 1
        if rhythm.last_pulse >= _LEAST_FRAMES and rhythm.frames % _MEASURE_EVERY_FRAMES == 0:
            _transform_profile(rhythm)
            rhythm.reading = _measure_relations(rhythm)
    reading: float = rhythm.reading
    return reading


@kernel
def _transform_profile(rhythm: Record) -> None:
    """Write the running sum of the magnitudes of r, less its mean and under a Hann window, to `below`."""
    count = min(rhythm.frames, WINDOW_FRAMES)
    oldest = rhythm.frames - count
    signal = rhythm.signal[:WINDOW_FRAMES]
    weighted = 0.0
    for i in range(WINDOW_FRAMES):
        signal[i] = 1 - math.cos(2 * math.pi * (i + 1) / (count + 1)) if i < count else 0.0
        weighted += signal[i] * rhythm.profile[(oldest + i) % WINDOW_FRAMES]
    for i in range(count):
        signal[i] *= rhythm.profile[(oldest + i) % WINDOW_FRAMES] - weighted / (count + 1)
    bins = rhythm.bins[: WINDOW_FRAMES // 2 + 1]
    r2c(signal, bins, _FIRST_AXIS, True, 1.0, 1)
    for k in range(bins.size):
        rhythm.below[k + 1] = rhythm.below[k] + math.sqrt(bins[k].real ** 2 + bins[k].imag ** 2)


@kernel
def _measure_relations(rhythm: Record) -> float:
    """L[Q]/Q(1). By Parseval's theorem both are weighted sums of the power spectrum of the cells."""
    cells, bins = rhythm.signal[:PADDED_CELLS], rhythm.bins[: PADDED_CELLS // 2 + 1]
    before = 0.0
    for j in range(CELLS + 1):
        k = int(rhythm.cell_edges[j])
        up_to = rhythm.below[k] + (rhythm.cell_edges[j] - k) * (rhythm.below[k + 1] - rhythm.below[k])
        cells[j] = up_to - before if j else 0.0
        before = up_to
    r2c(cells, bins, _FIRST_AXIS, True, 1.0, 1)
    measure = unison = 0.0
    for k in range(bins.size):
        power = bins[k].real ** 2 + bins[k].imag ** 2
        measure += power * rhythm.measure_weights[k]
        unison += power * rhythm.unison_weights[k]
    return max(measure / unison, 0.0) if unison > 0 else NO_RHYTHM
