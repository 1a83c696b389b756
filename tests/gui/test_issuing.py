import xarray as xr
from PySide6.QtWidgets import QMessageBox, QTabWidget

from seasonal_gui.steps.results.consensus import ConsensusTab

YES = QMessageBox.StandardButton.Yes


def test_issue_move_on_and_verify(user, data, monkeypatch):
    monkeypatch.setattr("seasonal.workflow.products._DPI", dict.fromkeys(("forecast", "skill", "diagnostics"), 30))
    monkeypatch.setattr("seasonal.workflow.products.model_figures", lambda *_: [])
    project = data / "project.toml"
    project.write_text(
        project.read_text() + '[training]\nyears = [1996, 2016]\n[forecast]\nyear = 2018\n[[models]]\nmethod = "pcr"\n'
    )
    user.open(project)
    assert not user.go("issue").issue.isEnabled()
    user.session.run()
    user.wait()
    page = user.go("forecast")
    tab = page.findChild(ConsensusTab)
    next(each for each in page.findChildren(QTabWidget) if each.indexOf(tab) >= 0).setCurrentWidget(tab)
    for box, share in zip(tab.shares, (60, 30, 10), strict=True):
        box.setValue(share)
    user.type(tab.reason, "Warm seas")
    (override,) = user.session.project.consensus.overrides
    assert override.season == "DJF 2018/19"

    step = user.go("issue")
    user.wait(step.issue.isEnabled)
    user.see(step.preview)
    user.answers += [YES, YES]
    user.click(step.issue)
    user.wait()
    assert user.shown[-1].read_bytes().startswith(b"%PDF") and user.shown[-1].parent == data / "issued" / "DJF_2018"
    published = xr.load_dataset(data / "issued/DJF_2018/published.nc").probability.sel(station=override.zone)
    assert published.squeeze().values.tolist() == [0.6, 0.3, 0.1]

    step.months.setValue(12)
    user.click(step.next)
    user.wait()
    assert (user.session.project.forecast.year, user.session.project.consensus.overrides) == (2019, ())
    assert not step.issue.isEnabled()
    step.tabs.setCurrentWidget(step.kept)
    user.wait()
    assert step.kept.issued.item(0, 1).text() == "DJF 2018/19"

    verify = user.go("verify")
    verify.take(data / "rain.csv")
    user.click(verify.score)
    user.wait()
    assert [(one.label, one.overridden) for one in verify.verification.outcomes] == [("DJF 2018/19", 1)]
    user.see(verify.view.gallery.view)
    verify.take(data / "sst.nc")
    assert verify.verification is None
