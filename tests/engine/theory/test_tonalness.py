import math

import numpy as np
import pytest
from pytest import approx

from support.docs import run_examples
from support.tones import TONALNESS_TABLE, coprime_pairs, harmonics
from terzo.engine import TerzoError
from terzo.engine.theory import tonalness

SEMITONE = 2 ** (1 / 12)


@pytest.mark.parametrize(("hz", "power", "eta1", "eta2", "peak_hz"), TONALNESS_TABLE)
def test_the_table(hz, power, eta1, eta2, peak_hz):
    assert tonalness.power(hz, 1) == approx(power, rel=0.01)
    assert tonalness.eta1(hz, 1) == approx(eta1, rel=0.01, abs=1e-9)
    assert tonalness.eta2(hz, 1) == approx(eta2, rel=0.01, abs=1e-9)
    assert tonalness.implied_fundamental(hz, 1) == (peak_hz and approx(peak_hz, rel=0.01))


@pytest.mark.parametrize(
    ("root_hz", "ratio", "eta2"),
    [
        (220, SEMITONE**4, 1.07),
        (220, 5 / 4, 0.105),
        (130.8, SEMITONE, 7.46),
        (130.8, SEMITONE**7, 0.84),
        (220, SEMITONE, 0.95),
        (220, SEMITONE**7, 1.20),
        (440, SEMITONE, 0.05),
        (440, SEMITONE**7, 2.24),
    ],
)
def test_beating_of_two_harmonic_notes(root_hz, ratio, eta2):
    # The least of them is known to two decimals only.
    assert tonalness.eta2(*harmonics(root_hz, root_hz * ratio)) == approx(eta2, rel=0.01, abs=0.005 * (eta2 < 0.1))


def test_tau_and_the_curves_are_the_printed_sums():
    b, a, c = np.array([100, 151, 203.0]), np.array([1, 0.7, 0.4]), np.array([0.3, 2, 5])
    f, t, cap = np.linspace(5, 210, 300), 0.37, 6
    tau, psi1, psi2 = 0, 0, 0
    for g, h in coprime_pairs(cap):
        for i, j in np.ndindex(3, 3):
            term = a[i] * a[j] * np.exp(-2 * np.pi**2 * 0.05**2 * ((g * f - b[i]) ** 2 + (h * f - b[j]) ** 2))
            term /= math.sqrt(g * h)
            beat = 2 * np.pi * (b[j] / h - b[i] / g)
            tau += term * np.exp(-1j * (beat * t + c[j] - c[i]))
            psi1 += term
            psi2 += term * abs(beat)
    assert tonalness.tau(b, a, f, t, phases=c, harmonic_cap=cap) == approx(tau, abs=1e-9)
    assert tonalness.psi1(b, a, f, harmonic_cap=cap) == approx(psi1, abs=1e-9)
    assert tonalness.psi2(b, a, f, harmonic_cap=cap) == approx(psi2, abs=1e-9)


@pytest.mark.parametrize("options", [{}, {"sigma_s": 0.02, "harmonic_cap": 5}, {"weighting": "loudness"}])
def test_the_measures_are_the_integrals_of_the_curves(options):
    first, second = ([110, 166, 221], [1, 0.5, 0.8]), ([110, 170], [0.3, 1])
    plain_options = {key: value for key, value in options.items() if key != "harmonic_cap"}
    step = 0.05
    f = np.arange(step / 2, 280, step)
    psi0, psi1 = tonalness.psi0(*first, f, **plain_options), tonalness.psi1(*first, f, **options)
    power = psi0.sum() * step
    assert tonalness.power(*first, **plain_options) == approx(power, rel=1e-4)
    assert tonalness.eta1(*first, **options) == approx(((psi1 - psi0) ** 2).sum() * step / power**2, rel=1e-3)
    assert tonalness.eta2(*first, **options) == approx(tonalness.psi2(*first, f, **options).sum() * step / power)
    distance = np.abs(tonalness.psi1(*second, f, **options) - psi1).sum() * step
    assert tonalness.omega(first, second, **options) == approx(distance, rel=1e-3)


