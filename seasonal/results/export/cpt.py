"""CPT version 10 files, one for each variable."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import xarray as xr

from seasonal.formats.cpt.write import needs_name_key, write_name_key, write_seasons
from seasonal.results.export.bundle import Bundle, File, columns
from seasonal.verification.catalogue import HEADLINE


def cpt_files(bundle: Bundle) -> Iterator[File]:
    results = bundle.results
    for part, data in bundle.parts.items():
        if "zone" in data.dims:
            data = data.drop_vars("reason").rename(zone="station" if "lat" in data.coords else "index")
        if part in ("hindcast", "consensus", "ensemble") and needs_name_key(first := next(iter(data.values()))):
            yield f"{bundle.name('names')}.csv", partial(write_name_key, first)
        if part == "skill" and "categories" not in data.attrs:
            data = data[[score for score in HEADLINE if score in data]]
        chances = [name for name in ("probability", "objective", "odds", "relative_odds") if name in data]
        others = data.drop_vars([*chances, "climatological_probability"], errors="ignore")
        # Every block needs a date, so what holds for all years carries the last.
        last = int(data["year"][-1]) if "year" in data.dims else results.run.training_years[-1]
        for name, values in [*((name, data[name]) for name in chances), *columns(others)]:
            yearly = values if "year" in values.dims else values.expand_dims(year=[last])
            yield f"{bundle.name(part, name)}.tsv", partial(_write, bundle, yearly.rename(name))


def _write(bundle: Bundle, values: xr.DataArray, path: Path) -> None:
    results, limits = bundle.results, bundle.results.project.categories
    is_further = "category_name" in values.coords
    if is_further or limits.quantiles or limits.thresholds:
        hindcast = bundle.parts["hindcast"] if is_further else results.hindcast(bundle.model)
        usual = hindcast["climatological_probability"]
        write_seasons(values, results.season, path, usual.mean(set(usual.dims) - {"category"}).values.tolist())
    else:
        write_seasons(values, results.season, path)
