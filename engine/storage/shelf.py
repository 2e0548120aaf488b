"""A folder of named documents. Names are kept inside the files and looked up in a listing, never made into paths."""

import contextlib
import itertools
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from ..errors import TerzoError, quoted, suggestion
from ..names import loose_name
from .documents import Document, naming, read_document, sparing_the_old_file, take_text, write_document

MAX_NAME_CHARACTERS = 200

_SUFFIX = ".toml"
_LONGEST_STEM = 50  # characters of up to 4 bytes, well within any file system's 255
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\w")


def config_folder() -> Path:
    """Where the user's presets, set lists and choices are kept. It may not exist yet."""
    chosen = os.environ.get("TERZO_CONFIG_DIR")
    return Path(chosen).absolute() if chosen else platformdirs.user_config_path("terzo", appauthor=False)


def checked_name(name: str) -> str:
    if not name.strip():
        raise TerzoError("The name is missing. Give one.")
    if len(name) > MAX_NAME_CHARACTERS:
        raise TerzoError(f"The name {quoted(name)} is too long. Give at most {MAX_NAME_CHARACTERS} characters.")
    return name


@dataclass(frozen=True)
class Shelf:
    """The user's files of one kind, in front of any that ship with Terzo."""

    kind: str  # for messages
    subfolder: str
    shipped: Path | None = None

    @property
    def folder(self) -> Path:
        return config_folder() / self.subfolder

    def files(self) -> dict[str, Path]:
        """By name, in order. Damaged files are listed too, so that choosing one tells what is wrong with it."""
        files = (_named_files(self.shipped) if self.shipped else {}) | _named_files(self.folder)
        return {name: files[name] for name in sorted(files, key=lambda name: (loose_name(name), name))}

    def find(self, wanted: str, *, allow_path: bool) -> tuple[str, Path]:
        """Like `look_up`, but a miss is a fault."""
        if found := self.look_up(wanted, allow_path=allow_path):
            return found
        cure = suggestion(wanted, files) if (files := self.files()) else f"Save one in {self.folder}."
        raise TerzoError(f"There is no {self.kind} {quoted(wanted)}. {cure}")

    def look_up(self, wanted: str, *, allow_path: bool) -> tuple[str, Path] | None:
        """The name and the file for `wanted`: an exact name, else a path, else a name or file name in any case."""
        files = self.files()
        if wanted in files:
            return wanted, files[wanted]
        path = Path(os.path.expanduser(wanted))
        if allow_path and os.path.isfile(path):
            return _name_inside(path) or path.stem, path
        loosely = loose_name(wanted)
        for name, file in files.items():
            if loosely == loose_name(name):
                return name, file
        for name, file in files.items():
            if loosely in (loose_name(file.stem), loose_name(file.name)) or _is_damaged_file_of(wanted, file):
                return name, file
        if allow_path and path.suffix.casefold() == _SUFFIX:
            return path.stem, path  # reading it tells what is wrong
        return None

    def save(self, name: str, document: Document, load: Callable[[Path], object]) -> Path:
        """Write the user's file of that name. One that is there already is replaced only if `load` accepts it."""
        files = _named_files(self.folder)
        damaged = (file for file in files.values() if _is_damaged_file_of(name, file))
        path = files.get(checked_name(name)) or next(damaged, None)
        if path:
            with sparing_the_old_file():
                load(path)
        else:
            path = self._unused_path(_stem(name))
        with naming(path):
            write_document(path, document)
        return path

    def _unused_path(self, stem: str) -> Path:
        taken = {loose_name(entry.name) for entry in _entries(self.folder)}
        names = (f"{stem}-{count}{_SUFFIX}" if count > 1 else stem + _SUFFIX for count in itertools.count(1))
        return self.folder / next(name for name in names if loose_name(name) not in taken)


def _named_files(folder: Path) -> dict[str, Path]:
    """Each file under the name inside it. A copy that repeats a name goes by the name of its file."""
    paths = [path for path in _entries(folder) if path.suffix.casefold() == _SUFFIX and not path.name.startswith(".")]
    inside = {path: _name_inside(path) or path.stem for path in paths}
    files: dict[str, Path] = {}
    for path in sorted(paths, key=lambda path: (path.stem != _stem(inside[path]), len(path.name), path.name)):
        files[next((name for name in (inside[path], path.stem) if name not in files), path.name)] = path
    return files


def _entries(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _name_inside(path: Path) -> str | None:
    """Empty if the file gives no name, and None if it is damaged or newer."""
    with contextlib.suppress(TerzoError, OSError):
        name = take_text(read_document(path), "name")
        return checked_name(name) if name.strip() else ""
    return None


def _is_damaged_file_of(name: str, path: Path) -> bool:
    """Whether `path` no longer tells its name, but is where `name` would have been saved."""
    return loose_name(path.stem) == loose_name(_stem(name)) and _name_inside(path) is None


def _stem(name: str) -> str:
    """A file name that resembles `name` and is safe on every system."""
    stem = "-".join(re.findall(r"\w+", loose_name(name)))[:_LONGEST_STEM] or "untitled"
    return f"{stem}_" if _WINDOWS_DEVICE.fullmatch(stem) else stem
