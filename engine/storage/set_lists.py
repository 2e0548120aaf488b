"""A set list gives each song of a show its tempo, metre, key and capo."""

import dataclasses
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..errors import TerzoError, quoted, suggestion
from ..limits import MAX_SONGS
from ..settings import Settings, Value
from .declarations import installed_settings
from .documents import Document, naming, read_document, take_text, tidy_key, without_repeats
from .shelf import Shelf, checked_name

SET_LISTS = Shelf("set list", "set-lists")

# What a file calls each field, and the setting that it becomes.
SONG_FIELDS = {"tempo": "beat.tempo_bpm", "metre": "beat.beats_per_bar", "key": "chord.key", "capo": "chord.capo"}
_OTHER_SPELLINGS = {"songs": "song", "title": "name", "bpm": "tempo", "meter": "metre"} | {
    key: field for field, key in SONG_FIELDS.items()
}
_TIME_SIGNATURE = re.compile(r"\s*(\d+)\s*/\s*(?:1|2|4|8|16)\s*")


@dataclass(frozen=True)
class Song:
    """`values` holds every setting of SONG_FIELDS, so that nothing carries over from the song before."""

    name: str
    values: dict[str, Value]


@dataclass(frozen=True)
class SetList:
    name: str
    songs: tuple[Song, ...]


def set_list_names() -> list[str]:
    """Never raises."""
    return list(SET_LISTS.files())


def load_set_list(name_or_path: str, settings: Settings, *, allow_path: bool = True) -> SetList:
    return read_set_list(*SET_LISTS.find(name_or_path, allow_path=allow_path), settings)


def save_set_list(set_list: SetList, settings: Settings | None = None) -> Path:
    """Save in the user's folder. `settings` holds the declarations, by default those of the installed processors."""
    declared = settings or installed_settings()
    _check_length(len(set_list.songs))
    document = {"name": set_list.name, "song": [_as_table(song, declared) for song in set_list.songs]}
    return SET_LISTS.save(set_list.name, document, lambda old: read_set_list(set_list.name, old, declared))


def make_song(name: str, fields: Mapping[str, object], settings: Settings) -> Song:
    """A checked song. `fields` has keys or settings of SONG_FIELDS; one left out, None or blank takes its default."""
    given = _respelled(fields, ("name", *SONG_FIELDS))
    values: dict[str, Value] = {}
    for field, key in SONG_FIELDS.items():
        setting = dataclasses.replace(settings.declaration(key), key=field)  # so that a refusal names the field
        value = given.get(field)
        if field == "metre" and isinstance(value, str) and (signature := _TIME_SIGNATURE.fullmatch(value)):
            value = signature[1]
        values[key] = setting.default if value is None or not str(value).strip() else setting.parse(value)
    return Song(checked_name(name), values)


def read_set_list(name: str, path: Path, settings: Settings) -> SetList:
    with naming(path):
        document = _respelled(read_document(path), ("version", "name", "description", "song"))
        checked_name(take_text(document, "name").strip() or name)
        tables = document.get("song")
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise TerzoError("It lists no songs. Begin each with a line [[song]].")
        _check_length(len(tables))
        return SetList(name, tuple(_read_song(number, table, settings) for number, table in enumerate(tables, 1)))


def is_set_list_file(path: Path) -> bool:
    """Raises if the file cannot be read at all."""
    with naming(path):
        return lists_songs(read_document(path))


def lists_songs(document: Document) -> bool:
    return isinstance(document.get("song", document.get("songs")), list)


def _read_song(number: int, table: Document, settings: Settings) -> Song:
    with naming(f"song {number}"):
        fields = _respelled(table, ("name", *SONG_FIELDS))
        return make_song(take_text(fields, "name"), fields, settings)


def _as_table(song: Song, settings: Settings) -> Document:
    values = make_song(song.name, song.values, settings).values
    told = {
        field: values[key] for field, key in SONG_FIELDS.items() if values[key] != settings.declarations[key].default
    }
    return {"name": song.name, **told}


def _respelled(table: Mapping[str, object], keys: tuple[str, ...]) -> Document:
    """`table` under the usual spellings of `keys`, which are all that it may have."""
    pairs = []
    for given, value in table.items():
        key = _OTHER_SPELLINGS.get(tidy_key(given), tidy_key(given))
        if key not in keys:
            raise TerzoError(f"There is no key {quoted(given)} here. {suggestion(given, keys)}")
        pairs.append((key, value))
    return without_repeats(pairs)


def _check_length(songs: int) -> None:
    if songs > MAX_SONGS:
        raise TerzoError(f"A set list holds at most {MAX_SONGS} songs, and this has {songs}. Split it.")
