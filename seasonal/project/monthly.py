"""Which predictors a project needs in every month of the year. Reading and downloading must agree."""

from seasonal.models.registry import get_method
from seasonal.project.schema import Project


def monthly_tables(project: Project) -> tuple[int, ...]:
    """The positions of the tables that a model may propagate. A table with no name is only named once it is read."""
    chosen = [
        model.predictors
        for model in project.models
        if "months" in get_method(model.method).needs and getattr(model, "monthly", True)
    ]
    return tuple(
        position
        for position, table in enumerate(project.predictors)
        if not (table.synchronous or table.training_only)
        and any(not names or table.name in (None, *names) for names in chosen)
    )
