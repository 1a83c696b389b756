import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seasonal.errors import ProjectError
from seasonal.outlook.consensus import agree, placed_overrides, rounded, zone_mean
from seasonal.project.files import parse_project
from seasonal.project.products import Consensus, Override
from tests.fields import settings


def judged(*zones):
    return Consensus(overrides=[Override(zone=zone, probabilities=(52, 33, 15), reason="El Niño") for zone in zones])


@given(st.lists(st.floats(0.001, 1), min_size=3, max_size=3))
def test_rounding_gives_fives_that_add_to_100_and_keep_their_order(weights):
    exact = np.array(weights) / sum(weights)
    percent = np.round(100 * rounded(exact), 9)
    assert percent.sum() == 100
    assert not (percent % 5).any()
    assert percent.min() >= 5
    lifted = np.maximum(5 - 100 * exact, 0).sum()
    assert np.abs(percent - 100 * exact).max() <= 10 / 3 + lifted + 1e-4
    assert all(percent[i] >= percent[j] for i in range(3) for j in range(3) if exact[i] > exact[j] + 1e-6)
    np.testing.assert_allclose(rounded(percent / 100), percent / 100)


def test_equal_odds_lean_to_neither_side():
    np.testing.assert_allclose(rounded(np.full(3, 1 / 3)), [0.35, 0.3, 0.35])


def test_a_zone_mean_skips_gaps_and_an_empty_zone_has_none():
    weights = np.array([[0.25, 0.25, 0.5], [0, 1, 0]])
    np.testing.assert_allclose(zone_mean(np.array([3, np.nan, 6]), weights), [5, np.nan])


def test_an_override_is_for_the_last_season_alone():
    issued = agree(np.tile([0.21, 0.29, 0.5], (2, 1, 1)), placed_overrides(judged("A"), {"A": "A"}))
    np.testing.assert_allclose(issued[:, 0], [[0.2, 0.3, 0.5], [0.5, 0.35, 0.15]])


def test_a_zone_is_found_by_id_or_name():
    assert list(placed_overrides(judged("harare", 7), {"7": "Gweru", "8": "Harare"})) == [1, 0]


@pytest.mark.parametrize(
    ("zones", "words"),
    [(("1", "Harrare"), "Did you mean 'Harare'"), (("1", "Harare"), "twice"), (("1", "Mine"), "one of: 2, 3")],
)
def test_a_zone_that_is_unknown_repeated_or_ambiguous_is_refused(zones, words):
    with pytest.raises(ProjectError, match=words) as caught:
        placed_overrides(judged(*zones), {"1": "Harare", "2": "Mine", "3": "Mine"})
    assert caught.value.key == ("consensus", "overrides", 1, "zone")


@pytest.mark.parametrize(
    ("key", "value"), [("probabilities", [0.5, 0.3, 0.2]), ("probabilities", [110, 0, -10]), ("reason", " ")]
)
def test_an_override_needs_percentages_and_a_reason(key, value):
    override = {"zone": "A", "probabilities": [33, 33, 33], "reason": "Doubt", key: value}
    with pytest.raises(ProjectError) as caught:
        parse_project(settings(consensus={"overrides": [override]}))
    assert caught.value.key == ("consensus", "overrides", 0, key)
