from seasonal_gui.steps.results.judgement import JudgementTab


def test_a_judgement_is_typed_changed_and_removed(user, data, monkeypatch):
    monkeypatch.setattr("seasonal.workflow.products._draw", lambda *_: None)
    project = data / "project.toml"
    project.write_text(project.read_text() + '[[models]]\nmethod = "pcr"\nx_modes = 1\n')
    user.open(project)
    user.session.run()
    user.wait()
    page = user.go("forecast")
    page.tabs.setCurrentWidget(tab := page.findChild(JudgementTab))
    editor = tab.editor
    user.choose(editor.place, "South")
    editor.lines["probability"].setText("80")
    user.type(editor.lines["interval"], "520, 300")
    assert editor.error.text()
    assert user.session.project.judgements == ()
    user.type(editor.lines["interval"], "300, 520")
    (stated,) = user.session.project.judgements
    assert (stated.zone, stated.limits, stated.season) == ("South", (300, 520), "DJF 2020/21")

    user.choose(editor.form, "halving")
    user.type(editor.lines["halving"], "350 400 450")
    assert [one.form for one in user.session.project.judgements] == ["halving"]
    assert editor.grid.item(0, 2).text() == "350 / 400 / 450"
    user.see(editor.chart)
    user.click(editor.remove)
    assert "judgements" not in user.session.document.text
