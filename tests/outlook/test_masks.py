import numpy as np
import pytest
import xarray as xr

from seasonal.errors import ProjectError
from seasonal.outlook.masks import find_masks, usual_dry_limit
from seasonal.project.maps import Maps
from seasonal.seasons import Season

FORECAST = xr.Dataset(
    {
        "climatological_mean": ("station", [300, 20, 40, 300, 300, np.nan]),
        "threshold": (("boundary", "station"), [[250, 9, 0, 250, 250, np.nan], [350, 30, 50, 350, 350, np.nan]]),
    },
    {"boundary": ["lower", "upper"]},
)
SKILL = xr.Dataset(
    {"rpss": ("station", [0.1, -0.1, 0.1, 0, np.nan, np.nan]), "rmse": ("station", [90, 5, 5, 50, 50, np.nan])}
)


def test_the_default_rules():
    masks = find_masks(FORECAST, SKILL, Maps(), 30)
    assert np.flatnonzero(masks.dry).tolist() == [1, 2]
    assert np.flatnonzero(masks.no_skill).tolist() == [3, 4]


def test_a_score_where_lower_is_better_and_no_dry_mask():
    masks = find_masks(FORECAST, SKILL, Maps(skill_score="rmse", skill_limit=60, dry_mask=False), 30)
    assert np.flatnonzero(masks.no_skill).tolist() == [0]
    assert masks.dry_limit is None and not masks.dry.any()


@pytest.mark.parametrize(("score", "message"), [("rpps", "Did you mean 'rpss'"), ("rmse", "Give the value to beat")])
def test_an_unusable_score_is_explained(score, message):
    with pytest.raises(ProjectError, match=message):
        find_masks(FORECAST, SKILL, Maps(skill_score=score))


@pytest.mark.parametrize(
    ("units", "aggregate", "expected"),
    [("mm", "sum", 30), ("in", "sum", 1.2), ("mm/day", "mean", 0.33), ("mm/month", "mean", 10), ("days", "sum", None)],
)
def test_the_dry_limit_follows_the_units(units, aggregate, expected):
    assert usual_dry_limit(units, Season.parse("OND"), aggregate) == expected
