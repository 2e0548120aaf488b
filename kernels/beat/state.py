"""All that the beat tracker remembers, in one record. All zeros is a tracker that has heard nothing."""

import numpy as np

from .branches import BRANCHES
from .clock import CLOCK
from .flux import FLUX, HISTORY_HOPS
from .harmony import HARMONY
from .metre import METRE
from .onsets import ONSETS
from .oscillators import HARMONICS
from .periodicity import PERIODICITY
from .pulse import PULSE
from .tempo_filter import TEMPO_FILTER

OPTIONS = np.dtype(
    [
        ("slowest_hz", np.float64),
        ("fastest_hz", np.float64),
        ("typed_hz", np.float64),  # 0 for none
        ("agility", np.float64),  # scales how hard pulse and clock follow; 1 is usual
        ("hold", np.bool_),
        ("bands", np.bool_),
        ("call_response", np.bool_),
        ("chords", np.bool_),
    ],
    align=True,
)
# The clock as others see it, field for field the engine's BeatSchedule. It runs if `beats_per_s` is not 0.
SCHEDULE = np.dtype(
    [
        ("time_s", np.float64),
        ("phase_beats", np.float64),
        ("beats_per_s", np.float64),
        ("bar_start_beat", np.int64),
        ("beats_per_bar", np.int64),
        ("locked", np.bool_),
        ("marks", np.int64),
    ],
    align=True,
)
# For the eye alone; indexed like the flux.
HISTORY = np.dtype(
    [
        ("phases", np.float32, (2, HISTORY_HOPS, HARMONICS)),
        ("paired", np.uint8, HISTORY_HOPS),
        ("tempo_hz", np.float32, HISTORY_HOPS),
        ("confidence", np.float32, HISTORY_HOPS),
    ],
    align=True,
)
TRACKER = np.dtype(
    [
        ("time_s", np.float64),
        ("entry_s", np.float64),  # the first clear onset since the last pause
        ("entry_from_quiet", np.bool_),
        ("clear_s", np.float64),  # the latest clear onset
        ("clear_onsets", np.int64),  # since the last pause
        ("support", np.float64),  # for the pulse, as of the latest onset
        ("counted_beat", np.int64),  # the last of the pulse's beats to have begun
        ("tempo_given", np.bool_),  # by the musician
        ("corrected_s", np.float64),  # when the musician last said anything
        ("pinned_until_s", np.float64),  # the musician's phase stands until then; a lock or a pause puts it off
        ("options", OPTIONS),
        ("schedule", SCHEDULE),
        ("clock", CLOCK),
        ("pulse", PULSE),
        ("branches", BRANCHES),
        ("metre", METRE),
        ("onsets", ONSETS),
        ("flux", FLUX),
        ("periodicity", PERIODICITY),
        ("harmony", HARMONY),
        ("tempo_filter", TEMPO_FILTER),
        ("history", HISTORY),
    ],
    align=True,
)
