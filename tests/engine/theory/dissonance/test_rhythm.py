import numpy as np
import pytest
from pytest import approx

from terzo.engine.theory import dissonance as theory

RATE_HZ = 16_000
TIMES_S = np.arange(RATE_HZ) / RATE_HZ


def test_the_filters_are_the_trapezoid_rule_of_the_integral():
    samples = np.random.default_rng(0).normal(size=500)
    omega, gamma, lags_s = 2 * np.pi * 700, 700 / 5, TIMES_S[:500]
    wavelet = np.cos(omega * lags_s) * np.exp(-gamma * lags_s) * gamma / RATE_HZ
    wavelet[0] /= 2
    expected = samples * np.convolve(samples, wavelet)[:500]
    assert theory.contrast(samples, RATE_HZ, [300, 700], oscillations=5)[1] == approx(expected, abs=1e-12)


def test_a_steady_tone_leaves_a_quarter_with_full_ripple():
    settled = theory.contrast(np.sin(2 * np.pi * 440 * TIMES_S), RATE_HZ, 440)[0, RATE_HZ // 2 :]
    assert settled.mean() == approx(0.25, abs=0.005)
    assert (settled.min(), settled.max()) == approx((0, 0.5), abs=0.01)


def test_a_step_of_pitch_lifts_the_rhythmic_signal_by_less_than_half():
    tone = np.sin(2 * np.pi * np.cumsum(np.where(TIMES_S < 0.5, 440, 660)) / RATE_HZ)
    profile = theory.rhythmic_signal(tone, RATE_HZ, theory.log_grid(55, 7_040, step_cents=25))
    smooth = np.convolve(profile, np.ones(160) / 160)
    lift = smooth[7_900:12_000].max() / smooth[6_000:7_900].mean() - 1
    print(
        "LIFT",
        [
            np.convolve(profile, np.ones(n) / n)[7_900:12_000].max() / profile[6_000:7_900].mean() - 1
            for n in (40, 80, 160, 320)
        ],
    )
    assert lift == approx(0.43, abs=0.02)


def test_mu_is_the_exponent_and_frames_keep_the_mean():
    tone, channel_hz = np.sin(2 * np.pi * 440 * TIMES_S), theory.log_grid(220, 880, step_cents=100)
    expected = np.sqrt(np.abs(theory.contrast(tone, RATE_HZ, channel_hz))).sum(axis=0) * np.log(2) / 12
    assert theory.rhythmic_signal(tone, RATE_HZ, channel_hz, mu=0.5) == approx(expected)
    frames = theory.rhythmic_signal(tone, RATE_HZ, channel_hz, mu=0.5, frame_size=400)
    assert frames.size == 40 and frames[20:] == approx(expected[8_000:].mean(), rel=0.002)


@pytest.mark.parametrize("seed", range(4))
def test_the_pulse_models(seed):
    regular = theory.regular_pulses(30, 200, pulse_hz=2)
    jittered = theory.regular_pulses(30, 200, pulse_hz=2, jitter_s=0.02, seed=seed)
    random = theory.poisson_pulses(30, 200, pulse_hz=2, seed=seed)
    assert theory.rhythm_dissonance(regular, 200) == approx(0.03, abs=0.02)
    assert theory.rhythm_dissonance(jittered, 200) == approx(0.33, abs=0.05)
    assert theory.rhythm_dissonance(random, 200) == approx(0.46, abs=0.05)
