"""What the verification figures are drawn from."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.figures import canvas
from seasonal.given_names import named, of_season
from seasonal.language import local_digits, number, say, tr
from seasonal.messages import Text, joined
from seasonal.results.folder import Results
from seasonal.seasons import Season


def category_names() -> tuple[str, str, str]:
    return tr("Below normal"), tr("Near normal"), tr("Above normal")


@dataclass(frozen=True)
class Scored:
    """`summary` is laid out as verification.nc, and `hindcast` as hindcast.nc, which only the maps need.

    `name` is the model's, and `noun` is what its forecasts are called. `seasons` name the steps of `year`
    where those only count the seasons.
    """

    summary: xr.Dataset
    hindcast: xr.Dataset | None = None
    name: str = ""
    predictand: str = ""
    units: str = ""
    quantity: str = "other"
    season: Season | None = None
    noun: str = Text("Hindcast")
    seasons: tuple[str, ...] = ()

    @classmethod
    def of(cls, results: Results, model: str | None) -> Self:
        predictand = results.run.predictand
        return cls(
            results.verification(model),
            name=model or results.models[0],
            predictand=named(predictand.name),
            units=named(predictand.units),
            quantity=predictand.quantity,
            season=results.season,
        )

    @property
    def colours(self) -> tuple[str, ...]:
        return canvas.TEMPERATURE_COLOURS if self.quantity == "temperature" else canvas.RAIN_COLOURS

    def score(self, name: str, *, percent: bool = False) -> str:
        """A score of the one region, with its interval where there is one."""
        value, lower, upper = (float(self.summary[part].sel(score=name)) for part in ("value", "lower", "upper"))
        if np.isnan(value):
            return tr("undefined")
        text, low, high = (
            local_digits(f"{one:z.1%}").replace("-", "−") if percent else number(one, decimals=2)
            for one in (value, lower, upper)
        )
        return f"{text} ({tr('{low} to {high}', low=low, high=high)})" if np.isfinite(lower) else text

    @property
    def confidence(self) -> str | None:
        """Such as "90%", or None if there are no intervals."""
        level = self.summary.attrs.get("confidence")
        return None if level is None else local_digits(f"{level:.0%}")

    def figure(self, title: str, width: float, height: float, reuse: Figure | None, *, of_rest: bool = False) -> Figure:
        """A new figure headed by the title and by what is shown, which in a season under way may be `of_rest` alone."""
        figure = canvas.new_figure(width, height, reuse=reuse)
        subject = of_season(self.predictand, self.season.text if self.season else "")
        alone = Text("the forecast months alone") if of_rest and "under_way" in self.summary.attrs else ""
        about = joined([self.name, subject, alone, named(str(self.summary["region"].item()))], ", ")
        canvas.add_title(figure, tr("{where}: {what}", where=title, what=about))
        return figure


def one_region(source: Results | Scored, model: str | None, where: str | None) -> Scored:
    """The scores of the first region, or of the zone `where`, with no `region` dimension."""
    scored = source if isinstance(source, Scored) else Scored.of(source, model)
    return replace(scored, summary=scored.summary.isel(region=0) if where is None else scored.summary.sel(region=where))


def add_note(figure: Figure, text: str) -> None:
    """How to read the figure, in small type at its foot."""
    lines = canvas.wrap(say(text), 0.93 * figure.get_figwidth(), canvas.SMALL_SIZE)
    figure.supxlabel(canvas.literal("\n".join(lines)), x=0.012, ha="left", size=canvas.SMALL_SIZE, color=canvas.MUTED)
