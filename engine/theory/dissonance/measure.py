"""The musical measure dL on a grid of cents. It has no density, so each cell holds the rise of L across it."""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from ....kernels.arrays import Float64s
from .. import _checks as checks
from .tree import musical_function

OCTAVE_CENTS = 1200
STEP_CENTS = 2.0
# How far a partial may be from a simple ratio and still count as it.
WIDTH_CENTS = 10.0
# The measure puts 2^-64 of its mass beyond six octaves.
REACH_CENTS = 6 * OCTAVE_CENTS
# Finer steps change a dissonance by under 0.5 %.
STEPS_PER_WIDTH = 5
# A Gaussian is below 2e-8 of its peak beyond this many deviations.
GAUSSIAN_REACH = 6

FINEST_STEP_CENTS = 0.02
_MOMENT_STEP_CENTS = 0.25
# Higher moments lean on mass beyond the grid.
_HIGHEST_ORDER = 10


def measure_kernel(*, step_cents: float = STEP_CENTS) -> tuple[Float64s, Float64s]:
    """Cents from −6 to +6 octaves, and the measure K in the cell around each (section 2.4). K is even and sums to 1."""
    step_cents = checked_step(step_cents)
    masses = mirrored(half_kernel(step_cents))
    return centred_axis(masses.size, step_cents), masses


def pair_dissonance(cents: ArrayLike, *, width_cents: float = WIDTH_CENTS) -> Float64s:
    """The dissonance of two pure tones `cents` apart (section 3): the measure per octave, blurred by both tones."""
    width_cents = checked_width(width_cents)
    return read_density(checks.array("cents", cents), width_cents)


def moment(order: ArrayLike) -> Float64s:
    """∫ q^order dL(q) of section 3. With order 1 − σ it is the paper's dissonance of a noise of endless band."""
    orders = checks.array("order", order, minimum=-_HIGHEST_ORDER, maximum=_HIGHEST_ORDER, most=10_000)
    cents, masses = measure_kernel(step_cents=_MOMENT_STEP_CENTS)
    octaves = cents / OCTAVE_CENTS
    return np.reshape([masses @ np.exp2(each * octaves) for each in orders.flat], orders.shape)


@functools.lru_cache(maxsize=8)
def half_kernel(step_cents: float) -> Float64s:
    """K from the unison outwards. Taken below the unison, where L is near 0 and differences keep their digits."""
    edges_cents = (0.5 - np.arange(math.ceil(REACH_CENTS / step_cents) + 2)) * step_cents
    rises = -np.diff(musical_function(np.exp2(edges_cents / OCTAVE_CENTS)))
    return _frozen(np.maximum(rises, 0))


@functools.lru_cache(maxsize=8)
def half_density(width_cents: float) -> Float64s:
    """`pair_dissonance` from the unison outwards, at STEPS_PER_WIDTH cells to the width."""
    step_cents = width_cents / STEPS_PER_WIDTH
    masses = blurred(mirrored(half_kernel(step_cents)), math.sqrt(2) * STEPS_PER_WIDTH)
    return _frozen(masses[masses.size // 2 :] * OCTAVE_CENTS / step_cents)


def read_density(cents: Float64s, width_cents: float) -> Float64s:
    """`pair_dissonance` without the checks."""
    density = half_density(width_cents)
    axis = np.arange(density.size) * (width_cents / STEPS_PER_WIDTH)
    return np.asarray(np.interp(np.abs(cents), axis, density, right=0.0))


def blurred(cells: Float64s, deviation_cells: float) -> Float64s:
    """`cells` smoothed by a Gaussian of unit area. What spills over the ends is lost."""
    reach = math.ceil(GAUSSIAN_REACH * deviation_cells)
    checks.limit(cells.size * reach, 1e10, "products to blur the spectrum", "Give less width or a longer step.")
    if deviation_cells < 0.1:  # it would not reach the next cell
        return cells
    gaussian = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation_cells) ** 2)
    return np.asarray(np.convolve(cells, gaussian / gaussian.sum())[reach:-reach], np.float64)


def scattered(positions: Float64s, weights: Float64s, size: int) -> Float64s:
    """`size` cells, with each weight shared by the two cells around its position. Those outside are dropped."""
    inside = (positions >= 0) & (positions <= size - 1)
    positions, weights = positions[inside], weights[inside]
    lower = positions.astype(np.int64)
    upper_share = weights * (positions - lower)
    cells = np.bincount(lower, weights - upper_share, size + 1) + np.bincount(lower + 1, upper_share, size + 1)
    return np.asarray(cells[:size], np.float64)


def mirrored(half: Float64s) -> Float64s:
    return np.concatenate([half[:0:-1], half])


def centred_axis(size: int, step_cents: float) -> Float64s:
    return (np.arange(size, dtype=np.float64) - size // 2) * step_cents


def checked_step(step_cents: float) -> float:
    return checks.number("step_cents", step_cents, minimum=FINEST_STEP_CENTS, maximum=100)


def checked_width(width_cents: float) -> float:
    return checks.number("width_cents", width_cents, minimum=FINEST_STEP_CENTS * STEPS_PER_WIDTH, maximum=100)


def _frozen(table: Float64s) -> Float64s:
    table.flags.writeable = False
    return table
