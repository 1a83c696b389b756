"""What a verification gives, and its figures."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import xarray as xr

from seasonal.findings import Finding
from seasonal.messages import Text, joined, span
from seasonal.prepare.inputs import Field
from seasonal.report.tables import ReportTable
from seasonal.verification.assess import Assessment
from seasonal.verification.comparison_record import Comparison
from seasonal.verifier.judgements import SeasonJudgements, judgement_tables
from seasonal.verifier.outcomes import SeasonOutcome, did_changes_help, track_record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from seasonal.verifier.triggers import TriggerOutcome


@dataclass(frozen=True)
class Verified:
    """One forecaster's forecasts, scored.

    `cases` is laid out as hindcast.nc, with `observed_category` (0, 1 or 2) besides, and `skill` as skill.nc.
    `thresholds` says where the category limits came from, and `points` is how many were scored.
    """

    name: str
    assessment: Assessment
    cases: xr.Dataset
    skill: xr.Dataset
    thresholds: str
    points: int

    @property
    def years(self) -> list[int]:
        return self.cases["year"].values.tolist()


@dataclass(frozen=True)
class Verification:
    """`observed` describes the observations. `shapes` are the zones' polygons, where the points are zones.

    Issued forecasts have `outcomes`, one for each season, and `triggers`, one for each rule and season.
    `judgements` are those of the seasons that had some.
    """

    forecasts: tuple[Verified, ...]
    observed: Field
    findings: tuple[Finding, ...]
    comparison: Comparison | None = None
    shapes: dict[str, Any] | None = None
    outcomes: tuple[SeasonOutcome, ...] = ()
    triggers: tuple["TriggerOutcome", ...] = ()
    judgements: tuple[SeasonJudgements, ...] = ()

    def trigger_sentences(self) -> list[Text]:
        from seasonal.verifier.triggers import trigger_sentences

        return trigger_sentences(self.triggers)

    def period(self, verified: Verified) -> str:
        """Such as "OND 2021" or "JJA 1980 to 2021"."""
        if self.outcomes:
            return span(self.outcomes[0].label, self.outcomes[-1].label)
        season = self.observed.season
        ends = (season.year_label(year) if season else str(year) for year in (verified.years[0], verified.years[-1]))
        return joined([season.text if season else "", span(*ends)])

    def judgement_tables(self, *, narrow: bool = False) -> list[ReportTable]:
        return judgement_tables(self.judgements, narrow=narrow) if self.judgements else []

    def seasons(self, verified: Verified) -> tuple[str, ...]:
        """The issued seasons that are scored, where the summary's `year` only counts them."""
        if not self.outcomes or set(verified.assessment.summary["year"].values) <= set(verified.years):
            return ()
        return tuple(self.outcomes[count - 1].label for count in verified.assessment.summary["year"].values)

    def figures(self, verified: Verified) -> dict[str, Callable[[], "Figure"]]:
        """The figures that suit these forecasts, by name; each is drawn when it is called."""
        from seasonal.figures import verification as draw
        from seasonal.figures.verification import issued
        from seasonal.figures.verification.judgements import judgement_chart
        from seasonal.figures.verification.track_record import track_record_chart

        field, scores = self.observed, verified.assessment.scores
        about = (verified.name, field.name, field.units, field.quantity, field.season)
        scored = draw.Scored(
            verified.assessment.summary, verified.cases, *about, noun=Text("Forecast"), seasons=self.seasons(verified)
        )
        measure = "rpss" if "rpss" in scores else "msss"
        figures: dict[str, Callable[[], Figure]] = {}
        if not self.outcomes:
            if "rpss" in scores:
                figures["forecast"] = partial(issued.issued_map, scored, verified.years[-1], shapes=self.shapes)
            figures["observed"] = partial(issued.observed_map, scored, verified.years[-1], shapes=self.shapes)
        elif verified is self.forecasts[0]:
            record, verdict = track_record(self.outcomes), did_changes_help(self.outcomes)
            figures["track_record"] = partial(track_record_chart, scored, record, verdict)
            for one in self.outcomes:
                season = replace(scored, hindcast=one.cases, season=one.season, name=Text("As published"))
                figures[f"season_{one.name}"] = partial(
                    issued.forecast_beside_outcome, season, one.year, shapes=self.shapes
                )
        for judged in self.judgements if verified is self.forecasts[0] else ():
            figures[f"judgements_{judged.name}"] = partial(judgement_chart, judged.data, judged.label)
        if measure in scores:
            period = self.period(verified)
            figures[measure] = partial(issued.score_map, scored, verified.skill, measure, period, shapes=self.shapes)
        if "rpss" in scores:
            figures["reliability"] = partial(draw.reliability_diagram, scored)
            figures["roc"] = partial(draw.roc_curves, scored)
            figures["tendency"] = partial(draw.tendency_diagram, scored)
            figures["ranked_hits"] = partial(draw.ranked_hits_diagram, scored)
            if len(verified.years) > 1:
                figures["roulette"] = partial(draw.roulette_diagram, scored)
        if len(verified.years) > 1 and measure in scores and not self.outcomes:
            figures["series"] = partial(draw.hindcast_series, scored)
            figures["skill_by_year"] = partial(draw.skill_by_year, scored, score=measure)
        return figures
