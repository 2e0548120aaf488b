"""Rhythm (section 4): the contrast Ξ, the rhythmic signal, its dissonance, and the pulse models."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....kernels.arrays import Float64s
from ...errors import TerzoError
from .. import _checks as checks
from .measure import WIDTH_CENTS, scattered
from .spectra import log_grid, relative_dissonance, spectrum_of_signal

OSCILLATIONS = 8.0
# From a slow bar to a drum roll.
RHYTHM_LOW_HZ = 0.25
RHYTHM_HIGH_HZ = 16.0
RHYTHM_STEP_CENTS = 5.0

_MOST_CHANNELS = 2_000
_MOST_FILTER_STEPS = 500_000_000  # some ten seconds


def contrast(
    samples: ArrayLike, rate_hz: float, channel_hz: ArrayLike, *, oscillations: float = OSCILLATIONS
) -> Float64s:
    """Ξn(t, ω) of section 4.1, as channels × samples. Each channel remembers about n = `oscillations` periods."""
    signal, rate_hz, channels = _checked_bank(samples, rate_hz, channel_hz)
    checks.limit(signal.size * channels.size, checks.MOST_VALUES, "values", "Give fewer, or use rhythmic_signal.")
    return np.array(list(_contrast_rows(signal, rate_hz, channels, oscillations)))


def rhythmic_signal(
    samples: ArrayLike,
    rate_hz: float,
    channel_hz: ArrayLike,
    *,
    oscillations: float = OSCILLATIONS,
    mu: float = 1.0,
    frame_size: int = 1,
) -> Float64s:
    """r(t) = ∫ |Ξ|^μ dω/ω of section 4.1, over two or more rising channels such as a `log_grid`.

    Ξ ripples at twice the sound's frequency. With a `frame_size` above 1 the result is smoothed, by a triangle over
    the last two frames, and has one value for each whole frame.
    """
    signal, rate_hz, channels = _checked_bank(samples, rate_hz, channel_hz)
    mu = checks.number("mu", mu, positive=True, maximum=4)
    frame_size = checks.integer("frame_size", frame_size, minimum=1, maximum=signal.size)
    if channels.size < 2 or (np.diff(channels) <= 0).any():
        raise TerzoError("channel_hz is not a band to integrate over. Give two or more rising frequencies.")
    checks.limit(signal.size * channels.size, _MOST_FILTER_STEPS, "filter steps", "Give fewer samples or channels.")
    total = np.zeros(signal.size)
    rows = _contrast_rows(signal, rate_hz, channels, oscillations)
    for width, row in zip(np.gradient(np.log(channels)), rows, strict=True):
        total += width * np.abs(row) ** mu
    frames = total[: total.size // frame_size * frame_size].reshape(-1, frame_size) / frame_size
    rising = np.arange(frame_size) / frame_size
    return np.asarray(frames @ (1 - rising) + np.append(0, frames[:-1] @ rising))


def rhythm_dissonance(
    profile: ArrayLike,
    rate_hz: float,
    *,
    low_hz: float = RHYTHM_LOW_HZ,
    high_hz: float = RHYTHM_HIGH_HZ,
    width_cents: float = WIDTH_CENTS,
) -> float:
    """L[Q] with Q(1) = 1 of a rhythmic signal r(t) (section 4.1): near 0 for regular pulses, near ½ for random ones."""
    grid_hz = log_grid(low_hz, high_hz, step_cents=RHYTHM_STEP_CENTS)
    checks.number("rate_hz", rate_hz, minimum=2 * high_hz)
    spectrum = spectrum_of_signal(grid_hz, profile, rate_hz, width_cents=width_cents)
    if not spectrum.any():
        raise TerzoError("The profile never changes, so it has no rhythm. Give one with pulses.")
    return relative_dissonance(spectrum, step_cents=RHYTHM_STEP_CENTS)


def regular_pulses(
    duration_s: float, rate_hz: float, *, pulse_hz: float, jitter_s: float = 0.0, seed: int = 0
) -> Float64s:
    """The evenly spaced pulses of section 4.2 as a rhythmic signal, each moved by a normal error of `jitter_s`."""
    size, count = _checked_train(duration_s, rate_hz, pulse_hz)
    jitter_s = checks.number("jitter_s", jitter_s, minimum=0, maximum=1e6)
    times_s = np.arange(math.ceil(count)) / pulse_hz + _generator(seed).normal(0, jitter_s, math.ceil(count))
    return _train(times_s * rate_hz, size)


def poisson_pulses(duration_s: float, rate_hz: float, *, pulse_hz: float, seed: int = 0) -> Float64s:
    """The independent pulses of section 4.2 as a rhythmic signal, `pulse_hz` of them a second on average."""
    size, count = _checked_train(duration_s, rate_hz, pulse_hz)
    generator = _generator(seed)
    return _train(generator.uniform(0, size - 1, generator.poisson(count)), size)


def channel_filters(
    channel_hz: Float64s, rate_hz: float, oscillations: float
) -> tuple[NDArray[np.complex128], Float64s]:
    """The pole and the input gain of each channel's y′ = (iω − γ)·y + γ·s, where γ = ω/2πn and Ξ = s·Re y."""
    gains = channel_hz / (oscillations * rate_hz)
    return np.exp(2j * np.pi * channel_hz / rate_hz - gains), gains


def _contrast_rows(signal: Float64s, rate_hz: float, channels: Float64s, oscillations: float) -> Iterator[Float64s]:
    from scipy.signal import lfilter  # slow to import, and the engine does without it

    oscillations = checks.number("oscillations", oscillations, minimum=0.5, maximum=1e6)
    for pole, gain in zip(*channel_filters(channels, rate_hz, oscillations), strict=True):
        # Counting the newest sample by half makes the sum the trapezoid rule.
        yield signal * (lfilter([gain], [1, -pole], signal).real - gain * signal / 2)


def _checked_bank(samples: ArrayLike, rate_hz: float, channel_hz: ArrayLike) -> tuple[Float64s, float, Float64s]:
    signal = checks.vector("samples", samples, minimum=-1e12, maximum=1e12)
    rate_hz = checks.number("rate_hz", rate_hz, minimum=1e-6, maximum=1e9)
    channels = checks.vector("channel_hz", channel_hz, positive=True, maximum=rate_hz / 2, most=_MOST_CHANNELS)
    return signal, rate_hz, channels


def _checked_train(duration_s: float, rate_hz: float, pulse_hz: float) -> tuple[int, float]:
    """The number of samples, and the mean number of pulses."""
    duration_s = checks.number("duration_s", duration_s, positive=True)
    rate_hz = checks.number("rate_hz", rate_hz, minimum=1e-6, maximum=1e9)
    pulse_hz = checks.number("pulse_hz", pulse_hz, minimum=1e-9, maximum=rate_hz)
    checks.limit(duration_s * rate_hz, checks.MOST_VALUES, "samples", "Give less time or a lower rate.")
    return max(round(duration_s * rate_hz), 1), duration_s * pulse_hz


def _generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(checks.integer("seed", seed, minimum=0, maximum=2**63 - 1))


def _train(positions: Float64s, size: int) -> Float64s:
    return scattered(positions, np.ones(positions.size), size)
