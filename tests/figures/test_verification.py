from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from sklearn.metrics import roc_auc_score

from seasonal.errors import InputError
from seasonal.figures import canvas
from seasonal.figures import verification as draw
from seasonal.outlook.locations import find_place
from seasonal.seasons import Season
from seasonal.verification.assess import assess
from seasonal.verification.comparison import compare
from seasonal.verification.diagnostics.hasselmann import nested_sequence
from seasonal.workflow.products import place_chart
from tests.verification.made_up import gaussian_cases

CASES = gaussian_cases(points=3)
ODD_NAME = r"$\frac{$ zone"


@pytest.fixture(scope="module")
def scored():
    summary = assess(CASES, zones={ODD_NAME: np.array([0.5, 0.5, 0])}, resample=True, seed=0).summary
    sequence = nested_sequence(CASES.predicted, CASES.observed, CASES.area, CASES.years, 5)
    hindcast = xr.Dataset(
        {
            **{
                name: (("year", "station"), getattr(CASES, name), {"level": 0.8})
                for name in ("observed", "predicted", "lower", "upper")
            },
            "probability": (("year", "category", "station"), CASES.probability),
            "climatological_probability": (("year", "category", "station"), CASES.reference_probability),
            "threshold": (("year", "boundary", "station"), CASES.threshold),
        },
        {"year": CASES.years, "station": ["Arua", "Buea", "Chad"]},
    )
    return draw.Scored(summary.merge(sequence), hindcast, "cca", "Rainfall", "mm", "rainfall", Season.parse("DJF"))


def line(figure, label):
    return next(each for axes in figure.axes for each in axes.lines if each.get_label().startswith(label))


@pytest.mark.parametrize(
    "figure",
    [draw.reliability_diagram, draw.roc_curves, draw.tendency_diagram, draw.hindcast_series, draw.skill_by_year],
)
def test_a_zone_s_name_stays_text(scored, figure):
    drawn = figure(scored, where=ODD_NAME)
    assert canvas.literal(ODD_NAME) in drawn.get_suptitle().replace("\n", " ")
    assert canvas.to_bytes(drawn, dpi=20).startswith(b"\x89PNG")


def test_a_station_s_series_and_roc_are_its_own(scored):
    results = SimpleNamespace(
        verification=lambda _: scored.summary,
        hindcast=lambda _: scored.hindcast,
        season=scored.season,
        run=SimpleNamespace(seed=0, predictand=SimpleNamespace(name="Rainfall", units="mm", quantity="rainfall")),
    )
    place = find_place(scored.hindcast, "buea")
    series = place_chart(draw.hindcast_series, results, "cca", place)
    assert "Buea" in series.get_suptitle()
    np.testing.assert_allclose(line(series, "Observed").get_ydata(), CASES.observed[:, 1])
    np.testing.assert_allclose(line(series, "Hindcast").get_ydata(), CASES.predicted[:, 1])
    curve = line(place_chart(draw.roc_curves, results, "cca", place), "Above normal")
    area = roc_auc_score(CASES.observed[:, 1] >= CASES.threshold[:, 1, 1], CASES.probability[:, 2, 1])
    assert np.trapezoid(curve.get_ydata(), curve.get_xdata()) == pytest.approx(area, abs=0.01)
    assert f"{area:.2f}" in curve.get_label()


def heights(axes):
    return [np.ptp(bar.vertices[:, 1]) for bar in axes.collections[0].get_paths()]


def test_a_classifier_s_series_shows_its_probabilities():
    scored = draw.Scored(assess(replace(CASES, predicted=None), resample=False, seed=0).summary)
    (axes,) = draw.hindcast_series(scored).axes
    below = heights(axes)
    assert below == pytest.approx(np.average(CASES.probability[:, 0], axis=1, weights=CASES.area))
    with pytest.raises(InputError, match="Hasselmann"):
        draw.hasselmann_plot(scored)


def test_skill_by_year_shows_the_chosen_score(scored):
    errors = np.average(abs(CASES.predicted - CASES.observed), axis=1, weights=CASES.area)
    assert heights(draw.skill_by_year(scored, score="mae").axes[0]) == pytest.approx(errors)
    with pytest.raises(InputError, match="single years"):
        draw.skill_by_year(scored, score="pearson")


def test_hasselmann_s_plot_and_the_comparison(scored):
    window = canvas.new_figure()
    assert draw.hasselmann_plot(scored, reuse=window) is window
    np.testing.assert_allclose(line(window, "Found").get_ydata(), scored.summary.rho_squared)
    comparison = compare({"bold": gaussian_cases(points=3, boldness=3), "cca": CASES}, resample=True, seed=0)
    figure = draw.model_comparison(comparison)
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()] == ["cca", "bold"]
    assert "flattered" in figure.get_supxlabel()
