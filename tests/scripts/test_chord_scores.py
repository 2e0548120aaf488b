import mir_eval
import numpy as np
import pytest

from evaluation.chords import MEASURES, score_readout
from terzo.engine import ChordEvent


def test_delay_counts_and_the_scores_are_mir_evals():
    intervals, labels = np.array([[0.0, 2], [2, 3], [3, 5], [5, 6]]), ["C:maj", "X", "A:min7/b3", "G:maj"]
    shown = [(0.25, "C:maj"), (3.5, "A:min"), (4.0, "A:min7/b3"), (7.0, "N")]
    score = score_readout("test", intervals, labels, [ChordEvent(at, label, 1.0, "", ()) for at, label in shown])
    readout = np.array([[0, 0.25], [0.25, 3.5], [3.5, 4], [4, 6]]), ["N", "C:maj", "A:min", "A:min7/b3"]
    expected = mir_eval.chord.evaluate(intervals, labels, *readout)
    assert score.right_s / score.scored_s == pytest.approx([expected[measure] for measure in MEASURES])
    assert (score.changes, score.delays_s) == (3, [0.25, 0.5, np.inf])
