"""Make sure that a station is the same gauge in all the files that are joined."""

from collections.abc import Sequence

import numpy as np

from seasonal.errors import DataError
from seasonal.formats.record import Record
from seasonal.geo import wrap
from seasonal.messages import Text
from seasonal.spelling import name_key

_ROUNDING = 0.051  # degrees: one file may give a position to a single decimal


def check_same_stations(records: Sequence[Record]) -> None:
    """A station that moves is two gauges under one ID. So is a row's number that has another name in each file."""
    places: dict[str, tuple[float, float, str]] = {}
    names: dict[str, tuple[str, str]] = {}
    for record in records:
        values = record.values
        if "station" not in values.dims:
            continue
        file, ids = record.files[0].name if record.files else str(values.name), values["station"].values.tolist()
        lats, lons = (values[key].values if key in values.coords else [np.nan] * len(ids) for key in ("lat", "lon"))
        called = values["station_name"].values.tolist() if "station_name" in values.coords else [""] * len(ids)
        numbered = ids == [str(number) for number in range(1, len(ids) + 1)]
        for station, lat, lon, name in zip(ids, lats, lons, called, strict=True):
            if np.isfinite(lat + lon):
                old_lat, old_lon, other = places.setdefault(station, (lat, lon, file))
                if max(abs(lat - old_lat), abs(wrap(np.array(lon - old_lon)))) > _ROUNDING:
                    raise _conflict(station, f"{old_lat:g}, {old_lon:g}", other, f"{lat:g}, {lon:g}", file)
            elif name and numbered:
                old_name, other = names.setdefault(station, (name, file))
                if name_key(name) != name_key(old_name):
                    raise _conflict(station, old_name, other, name, file)


def _conflict(station: str, first: str, file: str, second: str, other_file: str) -> DataError:
    return DataError(
        Text(
            "Station '{station}' is at {first} in {file}, but at {second} in {other_file}.",
            station=station,
            first=first,
            file=file,
            second=second,
            other_file=other_file,
        ),
        ("columns",),
        code="station_differs_between_files",
        remedy=Text(
            "If these are different gauges, name the column that tells them apart, as in columns = {{ station = "
            "'Name' }}. If they are one, correct it, or give its position with `coordinates`."
        ),
    )
