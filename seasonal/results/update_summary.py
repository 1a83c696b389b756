"""A season under way in a few sentences, which the command, the report, the bulletin and the app all show."""

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.given_names import named
from seasonal.language import season_name, spoken
from seasonal.messages import Text
from seasonal.outlook.categories import share_in_percent, whole_percentages
from seasonal.outlook.consensus import zone_mean
from seasonal.outlook.locations import places
from seasonal.results.consensus import flattened
from seasonal.results.folder import Results
from seasonal.results.update import (
    DROUGHT_LIMITS,
    forecast_of,
    issued_area,
    joined_period_of,
    present_area,
    so_far,
    update_of,
)

_MOST_NAMED = 6


def part_names(results: Results) -> dict[str, str]:
    """The `observed` months, the `rest` and the `whole`, in full and in the language being spoken."""
    period = joined_period_of(results)
    return {name: season_name(getattr(period, name), spoken()) for name in ("observed", "rest", "whole")}


def what_is_joined(results: Results) -> Text:
    return Text(
        "This is an update for {whole} as a whole. Already observed: {observed}. Still to come, and forecast: {rest}.",
        **part_names(results),
    )


def how_it_is_scored(results: Results) -> Text:
    return Text(
        "Skill is measured against the observed months plus climatology for {rest}, so what was already known counts "
        "for nothing.",
        rest=part_names(results)["rest"],
    )


def area_mean(data: xr.DataArray, weights: Array) -> Array:
    return zone_mean(flattened(data).astype(float), weights[None])[..., 0]


def season_so_far(results: Results, model: str) -> list[Text]:
    """Of the last year forecast: what was observed, what that settles, and what the forecast adds."""
    if not results.run.forecast_years or not (area := present_area(results, model)).any():
        return []
    known, forecast = so_far(results, model), forecast_of(results, model)[1]
    sentences = [_observed(results, known, area), *_settled(known["settled"], area)]
    reference, issued = (
        "\N{NO-BREAK SPACE}/\N{NO-BREAK SPACE}".join(
            f"{share:.0f}" for share in whole_percentages(area_mean(forecast[name], area))
        )
        for name in ("reference_probability", "probability")
    )
    said = {"reference": reference, "issued": issued, "rest": part_names(results)["rest"]}
    sentences.append(
        Text(
            "From the observed months alone, the chances of ending below, near and above normal are {reference}%. With "
            "the forecast of {rest} they are {issued}%.",
            **said,
        )
        if (area > 0).sum() == 1
        else Text(
            "From the observed months alone, the chances of ending below, near and above normal are {reference}% on "
            "average. With the forecast of {rest} they are {issued}%.",
            **said,
        )
    )
    return [*sentences, *_drought(results, model, area), *_unobserved(results, model, forecast)]


def _observed(results: Results, known: xr.Dataset, area: Array) -> Text:
    value, normal = (float(area_mean(known[name], area)) for name in ("value", "normal"))
    said = {"observed": part_names(results)["observed"], "units": named(results.run.predictand.units)}
    where = Text("Observed in {observed}", **said)
    if (area > 0).sum() > 1:
        where = Text("Observed in {observed}, on average over the area", **said)
    if results.run.predictand.zero_bound and normal > 0:
        amount = Text("{value:,.0f}", value=value) if normal >= 10 else Text("{value:.1f}", value=value)
        return Text(
            "{where}: {amount} {units}, which is {share:.0%} of normal.",
            where=where,
            amount=amount,
            share=value / normal,
            units=said["units"],
        )
    if (zones := results.project.zones) is not None and zones.index == "standardised":
        return Text(
            "{where}: {change:+z.1f} of the whole season's standard deviation.", where=where, change=value - normal
        )
    return Text("{where}: {change:+z.1f} {units} from normal.", where=where, change=value - normal, units=said["units"])


def _settled(settled: xr.DataArray, area: Array) -> list[Text]:
    """Only the top category can be certain, since more may always fall."""
    above = flattened(settled.sel(category="above", drop=True)) & (area > 0)
    if not above.any():
        return []
    if sites := places(settled):
        names = listing([site.name for site, is_above in zip(sites, above, strict=True) if is_above], _MOST_NAMED)
        return [Text("The season is already certain to end above normal for {names}.", names=names)]
    share = share_in_percent(float(area[above].sum() / area.sum()))
    return [Text("The season is already certain to end above normal over about {share}% of the area.", share=share)]


def _drought(results: Results, model: str, area: Array) -> list[Text]:
    data = update_of(results, model)
    if "drought_probability" not in data:
        return []
    chances = area_mean(data["drought_probability"].sel(year=results.run.forecast_years[-1], drop=True), area)
    if np.isnan(chances[:2]).any():
        return []
    moderate, severe = (share_in_percent(float(chance)) for chance in chances[: len(DROUGHT_LIMITS) - 1])
    said = {"months": joined_period_of(results).whole.length, "moderate": moderate, "severe": severe}
    return [
        Text(
            "The chance that the {months}-month SPI at a place ends below −1, a moderate drought or worse, is "
            "{moderate}% on average (usually 16%). For −1.5, a severe drought or worse, it is {severe}% (usually 7%).",
            **said,
        )
    ]


def _unobserved(results: Results, model: str, forecast: xr.Dataset) -> list[Text]:
    lacking = (issued_area(results, model) > 0) & np.isnan(flattened(forecast["so_far"]))
    if not lacking.any():
        return []
    if sites := places(forecast):
        names = listing([site.name for site, lacks in zip(sites, lacking, strict=True) if lacks], _MOST_NAMED)
        return [Text("There is no update for {names}, because an observed month is missing.", names=names)]
    return [Text("There is no update where an observed month is missing.")]
