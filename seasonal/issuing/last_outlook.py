"""How did the last outlook do? The answer, for the next bulletin."""

from pathlib import Path

from seasonal.errors import InputError
from seasonal.findings import Finding, warning
from seasonal.frozen import ISSUED, is_issued
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress
from seasonal.project.reading import Reading
from seasonal.project.sources import Predictand
from seasonal.results.folder import Results
from seasonal.results.issued import issued_for, issued_in
from seasonal.verifier.options import VerifyOptions
from seasonal.verifier.track_record import latest_outcome


def with_last_outlook(
    results: Results, project_file: Path | None, progress: Progress = SILENT
) -> tuple[Results, list[Finding]]:
    """If `[bulletin]` asks for it, the results with the latest earlier outlook that the predictand's data can score."""
    if not results.project.bulletin.last_outlook or not results.target or is_issued(results.path):
        return results, []
    year, predictand = results.run.forecast_years[-1], results.project.predictand
    start = results.season.start(year) if results.season else 12 * year
    try:
        issues = issued_for(project_file) if project_file else issued_in(results.resolve(ISSUED))
        earlier = [one for one in issues if one.start < start]
        if not earlier:
            raise InputError(Text("No earlier forecast has been issued."), code="nothing_issued")
        observed, reading = observations_of(results, predictand)
        outcome = latest_outcome(earlier, observed, VerifyOptions(observed=reading), progress)
    except InputError as error:
        cause = Text("The bulletin cannot say how the last outlook did. {reason}", reason=error.text)
        blank = Results(results.path, results.record | {"last_outlook": None})
        return blank, [warning("bulletin", cause, code="no_last_outlook")]
    return Results(results.path, results.record | {"last_outlook": outcome.model_dump(mode="json")}), []


def observations_of(results: Results, predictand: Predictand) -> tuple[Path, dict[str, object]]:
    """The project's own observations, and the keys with which to read them."""
    reading = predictand.model_dump(include=set(Reading.model_fields), exclude_defaults=True)
    if predictand.coordinates:
        reading["coordinates"] = str(results.resolve(predictand.coordinates))
    if predictand.file:
        return results.resolve(predictand.file), reading
    from seasonal.fetch import locate
    from seasonal.project.needs import months_needed

    found = locate(predictand.source or "", months_needed(predictand), predictand.domain)
    known = {"variable": found.variable, "units": found.units, "missing": found.missing}
    return Path(found.path), {key: value for key, value in known.items() if value} | reading
