"""Predictors that lie outside anything the models have learnt from."""

from collections.abc import Iterator

import numpy as np

from seasonal.findings import Finding, warning
from seasonal.messages import Text
from seasonal.models.predictors import Predictors, joined, standard_design

_LEADING = 3
# In standard deviations: beyond the record, and from the mean. Together they pass about one ordinary year in a hundred.
_BEYOND_RECORD = 0.5
_FROM_MEAN = 2.5


def extrapolations(predictors: Predictors, labels: list[str]) -> Iterator[Finding]:
    """A warning for each new year and predictor whose series, leading components or standard indices break the record.

    `labels` name the new years.
    """
    for group in predictors.groups:
        own = predictors.only([block for block in predictors.blocks if block.group == group])
        design = own.design(_LEADING)
        if (indices := own.indices()) is not None:
            design = joined([standard_design(indices.values, indices.names, own.years), design])
        beyond = np.maximum(design.new - design.train.max(0), design.train.min(0) - design.new)
        for label, values, excess in zip(labels, design.new, beyond, strict=True):
            excess = np.where(np.abs(values) > _FROM_MEAN, excess, 0)
            if excess.max() > _BEYOND_RECORD:
                term = int(excess.argmax())
                cause = Text(
                    "For {season}, {term} is {distance:.1f} standard deviations from its mean, and no training year "
                    "was more than {record:.1f} on that side. The forecast rests on conditions that the model has "
                    "never seen, and may be much too confident.",
                    season=label,
                    term=design.names[term],
                    distance=abs(values[term]),
                    record=(design.train[:, term] * np.sign(values[term])).max(),
                )
                remedy = Text("Check the data. If they are right, issue more cautious probabilities.")
                yield warning(group, cause, code="extrapolation", remedy=remedy)
