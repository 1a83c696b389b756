"""The bulletin's sentences. Each chance is given as a number, since readers differ on what "likely" means."""

import numpy as np

from seasonal.arrays import Array
from seasonal.figures.maps import Subject
from seasonal.figures.maps.cautions import place_list
from seasonal.gazetteer import countries_at, place_names
from seasonal.language import N_, Translate, number, season_name, translator
from seasonal.outlook.categories import NO_SIGNAL, share_in_percent, whole_percentages
from seasonal.report.bulletin.outlook import DRY, NO_SKILL, AnnouncedPlaces
from seasonal.results.issued import LastOutlook
from seasonal.results.standing import standing_of
from seasonal.seasons import Season

_OUTCOMES = {
    "rainfall": (N_("A drier season than usual"), N_("A near-normal season"), N_("A wetter season than usual")),
    "temperature": (N_("A cooler season than usual"), N_("A near-normal season"), N_("A warmer season than usual")),
    "date": (N_("An earlier date than usual"), N_("A near-normal date"), N_("A later date than usual")),
    "other": (N_("A value below normal"), N_("A near-normal value"), N_("A value above normal")),
}
_WITHOUT_OUTLOOK = {
    NO_SIGNAL: N_("No outcome is clearly favoured {where}."),
    NO_SKILL: N_("No forecast is given {where}, because forecasts of past years did not do well enough there."),
    DRY: N_("No forecast is given {where}, because this season is normally dry there."),
}
_MOST_NAMED = 3


def speaker(subject: Subject) -> Translate:
    return translator(subject.options.language)


def caution(subject: Subject, places: AnnouncedPlaces) -> str:
    """What the reader must know first, if the model has no skill."""
    _ = speaker(subject)
    if standing_of(subject.results, subject.model).source != "none":
        return ""
    if subject.results.project.update is not None:
        return _(
            "In past years the forecast added nothing clear to the observed months. Rely on the chances from the "
            "observed months alone."
        )
    if places.reasons is not None and places.reasons.astype(bool).any():
        return _(
            "In past years this model was not clearly better than chance. Except where the forecasters give their own "
            "judgement, plan for the full range of past seasons."
        )
    return _(
        "In past years this model was not clearly better than chance, so it gives no reliable guidance for this "
        "season. Plan for the full range of past seasons."
    )


def endorsed(places: AnnouncedPlaces) -> Array:
    """Where the model has shown skill, or the forecasters give their own judgement."""
    return places.trusted | (False if places.reasons is None else places.reasons.astype(bool))


def summary(subject: Subject, places: AnnouncedPlaces, *, has_classes: bool) -> list[str]:
    """A sentence for each category that is favoured somewhere, the most widespread first; then the other places."""
    _, quantity = speaker(subject), subject.results.run.predictand.quantity
    outcomes, percentages = _OUTCOMES.get(quantity, _OUTCOMES["other"]), whole_percentages(places.probability)
    # What a model favours where it has shown no skill may be noise, and is not put into words.
    trusted = endorsed(places)
    sentences = []
    for category in sorted(range(3), key=lambda category: -places.weight[places.state == category].sum()):
        if (here := (places.state == category) & trusted).any():
            low, high = percentages[here, category].min(), percentages[here, category].max()
            chance = _("{low}%") if low == high else _("{low} to {high}%")
            sentence = _("{outcome} is the most likely outcome {where}, with a chance of {chance}.")
            where, chance = (
                _where(subject, places, here),
                chance.format(low=int(low), high=int(high)).replace(" ", "\xa0"),
            )
            sentences.append(sentence.format(outcome=_(outcomes[category]), where=where, chance=chance))
    for state, sentence in _WITHOUT_OUTLOOK.items():
        if (here := (places.state == state) & (trusted | (state != NO_SIGNAL))).any():
            sentences.append(_(sentence).format(where=_where(subject, places, here)))
    if has_classes and (trusted & (places.state >= 0)).any():
        sentences.append(_("The map rounds the chances to a few fixed classes, so its numbers may differ from these."))
    if standing_of(subject.results, subject.model).source == "untested":
        sentences.append(_("Treat this outlook with care: the model has not been tested against chance."))
    return sentences


