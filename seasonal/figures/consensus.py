"""The map of a consensus outlook, and of the objective forecast that it started from."""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.figures.canvas import Panel, locked
from seasonal.figures.maps import Remarks, Subject, load_context, tercile_map
from seasonal.figures.maps.products import Mask
from seasonal.findings import listing
from seasonal.language import say
from seasonal.outlook.locations import point_names
from seasonal.outlook.masks import Masks
from seasonal.project.products import Consensus, Maps
from seasonal.results import consensus
from seasonal.results.consensus import by_zone, consensus_of
from seasonal.results.folder import Results


def zone_masks(subject: Subject, outlook: xr.Dataset, *, objective: bool = False) -> Masks:
    return consensus.zone_masks(subject.results, subject.masks(), outlook, objective=objective)


def place_name(subject: Subject, name: str, *, is_zone: bool) -> str:
    """A zone that is known by a bare number reads better as "Zone 3"."""
    _ = subject.translate
    return _("Zone {number}").format(number=name) if is_zone and name.isdigit() else name


@locked
def consensus_map(
    results: Results,
    outlook: xr.Dataset | None = None,
    *,
    objective: bool = False,
    options: Maps | None = None,
    figure: Panel | None = None,
    heading: bool = True,
) -> Figure:
    """The last year of `outlook`, from `consensus_of`; by default the project's. `objective` draws the model's side."""
    if outlook is None:
        outlook = consensus_of(results, results.project.consensus or Consensus())
    subject = Subject.of(results, outlook.attrs["model"], options)
    _, context, year = subject.translate, load_context(subject.options, results.resolve), subject.forecast_year(None)
    found, looks, masks = zone_masks(subject, outlook, objective=objective), context.style.looks, []
    if found.skill_limit is not None:
        rule = subject.skill_rule(found.skill_score, found.skill_limit)
        masks.append(Mask(found.no_skill, looks.no_skill, _("No skill"), rule))
    if found.dry_limit is not None:
        masks.append(Mask(found.dry, looks.dry, _("Dry season"), subject.dry_rule(found.dry_limit)))
    named = zip(point_names(outlook), outlook["reason"].values, strict=True)
    changed = [place_name(subject, name, is_zone=results.zone_weights() is not None) for name, why in named if why]
    notes = (
        [_("Set by the forecasters: {names}.").format(names=say(listing(changed), subject.options.language))]
        if changed and not objective
        else []
    )
    if results.project.categories.quantiles or results.project.categories.thresholds:
        # Fixed classes are shifts from thirds, and would be false of other categories.
        context = replace(context, style=context.style.model_copy(update={"classes": ()}))
    probability = outlook["objective" if objective else "probability"].sel(year=year, drop=True)
    usual = by_zone(results, subject.forecast(year)["climatological_probability"])
    subtitle = _("Objective forecast, before the forecasters’ changes") if objective else _("Consensus outlook")
    return tercile_map(
        probability,
        subject.heading(subtitle, year) if heading else None,
        shapes=results.zone_shapes(),
        context=context,
        palette=subject.palette,
        categories=subject.categories,
        climatological=probability.copy(data=np.nan_to_num(usual, nan=1 / 3)),
        remarks=Remarks(tuple(masks), subject.warnings(), tuple(notes), subject.cautions()),
        figure=figure,
    )
