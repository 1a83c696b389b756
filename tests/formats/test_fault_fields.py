"""A reader's errors and findings can be handled, and translated, without looking at their wording."""

import pytest

from seasonal import DataError
from seasonal.formats.tables import read_table
from seasonal.messages import translated
from seasonal.project.reading import Reading


def table(folder, last):
    path = folder / "rain.csv"
    path.write_text("Year,Kisumu,Nakuru\n1991,10,20\n1992,11,21\n1993,12,22\n" + last, encoding="utf-8")
    return path


def test_a_bad_cell_gives_its_file_place_setting_and_remedy_apart(tmp_path):
    with pytest.raises(DataError) as caught:
        read_table(table(tmp_path, "1994,13,2x3\n"), Reading())
    error = caught.value
    assert (error.code, error.file, error.key) == ("not_a_number", "rain.csv", ("missing",))
    assert (error.place, error.cause) == ("line 5, column 3", "'2x3' is not a number.")
    assert "`missing`" in error.remedy
    french = {"line {line}": "ligne {line}", "{row}, column {column}": "{row}, colonne {column}"}
    assert translated(error.text, lambda one: french.get(one, one)).startswith("rain.csv, ligne 5, colonne 3: ")


def test_a_finding_has_a_code_and_keeps_its_remedy_apart(tmp_path):
    findings = {one.code: one for one in read_table(table(tmp_path, "1994,13,-\n"), Reading()).findings}
    dashes = findings["dashes_read_as_missing"]
    assert (dashes.level, dashes.cause) == ("warning", "Dashes are read as missing: '-' (1).")
    assert "write 0" in dashes.remedy
