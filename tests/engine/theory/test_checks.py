from fractions import Fraction

import numpy as np
import pytest

from terzo.engine import TerzoError
from terzo.engine.theory import _checks as checks


def test_good_arguments_come_back_as_floats():
    assert checks.number("x", Fraction(3, 2), positive=True) == 1.5
    assert checks.number("x", np.array(2)) == 2.0
    assert checks.integer("n", np.int64(3), minimum=1, maximum=3) == 3
    assert checks.array("x", [[1, Fraction(1, 2)]]).tolist() == [[1.0, 0.5]]
    assert checks.array("x", 2).shape == ()
    hz, amplitudes = checks.partials([220, 330], 1, most=8)
    assert (hz.tolist(), amplitudes.tolist()) == ([220, 330], [1, 1])


@pytest.mark.parametrize("given", [np.nan, np.inf, 0, -1, 11, "3", None, True, 1j, [1], 10**5000], ids=type)
def test_a_bad_number_is_refused_by_name(given):
    with pytest.raises(TerzoError, match=r"^width cannot be .*above 0 up to 10\.$"):
        checks.number("width", given, positive=True, maximum=10)
    with pytest.raises(TerzoError, match=r"^depth cannot be .*from 1 to 10\.$"):
        checks.integer("depth", given, minimum=1, maximum=10)


@pytest.mark.parametrize(
    "given", [[1, np.nan], [-1], "12", [[1], [1, 2]], [[1, 2]], [], [1j], None, [10**400]], ids=type
)
def test_a_bad_row_is_refused_by_name(given):
    with pytest.raises(TerzoError, match=r"^hz "):
        checks.vector("hz", given, positive=True)


@pytest.mark.parametrize("given", [range(10**12), range(10**30), np.broadcast_to(1.0, 10**12)], ids=type)
def test_a_vast_array_is_refused_before_it_is_made(given):
    with pytest.raises(TerzoError, match="the limit is 10,000,000"):
        checks.array("x", given)


def test_partials_need_an_amplitude_each():
    with pytest.raises(TerzoError, match="one for each frequency"):
        checks.partials([1, 2, 3], [1, 2], most=8)
