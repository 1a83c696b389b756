"""Results folders with forecasts that are known beforehand, and ways to read a drawn figure."""

import json
import shutil

import numpy as np
import xarray as xr
from matplotlib.colors import to_hex
from matplotlib.text import Text
from scipy.stats import norm

from seasonal.arrays import CATEGORIES
from seasonal.figures.maps import map_of
from seasonal.results.datasets import LEVELS
from seasonal.results.folder import open_results
from seasonal.results.netcdf import write_dataset

DRY, WET, FLAT = (0.75, 0.2, 0.05), (0.15, 0.3, 0.55), (0.34, 0.33, 0.33)
YEARS = np.arange(1991, 2021)


def grid(lon, lat):
    return xr.DataArray(np.zeros((len(lat), len(lon))), {"lat": lat, "lon": lon}, ("lat", "lon"))


def stations(names, lon, lat):
    coords = {"station": names, "lon": ("station", np.array(lon, float)), "lat": ("station", np.array(lat, float))}
    return xr.DataArray(np.zeros(len(names)), coords, "station")


def odds(points, rows):
    """Probabilities on stations or zones, from one row for each."""
    return points + xr.DataArray(np.array(rows), {"category": list(CATEGORIES)}, (*points.dims, "category"))


def known_results(folder, shift, *, normal=300.0, rpss=0.2, quantity="rainfall", has_skill=True, settings=None):
    """The forecast for OND 2021 is the normal climatology, whose deviation is a fifth of `normal`, moved by `shift`."""
    normal, rpss = normal + 0 * shift, rpss + 0 * shift
    deviation, score = normal / 5, xr.DataArray(norm.ppf(LEVELS), {"level": list(LEVELS)})
    limits = xr.DataArray(norm.ppf([1 / 3, 2 / 3]), {"boundary": ["lower", "upper"]})
    below, not_above = (xr.apply_ufunc(norm.cdf, float(limit) - shift) for limit in limits)
    probability = xr.concat([below, not_above - below, 1 - not_above], "category")
    yearly = {
        "probability": probability.assign_coords(category=list(CATEGORIES)),
        "climatological_probability": (0 * probability + 1 / 3).assign_coords(category=list(CATEGORIES)),
        "threshold": normal + deviation * limits,
        "predicted": normal + deviation * shift,
        "lower": (normal + deviation * (shift + norm.ppf(0.1))).assign_attrs(level=0.8),
        "upper": (normal + deviation * (shift + norm.ppf(0.9))).assign_attrs(level=0.8),
        "anomaly": deviation * shift,
        "standardised_anomaly": shift,
        "spi": shift,
        "percent_of_normal": 100 + 20 * shift,
        "quantile": normal + deviation * (shift + score),
    }
    forecast = xr.Dataset(yearly).expand_dims(year=[2021])
    forecast = forecast.assign(climatological_mean=normal, climatological_quantile=normal + deviation * score)
    past = xr.DataArray(np.random.default_rng(0).normal(size=len(YEARS)), {"year": YEARS})
    files = {
        "forecast": forecast,
        "hindcast": xr.Dataset(
            {"observed": normal + deviation * past, "probability": yearly["probability"] + 0 * past}
        ),
        "skill": xr.Dataset({"rpss": rpss, "rpss_significant": 1.0 * (rpss > 0.3), "rmse": deviation}),
        "verification": xr.Dataset(attrs={"false_discovery_rate": 0.05}),
        "diagnostics": xr.Dataset(
            {"analogue_years": (("forecast_year", "rank"), [[1997, 2006]])}, {"forecast_year": [2021]}
        ),
    }
    (folder / "model").mkdir(parents=True)
    for name, dataset in files.items():
        write_dataset(dataset, folder / "model" / f"{name}.nc")
    is_rain = quantity == "rainfall"
    record = {
        "format": 1,
        "created": "2021-09-20T08:00:00+00:00",
        "title": "Known",
        "seed": 0,
        "versions": {},
        "zones": {},
        **{name: [] for name in ("inputs", "predictors", "findings", "warnings")},
        "training_years": YEARS.tolist(),
        "settings": {"predictand": {"file": "y.nc"}, "predictors": [{"file": "x.nc"}], **(settings or {})},
        "project": {"folder": "."},
        "predictand": {
            "name": quantity,
            "units": "mm" if is_rain else "°C",
            "quantity": quantity,
            "season": "OND",
            "aggregate": "sum" if is_rain else "mean",
            "zero_bound": is_rain,
            "kind": "grid" if "lat" in shift.dims else "stations",
            "points": shift.size,
            "understood": {},
        },
        "forecast_years": [2021],
        "climatology": [1991, 2020],
        "lead": 1,
        "models": {
            "model": {
                "method": "analogue",
                "folder": "model",
                "chosen": {},
                "optimistic": False,
                "seconds": 0,
                "scores": {},
                "verdict": [],
                "has_skill": has_skill,
            }
        },
    }
    (folder / "run.json").write_text(json.dumps(record), encoding="utf-8")
    return open_results(folder)


class Picture:
    """A figure as it is drawn."""

    def __init__(self, figure):
        figure.canvas.draw()
        self.pixels, self.map = np.asarray(figure.canvas.buffer_rgba())[::-1, :, :3], map_of(figure)

    def colours(self, lon, lat, reach=2):
        """The colours around a position, the commonest first."""
        x, y = (int(value) for value in self.map.pixel(lon, lat))
        patch = self.pixels[y - reach : y + reach + 1, x - reach : x + reach + 1].reshape(-1, 3)
        found, counts = np.unique(patch, axis=0, return_counts=True)
        return [to_hex(colour / 255) for colour in found[np.argsort(-counts)]]

    def colour(self, lon, lat):
        return self.colours(lon, lat)[0]


def words(figure):
    """All the text of a figure, with wrapped lines joined again."""
    return " ".join(text.get_text() for text in figure.findobj(Text) if text.get_text())


def amended(results, *, findings=(), rival=None, trusted=None, **model):
    """The results with other keys in the model's record, findings, `trusted` points, or the model of `rival` too."""
    record = results.record | {"findings": list(findings)}
    record["models"] = {"model": record["models"]["model"] | model}
    if rival is not None:
        shutil.copytree(rival.folder(), results.path / "rival")
        record["models"]["rival"] = rival.record["models"]["model"] | {"folder": "rival"}
    if trusted is not None:
        write_dataset(results.skill().assign(trusted=1.0 * trusted), results.folder() / "skill.nc")
    (results.path / "run.json").write_text(json.dumps(record), encoding="utf-8")
    return open_results(results.path)
