"""`plot_terciles`: a map of anyone's probabilities."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from seasonal.errors import DataError, InputError
from seasonal.figures.canvas import literal, locked, to_bytes
from seasonal.figures.maps import Heading, MapContext, Remarks, can_map, load_context, tercile_map
from seasonal.figures.maps.on_axes import terciles_on
from seasonal.figures.maps.products import Mask
from seasonal.figures.maps.titles import CATEGORY_NAMES
from seasonal.findings import listing
from seasonal.language import capitalised, number, season_name, translator
from seasonal.library.arguments import as_arguments, map_settings, wrong_type
from seasonal.library.yearly_arrays import on_usual_points, season_in
from seasonal.messages import Text
from seasonal.outlook.locations import point_dims
from seasonal.outlook.masks import predictand_masks, usual_dry_limit
from seasonal.scores.arguments import as_fractions, by_category


@locked
def plot_terciles(
    probability: xr.DataArray | xr.Dataset,
    *,
    ax: Axes | None = None,
    title: str | None = None,
    maps: Mapping[str, Any] | None = None,
) -> Figure:
    """Map the most likely category and its probability.

    Parameters
    ----------
    probability : DataArray or Dataset
        One year's fractions on ``category`` and on a grid or stations. NaN is left blank. Given the whole Dataset of
        `Model.predict`, the map also masks the places where the season is dry, as a project's map does.
    ax : matplotlib Axes or cartopy GeoAxes, optional
        Where to draw, with the legend beneath it. By default a finished map is made in a new figure. Coasts and
        borders are bundled, so nothing is downloaded.
    title : str, optional
        By default the variable and the season.
    maps : dict, optional
        Keys of the project file's ``[maps]`` table, such as ``style``, ``language`` or ``clip``.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = seasonal.plot_terciles(hindcast.probability.sel(year=1998), maps={"language": "fr"})
    >>> figure.savefig("outlook.png")
    """
    forecast = probability if isinstance(probability, xr.Dataset) and "probability" in probability else None
    given = probability if forecast is None else forecast["probability"]
    if not isinstance(given, xr.DataArray):
        raise wrong_type("probability", given, Text("Give an xarray DataArray, such as `forecast.probability`."))
    if not isinstance(ax, Axes | None):
        raise wrong_type("ax", ax, Text("Give one matplotlib Axes or cartopy GeoAxes."))
    values = _one_map(as_fractions(by_category(given, "probability"), "probability"))
    about, options = {**probability.attrs, **given.attrs}, map_settings(maps)
    if (maps or {}).get("skill_mask"):
        cause, remedy = Text("a forecast holds no skill."), Text("Mask it yourself: `probability.where(skill > 0)`.")
        raise InputError(cause, code="no_skill_to_mask", place="skill_mask", remedy=remedy)
    with as_arguments():
        context = load_context(options)
    if not about.get("terciles", True):  # fixed classes are shifts from thirds
        context = replace(context, style=context.style.model_copy(update={"classes": ()}))
    _ = translator(options.language)
    quantity = about.get("quantity", "rainfall")
    palette = (
        options.palette
        if options.palette != "auto"
        else quantity
        if quantity in ("rainfall", "temperature")
        else "other"
    )
    has_usual = forecast is not None and "climatological_probability" in forecast
    look: dict[str, Any] = {
        "palette": palette,
        "categories": tuple(map(_, CATEGORY_NAMES)),
        "climatological": _one_map(forecast["climatological_probability"])
        if forecast is not None and has_usual
        else None,
        "remarks": Remarks() if forecast is None else _dry_season(forecast, context),
    }
    title = title if title is not None else options.title or _title(values, about, options.language)
    if ax is None:
        heading = Heading(str(title), _("Most likely category"))
        # Colour that is spread between stations would cover one that the caller has masked.
        continuous = "station" not in values.dims or bool(values.notnull().all()) or "fill" in (maps or {})
        return displayable(tercile_map(values, heading, context=context, continuous=continuous, **look))
    if not can_map(values):
        cause, remedy = Text("The points have no latitudes and longitudes."), Text("Leave out `ax` to get a chart.")
        raise DataError(cause, code="no_places", remedy=remedy)
    terciles_on(ax, values, context, **look)
    ax.set_title(literal(title), fontsize=10)
    return cast(Figure, ax.get_figure(root=True))


def displayable(figure: Figure) -> Figure:
    """A notebook shows a figure by itself only once pyplot has been used, and these are made without it."""
    figure._repr_png_ = partial(to_bytes, figure, dpi=100)  # type: ignore[attr-defined]
    return figure


def _one_map(array: xr.DataArray) -> xr.DataArray:
    array = on_usual_points(array)
    others = [dim for dim in array.dims if dim not in ("category", *point_dims(array))]
    if several := [dim for dim in others if array.sizes[dim] != 1]:
        cause = Text("A map shows one forecast, but there are several along {dims}.", dims=listing(several))
        raise DataError(cause, code="several_forecasts", remedy=Text("Choose one, as in `.sel(year=2020)`."))
    return array.squeeze(others)


def _title(values: xr.DataArray, about: Mapping[str, Any], language: str) -> str:
    _ = translator(language)
    year = int(values["year"]) if "year" in values.coords else None
    season = season_in(values.assign_attrs(about))
    name = _("rainfall") if about.get("quantity") == "rainfall" else str(about.get("predictand", ""))
    subject = _("{variable} outlook").format(variable=name) if name else ""
    return capitalised(
        ", ".join(filter(None, [subject, season_name(season, language, year) if season else str(year or "")]))
    )


def _dry_season(forecast: xr.Dataset, context: MapContext) -> Remarks:
    if "climatological_mean" not in forecast or "threshold" not in forecast:
        return Remarks()
    about, units = forecast.attrs, str(forecast["threshold"].attrs.get("units", ""))
    normal = forecast.squeeze("year") if "year" in forecast.dims else forecast
    masks = predictand_masks(
        normal,
        xr.Dataset(),
        context.options.model_copy(update={"skill_mask": False}),
        quantity=about.get("quantity", "other"),
        zero_bound=bool(about.get("zero_bound")),
        usual_limit=usual_dry_limit(units, season_in(forecast), about.get("aggregate")),
    )
    if masks.dry_limit is None or not masks.dry.any():
        return Remarks()
    _, amount = (
        translator(context.options.language),
        f"{number(masks.dry_limit, context.options.language)} {units}",
    )
    rule = _("Dry season: the normal is under {amount}, or there is often no rain at all.").format(amount=amount)
    rule = rule if masks.dry_limit else _("Dry season: there is often no rain at all.")
    return Remarks((Mask(on_usual_points(masks.dry), context.style.looks.dry, _("Dry season"), rule),))
