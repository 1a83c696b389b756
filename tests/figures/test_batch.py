from seasonal.figures.batch import JobSkill, skill_by_season_and_lead
from seasonal.figures.canvas import to_bytes
from seasonal.seasons import Season


def test_each_score_stands_at_its_season_and_lead():
    ond, mam = Season.parse("OND"), Season.parse("MAM")
    cells = [
        JobSkill(ond, 2, 0.41, True),
        JobSkill(mam, 0, -0.02, False),
        JobSkill(ond, 0, failed=True),
        JobSkill(mam, 2),
    ]
    figure = skill_by_season_and_lead({r"$\rain$": cells})
    assert to_bytes(figure, dpi=30).startswith(b"\x89PNG")
    axes = figure.axes[0]
    columns, rows = (
        [label.get_text() for label in ticks] for ticks in (axes.get_xticklabels(), axes.get_yticklabels())
    )
    shown = {(columns[text.get_position()[0]], rows[text.get_position()[1]]): text.get_text() for text in axes.texts}
    assert shown == {
        ("OND", "Lead 2"): "0.410*",
        ("MAM", "Lead 0"): "−0.020",
        ("OND", "Lead 0"): "failed",
        ("MAM", "Lead 2"): "no score",
    }
