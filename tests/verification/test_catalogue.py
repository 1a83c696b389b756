"""The page of scores says what the code does."""

import re
from pathlib import Path

import numpy as np

from seasonal.arrays import CATEGORIES
from seasonal.verification.catalogue import HEADLINE, SCORES
from seasonal.verification.diagnostics.hasselmann import nested_sequence
from seasonal.verification.summary import VARIABLES

PAGE = (Path(__file__).parents[2] / "docs" / "scores.md").read_text(encoding="utf-8")


def written(number):
    return "" if number is None else f"{number:.3g}".replace("-", "−").replace("inf", "∞")


def test_the_page_lists_every_score_with_its_formula_and_range():
    listed = {}
    for name, title, span, perfect in re.findall(
        r"^\| `(\S+)` \| (.+?) \| .+ \| (\S+ to \S+) \| ?(\S*) \|$", PAGE, re.M
    ):
        for category in CATEGORIES:
            listed[name.replace("*", category)] = (title, span, perfect)
    assert listed == {
        name: (score.title.split(", ")[0], " to ".join(map(written, score.range)), written(score.perfect))
        for name, score in SCORES.items()
    }
    assert set(HEADLINE) <= listed.keys()


def test_the_page_lists_every_variable():
    x, y = np.random.default_rng(0).normal(size=(2, 12, 1))
    names = [*VARIABLES, *nested_sequence(x, y, np.ones(1), np.arange(12), 1)]
    assert [name for name in names if f"`{name}`" not in PAGE] == []
