"""Dissonance and roughness, which are both sums over the pairs of a sound's partials."""

import math

import numpy as np

from ..arrays import Float64s, State
from ..compiler import kernel

MOST_PARTIALS = 64
CURVE_POINTS = 4_096

# The caller tabulates both curves. Each ends at 0, which also serves for everything beyond it.
PAIR_STATE = np.dtype(
    [
        ("density", np.float32, CURVE_POINTS),  # dissonance against the interval
        ("points_per_octave", np.float64),
        ("beating", np.float32, CURVE_POINTS),  # roughness against the distance in Hz
        ("point_slope", np.float64),  # above a tone at f, its points lie point_slope·f + point_offset_hz apart
        ("point_offset_hz", np.float64),
        ("places", np.float64, MOST_PARTIALS),  # scratch
    ]
)


@kernel
def sum_pairs(state: State, hz: Float64s, amplitudes: Float64s) -> tuple[float, float]:
    """The dissonance and the roughness of one or more partials, lowest first."""
    pairs = state[0]
    density, beating, places = pairs.density, pairs.beating, pairs.places
    count = min(hz.size, MOST_PARTIALS)
    total = energy = clash = rough = 0.0
    for i in range(count):
        places[i] = pairs.points_per_octave * math.log2(hz[i])
        total += amplitudes[i]
        energy += amplitudes[i] * amplitudes[i]
    for i in range(count):
        points_per_hz = 1 / (pairs.point_slope * hz[i] + pairs.point_offset_hz)
        for j in range(i + 1, count):
            weight = 2 * amplitudes[i] * amplitudes[j]
            clash += weight * _read(density, places[j] - places[i])
            rough += weight * _read(beating, (hz[j] - hz[i]) * points_per_hz)
    return (clash + energy * density[0]) / (total * total), rough / energy


@kernel
def _read(curve: Float64s, place: float) -> float:
    if not abs(place) < CURVE_POINTS - 1:
        return 0.0
    below = int(abs(place))
    value: float = curve[below] + (abs(place) - below) * (curve[below + 1] - curve[below])
    return value
