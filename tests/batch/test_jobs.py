from pathlib import Path

import pytest

from seasonal.batch.jobs import Sweep, plan
from seasonal.errors import InputError
from seasonal.seasons import Season, pair

MAM, DJF = Season.parse("MAM"), Season.parse("DJF")


def project(path, *predictors):
    path.parent.mkdir(parents=True, exist_ok=True)
    tables = "".join(f"[[predictors]]\nfile = 'x.nc'\n{keys}\n" for keys in predictors or ["season = 'Aug'"])
    path.write_text(f"[predictand]\nfile = 'y.nc'\nname = 'Rain'\nseason = 'OND'\n{tables}")
    return path


def predictor_seasons(job):
    return [table["season"] for table in job.tables["predictors"]]


def test_every_season_gets_every_lead(tmp_path):
    sweep = Sweep(tuple(Season(first, 3) for first in range(1, 13)), tuple(range(12)))
    jobs = plan([project(tmp_path / "kenya.toml", "season = 'Jun-Aug'")], sweep)
    assert len({job.name for job in jobs}) == 144
    assert (jobs[1].name, predictor_seasons(jobs[1])) == ("kenya/JFM_lead1", ["SON"])
    for job in jobs:
        predictor = Season.parse(predictor_seasons(job)[0])
        assert (predictor.length, pair(predictor, job.season).lead) == (3, job.lead)


def test_predictors_keep_their_spacing_and_a_synchronous_one_follows_the_target(tmp_path):
    file = project(tmp_path / "p.toml", "season = 'Aug'", "season = 'May'", "season = 'OND'\nsynchronous = true")
    near, far = plan([file], Sweep((MAM,), (0, 9)))
    assert predictor_seasons(near) == ["Feb", "Nov", "MAM"]
    assert far.tables is None and "predictor 2 would be 12 months ahead" in far.fault


def test_without_leads_the_predictor_stays(tmp_path):
    jobs = plan([project(tmp_path / "p.toml")], Sweep((MAM, DJF, MAM)))
    assert [(job.name, predictor_seasons(job)) for job in jobs] == [("p/MAM", ["Aug"]), ("p/DJF", ["Aug"])]


def test_predictands_are_files_of_the_working_folder_or_sources(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jobs = plan([project(tmp_path / "a" / "project.toml")], Sweep(predictands=("east.csv", "chirps-africa")))
    assert {job.name: job.tables["predictand"] for job in jobs} == {
        "a/east/results": {"file": str(Path("east.csv").absolute()), "season": "OND"},
        "a/chirps-africa/results": {"source": "chirps-africa", "season": "OND"},
    }


def test_projects_of_one_name_get_folders_of_their_own(tmp_path):
    paths = [project(tmp_path / name) for name in ("a/ond.toml", "b/ond.toml", "c/a/ond.toml", "d/project.toml")]
    jobs = plan([*paths, tmp_path / "d"], Sweep())
    assert [job.series for job in jobs] == ["a_ond", "b_ond", "a_ond_", "d"]


def test_a_bad_project_fails_alone_among_many(tmp_path):
    good, absent = plan([project(tmp_path / "p.toml"), tmp_path / "absent.toml"], Sweep())
    assert not good.fault and "no such project file" in absent.fault
    with pytest.raises(InputError, match="no such project file"):
        plan([tmp_path / "absent.toml"], Sweep())
