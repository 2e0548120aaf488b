"""A synthesized drummer, and the true times of the beats played."""

import numpy as np

from terzo.engine.inputs import voices

RATE_HZ = 24_000


def steady(bpm, duration_s, start_s=0.5):
    """Beat times at one tempo."""
    return np.arange(start_s, duration_s, 60 / bpm)


def following(bpm_at, duration_s, start_s=0.5):
    """Beat times at the tempo that `bpm_at(time_s)` gives."""
    times_s = [start_s]
    while (next_s := times_s[-1] + 60 / bpm_at(times_s[-1])) < duration_s:
        times_s.append(next_s)
    return np.array(times_s)


def drums(beats_s, rate_hz=RATE_HZ, *, bar="KSKS", hat_gain=lambda time_s: 0.6, jitter_s=0.0, seed=0):
    """Kick and snare on the beats as `bar` spells them, and hats on the eighths, up to a beat after the last.

    `hat_gain` is for the off-beats. Every stroke is off by a normal error with the deviation `jitter_s`.
    """
    ends_s = np.append(beats_s[1:], 2 * beats_s[-1] - beats_s[-2])
    track = np.zeros(round(ends_s[-1] * rate_hz))
    sounds, hat = {"K": voices.kick(rate_hz), "S": voices.snare(rate_hz)}, voices.hat(rate_hz)
    errors_s = np.random.default_rng(seed).normal(0, jitter_s, (len(beats_s), 2))
    for index, (beat_s, end_s, (on_s, off_s)) in enumerate(zip(beats_s, ends_s, errors_s, strict=True)):
        voices.add(track, sounds[bar[index % len(bar)]], beat_s + on_s, rate_hz)
        voices.add(track, hat, beat_s + on_s, rate_hz, 0.6)
        voices.add(track, hat, (beat_s + end_s) / 2 + off_s, rate_hz, hat_gain(beat_s))
    return (0.4 * track).astype(np.float32)


def errors_s(times_s, beats_s):
    """How late each of `times_s` is against the nearest of `beats_s`."""
    differences_s = np.subtract.outer(np.asarray(times_s), np.asarray(beats_s))
    return differences_s[np.arange(len(times_s)), np.abs(differences_s).argmin(axis=1)]
