"""`verify`: the scores, tests and verdict of anyone's forecasts."""

import textwrap
from dataclasses import dataclass

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.library.arguments import wrong_type
from seasonal.library.yearly_arrays import as_read, on_usual_points, season_in, with_years
from seasonal.messages import Text
from seasonal.prepare.inputs import Field
from seasonal.prepare.pairing import periods
from seasonal.prepare.points import Points
from seasonal.project.schema import Categories
from seasonal.reporting import html_table, tell
from seasonal.results.datasets import skill_dataset
from seasonal.scores.arguments import as_fractions, by_boundary, by_category, same_points
from seasonal.validation.climatology import learn_climatology
from seasonal.validation.likeness import Likeness
from seasonal.verification.assess import assess
from seasonal.verification.catalogue import HEADLINE, SCORES
from seasonal.verification.pairs import FIELDS, ForecastPairs

_BY_CATEGORY = ("probability", "climatological_probability", "trend_probability")
_FEWEST_FOR_TERCILES = 10
_SOURCE = "verify"


@dataclass(frozen=True, eq=False, repr=False)
class VerifiedForecasts:
    """What `verify` found.

    Attributes
    ----------
    verdict : str
        What the scores mean, in plain words.
    has_skill : bool or None
        Whether the forecasts have skill beyond chance and beyond a trend. None if that was not tested.
    skill_source : {"predictors", "trend", "none"} or None
    scores : dict
        The scores of the whole domain.
    skill : Dataset
        Each point's scores, p-values and marks of significance, laid out as skill.nc.
    summary : Dataset
        Confidence intervals, yearly scores, and the reliability and ROC curves, laid out as verification.nc.
    findings : str
        One line for each thing that was assumed or left out.
    """

    verdict: str
    has_skill: bool | None
    skill_source: str | None
    scores: dict[str, float]
    skill: xr.Dataset
    summary: xr.Dataset
    findings: str

    def _headlines(self) -> dict[str, str]:
        rows = {}
        for name in (name for name in HEADLINE if name in self.scores):
            lower, upper = (float(self.summary[end].sel(score=name)[0]) for end in ("lower", "upper"))
            interval = f"  [{lower:.3f}, {upper:.3f}]" if np.isfinite(lower + upper) else ""
            rows[name] = f"{self.scores[name]:7.3f}{interval}"
        return rows

    def __repr__(self) -> str:
        table = (f"{name:<20}{value}" for name, value in self._headlines().items())
        return "\n".join([textwrap.fill(self.verdict, 100), "", *table])

    def _repr_html_(self) -> str:
        rows = {f"{SCORES[name].title} ({name})": value for name, value in self._headlines().items()}
        return html_table(Text("Verification"), rows, self.findings, self.verdict)


