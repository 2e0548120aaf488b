"""One hop of the beat tracker: from a spectrum to onsets, to the pulse, to the bar, to the clock."""

import math

from ..arrays import Float32s, Record, State
from ..compiler import kernel
from .branches import NEITHER, choose_pair, divergence, inject_branch, needs_new_pair, turn_branches
from .clock import HURRY_FROM_S, advance_clock, start_clock
from .flux import HISTORY_HOPS, is_peak, measure_flux
from .harmony import remember_spectrum
from .metre import ENTRY_BONUS, choose_bar, count_beat, fade, likeness_to_one
from .onsets import WAIT_HOPS, add_onset
from .oscillators import HARMONICS
from .periodicity import STEP_HOPS, correlate, forget, strongest_correlation
from .pulse import (
    DOUBT_S,
    HESITATION_S,
    follow,
    is_surprise,
    jump_if_outdone,
    phase_then,
    support,
    surprised_within,
    trust,
    weigh_clarity,
)
from .tempo_filter import confine, favour, normalise, observe, predict, restart, row_of, wrapped

# An onset this far above its threshold is an attack, not a ripple of noise or of a held chord.
CLEAR = 2.3
# Dense or soft music has few of those, so where the accents repeat this well a fainter onset will do,
# unless it is also far quieter than the music was.
FAINT, FAINT_CORRELATION, FAINT_LOUDNESS = 1.5, 0.19, 0.15
# The music has paused after this long without one: a little over a beat at the slowest tempo.
PAUSE_S = 2.0
# After this long the song is over, and with it the musician's corrections.
SONG_GAP_S = 20.0
# The clear onsets that it takes to start the clock or move it after a pause.
FEWEST_ONSETS = 4
# After a pause, the odds that the players go on at the same tempo, and on the very beat that has been coasting.
SAME_TEMPO_ODDS, SAME_BEAT_ODDS = 30.0, 30.0
# The musician's tempo allows this much either way, which shuts out three against four and all wider ratios.
ANCHOR_RANGE = 1.26
# It follows a locked pulse over about this long, so a song may speed up.
ANCHOR_MEMORY_S = 20.0
# The musician's phase allows this much either way, and is given up after this much music without a lock.
PIN_BEATS, PIN_S = 0.17, 8.0
# When the pulse is surprised, this share of the belief starts afresh, and this much of the autocorrelation is kept.
DOUBT, DOUBT_KEPT = 0.05, 0.3
# What is left of the evidence for the bar after a jump of the pulse or a pause.
METRE_KEPT = 0.3
# Players who come back this close to an eighth of the coasting beat have counted through the pause.
_ON_GRID_S = 0.06
# An onset as clear as this came out of silence.
_FROM_QUIET = 8.0
# For this long after an entry, counting back to it is still exact.
_ENTRY_S = 5.0


@kernel
def track(state: State, magnitudes: Float32s, now_s: float) -> bool:
    """Hear one hop's 1024-point spectrum. True if the clock announces a beat. Allocates nothing."""
    s = state[0]
    flux, options = s.flux, s.options
    measure_flux(flux, magnitudes)
    remember_spectrum(s.harmony, flux.hops, magnitudes, flux.level)
    if flux.hops % STEP_HOPS == 0:
        correlate(s.periodicity, flux, options.bands)
    coast(s, now_s)
    if flux.hops > WAIT_HOPS and is_peak(flux, flux.hops - WAIT_HOPS):
        onset = add_onset(s.onsets, flux, s.harmony, now_s)
        if not options.bands:
            onset.low, onset.middle, onset.bass = onset.strength, onset.strength, onset.body
        if not options.chords:
            onset.chord = 0.0
        hear(s, onset, s.periodicity.products)
    if s.pulse.tempo_hz and s.pulse.phase_beats >= s.counted_beat + 1:
        _end_beat(s)
    _record(s)
    return play(s)


@kernel
def coast(s: Record, now_s: float) -> None:
    """Let the oscillators run on to `now_s`, and notice a pause."""
    elapsed_s, s.time_s = now_s - s.time_s, now_s
    s.pulse.phase_beats += elapsed_s * s.pulse.tempo_hz
    turn_branches(s.branches, elapsed_s * s.pulse.tempo_hz)
    if s.clear_onsets and now_s - s.clear_s > PAUSE_S:
        s.clear_onsets, s.support = 0, 0.0
    trust(s.pulse, s.support, elapsed_s)
    if (s.pulse.locked or not s.clear_onsets) and s.pinned_until_s > now_s:
        s.pinned_until_s = now_s + PIN_S


