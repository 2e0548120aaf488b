import pytest

from terzo.engine import TerzoError
from terzo.engine.storage import SetList, Song, load_set_list, make_song, save_set_list, set_list_names
from terzo.engine.storage.set_lists import MAX_SONGS

NAME = "Friday at the Café"


def values(tempo=0, metre=0, key="auto", capo=0):
    return {"beat.tempo_bpm": tempo, "beat.beats_per_bar": metre, "chord.key": key, "chord.capo": capo}


def test_version_1_loads_and_nothing_carries_over(version_1, declared):
    assert set_list_names() == [NAME]
    assert load_set_list(NAME, declared).songs == (
        Song("Opener", values(128.5, 4, "F# minor", 2)),
        Song("Valse d'été", values(metre=3, key="Bb major")),
        Song("Jam", values()),
    )


@pytest.mark.parametrize("count", [0, 1, MAX_SONGS])
def test_a_set_list_round_trips(count, declared):
    fields = {"tempo": 97.5, "metre": 3, "key": "Am", "capo": 5}
    set_list = SetList(
        "../Gig", tuple(make_song(f'A "song" of some length, {n}', fields, declared) for n in range(count))
    )
    save_set_list(set_list)
    assert load_set_list("../Gig", declared, allow_path=False) == set_list


def test_a_saved_song_tells_only_what_was_set(declared):
    path = save_set_list(SetList("Gig", (make_song("One", {"capo": 1}, declared),)))
    assert path.read_text() == 'version = 1\nname = "Gig"\n\n[[song]]\nname = "One"\ncapo = 1\n'


def test_the_editor_may_give_text_blanks_and_other_spellings(declared):
    fields = {"BPM": "96 bpm", "Meter": " 6 / 8", "key": " ", "chord.capo": None}
    assert make_song("x", fields, declared) == Song("x", values(96, 6))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("name = 'b'\ntemp = 90", "song 2: There is no key 'temp' here. Did you mean 'tempo'"),
        ("name = 'b'\ntempo = 900", "song 2: tempo cannot be 900. Give a number from 40 to 240"),
        ("name = 'b'\nmetre = '4/5'", "song 2: metre cannot be '4/5'"),
        ("name = 'b'\nkey = 'X minor'", "song 2: key: .*X minor"),
        ("name = 'b'\ntempo = 90\nbpm = 91", "song 2: 'tempo' is given twice"),
        ("tempo = 90", "song 2: The name is missing"),
        ("name = 'b'\n[[sogn]]", "There is no key 'sogn' here. Did you mean 'song'"),
        ("name = 'b'\n" + "[[song]]\n" * MAX_SONGS, "A set list holds at most 1000 songs"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_names_the_file_the_song_and_the_key(text, told, file_with, declared):
    with pytest.raises(TerzoError, match=rf"mine\.toml: {told}"):
        load_set_list(file_with(f"[[song]]\nname = 1979\n[[song]]\n{text}"), declared)


def test_a_list_with_one_typing_slip_is_not_overwritten(version_1):
    path = version_1 / "set-lists/friday.toml"
    damaged = path.read_bytes().replace(b"128.5", b"1285")
    path.write_bytes(damaged)
    with pytest.raises(TerzoError, match="Nothing was saved"):
        save_set_list(SetList(NAME, ()))
    assert path.read_bytes() == damaged


def test_a_name_from_the_window_is_never_a_path(file_with, declared):
    with pytest.raises(TerzoError, match="There is no set list"):
        load_set_list(file_with("song = []"), declared, allow_path=False)
