"""The last seconds of a monitor's readings, for the window."""

import numpy as np

from ...kernels.arrays import Float32s

_SPAN_S = 10


class History:
    """A ring with a row for each moment. Analysis thread; only `columns` and `axis_s` allocate."""

    def __init__(self, columns: int, moments_per_s: int) -> None:
        self._moments_per_s = moments_per_s
        self._rows = np.zeros((_SPAN_S * moments_per_s + 1, columns), np.float32)
        self.clear()

    def clear(self) -> None:
        self._rows.fill(np.nan)
        self._moment = 0

    def move_to(self, at: float) -> bool:
        """Begin the moment at `at` seconds. Returns whether any were missed since the last; those have no reading."""
        moment, expected = round(at * self._moments_per_s), self._moment + 1
        self._moment = moment
        if moment == expected:
            return False
        for missed in range(max(expected, moment - len(self._rows)), moment):
            self._rows[missed % len(self._rows)] = np.nan
        return True

    def write(self, column: int, reading: float | None) -> None:
        """Set a reading of the present moment. None is kept as NaN."""
        self._rows[self._moment % len(self._rows), column] = np.nan if reading is None else reading

    def columns(self) -> Float32s:
        """A copy with a row for each column, oldest reading first."""
        return np.roll(self._rows.T, -(self._moment + 1), axis=1)

    def axis_s(self) -> Float32s:
        """The moments of `columns` in seconds, up to 0 for now."""
        return (np.arange(1 - len(self._rows), 1) / self._moments_per_s).astype(np.float32)
