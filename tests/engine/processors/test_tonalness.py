"""Tonalness through the engine, on synthesized sound."""

import pickle

import numpy as np
import pytest
from pytest import approx

from support.listening import listen
from support.tones import TONALNESS_TABLE, harmonics, noise, sines
from terzo.engine import Engine
from terzo.engine.theory import tonalness as library

SEMITONE = 2 ** (1 / 12)


def settled(samples, rate_hz=48_000, settings=None):
    """The events from when the window is full."""
    return [event for event in listen(samples, rate_hz, "tonalness", settings) if event.at >= 0.4]


def scales(event):
    return event.tonalness, event.beating, event.change, event.fundamental_hz


@pytest.mark.parametrize("rate_hz", [8_000, 44_100])
@pytest.mark.parametrize(("hz", "power", "eta1", "eta2", "peak_hz"), TONALNESS_TABLE)
def test_the_table(hz, power, eta1, eta2, peak_hz, rate_hz):
    for event in settled(sines(hz, rate_hz=rate_hz), rate_hz):
        assert event.eta1 == approx(eta1, rel=0.05)
        assert event.eta2 == approx(eta2, rel=0.05, abs=5e-4 if eta2 < 1e-3 else 0)
        assert event.fundamental_hz == (approx(peak_hz, rel=0.001) if peak_hz and peak_hz > 20 else None)


def test_a_tempered_third_beats_more_than_a_pure_one():
    pure, tempered = (settled(sines(*harmonics(220, 220 * ratio))) for ratio in (5 / 4, SEMITONE**4))
    assert min(event.eta2 for event in tempered) > 2 * max(event.eta2 for event in pure)
    assert max(event.beating for event in pure) < 0.1 < 0.25 < min(event.beating for event in tempered)


def test_the_display_scales_mean_what_is_documented():
    assert scales(settled(sines(440))[-1]) == (0, 0, 0, None)
    assert scales(settled(sines(*harmonics(220)))[-1]) == approx((0.9, 0, 0, 220), abs=0.01)
    jump = settled(np.concatenate([sines(440), np.zeros(24_000), sines(660)]))
    assert next(event.change for event in jump if event.at > 1.5 and event.change is not None) == 1


@pytest.mark.parametrize("gain", [0.001, 10])
def test_gain_changes_omega_alone(gain):
    samples = np.concatenate([sines(*harmonics(220, 277.18)), sines(*harmonics(196, 293.66))])
    for event, scaled in zip(settled(samples), settled(gain * samples), strict=True):
        assert scales(scaled) == approx(scales(event), abs=0.011)
        assert (scaled.eta1, scaled.eta2) == approx((event.eta1, event.eta2), rel=0.001)
        assert scaled.omega == approx(gain**2 * event.omega, rel=0.01, abs=gain**2 * 1e-4)


@pytest.mark.parametrize("samples", [np.zeros(48_000), noise("pink", seconds=1)], ids=["silence", "noise"])
def test_no_partials_give_no_reading(samples):
    events = listen(np.concatenate([sines([220, 330]), samples]), 48_000, "tonalness")
    assert [event.at for event in events] == approx(np.arange(1, 41) / 20)
    for event in events[28:]:
        assert (event.eta1, event.eta2, event.omega, *scales(event)) == (0, 0, 0, None, None, None, None)


def test_the_loudness_weighting_is_the_librarys():
    hz, amplitudes = harmonics(110, 146.83, count=3)
    event = settled(sines(hz, amplitudes), settings={"tonalness.weighting": "loudness"})[-1]
    assert event.eta1 == approx(library.eta1(hz, amplitudes, weighting="loudness"), rel=0.01)
    assert event.eta1 != approx(library.eta1(hz, amplitudes), rel=0.1)


def test_the_snapshot_shows_the_missing_fundamental_and_changes_nothing():
    samples, engine = sines([600, 800, 1000]), Engine(48_000, settings={"engine.only": "tonalness"})
    engine.process(sines(123))
    engine.reset()
    assert not engine._pipeline.snapshot("tonalness").psi1.any()
    events = engine.process(samples[:24_000])
    snapshot = engine._pipeline.snapshot("tonalness")
    assert events + engine.process(samples[24_000:]) == listen(samples, 48_000, "tonalness")

    assert snapshot.reading == events[-1]
    assert snapshot.hz[np.argmax(snapshot.psi1 - snapshot.psi0)] == approx(200, rel=0.005)
    assert snapshot.psi0.max() == approx(1, rel=0.01)
    assert snapshot.history_s[[0, -1]].tolist() == [-10, 0]
    assert snapshot.tonalness_history[-1] == approx(events[-1].tonalness)
    assert np.isnan(snapshot.beating_history[:-10]).all()
    assert len(pickle.dumps(snapshot)) < 100_000
