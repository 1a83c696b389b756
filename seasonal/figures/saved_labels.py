"""Titles and labels that datasets hold in English, as texts that can be translated."""

import re

from seasonal.given_names import named
from seasonal.language import local_digits, say
from seasonal.messages import Text

# The phases of an index, in the order of their numbers.
PHASES = (Text("negative"), Text("positive"), Text("rapidly falling"), Text("rapidly rising"), Text("near zero"))
_FIXED = {
    str(text): text
    for text in (
        Text("Correlation with the predictand's area mean"),
        Text("Mean-square skill"),
        Text("Pearson correlation"),
        Text("Spearman correlation"),
        Text("Kendall's tau"),
        Text("Ranked probability skill"),
        Text("Mean of the standardised predictor in each category"),
        Text("Share of the inner folds and points in which the predictor was chosen"),
        Text("Change per standard deviation of an earlier month"),
        Text("Weight of each year's anomaly in the constructed analogue"),
        Text("Canonical variate, in standard deviations within a category"),
        Text("Change per standard deviation of the predictor, for above normal against normal"),
        Text("Slope of each quantile"),
        Text("Change in the probability of below normal per standard deviation of the predictor"),
        Text("Change in the probability of above normal per standard deviation of the predictor"),
        Text("Change per standard deviation of the predictor"),
        Text("Analogue years, nearest first"),
        Text("Years in the same phase"),
        Text("Weight given to each strength of signal"),
        Text("Weight in the combination"),
        Text("Lasso profile for the area mean"),
        Text("Ridge trace for the area mean"),
        Text("Principal oscillation pattern"),
        Text("Share of the variance that the trees explain"),
        Text("The predictor's anomaly that is forecast for the target season"),
        Text("Hasselmann's test of the first predictors"),
        Text("number of predictors"),
        Text("rho squared"),
        Text("95% limit of chance"),
        Text("forecast year"),
        *PHASES,
        Text("no signal"),
        Text("lag steps"),
        Text("months"),
        Text("years"),
        Text("year"),
        Text("penalty"),
        Text("level"),
        Text("mode"),
        Text("pattern"),
        Text("months back"),
        Text("below"),
        Text("normal"),
        Text("above"),
        Text("western tropical Pacific"),
        Text("central and eastern tropical Pacific"),
        Text("North Pacific"),
        Text("South Pacific"),
        Text("tropical Indian Ocean"),
        Text("southern Indian Ocean"),
        Text("tropical Atlantic"),
        Text("North Atlantic"),
        Text("South Atlantic"),
        Text("Remainder"),
        Text("The months already observed"),
        Text("The predictand's last months"),
    )
}


def saved_label(label: str) -> str:
    """A label that is not one of ours, such as a predictor's name, stays as it is."""
    if found := re.fullmatch(r"(\d+)% of the variance", label):
        return Text("{share:.0%} of the variance", share=int(found[1]) / 100)
    if found := re.fullmatch(r"Change per unit of (.+)", label):
        return Text("Change per unit of {name}", name=found[1])
    if found := re.fullmatch(r"Time to fade to 1/e, in (.+)", label):
        return Text("Time to fade to 1/e, in {steps}", steps=saved_label(found[1]))
    if found := re.fullmatch(r"Period of the oscillation, in (.+)", label):
        return Text("Period of the oscillation, in {steps}", steps=saved_label(found[1]))
    group, _, region = label.rpartition(": ")
    if group and region in _FIXED:
        return Text("{where}: {what}", where=group, what=_FIXED[region])
    return _FIXED.get(label) or named(label)


def coordinate_label(dim: str, value: object) -> str:
    return (
        say(saved_label(value))
        if isinstance(value, str)
        else f"{say(saved_label(dim.replace('_', ' ')))} {local_digits(format(value, 'g'))}"
    )
