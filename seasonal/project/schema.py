"""The project file's tables and keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, SerializeAsAny, field_validator, model_validator

from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.project.category_sets import CategorySet, distinct_sets
from seasonal.project.invalid import InvalidValue, first_repeated
from seasonal.project.judgements import Judgement
from seasonal.project.products import Bulletin, Consensus, Maps
from seasonal.project.sources import Predictand, Predictor
from seasonal.project.triggers import Triggers
from seasonal.project.update import Update
from seasonal.project.values import Period
from seasonal.project.zones import Zones
from seasonal.settings import OneOrMany, Settings, setting

FORMAT = 1
MOST_MEMBERS = 10_000

# What `conventions = "cpt"` sets in [validation], unless the project sets it itself.
CPT_PRESET = {
    "calibrate": False,
    "goodness": "kendall",
    "wrap": True,
    "area_weighted": False,
    "balance_fields": False,
    "clip_in_search": True,
    "inflate_variance": True,
    "damp_patterns": True,
}


class Training(Settings):
    years: Period | None = setting(None, "The first and last training year. Default: all that the data share.")
    exclude: Annotated[tuple[Annotated[int, Field(ge=1, le=9999)], ...], OneOrMany] = setting(
        (), "Years to leave out of the training, the scores and the climatology, such as [1992, 1997]."
    )


class Categories(Settings):
    climatology: Period | None = setting(None, "The years that define normal. Default: the training years.")
    quantiles: tuple[float, float] | None = setting(
        None, "The two category limits as fractions, such as [0.2, 0.8]. Default: terciles.", advanced=True
    )
    thresholds: tuple[float, float] | None = setting(
        None, "The two category limits in the predictand's units, in place of quantiles.", advanced=True
    )

    limits: Literal["hazen", "fitted"] = setting(
        "hazen",
        "Take the limits from the ranked years, or from a gamma (rainfall) or normal distribution fitted to them.",
        advanced=True,
    )
    sets: Annotated[tuple[CategorySet, ...], AfterValidator(distinct_sets)] = setting(
        (), "Further sets of categories, such as quintiles, read from the same forecast."
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.quantiles and self.thresholds:
            raise InvalidValue(Text("give quantiles or thresholds, not both."), code="quantiles_and_thresholds")
        if self.quantiles and not 0 < self.quantiles[0] < self.quantiles[1] < 1:
            raise InvalidValue(
                Text("quantiles must be two rising fractions between 0 and 1, such as [0.2, 0.8]."),
                code="invalid_quantiles",
            )
        if self.thresholds and self.thresholds[0] >= self.thresholds[1]:
            raise InvalidValue(
                Text("thresholds must be the lower limit and then the upper."), code="invalid_thresholds"
            )
        return self


class Validation(Settings):
    scheme: Literal["leave-k-out", "retroactive"] = setting(
        "leave-k-out", "Withhold a window of years in turn, or forecast each year from earlier years only."
    )
    window: int = setting(5, "The number of years withheld around each predicted year; odd.", ge=1)
    initial_years: int | None = setting(
        None, "Retroactive: the years before the first forecast. Default: half of them, and at least 15.", ge=1
    )
    step: int = setting(1, "Retroactive: the years forecast before the model is fitted again.", ge=1)
    nested: bool = setting(True, "Select settings again inside each fold. Off, the skill is optimistic.")
    goodness: Literal["mse", "pearson", "spearman", "kendall"] = setting("mse", "What the selection optimises.")
    permutations: int = setting(
        0, "Test significance by repeating the whole search on this many shuffles of the years.", ge=0, le=100_000
    )
    reference: str | None = setting(
        None, "The model that RMSE improvement is measured against. Default: climatology.", advanced=True
    )
    calibrate: bool = setting(
        True,
        "Read each forecast against the model's own no-signal forecast, so that no signal gives climatology.",
        advanced=True,
    )
    variance_adjusted: bool = setting(
        False,
        "Also make a contingency table with the forecasts' own category limits. Validation takes five times as long.",
        advanced=True,
    )
    wrap: bool = setting(False, "The window counts rows and wraps round the record's ends.", advanced=True)
    area_weighted: bool = setting(True, "Weight grid points by area in the selection.", advanced=True)
    balance_fields: bool = setting(True, "Give each predictor the same total variance.", advanced=True)
    clip_in_search: bool = setting(False, "Apply the zero bound before candidates are scored.", advanced=True)
    inflate_variance: bool = setting(
        False, "Widen the error variance for degrees of freedom, as CPT does.", advanced=True
    )
    damp_patterns: bool = setting(False, "Shrink CCA's anomalies by cos(latitude), as CPT does.", advanced=True)

    @field_validator("window")
    @classmethod
    def _odd(cls, window: int) -> int:
        if window % 2 == 0:
            raise InvalidValue(
                Text("the window is centred on the predicted year, so it must be odd: use {odd}.", odd=window + 1),
                code="even_window",
            )
        return window

    @field_validator("permutations")
    @classmethod
    def _enough(cls, permutations: int) -> int:
        if 0 < permutations < 19:
            raise InvalidValue(
                Text("fewer than 19 shuffles can never reach the 5% level: use 19 or more, or 0 for none."),
                code="too_few_permutations",
            )
        return permutations


class Forecast(Settings):
    year: int | None = setting(
        None,
        "The year of the season's first month. Default: the predictor years after the training years.",
        ge=1,
        le=9999,
    )
    interval: float = setting(0.8, "The probability of the central prediction interval.", gt=0, lt=1, advanced=True)
    output: Literal["value", "anomaly", "standardised_anomaly", "percent_of_normal", "spi"] = setting(
        "value", "How the forecast value is shown in the report. The results hold every form.", advanced=True
    )
    odds: bool = setting(False, "Also give each category's odds, relative to the usual odds.", advanced=True)
    ensemble: int | None = setting(
        None, "Also give the forecast as this many equally likely values.", ge=1, le=MOST_MEMBERS, advanced=True
    )
    ensemble_order: Literal["shuffled", "ranked"] = setting(
        "shuffled",
        "Give each member the pattern of a past year, or rank the members from lowest to highest at every place.",
        advanced=True,
    )


def _model_settings(table: Any) -> Any:
    """A `[[models]]` table as its method's settings class."""
    if not isinstance(table, dict):
        return table
    method = str(table.get("method", "auto")).strip().lower()
    try:
        settings = get_method(method).settings
    except ProjectError as error:
        raise InvalidValue(error.cause, code=error.code, remedy=error.remedy) from None
    name = table.get("name") or method
    return settings.model_validate({**table, "method": method, "name": name})


