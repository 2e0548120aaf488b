"""From the device's frames to hops at the analysis rate: clean, mix, resample, remove DC.

Frames are staged until a whole hop has been heard, and all arithmetic is done on whole hops. That is why the
size of the caller's blocks cannot change a result.
"""

import math

import numpy as np

from .arrays import Float32s, Record, State
from .compiler import kernel

RATE_HZ = 24_000  # holds the overtones that matter, and 1024 samples make the 43 ms that onsets want
HOPS_PER_S = 100
HOP_SAMPLES = RATE_HZ // HOPS_PER_S
HISTORY_SAMPLES = 16_384  # 0.68 s, the longest window that an analysis may take
MAX_CHANNELS = 256
MIX = -1  # in place of a channel index: all channels together

# Float files are sometimes scaled like 16-bit ones; anything larger is damage.
_LARGEST_SAMPLE = 32_768.0
# About 4 Hz: far enough below the lowest piano note to leave its level alone.
_DC_POLE = 0.999
# Far below any converter's noise. Flushing it keeps slow denormal numbers out of every later stage.
_SILENT = 1e-12
# Channel statistics span about two seconds.
_MIX_MEMORY = 0.995
# Only a clear opposition flips a channel, so that wide stereo never flutters.
_FLIP_CORRELATION = 0.5

FRONTEND_STATE = np.dtype(
    [
        ("input_rate_hz", np.int64),
        ("hops", np.int64),
        ("staged", np.int64),
        ("history_end", np.int64),
        ("streams", np.int64),
        ("source", np.int64, 2),  # for each stream, a channel index or MIX
        ("dc_input", np.float64, 2),
        ("dc_output", np.float64, 2),
        ("last_finite", np.float32, MAX_CHANNELS),
        ("power", np.float64, MAX_CHANNELS),
        ("covariance", np.float64, MAX_CHANNELS),  # with the loudest channel, as it enters the mix
        ("inverted", np.uint8, MAX_CHANNELS),
    ],
    align=True,
)


@kernel
def feed(
    state: State, block: Float32s, offset: int, staging: Float32s, mixed: Float32s, taps: Float32s, history: Float32s
) -> int:
    """Take frames from `block[offset:]` until a hop is complete, and append that hop to `history`.

    Returns the offset of the first unused frame, or -1 if the block ran out first. `block` is frames × channels,
    `staging` channels × frames, `taps` phases × taps; `mixed` and `history` have a row for each stream.
    """
    s = state[0]
    hop_frames = _frames_before(s.hops + 1, s.input_rate_hz) - _frames_before(s.hops, s.input_rate_hz)
    count = min(hop_frames - s.staged, block.shape[0] - offset)
    channels = block.shape[1]
    for channel in range(channels):
        _stage(s, block[offset : offset + count], channel, staging[channel, s.staged : s.staged + count])
    s.staged += count
    if s.staged < hop_frames:
        return -1

    if s.history_end + HOP_SAMPLES > history.shape[1]:
        for stream in range(s.streams):
            _copy(history[stream, s.history_end - HISTORY_SAMPLES : s.history_end], history[stream])
        s.history_end = HISTORY_SAMPLES
    tail = taps.shape[1]
    for stream in range(s.streams):
        line = mixed[stream]
        fresh = line[tail : tail + hop_frames]
        if s.source[stream] == MIX and channels > 1:
            _mix(s, staging, channels, fresh)
        else:
            _copy(staging[max(s.source[stream], 0), :hop_frames], fresh)
        if s.hops == 0:  # pretend that the first value had always been there, so that a DC offset is no onset
            line[:tail] = fresh[0]
            s.dc_input[stream] = fresh[0]
        hop = history[stream, s.history_end : s.history_end + HOP_SAMPLES]
        _resample(s, line, taps, hop)
        _remove_dc(s, stream, hop)
        _copy(line[hop_frames : hop_frames + tail], line)
    s.history_end += HOP_SAMPLES
    s.hops += 1
    s.staged = 0
    return int(offset + count)


