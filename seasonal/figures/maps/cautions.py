"""What a reader must know before acting on a forecast, in the map's language."""

from collections.abc import Iterable

from seasonal.gazetteer import in_words, localised
from seasonal.language import calendar_of, translator
from seasonal.results.folder import Results
from seasonal.results.standing import disagreements_of, extrapolates, standing_of


def local_name(name: str, language: str) -> str:
    """A name that the gazetteer gave, or a zone's. A bare number reads better as "Zone 3"."""
    _ = translator(language)
    return _("Zone {number}").format(number=name) if name.isdigit() else localised(name, language, _)


def place_list(names: Iterable[str], language: str) -> str:
    """The gazetteer's names as one phrase."""
    if language == "en":
        return in_words([local_name(name, language) for name in names])
    from babel.lists import format_list

    return format_list([local_name(name, language) for name in names], locale=calendar_of(language))


def skill_caution(results: Results, model: str, language: str) -> str:
    """The limits of real skill: that it is a trend's, or that it holds in some places only. Otherwise nothing."""
    _, standing = translator(language), standing_of(results, model)
    sentences = []
    if standing.source == "trend":
        sentences.append(_("This forecast’s skill comes from the long-term trend. The predictors add no proven skill."))
    if standing.mostly_trend:
        sentences.append(_("Most of this forecast’s skill comes from the long-term trend."))
    if standing.places:
        where = _("This forecast has proven skill in {places}. Elsewhere, use it with care.")
        sentences.append(where.format(places=place_list(standing.places, language)))
    return " ".join(sentences)


def season_warnings(results: Results, model: str, language: str, year: int | None = None) -> list[str]:
    """What is doubtful about the forecast of `year`, by default the last, however well the model did in the past."""
    _, years, warnings = translator(language), results.run.forecast_years, []
    if extrapolates(results, model):
        warnings.append(
            _("The predictors are beyond anything that the model has seen. The odds may be too strong.")
            if len(years) == 1
            else _(
                "In some of the years forecast, the predictors are beyond anything that the model has seen. The "
                "odds may be too strong."
            )
        )
    if years and year in (None, years[-1]):
        against = [one for one in disagreements_of(results) if model in (one.low, one.high)]
        if against:
            sentence = _("Another model favours the opposite outcome in {places}. The outlook is less sure there.")
            warnings.append(sentence.format(places=place_list(against[0].places, language)))
    return warnings
