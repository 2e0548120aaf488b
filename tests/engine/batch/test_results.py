from terzo.engine import ChordEvent
from terzo.engine.batch.findings import Findings
from terzo.engine.batch.results import draft_results


def test_the_lab_has_no_gap_no_empty_span_and_no_repeat(tmp_path):
    findings = Findings(duration_s=4.0)
    changes = [(0.5, "C:maj"), (1.0, "C:maj"), (2.0, "D:min"), (2.0, "G:7"), (4.0, "N")]
    findings.add(ChordEvent(at, label, 1.0, label, ()) for at, label in changes)
    draft_results(tmp_path / "0", "Song", findings, ["chord"])

    assert (tmp_path / "0.lab").read_text() == "0.000\t0.500\tN\n0.500\t2.000\tC:maj\n2.000\t4.000\tG:7\n"
    assert {path.suffix for path in tmp_path.iterdir()} == {".lab", ".txt"}
