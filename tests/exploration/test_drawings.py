"""The figures of an exploration, by the colours and the bars that they show."""

from itertools import pairwise

import numpy as np
import pytest
import xarray as xr
from matplotlib.text import Text

from seasonal.cli import main
from seasonal.figures.diagnostics.charts import goodness_chart
from seasonal.figures.maps import MapAxes, map_of
from tests.exploration.conftest import STATIONS

DRY, WET = "Dry in El Niño", "Wet in El Niño"


def redness(figure, axes, lat, lon):
    """Red less blue, round a position on the drawn picture: warm and dry colours are positive."""
    figure.canvas.draw()
    x, y = map(round, axes.pixel(lon, lat))
    patch = np.asarray(figure.canvas.buffer_rgba(), float)[::-1][y - 2 : y + 3, x - 2 : x + 3]
    return (patch[..., 0] - patch[..., 2]).mean()


def words(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text)).replace("\n", " ")


def test_the_correlation_has_the_sign_of_each_station_in_the_pacific(found):
    dry, wet = (found.figure("correlation", place=place) for place in (DRY, WET))
    assert redness(dry, map_of(dry), 2, -147) < -50 < 50 < redness(wet, map_of(wet), 2, -147)
    assert "flatters the skill" in words(dry)
    view = map_of(dry).view
    assert view.west <= 360 - 80 < 360 + 15 <= view.east, "the Atlantic is whole"


def test_this_years_el_nino_is_warm_in_the_pacific(found):
    figure = found.figure("anomaly")
    assert redness(figure, map_of(figure), 0, 210) > 50
    assert "Sep 2020, for DJF 2020/21" in words(figure)


def test_el_nino_is_brown_at_the_dry_station_and_mostly_below_normal(found):
    figure = found.figure("composite", years="el-nino")
    anomaly, below, above = (axes for axes in figure.axes if isinstance(axes, MapAxes))
    assert redness(figure, anomaly, *STATIONS[DRY]) > 20 > -10 > redness(figure, anomaly, *STATIONS[WET])
    assert redness(figure, below, *STATIONS[DRY]) > 50
    assert redness(figure, above, *STATIONS[WET]) < -20


def test_the_cycle_keeps_the_season_whole_and_the_record_names_its_driest_year(found, plain):
    axes = found.figure("annual_cycle").axes[0]
    heights = {
        label.get_text(): bar.get_height() for label, bar in zip(axes.get_xticklabels(), axes.patches, strict=True)
    }
    assert (list(heights).index("Jan"), max(heights, key=heights.get)) == (6, "Jan")
    assert f"Driest: {1981 + plain[0][:, 0].argmin()}/" in words(found.figure("record", place=DRY))


def test_the_largest_reason_comes_first_and_points_the_right_way(found):
    odds, value = found.figure("reasons_at", place=DRY).axes
    assert "eastern" in odds.get_yticklabels()[0].get_text()
    below, above = (bars[0].get_width() for bars in odds.containers)
    assert below > 0 > above
    assert value.containers[0][0].get_width() < 0


def test_the_command_writes_the_figures_and_refuses_a_wrong_place_first(world, tmp_path, monkeypatch):
    for name, array in world.items():
        array.to_netcdf(tmp_path / f"{name}.nc")
    project = '[predictand]\nfile = "rain.nc"\nseason = "DJF"\n'
    project += '[[predictors]]\nfile = "sst.nc"\nseason = "Sep"\nindex = "nino3.4"'
    (tmp_path / "project.toml").write_text(project, encoding="utf-8")
    with pytest.raises(SystemExit, match="2"):
        main(["explore", str(tmp_path), "--place", "Nowhere"])
    assert not (tmp_path / "exploration").exists()
    # Rendering is most of the time, and the other tests look at it.
    monkeypatch.setattr("seasonal.figures.canvas.to_bytes", lambda figure, *_, **__: words(figure).encode())
    with pytest.raises(SystemExit, match="0"):
        main(["explore", str(tmp_path), "--place", DRY, "--month", "Aug", "--year", "1990", "--year", "1997"])
    said = {path.stem: path.read_text(encoding="utf-8") for path in (tmp_path / "exploration").iterdir()}
    assert f"{DRY}: correlation of DJF Rainfall with Aug sst" in said["predictor1_correlation"]
    assert "1990/91, 1997/98" in said["composite_chosen"]
    assert "Niño 3.4" in said["why_auto"]
    assert {"annual_cycle", "trend", "predictor1_indices", "predictor1_analogues"} <= set(said)


def test_the_names_of_many_candidates_do_not_overlap():
    names = [f"x_modes={modes}, scale=correlation, shrinkage=0.{step}25" for modes in range(1, 9) for step in range(6)]
    figure = goodness_chart(xr.DataArray(np.arange(48.0), {"candidate": names}))
    figure.canvas.draw()
    boxes = [label.get_window_extent() for label in figure.axes[0].get_xticklabels()]
    assert len(boxes) > 3
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))
