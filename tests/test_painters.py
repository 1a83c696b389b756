"""Figures drawn in other processes are the same, and nothing depends on those processes."""

import io
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from seasonal import painters
from seasonal.errors import Cancelled
from seasonal.figures.canvas import new_figure, to_bytes
from seasonal.painters import Painters
from seasonal.results.folder import open_results
from seasonal.workflow.products import standard_figures


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(painters, "usable_cores", lambda: 2)
    monkeypatch.setattr(painters, "_can_start", lambda: True)


def test_another_process_draws_the_same_picture(two_cores, tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry])
    monkeypatch.setattr(painters, "_PATIENCE_SECONDS", 120)
    results = open_results(next((Path(__file__).parent / "fixtures" / "format_1").rglob("run.json")))
    figure, others = standard_figures(results, None)[0], Painters()

    def draw(_number, _done):
        while not others._busy and others._processes[0].poll() is None:
            time.sleep(0.05)
        return b"here"

    assert others.share(results.path, [figure.file, "last"], draw) == [figure.png(), b"here"]


@pytest.mark.parametrize(
    "program",
    ["", "print('hello')", "print(0); input(); print(9); print('cut')", "print(0, flush=True); input(); input()"],
)
def test_what_a_process_does_not_deliver_is_drawn_here(two_cores, monkeypatch, tmp_path, program):
    monkeypatch.setattr(painters, "_PROGRAM", program)
    monkeypatch.setattr(painters, "_PATIENCE_SECONDS", 0.05)
    drawn = Painters().share(tmp_path, list("abc"), lambda number, _: time.sleep(0.1) or bytes([number]))
    assert drawn == [b"\0", b"\1", b"\2"]


def test_cancelling_ends_the_processes(two_cores, monkeypatch, tmp_path):
    def cancelled(*_):
        raise Cancelled("Cancelled.", code="cancelled")

    monkeypatch.setattr(painters, "_PROGRAM", "input()")
    others = Painters()
    (process,) = others._processes
    with pytest.raises(Cancelled):
        others.share(tmp_path, ["a"], cancelled)
    assert process.poll() is not None


def test_a_packed_app_or_one_core_starts_none(monkeypatch):
    monkeypatch.delitem(sys.modules, "matplotlib")
    assert not Painters(1)._processes
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert not Painters(4)._processes


def test_lettering_is_where_matplotlib_puts_it():
    figure = new_figure(3, 1, layout="none")
    figure.text(0.1, 0.4, "Prévision, jypq −3,5 °C", size=11)
    picture = Image.open(io.BytesIO(to_bytes(figure, dpi=150)))
    assert (picture.size, round(picture.info["dpi"][0]), figure.dpi) == ((450, 150), 150, 100)
    figure.dpi = 150
    (canvas := FigureCanvasAgg(figure)).draw()
    ours, theirs = (255.0 - np.asarray(pixels)[..., 0] for pixels in (picture, canvas.buffer_rgba()))
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.02)
    for along in np.indices(ours.shape):
        assert np.average(along, weights=ours) == pytest.approx(np.average(along, weights=theirs), abs=1)
