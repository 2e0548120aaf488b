import numpy as np
import pytest
from pytest import approx

from support.tones import NOISES, harmonics, noise, sines
from terzo.engine import Engine, Partials, Processor
from terzo.engine.analyses import Transform


def partials_of(samples):
    """The frequencies and amplitudes at every fifth hop."""
    frames = []

    class Recorder(Processor):
        name = "recorder"
        needs = (Partials,)
        every_hops = 5

        def process(self, hop):
            frames.append((hop.get(Partials).hz.copy(), hop.get(Partials).amplitudes.copy()))

    assert not Engine(48_000, settings={"engine.only": "recorder"}, processors=[Recorder]).process(samples)
    return frames


def test_a_transform_is_the_scaled_magnitude_of_the_newest_samples():
    audio, window = noise("white", seconds=0.1).astype(np.float32), np.hanning(600)
    audio.flags.writeable = False
    transform = Transform(window, 1024)
    transform.apply(audio)
    expected = np.abs(np.fft.rfft(audio[-600:] * window, 1024)) * 2 / window.sum()
    assert transform.magnitudes == approx(expected, abs=1e-6)


@pytest.mark.parametrize("fundamentals_hz", [(27.5,), (440,), (1_000,), (98, 123.47, 164.81)])
def test_partials_are_measured_finely(fundamentals_hz):
    hz, amplitudes = harmonics(*fundamentals_hz, count=8 if len(fundamentals_hz) == 1 else 3)
    found_hz, found_amplitudes = partials_of(sines(hz, amplitudes))[-1]
    assert found_hz == approx(np.sort(hz), abs=0.02)
    assert found_amplitudes == approx(0.1 * amplitudes[np.argsort(hz)], rel=0.015)


def test_the_strongest_32_are_kept():
    hz, amplitudes = 100 * np.arange(1, 51), np.random.default_rng(0).permutation(np.linspace(0.1, 1, 50))
    assert partials_of(sines(hz, amplitudes))[-1][0] == approx(np.sort(hz[np.argsort(amplitudes)[-32:]]), abs=0.02)


@pytest.mark.parametrize("colour", NOISES)
def test_noise_has_no_partials(colour):
    assert not any(hz.size for hz, _ in partials_of(noise(colour, seconds=20)))


def test_silence_an_offset_and_a_click_have_no_partials():
    click = np.zeros(48_000)
    click[12_345] = 1
    for samples in (np.zeros(48_000), np.full(48_000, 0.3), click):
        assert not any(hz.size for hz, _ in partials_of(samples))


def test_a_tone_is_found_in_noise_as_loud_as_itself():
    frames = partials_of(sines([440, 660], seconds=5) + noise("white", seconds=5))[7:]
    assert all(np.abs(hz - wanted).min() < 0.5 for hz, _ in frames for wanted in (440, 660))
    assert np.mean([hz.size for hz, _ in frames]) < 2.1


@pytest.mark.parametrize("gain", [1e-4, 1e3])
def test_gain_only_scales_the_amplitudes(gain):
    samples = sines([220, 330, 1_234], [1, 0.1, 0.005]) + noise("pink", seconds=1, rms=0.001)
    frames = partials_of(samples)
    assert frames[-1][0].size == 3
    for (hz, amplitudes), (scaled_hz, scaled) in zip(frames[3:], partials_of(gain * samples)[3:], strict=True):
        assert scaled_hz == approx(hz, abs=0.01)
        assert scaled == approx(gain * amplitudes, rel=0.001)
