"""The injection-locked banks and their mixers against the paper's equations."""

import numpy as np
import pytest

from terzo.kernels.beat.oscillators import AMPLITUDES, HARMONICS, inject, mix, pull, seat, turn

K = np.arange(1, HARMONICS + 1)


def test_a_bank_follows_the_update_equation():
    rng, phases = np.random.default_rng(0), np.zeros(HARMONICS)
    seat(phases, 0.3)
    expected = 2 * np.pi * K * 0.3
    for strength in rng.random(500) * (rng.random(500) < 0.1):
        turn(phases, 0.021)
        inject(phases, 0.2 * strength, 0.05)
        expected = expected + 2 * np.pi * K * 0.021
        expected = expected - 0.2 * strength * np.sin(expected - 2 * np.pi * K * 0.05)
    assert np.exp(1j * phases) == pytest.approx(np.exp(1j * expected), abs=1e-8)


def test_injection_locks_to_the_onsets_and_not_between_them():
    phases = np.full(HARMONICS, 0.5)
    for _ in range(100):
        turn(phases, 1.0)
        inject(phases, 0.1, 0.0)
    assert np.cos(phases) == pytest.approx(1)


def test_the_tied_bank_undoes_a_small_error_and_ignores_off_beats():
    for phase in np.linspace(-0.5, 0.5, 41):
        series = -AMPLITUDES @ np.sin(2 * np.pi * K * phase) / (2 * np.pi * AMPLITUDES @ K)
        assert pull(phase) == pytest.approx(series * np.cos(np.pi * phase) ** 16, abs=1e-12)
    assert pull(7.002) == pytest.approx(-0.002, rel=0.01)
    assert max(abs(pull(phase)) for phase in (0.25, 1 / 3, 0.5, 0.75)) < 1e-4


@pytest.mark.parametrize(("apart_cycles", "agreement"), [(0, 1), (0.25, 0), (0.5, -1)])
def test_the_mixers(apart_cycles, agreement):
    cycles = np.arange(200) / 200
    call, response = (2 * np.pi * np.outer(cycles - late, K) for late in (0, apart_cycles))
    out = np.empty((6, cycles.size), np.float32)
    mix(call.astype(np.float32), response.astype(np.float32), out)
    first, second = np.cos(call) @ AMPLITUDES, np.cos(response) @ AMPLITUDES
    assert out[:4] == pytest.approx(np.array([first, second, first + second, first * second]), abs=1e-5)
    # Over a whole cycle the sum frequencies cancel, and the difference term is what remains of the product.
    assert out[4] == pytest.approx(np.mean(first * second) / np.mean(first**2), abs=1e-5)
    assert out[5] == pytest.approx(agreement, abs=1e-5)
