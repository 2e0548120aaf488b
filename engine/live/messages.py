"""What the engine and its front, the window or the terminal, say to each other.

Times called `*_clock_s` are readings of `time.perf_counter`, which all processes share.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ..events import Event
from ..processor import Control
from ..schedule import BeatSchedule
from ..settings import Setting, Value
from ..storage import SetList

STATUS_EVERY_S = 1 / 32  # a little over 30 a second, so that no frame goes without

TransportState: TypeAlias = Literal["stopped", "armed", "playing"]  # armed: waiting for its place in the bar


@dataclass(frozen=True)
class Setup:
    """What changes rarely. Sent first, and then whenever any of it changes."""

    settings: tuple[Setting[Any], ...]
    values: Mapping[str, Value]
    controls: tuple[Control, ...]
    processors: tuple[str, ...]  # all that `engine.only` may name
    inputs: tuple[str, ...]  # what `input.device` may name
    midi_outputs: tuple[str, ...]  # what `midi.out` may name, "virtual" included where the platform has it
    midi_inputs: tuple[str, ...]
    presets: tuple[str, ...]
    preset: str  # the last one loaded or saved, or empty
    set_lists: tuple[str, ...]
    set_list: SetList | None
    song_index: int | None  # from 0; None until one is chosen
    learning: str  # the control that the next note or CC will be bound to, or empty
    layout: Mapping[str, Any]  # from the last heartbeat of a window that died; empty for the first window


@dataclass(frozen=True)
class Status:
    """The present moment. Sent every `STATUS_EVERY_S`."""

    source: str  # such as "system, 48000 Hz, channel 1"
    demo: bool  # must be shown as DEMO
    midi: str  # the ports in use, or why there are none
    hearing: bool  # False while no audio arrives: readings are stale
    seconds_heard: float
    peaks: tuple[float, ...]  # for each open channel, the largest sample since the last status; 1 is full scale
    peak: float  # the same for the channels listened to
    schedule: BeatSchedule | None  # with `time_s` on the shared clock, so a front can show the beat as it falls
    transport: TransportState
    faults: tuple[str, ...]  # each one line; they stay until mended
    notices: tuple[str, ...]  # new since the last status, each said once: a refused request, a preset saved
    events: tuple[Event, ...]  # the built-in ones since the last status; a new window also gets the latest of each
    snapshots: Mapping[str, object]  # by processor, for those that the heartbeat asks for, when there is a new one


@dataclass(frozen=True)
class Heartbeat:
    """From the window's GUI thread, four times a second and when the view changes. Without it, it is replaced."""

    snapshots: tuple[str, ...] = ()  # the processors whose snapshots the visible view draws
    layout: Mapping[str, Any] = field(default_factory=dict)  # whatever a replacement needs to look the same


@dataclass(frozen=True)
class Command:
    """Use a control."""

    name: str
    value: float | None
    pressed_clock_s: float


@dataclass(frozen=True)
class Configure:
    """Change settings. Naming `input.device` leaves the demo or file; naming `midi.out` lets the demo send MIDI."""

    changes: Mapping[str, object]
    remember: bool = True


@dataclass(frozen=True)
class PlayDemo:
    """Listen to the demo instead of the input."""


@dataclass(frozen=True)
class RefreshLists:
    """Look again for inputs, presets and set lists."""


@dataclass(frozen=True)
class LoadPreset:
    name: str
    remember: bool = True


@dataclass(frozen=True)
class SavePreset:
    """Save the present settings, but for devices and connections."""

    name: str


@dataclass(frozen=True)
class LoadSetList:
    name: str  # empty for none


@dataclass(frozen=True)
class SaveSetList:
    """Check, save and load a set list. A song is its name, and its tempo, metre, key and capo as typed."""

    name: str
    songs: tuple[tuple[str, Mapping[str, object]], ...]


@dataclass(frozen=True)
class Learn:
    """Bind the next MIDI note or CC to a control, in `midi.bindings`. An empty name cancels."""

    control: str


@dataclass(frozen=True)
class Quit:
    """The user closed the window on purpose."""


Request: TypeAlias = (
    Command | Configure | PlayDemo | RefreshLists | LoadPreset | SavePreset | LoadSetList | SaveSetList | Learn | Quit
)
