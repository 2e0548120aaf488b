"""The rhythmic signal r(t): a bank of complex one-pole filters, each multiplied by the sound that drives it."""

import numpy as np

from ..arrays import Float32s, Record
from ..compiler import kernel
from ..frontend import RATE_HZ

# r follows the sound's energy, nearly all of which lies below 3 kHz.
DECIMATION = 4
BANK_RATE_HZ = RATE_HZ // DECIMATION
TAPS = 32
CHANNELS = 64  # a whole number of vector registers
FRAME_SAMPLES = 100  # at the bank's rate
FRAMES_PER_S = BANK_RATE_HZ // FRAME_SAMPLES

# Flushed once a frame, before a decay can reach the slow denormal numbers.
_SILENT = 1e-18

BANK_FIELDS = [
    *[(name, np.float32, CHANNELS) for name in ("pole_real", "pole_imag", "gain", "real", "imag", "level", "ramp")],
    ("taps", np.float32, TAPS),
    ("samples", np.float32, FRAME_SAMPLES),  # scratch
    ("channel_width", np.float64),  # dω/ω
    ("carried", np.float64),  # the last frame's share of the next value
]


@kernel
def next_frame(bank: Record, audio: Float32s, end: int) -> float:
    """Run the bank over the frame that ends before `audio[end]`, and return r under a triangle of two frames."""
    heard = audio[end - DECIMATION * (FRAME_SAMPLES - 1) - TAPS : end]
    for i in range(FRAME_SAMPLES):
        sample = np.float32(0)
        for tap in range(TAPS):
            sample += bank.taps[tap] * heard[DECIMATION * i + tap]
        bank.samples[i] = sample

    # Sums are kept for each channel, so that the inner loop has nothing to add across its lanes.
    for k in range(CHANNELS):
        bank.level[k] = bank.ramp[k] = 0
    for i in range(FRAME_SAMPLES):
        sample, rising = bank.samples[i], np.float32(i / FRAME_SAMPLES)
        for k in range(CHANNELS):
            real, imag, drive = bank.real[k], bank.imag[k], bank.gain[k] * sample
            turned = bank.pole_real[k] * real - bank.pole_imag[k] * imag
            bank.real[k] = turned + drive
            bank.imag[k] = bank.pole_real[k] * imag + bank.pole_imag[k] * real
            contrast = abs(sample * (turned + np.float32(0.5) * drive))
            bank.level[k] += contrast
            bank.ramp[k] += rising * contrast

    level = ramp = 0.0
    for k in range(CHANNELS):
        level += bank.level[k]
        ramp += bank.ramp[k]
        if abs(bank.real[k]) + abs(bank.imag[k]) < _SILENT:
            bank.real[k] = bank.imag[k] = 0
    value: float = (level - ramp + bank.carried) * bank.channel_width / FRAME_SAMPLES
    bank.carried = ramp
    return value
