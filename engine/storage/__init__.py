"""Presets, set lists and the remembered choices, as TOML files. Everything here may block on the disk."""

from .presets import Preset, load_preset, preset_names, save_preset
from .remembered import Remembered, load_remembered, save_remembered
from .set_lists import SONG_FIELDS, SetList, Song, load_set_list, make_song, save_set_list, set_list_names
from .shelf import config_folder

__all__ = [
    "SONG_FIELDS",
    "Preset",
    "Remembered",
    "SetList",
    "Song",
    "config_folder",
    "load_preset",
    "load_remembered",
    "load_set_list",
    "make_song",
    "preset_names",
    "save_preset",
    "save_remembered",
    "save_set_list",
    "set_list_names",
]
