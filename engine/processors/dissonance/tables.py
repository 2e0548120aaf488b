"""The kernels' states, filled with the curves and filters that the theory gives."""

import math

import numpy as np

from ....kernels.arrays import State
from ....kernels.dissonance.contrast import BANK_RATE_HZ, CHANNELS, DECIMATION, FRAMES_PER_S, TAPS
from ....kernels.dissonance.pairs import CURVE_POINTS, PAIR_STATE
from ....kernels.dissonance.rhythm import NO_RHYTHM, PADDED_CELLS, RHYTHM_STATE, WINDOW_FRAMES
from ...theory.dissonance.measure import OCTAVE_CENTS, STEP_CENTS, WIDTH_CENTS, half_kernel, pair_dissonance
from ...theory.dissonance.rhythm import OSCILLATIONS, RHYTHM_HIGH_HZ, RHYTHM_LOW_HZ, RHYTHM_STEP_CENTS, channel_filters
from ...theory.dissonance.scales import even_transform
from ...theory.dissonance.spectra import cell_edges_in_bins, log_grid
from ...theory.roughness import ROUGHEST_OFFSET_HZ, ROUGHEST_SLOPE, curve_shape

# A semitone apart, about as wide as each one's band, from a kick drum's 60 Hz to 2.3 kHz.
CHANNEL_HZ = 60 * np.exp2(np.arange(CHANNELS) / 12)

# The table then ends at 16 times the roughest distance, where the curve has fallen below 1e-5.
_POINTS_TO_ROUGHEST = 256
_CUTOFF_OF_NYQUIST = 0.9
_KAISER_BETA = 4.0


def pair_state() -> State:
    state = np.zeros(1, PAIR_STATE)
    points = np.arange(CURVE_POINTS)
    state["density"] = pair_dissonance(points * STEP_CENTS)
    state["points_per_octave"] = OCTAVE_CENTS / STEP_CENTS
    state["beating"] = curve_shape(points / _POINTS_TO_ROUGHEST)
    state["point_slope"] = ROUGHEST_SLOPE / _POINTS_TO_ROUGHEST
    state["point_offset_hz"] = ROUGHEST_OFFSET_HZ / _POINTS_TO_ROUGHEST
    return state


def rhythm_state() -> State:
    state = np.zeros(1, RHYTHM_STATE)
    taps = np.kaiser(TAPS, _KAISER_BETA) * np.sinc(_CUTOFF_OF_NYQUIST * (np.arange(TAPS) - (TAPS - 1) / 2) / DECIMATION)
    state["taps"] = taps / taps.sum()
    poles, state["gain"] = channel_filters(CHANNEL_HZ, BANK_RATE_HZ, OSCILLATIONS)
    state["pole_real"], state["pole_imag"] = poles.real, poles.imag
    state["channel_width"] = math.log(CHANNEL_HZ[1] / CHANNEL_HZ[0])

    grid_hz = log_grid(RHYTHM_LOW_HZ, RHYTHM_HIGH_HZ, step_cents=RHYTHM_STEP_CENTS)
    state["cell_edges"] = cell_edges_in_bins(grid_hz, RHYTHM_STEP_CENTS, FRAMES_PER_S / WINDOW_FRAMES)
    blur = np.exp(-((2 * np.pi * WIDTH_CENTS * np.fft.rfftfreq(PADDED_CELLS, RHYTHM_STEP_CENTS)) ** 2))
    blur[0] /= 2  # every other bin stands for its mirror image too
    state["unison_weights"] = blur
    state["measure_weights"] = blur * even_transform(half_kernel(RHYTHM_STEP_CENTS), PADDED_CELLS)
    forget_rhythm(state)
    return state


def forget_rhythm(state: State) -> None:
    for field in ("real", "imag", "carried", "frames", "last_pulse", "mean"):
        state[field] = 0
    state["reading"] = NO_RHYTHM