@kernel
def hear(s: Record, onset: Record, products: Float32s) -> None:
    """Let an onset inform the filter, and through it the pulse."""
    pulse, tempo_filter, now_s = s.pulse, s.tempo_filter, s.time_s
    onset.branch = NEITHER
    weigh_clarity(pulse, onset.clarity)
    faint_will_do = onset.loudness >= FAINT_LOUDNESS and strongest_correlation(products) >= FAINT_CORRELATION
    if onset.clarity >= (FAINT if faint_will_do else CLEAR):
        if not s.clear_onsets:
            _enter(s, onset)
        s.clear_s, s.clear_onsets = onset.time_s, s.clear_onsets + 1
    if not s.clear_onsets:
        return

    pinned = s.pinned_until_s > now_s
    surprised = is_surprise(pulse, onset, now_s, onset.clarity >= CLEAR)
    if surprised:
        forget(s.periodicity, DOUBT_KEPT)
    step_s = predict(tempo_filter, onset.time_s, DOUBT * surprised)
    observe(tempo_filter, onset, products, step_s, s.options.call_response)
    if pulse.locked and not surprised_within(pulse, now_s, DOUBT_S):
        favour(tempo_filter, pulse.tempo_hz, pulse.confidence * step_s)
    if pinned:
        confine(tempo_filter, phase_then(pulse, now_s - onset.time_s), PIN_BEATS)
    normalise(tempo_filter)
    if s.clear_onsets < FEWEST_ONSETS:
        return

    # There is nothing to hold until the musician or a lock has given a tempo.
    held = s.options.hold and (s.tempo_given or pulse.was_locked)
    if not held and not surprised_within(pulse, now_s, HESITATION_S):
        if not pinned and jump_if_outdone(pulse, tempo_filter, products, now_s):
            _after_jump(s)
        else:
            follow(pulse, tempo_filter, onset.strength, now_s, step_s, s.options.agility)
    onset.branch = inject_branch(s.branches, onset, now_s, pulse.tempo_hz)
    s.support = support(pulse, tempo_filter, products, now_s, divergence(s.branches) * s.options.call_response)
    if tempo_filter.anchor_hz and pulse.locked:
        anchor(s, tempo_filter.anchor_hz + (pulse.tempo_hz - tempo_filter.anchor_hz) * step_s / ANCHOR_MEMORY_S)


@kernel
def anchor(s: Record, tempo_hz: float) -> None:
    """Keep the filter near a tempo of the musician's or, given 0, within the range of the settings."""
    tempo_filter = s.tempo_filter
    slowest_hz = tempo_hz / ANCHOR_RANGE if tempo_hz else s.options.slowest_hz
    fastest_hz = tempo_hz * ANCHOR_RANGE if tempo_hz else s.options.fastest_hz
    if s.options.slowest_hz <= tempo_hz <= s.options.fastest_hz:
        slowest_hz, fastest_hz = max(slowest_hz, s.options.slowest_hz), min(fastest_hz, s.options.fastest_hz)
    first_row, end_row = row_of(slowest_hz), row_of(fastest_hz) + 1
    for row in range(first_row, end_row):
        if not tempo_filter.first_row <= row < tempo_filter.end_row:
            tempo_filter.belief[0, row][:] = 0.0
            tempo_filter.belief[1, row][:] = 0.0
    tempo_filter.anchor_hz, tempo_filter.first_row, tempo_filter.end_row = tempo_hz, first_row, end_row


@kernel
def play(s: Record) -> bool:
    """Run the clock, starting it if the pulse is new, and show it in the schedule. True if it announces a beat."""
    pulse, clock, schedule = s.pulse, s.clock, s.schedule
    if not pulse.tempo_hz:
        return False
    if not clock.beats_per_s:
        start(s)
    announced = advance_clock(clock, s.time_s, pulse.phase_beats, pulse.tempo_hz, s.options.agility)
    schedule.time_s, schedule.phase_beats, schedule.beats_per_s = clock.time_s, clock.phase_beats, clock.beats_per_s
    if announced:
        show_bar(s)
        schedule.locked = pulse.locked and abs(clock.lag_s) <= HURRY_FROM_S
    return announced


