import numpy as np
import pytest
import xarray as xr

from seasonal.errors import InputError
from seasonal.outlook.locations import find_place

GRID = xr.DataArray(np.arange(6).reshape(2, 3), {"lat": np.float32([-0.1, 1.9]), "lon": [178.0, 180.0, 182.0]})
STATIONS = xr.DataArray(
    [1, 2],
    {
        "station": ["007", "a"],
        "station_name": ("station", ["Harare", ""]),
        "lat": ("station", [-18, np.nan]),
        "lon": ("station", [31, np.nan]),
    },
    "station",
)


@pytest.mark.parametrize("where", [(0, -178.2), "0, 182", "0.1°S, 178°W", "-0.3 -178"])
def test_a_grid_point_is_found_in_any_notation(where):
    place = find_place(GRID, where)
    assert (place.name, int(place.select(GRID))) == ("0.1°S, 178°W", 2)


@pytest.mark.parametrize("where", ["007", " harare", (-17.5, 31)])
def test_a_station_is_found_by_id_name_or_position(where):
    place = find_place(STATIONS, where)
    assert (place.name, int(place.select(STATIONS))) == ("Harare", 1)


@pytest.mark.parametrize(
    ("data", "where", "message"),
    [
        (STATIONS, "Harari", "Did you mean 'Harare'"),
        (GRID, "Suva", "latitude and a longitude"),
        (GRID, (40, 0), "outside the area"),
        (STATIONS.drop_vars(["lat", "lon"]), (0, 0), "no coordinates"),
    ],
)
def test_an_unknown_place_is_explained(data, where, message):
    with pytest.raises(InputError, match=message):
        find_place(data, where)
