import numpy as np
import pytest
from sklearn.metrics import brier_score_loss, roc_auc_score

from seasonal.verification.category_sets import observed_categories, score_set

YEARS, AREA = np.arange(1991, 2021), np.array([1.0, 0.5, 2.0])


@pytest.fixture(scope="module")
def cases():
    rng = np.random.default_rng(0)
    # Whole tenths, so that forecasts tie.
    probability = rng.multinomial(10, [0.25] * 4, (30, 3)).transpose(0, 2, 1) / 10
    category = (rng.random((30, 1, 3)) > probability.cumsum(1)[:, :3]).sum(1)
    category[4, 1] = category[9] = -1
    reference = np.broadcast_to(np.array([0.1, 0.4, 0.3, 0.2])[:, None], probability.shape)
    return probability, reference, category, score_set(probability, reference, category, AREA, YEARS, 0)


def test_a_value_on_a_limit_is_in_the_higher_category():
    limits = np.broadcast_to(np.array([0.0, 0.0, 5.0])[:, None], (1, 3, 4))
    assert observed_categories(np.array([[0, 4.9, 5, np.nan]]), limits).tolist() == [[2, 2, 3, -1]]


def test_each_points_scores_and_their_pool_equal_plain_ones(cases):
    probability, reference, category, scores = cases
    rps, brier, wins, pairs = np.zeros(2), np.zeros((2, 4)), np.zeros(4), np.zeros(4)
    for point, weight in enumerate(AREA):
        rows = category[:, point] >= 0
        happened, both = np.eye(4)[category[rows, point]], (probability[rows, :, point], reference[rows, :, point])
        own = np.array([((one.cumsum(1) - happened.cumsum(1)) ** 2).sum() for one in both])
        assert scores.points["rpss"][point] == pytest.approx(1 - own[0] / own[1])
        rps += weight * own
        for k, event in enumerate(happened.T):
            own = np.array([brier_score_loss(event, one[:, k]) for one in both])
            area, count = roc_auc_score(event, both[0][:, k]), event.sum() * (1 - event).sum()
            assert scores.points["brier_skill"][k, point] == pytest.approx(1 - own[0] / own[1])
            assert scores.points["roc_area"][k, point] == pytest.approx(area)
            brier[:, k] += weight * rows.sum() * own
            wins[k], pairs[k] = wins[k] + weight * count * area, pairs[k] + weight * count
    assert scores.pooled["rpss"] == pytest.approx(1 - rps[0] / rps[1])
    np.testing.assert_allclose(scores.pooled["brier_skill"], 1 - brier[0] / brier[1])
    np.testing.assert_allclose(scores.pooled["roc_area"], wins / pairs)
    for name, (lower, upper) in scores.intervals.items():
        assert np.all((lower < scores.pooled[name]) & (scores.pooled[name] < upper))


def test_the_reliability_is_that_of_each_probability_issued(cases):
    probability, _, category, scores = cases
    weight, total = (category >= 0) * AREA, 0.0
    for tenth in np.unique(probability[:, 0][weight > 0]):
        issued = weight * (probability[:, 0] == tenth)
        frequency = np.average(category == 0, weights=issued)
        assert scores.bins["frequency"][0, round(10 * tenth)] == pytest.approx(frequency)
        total += issued.sum() * (tenth - frequency) ** 2
    assert scores.pooled["reliability"][0] == pytest.approx(total / weight.sum())


def test_knowing_which_places_are_dry_is_no_skill():
    usual = np.array([0.0, 0.1, 0.9])
    probability = np.broadcast_to([usual, 1 - usual], (30, 2, 3))
    category = (np.arange(30)[:, None] >= 30 * usual) * 1
    scores = score_set(probability, probability, category, AREA, YEARS, None)
    np.testing.assert_allclose(scores.pooled["roc_area"], 0.5)
    np.testing.assert_array_equal(scores.points["rpss"], [np.nan, 0, 0])
