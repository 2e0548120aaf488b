"""Steady tones and noises whose partials are known."""

import numpy as np

# Partials (Hz), H, η1, η2 and the peak of ψ1 − ψ0, with σ = 0.05 s, a cap of 16, amplitudes of 1 and γ = 1.
TONALNESS_TABLE = [
    ((440,), 5.6419, 0, 0, None),
    ((220, 440), 11.284, 0.009908, 0.0002098, 220),
    ((220, 330), 11.284, 0.002049, 0.01028, 110),
    ((220, 329.628), 11.284, 0.002041, 0.07279, 109.9),
    ((240, 320), 11.284, 0.0007446, 0.02293, 80),
    ((240, 300), 11.284, 0.0003659, 0.04127, 60),
    ((220, 233.082), 11.449, 0.00002855, 1.2105, 14.6),
    ((400, 500, 600), 16.926, 0.001375, 0.01067, 200),
    ((600, 800, 1000), 16.926, 0.002062, 0.0002057, 200),
]

# The amplitude of each frequency in a noise.
NOISES = {
    "white": np.ones_like,
    "pink": lambda hz: (hz + 4) ** -0.5,
    "brown": lambda hz: 1 / (hz + 4),
    "band": lambda hz: (hz > 400) & (hz < 1600),
}


def coprime_pairs(cap):
    return [(g, h) for h in range(1, cap + 1) for g in range(1, h + 1) if np.gcd(g, h) == 1]


def harmonics(*fundamentals_hz, count=8):
    """The frequencies and amplitudes of notes with harmonics of amplitude 1/k."""
    k = np.arange(1, count + 1)
    return np.outer(fundamentals_hz, k).ravel(), np.tile(1 / k, len(fundamentals_hz))


def sines(hz, amplitudes=1.0, *, seconds=1.0, rate_hz=48_000, gain=0.1):
    """Partials in phases that are arbitrary, but the same at every call."""
    hz = np.atleast_1d(hz)
    phases = np.random.default_rng(0).uniform(0, 2 * np.pi, hz.size)
    t = np.arange(round(seconds * rate_hz))[:, np.newaxis] / rate_hz
    return gain * np.cos(2 * np.pi * hz * t + phases) @ np.broadcast_to(amplitudes, hz.size)


def noise(colour, *, seconds, rate_hz=48_000, rms=0.1):
    white = np.random.default_rng(1).standard_normal(round(seconds * rate_hz))
    shaped = np.fft.irfft(np.fft.rfft(white) * NOISES[colour](np.fft.rfftfreq(white.size, 1 / rate_hz)))
    return shaped * rms / shaped.std()
