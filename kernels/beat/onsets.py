"""Onsets: the peaks of the flux, each described by what a listener would weigh in it."""

import math

import numpy as np

from ..arrays import Record
from ..compiler import kernel
from ..frontend import HOPS_PER_S
from .averages import AVERAGE, standard_score
from .flux import (
    BAND_HISTORY_HOPS,
    BAND_HZ,
    BANDS,
    HISTORY_HOPS,
    LOW,
    MIDDLE,
    REGISTER_EDGES,
    WHOLE,
    accent,
    peak_shift_hops,
)
from .harmony import new_notes

KEPT_ONSETS = 256
# An onset is described this long after its peak, when it is known what rings on. The clock predicts, so it can wait.
WAIT_HOPS = 12
# From a drum's attack to the end of the window whose flux peaks.
_ATTACK_LAG_S = 0.016
_BODY_HOPS = 6
_BODY_KNEE = 0.1
_MEMORY_ONSETS = 40

ONSET = np.dtype(
    [
        ("time_s", np.float64),
        ("centroid_hz", np.float64),
        ("clarity", np.float64),  # the peak over its threshold: noise and swells stay near 1
        # log(1 + accent) of all bands, the low and the middle register
        ("strength", np.float64),
        ("low", np.float64),
        ("middle", np.float64),
        # Standard scores among recent onsets: the level that it adds, the same in the bass, and its new notes.
        ("body", np.float64),
        ("bass", np.float64),
        ("notes", np.float64),
        ("branch", np.int64),  # the oscillator bank that took it
    ],
    align=True,
)
ONSETS = np.dtype(
    [("count", np.int64), ("body", AVERAGE), ("bass", AVERAGE), ("notes", AVERAGE), ("ring", ONSET, KEPT_ONSETS)],
    align=True,
)


@kernel
def add_onset(s: Record, flux: Record, harmony: Record, now_s: float) -> Record:
    """Describe the peak of WAIT_HOPS ago, and return its entry in the ring."""
    hop = flux.hops - WAIT_HOPS
    onset = s.ring[s.count % KEPT_ONSETS]
    s.count += 1
    onset.time_s = now_s + (peak_shift_hops(flux, hop) - WAIT_HOPS) / HOPS_PER_S - _ATTACK_LAG_S
    onset.centroid_hz = max(flux.centroid_hz[hop % HISTORY_HOPS], BAND_HZ[0])
    onset.clarity = flux.flux[WHOLE, hop % HISTORY_HOPS] / flux.threshold[flux.hops % HISTORY_HOPS]
    onset.strength = _peak_accent(flux, WHOLE, hop)
    onset.low = _peak_accent(flux, LOW, hop)
    onset.middle = _peak_accent(flux, MIDDLE, hop)
    onset.body = standard_score(s.body, _added_level(flux, hop, BANDS), _MEMORY_ONSETS)
    onset.bass = standard_score(s.bass, _added_level(flux, hop, REGISTER_EDGES[LOW + 1]), _MEMORY_ONSETS)
    onset.notes = standard_score(s.notes, new_notes(harmony, hop, WAIT_HOPS), _MEMORY_ONSETS)
    return onset


@kernel
def _peak_accent(flux: Record, register: int, hop: int) -> float:
    """Registers peak up to a hop apart."""
    highest = 0.0
    for near in range(hop - 1, hop + 2):
        highest = max(highest, accent(flux, register, near))
    return math.log1p(highest)


@kernel
def _added_level(flux: Record, hop: int, bands: int) -> float:
    """The mean logarithmic rise of the lowest `bands` bands, from just before `hop` to just after."""
    total = 0.0
    for band in range(bands):
        after = before = _BODY_HOPS * _BODY_KNEE * flux.level
        for away in range(_BODY_HOPS):
            after += flux.bands[(hop + away) % BAND_HISTORY_HOPS, band]
            before += flux.bands[(hop - away - 3) % BAND_HISTORY_HOPS, band]
        total += math.log(max(after / before, 1.0))
    return total / bands
