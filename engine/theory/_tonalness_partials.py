"""What the closed forms of "Tonalness Equations" are built from."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...kernels.arrays import Float64s
from . import _checks as checks
from ._tonalness_model import Model, checked_axis

_MOST_PARTIALS = 1024
_MOST_TERMS = 500_000_000  # a few seconds
_REACH = 8  # deviations, beyond which a Gaussian is under 1e-13


class Sound:
    """Checked partials, weighted by γ. If `relative`, the strongest has amplitude 1, so that no power underflows."""

    def __init__(self, hz: ArrayLike, amplitudes: ArrayLike, model: Model, *, relative: bool = False) -> None:
        self.model = model
        self.hz, given = checks.partials(hz, amplitudes, most=_MOST_PARTIALS, least=0)
        self.amplitudes = given * model.gamma(self.hz)
        self.top_hz = float(self.hz.max(initial=0))
        if relative:
            self.amplitudes /= self.amplitudes.max(initial=0) or 1.0

    def phases(self, given: ArrayLike) -> Float64s:
        return checks.one_each("phases", checks.vector("phases", given, most=_MOST_PARTIALS), self.hz.size, "frequency")

    def plane(self, f_hz: ArrayLike, t_s: ArrayLike) -> tuple[Float64s, Float64s]:
        """The checked axes, if a value for each partial or multiple at each point is within the limits."""
        f, t = checked_axis("f_hz", f_hz), checked_axis("t_s", t_s)
        count, cap = self.hz.size, self.model.harmonic_cap
        held = max(f.size * t.size * cap, count * max(f.size, t.size))
        checks.limit(held, checks.MOST_VALUES, "values at once", "Ask for fewer frequencies or times.")
        limit_terms(cap * count * (f.size + t.size + f.size * t.size / 50))
        return f, t

    def bells(self, f: Float64s) -> Float64s:
        """U_i(f), equations 8 and 29, with i along a new last axis."""
        return self.amplitudes * np.exp(-0.5 * (np.subtract.outer(f, self.hz) / self.model.deviation_hz) ** 2)

    def turning(self, f: Float64s, t: Float64s, phases: Float64s, g: int) -> NDArray[np.complex128]:
        """Σ U_i(gf)·exp(i(2πt·b_i/g + c_i)): G(gf, t/g) without the factors that cancel in τ."""
        turns = np.exp(1j * (2 * np.pi * np.multiply.outer(t, self.hz / g) + phases))
        return np.asarray(np.inner(self.bells(g * f), turns))

    def areas(self, g: int, h: int) -> Float64s:
        """The integral of U_i(gf)·U_j(hf) over all f, for every i and j."""
        width_hz = self.model.deviation_hz * math.hypot(g, h)
        overlap = np.exp(-0.5 * (np.subtract.outer(h * self.hz, g * self.hz) / width_hz) ** 2)
        return np.asarray(
            np.outer(self.amplitudes, self.amplitudes)
            * overlap
            * math.sqrt(2 * math.pi)
            * self.model.deviation_hz**2
            / width_hz
        )

    def power(self) -> float:
        return float(self.areas(1, 1).sum())

    def curves(self, top_hz: float) -> tuple[Float64s, Float64s]:
        """ψ0 and ψ1 − ψ0 on the model's grid, from 0 to beyond `top_hz`. There S(gf) is every gth value of S(f)."""
        step_hz, deviation_hz = self.model.grid_hz, self.model.deviation_hz
        points = math.ceil((top_hz + _REACH * deviation_hz) / step_hz) + 2
        checks.limit(points, checks.MOST_VALUES, "grid points", "Lower sigma_s, harmonic_cap or the highest partial.")
        spectrum = np.zeros(points)
        reach = math.ceil(_REACH * deviation_hz / step_hz)
        for amplitude, hz in zip(self.amplitudes, self.hz, strict=True):
            near = np.arange(max(int(hz / step_hz) - reach, 0), min(int(hz / step_hz) + reach, points))
            spectrum[near] += amplitude * np.exp(-0.5 * ((near * step_hz - hz) / deviation_hz) ** 2)
        support = np.zeros(points)
        for g, h in self.model.ratios[1:]:
            upper = spectrum[::h]
            support[: upper.size] += spectrum[::g][: upper.size] * upper / math.sqrt(g * h)
        return spectrum**2, support

    def integral(self, curve: Float64s) -> float:
        return float(curve.sum() - curve[0] / 2) * self.model.grid_hz


def limit_terms(terms: float) -> None:
    checks.limit(terms, _MOST_TERMS, "terms", "Give fewer partials or points, or lower harmonic_cap.")
