"""The Judgement tab, whose editor is loaded and built when it is first shown."""

from typing import TYPE_CHECKING

from seasonal.results.folder import Results
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus, ResultsView
from seasonal_gui.widgets.basic import column

if TYPE_CHECKING:
    from seasonal_gui.steps.results.judgement_editor import JudgementEditor


class JudgementTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.editor: JudgementEditor | None = None
        self._holder = column()
        self.setLayout(self._holder)

    def present(self, results: Results, read: Results, model: str) -> None:
        if self.editor is None:
            from seasonal_gui.steps.results.judgement_editor import JudgementEditor

            self.editor = JudgementEditor(self.session)
            self._holder.addWidget(self.editor)
        self.editor.present(results)
