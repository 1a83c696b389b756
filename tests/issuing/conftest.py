import pytest

from tests.issuing.office import Office


@pytest.fixture
def office(tmp_path, monkeypatch, capsys):
    """Nothing is drawn, since drawing is slow; tests/gui/test_issuing.py issues with the real maps and bulletin."""
    (tmp_path / "office").mkdir()
    monkeypatch.chdir(tmp_path / "office")
    monkeypatch.setattr("seasonal.atomic._PAUSES", (0, 0))
    monkeypatch.setattr("seasonal.workflow.products._draw", lambda *_: None)
    monkeypatch.setattr("seasonal.report.bulletin.bulletin_pdf", lambda results, *_: results.target.encode())
    monkeypatch.setattr(
        "seasonal.batch.running.run_in_processes", lambda work, tasks, *_: ((t, work(t)) for t in tasks)
    )
    monkeypatch.setattr("seasonal.figures.canvas.to_bytes", lambda *_: b"drawn")
    return Office(capsys)
