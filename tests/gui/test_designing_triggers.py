import numpy as np

from seasonal.workflow import triggers


def test_a_rule_is_designed_without_a_run_and_then_exported(user, data, monkeypatch, tmp_path):
    monkeypatch.setattr("seasonal.workflow.products._draw", lambda *_: None)
    fits, fit = [], triggers.event_chances
    monkeypatch.setattr(triggers, "event_chances", lambda *given: fits.append(fit(*given)) or fits[-1])
    project = data / "project.toml"
    quick = '[validation]\nscheme = "retroactive"\nstep = 5\n[[models]]\nmethod = "pcr"\nx_modes = 1\n'
    project.write_text(project.read_text() + quick)
    user.open(project)
    step = user.go("issue")
    step.tabs.setCurrentIndex(2)
    tab = step.triggers
    user.click(tab.first)
    user.wait()
    area, event, action = tab.forms
    assert not area.fields["zones"].line.isVisible()
    user.choose(area.fields["regions"].editor.add, "southern Zimbabwe")
    user.type(event.fields["amount"].editor, "1")
    user.wait()
    assert tab.record is None and user.session.fault.code == "event_not_on_record"
    user.type(event.fields["one_year_in"].editor, "3")
    user.wait()
    rule, before, count = user.session.project.triggers[0], tab.record, len(fits)
    assert (rule.regions, rule.amount, before.rule) == (("southern Zimbabwe",), None, rule)
    user.type(action.fields["act_one_year_in"].editor, "2")
    user.wait()
    assert len(fits) == count and tab.record["forecast_level"] < before["forecast_level"]
    user.see(tab.years)
    assert not tab.export.isEnabled()

    user.session.run()
    user.wait()
    np.testing.assert_array_equal(user.session.results.trigger().level, tab.record["level"])
    user.files.append(tmp_path / "pages")
    user.click(tab.export)
    user.wait()
    assert user.shown[-1].read_bytes().startswith(b"%PDF")
    user.click(tab.remove)
    assert user.session.project.triggers == () and tab.first.isVisible()
