import pytest

from seasonal.figures import canvas
from seasonal.figures.fonts import missing_font

# matplotlib's own STIX fonts have this letter, and the house font lacks it. No font has the unassigned one.
ELSEWHERE, NOWHERE = "\U0001d49c", "\U000e0fff"


@pytest.mark.filterwarnings("error")
def test_any_text_falls_back_to_a_font_that_has_its_letters_or_else_to_a_question_mark():
    figure = canvas.new_figure()
    axes = canvas.style_axes(figure.subplots(), title=f"Rain at {ELSEWHERE}", x=f"Rain at {NOWHERE}")
    axes.plot([0, 1], label=canvas.literal(ELSEWHERE))
    legend = canvas.add_legend(axes)
    canvas.to_bytes(figure)
    assert len(legend.get_texts()[0].get_fontfamily()) == 2
    assert axes.get_xlabel() == "Rain at ?"


def test_names_that_cannot_be_drawn_give_one_warning():
    assert missing_font(["Harare?", "São Tomé", ELSEWHERE]) is None
    finding = missing_font(["Harare", f"A{NOWHERE}", f"B{NOWHERE}"])
    assert (
        finding.code == "missing_font" and f"A{NOWHERE}, B{NOWHERE}" in finding.cause and "Harare" not in finding.cause
    )
