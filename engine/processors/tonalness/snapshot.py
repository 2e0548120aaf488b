"""What the window's tonalness view draws."""

from dataclasses import dataclass

from ....kernels.arrays import Float32s
from .events import TonalnessEvent


@dataclass(frozen=True)
class TonalnessSnapshot:
    """The curves ignore the input level: the strongest partial alone would give a ψ0 of 1. In silence they are 0."""

    reading: TonalnessEvent
    """The newest event, with the implied fundamental."""

    hz: Float32s
    """The axis of the curves: 20 Hz to 10 kHz in equal ratios. Each point holds the highest value near it."""
    psi0: Float32s
    """The power spectrum."""
    psi1: Float32s
    """How strongly the sound implies each frequency as a fundamental. It is ψ0 and more."""
    psi2: Float32s
    """How fast that support beats, in radians a second."""

    history_s: Float32s
    """The axis of the histories: seconds from −10 up to 0, which is now."""
    tonalness_history: Float32s
    """This and the next two are η1, η2 and Ω on their display scales, 0 to 1, with NaN where there was no reading."""
    beating_history: Float32s
    change_history: Float32s
