"""The timbre of a sound that changes. Intervals between partials do not depend on the note, so they can be pooled."""

import numpy as np

from ....kernels.arrays import Float64s
from .measure import OCTAVE_CENTS, scattered
from .scales import COARSE_STEP_CENTS, read_transform, timbreless_potential, transform_table

_WIDEST_INTERVAL_CENTS = 10 * OCTAVE_CENTS  # the range of hearing


class PooledTimbre:
    """The timbre of all the moments added so far, each weighted by its energy. Its size is fixed."""

    def __init__(self) -> None:
        self.moments = 0
        self._energy = 0.0
        self._relations = np.zeros(round(_WIDEST_INTERVAL_CENTS / COARSE_STEP_CENTS))

    def add(self, hz: Float64s, amplitudes: Float64s) -> None:
        """One moment's partials, rising."""
        self._relations += pooled_relations(
            hz[np.newaxis], amplitudes[np.newaxis], COARSE_STEP_CENTS, self._relations.size
        )
        self._energy += float(amplitudes @ amplitudes)
        self.moments += 1

    def potential(self, n: Float64s) -> Float64s:
        """The mean of the moments' `timbre_potential`, at n ≥ 0."""
        power = read_transform(transform_table(self._relations, COARSE_STEP_CENTS), n)
        return np.asarray(power / self._energy * timbreless_potential(n))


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
