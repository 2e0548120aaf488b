"""The tonalness view: how far the partials share a fundamental."""

import math

import numpy as np
from PySide6.QtWidgets import QLayout

from ...engine.processors.tonalness.snapshot import TonalnessSnapshot
from .. import theme
from ..plots.axes import SECONDS_AGO, in_octaves, zero_to_one
from ..plots.plot import Plot
from ..plots.series import Dots, Line
from ..widgets.layout import column, row
from .studio import StudioView, reading

_FREQUENCIES = in_octaves("Frequency (Hz)", 20, 10_000, (20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000))
_MARK_HEIGHT = 1.04


class TonalnessView(StudioView):
    processors = ("tonalness",)
    caption = (
        "ψ1 peaks at each fundamental that the partials imply, heard or not. "
        "Pure intervals share one and hold still; impure ones beat, which raises ψ2."
    )

    def build(self) -> QLayout:
        self._support = Plot("ψ0 and ψ1", _FREQUENCIES, zero_to_one("Share of the highest"))
        self._psi1 = self._support.add(Line("ψ1, support"))
        self._psi0 = self._support.add(Line("ψ0, spectrum", theme.TEXT, 0.7))
        self._fundamental = self._support.add(Dots("Fundamental", theme.TEAL, "t", 13))
        self._beats = Plot("ψ2, how fast the support beats", _FREQUENCIES, zero_to_one("Radians a second"))
        self._psi2 = self._beats.add(Line("", theme.VIOLET))

        self._eta1 = Plot("η1, tonalness", SECONDS_AGO, zero_to_one("Tonalness"))
        self._eta1_line = self._eta1.add(Line())
        self._eta2 = Plot("η2, beating", SECONDS_AGO, zero_to_one("Beating"))
        self._eta2_line = self._eta2.add(Line("", theme.VIOLET))
        self._omega = Plot("Ω, change", SECONDS_AGO, zero_to_one("Change"))
        self._omega_line = self._omega.add(Line("", theme.TEAL))
        curves = column((self._support, 4), (self._beats, 3))
        return row((curves, 3), (column(self._eta1, self._eta2, self._omega), 2))

    def draw(self, snapshot: TonalnessSnapshot) -> None:
        event, octaves, highest = snapshot.reading, np.log2(snapshot.hz), snapshot.psi1.max(initial=1.0)
        self._psi0.set(octaves, snapshot.psi0 / highest)
        self._psi1.set(octaves, snapshot.psi1 / highest)
        self._fundamental.set([math.log2(event.fundamental_hz)] if event.fundamental_hz else [], _MARK_HEIGHT)
        self._support.read(reading(event.fundamental_hz, "{:.1f} Hz"))
        self._beats.fit_y(snapshot.psi2, least_span=1.0)
        self._psi2.set(octaves, snapshot.psi2)
        for plot, line, history, value in (
            (self._eta1, self._eta1_line, snapshot.tonalness_history, event.tonalness),
            (self._eta2, self._eta2_line, snapshot.beating_history, event.beating),
            (self._omega, self._omega_line, snapshot.change_history, event.change),
        ):
            line.set(snapshot.history_s, history)
            plot.read(reading(value))
