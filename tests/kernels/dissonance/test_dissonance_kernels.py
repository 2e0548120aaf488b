"""Each kernel against the NumPy statement of its equations in the theory package."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from support.drummer import RATE_HZ, drums, steady
from terzo.engine.processors.dissonance.tables import CHANNEL_HZ, pair_state, rhythm_state
from terzo.engine.theory import dissonance as theory
from terzo.engine.theory.roughness import roughness
from terzo.kernels.dissonance.contrast import BANK_RATE_HZ, DECIMATION, FRAME_SAMPLES, FRAMES_PER_S
from terzo.kernels.dissonance.pairs import sum_pairs
from terzo.kernels.dissonance.rhythm import WINDOW_FRAMES, follow_rhythm

FRAME = DECIMATION * FRAME_SAMPLES


@given(st.integers(1, 64), st.integers(0, 1_000))
def test_the_sums_over_pairs(count, seed):
    generator = np.random.default_rng(seed)
    hz, amplitudes = np.sort(2 ** generator.uniform(1, 13.5, count)), generator.uniform(0.01, 1, count)
    clash, rough = sum_pairs(pair_state(), hz, amplitudes)
    assert clash == approx(theory.dissonance(hz, amplitudes), rel=1e-5)
    assert rough == approx(roughness(hz, amplitudes), abs=1e-4)


def followed(samples):
    """The state, and the reading, after all of `samples`."""
    state, audio = rhythm_state(), np.append(np.zeros(FRAME, np.float32), samples)
    audio.flags.writeable = False
    readings = [follow_rhythm(state, audio[:end], 1) for end in range(2 * FRAME, audio.size + 1, FRAME)]
    return state[0], readings[-1]


def test_the_bank_gives_the_rhythmic_signal():
    samples = drums(steady(120, 3, start_s=0))
    rhythm, _ = followed(samples)
    decimated = np.convolve(samples, rhythm["taps"])[DECIMATION - 1 : samples.size : DECIMATION]
    expected = theory.rhythmic_signal(decimated, BANK_RATE_HZ, CHANNEL_HZ, frame_size=FRAME_SAMPLES)
    assert rhythm["frames"] == expected.size
    assert rhythm["profile"][: expected.size] == approx(expected, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("duration_s", [8, 25])
@pytest.mark.parametrize("jitter_s", [0, 0.02])
def test_the_reading_is_the_dissonance_of_that_signal(duration_s, jitter_s):
    rhythm, reading = followed(drums(steady(113, 30, start_s=0), jitter_s=jitter_s)[: duration_s * RATE_HZ])
    frames = rhythm["frames"]
    assert frames == duration_s * FRAMES_PER_S
    profile = rhythm["profile"][np.arange(max(frames - WINDOW_FRAMES, 0), frames) % WINDOW_FRAMES]
    assert reading == approx(theory.rhythm_dissonance(profile, FRAMES_PER_S), abs=0.02)


def test_silence_leaves_no_denormal_numbers():
    rhythm, _ = followed(np.append(drums(steady(120, 1, start_s=0)), np.zeros(10 * RATE_HZ, np.float32)))
    assert not rhythm["real"].any() and not rhythm["imag"].any()
