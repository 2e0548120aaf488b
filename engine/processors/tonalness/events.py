"""What the tonalness processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class TonalnessEvent(Event):
    """The tonalness of the last 0.38 s, every 50 ms. The three display scales ignore the input level.

    Without partials, as in silence or noise, the display scales and the fundamental are None, and η1 and η2 are 0.

    eta1: η1, how strongly the partials share fundamentals.
    eta2: η2, how fast that support beats, in radians a second.
    omega: Ω, the distance from the previous event's sound. It grows with the square of the level.
    tonalness: η1 from 0 to 1: 0 for a lone sinusoid, about 0.9 for one note rich in harmonics.
    beating: η2 from 0 to 1: near 0 for pure intervals, 0.5 at an η2 of 2.
    change: the share of ψ1/H that has moved since the previous event: 0 for a held sound, 1 for a new one.
    fundamental_hz: the fundamental that the partials imply, heard or not; None if they imply none from 20 Hz up.
    """

    type: ClassVar[str] = "tonalness"
    eta1: float
    eta2: float
    omega: float
    tonalness: float | None
    beating: float | None = None
    change: float | None = None
    fundamental_hz: float | None = None
