"""The map of any score."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.arrays import Array
from seasonal.errors import InputError, suggestion
from seasonal.figures.canvas import Panel, locked
from seasonal.figures.maps.context import load_context
from seasonal.figures.maps.products import Remarks, value_map
from seasonal.figures.maps.scales import Scale, diverging, sequential, shades
from seasonal.figures.maps.score_names import score_name
from seasonal.figures.maps.titles import Subject
from seasonal.language import number
from seasonal.messages import Text
from seasonal.project.maps import Maps
from seasonal.results.folder import Results
from seasonal.verification.catalogue import SCORES
from seasonal.verification.whole_or_rest import OF_THE_WHOLE

# Unlike any forecast's colours, so that skill is not read as rain or heat.
_WORSE = ("#ebe1f2", "#d6c7e4", "#b9a6d0")
_BETTER = ("#eef6c4", "#c5e49b", "#8ccb7e", "#4aa965", "#1c7f47", "#05512e")
_ERRORS = ("#fcf3d9", "#f6cfa5", "#ec9e86", "#d36c80", "#a44588", "#682c80")


def skill_scores(results: Results, model: str | None = None) -> list[str]:
    """The scores that can be mapped for a model."""
    skill = results.skill(model)
    return [name for name in SCORES if name in skill]


def score_scale(score: str, values: Array) -> Scale:
    """Green for better than no skill and purple for worse, on steps that are the same for every model."""
    about = SCORES[score]
    if about.orientation == "target":
        return diverging(values, about.perfect or 0)
    if about.no_skill is None or about.perfect is None:
        return sequential(values, _BETTER if about.orientation == "higher" else _ERRORS)
    if about.orientation == "lower":
        edges = np.round(about.no_skill + np.array([-0.3, -0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1]), 3)
        return Scale(tuple(edges), (*shades(_BETTER, 6)[::-1], *_WORSE))
    # Scores built on squared errors or probabilities are small even for good forecasts.
    is_small = not np.isfinite(about.range).all() or about.no_skill > 0
    steps = (
        [-0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4] if is_small else [-0.4, -0.2, 0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8]
    )
    edges = np.round(about.no_skill + np.array(steps), 3)
    return Scale(tuple(edges), (*_WORSE[::-1], *shades(_BETTER, 7)))


@locked
def skill_map(
    results: Results,
    model: str | None = None,
    score: str = "rpss",
    *,
    options: Maps | None = None,
    figure: Panel | None = None,
    heading: bool = True,
) -> Figure:
    """A finished map of one of `skill_scores`, dotted where the skill survives false-discovery-rate control."""
    subject = Subject.of(results, model, options)
    if score not in (scores := skill_scores(results, subject.model)):
        raise InputError(
            Text("The model '{model}' has no map of '{score}'.", model=subject.model, score=score),
            code="unknown_score",
            remedy=suggestion(score, scores),
        )
    skill, name = results.skill(subject.model), score_name(score, subject.options.language)
    marked = skill.get(f"{score}_significant")
    return value_map(
        skill[score],
        subject.skill_heading(name) if heading else None,
        label=subject.with_units(name) if SCORES[score].units == "predictand" else name,
        scale=score_scale(score, skill[score].values),
        shapes=results.zone_shapes(),
        context=load_context(subject.options, results.resolve),
        marked=marked,
        remarks=Remarks(
            warnings=subject.skill_warnings(), notes=(*_under_way(subject, score), *_notes(subject, score, marked))
        ),
        figure=figure,
    )


def _under_way(subject: Subject, score: str) -> tuple[str, ...]:
    _ = subject.translate
    if subject.results.project.update is None:
        return ()
    if score in OF_THE_WHOLE:
        return (
            _("This score is of the whole season. Skill is measured against the observed months plus climatology."),
        )
    return (_("This score is of the forecast months alone."),)


def _notes(subject: Subject, score: str, marked: xr.DataArray | None) -> tuple[str, ...]:
    _, about, language = subject.translate, SCORES[score], subject.options.language
    reading = {"higher": _("Higher is better."), "lower": _("Lower is better."), "target": ""}[about.orientation]
    if about.no_skill is not None:
        reading += " " + _("A forecast with no skill scores {value}.").format(
            value=number(round(about.no_skill, 3), language)
        )
    if about.orientation == "target" and about.perfect is not None and score != "coverage":
        reading += " " + _("A perfect forecast scores {value}.").format(value=number(about.perfect, language))
    if marked is None:
        return (reading.strip(),)
    if (marked == 1).any():
        dots = _("Dots mark skill beyond chance (false discovery rate {percent}%).")
    else:
        dots = _("No point has skill beyond chance on its own (false discovery rate {percent}%).")
    rate = subject.results.verification(subject.model).attrs["false_discovery_rate"]
    return reading.strip(), dots.format(percent=number(100 * rate, language))
