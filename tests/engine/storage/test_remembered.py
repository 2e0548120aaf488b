import pytest

from terzo.engine import Setting, Settings, TerzoError
from terzo.engine.storage import Remembered, load_remembered, save_remembered

CHOICES = Remembered({"input.device": "Scarlett 2i2", "midi.out": ("TR-8S",)}, "My band", "Friday at the Café")


def with_plugin(declared, key):
    return Settings([*declared.declarations.values(), Setting(key, 1.0, "")])


def test_a_first_start_remembers_nothing_and_writes_nothing(declared, config_folder):
    assert load_remembered(declared) == (Remembered(), [])
    assert not config_folder.exists()


def test_version_1_loads(version_1, declared):
    assert load_remembered(declared) == (CHOICES, [])


def test_choices_round_trip_and_replace_the_old_ones(version_1, declared):
    save_remembered(Remembered({"chord.capo": 3}, "a/b", ""))
    assert load_remembered(declared) == (Remembered({"chord.capo": 3}, "a/b", ""), [])


def test_an_absent_plugins_values_are_there_when_it_returns(version_1, declared):
    save_remembered(Remembered())
    assert load_remembered(with_plugin(declared, "loudness.window_s"))[0].values == {"loudness.window_s": 3.0}


@pytest.mark.parametrize("key", ["preset.gain", "version.gain"])
def test_a_plugin_may_be_named_like_one_of_the_files_own_keys(key, declared):
    settings = with_plugin(declared, key)
    save_remembered(Remembered({key: 2.0}, "band", ""), settings)
    assert load_remembered(settings) == (Remembered({key: 2.0}, "band", ""), [])


def test_a_bad_value_costs_only_itself(version_1, declared):
    with (version_1 / "remembered.toml").open("a") as file:
        file.write("[chord]\ncapo = 99\n")
    remembered, (problem,) = load_remembered(declared)
    assert remembered == CHOICES
    assert "remembered.toml: chord.capo cannot be 99" in problem


@pytest.mark.parametrize("data", [b"version = 2", b"[input", b"\xff\0\xfe" * 99, b"preset = []", bytes(4_096)], ids=len)
def test_a_damaged_or_newer_file_neither_stops_terzo_nor_is_overwritten(data, version_1, declared):
    (version_1 / "remembered.toml").write_bytes(data)
    remembered, (problem,) = load_remembered(declared)
    assert remembered == Remembered()
    assert "remembered.toml" in problem
    with pytest.raises(TerzoError, match="Nothing was saved"):
        save_remembered(CHOICES)
    assert (version_1 / "remembered.toml").read_bytes() == data
