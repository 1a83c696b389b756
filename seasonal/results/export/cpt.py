"""CPT version 10 files, one for each variable."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xarray as xr

from seasonal.formats.cpt.write import needs_name_key, write_name_key, write_seasons
from seasonal.results.export.bundle import Bundle, File, columns
from seasonal.results.folder import Results
from seasonal.verification.catalogue import HEADLINE


def cpt_files(bundle: Bundle) -> Iterator[File]:
    results = bundle.results
    for part, data in bundle.parts.items():
        if "zone" in data.dims:
            data = data.drop_vars("reason").rename(zone="station" if "lat" in data.coords else "index")
        if part in ("hindcast", "consensus") and needs_name_key(data["probability"]):
            yield f"{bundle.name('names')}.csv", partial(write_name_key, data["probability"])
        if part == "skill":
            data = data[[score for score in HEADLINE if score in data]]
        chances = [name for name in ("probability", "objective") if name in data]
        others = data.drop_vars([*chances, "climatological_probability"], errors="ignore")
        # Every block needs a date, so what holds for all years carries the last.
        last = int(data["year"][-1]) if "year" in data.dims else results.run.training_years[-1]
        for name, values in [*((name, data[name]) for name in chances), *columns(others)]:
            yearly = values if "year" in values.dims else values.expand_dims(year=[last])
            yield f"{bundle.name(part, name)}.tsv", partial(_write, results, bundle.model, yearly.rename(name))


def _write(results: Results, model: str, values: xr.DataArray, path: Path) -> None:
    usual = results.hindcast(model)["climatological_probability"]
    limits = results.project.categories
    if limits.quantiles or limits.thresholds:
        write_seasons(values, results.season, path, usual.mean(set(usual.dims) - {"category"}).values.tolist())
    else:
        write_seasons(values, results.season, path)
