import numpy as np
import pytest

from seasonal.errors import InputError
from seasonal.figures.canvas import to_bytes
from seasonal.figures.maps import forecast_kinds
from seasonal.figures.place import place_charts, place_figure
from seasonal.results.folder import open_results
from seasonal.results.netcdf import write_dataset
from tests.figures.known import known_results, stations, words


@pytest.fixture
def results(tmp_path):
    points = stations(["$x^$", "arid", "empty"], [25, 30, 31], [-15, -15, -16])
    return known_results(tmp_path, points + np.array([1, 0, np.nan]), normal=points + np.array([300, 0, 300]))


def test_the_charts_show_the_known_distribution(results):
    figure = place_figure(results, None, "$x^$")
    distribution, exceedance, intervals, history = figure.axes
    forecast, climatology = (line.get_xydata() for line in distribution.lines)
    assert [curve[curve[:, 1].argmax(), 0] for curve in (forecast, climatology)] == pytest.approx([360, 300], abs=4)
    assert np.interp(360, *exceedance.lines[0].get_xydata().T) == pytest.approx(50, abs=0.5)
    eighty = intervals.patches[1]
    assert (eighty.get_x(), eighty.get_width()) == pytest.approx((360 - 1.2816 * 60, 2 * 1.2816 * 60), abs=0.1)
    assert [text.get_text() for text in history.texts] == ["1997", "2006"]
    assert "Above normal: 71%" in words(figure)
    assert to_bytes(figure, dpi=50).startswith(b"\x89PNG")


def test_a_place_where_it_never_rains_is_called_dry(results):
    text = words(place_figure(results, None, (-15.1, 29.9)))
    assert "Dry season" in text and "Above normal" not in text


def test_a_place_without_data_is_explained(results):
    with pytest.raises(InputError, match="no forecast for empty"):
        place_figure(results, None, "empty")


def test_a_classifier_has_probabilities_alone(results):
    values = ["predicted", "anomaly", "standardised_anomaly", "spi", "percent_of_normal", "quantile"]
    write_dataset(results.forecast().drop_vars(values), results.folder() / "forecast.nc")
    results = open_results(results.path)
    assert place_charts(results) == ["categories", "history"]
    assert {"value", "exceedance"}.isdisjoint(forecast_kinds(results))
    assert [bar.get_height() for bar in place_figure(results, None, "$x^$").axes[0].patches] == [8, 21, 71]
