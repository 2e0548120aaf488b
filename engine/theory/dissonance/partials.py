"""The dissonance of sounds that are given as lists of partials.

Each partial is a Gaussian in log frequency, of deviation `width_cents` and with its amplitude as its area (ν = 1).
Every result is divided by the sums of the amplitudes, so it ignores gain. It does depend on the width.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.arrays import Float64s
from ...errors import TerzoError
from .. import _checks as checks
from .measure import OCTAVE_CENTS, WIDTH_CENTS, checked_width, read_density

MOST_PARTIALS = 2_000
_MOST_LOOKUPS = 200_000_000  # a few seconds
_LOOKUPS_AT_ONCE = 1_000_000


def dissonance(hz: ArrayLike, amplitudes: ArrayLike, *, width_cents: float = WIDTH_CENTS) -> float:
    """The intrinsic dissonance of one sound (section 2.4), which is what the engine publishes."""
    return dissonance_between(hz, amplitudes, hz, amplitudes, width_cents=width_cents)


def dissonance_between(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    other_hz: ArrayLike,
    other_amplitudes: ArrayLike,
    *,
    width_cents: float = WIDTH_CENTS,
) -> float:
    """D(S1, S2) of section 1.5. The order of the two sounds does not matter."""
    return float(mutual_dissonance_curve(0, hz, amplitudes, other_hz, other_amplitudes, width_cents=width_cents))


def log_affinity(
    hz: ArrayLike,
    amplitudes: ArrayLike,
    other_hz: ArrayLike,
    other_amplitudes: ArrayLike,
    *,
    width_cents: float = WIDTH_CENTS,
) -> float:
    """d(S1, S2) of section 1.5. It is no distance: it is negative where two sounds clash more than each does alone."""
    between = dissonance_between(hz, amplitudes, other_hz, other_amplitudes, width_cents=width_cents)
    first = dissonance(hz, amplitudes, width_cents=width_cents)
    second = dissonance(other_hz, other_amplitudes, width_cents=width_cents)
    if min(between, first, second) <= 0:
        raise TerzoError("One of the three dissonances is 0, so d has no value. Give more width or closer sounds.")
    return (math.log(first) + math.log(second)) / 2 - math.log(between)


def dissonance_curve(
    cents: ArrayLike, hz: ArrayLike, amplitudes: ArrayLike, *, width_cents: float = WIDTH_CENTS
) -> Float64s:
    """The self-dissonance curve of section 2.2: a sound against its own copy, raised by each of `cents`."""
    return mutual_dissonance_curve(cents, hz, amplitudes, hz, amplitudes, width_cents=width_cents)


def dissonance_potential(
    probe_hz: ArrayLike, hz: ArrayLike, amplitudes: ArrayLike, *, width_cents: float = WIDTH_CENTS
) -> Float64s:
    """D[S](f) of sections 1.5 and 2.2: a sound against a pure tone at each of `probe_hz`."""
    cents = OCTAVE_CENTS * np.log2(checks.array("probe_hz", probe_hz, positive=True))
    return mutual_dissonance_curve(cents, hz, amplitudes, 1.0, 1.0, width_cents=width_cents)


def mutual_dissonance_curve(
    cents: ArrayLike,
    hz: ArrayLike,
    amplitudes: ArrayLike,
    other_hz: ArrayLike,
    other_amplitudes: ArrayLike,
    *,
    width_cents: float = WIDTH_CENTS,
) -> Float64s:
    """The dissonance curve of section 2.2, with the other sound raised by each of `cents`.

    Exchanging the sounds reverses the curve. The paper's α is 2^(−cents/1200).
    """
    shifts = checks.array("cents", cents)
    width_cents = checked_width(width_cents)
    (first, first_shares), (second, second_shares) = as_shares(hz, amplitudes), as_shares(other_hz, other_amplitudes)
    checks.limit(shifts.size * first.size * second.size, _MOST_LOOKUPS, "intervals", "Give fewer points or partials.")
    intervals = OCTAVE_CENTS * np.subtract.outer(second, first).ravel()
    weights = np.outer(second_shares, first_shares).ravel()
    pieces = np.array_split(shifts.ravel(), 1 + shifts.size * intervals.size // _LOOKUPS_AT_ONCE)
    curve = [read_density(np.add.outer(piece, intervals), width_cents) @ weights for piece in pieces]
    return np.concatenate(curve).reshape(shifts.shape)


def as_shares(hz: ArrayLike, amplitudes: ArrayLike) -> tuple[Float64s, Float64s]:
    """A sound's partials in octaves above 1 Hz, and amplitudes that sum to 1."""
    frequencies, strengths = checks.partials(hz, amplitudes, most=MOST_PARTIALS)
    if not strengths.any():
        raise TerzoError("Every amplitude is 0, and silence has no dissonance. Give at least one above 0.")
    return np.log2(frequencies), strengths / strengths.sum()
