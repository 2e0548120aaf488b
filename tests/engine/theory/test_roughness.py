import numpy as np
import pytest
from pytest import approx

from terzo.engine import TerzoError
from terzo.engine.theory.roughness import pair_roughness, roughness, roughness_curve

K = np.arange(1, 7)


@pytest.mark.parametrize(("hz", "roughest_apart_hz"), [(100, 19.3), (440, 25.8), (2_000, 55.4)])
def test_the_curve_rises_to_one_within_the_critical_band(hz, roughest_apart_hz):
    apart_hz = np.linspace(0, 1_000, 20_001)
    curve = pair_roughness(hz + apart_hz, hz)
    assert curve[0] == 0 and curve.max() == approx(1, abs=1e-4) and curve[-1] < 1e-5
    assert apart_hz[curve.argmax()] == approx(roughest_apart_hz, abs=0.1)


def test_a_sound_weighs_its_pairs_and_ignores_gain():
    assert roughness(440, 1) == 0
    assert roughness([440, 465.8], 1e-200) == approx(1, abs=1e-4)
    assert roughness([465.8, 440], [1, 3]) == approx(0.6, abs=1e-4)


@pytest.mark.parametrize("note", range(48, 85))
def test_a_semitone_is_rougher_than_a_fifth_and_that_than_an_octave(note):
    semitone, fifth, octave = roughness_curve([100, 700, 1200], 440 * 2 ** ((note - 69) / 12) * K, 1 / K)
    assert semitone > 1.5 * fifth and fifth > octave


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("hz cannot hold 0", lambda: pair_roughness(0, 440)),
        ("do not pair", lambda: pair_roughness([1, 2], [1, 2, 3])),
        ("silence", lambda: roughness([440, 450], 0)),
        ("limit is 1,000", lambda: roughness(np.ones(10**5), 1)),
        ("limit is 200,000,000", lambda: roughness_curve(np.arange(1_200), np.ones(1_000), 1)),
    ],
)
def test_refusals(message, call):
    with pytest.raises(TerzoError, match=message):
        call()
