import subprocess
import sys

import pytest

from seasonal.errors import InputError
from seasonal.examples import find_example
from seasonal.fetch import catalogue, list_sources, project_requests
from seasonal.project.files import load_project


@pytest.fixture
def overrides(tmp_path, monkeypatch):
    """The built-in catalogue is only read here: nothing in this file downloads."""
    monkeypatch.delenv("SEASONAL_CATALOGUE")
    monkeypatch.setattr(catalogue, "overrides_file", lambda: tmp_path / "mine.toml")
    return tmp_path / "mine.toml"


def test_the_environment_replaces_the_whole_catalogue(server):
    assert [data_set.url.startswith(server.url) for data_set in list_sources()] == [True] * 4


def test_a_user_changes_one_key_and_adds_a_source(overrides, server):
    overrides.write_text(f'[ersst]\nurl = "{server.url}/mirror.nc"\n[ours]\nurl = "{server.url}/ours.csv"')
    assert (catalogue.find("ERSST").url, catalogue.find("ersst").variable) == (f"{server.url}/mirror.nc", "sst")
    assert catalogue.find("ours").kind == catalogue.find("ersst").kind == "file"


def test_the_networked_example_names_built_in_sources(overrides):
    requests = project_requests(load_project(find_example("kenya_short_rains").folder))
    kinds = [(catalogue.find(request.source).kind, request.months) for request in requests]
    assert kinds == [("monthly", {10, 11, 12}), ("monthly", {8})]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[ersst]\nulr = 'x'", "Did you mean 'url'"),
        ("[ersst]\nurl = 'sst.nc'", "must start with https"),
        ("[ersst]\ntimeout = 'long'", "a positive number"),
        ("[dmi]\nkind = 'monthly'\nfirst_year = 1981", "must hold {year} and {month}"),
        ("[ours]\ntitle = 'Ours'", "'url' is missing"),
        ("['our/data']\ntitle = 'Ours'", "only letters"),
        ("url = 'x'", "outside any table"),
        ("[ersst", "not TOML"),
    ],
)
def test_faults_name_the_file(overrides, text, message):
    overrides.write_text(text)
    with pytest.raises(InputError) as raised:
        list_sources()
    assert message in str(raised.value) and "mine.toml" in str(raised.value)


def test_importing_is_cheap():
    code = "import sys, seasonal.fetch; print(*{'numpy', 'pydantic', 'urllib.request'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"
