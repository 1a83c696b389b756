import pytest
from hypothesis import given
from hypothesis import strategies as st

from seasonal.errors import ProjectError
from seasonal.models.registry import all_methods
from seasonal.project.files import load_project, naming, parse_project, parse_toml, resolve

LEAST = """title = "Pluie à Abéché"
[predictand]
file = "rain.csv"
season = "DJF"
[[predictors]]
file = "sst.nc"
season = "Jul"
"""


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "p.toml").write_bytes(text.encode(encoding))
    return load_project(tmp_path / "p.toml")


def test_the_least_project_has_sound_defaults(tmp_path):
    project = load(tmp_path, LEAST)
    assert [(model.name, model.method) for model in project.models] == [("auto", "auto")]
    assert (project.validation.nested, project.validation.wrap, project.validation.window) == (True, False, 5)


def test_the_cpt_preset_yields_to_the_projects_own_keys(tmp_path):
    validation = load(tmp_path, f'conventions = "cpt"\n{LEAST}[validation]\ngoodness = "pearson"').validation
    assert (validation.nested, validation.wrap, validation.goodness) == (False, True, "pearson")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_project_saved_by_notepad(tmp_path, encoding):
    assert load(tmp_path, LEAST.replace("\n", "\r\n"), encoding) == load(tmp_path, LEAST)


def test_an_encoding_that_cannot_be_told_is_not_guessed(tmp_path):
    with pytest.raises(ProjectError, match=r"line 1: .* Save the file as UTF-8"):
        load(tmp_path, LEAST.replace("Pluie à Abéché", "Осадки"), "cp1251")


def test_spaces_pasted_from_a_web_page(tmp_path):
    assert load(tmp_path, LEAST.replace(" = ", "\xa0=\xa0")) == load(tmp_path, LEAST)


@pytest.mark.parametrize("written", [r'"data\new\rain.csv"', r'"data\\new\\rain.csv"', r"'data\new\rain.csv'"])
def test_a_windows_path(tmp_path, written):
    project = load(tmp_path, LEAST.replace('"rain.csv"', written))
    assert resolve(tmp_path, project.predictand.file) == tmp_path / "data" / "new" / "rain.csv"


@pytest.mark.parametrize(
    ("extra", "key", "words"),
    [
        (
            'seson = "Jul"',
            ("predictors", 0, "seson"),
            "[[predictors]] 1, seson: unknown key 'seson'. Did you mean 'season'?",
        ),
        ("window = 3", ("predictors", 0, "window"), "It belongs under [validation]."),
        ("domain = { south = 10, north = -10 }", ("predictors", 0, "domain"), "southern latitudes are negative"),
        ("domain = { sud = 10 }", ("predictors", 0, "domain", "sud"), "unknown key 'sud'"),
        ("[validation]\nwindow = 4", ("validation", "window"), "must be odd"),
        ('[validation]\nscheme = "retro"', ("validation", "scheme"), "'leave-k-out' or 'retroactive'"),
        ("[validaton]", ("validaton",), "Did you mean 'validation'?"),
        ("[training]\nyears = [2019, 1981]", ("training", "years"), "the first year and then the last"),
        ("[training]\nyears = [1981]", ("training", "years", 1), "wrong number of items"),
        ('[[models]]\nmethod = "caa"', ("models", 0), "Did you mean 'cca' or"),
        ('[[models]]\nmethod = "cca"\nxmodes = 3', ("models", 0, "xmodes"), "Did you mean 'x_modes'?"),
        ('[[models]]\nmethod = "pcr"\nx_modes = [5, 1]', ("models", 0, "x_modes"), "such as [1, 5]"),
        ('[models]\nmethod = "pcr"', ("models",), "double brackets: [[models]]"),
        ('[[models]]\nname = "a"\n[[models]]\nname = "A"', ("models",), "two models are called"),
        ("name = rain", (), "line 8 (name = rain)"),
        ("name = “rain”", (), "curly"),
    ],
)
def test_a_fault_is_named_with_its_place_and_mend(tmp_path, extra, key, words):
    with pytest.raises(ProjectError) as caught:
        load(tmp_path, LEAST + extra)
    assert str(caught.value).startswith("p.toml")
    assert words in str(caught.value)
    assert caught.value.key == key


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    with pytest.raises(ProjectError, match="Upgrade"):
        load(tmp_path, f"format = 2\nnew_key = 1\n{LEAST}")


def test_resolved_settings_load_as_the_same_project():
    tables = parse_toml(LEAST, "p") | {
        "models": [{"method": name} for name in all_methods()],
        "zones": {"file": "z.geojson"},
    }
    project = parse_project(tables)
    assert parse_project(project.model_dump(mode="json")) == project


VALUES = st.recursive(
    st.one_of(st.booleans(), st.integers(), st.floats(), st.text(max_size=4)),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["method", "file", "years", "south"]), inner)
    ),
    max_leaves=5,
)


@given(
    st.sampled_from(["format", "predictand", "predictors", "models", "training", "validation", "zones", "seed"]), VALUES
)
def test_any_wrong_value_gives_our_error(table, value):
    try:
        project = parse_project(parse_toml(LEAST, "p") | {table: value}, "p.toml")
    except ProjectError as error:
        assert str(error).startswith("p.toml")
    else:
        assert project.models


@pytest.mark.parametrize(
    ("tables", "code", "place"),
    [
        ({"validation": {"windoe": 3}}, "unknown_key", "[validation], windoe"),
        ({"validation": {"window": 4}}, "even_window", "[validation], window"),
        ({"validation": {"step": 0}}, "invalid_value", "[validation], step"),
        ({"predictors": [{"index": "nino9"}]}, "unknown_index", "[[predictors]] 1, index"),
    ],
)
def test_a_wrong_setting_has_a_code_a_place_and_a_template(tables, code, place):
    with pytest.raises(ProjectError) as refusal:
        parse_project({"predictand": {}, "predictors": [{}], **tables}, "p.toml")
    error = refusal.value
    assert (error.code, error.file, error.place) == (code, "p.toml", place)
    assert error.cause.template.endswith(".")


@pytest.mark.parametrize(
    ("fields", "file"), [({"place": "[zones]"}, "p.toml"), ({"place": "line 3", "file": "a.csv"}, "a.csv"), ({}, "")]
)
def test_only_a_fault_that_names_just_its_table_is_given_the_project_file(tmp_path, fields, file):
    with pytest.raises(ProjectError) as refusal, naming(tmp_path / "p.toml"):
        raise ProjectError("Wrong.", code="wrong", **fields)
    assert (refusal.value.file, refusal.value.code) == (file, "wrong")
