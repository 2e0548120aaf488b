"""Arcela's sections 5 and 6. "Printed" values are the paper's, and "computed" ones those of the corrected formulas."""

import colorsys
from math import degrees, gcd, log2, radians

import numpy as np
import pytest
from pytest import approx

from support.docs import run_examples
from terzo.engine import TerzoError
from terzo.engine.theory import vector_pitch as model

FIGURE_15 = ((468, 2, 0), (585, 1.3, radians(216)))

# Hertz, amplitudes, degrees.
COMPLEXES = {
    "C1": ([600, 800, 1000], 0.9, 90),
    "C1, H3 at 0°": ([600, 800, 1000], 0.9, [0, 90, 90]),
    "C1, H4 at 180°": ([600, 800, 1000], 0.9, [90, 180, 90]),
    "C2": ([1800, 2000, 2200], [0.0675, 0.15, 0.0675], 0),
    "C3": ([1840, 2040, 2240], [0.0675, 0.15, 0.0675], 0),
    "C4": ([200, 400, 600], [4, 3, 0.34], 90),
    "C5": ([200, 400, 600], [3, 1.05, 2], 90),
    "C6": ([200, 400, 600, 800], [4, 3, 0.75, 0.5], 90),
    "C7": ([200, 400, 600, 800], [6, 1.5, 0.65, 0.23], 90),
    "C8": ([200, 400, 600, 800], [6, 1.5, 0.65, 0.37], [91, 0, 90, 90]),
    "C9": ([400, 600, 800, 1200], [2.5, 0.3, 0.5, 0.065], 90),
    "C10": ([400, 600, 800, 1200], [3, 1, 1, 0.5], 90),
}
# Hertz, amplitude, degrees and luts: computed, then printed. None is a value not printed, or not reproducible.
SUMS = {
    "C1": ((229.145, 15.972, 201.65, 93.18), (229.145, None, None, None)),
    "C1, H3 at 0°": ((485.248, 1.766, 150.19, 46.20), (485.25, None, 150, None)),
    "C1, H4 at 180°": ((983.883, 0.638, 199.01, 68.67), (983.88, None, 199.17, None)),
    "C2": ((2024.387, 0.229, 359.88, 104.50), (2024.38, None, 359.88, None)),
    "C3": ((2063.88, 0.231, 359.88, 109.22), (None, None, 359.88, None)),
    "C4": ((200, 16.894, 55.39, 75.08), (200, 16.89, 55.39, 75)),
    "C5": ((150, 7.250, 152.00, 18.13), (150, 7.25, 152, 18)),
    "C6": ((200, 22.347, 166.98, 99.32), (200, 22.35, 167, 99)),
    "C7": ((50, 285.77, 63.56, 79.38), (50, 285.82, 63.56, 79)),
    "C8": ((196.246, 5.488, 51.11, 23.48), (196.25, 5.519, 51.226, 23)),
    "C9": ((200, 18.809, 243.66, 83.59), (200, 18.81, 243.71, 84)),
    "C10": ((150, 41.483, 60.50, 103.71), (150, 41.35, None, None)),
}


def tone(hz, phase_degrees=90, luts=50):
    return hz, 9000 * luts / hz**2, radians(phase_degrees)


def pair_hz(lower_hz, m, n, upper_degrees=90):
    return model.add(tone(lower_hz), tone(lower_hz * n / m, upper_degrees)).hz


def sum_of(name):
    hz, amplitudes, phases = COMPLEXES[name]
    return model.add_all(hz, amplitudes, phases=np.radians(phases))


def cents(hz, reference_hz):
    return 1200 * log2(hz / reference_hz)


def sweep_cents(m, n):
    """The sum at 150 Hz as the upper phase goes round, at 0° and then between every two multiples of 3°."""
    phases = [0, *np.arange(1.5, 360, 3), 359.999]
    return np.array([cents(pair_hz(150, m, n, phase), pair_hz(150, m, n, 0)) for phase in phases])


def assert_tone(result, expected, luts_tolerance):
    measured = (result.hz, result.amplitude, degrees(result.phase), model.loudness(result))
    tolerances = ({"abs": 0.03}, {"rel": 0.01}, {"abs": 0.3}, {"abs": luts_tolerance})
    for value, wanted, tolerance in zip(measured, expected, tolerances, strict=True):
        assert wanted is None or value == approx(wanted, **tolerance)


def test_a_tone_becomes_a_colour_and_comes_back():
    rng = np.random.default_rng(0)
    tones = np.stack([30 * 2 ** rng.uniform(0.1, 10, 50), rng.uniform(0.1, 5, 50), rng.uniform(0.1, 6, 50)], axis=-1)
    expected = [colorsys.hsv_to_rgb(hue / 360, saturation, value) for hue, saturation, value in model.to_hsv(tones)]
    assert model.to_vector(tones) == approx(np.array(expected))
    assert model.from_vector(model.to_vector(tones)) == approx(tones)
    assert model.from_qol(model.to_qol(tones)) == approx(tones)


