"""The forecaster's own intervals and distributions: checked, and set beside the model's and climatology's."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, cast

import numpy as np
import xarray as xr
from scipy.special import stdtrit

from seasonal.arrays import Array
from seasonal.findings import Finding, warning
from seasonal.messages import Text
from seasonal.outlook.exceedance import probability_above
from seasonal.outlook.judgements import (
    JudgedPlace,
    far_out,
    judged_places,
    judgement_error,
    place_mean,
    placed_judgements,
    places_called,
)
from seasonal.prepare.inputs import Inputs
from seasonal.project.judgements import Judgement
from seasonal.project.schema import Project
from seasonal.results.consensus import flattened
from seasonal.results.datasets import LEVELS
from seasonal.results.folder import Results
from seasonal.results.judgements import SOURCES, judgements_in_force, place_weights, published_model
from seasonal.results.netcdf import write_dataset
from seasonal.results.overrides import NO_ZONES, of_other_season

if TYPE_CHECKING:
    from seasonal.figures.catalogue import Entry

_FEWEST_YEARS = 3


def check_judgements(project: Project, inputs: Inputs) -> Iterator[Finding]:
    """Raise any fault of `[[judgements]]`, and warn of what looks like one. Nothing need have been fitted."""
    if not len(inputs.forecast_years):
        cause = Text("The judgements are not used, because no year is forecast.")
        yield warning("judgements", cause, code="judgements_unused", key=("judgements",))
        return
    field, year = inputs.predictand, int(inputs.forecast_years[-1])
    target = field.season.label(year) if field.season else str(year)
    places = judged_places(field.points.used, inputs.regions.names if inputs.regions else ())
    derived = bool(project.zones and project.zones.method)

    def applies(one: Judgement) -> bool:
        # One that is marked with its zones may be for zones that are gone, which only the results can tell.
        is_here = one.zones in (None, NO_ZONES) or bool(places_called(one.zone, places, derived=derived))
        return one.season in (None, target) and is_here

    for position in placed_judgements(project.judgements, places, applies, derived=derived).values():
        refuse_impossible(project.judgements[position], position, zero_bound=inputs.zero_bound)
        if doubt := far_out(project.judgements[position], field.values):
            yield doubt
    yield from (
        of_other_season(one, one.season, target) for one in project.judgements if one.season and one.season != target
    )
    if any(one.season is None for one in project.judgements):
        cause = Text("Those that name no season are applied to {target}.", target=target)
        remedy = Text("Remove any that were meant for an earlier season.")
        yield warning("judgements", cause, code="judgements_applied", remedy=remedy)


def refuse_impossible(judgement: Judgement, position: int, *, zero_bound: bool) -> None:
    lowest = judgement.limits[0]
    if zero_bound and (lowest < 0 or (lowest == 0 and judgement.form == "classes")):
        cause = Text("it allows for less than {amount:g}, but the predictand cannot be below zero.", amount=lowest)
        raise judgement_error(position, cause, "below_zero", Text("Raise the lowest amount."))


def judgements_of(results: Results) -> xr.Dataset | None:
    """judgements.nc, as the results' settings now give it; None if no judgement is for these results."""
    placed = judgements_in_force(results)
    return beside_the_model(results, placed) if placed else None


def save_judgements(results: Results) -> None:
    if (judgements := judgements_of(results)) is not None:
        write_dataset(judgements, results.path / "judgements.nc")


def judgement_figures(results: Results, model: str) -> list["Entry"]:
    """The chart of the judgements, which belongs to the model that is published."""
    from seasonal.figures.catalogue import Entry
    from seasonal.figures.verification.judgements import judgement_chart

    if model != published_model(results) or not (placed := judgements_in_force(results)):
        return []
    title = Text("The forecaster's judgement")
    return [
        Entry(
            "judgements",
            "judgement",
            title,
            lambda on: judgement_chart(beside_the_model(results, placed), results.target, reuse=on),
        )
    ]


