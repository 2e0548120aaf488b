"""The settings and controls that only a live run acts on."""

from typing import Any

from ..processor import Control
from ..settings import Setting

LIVE_SETTINGS: tuple[Setting[Any], ...] = ()
TRANSPORT_AND_SONG_CONTROLS: tuple[Control, ...] = ()
