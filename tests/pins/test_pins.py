"""No forecast changes by accident."""

import json

import numpy as np
import pytest

from tests.pins.cases import CASES, PINS, numbers

PINNED = json.loads(PINS.read_text(encoding="utf-8"))
# The numbers of version 1.0, which settings can still give. They are never written again.
RELEASED = json.loads(PINS.with_name("released.json").read_text(encoding="utf-8"))


def assert_pinned(found, case, pins):
    pinned = {key.split(": ")[1]: values for key, values in pins.items() if key.split(": ")[0] == case}
    assert found.keys() == pinned.keys()
    for name, values in pinned.items():
        np.testing.assert_allclose(found[name], values, rtol=1e-5, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("case", CASES)
def test_the_numbers_are_the_pinned_ones(case):
    assert_pinned(numbers(case), case, PINNED)


@pytest.mark.parametrize("case", dict.fromkeys(key.split(": ")[0] for key in RELEASED))
def test_settings_give_the_numbers_of_the_first_release(case):
    assert_pinned(numbers(case, as_released=True), case, RELEASED)
