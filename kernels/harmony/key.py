"""The key, from the chords that have been heard."""

import numpy as np

from ..arrays import Float32s, Record
from ..compiler import kernel
from .partials import FRAME_S

# Krumhansl and Kessler's ratings of how well each degree fits a major and a minor key.
_RATINGS = np.array(
    [
        [6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88],
        [6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17],
    ]
)
_CENTRED = _RATINGS - _RATINGS.mean(axis=1, keepdims=True)
PROFILES = np.array([np.roll(row / np.linalg.norm(row), tonic) for row in _CENTRED for tonic in range(12)])
_MEMORY_S = 20.0
_MARGIN = 0.03

KEY_STATE = np.dtype([("heard", np.float64, 12), ("key", np.int64)], align=True)


@kernel
def follow_key(state: Record, chroma: Float32s) -> None:
    total = 0.0
    for i in range(12):
        state.heard[i] += (chroma[i] - state.heard[i]) * FRAME_S / _MEMORY_S
        total += state.heard[i]
    best, best_fit = state.key, -np.inf
    for key in range(24):
        fit = _MARGIN * total * (key == state.key)
        for i in range(12):
            fit += PROFILES[key, i] * state.heard[i]
        if fit > best_fit:
            best, best_fit = key, fit
    state.key = best
