"""What one frame's notes say about the chord and its bass, and how far to trust them."""

import math

import numpy as np

from ..arrays import Float64s, Record
from ..compiler import kernel
from .partials import FRAME_S, ramp
from .salience import LOWEST_NOTE, NOTES

TINY = 1e-12  # keeps what divides above zero, and what decays out of the slow subnormal range

# Melody lies above the harmony, so notes fade over a span that begins here, or at some interval above the bass.
_FADE_FROM_NOTE = 54.0
_FADE_FROM_INTERVAL = 7.0
_FADE_SEMITONES = 28.0
_FADE_DEPTH = 0.9
_CHROMA_COMPRESSION = 0.62

_SURE_BASS_SALIENCE = 0.63  # a weaker lowest note shares the part with the next one up
_STRUCK_BASS_GAIN = 1.4  # a bass that has just been struck says more than one left ringing
_HIGH_BASS_DISCOUNT = 0.33  # from middle C up, the lowest note may not be meant as a bass
_HIGH_BASS_NOTE = 60
_LOW_REGISTER_TOP_NOTE = 56.0
_LOW_REGISTER_EDGE_SEMITONES = 5

_RECENT_S = 0.2  # what has risen within this time is new
_LOUDNESS_EXPONENT = 0.7
# Notes die away unevenly, so a chord is best judged while it is near its loudest.
_PEAK_MEMORY_S = 1.9
_TRUST_EXPONENT = 1.4
_ATTACK_DISTRUST = 0.75

# Melody shows as new pitch classes while the chord stays.
_STEADY_NOVELTY = 0.09
_MELODY_NOVELTY = 0.24
_MELODY_MEMORY_S = 2.3
_FIRST_MELODY = 0.25

EVIDENCE_STATE = np.dtype(
    [
        # Twice round the octave, so that a chord on any root reads them without wrapping.
        ("chroma", np.float64, 24),  # of unit length
        ("bass", np.float64, 24),
        ("low", np.float64, 12),  # which pitch classes sound in the bass register
        ("struck_bass", np.float64),  # how much of the bass is new
        ("trust", np.float64),
        ("melody", np.float64),  # from 0 for block chords to 1 for a busy tune
        ("recent_notes", np.float64, NOTES),
        ("recent_chroma", np.float64, 12),
        ("peak_level", np.float64),
    ],
    align=True,
)


@kernel
def start_evidence(state: Record) -> None:
    state.melody = _FIRST_MELODY


@kernel
def weigh_evidence(state: Record, notes: Float64s, level: float, attack: float, settled: bool) -> None:
    """`settled` says that the chord shown has not just changed."""
    bass_note = _find_bass(state, notes, level**_LOUDNESS_EXPONENT + TINY)
    _fold(state, notes, max(_FADE_FROM_NOTE, bass_note + _FADE_FROM_INTERVAL))
    state.peak_level = max(level, state.peak_level * (1.0 - FRAME_S / _PEAK_MEMORY_S), TINY)
    state.trust = (level / state.peak_level) ** _TRUST_EXPONENT * ramp(1.0 - _ATTACK_DISTRUST * attack)
    novelty = 0.0
    for i in range(12):
        risen = state.chroma[i] + TINY - state.recent_chroma[i]
        state.recent_chroma[i] += risen * FRAME_S / _RECENT_S
        novelty += max(risen, 0.0) ** 2
    if settled:
        moving = ramp((math.sqrt(novelty) - _STEADY_NOVELTY) / _MELODY_NOVELTY)
        state.melody += (moving + TINY - state.melody) * FRAME_S / _MELODY_MEMORY_S


@kernel
def _find_bass(state: Record, notes: Float64s, loudness: float) -> float:
    """Share the part of the bass among the lowest notes, and return their mean as a MIDI note."""
    state.bass[:] = 0.0
    state.struck_bass = 0.0
    unclaimed, mean_note = 1.0, 0.0
    for i in range(NOTES):
        if notes[i] > 0.0 and unclaimed > 0.0:
            note = i + LOWEST_NOTE
            share = unclaimed * ramp(notes[i] / _SURE_BASS_SALIENCE) ** 2
            unclaimed -= share
            mean_note += share * note
            weight = share * (1.0 - _HIGH_BASS_DISCOUNT * ramp(1.0 + (note - _HIGH_BASS_NOTE) / 12))
            struck = weight * ramp(1.0 - state.recent_notes[i] / (notes[i] * loudness))
            state.struck_bass += struck
            state.bass[note % 12] += weight + _STRUCK_BASS_GAIN * struck
    for i in range(NOTES):
        state.recent_notes[i] += (notes[i] * loudness + TINY - state.recent_notes[i]) * (FRAME_S / _RECENT_S)
    for i in range(12):
        state.bass[i + 12] = state.bass[i]
    return mean_note


@kernel
def _fold(state: Record, notes: Float64s, fade_from_note: float) -> None:
    chroma, low = state.chroma, state.low
    chroma[:] = 0.0
    low[:] = 0.0
    for i in range(NOTES):
        if notes[i] > 0.0:
            note = i + LOWEST_NOTE
            chroma[note % 12] += notes[i] * (1.0 - _FADE_DEPTH * ramp((note - fade_from_note) / _FADE_SEMITONES))
            lowness = ramp((_LOW_REGISTER_TOP_NOTE - note) / _LOW_REGISTER_EDGE_SEMITONES)
            low[note % 12] = max(low[note % 12], ramp(2.0 * notes[i]) * lowness)
    power = TINY
    for i in range(12):
        chroma[i] **= _CHROMA_COMPRESSION
        power += chroma[i] * chroma[i]
    for i in range(12):
        chroma[i] = chroma[i + 12] = chroma[i] / math.sqrt(power)
