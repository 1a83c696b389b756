import numpy as np
import pytest

from seasonal.outlook.categories import NO_SIGNAL, most_likely, nearest_class, whole_percentages


@pytest.mark.parametrize("step", [1, 5])
def test_rounded_percentages_add_to_100_and_move_less_than_a_step(step):
    probability = np.random.default_rng(0).dirichlet([1, 1, 1], 500)
    rounded = whole_percentages(probability, step)
    assert (rounded.sum(axis=1) == 100).all() and (rounded % step == 0).all()
    assert np.abs(rounded - 100 * probability).max() < step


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
