"""The choices that carry over from one run to the next."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import TerzoError
from ..settings import Settings, Value
from .declarations import installed_settings
from .documents import (
    Document,
    flattened,
    naming,
    read_document,
    sparing_the_old_file,
    take_text,
    with_sections,
    write_document,
)
from .shelf import config_folder


@dataclass(frozen=True)
class Remembered:
    values: dict[str, Value] = field(default_factory=dict)
    preset_name: str = ""
    set_list_name: str = ""


def load_remembered(settings: Settings) -> tuple[Remembered, list[str]]:
    """What is usable, and one line for each thing that is not. Never raises.

    Each value is checked alone. Those of an absent plugin are left out in silence, and stay in the file.
    """
    path = _path()
    try:
        given, preset_name, set_list_name = _read(path)
    except TerzoError as error:
        return Remembered(), [f"Starting without the remembered choices. {error}"]
    sections = {key.partition(".")[0] for key in settings.declarations}
    values: dict[str, Value] = {}
    problems = []
    for key, value in given.items():
        if key.partition(".")[0] in sections:
            try:
                values |= settings.parse({key: value})
            except TerzoError as error:
                problems.append(f"{path}: {error}")
    return Remembered(values, preset_name, set_list_name), problems


def save_remembered(remembered: Remembered, settings: Settings | None = None) -> None:
    """Replace every declared setting, and keep the others, which a plugin or a later Terzo wrote.

    `settings` holds the declarations, by default those of the installed processors.
    """
    path = _path()
    with sparing_the_old_file():
        old_values, _, _ = _read(path)
    declared = (settings or installed_settings()).declarations
    foreign = {key: value for key, value in old_values.items() if "." in key and key not in declared}
    heading = {"preset": remembered.preset_name, "set_list": remembered.set_list_name}
    with naming(path):
        write_document(path, with_sections(heading, foreign | remembered.values))


def _path() -> Path:
    return config_folder() / "remembered.toml"


def _read(path: Path) -> tuple[Document, str, str]:
    """The unchecked values, and the names of the preset and the set list."""
    with naming(path):
        document = read_document(path) if os.path.lexists(path) else {}
        preset_name, set_list_name = take_text(document, "preset"), take_text(document, "set_list")
        return flattened(document), preset_name, set_list_name
