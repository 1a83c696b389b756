"""The figures of a season under way: what is observed, what that alone implies, and what the forecast adds."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from matplotlib.figure import Figure

from seasonal.atomic import safe_names
from seasonal.figures.accumulation import accumulation_figure
from seasonal.figures.canvas import locked
from seasonal.figures.catalogue import Entry
from seasonal.figures.maps.context import load_context
from seasonal.figures.maps.forecast import forecast_map, map_masks
from seasonal.figures.maps.products import Remarks, tercile_map, value_map
from seasonal.figures.maps.scales import diverging, two_sided
from seasonal.figures.maps.titles import Subject
from seasonal.language import capitalised, season_name, tr
from seasonal.messages import Text, joined
from seasonal.outlook.locations import places
from seasonal.project.maps import Maps
from seasonal.results.consensus import flattened
from seasonal.results.folder import Results
from seasonal.results.update import DROUGHT_LIMITS, DROUGHTS, joined_period_of, present_area, so_far, update_of

_PERCENTS_OF_NORMAL = (25, 50, 65, 80, 90, 110, 125, 150, 200, 300)
# For each of the limits, the usual chance in per cent, and the steps of its map.
_DROUGHT_STEPS = (
    (16, (5, 10, 20, 30, 40, 50, 60, 80)),
    (7, (2, 5, 10, 15, 20, 30, 50, 70)),
    (2.3, (1, 5, 10, 15, 20, 30, 50)),
)
_MOST_CHARTS = 100


def update_figures(results: Results, model: str, options: Maps | None = None) -> list[Entry]:
    """Of the last year forecast. They are to be drawn while the maps' language is spoken."""
    if not results.run.forecast_years or not (area := present_area(results, model)).any():
        return []
    subject, title = Subject.of(results, model, options), Text("The season's accumulation")
    chart = partial(accumulation_figure, results, model, options=options)
    entries = [_entry("accumulation", title, chart), *update_maps(results, model, options)]
    sites, zones = places(subject.forecast()), results.zone_weights()
    named = {site.name: site for site, weight in zip(sites, area, strict=False) if weight and len(sites) > 1}
    wanted: dict[str, object] = dict(named) if len(named) <= _MOST_CHARTS else {}
    if zones is not None and "index" not in zones.dims:
        inside = zip(zones["zone"].values.tolist(), flattened(zones.fillna(0)) @ area, strict=True)
        wanted |= {zone: zone for zone, weight in inside if weight}
    files = safe_names(wanted)
    return entries + [
        _entry(f"accumulation_{files[name]}", joined([title, name], ", "), partial(chart, place), False)
        for name, place in wanted.items()
    ]


def _entry(name: str, title: str, draw: Callable[..., Figure], standard: bool = True) -> Entry:
    return Entry(name, "update", title, lambda figure: draw(figure=figure), standard)


def update_maps(results: Results, model: str, options: Maps | None = None) -> list[Entry]:
    """Those of `update_figures` that are maps."""
    if results.run.predictand.points == 1:
        return []
    subject, year = Subject.of(results, model, options), results.run.forecast_years[-1]
    maps: list[tuple[str, str, Callable[..., Figure], bool]] = [
        ("observed_so_far", Text("Observed so far"), partial(_observed_map, subject), True),
        ("odds_so_far", Text("Observed months alone"), partial(_odds_map, subject, rest=False), True),
        ("forecast_of_rest", Text("Forecast months alone"), partial(_odds_map, subject, rest=True), True),
    ]
    if "drought_probability" in update_of(results, subject.model):
        spi = partial(forecast_map, results, subject.model, "spi", year=year, options=subject.options)
        maps.append(("spi", Text("Forecast SPI"), spi, results.project.forecast.output != "spi"))
        for at, (name, limit) in enumerate(zip(DROUGHTS, DROUGHT_LIMITS, strict=True)):
            maps.append((f"drought_{name}", _drought_title(limit), partial(_drought_map, subject, at), not at))
    return [_entry(*each) for each in maps]


def _drought_title(limit: float) -> Text:
    return Text("Probability of an SPI below −{size:g}", size=-limit)


