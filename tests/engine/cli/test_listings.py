import argparse

import pytest

from terzo.engine import TerzoError
from terzo.engine.catalogue import Catalogue
from terzo.engine.cli.main import main
from terzo.engine.cli.shared import add_setting_arguments, chosen_settings
from terzo.engine.storage import Preset, SetList, make_song, save_preset, save_set_list


def chosen(*words):
    parser = argparse.ArgumentParser()
    add_setting_arguments(parser)
    return chosen_settings(parser.parse_args(words))


def test_the_command_line_goes_on_top_of_the_preset():
    save_preset(Preset("Mine", "", {"chord.capo": 2, "beat.tightness": 0.1, "engine.only": ("beat",)}))
    settings = chosen("--preset", "mine", "--set", "Chord.Capo=5", "--only", "chord")
    assert (settings["chord.capo"], settings["beat.tightness"], settings["engine.only"]) == (5, 0.1, ("chord",))


def test_settings_that_do_not_go_together_name_the_preset():
    save_preset(Preset("Mine", "", {"engine.only": ("beet",)}))
    with pytest.raises(TerzoError, match=r"'Mine'.*Did you mean 'beat'"):
        chosen("--preset", "Mine")
    assert chosen("--preset", "Mine", "--only", "beat")["engine.only"] == ("beat",)


def test_settings_lists_every_declaration(capsys):
    assert main(["settings"]) == 0
    text = capsys.readouterr().out
    first_words = {line.split()[0] for line in text.splitlines() if line[:1].strip()}
    assert first_words >= {*Catalogue().defaults.declarations, *Catalogue().controls}
    assert "from -250 to 250 ms" in " ".join(text.split())


def test_presets_lists_names_as_plain_text_and_reports_a_damaged_file(capsys, config_folder):
    save_preset(Preset("[bold]x\x1b[2J", "[red]y", {}))
    save_set_list(SetList("Gig :smile:", ()))
    (config_folder / "presets/broken.toml").write_text("[")
    assert main(["presets"]) == 0
    out, err = capsys.readouterr()
    assert all(words in out for words in ("[bold]x\ufffd[2J", "[red]y", "Gig :smile:", "drummer", str(config_folder)))
    assert "broken.toml: Line 1" in err


def test_presets_tells_a_preset_from_a_set_list(capsys):
    song = make_song("Waltz", {"tempo": 90, "metre": 3}, Catalogue().defaults)
    set_list, preset = save_set_list(SetList("Gig", (song,))), save_preset(Preset("Mine", "", {"chord.capo": 2}))
    for wanted, row in ((set_list, "1 Waltz 90 BPM 3"), ("gig", "1 Waltz"), (preset, "chord.capo 2")):
        assert main(["presets", str(wanted)]) == 0
        assert row in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(("wanted", "told"), [("gitar", "Did you mean 'guitar'"), ("no.toml", "no.toml: There is no")])
def test_presets_refuses_in_one_line(wanted, told, capsys):
    assert main(["presets", wanted]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert told in line
