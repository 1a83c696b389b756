"""The docs stay true: their settings, snippets, commands and links."""

import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest
import typer

import seasonal
from scripts.make_reference import PAGE, reference
from seasonal import workflow
from seasonal.cli import build_app, main
from seasonal.examples import copy_example
from seasonal.models import registry
from seasonal.project.files import parse_project
from seasonal.project.schema import Project
from seasonal.validation import fitting, fold_data
from tests.problems import field, fit, planted, problem

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page, *languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    return [text for language, text in found if language in languages]


def commands(page):
    lines = re.split(r"\n|&&", "\n".join(blocks(page, "", "sh")))
    words = [shlex.split(line, comments=True) for line in lines if re.match(r"\s*(\.venv/bin/)?seasonal ", line)]
    return [line[1:] for line in words]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The README's example, cut to the south-east so that it runs quickly, with a regression that can be diagnosed."""
    folder = tmp_path_factory.mktemp("docs")
    path = copy_example("us_winter_rain", folder)
    domain = "[predictand]\ndomain = { south = 24, north = 31, west = -88, east = -79 }"
    text = path.read_text(encoding="utf-8").replace("[predictand]", domain)
    path.write_text(text.replace('method = "auto"', 'method = "mlr"'), encoding="utf-8")
    seasonal.run(path, figures=False)
    return folder


def test_the_list_of_settings_is_the_schemas():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run scripts/make_reference.py"


def test_the_api_page_lists_the_public_names():
    text = PAGES["python-api.md"].read_text(encoding="utf-8")
    assert [name for name in seasonal.__all__ if f"`{name}" not in text or not hasattr(seasonal, name)] == []


def test_every_method_and_command_is_described():
    methods = "".join(PAGES[name].read_text(encoding="utf-8") for name in PAGES if name.startswith("methods"))
    assert [name for name in registry.all_methods() if f"`{name}`" not in methods] == []
    text = PAGES["project-file.md"].read_text(encoding="utf-8")
    assert [name for name in typer.main.get_command(build_app()).commands if f"`{name}" not in text] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", PAGES[page].read_text(encoding="utf-8")):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_piece_of_a_project_file_loads():
    pieces = [tomllib.loads(text) for page in PAGES for text in blocks(page, "toml")]
    pieces = [piece for piece in pieces if piece.keys() & Project.model_fields.keys()]
    least = {"predictand": {"file": "rain.csv"}, "predictors": [{"file": "sst.nc"}]}
    assert len([parse_project(least | piece) for piece in pieces]) >= 8


def test_the_whole_projects_run(example):
    projects = [parse_project(tomllib.loads(text)) for text in blocks("project-file.md", "toml")]
    runs = [workflow.run(project, example, example / "whole", figures=False) for project in projects]
    assert [results.record["forecast_years"] for results in runs] == [[2019], [2016]]


def test_every_command_shown_has_valid_flags():
    group = typer.main.get_command(build_app())
    shown = [words for page in PAGES for words in commands(page)]
    assert len([group.commands[name].make_context(name, rest) for name, *rest in shown]) >= 15


def test_the_commands_that_need_only_a_run_work(example, monkeypatch, capsys):
    monkeypatch.chdir(example)
    for words in (*commands("products.md"), *(w for w in commands("methods-textbook.md") if w[0] == "diagnose")):
        with pytest.raises(SystemExit) as stop:
            main(words)
        assert stop.value.code == 0, words
    assert {path.suffix for path in (example / "issue").glob("[!.]*")} == {".pdf", ".xlsx", ".png"}
    assert "Durbin-Watson" in capsys.readouterr().out


def test_the_snippets_about_scores_run(example, monkeypatch):
    monkeypatch.chdir(example)
    for text in blocks("scores.md", "python"):
        names = {}
        exec(text, names)
        assert "results" in names or "scores" in names


def test_the_example_of_a_new_method_forecasts(monkeypatch):
    names = {"__name__": __name__}
    exec(*blocks("architecture.md", "python"), names)
    for module in (fitting, fold_data):
        monkeypatch.setattr(module, "get_method", lambda _: names["METHOD"])
    x, y = planted()
    issued = fit(problem(y, field(x)), names["DampedSettings"](), np.arange(20), np.arange(20, 30))
    assert np.corrcoef(issued.distribution.centre[:, 0], y[20:, 0])[0, 1] > 0.7
