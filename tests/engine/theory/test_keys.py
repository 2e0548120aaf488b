import pytest

from terzo.engine import TerzoError
from terzo.engine.theory.keys import Key

TYPED = {
    "Bb major": ["Bb", "bb", "BB", "B♭", "B flat", "b-flat Major", "A#", "B-Dur", "Sib", "si bémol majeur", "Bb:maj"],
    "F# minor": ["F# minor", "F#m", "f♯ MIN.", "F sharp minor", "fis-Moll", "Ｆ＃ｍ", "F#\u00a0minor", "F#–", "Gbm"],
    "E minor": ["Em", "EM", " e minor ", "E-", "Emi", "Mim", "\ufeffEm\u200b", "E_minor"],
    "Eb major": ["E♭ major", "E♭\ufe0f", "Es", "Es-Dur", "D#"],
    "B major": ["B", "H", "H-Dur", "B♮"],
    "A minor": ["Am", "a-moll", "La minore"],
    "Gb major": ["Gb"],
    "F# major": ["F#"],
}


@pytest.mark.parametrize(("text", "name"), [(text, name) for name, texts in TYPED.items() for text in texts])
def test_keys_as_people_type_them(text, name):
    assert str(Key.parse(text)) == name


@pytest.mark.parametrize("text", ["", "X", "C7", "D dorian", "minor", "C##", "Cs", "C major minor"])
def test_other_text_is_refused(text):
    with pytest.raises(TerzoError, match="is not a key"):
        Key.parse(text)


@pytest.mark.parametrize("minor", [False, True])
def test_every_key_reads_back_from_its_name(minor):
    keys = [Key(sharps, minor) for sharps in range(-7, 8)]
    assert [Key.parse(str(key)) for key in keys] == keys
    assert [Key.on(tonic, minor=minor).tonic for tonic in range(12)] == list(range(12))


def test_a_key_holds_the_notes_of_its_signature():
    assert [note for note in range(12) if note in Key.parse("Dm")] == [0, 2, 4, 5, 7, 9, 10]
