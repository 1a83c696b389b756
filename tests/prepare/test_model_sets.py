from pathlib import Path

import numpy as np
import pytest

from seasonal.errors import DataError
from seasonal.formats import from_xarray
from seasonal.formats.model_files import group_files, short_names
from seasonal.formats.named_models import are_models
from seasonal.prepare.drift import departures, flag_drift
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.guessing import DataTable, guess_settings, observations_in
from seasonal.prepare.inputs import Field
from seasonal.prepare.pipeline import prepare
from seasonal.prepare.preview import describe
from seasonal.project.files import parse_project
from tests.prepare.made_up import points_at, prepared, rain, sst
from tests.prepare.model_set import model, observed, tables, write


def inputs_of(folder, *predictors, **more):
    write(folder, {"rain.nc": observed()})
    return prepare(parse_project(tables(*predictors, **more)), folder)


def found(inputs, code):
    return [finding for finding in inputs.findings if finding.code == code]


@pytest.mark.parametrize(
    ("hindcast", "forecast"),
    [
        ("{}_PRCP_Dec-Feb_iniNov.tsv.gz", "{}fcst_PRCP_Dec-Feb_iniNov2020.tsv.gz"),
        ("{}.PRCP.nc", "{}.PRCP_f2025.nc"),
        ("{}_hindcast.nc", "{}_forecast.nc"),
        ("{}_precip_hcst_Novic_12-2_1991-2020.tsv", "{}_precip_fcst_Novic_12-2_2024-2024.tsv"),
        ("reforecast-{}-tp.grib", "{}-realtime-tp-202411.grib"),
        ("hindcasts/{}.nc", "forecasts/{}.nc"),
        ("{}/hindcast.nc", "{}/Forecast 2025.nc"),
        ("{}_h.nc", "{}_f.nc"),
    ],
)
def test_hindcasts_are_matched_to_forecasts_by_name(hindcast, forecast):
    names = ["CanCM3", "CanCM4", "GFDL-CM2.1", "GFDL-CM2.1-A06"]
    groups = group_files(sorted(Path(habit.format(name)) for name in names for habit in (hindcast, forecast)))
    named = dict(zip(short_names([group.words for group in groups]), groups, strict=True))
    expected = {name: (Path(hindcast.format(name)), Path(forecast.format(name))) for name in names}
    assert {name: group.files for name, group in named.items()} == expected


@pytest.mark.parametrize(
    ("labels", "named"),
    [
        (["1", "2"], False),
        (["ctl", "p01", "p02"], False),
        (["r1i1p1f1", "r2i1p1f1"], False),
        (["CFSv2_1", "CFSv2_2"], False),
        (["2020-11-01", "2020-11-06"], False),
        (["CanCM3", "CanCM4"], True),
        (["NASA-GEOS", "CCSM4"], True),
    ],
)
def test_models_are_told_from_members(labels, named):
    assert are_models("M", labels, may_be_members=True) is named


def test_a_folder_gives_each_model_with_its_own_years(tmp_path):
    files = {
        "long.nc": model(),
        "long_f2011.nc": model(2011, 2011),
        "long_f2012.nc": model(2012, 2012),
        "short.nc": model(1993, seed=1),
        "short_f2012.nc": model(2012, 2012) * np.nan,
        "brief.nc": model(2005),
        "gauge analysis.nc": observed(),
        "merged.nc": observed(),
    }
    write(tmp_path / "set", files)
    (tmp_path / "set/notes.txt").write_text("to do")
    inputs = inputs_of(tmp_path, {"file": "set"})
    long, short = inputs.predictors
    assert (long.group, short.group, long.kind, long.optional) == ("long", "short", "model", True)
    assert inputs.years.tolist() == list(range(1981, 2011)) and inputs.forecast_years.tolist() == [2011, 2012]
    assert long.present.all() and short.present.tolist() == [1993 <= year <= 2010 for year in range(1981, 2013)]
    np.testing.assert_allclose(short.field.values[12:30], files["short.nc"].values.reshape(-1, 9))
    np.testing.assert_allclose(long.field.values[-1], files["long_f2012.nc"].values.ravel())
    for code, name in {
        "not_models": "merged.nc",
        "model_left_out": "notes.txt",
        "predictor_too_short": "brief",
        "predictor_lacks_years": "1981-1992",
        "predictor_absent": "short_f2012.nc",
    }.items():
        assert [name in finding.message for finding in found(inputs, code)] == [True]
    assert not found(inputs, "gaps_filled")


def test_a_pattern_with_forecasts_elsewhere_and_a_model_left_out(tmp_path):
    write(tmp_path, {f"past/{name}.nc": model(seed=seed) for seed, name in enumerate("abc")})
    write(tmp_path, {f"june/{name}.nc": model(2011, 2011) for name in "abc"})
    table = {"file": "past/*.nc", "forecast_file": "june", "model_set": True}
    inputs = inputs_of(tmp_path, table | {"leave_out": "B"})
    assert [one.group for one in inputs.predictors] == ["a", "c"] and inputs.forecast_years.tolist() == [2011]
    with pytest.raises(DataError) as caught:
        inputs_of(tmp_path, table | {"leave_out": "d"})
    assert caught.value.code == "unknown_set_model"


def test_a_folder_with_only_the_predictand_has_no_models(tmp_path):
    with pytest.raises(DataError) as caught:
        inputs_of(tmp_path, {"file": "."})
    assert caught.value.code == "no_models"


