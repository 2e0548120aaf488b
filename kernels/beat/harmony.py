"""Changes of notes and chords, from the low bins of the onset spectrum. It names no chord, so it costs little."""

import math

import numpy as np

from ..arrays import Float32s, Record
from ..compiler import kernel

BINS = 128  # up to 3 kHz
HISTORY_HOPS = 512
# Bins below this share of the level count for little.
KNEE = 1 / 30

HARMONY = np.dtype(
    [
        ("spectra", np.float32, (HISTORY_HOPS, BINS)),
        ("difference", np.float32, BINS),
    ],
    align=True,
)


@kernel
def remember_spectrum(s: Record, hop: int, magnitudes: Float32s, level: float) -> None:
    """Keep the fourth root of each bin: close to a logarithm, and it vectorises."""
    spectrum, scale = s.spectra[hop % HISTORY_HOPS], np.float32(1.0 / (KNEE * level))
    for i in range(BINS):
        spectrum[i] = math.sqrt(math.sqrt(np.float32(1.0) + scale * magnitudes[i]))


@kernel
def new_notes(s: Record, hop: int, span_hops: int) -> float:
    """How much sounds in the span after `hop` that did not in the span before."""
    _compare(s, hop, span_hops)
    total = 0.0
    for i in range(BINS):
        total += max(s.difference[i], 0.0)
    return total


@kernel
def chord_change(s: Record, hop: int, span_hops: int) -> float:
    """How far the partials in the span after `hop` differ from those before. A drum's broad rise is left out."""
    _compare(s, hop, span_hops)
    change, total = s.difference, 0.0
    for i in range(BINS - 4):
        total += abs(change[i + 2] - 0.25 * (change[i] + change[i + 1] + change[i + 3] + change[i + 4]))
    return total


@kernel
def _compare(s: Record, hop: int, span_hops: int) -> None:
    """The mean spectrum after `hop` less the one before. The frames that hold the attack itself are in neither."""
    difference, weight = s.difference, np.float32(1.0 / max(span_hops - 2, 1))
    for i in range(BINS):
        difference[i] = 0.0
    for away in range(2, span_hops):
        after, before = s.spectra[(hop + away) % HISTORY_HOPS], s.spectra[(hop - away - 1) % HISTORY_HOPS]
        for i in range(BINS):
            # Hops before the first are zero, and stand for silence.
            difference[i] += weight * (after[i] - max(before[i], np.float32(1.0)))
