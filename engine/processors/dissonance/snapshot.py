"""What the window's dissonance view draws."""

from dataclasses import dataclass

from ....kernels.arrays import Float32s, Int64s


@dataclass(frozen=True)
class DissonanceSnapshot:
    """The timbre is that of the last half second. Without partials its three arrays are NaN, and no scale is best."""

    cents: Float32s
    """The axis of the next two: intervals from 0 to 2400 cents."""
    relations: Float32s
    """The spectrum of relations: how much of the sound lies that interval apart. It is 1 at the unison."""
    curve: Float32s
    """The dissonance curve: Guillet's D between the sound and its own copy, raised by that interval."""

    divisions: Int64s
    """The axis of `scale_potential`: 5 to 53 equal steps to the octave."""
    scale_potential: Float32s
    """The timbre's potential for each of those scales. Below 0 is consonant, and the lowest is the best."""
    best_scales: tuple[int, ...]
    """Up to five of `divisions` whose potential is below 0, best first."""

    history_s: Float32s
    """The axis of the histories: seconds from −10 up to 0, which is now."""
    dissonance_history: Float32s
    """This and the next two are the events' display scales, from 0 to 1, with NaN where there was no reading."""
    roughness_history: Float32s
    rhythm_history: Float32s
