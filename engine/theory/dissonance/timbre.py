"""The timbre of a sound that changes. Intervals between partials do not depend on the note, so they can be pooled."""

import numpy as np

from ....kernels.arrays import Float64s
from .measure import OCTAVE_CENTS, scattered


def pooled_relations(hz: Float64s, amplitudes: Float64s, step_cents: float, size: int) -> Float64s:
    """The sum of many moments' spectra of self-relations, in `size` cells from the unison outwards.

    Each row is one moment's partials, rising, and padded with amplitudes of 0. Nothing is blurred or normalised.
    """
    lower, upper = np.triu_indices(hz.shape[1], 1)
    positions = np.log2(np.maximum(hz, 1.0)) * (OCTAVE_CENTS / step_cents)
    cells = scattered(positions[:, upper] - positions[:, lower], amplitudes[:, upper] * amplitudes[:, lower], size)
    # The unison holds each pair's mirror image too, and each partial against itself.
    cells[0] = 2 * cells[0] + np.square(amplitudes).sum()
    return cells