def test_named_models_in_one_file_are_not_averaged(tmp_path):
    both = model(members=["CCSM4", "CFSv2"])
    write(tmp_path, {"both.nc": both, "new.nc": model(2011, 2011, members=["CFSv2", "SPEAR"])})
    first, second = inputs_of(tmp_path, {"file": "both.nc", "forecast_file": "new.nc"}).predictors
    assert (first.group, second.group, first.present[-1], second.present[-1]) == ("CCSM4", "CFSv2", False, True)
    np.testing.assert_allclose(second.field.values[:-1], both.sel(M="CFSv2").values.reshape(-1, 9))
    with pytest.raises(DataError) as caught:
        from_xarray(both)
    assert caught.value.code == "several_models"


def test_an_empty_forecast_file_is_named_and_optional_is_offered(tmp_path):
    write(tmp_path, {"a.nc": model(1981, 2011), "b.nc": model(seed=1), "b_new.nc": model(2011, 2011) * np.nan})
    predictors = [
        {"file": "a.nc", "synchronous": True},
        {"file": "b.nc", "forecast_file": "b_new.nc", "synchronous": True},
    ]
    inputs = inputs_of(tmp_path, *predictors)
    (lack,) = found(inputs, "predictor_not_up_to_date")
    assert not len(inputs.forecast_years) and "b_new.nc" in lack.cause and "optional = true" in lack.remedy
    with pytest.raises(DataError) as caught:
        inputs_of(tmp_path, *predictors, forecast={"year": 2011})
    assert caught.value.file == "b_new.nc" and "optional = true" in caught.value.remedy


def test_a_predictor_that_is_not_optional_still_limits_the_years():
    inputs = prepared(predictor=[{"file": "late"}, {"optional": True}], more={"late": sst(1990, seed=3)})
    assert inputs.years[0] == 1990


def test_the_normal_keeps_observed_years_that_the_predictors_lack():
    y = rain()
    y.loc["2008-01"] = np.nan
    inputs, whole = prepared(y, sst(last=2005), categories={"climatology": [1991, 2010]}), prepared(y)
    assert inputs.normal_years.tolist() == [2006, 2008, 2009, 2010]
    np.testing.assert_array_equal(
        inputs.normal_values, whole.predictand.values[np.isin(whole.years, inputs.normal_years)]
    )


def test_members_are_kept_though_the_forecast_has_more(tmp_path):
    past, new = model(members=[1, 2, 3]), model(2011, 2011, members=[1, 2, 3, 4, 5])
    write(tmp_path, {"set/a_hindcast.nc": past, "set/a_forecast.nc": new})
    members = inputs_of(tmp_path, {"file": "set"}).predictors[0].members(np.array([0, 5]))
    np.testing.assert_allclose(members[:-1, :3], past.values.reshape(30, 3, 9)[..., [0, 5]])
    np.testing.assert_allclose(members[-1], new.values.reshape(5, 9)[:, [0, 5]])
    assert np.isnan(members[:-1, 3:]).all()


@pytest.mark.parametrize(("shift", "warned"), [(0, False), (150, True)])
def test_a_change_of_version_is_flagged(tmp_path, shift, warned):
    write(tmp_path, {"set/a.nc": model(), "set/a_f2011.nc": model(2011, 2011, shift=shift)})
    assert bool(found(inputs_of(tmp_path, {"file": "set"}), "model_drift")) is warned


def test_departures_are_those_of_a_regression_fitted_without_the_year():
    import statsmodels.api as sm

    years = np.arange(1990.0, 2011)
    values = 0.1 * years + np.random.default_rng(0).standard_normal(21)
    ours = departures(values[:, None], years, 20)[:, 0]
    external = [sm.OLS(values[:n], sm.add_constant(years[:n])).fit().get_influence() for n in (20, 21)]
    np.testing.assert_allclose(ours[:20], external[0].resid_studentized_external)
    np.testing.assert_allclose(ours[20], external[1].resid_studentized_external[20])


def test_a_warming_model_is_seldom_taken_for_a_changed_one():
    rng, years, points = np.random.default_rng(0), np.r_[1991:2017, 2025], points_at([0] * 6, list(range(6)))
    trend = 0.2 * (years[:, None] - 2000)
    fields = (trend + rng.standard_normal((27, 1)) + rng.standard_normal((27, 6)) for _ in range(300))
    flags = [flag_drift(Field("a", v, points, None, "", "other", ""), years, 26, FindingLog("a")) for v in fields]
    assert np.mean(flags) < 0.03


def test_files_added_together_become_optional_models_with_their_forecasts(tmp_path):
    files = {"a_hindcast.nc": model(), "a_forecast.nc": model(2011, 2011), "b.nc": model(), "chirps.nc": observed()}
    added = [DataTable(name, {"file": name}, describe(from_xarray(array))) for name, array in files.items()]
    changes, _ = guess_settings(added, {})
    usual = {"season": "Jul", "synchronous": True, "optional": True}
    assert changes == {
        ("predictand",): {"file": "chirps.nc", "season": "Jul"},
        ("predictors", 0): {"file": "a_hindcast.nc", "forecast_file": "a_forecast.nc", **usual},
        ("predictors", 1): {"file": "b.nc", **usual},
    }
    present = {("predictors", 0): DataTable(added[0].name, {"file": "a_hindcast.nc", **usual}, added[0].summary)}
    assert guess_settings(added[1:2], present)[0] == {("predictors", 0, "forecast_file"): "a_forecast.nc"}
    write(tmp_path, files)
    assert observations_in(tmp_path) == tmp_path / "chirps.nc"
