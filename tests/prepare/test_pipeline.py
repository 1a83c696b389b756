import numpy as np
import pandas as pd
import pytest
import xarray as xr

from seasonal import fetch, formats
from seasonal.errors import InputError
from seasonal.findings import note
from seasonal.prepare import source_reader
from tests.prepare.made_up import by_pandas, grid, months, prepared, rain, said, sst


def refusal(**arguments):
    with pytest.raises(InputError) as caught:
        prepared(**arguments)
    return str(caught.value), caught.value.key


def test_a_plain_project_is_paired_by_date_with_no_warning():
    inputs = prepared(x=sst(1975, 2016))
    (predictor,) = inputs.predictors
    assert inputs.years.tolist() == list(range(1981, 2015))
    assert inputs.forecast_years.tolist() == [2015, 2016]
    assert (predictor.offset, predictor.lead, inputs.zero_bound, inputs.predictand.units) == (0, 4, True, "mm")
    np.testing.assert_allclose(inputs.predictand.values, by_pandas(rain(), 12, 3).loc[1981:2014])
    np.testing.assert_allclose(predictor.field.values, by_pandas(sst(1975, 2016), 7, 1).loc[1981:2016])
    assert not said(inputs, "warning")


def test_lags_reach_back_across_new_year_latest_first():
    inputs = prepared(predictand={"season": "MAM"}, predictor={"season": "Jan", "lags": [2, 0, 12]})
    timing = [(one.field.name, one.group, one.offset, one.lead) for one in inputs.predictors]
    assert timing == [("sst Jan", "sst", 0, 1), ("sst Nov", "sst", -1, 3), ("sst Jan (2)", "sst", -1, 13)]
    assert inputs.years[0] == 1982
    np.testing.assert_allclose(inputs.predictors[1].field.values, by_pandas(sst(), 11, 1).loc[1981:2015])


def test_tables_that_share_a_file_share_one_reading(monkeypatch):
    read, original = [], formats.from_xarray
    monkeypatch.setattr(formats, "from_xarray", lambda *words: read.append(words[-1]) or original(*words))
    inputs = prepared(predictor=[{"season": "Jul"}, {"season": "Sep"}])
    assert read == ["y", "x"]
    assert [one.group for one in inputs.predictors] == ["sst Jul", "sst Sep"]


def test_a_downloaded_source_is_read_from_where_it_is_kept(monkeypatch, tmp_path):
    sst().to_netcdf(tmp_path / "kept.nc")
    asked, located = [], fetch.Located(tmp_path / "kept.nc", "sst", (note("ersst", "Fetched today."),))
    monkeypatch.setattr(source_reader, "locate", lambda name, months, domain: asked.append((name, months)) or located)
    inputs = prepared(predictor={"file": None, "source": "ersst", "lags": [0, 1]})
    assert asked == [("ersst", {6, 7})] and "Fetched today." in said(inputs)
    np.testing.assert_allclose(inputs.predictors[1].field.values, by_pandas(sst(), 6, 1))


def test_absent_years_stay_absent_on_both_sides():
    x = sst()
    inputs = prepared(x=x.sel(time=x.time.dt.year != 1990))
    assert 1990 not in inputs.years and inputs.span == (1981, 2014)
    np.testing.assert_allclose(inputs.predictand.values[9], by_pandas(rain(), 12, 3).loc[1991])
    np.testing.assert_allclose(inputs.predictors[0].field.values[9], by_pandas(x, 7, 1).loc[1991])
    assert "1990" in said(inputs, "warning")


def test_an_overlap_is_said_plainly_and_a_forgotten_one_too():
    overlapping = prepared(predictor={"season": "NDJ", "synchronous": True})
    assert overlapping.predictors[0].lead == -2
    assert "not forecast skill" in said(overlapping, "warning")
    forgotten = prepared(predictor={"season": "DJF"})
    assert (forgotten.predictors[0].offset, forgotten.predictors[0].lead) == (-1, 9)
    assert "synchronous = true" in said(forgotten, "warning")


