import pandas as pd

import seasonal
from seasonal_gui.widgets.tables import TextTable
from tests.gui.user import menu_action


def test_sets_are_added_and_seen_and_an_ensemble_is_exported(user, data, tmp_path):
    user.open(data / "project.toml")
    models = user.go("models")
    user.type(models.training.fields["exclude"].editor, "1997, 2003")
    for action in (models.sets.menu.actions()[0], models.sets.menu.actions()[-1]):
        action.trigger()
    assert user.session.fault.code == "set_without_limits"
    user.type(models.sets.forms[1].fields["thresholds"].editor, "380 440")
    user.wait()
    assert [one.size for one in user.session.project.categories.sets] == [5, 3]
    assert user.session.document.text.startswith("# Written for the rains")
    user.session.edit({("models", 0): {"method": "pcr", "x_modes": 1}})
    # A run of the window's own would also draw the report, which takes much longer.
    (data / "sets.toml").write_text(user.session.document.text, encoding="utf-8")
    seasonal.run(data / "sets.toml", figures=False)
    user.launch()
    user.open(data / "sets.toml")
    assert not {1997, 2003} & set(user.session.results.run.training_years)

    step = user.go("forecast")
    step.tabs.setCurrentWidget(step.categories)
    user.see(step.categories.view.gallery.view)
    step.tabs.setCurrentWidget(step.ensemble)
    tab = step.ensemble.view
    tab.members.setValue(7)
    user.wait(lambda: [table.rowCount() for table in tab.findChildren(TextTable) if table.isVisible()] == [3, 7])
    user.files.append(tmp_path)
    user.wait()
    menu_action(tab.menu, "csv").trigger()
    user.wait()
    assert len(pd.read_csv(tmp_path / "pcr_7_shuffled_ensemble.csv")) == 7 * 4
