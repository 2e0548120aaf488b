"""What the window draws of the rhythm."""

from dataclasses import dataclass

from ....kernels.arrays import Float32s, Float64s, Int64s


@dataclass(frozen=True)
class BeatSnapshot:
    """The last ten seconds of the beat tracker, oldest first. Times are seconds of audio; any array may be empty."""

    at: float
    bpm: float | None  # None until the clock runs
    confidence: float
    locked: bool
    beats_per_bar: int

    # One value a hop.
    times_s: Float64s
    flux: Float32s  # from 0; a drum hit reaches about 1
    threshold: Float32s  # a peak of the flux above this is an onset
    call: Float32s  # the call bank's output, within ±1, peaking at its onsets
    response: Float32s
    mix_sum: Float32s  # the additive mixer: call + response
    mix_product: Float32s  # the multiplicative mixer: call × response
    mix_difference: Float32s  # the product's difference-frequency term, within ±1
    agreement: Float32s  # of the banks' fundamentals: -1 is a perfect backbeat, +1 unison
    confidence_history: Float32s
    bpm_history: Float32s  # NaN before the clock ran

    # One value an onset.
    onset_times_s: Float64s
    onset_strengths: Float64s  # in standard deviations of the flux
    onset_centroids_hz: Float64s
    onset_branches: Int64s  # 0 the call, 1 the response, -1 neither
    onset_intervals_s: Float64s  # between neighbours, so one fewer

    # One value a beat that the clock played.
    beat_times_s: Float64s
    beat_positions: Int64s

    lags_s: Float64s
    autocorrelation: Float32s  # of the flux at `lags_s`, 1 at no lag
    tempi_bpm: Float64s
    tempo_belief: Float32s  # the probability of each of `tempi_bpm`

    onset_rate_hz: float
    cycle_beats: int  # from call to call: 2 for kick and snare, 1 for kick and off-beat hat
    divergence: float  # of the agreement from -1, so 0 to 2
    branch_confidence: float  # 1 - divergence / 2
