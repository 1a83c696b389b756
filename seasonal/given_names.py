"""Names that the package gives to data. They are saved in English, since scripts select by them."""

from seasonal.messages import Text

_NAMES = {
    str(name): name
    for name in (
        Text("Rainfall"),
        Text("Temperature"),
        Text("Rainfall anomaly"),
        Text("Temperature anomaly"),
        Text("Rain days"),
        Text("Heavy-rain days"),
        Text("Longest dry spell"),
        Text("Onset of the rains"),
        Text("Whole domain"),
        Text("Zones"),
        Text("standard deviations"),
        Text("days"),
        Text("sum"),
        Text("mean"),
        Text("as in the file"),
        Text("grid"),
        Text("station"),
        Text("index"),
        Text("the year"),
        Text("Tropical mean"),
        Text("Tropical Indian Ocean"),
        Text("West Pacific"),
        Text("Trend"),
        Text("trend"),
        Text("year"),
        Text("month"),
        Text("day"),
        Text("dekad"),
        Text("pentad"),
        Text("name"),
        Text("value"),
        Text("element"),
        Text("month-columns"),
        Text("day-columns"),
        Text("year-columns"),
        Text("date-columns"),
        Text("station-columns"),
    )
}


def named(name: str) -> str:
    """One of our names as a text that can be translated. Any other is the user's, and stays as it is."""
    return _NAMES.get(name, name)


def with_units(label: str, units: str) -> str:
    return Text("{label} ({units})", label=label, units=named(units)) if units else label


def of_season(name: str, season: str) -> str:
    """Such as "DJF Rainfall", in each language's order."""
    return Text("{season} {name}", season=season, name=named(name)) if season and name else season or named(name)
