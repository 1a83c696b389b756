import sys

import eccodes
import numpy as np
import pytest

from seasonal.errors import DataError
from seasonal.formats import read
from seasonal.formats.record import WantedPart
from seasonal.project.domain import Domain
from seasonal.project.reading import Reading
from tests.formats.samples import days

GRID = {
    "Ni": 3,
    "Nj": 2,
    "latitudeOfFirstGridPointInDegrees": 1,
    "latitudeOfLastGridPointInDegrees": 0,
    "longitudeOfFirstGridPointInDegrees": 10,
    "longitudeOfLastGridPointInDegrees": 12,
    "iDirectionIncrementInDegrees": 1,
    "jDirectionIncrementInDegrees": 1,
}
FIELD = np.arange(6.0).reshape(2, 3)


def write(path, messages, sample="regular_ll_sfc_grib1"):
    with path.open("wb") as file:
        for keys, base in messages:
            message = eccodes.codes_grib_new_from_samples(sample)
            for key, value in {**GRID, "dataTime": 0, "paramId": 167, **keys}.items():
                eccodes.codes_set(message, key, value)
            eccodes.codes_set_values(message, base + FIELD.ravel())
            eccodes.codes_write(message, file)
            eccodes.codes_release(message)
    return path


@pytest.mark.parametrize("edition", [1, 2])
def test_a_monthly_reanalysis_with_two_variables(tmp_path, edition):
    messages = [
        ({"dataDate": 20000001 + 100 * month, "paramId": code}, code + month)
        for month in (1, 2, 3)
        for code in (167, 151)
    ]
    path = write(tmp_path / "data", messages, f"regular_ll_sfc_grib{edition}")
    record = read(path, Reading(variable="2t"), WantedPart(Domain(west=11), frozenset({2, 3})))
    assert (days(record), record.values.attrs["units"]) == (["2000-02-01", "2000-03-01"], "K")
    assert "issued" not in record.values.coords
    np.testing.assert_allclose(record.values[0], 169 + FIELD[::-1, 1:])
    with pytest.raises(DataError, match="several variables: t2m, msl"):
        read(path)
    assert list(tmp_path.iterdir()) == [path]


def test_members_that_start_on_different_days_count_as_one_start(tmp_path):
    messages = [
        (
            {"localDefinitionNumber": 12, "dataDate": day, "indexingDate": 20160101, "number": member}
            | {"verifyingMonth": 201600 + month, "forecastMonth": month},
            10 * month + 2 * member,
        )
        for month in (1, 2)
        for member, day in enumerate((20160101, 20151225))
    ]
    record = read(write(tmp_path / "c3s.grib", messages))
    assert (days(record), days(record, "issued")) == (["2016-01-01", "2016-02-01"], ["2016-01-01"] * 2)
    np.testing.assert_allclose(record.values[:, 1, 0], [11, 21])


def test_a_file_that_is_cut_short(tmp_path):
    path = write(tmp_path / "x.grib", [({"dataDate": date}, 0) for date in (20000101, 20000201)])
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(DataError, match="incomplete"):
        read(path)


def test_without_the_extra_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "cfgrib", None)
    with pytest.raises(DataError, match=r"seasonal-workbench\[grib\]"):
        read(write(tmp_path / "x.grib", [({}, 0)]))