def test_the_forecast_year_is_never_trained_on():
    inputs = prepared(forecast={"year": 2000})
    assert 2000 not in inputs.years and inputs.forecast_years.tolist() == [2000]
    np.testing.assert_allclose(inputs.predictors[0].field.values[-1], by_pandas(sst(), 7, 1).loc[2000])


def test_a_forecast_year_that_the_predictor_lacks():
    message, key = refusal(forecast={"year": 2017})
    assert "needs Jul 2017" in message and "Jul 2016" in message and key == ("forecast", "year")


def test_a_separate_forecast_file_extends_the_predictor_and_other_units_are_doubted():
    arguments = {"x": sst(last=2014), "predictor": {"forecast_file": "new"}}
    inputs = prepared(more={"new": sst(2015, 2015, seed=5)}, **arguments)
    np.testing.assert_allclose(inputs.predictors[0].field.values[-1], sst(2015, 2015, seed=5)[6].values.ravel())
    anomalies = sst(2015, 2015).copy(data=sst(2015, 2015).values - 26)
    assert "standard deviations from its mean" in said(prepared(more={"new": anomalies}, **arguments), "warning")


def test_mistakes_are_refused_with_their_cause_and_place():
    x = sst()
    message, key = refusal(x=x.sel(time=x.time.dt.month == 7), predictor={"season": "Aug"})
    assert "Jul" in message and key == ("predictors", 0, "season")
    message, key = refusal(x=sst(1940, 1970))
    assert "share no years" in message and "1940-1970" in message and key == ("training", "years")
    assert "only 9 years within" in refusal(training={"years": [1990, 1998]})[0]
    message, key = refusal(x=x.where(x.lon > 100), predictor={"domain": {"west": 0, "east": 60}})
    assert "sea" in message and key == ("predictors", 0, "domain")
    assert refusal(predictand={"domain": {"south": 10, "north": 20}})[1] == ("predictand", "domain")
    assert refusal(predictand={"season": None})[1] == ("predictand", "season")
    assert "Did you mean 'S1'" in refusal(predictand={"exclude": ["S11"]})[0]
    assert refusal(predictand={"file": None})[1] == ("predictand", "file")
    assert refusal(predictor={"forecast_file": "absent.nc"})[1] == ("predictors", 0, "forecast_file")
    assert "nothing to forecast" in refusal(y=rain().copy(data=np.zeros(rain().shape)))[0]


def test_doubtful_projects_are_warned_of():
    assert "Only 20 training years" in said(prepared(training={"years": [1990, 2009]}), "warning")
    assert "dry season" in said(prepared(y=rain().copy(data=rain().values / 30)), "warning")
    assert "swapped" in said(prepared(y=sst(), x=rain()), "warning")


def test_stations_are_included_and_excluded():
    inputs = prepared(predictand={"include": ["s4", "S1", "S2"], "exclude": "S2"})
    assert inputs.predictand.points.coordinate("station").tolist() == ["S1", "S4"]
    np.testing.assert_allclose(inputs.predictand.values, by_pandas(rain(), 12, 3).loc[:2014, [1, 4]])


def test_gaps_are_limited_reported_and_left_unfilled():
    y = rain(7)
    y[:, 0] = np.nan
    y[:120, 1] = np.nan
    y[:, 2] = 0.0
    y.loc["1995-01-01", "S3"] = np.nan
    y.loc["2000-12-01", ["S2", "S4", "S5", "S6"]] = np.nan
    inputs = prepared(y=y)
    assert inputs.predictand.points.coordinate("station").tolist() == ["S2", "S3", "S4", "S5", "S6"]
    assert 2000 not in inputs.years
    assert np.argwhere(np.isnan(inputs.predictand.values)).tolist() == [[1994 - 1981, 1]]
    for words in ("(S0)", "(S1)", "(2000)", "nothing to forecast: 1 station (S2)", "1 missing seasonal value"):
        assert words in said(inputs)
    assert "S1" in prepared(y=y, predictand={"max_missing_years": 40}).predictand.points.coordinate("station")


def test_one_long_record_does_not_discard_a_younger_network():
    y = rain(first=1941)
    y[:480, 1:] = np.nan
    inputs = prepared(y=y, x=sst(1941))
    assert (inputs.predictand.points.size, inputs.years[0], inputs.span[0]) == (6, 1981, 1981)


