"""One frame of the chord readout, from audio to the chord shown."""

import math

import numpy as np

from ..arrays import Float32s, Record, State
from ..compiler import kernel
from .chord_filter import FILTER_STATE, NO_CHORD, follow_chord
from .difference_tones import extract_difference_tones, imply_fundamentals
from .key import KEY_STATE, follow_key
from .partials import BIN_HZ, FRAME_S, MOST_PARTIALS, PARTIALS_STATE, measure_partials
from .salience import LOWEST_NOTE, SALIENCE_STATE, measure_salience
from .tuning import TUNING_STATE, follow_tuning

_MOST_TONES = 1024

FRAMES_A_COLUMN = 2
COLUMNS = 250
ROW_PITCHES = np.arange(3 * 33, 3 * 99) / 3
_ROW_BINS = np.rint(440 * 2 ** ((np.append(ROW_PITCHES, 99) - 1 / 6 - 69) / 12) / BIN_HZ).astype(np.int64)

LISTENER_STATE = np.dtype(
    [
        ("set_a4_hz", np.float64),  # 0 to follow the band
        ("uses_difference_tones", np.uint8),
        ("frame", np.int64),
        ("a4_hz", np.float64),
        ("partials", PARTIALS_STATE),
        ("pitches", np.float64, MOST_PARTIALS),
        ("tone_hz", np.float64, _MOST_TONES),
        ("tone_strengths", np.float64, _MOST_TONES),
        ("tone_lower_hz", np.float64, _MOST_TONES),
        ("tuning", TUNING_STATE),
        ("salience", SALIENCE_STATE),
        ("filter", FILTER_STATE),
        ("key", KEY_STATE),
        ("spectrogram", np.float32, (COLUMNS, ROW_PITCHES.size)),  # a ring
    ],
    align=True,
)


@kernel
def hear(states: State, audio: Float32s, at_s: float) -> int:
    """Take in the audio up to `at_s`, and return the chord to show."""
    state = states[0]
    frame = round(at_s / FRAME_S)
    frames = max(frame - state.frame, 1)
    state.frame = frame
    partials = state.partials
    measure_partials(partials, audio, frames)
    _draw_column(state, frames)
    hz, amplitudes = partials.hz[: partials.count], partials.amplitudes[: partials.count]
    pitches = state.pitches[: partials.count]
    for i in range(hz.size):
        pitches[i] = 69.0 + 12.0 * math.log2(hz[i] / 440.0)
    follow_tuning(state.tuning, pitches, amplitudes, partials.tonality)
    state.a4_hz = state.set_a4_hz if state.set_a4_hz else 440.0 * 2.0 ** (state.tuning.semitones / 12.0)
    pitches -= 12.0 * math.log2(state.a4_hz / 440.0)
    tones = 0
    if state.uses_difference_tones:
        tones = extract_difference_tones(hz, amplitudes, state.tone_hz, state.tone_strengths, state.tone_lower_hz)
    lowest_note_hz = state.a4_hz * 2.0 ** ((LOWEST_NOTE - 69) / 12.0)
    imply_fundamentals(
        state.tone_hz[:tones], state.tone_strengths, state.tone_lower_hz, lowest_note_hz, state.salience.implied
    )
    measure_salience(state.salience, pitches, amplitudes)
    follow_chord(state.filter, state.salience.notes, partials.tonality, partials.attack)
    if state.filter.shown != NO_CHORD:
        follow_key(state.key, state.filter.chroma)
    return int(state.filter.shown)


@kernel
def _draw_column(state: Record, frames: int) -> None:
    """Keep the spectrum for the window, and blank the columns of frames that were skipped."""
    newest = state.frame // FRAMES_A_COLUMN
    fresh = newest - (state.frame - frames) // FRAMES_A_COLUMN
    for age in range(1, min(fresh, COLUMNS)):
        state.spectrogram[(newest - age) % COLUMNS] = 0.0
    if fresh:
        column, magnitudes = state.spectrogram[newest % COLUMNS], state.partials.magnitudes
        for row in range(column.size):
            level = magnitudes[_ROW_BINS[row]]
            for i in range(_ROW_BINS[row] + 1, _ROW_BINS[row + 1]):
                level = max(level, magnitudes[i])
            column[row] = level
