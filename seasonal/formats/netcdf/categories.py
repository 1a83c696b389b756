"""Tercile probabilities: on a category dimension, or as three variables."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.category_names import category_number
from seasonal.formats.netcdf.roles import data_variables
from seasonal.formats.netcdf.source import Key, Variable, VariableSet
from seasonal.messages import Text


def category_order(source: VariableSet, dim: str, size: int) -> Array:
    """The places of below, normal and above along a dimension."""
    coordinate = source.coordinate(dim)
    if coordinate is None or size != 3:
        return np.arange(size)
    if coordinate.is_numeric:
        return np.argsort(coordinate.numbers())
    labels = coordinate.strings()
    if all(text.isdecimal() for text in labels):
        return np.argsort(labels)
    numbers = [category_number(text) for text in labels]
    if set(numbers) != {0, 1, 2}:
        raise DataError(
            Text("the categories are {labels}.", labels=listing(labels)),
            code="unknown_categories",
            file=source.label,
            remedy=Text("Name them below, normal and above."),
        )
    return np.argsort(np.array(numbers))


def stack_categories(source: VariableSet, wanted: str | None) -> VariableSet:
    """Where the data are three variables such as `prob_below`, the source with `probability` in their place."""
    names = [] if wanted in source.variables else data_variables(source)
    by_number = {category_number(name): source.variables[name] for name in names}
    if len(names) != 3 or set(by_number) != {0, 1, 2} or len({one.dims for one in by_number.values()}) > 1:
        return source
    parts = [by_number[number] for number in range(3)]

    def fetch(key: Key) -> Array:
        return np.stack([part.decode(part.fetch(key[:-1])) for part in parts], axis=-1)[..., key[-1]]

    first = parts[0]
    stacked = Variable("probability", (*first.dims, "category"), (*first.shape, 3), np.dtype(float), {}, fetch)
    others = {name: one for name, one in source.variables.items() if name not in names}
    return replace(source, variables={**others, "probability": stacked})
