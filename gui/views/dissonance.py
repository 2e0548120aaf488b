"""The dissonance view: which intervals and scales suit the sound that is being heard."""

import numpy as np
from PySide6.QtWidgets import QLayout

from ...engine.processors.dissonance.snapshot import DissonanceSnapshot
from .. import theme
from ..plots.axes import SECONDS_AGO, numbered, zero_to_one
from ..plots.plot import Plot
from ..plots.series import Line, Stems, Words
from ..widgets.layout import column, row
from .studio import StudioView, reading

_CENTS = numbered("Interval (cents; 700 is a fifth, 1200 an octave)", 0, 2400, (0, 400, 700, 1200, 1600, 1900, 2400))
_DIVISIONS = numbered("Equal steps to the octave", 4, 54, (5, 12, 19, 24, 31, 41, 53))
_SCALES_READ = 3


class DissonanceView(StudioView):
    processors = ("dissonance",)
    caption = (
        "The dips of the curve are the intervals that suit this timbre, and the deepest bars are its best scales. "
        "Roughness is the beating of close partials."
    )

    def build(self) -> QLayout:
        relations = Plot("Spectrum of relations", _CENTS, zero_to_one("Share of the sound"))
        self._relations = relations.add(Line("", theme.TEAL))
        self._curve = Plot("Dissonance curve of this timbre", _CENTS, zero_to_one("Dissonance"))
        self._curve_line = self._curve.add(Line())

        self._scales = Plot("Best scales", _DIVISIONS, numbered("Potential (low is best)", -1.3, 1.1, (-1, 0, 1)))
        self._others = self._scales.add(Stems("", theme.FAINT, 5))
        self._best = self._scales.add(Stems("", theme.AMBER, 5))
        self._best_words = self._scales.add(Words(theme.AMBER))
        self._roughness = Plot("Roughness", SECONDS_AGO, zero_to_one("Roughness"))
        self._roughness_line = self._roughness.add(Line("", theme.RED))
        self._dissonance = Plot("Dissonance", SECONDS_AGO, zero_to_one("Dissonance"))
        self._dissonance_line = self._dissonance.add(Line("", theme.VIOLET))
        return column(row(relations, self._curve), row((row(self._roughness, self._dissonance), 1), (self._scales, 1)))

    def draw(self, snapshot: DissonanceSnapshot) -> None:
        self._relations.set(snapshot.cents, snapshot.relations)
        self._curve.fit_y(snapshot.curve, least_span=0.1)
        self._curve_line.set(snapshot.cents, snapshot.curve)

        depths = snapshot.scale_potential / np.nan_to_num(np.abs(snapshot.scale_potential)).max(initial=1e-12)
        best = np.isin(snapshot.divisions, snapshot.best_scales)
        self._others.set(snapshot.divisions[~best], depths[~best])
        self._best.set(snapshot.divisions[best], depths[best])
        depth_of = dict(zip(snapshot.divisions.tolist(), depths.tolist(), strict=True))
        self._best_words.set([(steps, depth_of[steps] - 0.14, str(steps)) for steps in snapshot.best_scales])
        self._scales.read(", ".join(map(str, snapshot.best_scales[:_SCALES_READ])))

        self._roughness_line.set(snapshot.history_s, snapshot.roughness_history)
        self._roughness.read(reading(snapshot.roughness_history[-1]))
        self._dissonance_line.set(snapshot.history_s, snapshot.dissonance_history)
        self._dissonance.read(reading(snapshot.dissonance_history[-1]))
