"""A forward filter over tempo and phase, and the pulse that follows it."""

import math

import numpy as np

from ..arrays import Float32s, State
from ..compiler import kernel
from .clock import CLOCK, advance_clock, start_clock
from .flux import FLUX, KEPT_ONSETS, measure_flux, pick_onset

TEMPI_HZ = np.geomspace(40, 240, 90) / 60
_ROWS, _BINS = TEMPI_HZ.size, 48
_PHASES = np.arange(_BINS) / _BINS
_TEMPLATE = np.sum(
    [
        weight * np.exp(-0.5 * (((_PHASES - place + 0.5) % 1 - 0.5) / 0.04) ** 2)
        for place, weight in ((0, 0.35), (0.5, 0.2), (0.25, 0.1), (0.75, 0.1))
    ],
    axis=0,
)
_PRIOR = -1.0 * np.log2(TEMPI_HZ * 60 / 105) ** 2

TRACKER = np.dtype(
    [
        ("flux", FLUX),
        ("clock", CLOCK),
        ("belief", np.float64, (_ROWS, _BINS)),
        ("moved", np.float64, (_ROWS, _BINS)),
        *[(name, np.float64) for name in ("time_s", "heard_s", "phase_beats", "tempo_hz", "confidence")],
        *[(name, np.float64) for name in ("slowest_hz", "fastest_hz")],
        *[(name, np.int64) for name in ("running", "hold")],
    ],
    align=True,
)


@kernel
def track(state: State, magnitudes: Float32s, now_s: float) -> bool:
    """Hear one hop. True if the clock announces a beat."""
    s = state[0]
    s.phase_beats += (now_s - s.time_s) * s.tempo_hz
    s.time_s = now_s
    measure_flux(s.flux, magnitudes)
    if now_s - s.heard_s > 2.0:
        s.confidence = 0.0
    if pick_onset(s.flux, now_s):
        onset = s.flux.onsets[(s.flux.onset_count - 1) % KEPT_ONSETS]
        elapsed_s, s.heard_s = onset.time_s - s.heard_s, onset.time_s
        for row in range(_ROWS):
            shift = elapsed_s * TEMPI_HZ[row] * _BINS
            whole, part = int(shift), shift % 1.0
            for i in range(_BINS):
                near, far = s.belief[row, (i - whole) % _BINS], s.belief[row, (i - whole - 1) % _BINS]
                s.moved[row, i] = near + part * (far - near) + 1e-8
        total, most, best_row, best_bin = 1e-300, 0.0, 0, 0
        for row in range(_ROWS):
            allowed = s.slowest_hz / 1.011 <= TEMPI_HZ[row] <= s.fastest_hz * 1.011
            for i in range(_BINS):
                beside = s.moved[max(row - 1, 0), i] + s.moved[min(row + 1, _ROWS - 1), i]
                gain = math.exp(min(onset.strength, 5.0) * _TEMPLATE[i] + min(elapsed_s, 1.0) * _PRIOR[row])
                s.belief[row, i] = (0.94 * s.moved[row, i] + 0.03 * beside) * gain * allowed
                total += s.belief[row, i]
                if s.belief[row, i] > most:
                    most, best_row, best_bin = s.belief[row, i], row, i
        for row in range(_ROWS):
            for i in range(_BINS):
                s.belief[row, i] /= total
        s.confidence = min(12 * most / total, 1.0)
        if s.flux.onset_count >= 4 and not (s.hold and s.running):
            tempo_hz = TEMPI_HZ[best_row]
            error = (best_bin / _BINS + (now_s - onset.time_s) * tempo_hz - s.phase_beats + 0.5) % 1.0 - 0.5
            far = abs(error) > 0.12 or abs(tempo_hz - s.tempo_hz) > 0.06 * tempo_hz
            s.phase_beats += error if far else 0.2 * error
            s.tempo_hz = tempo_hz if far else s.tempo_hz * (1 + 0.03 * error)
            if not s.running:
                s.running = 1
                start_clock(s.clock, now_s, s.phase_beats, s.tempo_hz)
    return bool(s.running) and advance_clock(s.clock, now_s, s.phase_beats, s.tempo_hz)
