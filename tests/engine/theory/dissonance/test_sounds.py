import numpy as np
import pytest
from pytest import approx

from terzo.engine.theory import dissonance as theory

K = np.arange(1, 7)
# The just ratio and the semitones; then D for 1/k at 10 cents, just and tempered; then for √k at 5 cents.
INTERVALS = {
    "unison": (1, 0, 0.0119, 0.0119, 0.0120, 0.0120),
    "octave": (2, 12, 0.0227, 0.0227, 0.0383, 0.0383),
    "fifth": (3 / 2, 7, 0.0526, 0.0532, 0.0391, 0.0413),
    "fourth": (4 / 3, 5, 0.1001, 0.1009, 0.0722, 0.0747),
    "major sixth": (5 / 3, 9, 0.1487, 0.2027, 0.0983, 0.1701),
    "major third": (5 / 4, 4, 0.1843, 0.2269, 0.0948, 0.1950),
    "minor third": (6 / 5, 3, 0.1881, 0.2240, 0.1325, 0.2332),
    "minor sixth": (8 / 5, 8, 0.2368, 0.2597, 0.1503, 0.2689),
    "tritone": (45 / 32, 6, 0.2682, 0.2794, 0.2252, 0.3110),
    "minor second": (16 / 15, 1, 0.1479, 0.1424, 0.1837, 0.2443),
    "major second": (9 / 8, 2, 0.1899, 0.1846, 0.1722, 0.1563),
    "major seventh": (15 / 8, 11, 0.1508, 0.1476, 0.1320, 0.1918),
}


def between(ratio, amplitudes, width_cents):
    return theory.dissonance_between(220 * K, amplitudes, 220 * ratio * K, amplitudes, width_cents=width_cents)


def between_on_a_grid(ratio, amplitudes, width_cents):
    grid_hz = theory.log_grid(100, 4_000, step_cents=width_cents / 5)
    low, high = (
        theory.spectrum_of_partials(grid_hz, hz * K, amplitudes, width_cents=width_cents) for hz in (220, 220 * ratio)
    )
    return theory.spectral_dissonance(low, high, step_cents=width_cents / 5)


@pytest.mark.parametrize("measure", [between, between_on_a_grid])
@pytest.mark.parametrize("name", INTERVALS)
def test_two_tones_of_six_harmonics(name, measure):
    just, semitones, *expected = INTERVALS[name]
    found = [
        measure(ratio, *timbre) for timbre in ((1 / K, 10), (K**0.5, 5)) for ratio in (just, 2 ** (semitones / 12))
    ]
    assert found == approx(expected, rel=0.02)


@pytest.mark.parametrize("width_cents", [1, 2, 5, 10, 20, 30])
@pytest.mark.parametrize("amplitudes", [1 / K, np.ones(6)])
@pytest.mark.parametrize("tempered", [False, True])
def test_the_order_of_intervals(width_cents, amplitudes, tempered):
    d = {
        name: between(2 ** (row[1] / 12) if tempered else row[0], amplitudes, width_cents)
        for name, row in INTERVALS.items()
    }
    middle = [d[name] for name in ("fourth", "major sixth", "major third", "minor third", "minor sixth")]
    assert d["unison"] < d["octave"] < d["fifth"] < min(middle) and max(middle) < d["tritone"]


def test_the_result_depends_on_the_width():
    assert [between(1.5, 1 / K, width) for width in (5, 10, 20)] == approx([0.020, 0.053, 0.106], abs=0.001)


def test_a_pure_semitone_scores_below_a_pure_fifth():
    assert theory.pair_dissonance([100, -701.955]) == approx([0.001, 0.007], abs=0.0005)


def test_d_is_symmetric_but_no_distance():
    low, high = (220 * K, 1 / K), (330 * K, 1 / K)
    assert theory.log_affinity(*low, *high) == approx(-1.49, abs=0.01)
    assert theory.log_affinity(*high, *low) == approx(theory.log_affinity(*low, *high))
    assert theory.log_affinity(*low, *low) == approx(0, abs=1e-12)


def test_a_sum_of_sounds_adds_their_relations_and_ignores_gain():
    mixed = theory.dissonance(np.append(220 * K, 311 * K), np.tile(1e-5 / K, 2))
    assert mixed == approx((between(1, 1 / K, 10) + between(311 / 220, 1 / K, 10)) / 2)


def test_exchanging_the_sounds_reverses_the_curve():
    cents, one, other = np.linspace(-1200, 1200, 97), (220 * K, 1 / K), ([300, 710], [1, 2])
    curve = theory.mutual_dissonance_curve(cents, *one, *other)
    assert curve == approx(theory.mutual_dissonance_curve(-cents, *other, *one))
    assert curve != approx(curve[::-1], rel=0.1)
    assert curve[-1] == approx(theory.dissonance_between(*one, [600, 1420], [1, 2]))


def test_the_curve_on_a_grid_is_that_of_the_partials():
    grid_hz, one, other = theory.log_grid(100, 4_000), (220 * K, 1 / K), ([300, 710], [1, 2])
    spectra = theory.spectrum_of_partials(grid_hz, *one), theory.spectrum_of_partials(grid_hz, *other)
    cents, curve = theory.spectral_dissonance_curve(*spectra)
    assert curve == approx(theory.mutual_dissonance_curve(cents, *one, *other), abs=0.002)
    cents, related = theory.relations(*spectra)
    assert cents[related.argmax()] == approx(1200 * np.log2(710 / 220), abs=1)


def test_the_potential_rebuilds_the_dissonance():
    potential = theory.dissonance_potential(311 * K, 220 * K, 1 / K)
    assert np.average(potential, weights=1 / K) == approx(between(311 / 220, 1 / K, 10))


def test_the_curve_dips_at_the_fifth_and_the_fourth():
    cents = np.arange(300.0, 1000)
    places, _ = theory.wells(cents, theory.dissonance_curve(cents, 220 * K, 1 / K))
    assert places[:2] == approx([702, 498], abs=3)


@pytest.mark.parametrize("nu", [1, 2])
def test_a_signal_gives_the_dissonance_of_its_partials(nu):
    hz, amplitudes = np.append(220 * K, 311 * K), np.tile(1 / K, 2)
    samples = amplitudes @ np.sin(2 * np.pi * np.outer(hz, np.arange(32_000) / 8_000))
    spectrum = theory.spectrum_of_signal(theory.log_grid(100, 4_000), samples, 8_000, nu=nu)
    assert theory.spectral_dissonance(spectrum, spectrum) == approx(theory.dissonance(hz, amplitudes**nu), rel=0.02)


def test_coloured_noise():
    assert [theory.noise_dissonance(sigma) for sigma in (0, 0.5, 1)] == approx([0.500, 0.690, 0.886], abs=0.005)


def test_measured_white_noise_gives_a_half():
    samples = np.random.default_rng(0).normal(size=400_000)
    spectrum = theory.spectrum_of_signal(theory.log_grid(10, 10_240), samples, 24_000)
    assert theory.relative_dissonance(spectrum) == approx(0.5, abs=0.005)
