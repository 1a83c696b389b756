"""The EOFs of a nested cross-validation, found once for each set of years.

The inner fold that withholds 1990 within the fold that withholds 2000 learns from the same years as the one that
withholds 2000 within 1990. A variable that no fold fills, transforms or detrends has the same EOFs in both, so half of
the work can be saved. A set's EOFs depend on its own years alone, to the last digit: even the values are measured from
one of them.
"""

import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from seasonal.arrays import Array, runs
from seasonal.models import eofs
from seasonal.models.splits import Splits

_SETS_AT_ONCE = 120
# Beyond this, as in a record of a hundred years, each fold finds its own.
_MOST_BYTES = 200e6

# The `(set, row, row)` Gram matrices of some sets of years, with the values measured from one row that they all have.
GramMaker = Callable[[Splits, int], Array]
_Work = Callable[[Splits, int], Sequence[Array]]


@dataclass
class _Batch:
    """Sets that are worked on together. Each of `arrays` has a row for each set."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    arrays: Sequence[Array] = ()


class SharedEofs:
    """`sets` is `(set, training year)`, and may have repeats. `rows` counts the training and the forecast years."""

    def __init__(self, sets: Array, rows: int) -> None:
        sets = np.unique(sets, axis=0)
        years = sets.shape[1]
        # Two withheld windows cannot cover the first, the last and the middle year, unless the record is very short.
        preferred = np.array([0, years - 1, years // 2, *range(years)])
        origins = preferred[sets[:, preferred].argmax(1)]
        self._batches = [
            (sets[origins == origin][part], int(origin))
            for origin in np.unique(origins)
            for part in runs(int((origins == origin).sum()), _SETS_AT_ONCE)
        ]
        self._places = {
            train.tobytes(): (number, place)
            for number, (batch, _) in enumerate(self._batches)
            for place, train in enumerate(batch)
        }
        self._years, self._room = years, int(_MOST_BYTES // (8 * len(sets) * rows * years))
        self._found: dict[Hashable, list[_Batch]] = {}
        self._lock = threading.Lock()

    def modes(self, name: Hashable, make: GramMaker, train: Array, new: Array, splits: Splits) -> eofs.Modes | None:
        """Those of the `splits` of a fold with the rows `train` and `new`. None if they are not among the sets."""

        def work(sets: Splits, origin: int) -> Sequence[Array]:
            return eofs.scores_of_every_row(make(sets, origin), sets.train)

        if (found := self._of_splits(("modes", name), work, train, splits)) is None:
            return None
        singular, scores = (array[..., : len(train)] for array in found)
        rows = np.concatenate([train, new])
        has_row = splits.target < len(rows)
        target = scores[np.arange(len(splits)), rows[np.where(has_row, splits.target, 0)]] * has_row[:, None]
        return eofs.Modes(scores[:, train] * splits.train[:, :, None], target, singular)

    def grams(self, name: Hashable, make: GramMaker, train: Array, splits: Splits) -> Array | None:
        """As `modes`, but the `(split, training year, training year)` Gram matrices, to which more may be added."""
        found = self._of_splits(("grams", name), lambda sets, origin: [make(sets, origin)], train, splits)
        return None if found is None else found[0][:, train[:, None], train]

    def _of_splits(self, name: Hashable, work: _Work, train: Array, splits: Splits) -> list[Array] | None:
        sets = np.zeros((len(splits), self._years), bool)
        sets[:, train] = splits.train
        places = [place for one in sets if (place := self._places.get(one.tobytes()))]
        if len(places) < len(sets) or (batches := self._batches_of(name)) is None:
            return None
        self._complete(batches, sorted({number for number, _ in places}), work)
        each = ([array[place] for array in batches[number].arrays] for number, place in places)
        return [np.array(parts) for parts in zip(*each, strict=True)]

    def _batches_of(self, name: Hashable) -> list[_Batch] | None:
        with self._lock:
            if name not in self._found and len(self._found) < self._room:
                self._found[name] = [_Batch() for _ in self._batches]
            return self._found.get(name)

    def _complete(self, batches: list[_Batch], numbers: Sequence[int], work: _Work) -> None:
        """A thread first takes the batches that no other is working on, and then waits for the rest."""
        for wait in (False, True):
            for number in numbers:
                batch, (train, origin) = batches[number], self._batches[number]
                if not batch.arrays and batch.lock.acquire(wait):
                    try:
                        batch.arrays = batch.arrays or work(Splits(train, np.zeros(len(train), int)), origin)
                    finally:
                        batch.lock.release()
