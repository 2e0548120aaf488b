"""The live timbre: the last half second's partials, and the curves that only the eye needs."""

import functools

import numpy as np

from ....kernels.arrays import Float32s, Float64s
from ....kernels.dissonance.pairs import MOST_PARTIALS
from ...theory.dissonance.measure import OCTAVE_CENTS, STEP_CENTS, WIDTH_CENTS, half_kernel
from ...theory.dissonance.scales import even_transform, timbreless_potential
from ...theory.dissonance.timbre import pooled_relations

CENTS = np.arange(0, 2 * OCTAVE_CENTS + 1, STEP_CENTS, dtype=np.float32)
DIVISIONS = np.arange(5, 54, dtype=np.int64)

_MOMENTS = 10  # pooling them steadies the curves and the ranking
# Transforms span a whole number of octaves, so that every equal division falls on a bin.
_OCTAVES = 15
_CELLS = round(_OCTAVES * OCTAVE_CENTS / STEP_CENTS)


class RecentTimbre:
    """Analysis thread. The constructor and `curves` allocate."""

    def __init__(self) -> None:
        self._hz = np.zeros((_MOMENTS, MOST_PARTIALS))
        self._amplitudes = np.zeros((_MOMENTS, MOST_PARTIALS))
        self._newest = 0
        self._blur, self._measure, self._scale_weights = _weights()

    def forget(self) -> None:
        self._amplitudes.fill(0)

    def hear(self, hz: Float64s, amplitudes: Float64s) -> None:
        row = self._newest = (self._newest + 1) % _MOMENTS
        count = min(hz.size, MOST_PARTIALS)
        self._hz[row, :count] = hz[:count]
        self._amplitudes[row, :count] = amplitudes[:count]
        self._amplitudes[row, count:] = 0

    def curves(self) -> tuple[Float32s, Float32s, Float32s]:
        """The spectrum of relations and the dissonance curve at CENTS, and the potential of DIVISIONS."""
        used = np.count_nonzero(self._amplitudes.any(axis=0))
        if not used:
            return _blank(CENTS.size), _blank(CENTS.size), _blank(DIVISIONS.size)
        hz, amplitudes = self._hz[:, :used], self._amplitudes[:, :used]
        power = even_transform(pooled_relations(hz, amplitudes, STEP_CENTS, _CELLS // 2), _CELLS)
        relations = np.fft.irfft(power * self._blur)[: CENTS.size]
        curve = np.fft.irfft(power * self._measure)[: CENTS.size] / np.square(amplitudes.sum(axis=1)).sum()
        potential = power[_OCTAVES * DIVISIONS] * self._scale_weights / np.square(amplitudes).sum()
        return _drawable(relations / relations[0]), _drawable(curve), potential.astype(np.float32)


@functools.cache
def _weights() -> tuple[Float64s, Float64s, Float64s]:
    """What the transform of the relations is multiplied by, for each of the three curves."""
    blur = np.exp(-((2 * np.pi * WIDTH_CENTS * np.fft.rfftfreq(_CELLS, STEP_CENTS)) ** 2))
    measure = blur * even_transform(half_kernel(STEP_CENTS), _CELLS) * OCTAVE_CENTS / STEP_CENTS
    # Sharing an interval between two cells dulls the finer scales by this much.
    dulling = np.sinc(DIVISIONS * STEP_CENTS / OCTAVE_CENTS) ** 2
    return blur, measure, timbreless_potential(DIVISIONS) / dulling


def _drawable(values: Float64s) -> Float32s:
    return np.maximum(values, 0).astype(np.float32)


def _blank(size: int) -> Float32s:
    return np.full(size, np.nan, np.float32)
