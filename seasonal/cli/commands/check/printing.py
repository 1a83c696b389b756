"""What `seasonal check` says about a project."""

import numpy as np

from seasonal.cli.layout import finding_sections, section
from seasonal.findings import listing
from seasonal.given_names import named
from seasonal.language import tr
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import counted
from seasonal.prepare.inputs import Field, Inputs, PairedPredictor
from seasonal.prepare.pairing import dated, period
from seasonal.prepare.places import extent, noun
from seasonal.project.schema import Project


def describe_inputs(project: Project, inputs: Inputs) -> str:
    target, years = inputs.predictand, inputs.years
    more: dict[str, str] = {Text("Zero bound"): Text("on") if inputs.zero_bound else Text("off")}
    if inputs.regions and inputs.regions.indexed:
        more[Text("Points")] = counted(target.points.size, "zone")
    sections = [section(tr("Predictand: {name}", name=named(target.name)), _facts(target) | more, own_labels=True)]
    if inputs.under_way is not None:
        joining = inputs.under_way.period
        parts = {Text("Already observed"): joining.observed.text, Text("Forecast"): joining.rest.text}
        sections.append(section(Text("The season so far"), parts | {Text("Together"): joining.whole.text}))
    for predictor in inputs.of_rest.predictors:
        sections.append(
            section(
                tr("Predictor: {name}", name=predictor.field.name),
                _facts(predictor.field) | _timing(predictor, inputs.of_rest),
                own_labels=True,
            )
        )
    if regions := inputs.regions:
        sizes = (regions.weights > 0).sum(1)
        held = {
            name: listing(regions.members.get(name, ()))
            or (Text("an index") if regions.indexed else counted(int(size), noun(target.points)))
            for name, size in zip(regions.names, sizes, strict=True)
        }
        sections.append(section(Text("Zones"), held))
    absent = np.setdiff1d(np.arange(years[0], years[-1] + 1), years)
    validation = project.validation
    plan: dict[str, str] = {
        Text("Training"): joined(
            [
                counted(len(years), "year"),
                period(years),
                Text("without {years}", years=listing(absent, 10)) if len(absent) else "",
            ],
            ", ",
        ),
        Text("Forecast"): listing(dated(target.season, year) for year in inputs.forecast_years)
        or Text("none; validation only"),
        Text("Validation"): Text("leave-{count}-out", count=validation.window)
        if validation.scheme == "leave-k-out"
        else tr(validation.scheme),
        Text("Models"): listing((model.name for model in project.models), 20),
    }
    warnings = sum(finding.level == "warning" for finding in inputs.findings)
    verdict = (
        tr("The project can be run, with {warnings}.", warnings=counted(warnings, "warning"))
        if warnings
        else tr("The project can be run.")
    )
    return "\n\n".join(
        [*sections, section(Text("Years and models"), plan), *finding_sections(inputs.findings), verdict]
    )


def _facts(field: Field) -> dict[str, str]:
    lat, lon = (field.points.coordinate(axis) for axis in ("lat", "lon"))
    where = extent(lat, lon) if np.isfinite(lat + lon).any() else ""
    low, mean, high = (round(statistic(field.values), 10) + 0 for statistic in (np.nanmin, np.nanmean, np.nanmax))
    return {
        **field.understood,
        Text("Season"): Text("{season} ({how})", season=field.season or Text("not named"), how=named(field.aggregate)),
        Text("Points"): joined([counted(field.points.size, noun(field.points)), where], "; "),
        Text("Values"): Text(
            "{low:.4g} to {high:.4g}, mean {mean:.4g} {units}", low=low, high=high, mean=mean, units=named(field.units)
        ),
    }


def _timing(predictor: PairedPredictor, inputs: Inputs) -> dict[str, str]:
    year, lead = int(np.concatenate([inputs.years, inputs.forecast_years])[-1]), predictor.lead
    return {
        Text("Pairing"): Text(
            "{predictor} goes with {target}",
            predictor=dated(predictor.field.season, year + predictor.offset),
            target=dated(inputs.predictand.season, year),
        ),
        Text("Lead time"): Text("unknown")
        if lead is None
        else counted(lead, "month")
        if lead >= 0
        else Text("none: the seasons overlap"),
    }
