"""Results are shown before the report, and before the other models."""

import threading

import pytest

from seasonal.workflow import model_run, stages
from tests.gui.user import PROJECT

MODELS = '[[models]]\nmethod = "persistence"\n[[models]]\nmethod = "climatology"\n'


def until_stopped(progress):
    while True:
        progress.check()
        threading.Event().wait(0.01)


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr("seasonal.workflow.products.standard_figures", lambda *_: [])


def test_a_model_is_shown_while_the_next_is_fitted_and_goes_if_the_run_is_cancelled(user, data, monkeypatch):
    real = model_run.validate

    def validate(data, model, *, progress, **options):
        return until_stopped(progress) if model.name == "climatology" else real(data, model, **options)

    monkeypatch.setattr(model_run, "validate", validate)
    (data / "project.toml").write_text(PROJECT + MODELS, encoding="utf-8")
    user.open(data)
    user.click(user.pages.run)
    user.wait(lambda: user.pages.step == "skill")
    assert (user.session.results.models, user.session.activity) == (("persistence",), "run")
    user.click(user.pages.cancel)
    user.wait()
    assert user.session.loaded is None
    assert [path for path in data.iterdir() if path.is_dir()] == []


def test_a_report_that_was_cut_short_by_closing_is_written_on_demand(user, data, monkeypatch):
    begun = threading.Event()
    monkeypatch.setattr(
        stages.DraftRun, "contribute", lambda _, _path, progress: begun.set() or until_stopped(progress)
    )
    (data / "project.toml").write_text(PROJECT + '[[models]]\nmethod = "climatology"\n', encoding="utf-8")
    user.open(data)
    user.click(user.pages.run)
    user.wait(begun.is_set)
    assert (user.pages.step, user.session.activity) == ("skill", "")

    # Other work goes first, and then the report goes on.
    begun.clear()
    answers = []
    user.session.start("export", lambda _: "made", answers.append)
    user.wait(lambda: answers == ["made"] and begun.is_set())
    assert user.window.close()
    assert [path.name for path in data.iterdir() if path.is_dir()] == ["results"]
    assert not (data / "results" / "report.html").exists()

    user.launch()
    user.open(data)
    user.go("forecast").exports.report(None)
    user.wait()
    assert user.shown == [data / "results" / "report.html"]
    assert user.shown[0].is_file()
