import datetime
import tomllib

import pytest

from seasonal.errors import ProjectError
from seasonal_gui.document import Document
from seasonal_gui.forms.values import parsed, written
from tests.gui.user import PROJECT


def test_edits_keep_comments_and_unknown_keys(tmp_path):
    document = Document(tmp_path, PROJECT + "mystery = 1  # mine\n")
    document.edit({("predictand", "file"): "new.csv", ("predictors", 0, "domain"): {"south": -5}, ("title",): "T"})
    for kept in ("# Written for the rains", 'file = "new.csv"   # monthly totals', "mystery = 1  # mine"):
        assert kept in document.text
    assert document.tables["title"] == "T"
    assert document.tables["predictors"][0]["domain"] == {"south": -5}


@pytest.mark.parametrize(
    "text", ["", 'models = [{method = "mlr"}]\n', '[[models]]\nmethod = "mlr"\n[maps]\nlakes = true\n']
)
def test_lists_of_tables_grow_and_shrink_however_they_are_written(tmp_path, text):
    document = Document(tmp_path, text)
    document.edit({("models", 0): {"method": "mlr"}, ("models", 1): {"method": "cca"}})
    document.edit({("models", 1, "modes"): [1, 2], ("models", 0): {"method": "pcr"}})
    assert document.tables["models"] == [{"method": "pcr"}, {"method": "cca", "modes": [1, 2]}]
    document.edit({("models", 0): None})
    document.edit({("models", 0): None})
    assert "models" not in document.tables


def test_saving_elsewhere_names_the_same_files_even_after_undo(data):
    document = Document.open(data)
    document.edit({("maps", "style"): "icpac"})
    (data / "sub").mkdir()
    document.save(data / "sub" / "copy.toml")
    saved = tomllib.loads(document.path.read_text(encoding="utf-8"))
    assert (saved["predictand"]["file"], saved["maps"]["style"]) == ("../rain.csv", "icpac")
    document.undo()
    assert (document.tables["predictors"][0]["file"], document.dirty) == ("../sst.nc", True)


def test_a_failed_save_changes_nothing_and_an_outside_change_is_seen(data):
    document = Document.open(data)
    with pytest.raises(ProjectError, match="cannot be saved"):
        document.save(data / "absent" / "copy.toml")
    assert (document.text, document.changed_outside()) == (PROJECT, False)
    document.path.write_text(PROJECT + "# more", encoding="utf-8")
    assert document.changed_outside()


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("0,5", float, 0.5),
        ("many", int, "many"),
        ("nan", float, "nan"),
        ("-99, n/a", tuple[float | str, ...], [-99, "n/a"]),
        ("Korea, South; Chad", tuple[str, ...], ["Korea, South", "Chad"]),
        ("North = 007, b; South = c", dict[str, tuple[str, ...]], {"North": ["007", "b"], "South": ["c"]}),
        ("2020-09-25", datetime.date | None, datetime.date(2020, 9, 25)),
        (" ", str, None),
    ],
)
def test_typed_text_becomes_a_value_and_back(text, kind, value):
    assert parsed(text, kind) == value
    assert parsed(written(value), kind) == value