def verify(
    forecast: xr.Dataset | xr.DataArray, observed: xr.DataArray | None = None, *, significance: bool = True
) -> VerifiedForecasts:
    """Score forecasts, test whether their skill could be chance, and give the verdict.

    For the hindcasts of `Model.cross_validate`, all this equals what a project's run gives.

    Parameters
    ----------
    forecast : Dataset or DataArray
        A Dataset with ``probability`` (fractions, on ``category``), ``predicted`` or both, on ``year`` and the points.
        Any other variable of hindcast.nc is used if it is there. A DataArray is the probabilities if it has a
        ``category`` dimension, and otherwise the predicted values.
    observed : DataArray, optional
        The observations on the same points, unless the Dataset has ``observed``. Years are paired by label. If the
        forecast has no ``threshold``, the categories are the terciles of all these years.
    significance : bool, default True
        Whether to make the resampling tests and the confidence intervals.

    Returns
    -------
    VerifiedForecasts
        With ``verdict``, ``has_skill``, ``skill_source``, ``scores``, ``skill``, ``summary`` and ``findings``.

    Examples
    --------
    >>> checked = seasonal.verify(hindcast)
    >>> checked.has_skill, checked.skill.rpss.dims
    (True, ('station',))
    >>> seasonal.verify(hindcast.probability, rain, significance=False).scores["rpss"] > 0
    True
    """
    arrays, findings = _paired(_dataset_of(forecast), observed)
    places = sorted(set(map(str, arrays["observed"].dims)) - {"year"})
    arrays = {name: one.transpose("year", ..., *places) for name, one in arrays.items()}
    points = Points(arrays["observed"].notnull().any("year").drop_attrs(deep=False))
    parts = {name: points.flatten(one) for name, one in arrays.items()}
    attributes = forecast.attrs
    if isinstance(forecast, xr.Dataset) and "judged" in forecast and set(forecast["judged"].dims) == set(places):
        judged = points.flatten(same_points(judged=forecast["judged"], observed=points.used)[0])
        parts |= {"judged": judged} if (judged > 0).any() else {}
    level = float(arrays["lower"].attrs.get("level", ForecastPairs.level)) if "lower" in arrays else ForecastPairs.level
    years, alike = arrays["observed"]["year"].values, _likeness(forecast)
    leave_out = bool(attributes.get("leave_out"))
    cases = ForecastPairs.of(years, parts, points.area, level=level, leave_out=leave_out, likeness=alike)
    # That test was of the hindcasts as they were made, and does not hold for a part of them.
    is_whole = attributes.get("search_cases") == int(np.isfinite(cases.probability[:, 0]).sum())
    label = "station_name" if "station_name" in points.used.coords else points.kind
    found = assess(
        cases,
        resample=significance,
        seed=int(attributes.get("seed", 0)),
        search_p=attributes.get("search_p_value") if significance and is_whole else None,
        optimistic=bool(attributes.get("optimistic")),
        names=None if points.kind == "grid" else [str(name) for name in points.coordinate(label)],
        lat=points.coordinate("lat"),
        lon=points.coordinate("lon"),
    )
    about = arrays["observed"].attrs
    name = str(attributes.get("predictand") or about.get("long_name", ""))
    season = season_in(forecast) or season_in(arrays["observed"])
    skill = skill_dataset(
        found.point_scores, Field(name, parts["observed"], points, season, about.get("units", ""), "other", "")
    )
    told = tell(findings, str(attributes.get("findings", "")))
    return VerifiedForecasts(
        " ".join(found.verdict), found.has_skill, found.skill_source, found.scores, skill, found.summary, told
    )


def _dataset_of(forecast: object) -> xr.Dataset:
    if isinstance(forecast, xr.DataArray):
        name = "probability" if "category" in forecast.dims else "predicted"
        return forecast.to_dataset(name=name).assign_attrs(season=forecast.attrs.get("season", ""))
    if not isinstance(forecast, xr.Dataset):
        remedy = Text("Give an xarray Dataset or DataArray. For files and folders, use the command `seasonal verify`.")
        raise wrong_type("forecast", forecast, remedy)
    if "probability" not in forecast and "predicted" not in forecast:
        cause = Text("it has neither `probability` nor `predicted`, only {names}.", names=listing(forecast.data_vars))
        raise DataError(cause, code="no_forecast", place="forecast", remedy=Text("Rename the variable."))
    return forecast


