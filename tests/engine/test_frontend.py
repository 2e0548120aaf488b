import numpy as np
import pytest

from terzo.engine import Engine, Processor


def heard(frames, rate_hz, **settings):
    """What a processor is given, hop after hop."""
    hops = []

    class Ear(Processor):
        name = "ear"

        def process(self, hop):
            hops.append(hop.audio[-hop.size :].copy())

    Engine(rate_hz, settings={"engine.only": "ear", **settings}, processors=[Ear]).process(frames)
    return np.concatenate(hops)


def tone(hz, rate_hz, duration_s=4):
    return 0.5 * np.sin(2 * np.pi * hz * np.arange(duration_s * rate_hz) / rate_hz)


@pytest.mark.parametrize("rate_hz", [8_000, 11_025, 22_050, 24_000, 44_100, 44_101, 48_000, 96_000, 192_000])
def test_a_tone_comes_through_clean_and_late_by_half_the_filter(rate_hz):
    delay_s = 16 / min(rate_hz, 24_000)
    expected = 0.5 * np.sin(2 * np.pi * 1_000 * (np.arange(96_000) / 24_000 - delay_s))
    assert np.abs(heard(tone(1_000, rate_hz), rate_hz) - expected)[12_000:].max() < 0.003


def test_what_the_analysis_rate_cannot_hold_does_not_fold_back():
    assert np.abs(heard(tone(15_000, 48_000), 48_000)[4_800:]).max() < 0.5 * 10 ** (-65 / 20)


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda x: np.stack((x, x), 1), id="doubled"),
        pytest.param(lambda x: np.stack((x, -x), 1), id="opposite phase"),
        pytest.param(lambda x: np.stack((0 * x, x), 1), id="one silent"),
        pytest.param(lambda x: np.pad(x[:, None], ((0, 0), (40, 23))), id="one of 64"),
        pytest.param(lambda x: x + 0.3, id="DC"),
        pytest.param(lambda x: (x * 32_768).astype(np.int16), id="int16"),
        pytest.param(lambda x: np.repeat(x.astype(np.float32), 2)[::2], id="strided"),
    ],
)
def test_awkward_audio_sounds_like_the_clean(spoil):
    clean = tone(440, 44_100, 1)
    assert np.abs(np.abs(heard(spoil(clean), 44_100)) - np.abs(heard(clean, 44_100))).max() < 1e-3


def test_damaged_samples_do_not_click():
    clean = tone(110, 48_000, 1)
    damaged = clean.copy()
    damaged[[480, 5_000, 9_001, 20_000]] = np.nan, np.inf, -np.inf, 1e300
    assert np.abs(heard(damaged, 48_000) - heard(clean, 48_000)).max() < 0.01


def test_a_chosen_channel_is_heard_alone():
    first, second = tone(300, 48_000, 1), tone(500, 48_000, 1)
    assert np.array_equal(heard(np.stack((first, second), 1), 48_000, **{"input.channel": 2}), heard(second, 48_000))
