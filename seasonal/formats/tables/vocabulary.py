"""What headings mean, in English, French, Spanish and Portuguese."""

import re

from seasonal.formats.units import usual_spelling
from seasonal.messages import Text
from seasonal.spelling import without_accents

_FILLERS = frozenset(["de", "du", "des", "del", "da", "do", "la", "le", "l", "d", "of", "the"])
_LETTER = re.compile(r"[A-Za-z]")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_STATION = r"(?:stations?|stn|sta|stat|estacion(?:es)?|estacao|estacoes|postos?|postes?|stasiun|sites?|gauges?|wmo|omm)"
_ID = r"(?:ids?|identifiant|identifier|codes?|codigo|cod|no|n|num|number|numero)"
_NAME = r"(?:names?|noms?|nombres?|nomes?)"
_DEGREES = r"(?:dd|dec|decimal|deg|degrees?|degres|grados|graus|[nsewo]|north|south|east|west|sud|sur|sul|oeste|ouest)*"
_STEP = r"(?:daily|pentad|dekadal|monthly|dates?)?"  # CDT labels a row "DAILY/LAT"
_UNITS_HEADING = r"units?|unites?|unidade?s?"
# Beside the four languages: the columns of CLIDATA and Climsoft, and of the Indonesian service's exports.
_MEANINGS = {
    "lat": rf"{_STEP}{_STATION}?(?:lats?|latitudes?|latitud|lattitude|lintang|geogr2){_DEGREES}",
    "lon": rf"{_STEP}{_STATION}?(?:lons?|long|lng|longitudes?|longitud|bujur|geogr1){_DEGREES}",
    "year": r"(?:season|water|hydro|crop|start)?(?:years?|yr|yyyy|yy|annees?|ans?|anos?|anio|agno|tahun)",
    "month": r"(?:months?|mon|mo|mth|mois|mes|meses|bulan)(?:abbr|name|num|number|no)?",
    "day": r"days?|dy|dd|jours?|jj|dias?|day(?:in)?month",
    "doy": r"doy(?:36[56])?|yday(?:366)?|dayyear|jday|julian(?:day)?|jourjulien|diajuliano",
    "dekad": r"dekads?|dekades?|dek|decades?|decadas?|decadia|decenas?|decendios?",
    "pentad": r"pentade?s?|pentadas?|pentadi[ao]s?|pent",
    "date": r"(?:obs)?(?:dates?|datetime|time|timestamp|fechas?|data|period[eo]?|yyyymm(?:dd)?|yearmonth"
    r"|datamedicao|tanggal)",
    "season": r"seas|seasons?|saisons?|temporada|trimestre|campagne|safra",
    "element": r"elements?|elementos?|variables?|variavel|param|parameters?|parametres?|parametros?"
    r"|egelabbreviation|describedby",
    "id": rf"ids?|{_STATION}{_ID}|{_ID}{_STATION}|wmo|omm|(?:eg)?ghid|recordedfrom|\w+stationnumber",
    "name": rf"s?{_NAME}|{_STATION}{_NAME}|{_NAME}{_STATION}",
    "station": _STATION,
    "area": r"(?:locations?|localite|localidade?|lieu|lugar|local|places?|towns?|city|ville|ciudad|cidade|districts?"
    r"|distritos?|municipios?|subdivisions?|divisions?|regions?|regiao|zones?|zonas?|basins?|bassins?|cuencas?"
    rf"|bacias?|provinces?|provincias?|county|points?|series|index|indice)(?:{_NAME}|{_ID})?",
    "height": rf"{_STEP}(?:elev|elevation|elevacion|elevacao|alt|altitude?|altura|height|elv)m?",
    "aside": rf"(?!n$){_ID}|unnamed\d*|s[lr]?no?|serial(?:no)?|[fo]id|objectid"
    r"|systemindex|rows?|(?:number)?records?|hours?|heure|hora|week|obstime"
    rf"|country|pays|pais|{_UNITS_HEADING}|sources?|notes?|comments?|remarks?"
    r"|\w*(?:flags?|quality|qualite|calidad|qualidade|status|qc|attributes)",
    "summary": r"(?:grand|annual|yearly|monthly|longterm)?(?:totals?|totaux|totale?s|sum|somme|suma|soma|cumul|means?"
    r"|averages?|avg|moy|moyennes?|medias?|promedios?|normals?|normales?)(?:general|anual|annuel(?:le)?)?"
    r"|ann|annual|annuel(?:le)?|anual|all|jumlah",
}
_MEANING = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _MEANINGS.items()))
TIME_ROLES = ("date", "year", "season", "month", "dekad", "pentad", "day", "doy")
PLACE_WORDS = ("id", "station", "name", "area")

