"""Tonalness and beating."""

import functools
import math

import numpy as np

from ....kernels.arrays import Float32s, Float64s
from ....kernels.frontend import HOPS_PER_S, RATE_HZ
from ....kernels.tonalness import (
    GRID_HZ,
    GRID_POINTS,
    HARMONIC_CAP,
    MOST_TERMS,
    SIGMA_S,
    TERM,
    TONALNESS_STATE,
    draw_terms,
    measure_tonalness,
)
from ...analyses import Partials
from ...hop import Hop
from ...processor import Processor
from ...settings import Setting, Settings
from ...theory._notes import LOWEST_PITCH_HZ
from ...theory._tonalness_model import WEIGHTINGS, Model
from ..history import History
from .events import TonalnessEvent
from .snapshot import TonalnessSnapshot

WEIGHTING = Setting(
    "tonalness.weighting", "flat", "Count all partials alike, or by how loud the ear finds them.", choices=WEIGHTINGS
)

# `tonalness` is the square root of η1 over this, which few sounds pass.
_FULL_ETA1 = 1 / 30
# `beating` is a half at this η2, which is that of an ordinary tempered chord.
_HALF_ETA2 = 2.0
_EVERY_HOPS = 5

# The window's axis, and the first grid point of each of its cells.
_EDGES_HZ = np.geomspace(20, 10_000, 1_201)
_AXIS_HZ = np.sqrt(_EDGES_HZ[:-1] * _EDGES_HZ[1:]).astype(np.float32)
_EDGE_POINTS = np.round(_EDGES_HZ / GRID_HZ).astype(np.intp)


class TonalnessProcessor(Processor):
    name = "tonalness"
    settings = (WEIGHTING,)
    needs = (Partials,)
    every_hops = _EVERY_HOPS
    priority = 0

    def prepare(self) -> None:
        self._state = np.zeros(1, TONALNESS_STATE)
        self._terms = np.zeros(MOST_TERMS, TERM)
        self._curves = np.zeros((2, GRID_POINTS), np.float32)
        self._history = History(3, HOPS_PER_S // _EVERY_HOPS)
        tables = [_gamma_table(weighting) for weighting in WEIGHTINGS]  # so that `configure` builds none
        measure_tonalness(self._state, np.ones(1), np.ones(1), tables[0], self._terms, self._curves)
        self._drawn(0, beats=False)

    def configure(self, settings: Settings) -> None:
        self._gamma = _gamma_table(settings[WEIGHTING])

    def reset(self) -> None:
        self._state.view(np.uint8).fill(0)
        self._curves.fill(0)
        self._history.clear()
        self._reading = TonalnessEvent(0.0, 0.0, 0.0, 0.0, None)

    def process(self, hop: Hop) -> None:
        partials = hop.get(Partials)
        power, eta1, eta2, omega, change, peak_hz = measure_tonalness(
            self._state, partials.hz, partials.amplitudes, self._gamma, self._terms, self._curves
        )
        omega = float(f"{omega:.4g}")
        if power:
            reading = TonalnessEvent(
                hop.at,
                round(eta1, 8),
                round(eta2, 6),
                omega,
                tonalness=round(min(math.sqrt(eta1 / _FULL_ETA1), 1.0), 3),
                beating=round(eta2 / (eta2 + _HALF_ETA2), 3),
                change=round(change, 3),
                fundamental_hz=round(peak_hz, 2) if peak_hz >= LOWEST_PITCH_HZ else None,
            )
        else:
            reading = TonalnessEvent(hop.at, 0.0, 0.0, omega, None)
        self._history.move_to(hop.at)
        for column, scale in enumerate((reading.tonalness, reading.beating, reading.change)):
            self._history.write(column, scale)
        self._reading = reading
        hop.publish(reading)

    def _snapshot(self) -> TonalnessSnapshot:
        plain_terms, terms = self._state["plain_terms"].item(), self._state["terms"].item()
        tonalness, beating, change = self._history.columns()
        return TonalnessSnapshot(
            reading=self._reading,
            hz=_AXIS_HZ.copy(),
            psi0=self._drawn(plain_terms, beats=False),
            psi1=self._drawn(terms, beats=False),
            psi2=self._drawn(terms, beats=True),
            history_s=self._history.axis_s(),
            tonalness_history=tonalness,
            beating_history=beating,
            change_history=change,
        )

    def _drawn(self, terms: int, *, beats: bool) -> Float32s:
        """The first terms on the window's axis. A cell keeps its highest point, as many peaks are narrower."""
        curve = np.zeros(_EDGE_POINTS[-1], np.float32)
        draw_terms(self._terms[:terms], 1.0, beats, curve)
        return np.maximum.reduceat(curve, _EDGE_POINTS[:-1])


@functools.cache
def _gamma_table(weighting: str) -> Float64s:
    return Model(SIGMA_S, HARMONIC_CAP, weighting).gamma(np.arange(RATE_HZ // 2 + 1.0))
