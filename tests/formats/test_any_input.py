"""Any table or CPT file gives a record or a message; and so does a file that is packed, or too large."""

import re
import zipfile
from contextlib import suppress

import netCDF4
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from seasonal import DataError, formats
from seasonal.errors import InputError
from seasonal.formats import limits
from seasonal.formats.cpt.write import needs_name_key, write_cpt, write_name_key
from seasonal.prepare.preview import describe
from seasonal.project.reading import Reading
from tests.formats.samples import monthly_grid
from tests.formats.tables.test_archives import DLY
from tests.formats.tables.test_labels import LABELS, long, wide
from tests.formats.tables.writing import LAYOUTS, RAIN, as_text, month_columns, read, write_xlsx

HEAD = "xmlns:cpt=http://iri.columbia.edu/CPT/v10/\ncpt:nfields=1\n"
BLOCK = "cpt:field=prcp, cpt:T={}-06/08, cpt:S=2001-05-01, cpt:M=1, cpt:nrow=2, cpt:ncol=2, cpt:row=Y, cpt:col=X, cpt:units=mm/day\n\t30\t31\n1\t5\t6\n0\t7\t8\n"  # noqa: E501
SEEDS = [
    *(as_text(layout(RAIN)[:14], separator) for layout in LAYOUTS for separator in ",\t"),
    wide(LABELS[1].split()),
    long(LABELS[0].split()),
    DLY.partition("\n")[0],
    "# rain [mm]\nStation: A, Lat: 5\nyear doy rain\n2001 59 1.5\n2001 61 2*\n2001 366 0\n",
    "Year,Month,Pentad,Rain\n2001,1,1,3.5\n2001,1,6,4\n2001,2,1,0\n",
    "<table><tr><td>Year<td>A</td>" + "".join(f"<tr><td>{year}</td><td>1.5</td>" for year in range(2001, 2005)),
    HEAD + BLOCK.format(2001) + BLOCK.format(2002),
    HEAD
    + "cpt:field=t, cpt:nrow=2, cpt:ncol=2, cpt:row=T, cpt:col=station\n\tA\tB\ncpt:Y\t1\t2\ncpt:X\t3\t4\n2001-01\t1\t2\n2002-01\t3\t4",  # noqa: E501
    "01 May 2001 30 31\n1 5 6\n0 7 8\n01 May 2002 30 31\n1 5 6\n0 7 8\n",
]
WORDS = ["", "\n", "\t", ",", '"', "#", "0", "-1", "73", "1e999", "nan", "inf", "²", "٣", "9" * 30, "2001", "1991/92"]
WORDS += ["Year", "Month", "Day", "Date", "doy", "Pentad", "Lat", "ID", "Units", "Jan", "DJF", "cpt:C=1", "2001-02-30"]
SETTINGS = [{}, {}, {}, {"header_row": 0}, {"layout": "month-columns"}, {"columns": {"month": 1}}, {"step": "pentad"}]


@st.composite
def mangled(draw):
    parts = re.split(r"([\s,=<>]+)", draw(st.sampled_from(SEEDS)))
    for _ in range(draw(st.integers(1, 4))):
        at, span = draw(st.integers(0, len(parts))), draw(st.sampled_from([0, 1, 1, 1, 2, 9, 999]))
        parts[at : at + span] = [draw(st.sampled_from(WORDS) | st.text(st.characters(codec="utf-8"), max_size=3))]
    return "".join(parts)


@settings(max_examples=250, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(text=mangled(), chosen=st.sampled_from(SETTINGS))
def test_any_text_gives_a_record_or_a_message(tmp_path, text, chosen):
    (tmp_path / "data.txt").write_text(text, "utf-8")
    with suppress(InputError):
        record = formats.read(tmp_path / "data.txt", Reading(**chosen))
        assert (record.values["end"] > record.values["time"]).all() and not np.isinf(record.values).any()
        describe(record)


def refusal(path, **chosen):
    with pytest.raises(DataError) as caught:
        formats.read(path, Reading(**chosen))
    return caught.value


def test_a_line_without_end(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LINE", 1000)
    (tmp_path / "a.csv").write_text("Year,Rain\n" * 300 + "1," * 600)
    assert (refusal(tmp_path / "a.csv").code, refusal(tmp_path / "a.csv").place) == ("line_too_long", "line 301")


@pytest.mark.parametrize(("size", "code"), [(2000, "too_many_values"), (10**9, "dimension_too_long")])
def test_a_netcdf_file_too_large_for_the_memory(tmp_path, monkeypatch, size, code):
    monkeypatch.setattr(limits, "memory", lambda: 4 * 2**30)
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, length in (("year", 120), ("lat", 2000), ("lon", size)):
            file.createDimension(name, length)
            axis = file.createVariable(name, "f8", (name,), chunksizes=[100])
            axis[:120] = 1900 + np.arange(120)
            if length == 2000:
                axis[:] = np.linspace(-80, 80, 2000)
        file.createVariable("rain", "f4", ("year", "lat", "lon"), chunksizes=[1, 100, 100])
    assert refusal(tmp_path / "a.nc").code == code


def test_a_stray_cell_far_to_the_side(tmp_path):
    path = write_xlsx(tmp_path / "a.xlsx", {"a": [*month_columns(RAIN), [None] * 16383 + ["x"]]})
    assert refusal(path).code == "too_many_cells"


def zipped(folder, **arrays):
    with zipfile.ZipFile(folder / "download.nc", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("provenance.json", "{}")
        for name, array in arrays.items():
            array.to_netcdf(folder / "part")
            archive.write(folder / "part", f"../{name}.nc")
    return folder / "download.nc"


def test_zipped_netcdf_files_are_joined_or_chosen(tmp_path):
    rain = monthly_grid()
    path = zipped(tmp_path, a=rain[:12], b=rain[12:], c=(rain + 1).rename("t2m"))
    assert refusal(path).code == "several_variables"
    record = formats.read(path, Reading(variable="rain"))
    np.testing.assert_array_equal(record.values, rain)
    assert record.files == (path,)
    np.testing.assert_array_equal(formats.read(zipped(tmp_path, a=rain)).values, rain)


def test_pentads_in_the_names_of_files(tmp_path):
    for pentad in range(1, 7):
        monthly_grid()[pentad].drop_vars("time").to_netcdf(tmp_path / f"rain_200102{pentad}.nc")
    values = formats.read(tmp_path / "rain_*.nc").values
    assert values["end"].dt.day.values.tolist() == [6, 11, 16, 21, 26, 1]


def test_cpt_files_keep_a_key_to_names_in_other_alphabets(tmp_path):
    names = ["አዲስ አበባ", "الخرطوم", "São Brás"]
    values = read(tmp_path, as_text(month_columns(RAIN))).values.assign_coords(station=names)
    write_cpt(values, tmp_path / "a.tsv")
    again = formats.read(tmp_path / "a.tsv").values
    assert (again.station.values.tolist(), again.station_name.values.tolist()) == (["S1", "S2", "Sao_Bras"], names)
    write_name_key(values, tmp_path / "key.csv")
    assert (tmp_path / "key.csv").read_text("utf-8-sig").splitlines()[2] == f"S2,{names[1]}"
    assert needs_name_key(values) and not needs_name_key(values[:, 2:])
