"""Spectral flux in four registers, and the onsets that its peaks mark."""

import math

import numpy as np

from ..arrays import Float32s, Record
from ..compiler import kernel
from ..frontend import HOPS_PER_S, RATE_HZ

HISTORY_HOPS = 1024
KEPT_ONSETS = 256
BIN_HZ = RATE_HZ / 1024
BAND_EDGES = np.unique(np.geomspace(2, 470, 80).round()).astype(np.int64)
BANDS = BAND_EDGES.size - 1
BAND_HZ = (BAND_EDGES[:-1] + BAND_EDGES[1:] - 1) / 2 * BIN_HZ
REGISTER_EDGES = np.searchsorted(BAND_HZ, [0, 150, 700, 4_000, RATE_HZ])
REGISTERS = REGISTER_EDGES.size - 1
PEAK_HOPS = 3
ATTACK_LAG_S = 0.009
COMPRESSION = 100.0
LEVEL_DECAY = 0.9995
SILENCE = 1e-5
MEMORY_HOPS = 300
LEAST_DEVIATION = 0.02

ONSET = np.dtype(
    [
        ("time_s", np.float64),
        ("strength", np.float64),
        ("centroid_hz", np.float64),
        ("accents", np.float64, REGISTERS),
    ],
    align=True,
)
FLUX = np.dtype(
    [
        ("hops", np.int64),
        ("onset_count", np.int64),
        ("level", np.float64),
        ("mean", np.float64, REGISTERS + 1),
        ("variance", np.float64, REGISTERS + 1),
        ("onsets", ONSET, KEPT_ONSETS),
        ("bands", np.float32, (4, BANDS)),
        ("compressed", np.float32, (4, BANDS)),
        ("flux", np.float32, (REGISTERS + 1, HISTORY_HOPS)),
        ("threshold", np.float32, HISTORY_HOPS),
        ("centroid_hz", np.float32, HISTORY_HOPS),
    ],
    align=True,
)


@kernel
def measure_flux(s: Record, magnitudes: Float32s) -> None:
    """Append one hop's flux to the history."""
    s.hops += 1
    now = s.hops % HISTORY_HOPS
    bands, earlier = s.bands[s.hops % 4], s.bands[(s.hops - 2) % 4]
    loudest = 0.0
    for band in range(BANDS):
        power = 0.0
        for i in range(BAND_EDGES[band], BAND_EDGES[band + 1]):
            power += magnitudes[i] * magnitudes[i]
        bands[band] = math.sqrt(power)
        loudest = max(loudest, bands[band])
    s.level = max(loudest, s.level * LEVEL_DECAY, SILENCE)
    knee = s.level / COMPRESSION
    total, moment, gained = 0.0, 0.0, 1e-30
    for register in range(REGISTERS):
        rise = 0.0
        for band in range(REGISTER_EDGES[register], REGISTER_EDGES[register + 1]):
            before = max(earlier[max(band - 1, 0)], earlier[band], earlier[min(band + 1, BANDS - 1)])
            if bands[band] > before:
                rise += math.log((knee + bands[band]) / (knee + before))
                gained += bands[band] ** 2 - before**2
                moment += (bands[band] ** 2 - before**2) * BAND_HZ[band]
        s.flux[register, now] = rise / (REGISTER_EDGES[register + 1] - REGISTER_EDGES[register])
        total += rise
    s.flux[REGISTERS, now] = total / BANDS
    s.centroid_hz[now] = moment / gained
    weight = 1 / min(s.hops, MEMORY_HOPS)
    for row in range(REGISTERS + 1):
        s.mean[row] += weight * (s.flux[row, now] + 1e-9 - s.mean[row])
        s.variance[row] += weight * ((s.flux[row, now] - s.mean[row]) ** 2 - s.variance[row])
    s.threshold[now] = s.mean[REGISTERS] + LEAST_DEVIATION


@kernel
def pick_onset(s: Record, now_s: float) -> bool:
    """Append an onset if the flux peaked `PEAK_HOPS` ago."""
    flux, peak = s.flux[REGISTERS], (s.hops - PEAK_HOPS) % HISTORY_HOPS
    if flux[peak] <= s.threshold[peak]:
        return False
    for away in range(1, PEAK_HOPS + 1):
        if flux[peak - away] >= flux[peak] or flux[(peak + away) % HISTORY_HOPS] > flux[peak]:
            return False
    left, right = flux[peak - 1], flux[(peak + 1) % HISTORY_HOPS]
    shift = 0.5 * (left - right) / min(left - 2.0 * flux[peak] + right, -1e-9)
    onset = s.onsets[s.onset_count % KEPT_ONSETS]
    s.onset_count += 1
    onset.time_s = now_s + (shift - PEAK_HOPS) / HOPS_PER_S - ATTACK_LAG_S
    onset.strength = (flux[peak] - s.mean[REGISTERS]) / (math.sqrt(s.variance[REGISTERS]) + LEAST_DEVIATION)
    onset.centroid_hz = max(s.centroid_hz[peak], BAND_HZ[0])
    for register in range(REGISTERS):
        row = s.flux[register]
        rise = max(row[peak - 1], row[peak], row[(peak + 1) % HISTORY_HOPS]) - s.mean[register]
        onset.accents[register] = max(rise, 0.0) / (math.sqrt(s.variance[register]) + LEAST_DEVIATION)
    return True