def test_coordinates():
    assert model.to_qol((600, 0.9, radians(90))) == approx([1.25, 4.25, 36])
    assert model.to_hsv((600, 0.9, radians(90))) == approx([90, 0.425, 0.36])
    assert model.colour((960, 0.001, radians(36))) == "#ff7d7d"
    assert model.loudness([(400, 1.05, 0), (30, 1000, 0)]) == approx([18.7, 100], abs=0.05)


def test_transposition_keeps_loudness_and_shape_and_can_be_undone():
    x, y = model.transpose_down(*FIGURE_15[::-1])
    assert (468 / x.hz, y.hz / x.hz, degrees(x.phase), degrees(y.phase)) == approx((1.95, 1.25, 90, 328.5))
    assert model.loudness([x, y]) == approx(model.loudness(FIGURE_15))
    assert model.transpose_up(y, FIGURE_15[0]) == approx(FIGURE_15[1])


def test_harmonic_numbers():
    assert model.harmonic_numbers(468, 585) == (4, 5)
    assert model.harmonic_numbers(31, 32) == (31, 32)
    assert model.harmonic_numbers(32, 33) is None
    assert model.harmonic_numbers(220, 329.628) is None


@pytest.mark.parametrize(
    ("n", "phase", "printed", "computed"),
    [(5, 328.5, 0.566, 0.5667), (4, 90, 1, 1), (4, 123, 0.816, 0.8167), (4, 198, 0.399, 0.4), (4, 270, 0, 0)],
)
def test_symmetry_of_figures_9_and_10(n, phase, printed, computed):
    xi = model.symmetry(tone(400), tone(100 * n, phase))
    assert xi == approx(printed, abs=0.002)
    assert xi == approx(computed, abs=0.002)


def test_symmetry_from_zero_crossings_is_that_of_a_fine_grid():
    rng, alpha = np.random.default_rng(0), (np.arange(65_536) + 0.5) * np.pi / 65_536
    for m, n in [(1, 2), (2, 3), (3, 8), (1, 32), (22, 27), (31, 32)]:
        weight, phase = 10 ** rng.uniform(-1, 1), rng.uniform(0, 2 * np.pi)
        ahead, behind = (np.cos(m * at) + weight * np.sin(n * at + phase) > 0 for at in (alpha, -alpha))
        xi = model.symmetry(tone(60 * m), tone(60 * n, degrees(phase), 50 * weight))
        assert xi == approx(np.mean(ahead == behind), abs=0.001)


@pytest.mark.parametrize(
    ("weight", "phase", "xi"), [(1, 0, 0.5), (1, 45, 0.625), (1, 90, 1), (0.5, 0, 0.791), (2, 0, 0.209)]
)
def test_the_limit_of_symmetry(weight, phase, xi):
    assert model.symmetry_limit(weight, radians(phase)) == approx(xi, abs=0.002)
    assert model.symmetry(tone(220), tone(329.628, phase, 50 * weight)) == approx(xi, abs=0.002)


def test_the_limit_is_near_the_exact_symmetry_for_large_n():
    rng = np.random.default_rng(0)
    for m in (m for m in range(1, 32) if gcd(m, 32) == 1):
        weight, phase = 10 ** rng.uniform(-0.5, 0.5), rng.uniform(0, 360)
        exact = model.symmetry(tone(60 * m), tone(60 * 32, phase, 50 * weight))
        assert model.symmetry_limit(weight, radians(phase)) == approx(exact, abs=0.01)


@pytest.mark.parametrize(
    ("lower_hz", "m", "n", "phase", "hz"),
    [
        (150, 1, 2, 0, 150),
        (150, 1, 2, 269.9, 150),
        (150, 1, 2, 270, 300),
        (150, 1, 2, 359, 300),
        (150, 2, 3, 89, 37.5),
        (150, 2, 3, 91, 56.25),
        *[(hz, 3, 4, 90, (hz + hz * 4 / 3) / part) for hz, part in [(100, 4), (200, 4), (40, 2), (300, 8), (7000, 8)]],
        (300, 8, 15, 90, 581.25),
    ],
)
def test_octaves_fifths_and_fourths(lower_hz, m, n, phase, hz):
    assert pair_hz(lower_hz, m, n, phase) == approx(hz, abs=1e-6)


def test_a_major_third_rises_and_then_jumps_an_octave():
    before, after, end = (cents(pair_hz(150, 4, 5, phase), pair_hz(150, 4, 5, 0)) for phase in (329.5, 330.5, 359.999))
    assert before == approx(44.2, abs=0.5) and before == approx(44, abs=0.5)
    assert (after, end) == approx((1244.2, 1247.7), abs=1) and (after, end) == approx((1244, 1247), abs=1)


@pytest.mark.parametrize(("m", "n", "at_degrees"), [(4, 5, 330), (5, 6, 30), (22, 27, 168.5), (5, 8, 345)])
def test_intervals_with_one_jump(m, n, at_degrees):
    assert np.count_nonzero(np.abs(np.diff(sweep_cents(m, n))) > 600) == 1
    assert abs(cents(pair_hz(150, m, n, at_degrees + 0.5), pair_hz(150, m, n, at_degrees - 0.5))) > 600


