"""What the dissonance processor publishes."""

from dataclasses import dataclass
from typing import ClassVar

from ...events import Event


@dataclass(frozen=True, slots=True)
class DissonanceEvent(Event):
    """How the sound and its rhythm clash, 20 times a second. Each raw value has a display scale from 0 to 1.

    `value` is Guillet's dissonance D of the partials, and `dissonance` is D/0.25, up to 1. `roughness_value` is
    Plomp–Levelt roughness R, and `roughness` is R/(1 + R). Without partials, as in silence or noise, `value` is 0
    and the other three are None.

    `rhythm_value` is Guillet's dissonance of the last 17 s of rhythm, and `rhythm_dissonance` is that over 0.75, up
    to 1. Both are None until pulses have come for 5 s, and from 3 s after the last one.

    When sound and rhythm have both stopped there is one last event, and then none until the sound returns.
    """

    type: ClassVar[str] = "dissonance"
    value: float
    dissonance: float | None
    roughness_value: float | None = None
    roughness: float | None = None
    rhythm_value: float | None = None
    rhythm_dissonance: float | None = None