def beside_the_model(results: Results, placed: Mapping[JudgedPlace, int | None]) -> xr.Dataset:
    """`placed` has the position of each place's judgement in the project; with None, the model stands alone."""
    model, predictand = published_model(results), results.run.predictand
    stated = [None if at is None else results.project.judgements[at] for at in placed.values()]
    levels = np.array(LEVELS)
    steps = max(len(one.limits) if one else 1 for one in stated)
    amount, below = np.full((2, len(SOURCES), len(placed), steps), np.nan)
    quantile = np.full((len(SOURCES), len(placed), len(levels)), np.nan)
    for row, ((place, position), one) in enumerate(zip(placed.items(), stated, strict=True)):
        quantile[1:, row] = _quantiles(results, model, place, levels)
        if one is None or position is None:
            continue
        refuse_impossible(one, position, zero_bound=predictand.zero_bound)
        count, curves = len(one.limits), xr.DataArray(quantile[1:, row], {"level": levels}, ("source", "level"))
        amount[:, row, :count] = [one.limits, *(np.interp(one.levels, levels, curve) for curve in curves.values)]
        # A value on a limit is in the higher class.
        under = xr.DataArray(np.nextafter(one.limits, -np.inf), dims="step")
        below[:, row, :count] = [one.levels, *(1 - probability_above(curves, under).transpose("source", "step").values)]
    dims, units = ("source", "judgement", "step"), predictand.units
    return xr.Dataset(
        {
            "amount": (dims, amount, {"long_name": "Quantile at the forecaster's probability", "units": units}),
            "probability_below": (
                dims,
                below,
                {"long_name": "Chance of less than the forecaster's amount", "units": "1"},
            ),
            "quantile": ((*dims[:2], "level"), quantile, {"long_name": "Quantile", "units": units}),
            "form": ("judgement", [one.form if one else "" for one in stated], {"long_name": "How it was stated"}),
            "reason": ("judgement", [one.reason.strip() if one else "" for one in stated], {"long_name": "Reason"}),
        },
        {
            "source": list(SOURCES),
            "level": levels,
            "zone": ("judgement", [place.label for place in placed]),
            "name": ("judgement", [place.name for place in placed]),
            "is_zone": ("judgement", [place.is_zone for place in placed]),
        },
        {"model": model, "predictand": predictand.name, "season": str(results.season or "")}
        | ({"under_way": 1} if "so_far" in cast(xr.Dataset, results.forecast(model)) else {}),
    )


def _quantiles(results: Results, model: str, place: JudgedPlace, levels: Array) -> Array:
    """The model's and climatology's, `(2, level)`. A classifier's are NaN.

    Errors partly cancel in a zone's mean, so the mean of its points' quantiles would be too wide. The model's spread
    comes instead from the errors of the zone's mean in the hindcasts.
    """
    forecast, hindcast = cast(xr.Dataset, results.forecast(model)).isel(year=-1), results.hindcast(model)
    (weights, usual), found = place_weights(results, model, place), np.full((2, len(levels)), np.nan)
    members, observed = np.flatnonzero(weights), flattened(hindcast["observed"])
    if len(members) == 1 and "so_far" not in forecast:
        found[1] = flattened(forecast["climatological_quantile"])[:, members[0]]
    elif len(members) and len(normal := _normal_seasons(results, forecast, hindcast, usual, weights)) >= _FEWEST_YEARS:
        found[1] = np.quantile(normal, levels, method="hazen")
    if len(members) == 1 and "quantile" in forecast:
        found[0] = flattened(forecast["quantile"])[:, members[0]]
    elif len(members) and "predicted" in forecast:
        errors = place_mean(flattened(hindcast["predicted"]) - observed, np.zeros_like(usual), weights)
        if len(errors := errors[np.isfinite(errors)]) >= _FEWEST_YEARS:
            spread = np.sqrt(np.mean(errors**2)) * stdtrit(len(errors), levels)
            found[0] = place_mean(flattened(forecast["predicted"]), usual, weights) + spread
    if not results.run.predictand.zero_bound:
        return found
    # Rain that has fallen cannot be taken back.
    return np.maximum(found, np.nansum(flattened(forecast["so_far"]) * weights) if "so_far" in forecast else 0)


def _normal_seasons(
    results: Results, forecast: xr.Dataset, hindcast: xr.Dataset, usual: Array, weights: Array
) -> Array:
    """The place's values in the normal years. In a season under way, each ends the months that are already observed."""
    past = hindcast.sel(year=slice(*results.run.climatology))
    values = past["observed"]
    if "so_far" in forecast:
        rest = (values - past["so_far"]) / past["rest_share"]
        values = forecast["so_far"].drop_vars("year") + forecast["rest_share"].drop_vars("year") * rest
    means = place_mean(flattened(values), usual, weights)
    return means[np.isfinite(means)]
