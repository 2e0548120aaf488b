"""The magnitude spectrum of one frame, and the partials in it."""

import math

import numpy as np
from rocket_fft import r2c

from .arrays import Complex64s, Float32s, Float64s
from .compiler import kernel

_FIRST_AXIS = np.zeros(1, np.int64)


@kernel
def magnitude_spectrum(audio: Float32s, window: Float32s, frame: Float32s, bins: Complex64s, out: Float32s) -> None:
    """Window the newest samples of `audio` and write their magnitudes to `out`.

    `frame` (the transform's size, zero beyond the window) and `bins` (half of that, plus one) are scratch space.
    """
    newest = audio[audio.size - window.size :]
    for i in range(window.size):
        frame[i] = newest[i] * window[i]
    r2c(frame, bins, _FIRST_AXIS, True, 1.0, 1)
    for i in range(out.size):
        out[i] = np.sqrt(bins[i].real * bins[i].real + bins[i].imag * bins[i].imag)


@kernel
def find_partials(magnitudes: Float32s, bin_hz: float, floor: float, hz: Float64s, amplitudes: Float64s) -> int:
    """Write the strongest peaks above `floor` to `hz` and `amplitudes`, lowest first, and return their number.

    A parabola through the logarithms of three bins places each peak; under a Gaussian window that is exact.
    """
    count = 0
    for i in range(1, magnitudes.size - 1):
        if magnitudes[i] <= floor or magnitudes[i] <= magnitudes[i - 1] or magnitudes[i] < magnitudes[i + 1]:
            continue
        # A neighbour of zero has no logarithm, and one near it would throw the parabola sky-high.
        least = 0.1 * magnitudes[i]
        left, right = math.log(max(magnitudes[i - 1], least)), math.log(max(magnitudes[i + 1], least))
        centre = math.log(np.float64(magnitudes[i]))
        shift = 0.5 * (left - right) / min(left - 2.0 * centre + right, -1e-9)
        amplitude = math.exp(centre - 0.25 * (left - right) * shift)
        if count == hz.size:
            weakest = np.argmin(amplitudes)
            floor = max(floor, 0.9 * amplitudes[weakest])  # spares the logarithms of peaks that cannot get in
            if amplitude <= amplitudes[weakest]:
                continue
            count -= 1
            for j in range(weakest, count):
                hz[j], amplitudes[j] = hz[j + 1], amplitudes[j + 1]
        hz[count], amplitudes[count] = (i + shift) * bin_hz, amplitude
        count += 1
    return count
