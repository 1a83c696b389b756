"""Read CPT version 10 files: grids, stations and indices, as values or as probabilities."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.assembly import PointAxes, as_fractions, assemble
from seasonal.formats.cpt import rows
from seasonal.formats.cpt.blocks import TaggedBlock, group_fields, read_blocks
from seasonal.formats.cpt.dates import parse_period, parse_periods
from seasonal.formats.cpt.grids import overview, read_grids
from seasonal.formats.named_models import are_models, several_models
from seasonal.formats.netcdf.load import member_mean
from seasonal.formats.netcdf.roles import match_name
from seasonal.formats.netcdf.space import same_value
from seasonal.formats.periods import Periods, month_of, wanted_steps
from seasonal.formats.record import Record, WantedPart
from seasonal.formats.units import parse_depth
from seasonal.messages import Text
from seasonal.project.reading import Reading

DEFAULT_FLAG = -999.0
# Tags that set blocks of one field and date apart, by the name that `select` gives them.
_CHOICES = {"Z": "z", "model": "model", "climit": "climit", "M": "m"}
_KINDS: dict[str | None, Text] = {"grid": Text("grid"), "station": Text("station"), "index": Text("index")}


@dataclass(frozen=True)
class _Layers:
    """`values` is `(layer, *points)`: a layer is one date of one member or category, from the block in `blocks`."""

    values: Array
    periods: Periods
    blocks: list[TaggedBlock]
    points: PointAxes
    findings: tuple[Finding, ...] = ()


def read_v10(text: str, path: Path, reading: Reading, selection: WantedPart) -> Record:
    label = path.name
    every_block, promised = read_blocks(text, label)
    fields = group_fields(every_block)
    name, column = _choose_field(fields, reading.variable, label)
    blocks = _choose_blocks(fields[name], reading, label)
    tags, kind = blocks[0].tags, blocks[0].kind
    for block in blocks:
        _check_kind(block, blocks[0], label)
    layers = (
        _grid_layers(blocks, reading, selection, label) if kind == "grid" else _series_layers(blocks, reading, label)
    )
    flags = np.array([_flag(block, label) for block in layers.blocks]).reshape(-1, *[1] * len(layers.points.dims))
    values, periods, members = _combine(replace(layers, values=rows.without_flag(layers.values, flags)), label)
    attrs = {key: tags[key] for key in ("units", "long_name", "standard_name", "cell_methods") if key in tags}
    findings = [*layers.findings, *_absent_dates(promised, blocks, label)] if len(fields) == 1 else [*layers.findings]
    if "missing" not in tags and (layers.values == DEFAULT_FLAG).any():
        findings.append(
            note(
                label,
                Text("There is no cpt:missing tag, so CPT's usual flag, -999, is read as missing."),
                code="cpt_usual_flag",
            )
        )
    unequal = _not_terciles(blocks, label) if "c" in tags else []
    if "c" in tags:
        values, checked = as_fractions(values, label)
        attrs["units"] = "1"
        findings += [*checked, *unequal]
    array, ordered = assemble(values, periods, layers.points, name, attrs, label)
    choices = list(fields)
    if kind == "index" and len(fields) == 1:
        choices += [index for index in array["index"].values.tolist() if index != name]
    if column is not None:
        array = array.sel(index=[match_name(column, array["index"].values.tolist(), label, Text("field or index"))])
    understood: dict[str, str] = {
        Text("Layout"): Text("{layout} of probabilities", layout=_KINDS[kind]) if "c" in tags else _KINDS[kind],
        Text("Missing flag"): f"{_flag(blocks[0], label):g}",
    }
    if members > 1:
        understood[Text("Ensemble members")] = Text("{count}, averaged", count=members)
    record = Record(array, "CPT v10", (path,), understood, (*findings, *ordered), tuple(choices), terciles=not unequal)
    if members > 1:
        record = replace(record, members={"M": tuple(dict.fromkeys(block.tags["m"] for block in blocks))})
    if kind == "grid" and (depth := parse_depth(attrs.get("units", ""))) and depth.per and not reading.units:
        thin = overview([block.lines[1:] for block in blocks], blocks[0].count("ncol", label), label, reading.missing)
        return replace(record, overview=rows.without_flag(thin, _flag(blocks[0], label)))
    return record


def _choose_field(fields: dict[str, list[TaggedBlock]], wanted: str | None, label: str) -> tuple[str, str | None]:
    """The field, and the index within it if that is what `wanted` names."""
    names = list(fields)
    if wanted is None and len(names) > 1:
        raise DataError(
            Text("{file} has several fields: {names}.", file=label, names=listing(names, 20)),
            ("variable",),
            code="several_fields",
            remedy=Text("Choose one with `variable`."),
        )
    if wanted is None:
        return names[0], None
    if len(names) == 1 and fields[names[0]][0].kind == "index" and wanted.lower() != names[0].lower():
        return names[0], wanted
    return match_name(wanted, names, label, Text("field")), None


def _choose_blocks(blocks: list[TaggedBlock], reading: Reading, label: str) -> list[TaggedBlock]:
    wanted = {key.lower(): value for key, value in reading.select.items()}
    for key in wanted.keys() - (_CHOICES.values() & blocks[0].tags.keys()):
        offered = [name for name, tag in _CHOICES.items() if tag in blocks[0].tags]
        mend = suggestion(key, offered) if offered else Text("Remove `select`.")
        raise DataError(
            Text("{file} has no tag '{key}' to select by.", file=label, key=key),
            ("select",),
            code="unknown_selection",
            remedy=mend,
        )
    for name, tag in _CHOICES.items():
        values = list(dict.fromkeys(block.tags.get(tag, "") for block in blocks))
        if tag in wanted:
            # A level carries its units, as in "850 mb".
            blocks = [
                b
                for b in blocks
                if any(same_value(text, wanted[tag]) for text in (b.tags[tag], b.tags[tag].partition(" ")[0]))
            ]
        if tag not in wanted and tag in ("model", "m") and are_models(name, values, may_be_members=True):
            raise several_models(label, name, values)
        if not blocks or (len(values) > 1 and tag not in wanted and tag != "m"):
            raise DataError(
                Text(
                    "{file} has these values of cpt:{name}: {values}.",
                    file=label,
                    name=name,
                    values=listing(values, 20),
                ),
                ("select",),
                code="selection_needed",
                remedy=Text('Choose one, as in `select = {{ {name} = "{example}" }}`.', name=name, example=values[0]),
            )
    return blocks


def _check_kind(block: TaggedBlock, first: TaggedBlock, label: str) -> None:
    if block.kind is None or (block.kind == "grid" and "t" not in block.tags):
        if "mode" in (*block.tags, block.tags.get("row", "").lower(), block.tags.get("col", "").lower()):
            raise DataError(
                Text("{file} holds CPT's loadings, eigenvalues or skill, which have no dates.", file=label),
                code="cpt_undated_output",
                remedy=Text("Use a file of values by year."),
            )
        raise DataError(
            Text(
                "the tags must have cpt:T, cpt:row=Y and cpt:col=X for a grid; or cpt:row=T with cpt:col=station "
                "or cpt:col=index."
            ),
            code="cpt_unknown_layout",
            file=label,
            place=Text("line {line}", line=block.line),
            remedy=Text("Correct them."),
        )
    for tag in ("row", "col", "units"):
        if block.tags.get(tag) != first.tags.get(tag):
            raise DataError(
                Text("cpt:{tag} changes within the field.", tag=tag),
                code="cpt_tag_changes",
                file=label,
                place=Text("line {line}", line=block.line),
                remedy=Text("Give the blocks that differ another cpt:field."),
            )


def _flag(block: TaggedBlock, label: str) -> float:
    if "missing" not in block.tags:
        return DEFAULT_FLAG
    return float(rows.numbers([block.tags["missing"]], block.line, label)[0])


def _not_terciles(blocks: list[TaggedBlock], label: str) -> list[Finding]:
    shares = {block.tags["clim_prob"] for block in blocks if "clim_prob" in block.tags}
    odd = sorted(
        share for share in shares if not share.lstrip("0").replace(",", ".").startswith((".33", ".34", "33", "34"))
    )
    cause = Text(
        "The categories are not terciles: their climatological probabilities include {shares}.", shares=listing(odd)
    )
    return [warning(label, cause, code="not_terciles")] if odd else []


def _absent_dates(promised: list[str], blocks: list[TaggedBlock], label: str) -> list[Finding]:
    if blocks[0].kind != "grid" or len(promised) <= len(given := {block.tags["t"] for block in blocks}):
        return []
    absent = [date for date in promised if date not in given]
    cause = Text(
        "The head of the file lists dates that have no block: {absent}. The file may be cut short.",
        absent=listing(absent),
    )
    return [warning(label, cause, code="cpt_blocks_absent")] if absent else []


def _wrong_length(block: TaggedBlock, found: int, label: str) -> Text:
    return Text(
        "cpt:nrow is {stated}, but {found} rows follow.", stated=block.count("nrow", label), found=max(found, 0)
    )


def _length_error(block: TaggedBlock, found: int, label: str) -> DataError:
    remedy = (
        Text("A line is stray, or a line of tags is broken; or the tag is wrong.")
        if found > block.count("nrow", label)
        else Text("The file is cut short; or the tag is wrong.")
    )
    return DataError(
        _wrong_length(block, found, label),
        code="cpt_block_length",
        file=label,
        place=Text("line {line}", line=block.line),
        remedy=remedy,
    )


def _grid_layers(blocks: list[TaggedBlock], reading: Reading, selection: WantedPart, label: str) -> _Layers:
    for block in blocks:
        if len(block.lines) != block.count("nrow", label) + 1:
            raise _length_error(block, len(block.lines) - 1, label)
    periods = _with_starts(parse_periods([(block.tags["t"], block.line) for block in blocks], label), blocks, label)
    steps = wanted_steps(periods, selection.months, label)
    blocks = [blocks[step] for step in steps]
    parts = [(rows.numbers(_heading(b, label, Text("longitudes")), b.lines[0][0], label), b.lines[1:]) for b in blocks]
    values, grid = read_grids(parts, selection, label, reading.missing)
    return _Layers(values, periods.take(steps), blocks, PointAxes.grid(grid.lat, grid.lon), grid.findings)


def _heading(block: TaggedBlock, label: str, what: Text) -> list[str]:
    number, text = block.lines[0]
    count = block.count("ncol", label)
    found = rows.cells(text, count)
    if len(found) != count or "" in found:
        raise DataError(
            Text(
                "there are {count} {what}, but cpt:ncol is {other_count}.",
                count=sum(map(bool, found)),
                what=what,
                other_count=count,
            ),
            code="cpt_column_count",
            file=label,
            place=Text("line {number}", number=number),
            remedy=Text("Correct one or the other."),
        )
    return found


def _series_layers(blocks: list[TaggedBlock], reading: Reading, label: str) -> _Layers:
    dim = str(blocks[0].kind)
    names: list[str] = []
    beside: dict[str, rows.Line] = {}
    values, dates, owners, findings = [], [], [], []
    for block in blocks:
        tagged = {
            rows.cells(line[1])[0].lower(): line
            for line in block.lines
            if line[1].lstrip(' \t"').lower().startswith("cpt:")
        }
        data = [line for line in block.lines[1:] if line not in tagged.values()]
        if len(data) < block.count("nrow", label):
            raise _length_error(block, len(data), label)
        if len(data) > block.count("nrow", label):
            findings.append(
                warning(
                    label,
                    Text(
                        "At line {line}, {mismatch} All are read.",
                        line=block.line,
                        mismatch=_wrong_length(block, len(data), label),
                    ),
                    code="cpt_extra_rows",
                )
            )
        own_names = _heading(block, label, Text("names"))
        if names and own_names != names:
            raise DataError(
                Text("the names differ from the first block's."),
                code="cpt_names_differ",
                file=label,
                place=Text("line {line}", line=block.lines[0][0]),
                remedy=Text("Make them the same."),
            )
        names, beside = own_names, tagged | beside
        for line in data:
            date, *words = rows.row(line, len(names), label)
            values.append(rows.numbers(words, line[0], label, reading.missing))
            dates.append((date, line[0]))
            owners.append(block)
    along = _station_details(beside, len(names), _flag(blocks[0], label), label) if dim == "station" else {}
    periods = _with_starts(parse_periods(dates, label), owners, label)
    return _Layers(np.array(values), periods, owners, PointAxes.named(dim, names, label, **along), tuple(findings))


def _station_details(lines: dict[str, rows.Line], count: int, flag: float, label: str) -> dict[str, Array]:
    found = {}
    for key, tags in (("lat", ("cpt:y", "cpt:lat")), ("lon", ("cpt:x", "cpt:lon"))):
        for line in (lines[tag] for tag in tags if tag in lines):
            degrees = rows.numbers(rows.row(line, count, label, coordinates=True)[1:], line[0], label)
            # A flag such as -1 or -99 is also a possible coordinate.
            found[key] = rows.without_flag(degrees, flag if abs(flag) > (90 if key == "lat" else 360) else DEFAULT_FLAG)
    found = found if len(found) == 2 else {}
    if "cpt:name" in lines and len(names := rows.cells(lines["cpt:name"][1], count + 1)) == count + 1:
        found["station_name"] = np.array(names[1:], dtype=str)
    return found


def _with_starts(periods: Periods, blocks: list[TaggedBlock], label: str) -> Periods:
    """Add cpt:S. Where it is given once for several years, it moves on with the years."""
    if not all("s" in block.tags for block in blocks) or periods.undated:
        return periods
    issued, months = [], month_of(periods.start)
    for at, block in enumerate(blocks):
        if at == 0 or (
            block is not blocks[at - 1] and ("s" in block.own or block.tags["s"] != blocks[at - 1].tags["s"])
        ):
            start, given_for = parse_period(block.tags["s"], label, block.line)[0], months[at]
        month = start.astype("datetime64[M]")
        years = (months[at] - given_for).astype(int) // 12
        issued.append((month + 12 * years).astype("datetime64[D]") + (start - month))
    return replace(periods, issued=np.array(issued))


def _combine(layers: _Layers, label: str) -> tuple[Array, Periods, int]:
    """Average members and stack categories. Also gives the largest number of members."""
    periods, first_tags = layers.periods, layers.blocks[0].tags
    if "c" not in first_tags and "m" not in first_tags:
        return layers.values, periods, 1
    issued = periods.start if periods.issued is None else periods.issued
    steps: dict[tuple[object, ...], dict[str, dict[str, int]]] = {}
    for at, block in enumerate(layers.blocks):
        members = steps.setdefault((periods.start[at], periods.end[at], issued[at]), {}).setdefault(
            block.tags.get("c", ""), {}
        )
        earlier = members.setdefault(block.tags.get("m", ""), at)
        if not np.array_equal(layers.values[earlier], layers.values[at], equal_nan=True):
            raise DataError(
                Text("this date is given twice, with different values."),
                code="date_twice",
                file=label,
                place=Text("line {line}", line=block.line),
                remedy=Text("Remove one."),
            )
    categories = ["1", "2", "3"] if "c" in first_tags else [""]
    values, firsts, most = [], [], 1
    for step in steps.values():
        firsts.append(min(min(members.values()) for members in step.values()))
        if sorted(step) != categories:
            raise DataError(
                Text("this date has categories {categories}.", categories=listing(sorted(step))),
                code="cpt_categories_incomplete",
                file=label,
                place=Text("line {line}", line=layers.blocks[firsts[-1]].line),
                remedy=Text("It needs cpt:C=1, 2 and 3: below, normal and above."),
            )
        values.append([member_mean(layers.values[list(step[c].values())][np.newaxis])[0] for c in categories])
        most = max(most, *map(len, step.values()))
    return np.array(values) if "c" in first_tags else np.array(values)[:, 0], periods.take(np.array(firsts)), most
