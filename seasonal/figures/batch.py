"""Skill by target season and lead time, from the jobs of a batch."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from seasonal.figures import canvas
from seasonal.language import number, say, tr
from seasonal.seasons import Season

# Fixed, so that a colour means the same in every batch. Grey is no better than climatology.
_LEVELS = (0.0, 0.02, 0.05, 0.1, 0.2, 0.3)
_COLOURS = ("#e4e8eb", "#f0f6fb", "#cfe2f2", "#9cc5e3", "#5a9fcf", "#2270b0", "#0b3f78")
_FIRST_DARK = 5
_ROW_HEIGHT = 0.36


@dataclass(frozen=True)
class JobSkill:
    """One model of one job. `has_skill` is None if it was not tested."""

    season: Season | None
    lead: int | None
    rpss: float | None = None
    has_skill: bool | None = None
    failed: bool = False


@canvas.locked
def skill_by_season_and_lead(panels: Mapping[str, Sequence[JobSkill]]) -> Figure:
    """A grid of seasons by leads under each title."""
    cells = [cell for panel in panels.values() for cell in panel]
    seasons = list(dict.fromkeys(cell.season for cell in sorted(cells, key=_season_order)))
    leads = [sorted({cell.lead for cell in panel}, key=lambda lead: (lead is None, lead)) for panel in panels.values()]
    heights = [_ROW_HEIGHT * len(rows) for rows in leads]
    width = max(7.0, 1.2 + 0.66 * len(seasons))
    footnote = canvas.wrap(_footnote(cells), width - 0.3, canvas.SMALL_SIZE)
    figure = canvas.new_figure(width, 1.25 + 0.15 * len(footnote) + sum(heights) + 0.58 * len(panels))
    *grid, key = figure.subplots(len(panels) + 1, 1, height_ratios=[*heights, 0.13])
    scale = ScalarMappable(BoundaryNorm(_LEVELS, len(_COLOURS), extend="both"), ListedColormap(_COLOURS))
    for axes, (title, panel), rows in zip(grid, panels.items(), leads, strict=True):
        canvas.style_axes(axes, title=title, grid=None)
        axes.spines[:].set_visible(False)
        axes.set_xticks(range(len(seasons)), [say(season.text) if season else tr("Yearly") for season in seasons])
        axes.set_yticks(range(len(rows)), [_lead_label(lead) for lead in rows])
        axes.tick_params(length=0, labelcolor=canvas.INK, labelsize=canvas.TEXT_SIZE - 0.5)
        axes.set(xlim=(-0.5, len(seasons) - 0.5), ylim=(len(rows) - 0.5, -0.5))
        for cell in panel:
            _draw_cell(axes, cell, seasons.index(cell.season), rows.index(cell.lead))
    bar = figure.colorbar(scale, cax=key, orientation="horizontal", extendrect=True, extendfrac="auto", format="%g")
    bar.outline.set_visible(False)
    key.tick_params(length=0, labelcolor=canvas.MUTED, labelsize=canvas.SMALL_SIZE)
    key.set_xlabel(
        tr("Ranked probability skill score: 0 is climatology, 1 is perfect"),
        fontsize=canvas.SMALL_SIZE,
        color=canvas.INK,
    )
    canvas.add_title(figure, tr("Skill by target season and lead time"))
    figure.supxlabel("\n".join(footnote), x=0.012, ha="left", fontsize=canvas.SMALL_SIZE, color=canvas.MUTED)
    return figure


def _season_order(cell: JobSkill) -> tuple[int, int]:
    return (cell.season.first, cell.season.length) if cell.season else (13, 0)


def _lead_label(lead: int | None) -> str:
    if lead is None:
        return tr("Lead unknown")
    return tr("Overlapping") if lead < 0 else tr("Lead {lead}", lead=lead)


def _draw_cell(axes: Axes, cell: JobSkill, column: int, row: int) -> None:
    if cell.rpss is None:
        colour, ink, text = "white", canvas.CONTRAST, tr("failed") if cell.failed else tr("no score")
    else:
        level = bisect(_LEVELS, cell.rpss - 1e-9)  # exactly climatology is grey
        colour, ink = _COLOURS[level], "white" if level >= _FIRST_DARK else canvas.INK
        text = number(cell.rpss, decimals=3) + ("*" if cell.has_skill else "")
    axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, facecolor=colour, edgecolor="white", linewidth=2))
    weight = "bold" if cell.has_skill else "normal"
    axes.text(column, row, text, ha="center", va="center", color=ink, fontsize=canvas.SMALL_SIZE, fontweight=weight)


def _footnote(cells: Sequence[JobSkill]) -> str:
    tested = [cell.has_skill is not None for cell in cells if not cell.failed]
    sentences = [tr("Lead: whole months between the end of the predictor and the start of the season.")]
    if any(tested):
        sentences.append(
            tr("* Skill beyond chance. Each cell is tested alone, so up to one in twenty may pass by luck.")
        )
    if not all(tested):
        sentences.append(
            tr("Some scores were not tested against chance.")
            if any(tested)
            else tr("The scores were not tested against chance.")
        )
    if len(tested) > 1:
        sentences.append(tr("The best of many scores overstates what real forecasts will do."))
    return " ".join(sentences)
