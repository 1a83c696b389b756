"""Keep a forecast's inputs as a small project of their own, so that it can be made again after the sources change."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.atomic import free_name, safe_name
from seasonal.errors import InputError
from seasonal.findings import Finding, note, warning
from seasonal.messages import Text
from seasonal.prepare.inputs import Field, Inputs
from seasonal.project.editing import changed
from seasonal.project.files import load_project, resolve
from seasonal.project.schema import Project
from seasonal.project.update import as_whole
from seasonal.results.assets import file_parts
from seasonal.results.netcdf import write_dataset
from seasonal.results.restoring import written_tables
from seasonal.workflow.checks import check

PROJECT = "project.toml"
# What is still to be done to prepared values. The other keys say how they were read and prepared.
_FITTING = ("fill", "detrend", "transform", "synchronous", "training_only", "optional")
_LIMITS = ("max_missing_years", "max_missing_points")


def write_inputs(project: Project, inputs: Inputs, folder: Path, target: Path) -> list[Finding]:
    """The seasonal values as the models saw them; or, where those are not enough, the data files themselves.

    Either way the kept project is read back, and must give the same numbers.
    """
    for write in (_prepared, _sources):
        target.mkdir()
        tables = written_tables(project)
        tables["maps"] = {key: value for key, value in tables.get("maps", {}).items() if not _is_file(folder, value)}
        try:
            if "file" in tables.get("zones", {}):
                tables["zones"]["file"] = _copied(resolve(folder, tables["zones"]["file"]), target / "zones")
            write(tables, inputs, folder, target)
            text = changed("format = 1\n", {(key,): value for key, value in tables.items()})
            (target / PROJECT).write_text(text, encoding="utf-8")
            if _is_same(inputs, check(load_project(target / PROJECT), target)):
                cause = Text(
                    "The data files were kept whole, since this forecast needs more than their seasonal values."
                )
                return [note(target.name, cause, code="sources_kept")] if write is _sources else []
        except InputError:
            pass  # the next way is tried, and the last is reported below
        shutil.rmtree(target)
    target.mkdir()
    for path in dict.fromkeys(inputs.files):
        _copied(path, target)
    cause = Text("The data files were kept, but no project that reads them as this run did could be written.")
    return [warning(target.name, cause, code="inputs_kept_alone", remedy=Text("Its settings are in run.json."))]


def _is_file(folder: Path, value: Any) -> bool:
    texts = value if isinstance(value, list) else [value]
    return any(isinstance(text, str) and len(text) < 250 and resolve(folder, text).is_file() for text in texts)


def _prepared(tables: dict[str, Any], inputs: Inputs, folder: Path, target: Path) -> None:
    def table(given: dict[str, Any], field: Field, values: Array, years: Array, stem: str) -> dict[str, Any]:
        order, path = np.argsort(years), free_name(target / f"{safe_name(stem)}.nc")
        data = field.points.unflatten(values[order], ("year",)).assign_coords(year=years[order])
        about = {"long_name": field.name, "units": field.units, "season": str(field.season or "") or None}
        write_dataset(data.assign_attrs(about).to_dataset(name="value").assign_attrs(season=about["season"]), path)
        described = {"file": path.name, "name": stem, "season": about["season"], "flags": "declared"}
        described |= {"aggregate": field.aggregate} if field.aggregate in ("sum", "mean") else {}
        kept = {key: given[key] for key in (*_FITTING, *_LIMITS) if key in given}
        return {key: value for key, value in described.items() if value} | kept

    field = inputs.predictand
    values = np.concatenate([field.values, inputs.normal_values]) if len(inputs.normal_years) else field.values
    years = np.concatenate([inputs.years, inputs.normal_years]).astype(int)
    predictand = table(tables["predictand"], field, values, years, field.name) | {"zero_bound": inputs.zero_bound}
    years, given = np.concatenate([inputs.years, inputs.forecast_years]).astype(int), tables["predictors"]
    predictors = [
        table(given[min(one.position, len(given) - 1)], one.field, one.field.values, years + one.offset, one.group)
        for one in inputs.predictors
    ]
    tables |= {"predictand": predictand, "predictors": predictors, "training": {"years": list(inputs.span)}}


def _sources(tables: dict[str, Any], inputs: Inputs, folder: Path, target: Path) -> None:
    """Each folder of data keeps its name and its files' names, which may say the model or the date."""
    from seasonal.fetch import locate, table_request
    from seasonal.project.files import parse_project

    project = as_whole(parse_project(tables))
    homes: dict[Path, Path] = {}

    def moved(path: Path) -> str:
        top = path if path.is_dir() else next(parent for parent in path.parents if parent.is_dir())
        home = homes.setdefault(top.resolve(), target / "data" / str(len(homes) + 1) / (top.resolve().name or "root"))
        for file in (one for one in inputs.files if one.is_relative_to(top) and (top == path or one.match(str(path)))):
            _copied(file, (home / file.relative_to(top)).parent)
        if path.is_file():
            _copied(path, home)
        return (home / path.relative_to(top)).relative_to(target).as_posix()

    if "file" in tables.get("update", {}):
        tables["update"]["file"] = moved(resolve(folder, tables["update"]["file"]))
    given = (tables["predictand"], *tables["predictors"])
    for table, source in zip(given, (project.predictand, *project.predictors), strict=True):
        table |= {
            key: moved(resolve(folder, table[key])) for key in ("file", "forecast_file", "coordinates") if key in table
        }
        if source.source:
            request = table_request(source)
            found = locate(request.source, request.months, request.domain)
            known = {"variable": found.variable, "units": found.units, "missing": list(found.missing or ())}
            table |= {key: value for key, value in known.items() if value and key not in table}
            table |= {"file": moved(Path(found.path))}
            del table["source"]


def _copied(path: Path, folder: Path) -> str:
    folder.mkdir(parents=True, exist_ok=True)
    for part in file_parts(path):
        shutil.copyfile(part, folder / part.name)
    return f"{folder.name}/{path.name}"


def _is_same(old: Inputs, new: Inputs) -> bool:
    def arrays(inputs: Inputs) -> list[Array]:
        fields = [inputs.predictand, *(one.field for one in inputs.predictors)]
        found = [inputs.years, inputs.forecast_years, inputs.normal_years, inputs.history]
        found += [inputs.regions.weights if inputs.regions else None, *(field.values for field in fields)]
        found += [inputs.under_way.months if inputs.under_way else None]
        found += [field.points.area for field in fields]
        return [np.empty(0) if each is None else each for each in found]

    def facts(inputs: Inputs) -> object:
        field, by_fold = inputs.predictand, inputs.predictand_for_fold is not None
        groups = [(one.group, one.position, one.field.season) for one in inputs.predictors]
        return field.units, field.quantity, field.season, field.points.kind, inputs.zero_bound, by_fold, groups

    return facts(old) == facts(new) and all(
        one.shape == other.shape and np.allclose(one, other, rtol=1e-6, atol=0, equal_nan=True)
        for one, other in zip(arrays(old), arrays(new), strict=True)
    )