def test_only_omega_and_power_grow_with_the_level():
    hz, amplitudes = harmonics(220, 277)
    for measure in (tonalness.eta1, tonalness.eta2, tonalness.implied_fundamental):
        assert measure(hz, 1e-200 * amplitudes) == approx(measure(hz, amplitudes))
    assert tonalness.omega((hz, amplitudes), (hz, 3 * amplitudes), normalised=True) == approx(0, abs=1e-12)
    assert tonalness.omega((hz, 3 * amplitudes), (440, 3)) == approx(9 * tonalness.omega((hz, amplitudes), (440, 1)))


@pytest.mark.parametrize("silence", [([220, 330], 0), ([], [])])
def test_silence_gives_zeros(silence):
    assert (tonalness.power(*silence), tonalness.eta1(*silence), tonalness.eta2(*silence)) == (0, 0, 0)
    assert tonalness.implied_fundamental(*silence) is None
    assert tonalness.omega(silence, (440, 1), normalised=True) == approx(1)


def test_semitones_and_hertz_are_inverses():
    assert tonalness.hz_to_semitones([220, 440 * SEMITONE]) == approx([-12, 1])
    assert tonalness.semitones_to_hz(tonalness.hz_to_semitones(123, reference_hz=50), reference_hz=50) == approx(123)


def test_the_loudness_weighting_is_the_a_curve():
    decibels = 20 * np.log10(tonalness.gamma([100, 1000, 2000, 10_000], weighting="loudness"))
    assert decibels == approx([-19.1, 0, 1.2, -2.5], abs=0.05)
    assert tonalness.gamma([100, 1000]).tolist() == [1, 1]


def test_results_have_the_shape_of_their_axes():
    assert tonalness.gabor([220, 330], 1, np.ones((2, 3)), np.ones(4)).shape == (2, 3, 4)
    assert tonalness.tau0([220, 330], 1, 220, [0, 1]) == approx([1, 1])
    assert tonalness.psi2([220, 330], 1, 110).shape == ()
    assert tonalness.window([1, 1.05], 1) == approx([1, math.exp(-0.5)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tonalness.eta1([220, -1], 1), "hz cannot hold -1"),
        (lambda: tonalness.eta1([220, 330], [1, np.nan]), "amplitudes cannot hold nan"),
        (lambda: tonalness.eta2([220, 330], 1, sigma_s=0), "sigma_s cannot be 0"),
        (lambda: tonalness.eta2([220], 1, weighting="A"), "flat, loudness"),
        (lambda: tonalness.tau([220, 330], 1, 110, 0, phases=[0, 1, 2]), "one for each frequency"),
        (lambda: tonalness.omega([220, 330, 440], [220]), "as a pair"),
        (lambda: tonalness.eta2([220], 1, harmonic_cap=10**6), "from 1 to 64"),
        (lambda: tonalness.eta1(np.arange(1, 10**5), 1), "the limit is 1,024"),
        (lambda: tonalness.eta1([20_000], 1, sigma_s=100), "grid points, and the limit is"),
        (lambda: tonalness.eta2(np.arange(1, 1000), 1, harmonic_cap=64), "terms, and the limit is"),
        (lambda: tonalness.tau([220], 1, np.ones(10**5), np.ones(10**5)), "the limit is"),
        (lambda: tonalness.psi2(np.arange(1, 1000), 1, np.ones(10**4)), "the limit is"),
        (lambda: tonalness.synthesize(np.arange(1, 1000), 1, np.ones(10**6)), "the limit is"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(TerzoError, match=message):
        call()


def test_the_docs_page_runs(tmp_path):
    run_examples("tonalness.md", tmp_path)
    assert (tmp_path / "tonalness.png").stat().st_size > 0