@kernel
def start(s: Record) -> None:
    """Start the clock on a pulse that has just been found or given."""
    clock, schedule = s.clock, s.schedule
    start_clock(clock, s.time_s, s.pulse.phase_beats, s.pulse.tempo_hz)
    schedule.time_s, schedule.phase_beats, schedule.beats_per_s = clock.time_s, clock.phase_beats, clock.beats_per_s
    choose_bar(s.metre)
    show_bar(s)


@kernel
def show_bar(s: Record) -> None:
    s.schedule.bar_start_beat = s.metre.bar_start - s.clock.beats_behind
    s.schedule.beats_per_bar = s.metre.beats_per_bar


@kernel
def _enter(s: Record, onset: Record) -> None:
    """The music starts, or comes back after a pause."""
    pulse, time_s = s.pulse, onset.time_s
    song_is_new = time_s - s.clear_s > SONG_GAP_S
    # What was said in the gap is meant for the new song.
    corrections_lapse = song_is_new and s.corrected_s < s.clear_s + PAUSE_S
    if corrections_lapse:
        anchor(s, s.options.typed_hz)
        s.metre.marked, pulse.was_locked = False, pulse.was_locked and s.options.hold
    coasting_beats = phase_then(pulse, s.time_s - time_s)
    if corrections_lapse or abs(wrapped(2 * coasting_beats)) / 2 > _ON_GRID_S * pulse.tempo_hz:
        s.pinned_until_s = 0.0
    # Sound from the very first hop is a recording cut in mid-song.
    s.entry_s, s.entry_from_quiet = time_s, time_s > 0.2 and onset.clarity >= _FROM_QUIET
    fade(s.metre, 0.0 if song_is_new else METRE_KEPT)
    known = bool(pulse.tempo_hz) and (pulse.was_locked or s.tempo_given)
    tempo_odds, beat_odds = SAME_TEMPO_ODDS * known, SAME_BEAT_ODDS * (known and not song_is_new)
    restart(s.tempo_filter, time_s, max(pulse.tempo_hz, 0.1), coasting_beats, tempo_odds, beat_odds)


@kernel
def _after_jump(s: Record) -> None:
    """The beats are other beats now, so what was gathered on the old ones counts for little."""
    s.counted_beat = math.floor(s.pulse.phase_beats)
    s.branches.cycle_beats, s.clock.hurried = 0, True
    fade(s.metre, METRE_KEPT)
    entry_beats = phase_then(s.pulse, s.time_s - s.entry_s)
    if s.time_s - s.entry_s < _ENTRY_S:
        s.metre.marked = False  # the players came back off the old beat, so the old count is void
        if s.entry_from_quiet and abs(wrapped(entry_beats)) < 0.2:
            count_beat(s.metre, math.floor(entry_beats + 0.5), ENTRY_BONUS)
            choose_bar(s.metre)


@kernel
def _end_beat(s: Record) -> None:
    """Once a beat of the pulse: weigh the beat that is over, and see to the branches."""
    pulse, options = s.pulse, s.options
    s.counted_beat = math.floor(pulse.phase_beats)
    if s.clear_onsets:
        beat_s = s.time_s - (pulse.phase_beats - s.counted_beat + 1) / pulse.tempo_hz
        likeness = likeness_to_one(
            s.metre, s.flux, s.harmony, s.onsets, beat_s, s.time_s, options.bands, options.chords
        )
        count_beat(s.metre, s.counted_beat - 1, likeness)
        if pulse.locked:  # on beats that do not fit the music, the bar line would wander
            choose_bar(s.metre)
    if needs_new_pair(s.branches, s.time_s, pulse.tempo_hz):
        choose_pair(s.branches, s.onsets, s.time_s, pulse.tempo_hz)


@kernel
def _record(s: Record) -> None:
    history, now = s.history, s.flux.hops % HISTORY_HOPS
    for branch in range(2):
        for k in range(HARMONICS):
            history.phases[branch, now, k] = s.branches.phases[branch, k]
    history.paired[now] = s.branches.cycle_beats > 0
    history.tempo_hz[now], history.confidence[now] = s.pulse.tempo_hz, s.pulse.confidence
