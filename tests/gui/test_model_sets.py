from tests.prepare.model_set import model, observed, write


def test_a_folder_of_models_makes_a_whole_project(user, tmp_path):
    files = {"obs.nc": observed(), "a.nc": model(), "a_f2011.nc": model(2011, 2011), "b.nc": model(1993, seed=1)}
    write(tmp_path / "set", files)
    user.window.files.take([tmp_path / "set"])
    user.wait()
    project = user.session.project
    assert project.predictand.file.endswith("obs.nc") and project.predictand.season == "Jul"
    assert [table.model_set for table in project.predictors] == [True] and user.session.fault is None
    assert user.session.preview(("predictors", 0)).summary.understood["Models"] == "a, b"
