"""What each variable and dimension is: by its CF attributes where it has them, and otherwise by its name."""

import re

from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing, note
from seasonal.formats.netcdf.source import Variable, VariableSet
from seasonal.messages import Text

TIME_ROLES = ("time", "start", "lead", "year", "month")

_STANDARD_NAMES = {
    "latitude": "lat",
    "longitude": "lon",
    "time": "time",
    "forecast_reference_time": "start",
    "forecast_period": "lead",
    "realization": "member",
    "grid_latitude": "projected",
    "grid_longitude": "projected",
    "projection_x_coordinate": "projected",
    "projection_y_coordinate": "projected",
}
_NAMES = {
    "lat": r"y|(nav_|x|station_)?lat(itude?)?s?(_?\d+)?",
    "lon": r"x|(nav_|x|station_)?lon(g|gitude?)?s?(_?\d+)?",
    "start": r"s|issued|start(_?(date|time))?|init(ial(i[sz]ation)?)?(_?(date|time))?|ref(erence)?_?time"
    r"|indexing_time|forecast_reference_time",
    "lead": r"l|leads?(_?(time|month))?(_month)?|step|forecast_?month|forecast_period|fcmonth",
    "time": r"t|times?(_?\d+|_counter)?|dates?|valid_time|target|temps|tiempo|tempo|fecha",
    "year": r"years?|yr|ann[eé]e|a[nñ]o|season_year",
    "month": r"months?|mois|m[eê]s",
    # ERA5 keeps final and provisional values apart on `expver`, each missing where the other is given.
    "member": r"m|members?(_id)?|number|ens(emble)?(_?mem(ber)?s?)?|reali[sz]ation|expver",
    "category": r"c|cat|categor(y|ies)|terciles?",
    "station": r"(n|num)?_?(stations?|stn|sites?)(_?(id|name|index))?|id|locations?|points?|zones?|regions?|instance",
    "index": r"index|indices|mode",
    "level": r"z|z?lev(el)?s?|p|plev|pressure(_level)?|depth|height|altitude|isobaric.*|model|quantile|season",
    "projected": r"rlat|rlon",
}
# Variables that go with the data, such as CRU's station counts and OISST's errors.
_COMPANIONS = re.compile(
    r"(.*_)?(stn|nobs|n?counts?|num_?gauges?|err(or)?s?|uncertainty|mask|flags?|qc|quality|weights?|mae|maea|crs)(_.*)?"
)
_VARIABLE = Text("variable")


def role_of_name(name: str) -> str | None:
    return next((role for role, pattern in _NAMES.items() if re.fullmatch(pattern, name.lower())), None)


def role_of(variable: Variable) -> str | None:
    units = variable.text("units").lower()
    role = _STANDARD_NAMES.get(variable.text("standard_name")) or role_of_name(variable.name)
    if role != "projected" and re.fullmatch(r"degrees?[_ ]?(north|n|east|e)", units):
        return "lat" if units.endswith(("north", "n")) else "lon"
    if role in ("lat", "lon") and units in ("m", "km", "meter", "meters", "metre", "metres"):
        return "projected"
    if " since " in units or variable.dtype.kind == "M":
        return "start" if "start" in (role, role_of_name(variable.name)) else "time"
    return role or {"T": "time", "Y": "lat", "X": "lon", "Z": "level"}.get(variable.text("axis"))


def role_of_dimension(source: VariableSet, dim: str) -> str | None:
    coordinate = source.coordinate(dim)
    role = role_of_name(dim) if coordinate is None else role_of(coordinate)
    if role is None and coordinate is None:
        beside = {role_of(variable) for variable in source.along(dim)}
        if {"lat", "lon"} <= beside:
            return "station"
        return next((role for role in ("time", "lat", "lon", "year") if role in beside), None)
    return role


def find(source: VariableSet, role: str, *dims: str) -> Variable | None:
    """The variable on `dims` that has this role."""
    return next((variable for variable in source.along(*dims) if role_of(variable) == role), None)


def data_variables(source: VariableSet) -> list[str]:
    """The variables that could be data, leaving out coordinates, bounds and the like."""
    named = {
        word
        for variable in source.variables.values()
        for attribute in ("bounds", "climatology", "coordinates", "grid_mapping")
        for word in variable.text(attribute).split()
    }
    found = [
        variable
        for name, variable in source.variables.items()
        if variable.is_numeric
        and name not in named
        and name not in variable.dims
        and not re.search(r"(^|_)(bnds|bounds)($|_)", name.lower())
        and not (len(variable.dims) < 3 and len(name) > 1 and role_of(variable) in (*TIME_ROLES, "lat", "lon"))
        and " since " not in variable.text("units")
    ]
    in_time = [
        variable for variable in found if any(role_of_dimension(source, dim) in TIME_ROLES for dim in variable.dims)
    ]
    found = in_time or [variable for variable in found if variable.dims]
    in_space = [variable for variable in found if len(variable.dims) > 1]
    return [variable.name for variable in in_space or found]


def match_name(wanted: str, names: list[str], label: str, what: Text = _VARIABLE) -> str:
    """The one of `names` that the user means, whatever its letter case."""
    matches = [wanted] if wanted in names else [name for name in names if name.lower() == wanted.strip().lower()]
    if not matches:
        raise DataError(
            Text("{file} has no {what} '{wanted}'.", file=label, what=what, wanted=wanted),
            ("variable",),
            code="unknown_variable",
            remedy=suggestion(wanted, names),
        )
    return matches[0]


def choose_variable(source: VariableSet, wanted: str | None) -> tuple[Variable, tuple[Finding, ...]]:
    names = data_variables(source)
    if wanted is not None and wanted in source.variables and source.variables[wanted].is_numeric:
        return source.variables[wanted], ()
    if not names:
        raise DataError(
            Text("{file} has no variable with data in it.", file=source.label),
            code="no_variable",
            remedy=Text("Check that the download was complete."),
        )
    if wanted is not None:
        return source.variables[match_name(wanted, names, source.label)], ()
    ancillary = {word for name in names for word in source.variables[name].text("ancillary_variables").split()}
    main = [name for name in names if name not in ancillary and not _COMPANIONS.fullmatch(name.lower())] or names
    if len(main) > 1:
        raise DataError(
            Text("{file} has several variables: {names}.", file=source.label, names=listing(names, 20)),
            ("variable",),
            code="several_variables",
            remedy=Text("Choose one with `variable`."),
        )
    others = listing(name for name in names if name != main[0])
    cause = Text("The variable '{name}' is used, and not {others}.", name=main[0], others=others)
    return source.variables[main[0]], (
        note(source.label, cause, code="variable_chosen", remedy=Text("Set `variable` for another.")),
    ) if others else ()
