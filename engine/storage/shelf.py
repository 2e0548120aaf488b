"""A folder of named documents. Names are kept inside the files and looked up in a listing, never made into paths."""

import contextlib
import itertools
import os
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from ..errors import TerzoError, quoted, suggestion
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

    def names(self) -> list[str]:
        """Damaged files are listed too, so that choosing one tells what is wrong with it."""
        return sorted(self._files(), key=lambda name: (_loose(name), name))

    def find(self, wanted: str, *, allow_path: bool) -> tuple[str, Path]:
        """The name and the file for `wanted`: an exact name, else a path, else a name or file name in any case."""
        files = self._files()
        if wanted in files:
            return wanted, files[wanted]
        path = Path(os.path.expanduser(wanted))  # noqa: PTH111 - pathlib's raises for an unknown user
        if allow_path and os.path.isfile(path):  # noqa: PTH113 - pathlib's raises for a name that is too long
            return _name_inside(path) or path.stem, path
        for name, file in files.items():
            if _loose(wanted) == _loose(name):
                return name, file
        for name, file in files.items():
            if _loose(wanted) in (_loose(file.stem), _loose(file.name)) or _is_damaged_file_of(wanted, file):
                return name, file
        if allow_path and (path.suffix.casefold() == _SUFFIX or os.path.exists(path)):  # noqa: PTH110
            return path.stem, path  # reading it tells what is wrong
        cure = suggestion(wanted, files) if files else f"Save one in {self.folder}."
        raise TerzoError(f"There is no {self.kind} {quoted(wanted)}. {cure}")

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

    def _files(self) -> dict[str, Path]:
        own = _named_files(self.folder)
        shipped = _named_files(self.shipped) if self.shipped else {}
        return own | {name: file for name, file in shipped.items() if name not in own}

    def _unused_path(self, stem: str) -> Path:
        # Compared loosely, as the folder may be on, or be copied to, a disk that ignores case.
        taken = {_loose(entry.name) for entry in _entries(self.folder)}
        names = (f"{stem}-{count}{_SUFFIX}" if count > 1 else stem + _SUFFIX for count in itertools.count(1))
        return self.folder / next(name for name in names if _loose(name) not in taken)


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
    return _loose(path.stem) == _loose(_stem(name)) and _name_inside(path) is None


def _stem(name: str) -> str:
    """A file name that resembles `name` and is safe on every system."""
    stem = "-".join(re.findall(r"\w+", _loose(name)))[:_LONGEST_STEM] or "untitled"
    return f"{stem}_" if _WINDOWS_DEVICE.fullmatch(stem) else stem


def _loose(name: str) -> str:
    return unicodedata.normalize("NFC", name.strip().casefold())
