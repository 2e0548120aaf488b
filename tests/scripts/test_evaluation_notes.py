import numpy as np
import soundfile

from evaluation.listening import Run
from evaluation.notes import held_hz, report
from support.tones import harmonics, sines


def test_a_reading_counts_only_from_when_it_was_published():
    shown = held_hz(np.array([0.1, 0.2, 0.3]), np.array([220, 0, 330]), np.array([0.09, 0.1, 0.19, 0.29, 5]))
    assert shown.tolist() == [0, 220, 220, 0, 330]


def test_the_report_counts_notes_and_scores_a_phrase(tmp_path, capsys):
    for folder in ("notes/organ", "phrases"):
        (tmp_path / folder).mkdir(parents=True)
    for name, samples in {"right": sines(*harmonics(220)), "sharp": sines(233.08), "mute": np.zeros(9_600)}.items():
        soundfile.write(tmp_path / f"notes/organ/{name}.wav", samples, 48_000)
    rows = ["file\tmidi", *(f"organ/{name}.wav\t57" for name in ("right", "sharp", "mute"))]
    (tmp_path / "notes/notes.tsv").write_text("\n".join(rows))
    soundfile.write(tmp_path / "phrases/hum.ogg", sines(220), 48_000)
    times = np.arange(100) / 100
    np.savetxt(tmp_path / "phrases/hum.f0.tsv", np.column_stack([times, np.where(times < 0.5, 330, 220)]))

    report(Run(tmp_path))
    printed = " ".join(capsys.readouterr().out.split())
    assert "all 1 of 3" in printed
    assert "Missed organ/sharp.wav: +100 cents Missed organ/mute.wav: no reading" in printed
    assert "hum 0.500" in printed
