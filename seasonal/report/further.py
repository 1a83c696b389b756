"""The parts of the report that only some projects have."""

from collections.abc import Sequence
from dataclasses import dataclass

from seasonal.messages import Text
from seasonal.report.tables import ReportTable
from seasonal.results.folder import Results


@dataclass(frozen=True)
class FurtherSection:
    """One model's part of a section. It also shows the model's figures whose `Entry.section` is its `key`."""

    key: str
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[ReportTable] = ()


def further_sections(results: Results, model: str) -> list[FurtherSection]:
    sections: list[FurtherSection] = []
    if results.project.update is not None:
        from seasonal.report.update import update_section

        sections.append(update_section(results, model))
    if results.project.triggers:
        from seasonal.report.triggers import trigger_sections

        sections += trigger_sections(results, model)
    if (judgements := results.judgements()) is not None and judgements.attrs["model"] == model:
        from seasonal.report.judgements import judgement_table

        sections.append(
            FurtherSection("judgement", Text("The forecaster's judgement"), (), [judgement_table(judgements)])
        )
    if results.project.categories.sets or results.project.forecast.odds or results.project.forecast.ensemble:
        from seasonal.report.category_sets import further_forms

        sections += further_forms(results, model)
    return sections
