from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from seasonal.formats.flags import mask_missing
from seasonal.formats.record import Record

RANDOM = np.random.default_rng(0)
MONTHLY = RANDOM.gamma(2, 90, 5000).round(1)
DRY = RANDOM.uniform(0, 40, 500).round(1)
INDEX = RANDOM.normal(0, 1, 500).round(2)


def masked(values, added, name="value", declared=(), dtype=float, **settings):
    record = Record(xr.DataArray(np.append(values, added).astype(dtype), name=name), "test", (Path("rain.csv"),))
    result = mask_missing(record, declared, **settings)
    assert not record.values.isnull().any()
    return result, int(result.values.isnull().sum())


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(
    ("values", "added"),
    [
        (MONTHLY, [-99]),
        (MONTHLY, [-99.9, -999, -9999, 9999, 1e20, 9.96921e36]),
        (MONTHLY, [999.9] * 60),
        (DRY, [888, 999]),
        (DRY, [99.9] * 5),
        (INDEX, [99.9]),
        (INDEX, [-9.99] * 4),
        ([], [-999, -999]),
    ],
)
def test_evident_flags(values, added, dtype):
    record, count = masked(values, added, dtype=dtype)
    assert count == len(added)
    assert record.findings


@pytest.mark.parametrize(
    ("values", "added"),
    [
        (MONTHLY, [99, 99.9, 99.9, 888, 999]),
        (MONTHLY[MONTHLY < 300], [999]),
        (DRY, [99.9]),
        (MONTHLY - 180, [-99, -99.9]),
        ((1005 + 5 * INDEX).round(), [999, 999.9]),
        (np.minimum(90 + 8 * INDEX, 99).round(), []),
        (INDEX * 3, [-9.9]),
    ],
)
def test_real_values_are_kept(values, added):
    assert masked(values, added)[1] == 0


def test_a_suspect_value_is_a_warning_unless_the_variable_rules_it_out():
    record, count = masked(DRY, [99.9], "rain")
    assert (count, record.findings[0].level) == (0, "warning")
    assert "missing = 99.9" in record.findings[0].message
    assert masked(DRY, [99.9], "tmax")[1] == 1


def test_declared_flags():
    assert masked(DRY, [77.7, 55, -999], declared=[77.7, "55", "NA"], dtype=np.float32, evident=False)[1] == 2
