"""The key, from the pitch classes of the last half minute or so."""

import math

import numpy as np

from ..arrays import Float64s, Record
from ..compiler import kernel
from .evidence import TINY
from .partials import FRAME_S

NO_KEY = -1
# Krumhansl and Kessler's ratings of how well each degree fits a major and a minor key.
_RATINGS = np.array(
    [
        [6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88],
        [6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17],
    ]
)
_CENTRED = _RATINGS - _RATINGS.mean(axis=1, keepdims=True)
PROFILES = np.array([np.roll(row / np.linalg.norm(row), tonic) for row in _CENTRED for tonic in range(12)])
_MEMORY_S = 18.0
_MARGIN = 0.02  # by which another key must fit better, as numbers and numerals all change with it

# Until much has been heard, every pitch class is given the benefit of the doubt.
_BENEFIT = 0.008
_STRANGER = 0.11  # the familiarity of one that is never heard

KEY_STATE = np.dtype(
    [
        ("heard", np.float64, 12),
        ("log_familiarity", np.float64, 24),  # twice round the octave; 0 for a pitch class that has its share
        ("key", np.int64),  # its tonic, plus 12 if minor
    ],
    align=True,
)


@kernel
def follow_key(state: Record, chroma: Float64s, sounding: bool) -> None:
    """Without a chord `sounding`, only forget."""
    total = 0.0
    for i in range(12):
        state.heard[i] += (sounding * chroma[i] ** 2 + TINY - state.heard[i]) * FRAME_S / _MEMORY_S
        total += state.heard[i]
    for i in range(12):
        share = min((state.heard[i] + _BENEFIT) / (total / 12 + _BENEFIT), 1.0)
        state.log_familiarity[i] = state.log_familiarity[i + 12] = math.log(_STRANGER + (1.0 - _STRANGER) * share)
    if sounding:
        state.key = _best_key(state, _MARGIN * total)


@kernel
def _best_key(state: Record, margin: float) -> int:
    best, best_fit = 0, -np.inf
    for key in range(24):
        fit = margin * (key == state.key)
        for i in range(12):
            fit += PROFILES[key, i] * state.heard[i]
        if fit > best_fit:
            best, best_fit = key, fit
    return best
