import numpy as np
import pytest

from seasonal.errors import ProjectError
from seasonal.project.schema import Validation
from seasonal.validation.folds import inner_folds, outer_folds

YEARS = np.delete(np.arange(1981, 2001), [9])  # 1990 is absent


def withheld(fold):
    return sorted(set(YEARS) - set(YEARS[fold.train]))


def test_the_window_counts_calendar_years_and_is_cut_at_the_ends():
    folds = outer_folds(YEARS, Validation())
    assert withheld(folds[0]) == [1981, 1982, 1983]
    assert withheld(folds[8]) == [1987, 1988, 1989, 1991]
    assert [YEARS[fold.new[0]] for fold in folds] == list(YEARS)


def test_cpts_window_counts_rows_and_wraps():
    folds = outer_folds(YEARS, Validation(wrap=True))
    assert withheld(folds[0]) == [1981, 1982, 1983, 1999, 2000]
    assert withheld(folds[8]) == [1987, 1988, 1989, 1991, 1992]


def test_retroactive_folds_learn_from_the_past_in_calendar_steps():
    folds = outer_folds(YEARS, Validation(scheme="retroactive", initial_years=8, step=5))
    assert [list(YEARS[fold.new]) for fold in folds] == [
        [1989, 1991, 1992, 1993],
        list(range(1994, 1999)),
        [1999, 2000],
    ]
    assert [YEARS[fold.train].max() for fold in folds] == [1988, 1993, 1998]


def test_the_inner_window_narrows_on_a_short_record():
    assert inner_folds(np.arange(8), Validation()).fewest == 7


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"window": 15}, "window"),
        ({"scheme": "retroactive", "initial_years": 5}, "initial_years"),
        ({"scheme": "retroactive", "initial_years": 19}, "initial_years"),
    ],
)
def test_folds_that_are_too_small_are_refused(settings, key):
    with pytest.raises(ProjectError) as caught:
        outer_folds(YEARS, Validation(**settings))
    assert caught.value.key == ("validation", key)
