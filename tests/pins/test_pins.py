"""No forecast changes by accident."""

import json

import numpy as np
import pytest

from tests.pins.cases import CASES, PINS, numbers

PINNED = json.loads(PINS.read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES)
def test_the_numbers_are_the_pinned_ones(case):
    pinned = {key.split(": ")[1]: values for key, values in PINNED.items() if key.split(": ")[0] == case}
    found = numbers(case)
    assert found.keys() == pinned.keys()
    for name, values in pinned.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-5, atol=1e-6, err_msg=name)
