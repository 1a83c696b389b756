"""Skill by target season and lead time: a batch of runs of the open project."""

from functools import partial

from PySide6.QtWidgets import QSpinBox

from seasonal.batch.jobs import LONGEST_LEAD, Sweep, plan_project
from seasonal.batch.running import run_batch
from seasonal.batch.summary import JobOutcome
from seasonal.figures.batch import JobSkill, skill_by_season_and_lead
from seasonal.prepare.guessing import season_in
from seasonal.progress import Progress
from seasonal.results.folder import open_results
from seasonal.results.freshness import PRODUCTS
from seasonal.seasons import Season
from seasonal_gui.document import PREDICTAND
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import DropDown, button, column, label, row
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView

Panels = dict[str, list[JobSkill]]


class SeasonsTab(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.reach, self.leads = DropDown(tr("Seasons"), 26), QSpinBox(maximum=LONGEST_LEAD, value=3)
        self.reach.offer([(0, tr("This season")), (2, tr("Two seasons on either side")), (6, tr("All twelve seasons"))])
        self.reach.choose(2)
        self.leads.setAccessibleName(tr("Longest lead, in months"))
        self.start, self.view = button(tr("Work out the skill"), self._start, "primary"), FigureView(session)
        self._made_for: object = None
        leads = label(tr("Longest lead, in months"), "muted", wrap=False)
        save = button(tr("Save…"), partial(self.view.save, "skill_by_season_and_lead"))
        self.setLayout(column(row(self.reach, leads, self.leads, self.start, None, save), self.view))

    @property
    def _settings(self) -> object:
        project = self.session.project
        return project and project.model_dump_json(exclude={"title", *PRODUCTS})

    def _start(self) -> None:
        session, project, settings = self.session, self.session.project, self._settings
        own: Season | None = season_in(session.document.table(PREDICTAND))
        if project is None or own is None:
            session.tell("error", tr("Choose the predictand's season first."))
            return
        seasons = tuple(dict.fromkeys(own.shifted(step) for step in range(-self.reach.value, self.reach.value + 1)))
        # The hindcasts are all that is wanted, and another season may lack this forecast year.
        plain = project.model_copy(update={"consensus": None, "judgements": (), "forecast": type(project.forecast)()})
        leads = () if all(table.synchronous for table in project.predictors) else tuple(range(self.leads.value() + 1))
        jobs = plan_project(plain, session.document.folder, "project", Sweep(seasons, leads))
        out = session.output.with_name(f"{session.output.name}_by_season")

        def work(progress: Progress) -> tuple[Panels, list[JobOutcome]]:
            outcomes = run_batch(jobs, out, figures=False, progress=progress)
            panels: Panels = {model.name: [] for model in project.models}
            for outcome in outcomes:
                job = outcome.job
                run = None if outcome.status == "failed" else open_results(out / job.name).run
                for name, cells in panels.items():
                    score = run.models[name].scores.get("rpss") if run else None
                    cells.append(
                        JobSkill(job.season, run.lead if run and job.lead is None else job.lead, score, failed=not run)
                    )
            return panels, [outcome for outcome in outcomes if outcome.status == "failed"]

        def done(answer: tuple[Panels, list[JobOutcome]]) -> None:
            (panels, failed), self._made_for = answer, settings
            self.view.present(object(), lambda _: skill_by_season_and_lead(panels))
            if failed:
                text = tr("Runs that failed: {count}. The first says: {cause}")
                session.tell("warning", text.format(count=len(failed), cause=failed[0].error))

        session.start("batch", work, done)

    def follow(self) -> None:
        self.start.setEnabled(self.session.complete and not self.session.activity)
        if self._made_for != self._settings:
            self.view.present_text(tr("Each season and lead is a run of its own, so this may take some minutes."))
