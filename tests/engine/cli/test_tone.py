import pytest

from terzo.engine.cli.main import main


def test_it_prints_the_papers_first_complex(capsys):
    assert main(["tone", "600:0.9", "800Hz:0.9:90", "1000:0.9"]) == 0
    assert [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()] == [
        "Vector tone 229.145 Hz (A#3 -29.5 cents)",
        "Amplitude 15.972",
        "Phase 201.65°",
        "Loudness 93.18 luts",
        "Colour #ffbee1",
        "Implied fundamental 200.000 Hz (G3 +35.0 cents)",
    ]


@pytest.mark.parametrize(
    ("partials", "printed"),
    [
        (["600:1:0", "800", "1000"], "485.248 Hz"),
        (["440"], "440.000 Hz"),
        (["200:9", "300:4"], "none"),
        (["200:0"], "none"),
    ],
)
def test_phases_lone_partials_and_sums_without_a_pitch(partials, printed, capsys):
    assert main(["tone", *partials]) == 0
    assert printed in capsys.readouterr().out.splitlines()[0]


@pytest.mark.parametrize(
    ("partials", "cause"),
    [
        (["20"], "from 30 to 30720 Hz"),
        (["nan"], "frequency cannot be 'nan'"),
        (["200:loud"], "amplitude cannot be 'loud'"),
        (["200,300"], "with spaces between"),
        (["200:1:0:0"], "is not a partial"),
        (["200"] * 2_000, "the limit is 1,024"),
    ],
)
def test_bad_partials_get_one_line(partials, cause, capsys):
    assert main(["tone", *partials]) == 1
    output = capsys.readouterr()
    assert not output.out
    assert cause in output.err and output.err.count("\n") == 1
