import functools
import math

import numpy as np
import pytest
from pytest import approx

from terzo.engine.theory import dissonance as theory

TRITAVE_OCTAVES = math.log2(3)


def well_near(potential, n):
    around = np.linspace(n - 0.3, n + 0.3, 301)
    places, depths = theory.wells(around, potential(around))
    return places[0], depths[0]


@pytest.mark.parametrize(("n", "depth"), [(5.0785, -0.1129), (6.8806, -0.0996), (12.1575, -0.1421)])
def test_wells_for_pure_tones(n, depth):
    assert well_near(theory.timbreless_potential, round(n)) == (approx(n, abs=0.003), approx(depth, abs=0.001))


def test_six_notes_are_dissonant():
    place, depth = well_near(lambda n: -theory.timbreless_potential(n), 6)
    assert (place, -depth) == approx((5.830, 0.1192), abs=0.001)


@pytest.mark.parametrize(("n", "step_cents"), [(0, 0.25), (-0.013, 0.25), (12.345, 0.25), (80.01, 0.02), (987.6, 0.02)])
def test_the_table_is_the_sum_of_cosines(n, step_cents):
    cents, masses = theory.measure_kernel(step_cents=step_cents)
    assert theory.timbreless_potential(n) == approx(masses @ np.cos(2 * np.pi * n * cents / 1200), abs=1e-6)


def test_the_sum_over_the_tree_gives_the_same_potential():
    over_tree = theory.tree_sum(2 * np.pi * 12 / math.log(2), sigma=0, depth=18) / 2**18
    assert over_tree == approx(theory.timbreless_potential(12), abs=1e-4)


@pytest.mark.parametrize(
    ("n", "depth"),
    [
        (12.0555, -0.524),
        (5.053, None),
        (6.934, None),
        (9.959, None),
        (18.939, -0.464),
        (22.018, -0.308),
        (30.977, -0.590),
        (41.016, -0.419),
        (71.953, -0.649),
    ],
)
def test_wells_for_a_harmonic_timbre(n, depth):
    found_n, found_depth = well_near(theory.power_law_potential, round(n))
    assert found_n == approx(n, abs=0.003)
    assert depth is None or found_depth == approx(depth, abs=0.003)


def test_the_potential_is_smooth_at_whole_numbers():
    n = np.arange(1.0, 13)
    for offset in (0, 1e-12, 1e-5):
        assert theory.power_law_potential(n + offset) == approx(theory.power_law_potential(n + 1e-4), abs=0.002)


@pytest.mark.parametrize(("steps", "depth"), [(13.039, -0.120), (25.978, -0.151), (38.984, -0.211)])
def test_the_clarinets_wells_in_the_tritave(steps, depth):
    found = well_near(lambda count: theory.clarinet_potential(count / TRITAVE_OCTAVES), round(steps))
    assert found == (approx(steps, abs=0.005), approx(depth, abs=0.003))


def test_the_clarinet_still_likes_twelve():
    assert well_near(theory.clarinet_potential, 12) == approx((12.098, -0.254), abs=0.003)


@pytest.mark.parametrize(
    ("epsilon", "near_12", "depth_72"),
    [(0, 12.064, -0.487), (1e-4, 12.050, -0.285), (4e-4, 12.039, -0.153), (1e-3, 12.049, None)],
)
def test_a_piano_stretches_twelve_and_loses_seventy_two(epsilon, near_12, depth_72):
    piano = functools.partial(theory.piano_potential, inharmonicity=epsilon)
    assert well_near(piano, 12)[0] == approx(near_12, abs=0.003)
    assert depth_72 is None or well_near(piano, 72)[1] == approx(depth_72, abs=0.005)


def test_the_models_are_limits_of_lists_of_partials():
    n, k = np.linspace(1, 40, 79), np.arange(1.0, 2_001)
    assert theory.timbre_potential(n, 110 * k, k**-2) == approx(theory.power_law_potential(n, sigma=2), abs=1e-4)
    odd = k[::2]
    assert theory.timbre_potential(n, odd, odd**-2) == approx(theory.clarinet_potential(n, sigma=2), abs=1e-4)
    assert theory.power_law_potential(n, sigma=60) == approx(theory.timbreless_potential(n))


@pytest.mark.parametrize(("terms", "expected"), [(1_000, [-5.60, -3.82, -3.36]), (100, [-3.46, -2.44, -1.77])])
def test_the_best_periods(terms, expected):
    assert theory.period_potential([2, 3 / 2, 3], terms=terms) == approx(expected, abs=0.05)
    assert theory.scale_structure(0, period=3, terms=terms) == approx(expected[2], abs=0.05)


@pytest.mark.parametrize(
    ("period", "steps", "expected"), [(2, 12, [0, 4.98, 3.86, 3.16]), (3, 19, [0, 7.01, 4.98, 8.84])]
)
def test_the_best_notes_of_a_period(period, steps, expected):
    phase = np.arange(-10, 5_001) / 10_000
    places, _ = theory.wells(steps * phase, theory.scale_structure(phase, period=period))
    assert places[:4] == approx(expected, abs=0.02)


def test_the_sum_over_fractions_is_zeta():
    at_0, at_1 = theory.farey_sum([0, 1], sigma=2, largest=2_000)
    assert theory.zeta_weight([0, 1], sigma=2) == approx([2.5, 1.39954], abs=1e-5)
    assert at_0 == approx(2.4986, abs=1e-4) and at_0 == approx(2.5, abs=0.002)
    assert at_1 == approx(1.39977, abs=1e-5) and at_1 == approx(1.39954, abs=0.001)


def test_the_coefficients_collect_the_fractions_of_each_complexity():
    n = np.arange(1, 200)
    expected = [
        sum(math.cos(1.3 * math.log(a * a / c)) for a in range(1, c + 1) if c % a == 0 and math.gcd(a, c // a) == 1)
        for c in n
    ]
    assert theory.complexity_coefficients(n, t=1.3) == approx(expected, abs=1e-9)
    n = np.arange(1, 20_000)
    assert theory.complexity_coefficients(n, t=1) @ n**-2.0 == approx(1.39954, abs=0.001)
