import numpy as np
import pytest

from support.docs import DOCS, run_examples
from terzo.engine import TerzoError
from terzo.engine.theory import dissonance as theory

GRID_HZ = theory.log_grid(100, 200)
MANY = np.arange(1.0, 2_001)

WRONG = [
    ("x cannot hold -1", lambda: theory.musical_function([1, -1])),
    ("x cannot hold 2", lambda: theory.question_mark(2)),
    ("whole numbers", lambda: theory.complexity(1.5, 2)),
    ("denominator cannot hold 0", lambda: theory.harmonicity(1, 0)),
    ("do not pair", lambda: theory.complexity([1, 2], [1, 2, 3])),
    ("one for each ratio", lambda: theory.tree_measure(lambda q: q[:2], depth=3)),
    ("width_cents cannot be 0", lambda: theory.dissonance(440, 1, width_cents=0)),
    ("silence", lambda: theory.dissonance([440, 660], 0)),
    ("hz cannot hold nan", lambda: theory.dissonance([440, np.nan], 1)),
    ("one for each frequency", lambda: theory.dissonance([1, 2, 3], [1, 2])),
    ("no value", lambda: theory.log_affinity(1, 1, 1e6, 1)),
    ("high_hz cannot be 50", lambda: theory.log_grid(100, 50)),
    ("log_grid", lambda: theory.spectrum_of_noise([1, 2, 3], sigma=0)),
    ("one grid", lambda: theory.relations([1, 2], [1, 2, 3])),
    ("silence", lambda: theory.relative_dissonance(theory.spectrum_of_partials(GRID_HZ, 5_000, 1))),
    ("channel_hz cannot hold 5000", lambda: theory.contrast([0, 1], 8_000, 5_000)),
    ("rising", lambda: theory.rhythmic_signal([0, 1], 8_000, [200, 100])),
    ("no rhythm", lambda: theory.rhythm_dissonance(np.full(1_000, 0.3), 100)),
    ("rate_hz cannot be 10", lambda: theory.rhythm_dissonance(MANY, 10)),
    ("infinite energy", lambda: theory.power_law_potential(12, sigma=0.5)),
    ("infinite", lambda: theory.power_law_potential([0, 12])),
    ("above 1", lambda: theory.period_potential([2, 1])),
    ("one for each", lambda: theory.wells([1, 2, 3], [1, 2])),
]
TOO_LARGE = [
    ("to 23", lambda: theory.enumerate_fractions(60)),
    ("to 23", lambda: theory.tree_sum(0, sigma=1, depth=40)),
    ("to 3,000", lambda: theory.farey_sum(0, sigma=2, largest=10**6)),
    ("limit is 500,000,000", lambda: theory.farey_sum(MANY, sigma=2, largest=1_000)),
    ("from 0.02", lambda: theory.measure_kernel(step_cents=1e-6)),
    ("limit is 2,000,000", lambda: theory.slope_at(np.ones(10**5), depth=1_000)),
    ("limit is 200,000,000", lambda: theory.dissonance_curve(MANY, MANY, 1)),
    ("limit is 2,000", lambda: theory.dissonance(range(1, 10**12), 1)),
    ("limit is 1,000,000", lambda: theory.log_grid(1e-6, 1e9, step_cents=0.02)),
    ("limit is 10,000,000", lambda: theory.contrast(np.zeros(10**6), 8_000, MANY)),
    ("limit is 500,000,000", lambda: theory.rhythmic_signal(np.zeros(10**6), 8_000, MANY)),
    ("limit is 10,000,000", lambda: theory.poisson_pulses(1e9, 100, pulse_hz=2)),
    ("up to 10000", lambda: theory.timbreless_potential(1e9)),
    ("limit is 2,000,000,000", lambda: theory.power_law_potential(np.full(10**5, 9_000))),
    ("limit is 10,000", lambda: theory.period_potential(1.0001)),
    ("limit is 1,000,000", lambda: theory.period_potential(1 + MANY)),
    ("limit is 200,000,000", lambda: theory.scale_structure(np.zeros(10**6))),
]


@pytest.mark.parametrize(("message", "call"), WRONG + TOO_LARGE)
def test_a_refusal_names_the_cause_or_the_limit(message, call):
    with pytest.raises(TerzoError, match=message):
        call()


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
@pytest.mark.parametrize(
    "function",
    [
        theory.musical_function,
        theory.moment,
        theory.pair_dissonance,
        theory.timbreless_potential,
        theory.power_law_potential,
        theory.clarinet_potential,
        lambda x: theory.harmonicity(x, 3),
        lambda x: theory.slope_at(x, depth=5),
        lambda x: theory.slope_at_fraction(x, 3, levels=5),
        lambda x: theory.dissonance_potential(x, [1, 2], 1),
        lambda x: theory.piano_potential(x, inharmonicity=0),
        lambda x: theory.period_potential(x, terms=10),
        lambda x: theory.scale_structure(x, terms=10),
        lambda x: theory.farey_sum(x, sigma=2, largest=5),
        lambda x: theory.complexity_coefficients(x, t=1),
    ],
)
def test_a_result_has_the_shape_of_its_argument(function, shape):
    result = function(np.full(shape, 6))
    assert result.shape == shape and np.isfinite(result).all()


def test_the_manual_runs_and_names_every_function(tmp_path):
    run_examples("dissonance.md", tmp_path)
    assert (tmp_path / "dissonance.png").stat().st_size > 10_000
    page = (DOCS / "dissonance.md").read_text(encoding="utf-8")
    assert [name for name in theory.__all__ if f"`{name}`" not in page] == []