def test_cpt_conventions_have_tighter_limits():
    y = rain(12)
    y[:60, 0] = np.nan
    assert [prepared(y=y, conventions=name).predictand.points.size for name in ("default", "cpt")] == [12, 11]


def test_one_value_a_year_needs_no_season(tmp_path):
    totals = by_pandas(rain(), 3, 3).rename_axis("Year").add_prefix("S")
    totals.to_csv(tmp_path / "totals.csv")
    inputs = prepared(folder=tmp_path, predictand={"file": "totals.csv", "season": None})
    assert inputs.predictors[0].lead is None and "lead time is unknown" in said(inputs, "warning")
    dated = prepared(folder=tmp_path, predictand={"file": "totals.csv", "season": "MAM"})
    assert (dated.predictors[0].offset, dated.predictors[0].lead) == (-1, 7)
    np.testing.assert_allclose(dated.predictand.values, totals.loc[1982:])


def test_history_ends_when_the_forecast_is_issued_and_stops_at_the_last_target():
    inputs = prepared(predictor={"season": "Jul"}, history=True)
    assert inputs.history.shape == (36, 5, 6)
    for back, month in enumerate((7, 6, 5, 4, 3)):
        np.testing.assert_allclose(inputs.history[:, back], by_pandas(rain(), month, 1).reindex(range(1981, 2017)))
    early = prepared(predictand={"season": "FMA"}, predictor={"season": "Jan"}, history=True)
    np.testing.assert_allclose(early.history[1:, 1], by_pandas(rain(), 12, 1))


@pytest.mark.parametrize("domain", [None, {"west": -70, "east": 70}, {"west": 140, "east": -140, "south": -5}])
def test_flipping_latitudes_and_the_longitude_convention_change_nothing(domain):
    def by_place(x):
        field = prepared(x=x, predictor={"domain": domain}).predictors[0].field
        order = np.lexsort((field.points.coordinate("lon") % 360, field.points.coordinate("lat")))
        assert np.ptp(np.diff(field.points.used.lon)) == 0
        return field.values[:, order]

    other = sst().assign_coords(lon=(sst().lon + 180) % 360 - 180).sortby("lon").sortby("lat", ascending=False)
    np.testing.assert_array_equal(by_place(sst()), by_place(other))


def test_reordering_stations_changes_nothing():
    first, second = (prepared(y=y).predictand for y in (rain(), rain().isel(station=[3, 0, 5, 1, 4, 2])))
    xr.testing.assert_equal(*(f.points.unflatten(f.values, ["year"]).sortby("station") for f in (first, second)))


def test_a_models_start_is_chosen_and_gives_the_lead_time():
    starts = pd.DatetimeIndex([day for day in months() if day.month in (8, 9, 10)])
    values = np.random.default_rng(2).normal(20, 1, (len(starts), 6, 2, 2))
    coords = {"S": starts, "L": ("L", np.arange(6) + 0.5, {"units": "months"}), "lat": [0.0, 1.0], "lon": [0.0, 1.0]}
    model = xr.DataArray(values, coords, ("S", "L", "lat", "lon"), "sst", {"units": "degC"})
    for start, lead in ((None, 1), ("Aug", 2), ("Oct", 0)):
        table = {"season": "OND", "synchronous": True, "start_month": start}
        inputs = prepared(x=model, predictand={"season": "OND"}, predictor=table)
        expected = values[starts.month == 10 - lead, lead : lead + 3].mean(1).reshape(35, 4)
        np.testing.assert_allclose(inputs.predictors[0].field.values, expected)
        assert inputs.predictors[0].lead == lead and not said(inputs, "warning")
    table = {"season": "OND", "synchronous": True, "start_month": "May"}
    assert refusal(x=model, predictand={"season": "OND"}, predictor=table)[1] == ("predictors", 0, "start_month")


def test_constant_predictor_points_go():
    values = sst().values.copy()
    values[:, 0] = -1.8
    assert prepared(x=grid(values, sst().time, sst().lat, sst().lon)).predictors[0].field.points.size == 48