@kernel
def _frames_before(hops: int, input_rate_hz: int) -> int:
    return (hops * input_rate_hz + HOPS_PER_S - 1) // HOPS_PER_S


@kernel
def _copy(source: Float32s, target: Float32s) -> None:
    """Slice assignment may allocate when the two overlap; this never does."""
    for i in range(source.size):
        target[i] = source[i]


@kernel
def _stage(s: Record, frames: Float32s, channel: int, out: Float32s) -> None:
    """Copy one channel. A sample that is NaN, infinite or absurd repeats the one before it, which does not click."""
    damaged = 0
    for i in range(out.size):
        out[i] = frames[i, channel]
        damaged += not abs(out[i]) <= _LARGEST_SAMPLE
    if damaged:
        for i in range(out.size):
            if not abs(out[i]) <= _LARGEST_SAMPLE:
                out[i] = out[i - 1] if i else s.last_finite[channel]
    if out.size:
        s.last_finite[channel] = out[-1]


@kernel
def _mix(s: Record, staging: Float32s, channels: int, out: Float32s) -> None:
    """Add the channels so that silent ones do not dilute the sum and opposed ones do not cancel it."""
    loudest = 0
    for channel in range(channels):
        row = staging[channel, : out.size]
        s.power[channel] = _MIX_MEMORY * s.power[channel] + _covariance(row, row) + _SILENT**2
        if s.power[channel] > s.power[loudest]:
            loudest = channel
    reference = staging[loudest, : out.size]
    polarity = -1.0 if s.inverted[loudest] else 1.0
    sounding = 0.0
    for channel in range(channels):
        shared = polarity * _covariance(staging[channel, : out.size], reference)
        s.covariance[channel] = _MIX_MEMORY * s.covariance[channel] + shared + _SILENT**2
        clear = abs(s.covariance[channel]) > _FLIP_CORRELATION * math.sqrt(s.power[channel] * s.power[loudest])
        if clear and channel != loudest:
            s.inverted[channel] = s.covariance[channel] < 0
        sounding += math.sqrt(s.power[channel] / s.power[loudest])
    out[:] = 0.0
    for channel in range(channels):
        gain = np.float32((-1.0 if s.inverted[channel] else 1.0) / sounding)
        row = staging[channel]
        for i in range(out.size):
            out[i] += gain * row[i]


@kernel
def _covariance(first: Float32s, second: Float32s) -> float:
    product = first_sum = second_sum = 0.0
    for i in range(first.size):
        x, y = np.float64(first[i] - first[0]), np.float64(second[i] - second[0])
        product += x * y
        first_sum += x
        second_sum += y
    return product - first_sum * second_sum / first.size


@kernel
def _resample(s: Record, line: Float32s, taps: Float32s, out: Float32s) -> None:
    """Polyphase filter. Positions are whole numbers of phases, so hours of audio add no rounding error."""
    phases, width = taps.shape
    step = s.input_rate_hz * phases // RATE_HZ
    position = s.hops * HOP_SAMPLES * step - (_frames_before(s.hops, s.input_rate_hz) - 1) * phases
    start, phase = divmod(position, phases)
    whole_step, phase_step = divmod(step, phases)
    for i in range(HOP_SAMPLES):
        total = np.float32(0.0)
        first = np.uint64(start)  # unsigned, so that Numba adds no test for a negative index
        for tap in range(width):
            total += taps[np.uint64(phase), tap] * line[first + np.uint64(tap)]
        out[i] = total
        start += whole_step
        phase += phase_step
        if phase >= phases:
            phase -= phases
            start += 1


@kernel
def _remove_dc(s: Record, stream: int, hop: Float32s) -> None:
    previous_input, output = s.dc_input[stream], s.dc_output[stream]
    for i in range(hop.size):
        sample = np.float64(hop[i])
        output = (sample - previous_input) + _DC_POLE * output
        previous_input = sample
        hop[i] = output if abs(output) > _SILENT else 0.0
    s.dc_input[stream] = previous_input
    s.dc_output[stream] = output if abs(output) > _SILENT else 0.0
