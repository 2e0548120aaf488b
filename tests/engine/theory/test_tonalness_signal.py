"""The signal forms against the closed forms."""

import numpy as np
import pytest
from pytest import approx

from terzo.engine import TerzoError
from terzo.engine.theory import tonalness as closed
from terzo.engine.theory import tonalness_signal as signal

RATE_HZ = 2_400
START_S = -0.5
TIMES = START_S + np.arange(3 * RATE_HZ) / RATE_HZ
HZ, AMPLITUDES, PHASES = [220, 329.628, 445], [1, 0.7, 0.4], [0.3, 2, 5]
SAMPLES = closed.synthesize(HZ, AMPLITUDES, TIMES, phases=PHASES)


def test_the_fourier_transform_of_a_gaussian_is_a_gaussian():
    f = np.array([-3.0, 0, 1, 5])
    expected = 0.05 * np.sqrt(2 * np.pi) * np.exp(-2 * np.pi**2 * 0.05**2 * f**2 - 2j * np.pi * f * 0.7)
    assert signal.fourier(closed.window(TIMES, 0.7), RATE_HZ, f, start_s=START_S) == approx(expected)


@pytest.mark.parametrize("name", ["gabor", "tau", "tau0"])
@pytest.mark.parametrize("options", [{}, {"sigma_s": 0.03}])
def test_g_and_tau_agree_everywhere(name, options):
    f = np.array([14.6, 55, 109.5, 110, 111.2, 219, 221.5, 330, 445, 700])
    expected = getattr(closed, name)(HZ, AMPLITUDES, f, 1.234, phases=PHASES, **options)
    assert getattr(signal, name)(SAMPLES, RATE_HZ, f, 1.234, start_s=START_S, **options) == approx(expected, abs=1e-7)


def test_gamma_at_the_partial_is_nearly_gamma_at_the_frequency():
    expected = closed.gabor(HZ, AMPLITUDES, [220, 331], 1.0, phases=PHASES, weighting="loudness")
    measured = signal.gabor(SAMPLES, RATE_HZ, [220, 331], 1.0, start_s=START_S, weighting="loudness")
    assert measured == approx(expected, rel=0.005)


@pytest.mark.parametrize("name", ["psi0", "psi1", "psi2"])
def test_the_curves_agree_where_one_term_dominates(name):
    samples, f = closed.synthesize([220, 329.628], 1, TIMES), [109.5, 109.9, 110.5, 218, 220, 331]
    expected = getattr(closed, name)([220, 329.628], 1, f)
    assert expected.max() > 0.3
    assert getattr(signal, name)(samples, RATE_HZ, f, 1.0, start_s=START_S) == approx(expected, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("name", ["psi0", "psi1", "psi2"])
def test_the_closed_forms_bound_the_curves_elsewhere(name):
    hz, f = [220, 226, 330, 441], np.array([14.5, 55, 110, 111, 112, 220, 223, 226])
    samples = closed.synthesize(hz, 1, TIMES, phases=[0, 1, 2, 3])
    measured, bound = getattr(signal, name)(samples, RATE_HZ, f, 1.0, start_s=START_S), getattr(closed, name)(hz, 1, f)
    assert (measured <= bound + 1e-6).all()
    assert (measured < 0.9 * bound)[bound > 0.1].any()


@pytest.mark.parametrize("hz", [[440, 659.255], [400, 1001]])
def test_the_measures_agree_where_one_term_dominates(hz):
    measured = signal.measures(closed.synthesize(hz, 1, TIMES), RATE_HZ, 1.0, start_s=START_S)
    assert measured == approx((closed.power(hz, 1), closed.eta1(hz, 1), closed.eta2(hz, 1)), rel=0.01)


def test_omega_agrees_between_two_steady_sounds():
    first, second = ([400, 600], 1), ([400, 500], [0.5, 1])
    # With a cap of 5, equation 4 reads 0.2 to 1 s for the first moment, and 2 to 10 s for the second.
    times = START_S + np.arange(12 * RATE_HZ) / RATE_HZ
    samples = np.where(times < 1.6, closed.synthesize(*first, times), closed.synthesize(*second, times))
    measured = signal.omega(samples, RATE_HZ, 1.0, 10.0, start_s=START_S, harmonic_cap=5)
    assert measured == approx(closed.omega(first, second, harmonic_cap=5), rel=0.01)


def test_silence_and_times_beyond_the_samples_give_zeros():
    assert signal.measures(np.zeros(100), RATE_HZ, 0.0, harmonic_cap=2) == (0, 0, 0)
    assert signal.measures(SAMPLES, RATE_HZ, 1e6, harmonic_cap=2) == (0, 0, 0)
    assert signal.psi1(SAMPLES, RATE_HZ, 220, 1e6) == 0


def test_nothing_is_found_above_half_the_rate():
    assert signal.gabor(SAMPLES, RATE_HZ, RATE_HZ - 220, 1.0) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: signal.gabor(np.ones((9, 2)), RATE_HZ, 220, 0), "samples cannot have the shape"),
        (lambda: signal.gabor(SAMPLES, 0, 220, 0), "rate_hz cannot be 0"),
        (lambda: signal.tau(SAMPLES, RATE_HZ, 220, np.inf), "t_s cannot be inf"),
        (lambda: signal.fourier(np.ones(10**6), RATE_HZ, np.ones(10**5)), "terms, and the limit is"),
        (lambda: signal.psi1(np.ones(10**5), 48_000, np.ones(5_000), 1), "terms, and the limit is"),
        (lambda: signal.measures(SAMPLES, 192_000, 1, harmonic_cap=64), "the limit is"),
        (lambda: signal.omega(SAMPLES, 48_000, 1, 2, sigma_s=100), "the limit is"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises(TerzoError, match=message):
        call()
