"""The built manual needs no network, and its lessons give the values that they quote."""

import json
import re
import shutil
import tomllib
import zipfile
from pathlib import Path

import matplotlib
import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config

from scripts import make_lesson_data
from scripts.follow_lessons import LESSONS, follow
from seasonal import workflow
from seasonal.project.files import parse_project
from seasonal.project.schema import Validation

ROOT = Path(__file__).parents[1]
# `python -m scripts.follow_lessons` runs these too.
SLOW = [["export"], ["issue"], ["verify"], ["run", "winter"], ["run", "models.toml", "--out"]]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    build(load_config(str(ROOT / "mkdocs.yml"), site_dir=str(folder), strict=True))
    return folder


def test_every_script_style_and_picture_is_in_the_site(site):
    loaded = {
        (page.parent / address).resolve()
        for page in site.rglob("*.html")
        for address in re.findall(r'<(?:script|link|img)\b[^>]*\b(?:src|href)="([^"]+)"', page.read_text("utf-8"))
    }
    assert {path.suffix for path in loaded} >= {".js", ".css", ".png"}
    assert [path for path in loaded if not path.is_file()] == []
    assert [
        css.name
        for css in site.rglob("*.css")
        if re.search(r"""(url\(|@import )["']?(http|//)""", css.read_text("utf-8"))
    ] == []


def test_the_search_has_its_index_and_its_worker_as_scripts(site):
    index = json.loads((site / "search/search_index.js").read_text("utf-8").removeprefix("var __index = "))
    assert any(entry["location"].startswith("glossary.html") and "Terciles" in entry["text"] for entry in index["docs"])
    page = (site / "index.html").read_text("utf-8")
    assert page.index("search/worker.js") < page.index("javascripts/bundle")


def test_every_equation_is_drawn(site):
    source, page = (ROOT / "docs/equations.md").read_text("utf-8"), (site / "equations.html").read_text("utf-8")
    assert page.count('display="block"') == source.count("$$") // 2 > 10
    assert "$" not in page.partition("<article")[2].partition("</article>")[0]


def test_each_step_leads_to_a_heading(site):
    steps = sorted((site / "steps").iterdir())
    assert steps
    for step in steps:
        name, _, anchor = re.search(r'url=([^"]+)"', step.read_text("utf-8"))[1].partition("#")
        assert (f'id="{anchor}"' if anchor else "<h1") in (step.parent / name).read_text("utf-8"), step.name


def test_the_site_offers_the_lessons_data(site):
    assert 'href="lesson-data.zip"' in (site / "lesson-stations.html").read_text("utf-8")
    with zipfile.ZipFile(site / "lesson-data.zip") as archive:
        packed = {name.removeprefix("workshop/"): archive.read(name).decode() for name in archive.namelist()}
    cells = json.loads(packed.pop("example.ipynb"))["cells"]
    code = re.findall(r"```python\n(.*?)\n```", (ROOT / "docs/notebook.md").read_text("utf-8"), re.DOTALL)
    assert [cell["source"] for cell in cells if cell["cell_type"] == "code"] == code
    assert packed == make_lesson_data.lesson_files()


@pytest.fixture
def undrawn(monkeypatch):
    """A run still tests its skill, but draws nothing."""
    run = workflow.run
    monkeypatch.setattr(
        workflow, "run", lambda *args, **keys: run(*args, **keys | {"figures": False, "significance": True})
    )


@pytest.mark.parametrize("page", LESSONS, ids=lambda page: page.stem)
def test_a_lesson_quotes_what_is_printed(page, tmp_path, undrawn):
    matplotlib.use("agg")
    assert follow(page, tmp_path, skip=SLOW) == []


def test_a_wrong_quotation_is_noticed(tmp_path):
    page = tmp_path / "lesson.md"
    page.write_text("```sh\nseasonal inspect rainfall.csv\n```\n```text\n18 stations\n19 stations\n```\n", "utf-8")
    (fault,) = follow(page, tmp_path / "data")
    assert "quotes ['19 stations']" in fault


def test_the_projects_for_pycpt_users_run_on_its_file_names(tmp_path):
    make_lesson_data.write(tmp_path)
    (tmp_path / "data").mkdir()
    # A file is recognised by its content, so only the names need to be PyCPT's.
    for ours, theirs in (("Alpha", "CFSv2"), ("Beta", "SEAS5")):
        shutil.copy(tmp_path / f"models/{ours}_hindcast.tsv", tmp_path / f"data/{theirs}.PRCP.nc")
        shutil.copy(tmp_path / f"models/{ours}_forecast.tsv", tmp_path / f"data/{theirs}.PRCP_f2021.nc")
    shutil.copy(tmp_path / "rainfall.csv", tmp_path / "data/UCSB.PRCP.nc")
    text = (ROOT / "docs/coming-from-pycpt.md").read_text("utf-8").replace("Jun-Sep", "Jan-Mar")
    text = text.replace("[[predictors]]", "[training]\nyears = [2000, 2020]\n[[predictors]]")
    quick = Validation(scheme="retroactive", initial_years=15)
    projects = [parse_project(tomllib.loads(block)) for block in re.findall(r"```toml\n(.*?)```", text, re.DOTALL)]
    projects = [project.model_copy(update={"validation": quick}) for project in projects]
    runs = [workflow.run(project, tmp_path, tmp_path / "results", figures=False).run for project in projects]
    assert [list(run.models) for run in runs] == [["auto"], ["cfs", "ecmwf", "multi-model"]]
    assert [list(run.forecast_years) for run in runs] == [[2021], [2021]]
