"""A forward filter over chords and their basses, and the readout that follows it."""

import math

import numpy as np

from ..arrays import Float32s, Record
from ..compiler import kernel
from .partials import FRAME_S
from .salience import LOWEST_NOTE, NOTES

SHAPES = 30
NO_CHORD = -1

FILTER_STATE = np.dtype(
    [
        ("members", np.float32, (SHAPES, 12)),
        ("bass_interval", np.int64, SHAPES),
        ("rarity", np.float32, SHAPES),
        ("chroma", np.float32, 24),
        ("bass", np.float32, 24),
        ("belief", np.float32, (SHAPES, 12)),
        ("presence", np.float64),
        ("confidence", np.float64),
        ("shown", np.int64),
    ],
    align=True,
)


@kernel
def follow_chord(state: Record, notes: Float32s, tonality: float, attack: float) -> None:
    chroma, bass, belief = state.chroma, state.bass, state.belief
    chroma[:] = 0.0
    bass[:] = 0.0
    strongest, unclaimed = notes.max() + 1e-9, 1.0
    for note in range(NOTES):
        pitch_class = (note + LOWEST_NOTE) % 12
        chroma[pitch_class] += notes[note] * min(1.0, 1.0 - (note - 36) / 36)
        share = unclaimed * min(2.5 * notes[note] / strongest, 1.0) ** 2
        bass[pitch_class] += share * min(1.0, max(0.3, 1.0 - (note - 20) / 14))
        unclaimed -= share
    norm = 1e-9
    for i in range(12):
        chroma[i] = chroma[i] ** 0.7
        norm += chroma[i] ** 2
    for i in range(12):
        chroma[i] = chroma[i + 12] = chroma[i] / math.sqrt(norm)
        bass[i + 12] = bass[i]
    state.presence += (tonality - state.presence) * FRAME_S / 0.2
    hazard = 1e-4 + 0.02 * attack
    total = 0.0
    for shape in range(SHAPES):
        for root in range(12):
            fit = 0.0
            for i in range(12):
                fit += state.members[shape, i] * chroma[root + i]
            score = 5.0 * fit + 0.6 * bass[root + state.bass_interval[shape]] - 0.06 * state.rarity[shape]
            belief[shape, root] = (belief[shape, root] + hazard * math.exp(-state.rarity[shape]) / 30) * math.exp(score)
            total += belief[shape, root]
    best = 0
    for shape in range(SHAPES):
        for root in range(12):
            belief[shape, root] /= total
            if belief[shape, root] > belief[best // 12, best % 12]:
                best = 12 * shape + root
    if state.presence < (0.25 if state.shown == NO_CHORD else 0.12):
        state.shown, state.confidence = NO_CHORD, 1.0 - state.presence
        return
    if state.shown == NO_CHORD or belief[best // 12, best % 12] > 20 * belief[state.shown // 12, state.shown % 12]:
        state.shown = best
    state.confidence = belief[state.shown // 12, state.shown % 12]
