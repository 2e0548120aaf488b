import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from terzo.engine.theory import dissonance as theory
from terzo.engine.theory.dissonance import musical_function

PHI = (1 + math.sqrt(5)) / 2


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (1 / PHI, 1 / 3),
        (PHI, 2 / 3),
        (1, 1 / 2),
        (2, 3 / 4),
        (3 / 2, 5 / 8),
        (4 / 3, 9 / 16),
        (5 / 4, 17 / 32),
        (math.sqrt(2), 3 / 5),
        (0, 0),
        (5e-324, 0),
        (1e308, 1),
    ],
)
def test_values_of_the_musical_function(x, expected):
    assert musical_function(x) == approx(expected, abs=1e-9)


def test_question_mark():
    assert theory.question_mark([[0, 1 / PHI], [0.5, 1]]) == approx(np.array([[0, 2 / 3], [0.5, 1]]), abs=1e-9)


def test_inversion_and_halving():
    x = np.exp(np.random.default_rng(0).normal(0, 1.5, 2_000))
    assert musical_function(x) + musical_function(1 / x) == approx(1, abs=1e-9)
    assert musical_function(1 / (1 + 1 / x)) == approx(musical_function(x) / 2, abs=1e-9)


def test_a_mediant_lies_half_way():
    a, b = theory.enumerate_fractions(10)
    order = np.argsort(a / b)
    a, b = a[order], b[order]
    assert (a[1:] * b[:-1] - a[:-1] * b[1:] == 1).all()
    values = musical_function(a / b)
    assert musical_function((a[1:] + a[:-1]) / (b[1:] + b[:-1])) == approx((values[1:] + values[:-1]) / 2, abs=1e-9)


def test_the_enumeration_follows_the_corrected_recurrence():
    listed = [Fraction(int(a), int(b)) for a, b in zip(*theory.enumerate_fractions(9), strict=True)]
    assert [str(q) for q in listed[:8]] == ["1", "1/2", "2", "1/3", "3/2", "2/3", "3", "1/4"]
    assert listed[1:] == [1 / (2 * math.floor(q) - q + 1) for q in listed[:-1]]
    assert [listed[2**depth - 1] for depth in range(9)] == [Fraction(1, depth + 1) for depth in range(9)]


@pytest.mark.parametrize("depth", [1, 2, 7, 16])
def test_sums_to_a_depth(depth):
    a, b = theory.enumerate_fractions(depth)
    assert a.size == 2**depth - 1
    assert (theory.harmonicity(a, b) == np.floor(np.log2(np.arange(1, a.size + 1))) + 1).all()
    assert (1 / theory.complexity(a, b)).sum() == approx(depth, abs=1e-9)
    assert theory.tree_sum(0, sigma=1, depth=depth) == approx(depth, abs=1e-9)
    assert theory.tree_sum(0, sigma=0, depth=depth) == approx(2**depth - 1, abs=1e-9)
    assert theory.tree_measure(lambda q: q, depth=depth) == approx(1.5 - (depth + 3) / 2 ** (depth + 1), abs=1e-6)


def test_the_sum_of_complexities_outgrows_the_levels():
    assert theory.tree_sum(0, sigma=-1, depth=16) / theory.tree_sum(0, sigma=-1, depth=15) == approx(4.56, abs=0.005)


def test_fractions_are_reduced_first():
    assert theory.complexity([6, 45, 2001], [4, 32, 1000]).tolist() == [6, 1440, 2_001_000]
    assert theory.harmonicity([6, 10], 4).tolist() == [3, 4]


def test_moments():
    assert theory.moment(1) == approx(1.5, abs=1e-6)
    assert theory.moment([0, 0.5, 2, -2]) == approx([1, 1.11081, 4.29093, 4.29093], abs=1e-4)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (2, 1), (1, 3), (3, 2), (5, 4), (45, 32)])
def test_the_slope_at_a_fraction_follows_its_complexity(a, b):
    limit = a * b * 100 / 2.0 ** (theory.harmonicity(a, b) + 100)
    assert theory.slope_at_fraction(a, b, levels=100) / limit == approx(1.005, abs=0.001)


def test_the_slope_at_a_fraction_is_a_difference_quotient():
    rise = musical_function(11 / 7) - musical_function(10 / 7)
    assert theory.slope_at_fraction(3, 2, levels=3) == approx(rise / math.log(11 / 10))


def test_the_slope_diverges_at_the_golden_ratio_but_not_at_every_irrational():
    assert theory.slope_at(PHI, depth=10) / ((PHI**2 / 2) ** 10 / 5) == approx(1.00003, abs=1e-4)
    tens = math.sqrt(26) - 5  # [0; 10, 10, …]
    assert theory.slope_at(tens, depth=60) < theory.slope_at(tens, depth=30) / 100


@given(st.floats(0.25, 100))
def test_the_kernel_is_even_and_sums_to_one(step_cents):
    cents, masses = theory.measure_kernel(step_cents=step_cents)
    assert masses.sum() == approx(1, abs=1e-9)
    assert (masses == masses[::-1]).all() and masses.min() >= 0
    assert cents[cents.size // 2] == 0 and cents[-1] >= 7200


def test_wells_at_simple_ratios_are_wide():
    cents, masses = theory.measure_kernel(step_cents=0.25)
    assert masses[np.abs(cents) <= 100].sum() == approx(8e-6, rel=0.1)
    assert masses[np.abs(cents) <= 200].sum() == approx(0.004, abs=0.0005)
    assert masses[np.abs(cents - 701.955) <= 25].sum() == approx(1e-4, abs=0.5e-4)
