"""Draw a run's standard figures, and write its report."""

from collections.abc import Iterator

from seasonal.figures.canvas import to_bytes
from seasonal.figures.catalogue import Entry, model_figures
from seasonal.figures.verification import model_comparison
from seasonal.progress import Progress
from seasonal.report.page import Picture, render_report
from seasonal.results.folder import Results

# The forecast maps are published as they are; the rest are read on a screen.
_DPI = {"forecast": 170, "skill": 130, "diagnostics": 120}


def _standard(results: Results) -> Iterator[tuple[str | None, Entry]]:
    """The figures of a run, each with its model, or with None if it belongs to the whole run."""
    if "comparison" in results.record:
        yield (
            None,
            Entry("comparison", "skill", "The models compared", lambda figure: model_comparison(results, reuse=figure)),
        )
    for model in results.models:
        yield from ((model, entry) for entry in model_figures(results, model) if entry.standard)


def draw(results: Results, progress: Progress) -> None:
    entries, pictures = list(_standard(results)), []
    for done, (model, entry) in enumerate(entries):
        progress.step(0.9 * done / len(entries), "Drawing the figures")
        png = to_bytes(entry.draw(None), dpi=_DPI[entry.section])
        folder = (results.path if model is None else results.folder(model)) / "figures"
        folder.mkdir(exist_ok=True)
        (folder / f"{entry.name}.png").write_bytes(png)
        pictures.append(Picture(model, entry.section, entry.title, png))
    progress.step(0.9, "Writing the report")
    (results.path / "report.html").write_text(render_report(results, pictures), encoding="utf-8")
