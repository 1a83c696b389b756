"""What a verification found."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from seasonal.figures.maps.score_names import score_name
from seasonal.language import say
from seasonal.messages import joined
from seasonal.report import outcomes
from seasonal.report.tables import ReportTable, figure
from seasonal.verification.catalogue import HEADLINE, SCORES
from seasonal.verifier import Verification
from seasonal.verifier.outcomes import did_changes_help, track_record
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Gallery, drawn_in
from seasonal_gui.widgets.basic import Banner, DropDown, card, column, label, scrolling, tabs
from seasonal_gui.widgets.tables import Stack


def _track_record(verification: Verification) -> ReportTable:
    def shares(values: Iterable[float]) -> str:
        return " / ".join(f"{100 * value:.0f}" for value in values)

    running = track_record(verification.outcomes)["running_rpss_published"].values
    rows = [
        [
            one.label,
            str(one.places),
            shares(one.forecast) if one.places else "–",
            shares(count / one.places for count in one.observed) if one.places else "–",
            f"{one.hits} / {one.favoured}",
            *(figure(float(score)) for score in (one.published.rpss, so_far, one.gain)),
        ]
        for one, so_far in zip(verification.outcomes, running, strict=True)
    ]
    columns = [tr("Season"), tr("Places"), tr("Forecast, %"), tr("Observed, %"), tr("Hits"), "RPSS"]
    key = tr("Percentages are for below, near and above normal. Hits count where the favoured category came true.")
    note = f"{key} {did_changes_help(verification.outcomes)}"
    return ReportTable("", [*columns, tr("So far"), tr("Gain from overrides")], rows, note)


class VerifiedView(QWidget):
    def __init__(self, session: Session, verification: Verification) -> None:
        super().__init__()
        self._verification = verification
        self.verdict, self.gallery, self.scores, findings = Banner(), Gallery(session), Stack(), Stack()
        findings.show_findings(verification.findings, tr("The checks found nothing to report."))
        views: dict[str, QWidget] = {tr("Figures"): self.gallery}
        if verification.outcomes:
            self.record = Stack()
            self.record.show_tables([_track_record(verification)])
            views[tr("Track record")] = self.record
        if verification.triggers:
            lines = [label(line) for line in verification.trigger_sentences()]
            views[tr("Triggers")] = scrolling(card("", *lines))
        if verification.judgements:
            self.judgements = Stack()
            self.judgements.show_tables(verification.judgement_tables())
            views[tr("Judgement")] = self.judgements
        pages = tabs(views | {tr("Scores"): self.scores, tr("What the checks found"): findings})
        self._which = DropDown(tr("Model"), 14)
        self._which.offer((at, each.name) for at, each in enumerate(verification.forecasts))
        self._which.currentIndexChanged.connect(self._present)
        pages.setCornerWidget(self._which)
        self.setLayout(column(self.verdict, (pages, 1), spacing=6))
        self._present()

    def _present(self) -> None:
        verification = self._verification
        verified = verification.forecasts[self._which.value]
        self.verdict.say("info", joined([verification.period(verified), joined(verified.assessment.verdict)], ". "))
        maps = {"forecast": tr("Forecast"), "observed": tr("What was observed")}
        maps |= {name: score_name(name, language()) for name in ("rpss", "msss")}
        maps |= {f"season_{one.name}": say(one.label) for one in verification.outcomes}
        charts = {
            "track_record": tr("Track record"),
            "reliability": tr("Reliability"),
            "roc": tr("ROC curves"),
            "tendency": tr("Tendency"),
            "ranked_hits": tr("Ranked hits"),
            "roulette": tr("Weather roulette"),
            "series": tr("Past years"),
            "skill_by_year": tr("Skill by year"),
        }
        charts |= {
            f"judgements_{one.name}": tr("{where}: {what}", where=tr("Judgement"), what=one.label)
            for one in verification.judgements
        }
        figures = [
            ((maps | charts).get(name, name), drawn_in("figure" if name in maps else "reuse", draw))
            for name, draw in verification.figures(verified).items()
        ]
        self.gallery.present(verified.name, figures)
        summary = verified.assessment.summary.isel(region=0)
        # Scores that compare years with each other mean little in a few seasons.
        names = [
            name
            for name in dict.fromkeys((*HEADLINE, *SCORES))
            if name in verified.assessment.scores and (SCORES[name].by_year or "confidence" in summary.attrs)
        ]
        rows = [
            [
                score_name(name, language()),
                *(figure(float(summary[part].sel(score=name))) for part in ("value", "lower", "upper")),
                figure(SCORES[name].no_skill),
            ]
            for name in names
        ]
        columns = [tr("Score"), tr("Value"), tr("Lower limit"), tr("Upper limit"), tr("No skill")]
        whole = verified.assessment.summary
        roulette = outcomes.roulette_table(whole, verification.observed.season, verification.seasons(verified))
        main = ReportTable("", columns, rows, verified.thresholds)
        self.scores.show_tables([main, *outcomes.contingency_tables(whole), roulette])
