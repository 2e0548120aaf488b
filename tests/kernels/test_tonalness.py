"""The running kernel against the equations, written out on a grid."""

import numpy as np
import pytest
from pytest import approx

from support.tones import TONALNESS_TABLE, coprime_pairs, harmonics
from terzo.engine.theory import tonalness as library
from terzo.kernels.tonalness import (
    GRID_HZ,
    GRID_POINTS,
    MOST_TERMS,
    TERM,
    TONALNESS_STATE,
    draw_terms,
    measure_tonalness,
)

F = np.arange(0, 1_300, GRID_HZ / 2)


class Running:
    def __init__(self, gamma=None):
        self.state, self.terms = np.zeros(1, TONALNESS_STATE), np.zeros(MOST_TERMS, TERM)
        self.curves = np.zeros((2, GRID_POINTS), np.float32)
        self.gamma = np.ones(12_001) if gamma is None else gamma

    def measure(self, hz, amplitudes=1.0):
        order = np.argsort(hz)
        hz, amplitudes = np.array(hz, float)[order], np.broadcast_to(amplitudes, len(hz))[order]
        return measure_tonalness(self.state, hz, amplitudes, self.gamma, self.terms, self.curves)


def curves(b, a):
    """ψ0, ψ1 and ψ2 on F: equations 8, 23, 18 and 19."""
    u = {g: a * np.exp(-2 * np.pi**2 * 0.05**2 * (g * F[:, np.newaxis] - b) ** 2) for g in range(1, 17)}
    psi1 = psi2 = 0
    for g, h in coprime_pairs(16):
        psi1 += u[g].sum(axis=1) * u[h].sum(axis=1) / np.sqrt(g * h)
        psi2 += 2 * np.pi * (u[g] @ np.abs(b / h - b[:, np.newaxis] / g) * u[h]).sum(axis=1) / np.sqrt(g * h)
    return u[1].sum(axis=1) ** 2, psi1, psi2


def integral(curve):
    return curve.sum() * (F[1] - F[0])


@pytest.mark.parametrize("seed", range(3))
def test_every_result_is_that_of_the_equations(seed):
    rng = np.random.default_rng(seed)
    running, before, power_before = Running(), np.zeros(F.size), 1.0
    for hz, amplitudes in (harmonics(*rng.uniform(30, 150, 2), count=8), (rng.uniform(20, 1_200, 9), rng.random(9))):
        psi0, psi1, psi2 = curves(hz, amplitudes)
        power = integral(psi0)
        moved = integral(np.abs(psi1 / power - before / power_before)) / integral(psi1 / power + before / power_before)
        eta1, eta2 = integral((psi1 - psi0) ** 2) / power**2, integral(psi2) / power
        *results, peak_hz = running.measure(hz, amplitudes)
        assert results == approx([power, eta1, eta2, integral(np.abs(psi1 - before)), moved], rel=0.005)
        assert peak_hz == approx(F[np.argmax(psi1 - psi0)], abs=GRID_HZ)
        for beats, expected in ((False, psi1), (True, psi2)):
            drawn = np.zeros(F.size // 2, np.float32)
            draw_terms(running.terms[: running.state["terms"][0]], amplitudes.max() ** 2, beats, drawn)
            assert np.abs(drawn - expected[::2]).max() < 0.002 * expected.max()
        before, power_before = psi1, power


@pytest.mark.parametrize(("hz", "power", "eta1", "eta2", "peak_hz"), TONALNESS_TABLE)
def test_the_table(hz, power, eta1, eta2, peak_hz):
    results = Running().measure(hz)
    assert (*results[:3], results[5]) == approx((power, eta1, eta2, peak_hz or 0), rel=0.01)


def test_gamma_weighs_the_partials():
    hz, amplitudes = harmonics(55.3, 83)
    results = Running(library.gamma(np.arange(12_001), weighting="loudness")).measure(hz, amplitudes)
    expected = [
        measure(hz, amplitudes, weighting="loudness") for measure in (library.power, library.eta1, library.eta2)
    ]
    assert results[:3] == approx(expected, rel=0.005)


def test_silence_after_a_sound_is_one_change_and_then_none():
    running = Running()
    power = running.measure([440])[0]
    assert running.measure([]) == approx((0, 0, 0, power, 1, 0), rel=0.001)
    assert running.measure([]) == (0, 0, 0, 0, 0, 0)


@pytest.mark.parametrize("hz", [np.linspace(20, 21, 32), np.linspace(11_990, 12_000, 32), np.linspace(20, 900, 40)])
def test_the_most_crowded_frames_fit(hz):
    running = Running()
    assert np.isfinite(running.measure(hz, 1e4)).all()
    assert running.state["terms"][0] <= MOST_TERMS
