import numpy as np
import pytest

from seasonal.outlook.categories import NO_SIGNAL, most_likely, nearest_class, share_in_percent, whole_percentages


@pytest.mark.parametrize("step", [1, 5])
def test_rounded_percentages_add_to_100_and_move_less_than_a_step(step):
    probability = np.random.default_rng(0).dirichlet([1, 1, 1], 500)
    rounded = whole_percentages(probability, step)
    assert (rounded.sum(axis=1) == 100).all() and (rounded % step == 0).all()
    # Only two tiny chances, each raised to one step, can take more than a step from the third.
    has_two_tiny = (100 * probability < step).sum(axis=1) == 2
    assert (np.abs(rounded - 100 * probability).max(axis=1) < step * (1 + has_two_tiny)).all()
    assert rounded.min() == step


@pytest.mark.parametrize(
    ("probability", "expected"),
    [
        ((0.9995, 0.0005, 0), [98, 1, 1]),
        ((0.002, 0.3, 0.698), [1, 30, 69]),
        ((0, 0.6, 0.4), [0, 60, 40]),
        ((1 / 3, 1 / 3, 1 / 3), [33, 34, 33]),
        ((0.499, 0.002, 0.499), [49, 2, 49]),
    ],
)
def test_nothing_possible_reads_as_impossible_and_equal_odds_do_not_lean(probability, expected):
    assert whole_percentages(np.array(probability)).tolist() == expected


def test_a_share_is_0_or_100_only_if_it_is_none_or_all():
    assert [share_in_percent(share) for share in (0, 0.001, 0.136, 0.999, 1)] == [0, 1, 14, 99, 100]


@pytest.mark.parametrize(
    ("probability", "expected"),
    [
        ((0.5, 0.3, 0.2), 0),
        ((0.25, 0.45, 0.3), 1),
        ((0.27, 0.333, 0.397), 2),
        ((0.39, 0.33, 0.28), NO_SIGNAL),
        ((0.2, 0.4, 0.4), 2),
        ((0.45, 0.1, 0.45), NO_SIGNAL),
        ((np.nan,) * 3, NO_SIGNAL),
    ],
)
def test_most_likely(probability, expected):
    assert most_likely(np.array([probability])).tolist() == [expected]


def test_usual_odds_are_no_signal_however_unequal():
    usual = np.array([[0.2, 0.6, 0.2]] * 2)
    assert most_likely(np.array([[0.2, 0.6, 0.2], [0.45, 0.5, 0.05]]), 0.4, usual).tolist() == [NO_SIGNAL, 0]


def test_nearest_class():
    classes = np.array([[40, 35, 25], [35, 40, 25], [25, 40, 35], [25, 35, 40]]) / 100
    forecasts = np.array([[70, 20, 10], [33, 42, 25], [22, 42, 36], [10, 30, 60], [34, 33, 33]]) / 100
    assert nearest_class(forecasts, classes).tolist() == [0, 1, 2, 3, NO_SIGNAL]