@pytest.mark.parametrize(
    ("m", "n", "rise_cents", "printed"),
    [(3, 4, 88.45, 88), (8, 9, 20.49, 20), (25, 36, 228.7, None), (3, 5, -57.2, None), (8, 15, -11.3, None)],
)
def test_intervals_without_a_jump(m, n, rise_cents, printed):
    sweep = sweep_cents(m, n)
    assert np.abs(np.diff(sweep)).max() < 50
    assert sweep[-1] == approx(rise_cents, abs=0.5)
    assert printed is None or sweep[-1] == approx(printed, abs=1)


def test_an_octave_higher_the_fourth_jumps_and_the_third_does_not():
    assert abs(cents(pair_hz(300, 3, 4, 359), pair_hz(300, 3, 4, 0))) > 600
    assert abs(cents(pair_hz(300, 4, 5, 359), pair_hz(300, 4, 5, 0))) < 100


def test_the_tones_of_figure_15():
    assert_tone(model.add(*FIGURE_15), (263.593, 6.342, 266.91, 48.96), 0.2)


@pytest.mark.parametrize("name", COMPLEXES)
def test_the_complexes_of_section_6(name):
    computed, printed = SUMS[name]
    assert_tone(sum_of(name), computed, 0.2)
    assert_tone(sum_of(name), printed, 1)


@pytest.mark.parametrize(
    ("name", "reference_hz", "distance"),
    [
        ("C1", 200, 236),
        ("C1, H3 at 0°", 229.145, 1299),
        ("C1, H4 at 180°", 229.145, 2523),
        ("C2", 200, 4007),
        ("C3", 2024.387, 33.4),
        ("C8", 200, -33),
    ],
)
def test_distances_in_cents(name, reference_hz, distance):
    assert cents(sum_of(name).hz, reference_hz) == approx(distance, abs=0.5)


def test_three_tones_depend_on_the_symmetry(monkeypatch):
    monkeypatch.setattr(model, "symmetry", lambda first, second: 1.0)
    changed = [sum_of(name).hz for name in ("C1, H3 at 0°", "C1, H4 at 180°", "C2", "C10")]
    assert changed == approx([228.6, 231.8, 2018.2, 75], abs=0.05)
    assert model.add(*FIGURE_15).hz == approx(263.593, abs=0.001)


@pytest.mark.parametrize("name", COMPLEXES)
def test_the_limit_alone_keeps_the_frequencies(name, monkeypatch):
    monkeypatch.setattr(model, "harmonic_numbers", lambda lower_hz, upper_hz: None)
    assert abs(cents(sum_of(name).hz, 193.5 if name == "C8" else SUMS[name][0][0])) < 2


def test_gain_and_order_do_not_matter_but_the_origin_of_time_does():
    loud, quiet = model.add_all([600, 800, 1000], 0.9), model.add_all([1000, 50, 600, 800], [9e-6, 0, 9e-6, 9e-6])
    assert (quiet.hz, 1e5 * quiet.amplitude, quiet.phase) == approx(loud)
    hz = np.array([600, 800, 1000])
    moved = [model.add_all(hz, 0.9, phases=np.pi / 2 + 2 * np.pi * hz * t).hz for t in np.arange(120) / 24_000]
    assert (min(moved), max(moved)) == approx((229, 486), abs=1)


def test_grey_cancelled_and_silent_sums_have_no_pitch():
    assert model.add(tone(200), tone(300)) is None
    assert model.add(tone(200), tone(200, 270)) is None
    assert model.add_all([200, 300, 500], [9, 4, 1]) is None
    assert model.add_all([200, 300], 0) is None
    assert np.isnan(model.from_vector([[0.5, 0.5, 0.5], [0, 0, 0]])).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: model.add_all([20, 200], 1), "hz cannot hold 20. Give finite numbers from 30 up to 30720"),
        (lambda: model.add_all([200, 300], 1, phases=[1, 2, 3]), "one for each frequency"),
        (lambda: model.add_all(np.full(10**5, 200), 1), "the limit is 1,024"),
        (lambda: model.to_vector(np.broadcast_to(200.0, (10**9, 3))), "the limit is"),
        (lambda: model.to_vector((200, -1, 0)), "amplitude cannot hold -1"),
        (lambda: model.add((200, 1), tone(300)), "Give three numbers"),
        (lambda: model.add([tone(200), tone(250)], tone(300)), "several tones"),
        (lambda: model.from_qol((3, 1, 1)), "quotient cannot hold 3"),
        (lambda: model.from_vector((1, np.nan, 0)), "vectors cannot hold nan"),
        (lambda: model.harmonic_numbers(300, 200), "upper_hz cannot be 200"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(TerzoError, match=message):
        call()


def test_the_docs_page_runs(tmp_path):
    run_examples("pitch.md", tmp_path)
    assert (tmp_path / "pitch.png").stat().st_size > 0
