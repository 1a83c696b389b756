import pytest

from seasonal.spreadsheet import as_text


@pytest.mark.parametrize("text", ["=1+1", " +A1", "-2+3", "@SUM(A1)", "\tx"])
def test_a_formula_becomes_text(text):
    assert as_text(text) == "'" + text


def test_other_text_is_left_alone():
    assert [as_text(text) for text in ("", "Beit-Bridge", "$x$")] == ["", "Beit-Bridge", "$x$"]
