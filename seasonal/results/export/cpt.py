"""CPT version 10 files, one for each variable."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xarray as xr

from seasonal.formats.cpt.write import write_cpt
from seasonal.prepare.steps import first_day
from seasonal.results.export.bundle import Bundle, File, columns
from seasonal.results.folder import Results
from seasonal.seasons import Season
from seasonal.verification.catalogue import HEADLINE


def cpt_files(bundle: Bundle) -> Iterator[File]:
    results = bundle.results
    for part, data in bundle.parts.items():
        if "zone" in data.dims:
            data = data.drop_vars("reason").rename(zone="station" if "lat" in data.coords else "index")
        if part == "skill":
            data = data[[score for score in HEADLINE if score in data]]
        chances = [name for name in ("probability", "objective") if name in data]
        others = data.drop_vars([*chances, "climatological_probability"], errors="ignore")
        # Every block needs a date, so what holds for all years carries the last.
        last = int(data["year"][-1]) if "year" in data.dims else results.record["training_years"][-1]
        for name, values in [*((name, data[name]) for name in chances), *columns(others)]:
            yearly = values if "year" in values.dims else values.expand_dims(year=[last])
            yield f"{bundle.name(part, name)}.tsv", partial(_write, results, bundle.model, yearly.rename(name))


def _write(results: Results, model: str, values: xr.DataArray, path: Path) -> None:
    season = results.season or Season(1, 12)
    start = 12 * values["year"].values + season.start(0)
    time, end = (first_day(months).astype("datetime64[s]") for months in (start, start + season.length))
    dated = values.rename(year="time").assign_coords(time=time, end=("time", end))
    write_cpt(dated.assign_attrs(undated=int(results.season is None)), path)
    limits = results.project.categories
    if "category" in values.dims and (limits.quantiles or limits.thresholds):
        usual = results.hindcast(model)["climatological_probability"]
        _restate_odds(path, usual.mean([dim for dim in usual.dims if dim != "category"]).values.tolist())


def _restate_odds(path: Path, odds: list[float]) -> None:
    """The file says that each category is a third, which is false of other limits than terciles."""
    stated = re.compile(r"(cpt:C=(\d), cpt:clim_prob=)[\d.]+")
    text = stated.sub(lambda tag: f"{tag[1]}{odds[int(tag[2]) - 1]:.6g}", path.read_text(encoding="ascii"))
    path.write_text(text, encoding="ascii")
