"""The report's tables of further sets of categories, of odds and of the ensemble."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.given_names import with_units
from seasonal.messages import Text, joined
from seasonal.outlook.categories import whole_percentages
from seasonal.outlook.consensus import zone_mean
from seasonal.outlook.ensemble import ORDERS, meaning
from seasonal.outlook.locations import places, point_areas
from seasonal.project.category_sets import CategorySet
from seasonal.report.further import FurtherSection
from seasonal.report.tables import MOST_PLACES, ReportTable, figure, interval_name
from seasonal.results.category_sets import category_names, no_distribution, set_title, sets_of
from seasonal.results.consensus import flattened
from seasonal.results.ensemble import has_ensemble
from seasonal.results.folder import Results

_UNMASKED = Text("These are the model's own numbers, before any mask. Where the RPSS is not above 0, use climatology.")


def set_tables(results: Results, model: str, chosen: CategorySet) -> list[ReportTable]:
    return [_score_table(results, model, chosen), _place_table(results, model, chosen)]


def _score_table(results: Results, model: str, chosen: CategorySet) -> ReportTable:
    pooled = results.categories(chosen.name, "verification", model)

    def with_interval(data: xr.Dataset, name: str) -> str:
        value, ends = float(data[name]), [float(data.get(f"{name}_{end}", np.nan)) for end in ("lower", "upper")]
        shown, low, high = (figure(one, 2) for one in (value, *ends))
        interval = Text("{low} to {high}", low=low, high=high)
        return (
            Text("{value} ({interval})", value=shown, interval=interval) if np.isfinite([value, *ends]).all() else shown
        )

    scores = {"brier_skill": Text("Brier skill score"), "roc_area": Text("ROC area")}
    scores = {name: title for name, title in scores.items() if name in pooled}
    rows = []
    for k, name in enumerate(category_names(chosen, results.run.predictand.units)):
        data = pooled.isel(category=k)
        shares = (figure(100 * float(data[share]), 1) for share in ("mean_probability", "observed_frequency"))
        rows.append([name, *shares, *(with_interval(data, score) for score in scores), figure(float(data.reliability))])
    notes = [Text("The RPSS of the whole set is {score}.", score=with_interval(pooled, "rpss"))]
    if "confidence" in pooled.attrs:
        notes.append(Text("Brackets hold the {interval}.", interval=interval_name(pooled.attrs["confidence"])))
    if "roc_area" in pooled:
        notes.append(Text("With no skill, a skill score is 0 and a ROC area 0.5."))
    else:
        notes.append(Text("The skill is measured against the observed months plus climatology."))
    if len(chosen.levels) > 2:
        notes.append(
            Text(
                "A middle category can score a little only because the forecast smooths the chance errors of its "
                "limits."
            )
        )
    notes.append(Text("The reliability term is 0 if the probabilities mean what they say."))
    return ReportTable(
        Text("{where}: {what}", where=set_title(chosen), what=Text("Scores for all places together")),
        [Text("Category"), Text("Forecast %"), Text("Observed %"), *scores.values(), Text("Reliability")],
        rows,
        joined(notes),
    )


def _place_table(results: Results, model: str, chosen: CategorySet) -> ReportTable:
    """The latest forecast at each station or zone, with its limits; for amounts, with its usual probabilities."""
    if not results.run.forecast_years or not 0 < len(sites := places(results.skill(model))) <= MOST_PLACES:
        return ReportTable("", [], [])
    latest, units = results.categories(chosen.name, model=model).isel(year=-1), results.run.predictand.units
    chances, usual = (
        whole_percentages(flattened(latest[name]).T) for name in ("probability", "climatological_probability")
    )
    limits, skill = flattened(latest["threshold"]).T, results.categories(chosen.name, "skill", model)["rpss"].values
    beside = usual if chosen.thresholds else limits
    rows = [
        [
            site.name,
            *map(figure, chances[at]),
            "\xa0/\xa0".join(figure(one, 2) for one in beside[at]),
            figure(skill[at], 2),
        ]
        for at, site in enumerate(sites)
        if np.isfinite(chances[at]).all()
    ]
    rainless = chosen.levels and results.run.predictand.zero_bound and (limits == 0).any()
    zero = Text("Where a limit is 0, no season can be under it, and the next category is that much larger.")
    return ReportTable(
        Text("{where}: {what}", where=set_title(chosen), what=Text("The probabilities at each place, %")),
        [
            Text("Place"),
            *category_names(chosen, units),
            Text("Usual %") if chosen.thresholds else with_units(Text("Limits"), units),
            "RPSS",
        ],
        rows,
        joined([_UNMASKED, zero if rainless else ""]),
    )


def odds_table(results: Results, model: str) -> ReportTable:
    latest, skill = results.odds(model)["relative_odds"].isel(year=-1), results.skill(model)["rpss"].values
    if not 0 < len(sites := places(latest)) <= MOST_PLACES:
        return ReportTable("", [], [])
    rows = [
        [site.name, *(figure(value, 2) for value in (*odds, score))]
        for site, odds, score in zip(sites, flattened(latest).T, skill, strict=True)
        if np.isfinite(odds).any()
    ]
    columns = [Text("Place"), Text("Below normal"), Text("Near normal"), Text("Above normal"), "RPSS"]
    return ReportTable(Text("Relative odds at each place"), columns, rows, _UNMASKED)


def _area_means(values: xr.DataArray) -> Array:
    """Over the points that have a value."""
    return zone_mean(flattened(values), point_areas(values)[None])[..., 0]


def spread_table(results: Results, model: str, size: int) -> list[ReportTable]:
    """How the mean of all the places varies among the latest members, in each order, and among past years."""
    if results.run.predictand.points == 1:
        return []
    series = [_area_means(results.ensemble(size, order, model)["ensemble"].isel(year=-1)) for order in ORDERS]
    series.append(_area_means(results.hindcast(model)["observed"]))
    names = [Text("Shuffled members"), Text("Ranked members"), Text("Past years")]
    rows = [
        [name, *(figure(float(summary(values)), 2) for summary in (np.nanmin, np.nanmedian, np.nanmax, np.nanstd))]
        for name, values in zip(names, series, strict=True)
    ]
    title = with_units(Text("The mean of all the places"), results.run.predictand.units)
    return [ReportTable(title, ["", Text("Lowest"), Text("Median"), Text("Highest"), Text("Standard deviation")], rows)]


def member_table(results: Results, model: str, size: int, order: str) -> ReportTable:
    """The latest forecast's members: their mean over all the places, and their values at a few places."""
    members = results.ensemble(size, order, model)["ensemble"].isel(year=-1).head(member=MOST_PLACES)
    sites = places(members)
    sites = sites if len(sites) <= 60 else []
    columns: dict[str, list[str]] = {Text("Member"): [str(number) for number in members["member"].values]}
    if order == "shuffled":
        columns[Text("Pattern of")] = [
            results.season.label(y) if results.season else str(y) for y in members["pattern_year"].values
        ]
    columns[Text("The mean of all the places")] = [figure(value, 2) for value in _area_means(members)]
    values = flattened(members)[:, : len(sites)]
    rows = [[*row, *(figure(value, 2) for value in own)] for *row, own in zip(*columns.values(), values, strict=True)]
    note = Text("Only the first {count} members are shown.", count=MOST_PLACES) if size > MOST_PLACES else ""
    title = with_units(Text("The members"), results.run.predictand.units)
    return ReportTable(title, [*columns, *(site.name for site in sites)], rows, note)


