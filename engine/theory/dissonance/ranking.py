"""Ranks the equal divisions of a period by a scale potential."""

import math
from dataclasses import dataclass

import numpy as np

from ....kernels.arrays import Float64s
from .measure import OCTAVE_CENTS
from .scales import Potential, wells

# Potentials wiggle a few times for each note per octave.
_POINTS_PER_N = 50
# A well further from a whole number of steps than this belongs to no division of the period.
_MOST_STRETCH_STEPS = 0.2


@dataclass(frozen=True)
class EqualScale:
    """`divisions` equal steps to a period of `period_cents`, and the potential of that scale."""

    divisions: int
    period_cents: float
    potential: float

    @property
    def step_cents(self) -> float:
        return self.period_cents / self.divisions


@dataclass(frozen=True)
class Candidate:
    """A division of the exact period, and of the stretched or squeezed one that suits it best, if there is one."""

    exact: EqualScale
    stretched: EqualScale | None

    def tuning(self, *, stretch: bool) -> EqualScale:
        return self.stretched if stretch and self.stretched else self.exact


@dataclass(frozen=True)
class Ranking:
    """The `candidates`, best first, and the curve that they lie on: the potential against the steps to the period."""

    candidates: tuple[Candidate, ...]
    steps: Float64s
    potentials: Float64s


def rank_divisions(potential: Potential, period: float, divisions: range, *, stretch: bool) -> Ranking:
    """`period` is a frequency ratio. With `stretch`, each division is judged at its best period."""
    octaves = math.log2(period)
    points_per_step = 2 * math.ceil(_POINTS_PER_N / min(octaves, 1) / 2)
    steps = divisions[0] - 0.5 + np.arange(len(divisions) * points_per_step + 1) / points_per_step
    potentials = potential(steps / octaves)
    well_steps, depths = wells(steps, potentials)

    candidates = []
    for count, at_count in zip(divisions, potentials[points_per_step // 2 :: points_per_step], strict=True):
        exact, stretched = EqualScale(count, octaves * OCTAVE_CENTS, float(at_count)), None
        near = np.flatnonzero((np.abs(well_steps - count) <= _MOST_STRETCH_STEPS) & (depths < min(at_count + 1e-6, 0)))
        if near.size:
            stretched = EqualScale(
                count, float(exact.period_cents * count / well_steps[near[0]]), float(depths[near[0]])
            )
        candidates.append(Candidate(exact, stretched))
    candidates.sort(key=lambda candidate: candidate.tuning(stretch=stretch).potential)
    return Ranking(tuple(candidates), steps, potentials)
