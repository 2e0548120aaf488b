"""What all of Terzo's files share: a format version, keys in any letter case, and atomic writing."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from ..errors import TerzoError, quoted
from .syntax import MAX_FILE_BYTES, parse_toml

Document: TypeAlias = dict[str, Any]

# To change the format, append the function that turns a document of the last version into one of the next,
# and freeze samples of the new version beside the old ones in the tests.
MIGRATIONS: list[Callable[[Document], Document]] = []


def format_version() -> int:
    return 1 + len(MIGRATIONS)


def read_document(path: Path) -> Document:
    """The file's tables in today's format, with tidy keys and without the version. Call within `naming(path)`."""
    if not path.is_file():
        raise TerzoError("It is not a file." if path.exists() else "There is no such file. Check the name.")
    with path.open("rb") as file:
        document: Document = _with_tidy_keys(parse_toml(file.read(MAX_FILE_BYTES + 1)))
    if not document:
        raise TerzoError("It is empty. Delete it, or restore it from a copy.")
    for migrate in MIGRATIONS[_checked_version(document.pop("version", 1)) - 1 :]:
        document = migrate(document)
    return document


def write_document(path: Path, document: Document) -> None:
    """Replace the file in one step, so that a crash leaves either the old one or the new."""
    try:
        data = _as_toml({"version": format_version(), **document}).encode()
    except UnicodeEncodeError:
        raise TerzoError("A name holds something that is not text. Type it again.") from None
    parse_toml(data)  # never write what would be refused on reading
    target = Path(os.path.realpath(path))  # a link into the user's synced folder stays a link
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextlib.contextmanager
def naming(subject: Path | str) -> Iterator[None]:
    """Begin any fault's line with the file, or the part of it, that it concerns."""
    try:
        yield
    except TerzoError as error:
        raise TerzoError(f"{subject}: {error}") from None
    except OSError as error:
        raise TerzoError(f"{subject}: {error.strerror}. Check the folder, its permissions and the disk.") from None


@contextlib.contextmanager
def sparing_the_old_file() -> Iterator[None]:
    """Around the reading of a file that is about to be replaced: a fault means that it must stay."""
    try:
        yield
    except TerzoError as error:
        raise TerzoError(f"Nothing was saved, so as to keep this file, which does not load. {error}") from None


def tidy_key(key: str) -> str:
    return key.strip().casefold().replace("-", "_").replace(" ", "_")


def without_repeats(pairs: Iterable[tuple[str, Any]]) -> Document:
    table: Document = {}
    for key, value in pairs:
        if key in table:
            raise TerzoError(f"{quoted(key)} is given twice. Keep one.")
        table[key] = value
    return table


def take_text(table: Document, key: str) -> str:
    """Remove `key` from `table` and return its text, or "" if it is not there."""
    given = table.pop(key, "")
    if isinstance(given, bool) or not isinstance(given, str | int):  # a song may be called 1979
        raise TerzoError(f"{key} cannot be {quoted(given)}. Give text in quotes.")
    return str(given)


def flattened(sections: Document) -> Document:
    """{"beat": {"min_bpm": 60}} as {"beat.min_bpm": 60}."""
    return without_repeats(_leaves(sections, ""))


def with_sections(heading: Document, values: Mapping[str, object]) -> Document:
    """`heading`, followed by the settings in one table for each section."""
    sections: Document = {}
    for key, value in values.items():
        section, _, name = key.partition(".")
        if section in ("version", *heading):  # a plugin may be called anything
            sections[key] = value
        else:
            sections.setdefault(section, {})[name] = value
    return heading | sections


def _leaves(table: Document, prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _with_tidy_keys(value: Any) -> Any:
    if isinstance(value, dict):
        return without_repeats((tidy_key(key), _with_tidy_keys(item)) for key, item in value.items())
    return [_with_tidy_keys(item) for item in value] if isinstance(value, list) else value


def _checked_version(given: object) -> int:
    digits = str(given).strip().removesuffix(".0")
    if not (digits.isdecimal() and len(digits) < 10 and int(digits) >= 1):
        raise TerzoError(f"version cannot be {quoted(given)}. Write version = {format_version()}.")
    if int(digits) > format_version():
        raise TerzoError(f"Its format, version {digits}, is newer than this Terzo's {format_version()}. Update Terzo.")
    return int(digits)


def _as_toml(document: Document) -> str:
    """Like tomli_w's, but a list of tables is always written as [[blocks]], which are easier to edit."""
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    blocks = {key: value for key, value in lists.items() if isinstance(value[0], dict)}
    text = tomli_w.dumps({key: value for key, value in document.items() if key not in blocks})
    return text + "".join(f"\n[[{key}]]\n{tomli_w.dumps(table)}" for key, tables in blocks.items() for table in tables)
