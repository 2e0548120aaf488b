"""Which notes explain the partials."""

import math

import numpy as np

from ..arrays import Float32s, Float64s, Record
from ..compiler import kernel

LOWEST_NOTE = 28  # E1
NOTES = 64  # to G6
SEMITONES = 80
_HARMONIC_STEPS = np.array([0, 12, 19, 24, 28, 31, 34, 36])
_HARMONIC_DECAY = 0.65
_COMPRESSION = 0.7
_GRID_WIDTH = 0.5
_WHITENING = 0.4
_WHITENING_FLOOR = 0.05
_RESTORED = 0.2
_SPARSITY = 0.03
_SWEEPS = 3

SALIENCE_STATE = np.dtype(
    [
        ("spectrum", np.float32, SEMITONES),
        ("residual", np.float32, SEMITONES + 40),
        ("envelope", np.float32, SEMITONES),
        ("implied", np.float32, NOTES),
        ("notes", np.float32, NOTES),
    ],
    align=True,
)


@kernel
def measure_salience(state: Record, pitches: Float64s, amplitudes: Float64s) -> None:
    spectrum, envelope = state.spectrum, state.envelope
    spectrum[:] = 0.0
    for i in range(pitches.size):
        nearest = math.floor(pitches[i] + 0.5)
        if 0 <= nearest - LOWEST_NOTE < SEMITONES:
            spectrum[nearest - LOWEST_NOTE] += amplitudes[i] * max(1.0 - ((pitches[i] - nearest) / _GRID_WIDTH) ** 2, 0)
    for i in range(24):
        spectrum[i] = max(spectrum[i], _RESTORED * state.implied[i])
    strongest = spectrum.max() + 1e-20
    running = 0.0
    for i in range(SEMITONES):
        running = envelope[i] = max(0.85 * running, spectrum[i] / strongest)
    running = 0.0
    for i in range(SEMITONES - 1, -1, -1):
        running = max(0.85 * running, envelope[i])
        if spectrum[i] > 0:
            spectrum[i] = (spectrum[i] / strongest / (running + _WHITENING_FLOOR) ** _WHITENING) ** _COMPRESSION
    explain(spectrum, state.residual, state.notes)


@kernel
def explain(spectrum: Float32s, residual: Float32s, notes: Float32s) -> None:
    for i in range(SEMITONES):
        residual[i] = spectrum[i]
    residual[SEMITONES:] = 0.0
    notes[:] = 0.0
    for _ in range(_SWEEPS):
        for note in range(NOTES):
            if spectrum[note] <= 0.0:
                continue
            fit = norm = 0.0
            weight = 1.0
            for step in _HARMONIC_STEPS:
                fit += weight * residual[note + step]
                norm += weight * weight
                weight *= _HARMONIC_DECAY
            change = min(max(notes[note] + (fit - _SPARSITY) / norm, 0.0), 2 * spectrum[note]) - notes[note]
            notes[note] += change
            for step in _HARMONIC_STEPS:
                residual[note + step] -= change
                change *= _HARMONIC_DECAY
