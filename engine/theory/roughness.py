"""Roughness: the beating of partials that lie within one critical band of the ear.

The curve is that of Plomp and Levelt, "Tonal Consonance and Critical Bandwidth", in William Sethares's fit from
"Local consonance and the relationship between timbre and scale".
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...kernels.arrays import Float64s
from ..errors import TerzoError
from . import _checks as checks

__all__ = ["pair_roughness", "roughness", "roughness_curve"]

# Two tones are roughest about ROUGHEST_SLOPE·f + ROUGHEST_OFFSET_HZ apart, f being the lower.
ROUGHEST_SLOPE = 0.0207
ROUGHEST_OFFSET_HZ = 18.96
# The curve is the difference of two decays, in units of that distance.
_SLOW_DECAY = 3.51 * 0.24
_FAST_DECAY = 5.75 * 0.24
_PEAK_AT = math.log(_FAST_DECAY / _SLOW_DECAY) / (_FAST_DECAY - _SLOW_DECAY)
_PEAK = math.exp(-_SLOW_DECAY * _PEAK_AT) - math.exp(-_FAST_DECAY * _PEAK_AT)

_MOST_PARTIALS = 1_000
_MOST_PAIRS = 200_000_000


def pair_roughness(hz: ArrayLike, other_hz: ArrayLike) -> Float64s:
    """Plomp and Levelt's curve for two equally strong pure tones: 0 in unison, 1 at worst, and 0 again far apart."""
    one = checks.array("hz", hz, positive=True, maximum=1e9)
    other = checks.array("other_hz", other_hz, positive=True, maximum=1e9)
    if one.shape != other.shape and one.ndim and other.ndim:
        raise TerzoError(f"Frequencies of shapes {one.shape} and {other.shape} do not pair up. Give one shape.")
    return _between(one, other)


def roughness(hz: ArrayLike, amplitudes: ArrayLike) -> float:
    """The sum over all pairs of partials of 2·a1·a2·`pair_roughness`, over the sound's energy Σa².

    It ignores gain. Two equal pure tones at their worst give 1, and a cluster gives more.
    """
    return _of_sound(*_checked_sound(hz, amplitudes))


def roughness_curve(cents: ArrayLike, hz: ArrayLike, amplitudes: ArrayLike) -> Float64s:
    """The `roughness` of a sound together with its own copy, raised by each of `cents`."""
    shifts = checks.array("cents", cents, minimum=-24_000, maximum=24_000, most=100_000)
    frequencies, strengths = _checked_sound(hz, amplitudes)
    checks.limit(shifts.size * (2 * frequencies.size) ** 2, _MOST_PAIRS, "pairs", "Give fewer points or partials.")
    both = np.tile(strengths, 2)
    curve = [_of_sound(np.append(frequencies, frequencies * 2 ** (shift / 1200)), both) for shift in shifts.flat]
    return np.reshape(curve, shifts.shape)


def curve_shape(distance: Float64s) -> Float64s:
    """`pair_roughness` against the tones' distance, in units of the roughest."""
    return np.asarray((np.exp(-_SLOW_DECAY * distance) - np.exp(-_FAST_DECAY * distance)) / _PEAK)


def _between(hz: Float64s, other_hz: Float64s) -> Float64s:
    return curve_shape(np.abs(hz - other_hz) / (ROUGHEST_SLOPE * np.minimum(hz, other_hz) + ROUGHEST_OFFSET_HZ))


def _of_sound(hz: Float64s, amplitudes: Float64s) -> float:
    return float(amplitudes @ _between(hz[:, np.newaxis], hz) @ amplitudes / (amplitudes @ amplitudes))


def _checked_sound(hz: ArrayLike, amplitudes: ArrayLike) -> tuple[Float64s, Float64s]:
    frequencies, strengths = checks.partials(hz, amplitudes, most=_MOST_PARTIALS)
    if not strengths.any():
        raise TerzoError("Every amplitude is 0, and silence has no roughness. Give at least one above 0.")
    return frequencies, strengths / strengths.max()
