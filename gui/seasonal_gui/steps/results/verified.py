"""What a verification found."""

from PySide6.QtWidgets import QWidget

from seasonal.figures.maps.score_names import score_name
from seasonal.report.tables import ReportTable, figure
from seasonal.verification.catalogue import HEADLINE, SCORES
from seasonal.verifier import Verification
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Gallery, drawn_in
from seasonal_gui.widgets.basic import Banner, DropDown, column, tabs
from seasonal_gui.widgets.tables import Stack


class VerifiedView(QWidget):
    def __init__(self, session: Session, verification: Verification) -> None:
        super().__init__()
        self._verification = verification
        self.verdict, self.gallery, self.scores, findings = Banner(), Gallery(session), Stack(), Stack()
        findings.show_findings(verification.findings, tr("The checks found nothing to report."))
        pages = tabs({tr("Figures"): self.gallery, tr("Scores"): self.scores, tr("What the checks found"): findings})
        self._which = DropDown(tr("Model"), 14)
        self._which.offer((at, each.name) for at, each in enumerate(verification.forecasts))
        self._which.currentIndexChanged.connect(self._present)
        pages.setCornerWidget(self._which)
        self.setLayout(column(self.verdict, (pages, 1), spacing=6))
        self._present()

    def _present(self) -> None:
        verification = self._verification
        verified = verification.forecasts[self._which.value]
        self.verdict.say("info", f"{verification.period(verified)}. {' '.join(verified.assessment.verdict)}")
        maps = {"forecast": tr("Forecast"), "observed": tr("What was observed")}
        maps |= {name: score_name(name, language()) for name in ("rpss", "msss")}
        charts = {
            "reliability": tr("Reliability"),
            "roc": tr("ROC curves"),
            "tendency": tr("Tendency"),
            "series": tr("Past years"),
            "skill_by_year": tr("Skill by year"),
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
        self.scores.show_tables([ReportTable("", columns, rows, verified.thresholds)])