def _where(subject: Subject, places: AnnouncedPlaces, here: Array) -> str:
    _ = speaker(subject)
    has_names = not here.all() and (countries_at(places.lat[here], places.lon[here]) >= 0).mean() > 0.5
    names = place_names(places.lat, places.lon, here, places.weight) if has_names and places.kind != "zones" else []
    named = place_list(names, subject.options.language)
    if places.kind == "grid":
        if here.all():
            return _("over the whole area")
        share = share_in_percent(places.weight[here].sum() / places.weight.sum())
        phrase = _("in {places} (about {share}% of the area)") if named else _("over about {share}% of the area")
        return phrase.format(places=named, share=share)
    if here.sum() <= _MOST_NAMED:
        *first, last = places.names[here]
        named = _("{first} and {last}").format(first=", ".join(first), last=last) if first else last
        return _("for {names}").format(names=named)
    if places.kind == "zones":
        phrase = _("in all {total} zones") if here.all() else _("in {count} of the {total} zones")
    elif named:
        phrase = _("in {places} ({count} of the {total} places)")
    else:
        phrase = _("at all {total} places") if here.all() else _("at {count} of the {total} places")
    return phrase.format(places=named, count=here.sum(), total=len(here))


def unproven(subject: Subject, rows: AnnouncedPlaces) -> Array:
    """The rows that give chances outside the places where the model has shown skill."""
    is_regional = bool(standing_of(subject.results, subject.model).places)
    return is_regional & (rows.state >= NO_SIGNAL) & ~endorsed(rows)


def table_note(subject: Subject, rows: AnnouncedPlaces, places: AnnouncedPlaces) -> str:
    _ = speaker(subject)
    # The table may be on a page of its own, and be passed on without the warning.
    notes = [warning] if (warning := caution(subject, places)) else []
    if unproven(subject, rows).any():
        notes.append(_("* The model’s skill is not proven here."))
    if rows.kind == "sectors":
        notes.append(_("The area is divided into nine equal parts; those with no data are left out."))
    if rows.averaged:
        notes.append(_("Chances are averages over the places that have a forecast; see the map for local detail."))
    if rows.objective is not None:
        notes.append(_("Chances are rounded to 5%. The model’s own are beside them, in the same order."))
        if len(rows.state) < len(places.state):
            notes.append(_("Only the places that the forecasters changed are listed. The rest follow the model."))
    return " ".join(notes)


def how_to_read(subject: Subject) -> str:
    _, limits, language = speaker(subject), subject.results.project.categories, subject.options.language
    years = "{}–{}".format(*subject.results.run.climatology)
    if limits.thresholds:
        lower, upper = map(subject.amount, limits.thresholds)
        groups = _("Near normal means from {lower} to {upper}. The other two categories lie on either side.")
    elif limits.quantiles:
        lower, upper = (
            number(round(100 * share, 1), language) for share in (limits.quantiles[0], 1 - limits.quantiles[1])
        )
        groups = _(
            "The seasons of {years} are sorted into three categories: the lowest {lower}%, the highest {upper}%, and "
            "the rest, which are near normal."
        )
    elif subject.results.project.update is not None:
        lower = upper = ""
        groups = _(
            "The seasons of {years} are sorted into three equal groups (terciles): the lowest third, the middle third, "
            "which is near normal, and the highest third. Before a season begins, each has a chance of 33%."
        )
    else:
        lower = upper = ""
        groups = _(
            "The seasons of {years} are sorted into three equal groups (terciles): the lowest third, the middle third, "
            "which is near normal, and the highest third. With no forecast, each has a chance of 33%."
        )
    return f"{groups.format(years=years, lower=lower, upper=upper)} " + _(
        "The outlook gives the chance of each for this season. The most likely one is not certain: an outcome with a "
        "chance of 50% fails to happen one time in two. The outlook is for the season as a whole, and says nothing of "
        "single days or weeks."
    )