Model = Annotated[SerializeAsAny[ModelSettings], BeforeValidator(_model_settings)]


class Project(Settings):
    format: int = setting(FORMAT, "The version of the project file's layout.", ge=1)
    title: str = setting("", "The title of the report.")
    conventions: Literal["default", "cpt"] = setting("default", "'cpt' reproduces CPT's numbers, with their optimism.")
    seed: int = setting(0, "Seeds everything that is random.", ge=0, lt=2**31, advanced=True)
    predictand: Predictand = setting(..., "What is forecast.")
    predictors: tuple[Predictor, ...] = setting(..., "What it is forecast from.")
    zones: Zones | None = setting(None, "Regions, for tables or as the predictand.")
    training: Training = setting(Training(), "The years to learn from.")
    categories: Categories = setting(Categories(), "What below, normal and above mean.")
    validation: Validation = setting(Validation(), "How skill is measured.")
    forecast: Forecast = setting(Forecast(), "What is forecast, and when.")
    update: Update | None = setting(None, "The months that are already observed, in a season under way.")
    models: tuple[Model, ...] = setting(..., "The models. Default: one, with the method 'auto'.")
    maps: Maps = setting(Maps(), "How maps are drawn.")
    bulletin: Bulletin = setting(Bulletin(), "The bulletin for the public.")
    consensus: Consensus | None = setting(None, "The forecaster's own outlook, by zone.")
    judgements: tuple[Judgement, ...] = setting((), "The forecaster's own interval or distribution, for some places.")
    triggers: Triggers = setting((), "Rules for early action.")

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, tables: Any) -> Any:
        if not isinstance(tables, dict):
            return tables
        tables = {**tables, "models": tables.get("models") or [{}]}
        validation = tables.get("validation", {})
        if tables.get("conventions") == "cpt" and isinstance(validation, dict):
            # CPT repeats its search at each retroactive step, but not in its cross-validation.
            nested = validation.get("scheme") == "retroactive"
            tables["validation"] = {**CPT_PRESET, "nested": nested, **validation}
        return tables

    @field_validator("predictors")
    @classmethod
    def _some(cls, predictors: tuple[Predictor, ...]) -> tuple[Predictor, ...]:
        if not predictors:
            raise InvalidValue(
                Text("there is no predictor."),
                code="no_predictor",
                remedy=Text("Add a [[predictors]] table with a file and a season."),
            )
        if all(predictor.training_only for predictor in predictors):
            raise InvalidValue(
                Text("every predictor is training_only, so there is nothing to forecast from."),
                code="all_training_only",
            )
        return predictors

    @field_validator("models")
    @classmethod
    def _distinct(cls, models: tuple[ModelSettings, ...]) -> tuple[ModelSettings, ...]:
        if (name := first_repeated([model.name for model in models])) is not None:
            raise InvalidValue(
                Text("two models are called '{name}'.", name=name),
                code="model_name_twice",
                remedy=Text("Give each a name of its own."),
            )
        return models
