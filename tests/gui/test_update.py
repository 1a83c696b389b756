from seasonal_gui.steps.results.update import SoFarTab


def test_a_season_under_way_is_set_up_run_and_followed(user, data, monkeypatch):
    monkeypatch.setattr("seasonal.workflow.products.model_figures", lambda *_: [])
    project = data / "project.toml"
    project.write_text(project.read_text() + '[training]\nyears = [2006, 2019]\n[[models]]\nmethod = "pcr"\n')
    user.open(project)
    step = user.go("data")
    panel = step.panels["update",]
    assert panel.form is None
    step.tabs.setCurrentWidget(panel)
    months = panel.form.fields["observed_until"]
    user.choose(months.editor.choice, "Feb")
    user.wait()
    assert user.session.fault.code == "observed_month_outside"
    assert months.error.isVisible()
    user.choose(months.editor.choice, "Dec")
    user.wait()
    assert "January–February" in panel.plan.text()

    user.session.run()
    user.wait()
    page = user.go("forecast")
    page.tabs.setCurrentWidget(page.so_far)
    tab = page.findChild(SoFarTab)
    user.see(tab.map)
    user.see(tab.chart)
    assert "December" in tab.summary.text()

    user.go("data")
    user.choose(months.editor.choice, None)
    assert "update" not in user.session.document.tables