def _remarks(subject: Subject, *notes: str, is_forecast: bool) -> Remarks:
    """What is observed needs neither the skill mask nor the model's warnings."""
    masks = map_masks(subject, load_context(subject.options, subject.results.resolve), skill=is_forecast)
    remarks = Remarks(masks, notes=notes)
    return replace(remarks, warnings=subject.warnings(), cautions=subject.cautions()) if is_forecast else remarks


def _dated(subject: Subject, words: str, *, rest: bool) -> str:
    period, year = joined_period_of(subject.results), subject.forecast_year(None)
    months, year = (period.rest, year + period.years_to(period.count)) if rest else (period.observed, year)
    return capitalised(f"{words}, {season_name(months, subject.options.language, year)}")


@locked
def _observed_map(subject: Subject, *, figure: Figure | None) -> Figure:
    results, known = subject.results, so_far(subject.results, subject.model)
    context = load_context(subject.options, results.resolve)
    palette = context.style.palette(subject.palette)
    if results.run.predictand.zero_bound:
        data = 100 * known["value"] / known["normal"].where(known["normal"] > 0)
        subtitle = label = tr("Percent of normal")
        scale = two_sided(_PERCENTS_OF_NORMAL, 100, (palette.below, palette.above))
    else:
        data, subtitle = known["value"] - known["normal"], tr("Difference from normal")
        label, scale = subject.with_units(subtitle), diverging(data.values, 0, (palette.below, palette.above))
    title = _dated(subject, tr("Observed {variable}", variable=subject.variable), rest=False)
    heading = subject.heading(subtitle, subject.forecast_year(None))
    return value_map(
        data,
        replace(heading, title=title, details=(subject.climatology(),)),
        label=label,
        scale=scale,
        shapes=results.zone_shapes(),
        context=context,
        remarks=_remarks(subject, is_forecast=False),
        figure=figure,
        continuous=True,
    )


@locked
def _odds_map(subject: Subject, *, rest: bool, figure: Figure | None) -> Figure:
    """Of the `rest` of the season alone; or of the whole, from the observed months alone."""
    results, forecast, year = subject.results, subject.forecast(), subject.forecast_year(None)
    context = load_context(subject.options, results.resolve)
    if rest:
        probability, usual = forecast["rest_probability"], forecast["rest_climatological_probability"]
        probability = probability.where(forecast["rest_threshold"].diff("boundary").isel(boundary=0, drop=True) > 0)
        title = _dated(subject, tr("{variable} outlook", variable=subject.variable), rest=True)
        heading = subject.heading(tr("Most likely category of the forecast months alone"), year)
        heading, notes = replace(heading, title=title), []
    else:
        probability, usual = forecast["reference_probability"], forecast["climatological_probability"]
        heading = subject.heading(tr("Most likely category from the observed months alone"), year)
        heading = replace(heading, title=subject.dated(subject.variable, year), details=(subject.climatology(),))
        notes = [tr("No forecast is used: the rest of the season is taken to be like that of any past year.")]
    if results.project.categories.quantiles or results.project.categories.thresholds:
        context = replace(context, style=context.style.model_copy(update={"classes": ()}))
    return tercile_map(
        probability,
        heading,
        shapes=results.zone_shapes(),
        context=context,
        palette=subject.palette,
        categories=subject.categories,
        climatological=usual,
        remarks=_remarks(subject, *notes, is_forecast=rest),
        figure=figure,
        continuous=True,
    )


@locked
def _drought_map(subject: Subject, at: int, *, figure: Figure | None) -> Figure:
    results, year, (usual, steps) = subject.results, subject.forecast_year(None), _DROUGHT_STEPS[at]
    context = load_context(subject.options, results.resolve)
    chance = update_of(results, subject.model)["drought_probability"].sel(year=year, drop=True)
    palette = context.style.palette(subject.palette)
    note = tr(
        "The SPI is that of {months} months. The usual chance is {usual:.0f}%.",
        months=joined_period_of(results).whole.length,
        usual=usual,
    )
    return value_map(
        100 * chance.isel(spi_limit=at, drop=True),
        subject.heading(tr(_drought_title(DROUGHT_LIMITS[at])), year),
        label=tr("Probability (%)"),
        scale=two_sided(steps, usual, (palette.above, palette.below)),
        shapes=results.zone_shapes(),
        context=context,
        remarks=_remarks(subject, note, is_forecast=True),
        figure=figure,
        continuous=True,
    )
