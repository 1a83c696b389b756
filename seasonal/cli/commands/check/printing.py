"""What `seasonal check` says about a project."""

import numpy as np

from seasonal.cli.layout import finding_sections, section
from seasonal.findings import listing
from seasonal.prepare.finding_log import counted
from seasonal.prepare.inputs import Field, Inputs, PairedPredictor
from seasonal.prepare.pairing import dated, period
from seasonal.prepare.places import extent, noun
from seasonal.project.schema import Project


def describe_inputs(project: Project, inputs: Inputs) -> str:
    target, years = inputs.predictand, inputs.years
    more = {"Zero bound": "on" if inputs.zero_bound else "off"}
    if inputs.regions and inputs.regions.indexed:
        more["Points"] = counted(target.points.size, "zone")
    sections = [section(f"Predictand: {target.name}", _facts(target) | more)]
    for predictor in inputs.predictors:
        sections.append(
            section(f"Predictor: {predictor.field.name}", _facts(predictor.field) | _timing(predictor, inputs))
        )
    if regions := inputs.regions:
        sizes = (regions.weights > 0).sum(1)
        held = {
            name: listing(regions.members.get(name, ()))
            or ("an index" if regions.indexed else counted(int(size), noun(target.points)))
            for name, size in zip(regions.names, sizes, strict=True)
        }
        sections.append(section("Zones", held))
    absent = np.setdiff1d(np.arange(years[0], years[-1] + 1), years)
    validation = project.validation
    plan = {
        "Training": f"{len(years)} years, {period(years)}" + f", without {listing(absent, 10)}" * bool(len(absent)),
        "Forecast": listing(dated(target.season, year) for year in inputs.forecast_years) or "none; validation only",
        "Validation": f"leave-{validation.window}-out" if validation.scheme == "leave-k-out" else validation.scheme,
        "Models": listing((model.name for model in project.models), 20),
    }
    warnings = sum(finding.level == "warning" for finding in inputs.findings)
    verdict = f"The project can be run, with {counted(warnings, 'warning')}." if warnings else "The project can be run."
    return "\n\n".join([*sections, section("Years and models", plan), *finding_sections(inputs.findings), verdict])


def _facts(field: Field) -> dict[str, str]:
    lat, lon = (field.points.coordinate(axis) for axis in ("lat", "lon"))
    where = f"; {extent(lat, lon)}" if np.isfinite(lat + lon).any() else ""
    low, mean, high = (round(statistic(field.values), 10) + 0 for statistic in (np.nanmin, np.nanmean, np.nanmax))
    return {
        **field.understood,
        "Season": f"{field.season or 'not named'} ({field.aggregate})",
        "Points": counted(field.points.size, noun(field.points)) + where,
        "Values": f"{low:.4g} to {high:.4g}, mean {mean:.4g} {field.units}",
    }


def _timing(predictor: PairedPredictor, inputs: Inputs) -> dict[str, str]:
    year, lead = int(np.concatenate([inputs.years, inputs.forecast_years])[-1]), predictor.lead
    return {
        "Pairing": f"{dated(predictor.field.season, year + predictor.offset)} goes with "
        f"{dated(inputs.predictand.season, year)}",
        "Lead time": "unknown"
        if lead is None
        else counted(lead, "month")
        if lead >= 0
        else "none: the seasons overlap",
    }
