"""The words of a title block, and the rules that a map states, in the map's language."""

import datetime
import re
from dataclasses import dataclass
from typing import cast

import xarray as xr

from seasonal.errors import InputError
from seasonal.figures.maps.cautions import season_warnings, skill_caution
from seasonal.figures.maps.layout import Heading
from seasonal.figures.maps.score_names import score_name
from seasonal.findings import listing
from seasonal.given_names import named
from seasonal.language import N_, Translate, capitalised, date_name, number, say, season_name, translator
from seasonal.messages import Text
from seasonal.outlook.masks import Masks
from seasonal.project.maps import Maps
from seasonal.project.update import period_of
from seasonal.results.folder import Results
from seasonal.results.masks import masks_of
from seasonal.results.standing import standing_of
from seasonal.verification.catalogue import SCORES

CATEGORY_NAMES = (N_("Below normal"), N_("Near normal"), N_("Above normal"))
_DATE_CATEGORY_NAMES = (N_("Earlier than normal"), N_("Near normal"), N_("Later than normal"))


@dataclass(frozen=True)
class Subject:
    """What a figure is of: a model's forecast of a year, shown with the given options."""

    results: Results
    model: str
    options: Maps

    @classmethod
    def of(cls, results: Results, model: str | None, options: Maps | None) -> "Subject":
        """By default the first model, with the project's `[maps]` settings."""
        return cls(results, model or results.models[0], options or results.project.maps)

    @property
    def translate(self) -> Translate:
        return translator(self.options.language)

    @property
    def units(self) -> str:
        return say(named(self.results.run.predictand.units), self.options.language)

    @property
    def palette(self) -> str:
        quantity = self.results.run.predictand.quantity
        if self.options.palette != "auto":
            return self.options.palette
        # More rain days is wetter. A longer dry spell or a later onset is not, so those take neutral colours.
        if self.results.project.predictand.statistic in ("rain-days", "heavy-rain-days"):
            return "rainfall"
        return quantity if quantity in ("rainfall", "temperature") else "other"

    @property
    def categories(self) -> tuple[str, ...]:
        is_date = self.results.run.predictand.quantity == "date"
        return tuple(map(self.translate, _DATE_CATEGORY_NAMES if is_date else CATEGORY_NAMES))

    @property
    def variable(self) -> str:
        _, predictand = self.translate, self.results.run.predictand
        name = str(predictand.name)
        if predictand.quantity == "rainfall":
            return _("rainfall")
        if predictand.quantity != "temperature":
            return say(named(name), self.options.language).replace("_", " ")
        kinds = {
            r"max|\btx\b": _("maximum temperature"),
            r"(\b|t|s|_)min|\btn\b": _("minimum temperature"),
            r"sst|\bsea\b": _("sea-surface temperature"),
        }
        return next((kind for hint, kind in kinds.items() if re.search(hint, name, re.IGNORECASE)), _("temperature"))

    def amount(self, value: float, decimals: int | None = None) -> str:
        return f"{number(value, self.options.language, decimals)} {self.units}".strip()

    def with_units(self, label: str) -> str:
        return f"{label} ({self.units})" if self.units else label

    def season(self, year: int | None = None) -> str:
        season = self.results.season
        return season_name(season, self.options.language, year) if season else str(year or "")

    def forecast_year(self, year: int | None) -> int:
        """`year` if it was forecast; by default the last that was."""
        years = self.results.run.forecast_years
        if not years:
            raise InputError(
                Text("This run has no year to forecast."),
                code="no_forecast_year",
                remedy=Text("Add newer predictor data, or set `year` under [forecast]."),
            )
        if year is not None and year not in years:
            raise InputError(
                Text("There is no forecast for {year}.", year=year),
                code="year_not_forecast",
                remedy=Text("Choose from: {choices}.", choices=", ".join(map(str, years))),
            )
        return years[-1] if year is None else year

    def forecast(self, year: int | None = None) -> xr.Dataset:
        year, every_year = self.forecast_year(year), self.results.forecast(self.model)
        return cast(xr.Dataset, every_year).sel(year=year, drop=True)

    def title(self, year: int | None = None) -> str:
        """Of the forecast for `year`, or with none, of something that holds for every year."""
        _ = self.translate
        subject = self.variable if year is None else _("{variable} outlook").format(variable=self.variable)
        return self.dated(subject, year)

    def dated(self, subject: str, year: int | None = None) -> str:
        return capitalised(", ".join(filter(None, [subject, self.season(year)])))

    def lead_time(self) -> tuple[str, ...]:
        """Of a season under way, which months are observed and which forecast, since that says more."""
        _, lead = self.translate, self.results.run.lead
        if (period := period_of(self.results.project)) is not None:
            observed, rest = (season_name(part, self.options.language) for part in (period.observed, period.rest))
            return _("Observed: {months}").format(months=observed), _("Forecast: {months}").format(months=rest)
        if lead is None:
            return ()
        if lead < 0:
            return (_("The predictor overlaps the season"),)
        return (_("Lead time: 1 month") if lead == 1 else _("Lead time: {months} months").format(months=lead),)

    def climatology(self) -> str:
        first, last = self.results.run.climatology
        _, period = self.translate, f"{first}–{last}"
        if excluded := sorted({year for year in self.results.project.training.exclude if first < year < last}):
            without = say(listing(excluded, 3), self.options.language)
            return _("Climatology: {years}, without {excluded}").format(years=period, excluded=without)
        return _("Climatology: {years}").format(years=period)

    def model_name(self) -> str:
        _ = self.translate
        return _("Model: {name}").format(name=self.model)

    def heading(self, subtitle: str, year: int) -> Heading:
        """The title block of a forecast: variable, season, issue date, lead time and climatological period."""
        _, season = self.translate, self.results.season
        date = self.options.issue_date or datetime.datetime.fromisoformat(self.results.run.created).date()
        is_late = season is not None and 12 * date.year + date.month - 1 >= season.end(year)
        issued = _("Made on {date}") if is_late and not self.options.issue_date else _("Issued {date}")
        details = (issued.format(date=date_name(date, self.options.language)), *self.lead_time(), self.climatology())
        if len(self.results.models) > 1:
            details += (self.model_name(),)
        title, details = (
            (self.options.title, (self.title(year), *details)) if self.options.title else (self.title(year), details)
        )
        return Heading(title, subtitle, details, self.results.project.bulletin.service or "")

    def skill_heading(self, subtitle: str) -> Heading:
        """The title block of a map of skill."""
        _, hindcast = self.translate, self.results.hindcast(self.model)["probability"]
        years = hindcast["year"].values[hindcast.notnull().any(set(hindcast.dims) - {"year"}).values]
        period = [_("Hindcasts: {years}").format(years=f"{years.min()}–{years.max()}")] if years.size else []
        title = self.dated(_("{variable} forecast skill").format(variable=self.variable))
        details = (*period, *self.lead_time(), self.model_name())
        return Heading(title, subtitle, details, self.results.project.bulletin.service or "")

    def skill_warnings(self) -> tuple[str, ...]:
        _, is_optimistic = self.translate, self.results.run.models[self.model].optimistic
        return (_("Optimistic: the model was chosen on these same hindcasts."),) if is_optimistic else ()

    def warnings(self, year: int | None = None) -> tuple[str, ...]:
        """Reasons not to act on the forecast of `year`, by default the last."""
        _ = self.translate
        if standing_of(self.results, self.model).source != "none":
            disowned = []
        elif self.results.project.update is not None:
            disowned = [_("In past years this model added no skill. Rely on the odds from the observed months alone.")]
        else:
            disowned = [_("In past years this model showed no skill beyond chance. Do not base decisions on it.")]
        return (*disowned, *season_warnings(self.results, self.model, self.options.language, year))

    def cautions(self) -> tuple[str, ...]:
        """The limits of a skill that is real."""
        return tuple(filter(None, [skill_caution(self.results, self.model, self.options.language)]))

    def masks(self) -> Masks:
        self.forecast_year(None)  # refuses a run that has no forecast
        return masks_of(self.results, self.model, self.options)

    def dry_rule(self, limit: float) -> str:
        _ = self.translate
        if not limit:
            return _("Dry season: there is often no rain at all.")
        rule = _("Dry season: the normal is under {amount}, or there is often no rain at all.")
        return rule.format(amount=self.amount(limit))

    def skill_rule(self, score: str, limit: float) -> str:
        _, language = self.translate, self.options.language
        sign = "≤" if SCORES[score].orientation == "higher" else "≥"
        test = f"{score_name(score, language)} {sign} {number(round(limit, 3), language)}"
        rule = _("No skill: forecasts of past years did not do well enough ({test}).").format(test=test)
        if self.results.project.update is None:
            return rule
        return f"{rule} " + _("There, use the odds from the observed months alone.")