def _paired(forecast: xr.Dataset, observed: object) -> tuple[dict[str, xr.DataArray], list[Finding]]:
    """The variables that are scored, on the same points and the years that are both forecast and observed."""
    given = {name: forecast[name] for name in FIELDS if name in forecast.data_vars}
    if observed is not None:
        given["observed"] = observed if _is_yearly(observed) else as_read(observed, "observed")  # type: ignore[assignment]
    if "observed" not in given:
        raise DataError(Text("There are no observations."), code="no_observations", remedy=Text("Give `observed`."))
    ours, theirs = season_in(forecast), season_in(given["observed"])
    if ours and theirs and ours != theirs:
        cause = Text("The forecasts are for {ours}, and the observations for {theirs}.", ours=ours, theirs=theirs)
        raise DataError(cause, code="other_season", remedy=Text("Read the observations of the same season."))
    main = "probability" if "probability" in given else "predicted"
    for name, array in given.items():
        array = with_years(array, name) if name in (main, "observed") or "year" in array.coords else array
        array = as_fractions(by_category(array, name), name) if name in _BY_CATEGORY else array
        given[name] = on_usual_points(by_boundary(array) if name.endswith("threshold") else array)
    arrays = dict(zip(given, same_points(**given), strict=True))
    record, findings = arrays["observed"], list[Finding]()
    _refuse_other_dimensions(arrays)
    held = record["year"].values[record.notnull().any(set(record.dims) - {"year"}).values]
    if not len(np.intersect1d(years := arrays[main]["year"].values, held)):
        cause = Text("No year is both forecast ({years}) and observed.", years=periods(years))
        raise DataError(cause, code="no_shared_years", remedy=Text("A season's year is that of its first month."))
    if observed is not None and len(absent := np.setdiff1d(years, held)):
        cause = Text("These forecasts are not scored, for lack of observations: {years}.", years=periods(absent))
        findings.append(warning(_SOURCE, cause, code="years_not_observed"))
    if "threshold" not in arrays:
        arrays = _climatology(record, held) | arrays
        cause = Text("The categories are the terciles of the observations of {years}.", years=periods(held))
        findings.append(note(_SOURCE, cause, code="terciles_from_observations", remedy=Text("Or give `threshold`.")))
    elif "climatological_probability" not in arrays:
        arrays["climatological_probability"] = xr.full_like(record, 1 / 3, float).expand_dims(category=3)
        cause = Text("The three categories are taken to be equally likely.")
        remedy = Text("If they are not, give `climatological_probability`.")
        findings.append(note(_SOURCE, cause, code="terciles_assumed", remedy=remedy))
    spread = {n: one if "year" in one.dims else one.expand_dims(year=years) for n, one in arrays.items()}
    layout = record.isel(year=0, drop=True)
    return {n: one.reindex(year=years).broadcast_like(layout) for n, one in spread.items()}, findings


def _is_yearly(array: object) -> bool:
    return isinstance(array, xr.DataArray) and "year" in array.dims


def _refuse_other_dimensions(arrays: dict[str, xr.DataArray]) -> None:
    places = set(arrays["observed"].dims) - {"year"}
    for name, array in arrays.items():
        own = set(array.dims) - {"year", "category", "boundary"}
        if own != places or own not in ({"lat", "lon"}, {"station"}, {"index"}):
            cause = Text("its dimensions are {dims}.", dims=listing(array.dims))
            remedy = Text("Forecasts and observations need the same points: lat and lon, station, or index.")
            raise DataError(cause, code="other_points", place=name, remedy=remedy)


def _climatology(record: xr.DataArray, years: Array) -> dict[str, xr.DataArray]:
    if len(years) < _FEWEST_FOR_TERCILES:
        cause = Text("{count} years of observations are too few to define terciles.", count=len(years))
        raise DataError(
            cause, code="too_few_years", remedy=Text("Give a longer record, or the forecast's `threshold`.")
        )
    points = Points(record.notnull().any("year"))
    normal = learn_climatology(points.flatten(record.sel(year=years)).astype(float), years, Categories())
    return {
        "threshold": points.unflatten(normal.threshold, ("boundary",)),
        "climatological_probability": points.unflatten(normal.probability, ("category",)),
        "climatological_mean": points.unflatten(normal.mean),
    }


def _likeness(forecast: xr.Dataset | xr.DataArray) -> Likeness | None:
    if not isinstance(forecast, xr.Dataset) or "likeness" not in forecast or "year" not in forecast["likeness"].dims:
        return None
    years = np.intersect1d(forecast["year"], forecast["other_year"])
    kernels = forecast["likeness"].sel(year=years, other_year=years).transpose("kernel", "year", "other_year").values
    return Likeness(years, kernels, forecast["prior"].values) if kernels.size and np.isfinite(kernels).all() else None