_STATISTIC = re.compile(
    r"\b(totals?|totaux|sum|somme|suma|soma|cumul|means?|averages?|avg|moy|moyennes?|medias?|promedios?|normal\w*|ltm"
    r"|median\w*|max|min|m(ax|in)im\w+|std|sd|stdev|cv|ecart|desvi\w+|count|clim\w*|ann|annual|annuel\w*|anual)\b"
)
_VARIABLE = re.compile(
    r"\b(rain(fall)?|precip\w*|prectot\w*|prec|prcp|ppt|pr|rr|rf"
    r"|pluies?|pluvio\w*|lluvias?|chuvas?|temp|temperatur\w+|t ?(max|min"
    r"|mean|moy|med|avg)|tx|tn|sst|values?|valeurs?|valor(es)?|amount|anom\w*|humid\w*|rh|wind|evap\w*|sunshine|flow"
    r"|discharge|streamflow|runoff|debit|caudal|vazao|yield|observed|predicted|probability|threshold)\d*\b"
)
_INDEX = re.compile(r"\b(nin[oa] ?\d*|oni|roni|soi|dmi|iod|siod|mei|nao|pdo|amo|qbo|tna|tsa|sam|enso|index|indices?)\b")
_OTHER_UNITS = re.compile(r"%|m[3³] ?(/ ?s|s-1)|cumecs|hpa|m/s", re.I)
_NO_UNITS = re.compile(r"[mcf]|(m|in) \w+|met(er|re|ro)s?|centigrade?s?", re.I)  # marks, initials and heights
_ROLE_NAMES = {
    "year": Text("year"),
    "season": Text("season"),
    "month": Text("month"),
    "dekad": Text("dekad"),
    "pentad": Text("pentad"),
    "day": Text("day"),
    "doy": Text("day of the year"),
    "date": Text("date"),
    "station": Text("station"),
    "element": Text("variable"),
    "lat": Text("latitude"),
    "lon": Text("longitude"),
}


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    if not text.isascii():
        text = without_accents(text)
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def role_name(role: str) -> str:
    """What messages call a column of this role."""
    return _ROLE_NAMES.get(role, role)


def meaning(heading: str) -> str | None:
    """A key of `_MEANINGS`, or None for a heading that may name a station or a variable."""
    if len(heading) > 60 or not _LETTER.search(heading):
        return None
    words = fold(_BRACKETS.sub(" ", heading).replace("º", "")).split()
    found = _MEANING.fullmatch("".join(word for word in words if word not in _FILLERS))
    return found.lastgroup if found else None


def names_statistic(text: str) -> bool:
    """Whether this is the label of a row of totals, means and the like."""
    return bool(_STATISTIC.search(fold(text)))


def variable_word(text: str) -> str | None:
    """The word in a heading or a title that names a measured quantity."""
    found = _VARIABLE.search(fold(text))
    return found[0] if found else None


def names_index(text: str) -> bool:
    return bool(_INDEX.search(fold(text)))


def names_units(heading: str) -> bool:
    return bool(re.fullmatch(_UNITS_HEADING, fold(heading)))


def as_units(text: str) -> str:
    """The units, if the text is nothing else."""
    bare = text.strip("()[] ")
    if len(bare) > 40 or _NO_UNITS.fullmatch(bare):
        return ""
    return bare if _OTHER_UNITS.fullmatch(bare) else usual_spelling(bare)


def split_units(heading: str) -> tuple[str, str]:
    """ "Rain (mm)", "rain_mm" and "Rain mm/day" as a name and its units, which are "" where none are given."""
    found = re.fullmatch(r"(.*?)[\s,-]*[(\[]([^()\[\]]*)[)\]]|(.*?)[ _.,]+((?:mm|[°º][CF]).*)", heading[:200], re.I)
    name, units = (found[1] or found[3], as_units(found[2] or found[4] or "")) if found else ("", "")
    return (name, units) if name and units else (heading, "")