def looking_back(subject: Subject, last: LastOutlook) -> str:
    """How an earlier outlook did. A grid's points are counted in per cent, and stations one by one."""
    _, language = speaker(subject), subject.options.language
    period = season_name(Season.parse(last.season), language, last.year) if last.season else str(last.year)
    if not last.places:
        return _("The outlook for {period} gave no forecast that could be checked.").format(period=period)
    observed = np.array(last.observed)
    if subject.results.run.predictand.kind == "grid":
        leant = _(
            "The outlook for {period} favoured one category over {favoured}% of the area, and was right over {hits}% "
            "of that part. Chance alone would give about {expected}%."
        )
        favoured = share_in_percent(last.favoured / last.places)
        hits, expected = (share_in_percent(count / max(last.favoured, 1)) for count in (last.hits, last.expected))
        happened = _("What happened, as shares of the area: {categories}.")
        amounts = [f"{share:.0f}%" for share in whole_percentages(observed)]
    else:
        leant = _(
            "The outlook for {period} favoured one category at {favoured} of {places} places, and was right at {hits} "
            "of them. Chance alone would give about {expected}."
        )
        favoured, hits, expected = last.favoured, last.hits, round(last.expected)
        happened, amounts = _("What happened, in numbers of places: {categories}."), list(map(str, observed))
    if not last.favoured:
        leant = _("The outlook for {period} favoured no category.")
    categories = ", ".join(f"{name.lower()} {amount}" for name, amount in zip(subject.categories, amounts, strict=True))
    return " ".join(
        [
            leant.format(period=period, favoured=favoured, places=last.places, hits=hits, expected=expected),
            happened.format(categories=categories),
            _("One season says little about an outlook that is given as chances."),
        ]
    )


def skill_note(subject: Subject, places: AnnouncedPlaces) -> str:
    _, run = speaker(subject), subject.results.run
    model = run.models[subject.model]
    scored = subject.results.hindcast(subject.model)["probability"].dropna("year", how="all")["year"].values
    tested = _("The model was tested by forecasting the seasons of {years}, each without its own observations.")
    sentences = [tested.format(years=f"{scored[0]}–{scored[-1]}")]
    if subject.results.project.update is not None:
        sentences = [
            _(
                "The model was tested by updating the seasons of {years} in the same way, each without the months that "
                "it forecasts. Here chance and the usual odds mean what the observed months alone would say, so what "
                "was already known counts for nothing."
            ).format(years=f"{scored[0]}–{scored[-1]}")
        ]
    standing, language = standing_of(subject.results, subject.model), subject.options.language
    verdicts = {
        "predictors": _("Taken together, those forecasts did better than chance."),
        "trend": _(
            "Those forecasts did better than the usual odds because they followed the long-term trend. They were not "
            "clearly better than the trend alone."
        ),
        "none": _("Taken together, those forecasts were not clearly better than chance."),
        "untested": _("Whether they did better than chance has not been tested."),
    }
    if standing.places and standing.source == "predictors":
        regional = _("Those forecasts did better than chance in {places}, but not clearly so elsewhere.")
        sentences.append(regional.format(places=place_list(standing.places, language)))
    else:
        sentences.append(verdicts[standing.source])
    if (rpss := model.scores.get("rpss")) is not None:
        score = _("Their skill score (RPSS) is {score}, where 0 is no better than the usual odds and 1 is perfect.")
        if standing.places:
            score = _(
                "Over all places together their skill score (RPSS) is {score}, where 0 is no better than the usual "
                "odds and 1 is perfect."
            )
        sentences.append(score.format(score=number(rpss, language, 2)))
    if model.optimistic:
        sentences.append(_("The model was tuned on those same seasons, so real forecasts will probably do less well."))
    if places.reasons is not None and places.reasons.astype(bool).any():
        sentences.append(_("The forecasters’ changes were not part of this test."))
    return " ".join(sentences)
