import numpy as np
import pytest

from seasonal.errors import InputError
from tests.prepare.made_up import prepared, said, sst

FIELD = sst(1990, 2016, np.arange(-25, 26, 5), np.arange(0, 360, 10))


def area_mean(field, south, north, west, east):
    box = field.sel(lat=slice(south, north), time=field.time.dt.month == 7)
    box = box.sel(lon=(box.lon - west) % 360 <= (east - west) % 360)
    return box.weighted(np.cos(np.deg2rad(box.lat))).mean(("lat", "lon")).values


@pytest.mark.parametrize(
    ("table", "box", "minus"),
    [
        ({"index": "Niño 3.4"}, (-5, 5, 190, 240), None),
        ({"index": "nino4"}, (-5, 5, 160, 210), None),
        ({"index": "DMI"}, (-10, 10, 50, 70), (-10, 0, 90, 110)),
        ({"index": "atlantic-gradient"}, (5.5, 23.5, 302.5, 345), (-20, 0, 330, 10)),
        (
            {
                "index": "box",
                "domain": {"south": 0, "north": 25, "west": -20, "east": 20},
                "minus": {"south": -25, "north": -20},
            },
            (0, 25, 340, 20),
            (-25, -20, 0, 359),
        ),
    ],
)
def test_indices_are_area_means_in_either_longitude_convention(table, box, minus):
    land = FIELD.where((FIELD.lat != 5) | (FIELD.lon % 20 == 0))
    expected = area_mean(land, *box) - (area_mean(land, *minus) if minus else 0)
    for field in (land, land.assign_coords(lon=(land.lon + 180) % 360 - 180).sortby("lon")):
        inputs = prepared(x=field, predictor=table)
        np.testing.assert_allclose(inputs.predictors[0].field.values[:, 0], expected, atol=1e-10)
        assert "only part" not in said(inputs)


def test_a_file_that_covers_part_or_none_of_the_box():
    assert "only part" in said(prepared(x=FIELD.sel(lon=slice(220, 300)), predictor={"index": "nino3.4"}), "warning")
    with pytest.raises(InputError) as caught:
        prepared(x=FIELD.sel(lon=slice(0, 80)), predictor={"index": "iod"})
    assert "does not reach" in str(caught.value) and caught.value.key == ("predictors", 0, "index")
    with pytest.raises(InputError, match="Did you mean"):
        prepared(predictor={"index": "nino3.5"})
