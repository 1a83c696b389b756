import shutil
from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from seasonal.errors import ProjectError
from seasonal.figures.maps.style import PALETTES, STYLE_FOLDER, STYLES, load_style


@pytest.mark.parametrize("name", STYLES)
def test_a_copy_of_a_style_is_that_style(name, tmp_path):
    shutil.copy(STYLE_FOLDER / f"{name}.toml", tmp_path / "mine.toml")
    assert load_style("mine.toml", tmp_path.joinpath) == load_style(name)


def test_a_style_need_only_say_what_differs(tmp_path):
    (tmp_path / "mine.toml").write_text('[base]\nsea = "navy"', encoding="utf-8-sig")
    style = load_style("mine.toml", tmp_path.joinpath)
    assert (style.base.sea, style.rainfall) == ("#000080", load_style().rainfall)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bins = [", "cannot be read as a style"),
        ("bins = [50, 40]", "rising per cents"),
        ("bins = [0.4, 0.5]", "rising per cents"),
        ("rainfall = 3", "rainfall"),
        ('[base]\nsea = "wet"', "base.sea: 'wet' is not a colour"),
        ('[rainfal]\nbelow = ["red"]', "Did you mean 'rainfall'"),
        ('[rainfall]\nbelow = ["red"]', "1 colours for 5 bins"),
        ('[looks]\ndry = { colour = "white" }', "look different"),
        ('[[classes]]\nprobabilities = [40, 40, 40]\nrainfall = "red"', "add to 100"),
    ],
)
def test_a_faulty_style_is_explained(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    with pytest.raises(ProjectError, match=f"mine.toml.*{message}"):
        load_style("mine.toml", tmp_path.joinpath)


@pytest.mark.parametrize("palette", PALETTES)
@pytest.mark.parametrize("mixture", [(0.11, 0.89), (0.29, 0.71)], ids=["protanopia", "deuteranopia"])
def test_the_default_categories_stay_apart_without_red_and_green(palette, mixture):
    """A dichromat sees one mixture of red and green in place of both."""

    def seen(colour):
        red, green, blue = np.array(to_rgb(colour)) ** 2.2
        return np.array([mixture[0] * red + mixture[1] * green, blue]) ** (1 / 2.2)

    for first, second in combinations(load_style().palette(palette).ramps, 2):
        for one, other in zip(first, second, strict=True):
            assert np.linalg.norm(seen(one) - seen(other)) > 0.08, (one, other)