def further_forms(results: Results, model: str) -> Iterator[FurtherSection]:
    """The sections that the project asks for."""
    project, forecasts = results.project, bool(results.run.forecast_years)
    lacking = [no_distribution(model).cause]
    if project.categories.sets:
        sets = sets_of(results, model)
        about = Text(
            "These categories are read from the same distribution as the main forecast, and the maps have the same "
            "masks. Each hindcast's limits are learnt without the years that it withholds."
        )
        tables = [table for chosen in sets for table in set_tables(results, model, chosen)]
        yield FurtherSection("categories", Text("Further categories"), [about] if sets else lacking, tables)
    if project.forecast.odds and forecasts:
        about = Text(
            "Odds are the chance that a category happens, divided by the chance that it does not. Relative odds of 2 "
            "are twice the usual odds: for a tercile, that is a probability of 50%."
        )
        yield FurtherSection("odds", Text("Relative odds"), [about], [odds_table(results, model)])
    if (size := project.forecast.ensemble) and forecasts:
        if not has_ensemble(results, model):
            yield FurtherSection("ensemble", Text("Ensemble"), lacking)
            return
        where = Text("The file ensemble.nc holds the forecast as {count:,} equally likely values.", count=size)
        about_members = [joined([where, meaning(project.forecast.ensemble_order)])]
        yield FurtherSection("ensemble", Text("Ensemble"), about_members, spread_table(results, model, size))
