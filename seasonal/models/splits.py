"""Several fits on one set of years, described so that they can be computed together."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array


@dataclass(frozen=True)
class Splits:
    """Split `s` learns from the rows where `train[s]` is true, and predicts row `target[s]`.

    `train` is `(split, training year)`. A target beyond the training years is one of the new years, which follow them.
    """

    train: Array
    target: Array

    def __len__(self) -> int:
        return len(self.target)

    @property
    def fewest(self) -> int:
        """The smallest number of years that a split learns from."""
        return int(self.train.sum(1).min())

    @property
    def mean(self) -> Array:
        """The `(split, year)` weights that give each split's training mean."""
        return self.train / self.train.sum(1, keepdims=True)

    def with_new_years(self, count: int) -> "Splits":
        years = self.train.shape[1]
        train = np.concatenate([self.train, np.ones((count, years), bool)])
        return Splits(train, np.concatenate([self.target, years + np.arange(count)]))
