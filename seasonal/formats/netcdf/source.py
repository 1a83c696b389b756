"""A set of variables with named dimensions, whether from a file or from xarray, and how their values are decoded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.formats import limits

Key = tuple[slice | int, ...]

_HUGE = 1e19  # 1e20, 9.999e20 and 9.97e36 are all usual fill values, declared or not
_DEFAULT_FILLS = {"i2": -32767, "u2": 65535, "i4": -2147483647, "u4": 4294967295}


@dataclass(frozen=True)
class Variable:
    """`fetch` gives a part of the values as they are stored. `chunks` is the size of a stored block, if known.

    With `whole_fields`, as in GRIB, `fetch` holds each field whole before it cuts the part out. `label` names
    the file.
    """

    name: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    attrs: Mapping[str, Any]
    fetch: Callable[[Key], Array]
    chunks: tuple[int, ...] | None = None
    whole_fields: bool = False
    label: str = ""

    def text(self, attribute: str) -> str:
        value = self.attrs.get(attribute, "")
        return (value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)).strip()

    def numeric(self, attribute: str) -> Array:
        """The numbers in an attribute, which some programs write as text; none if it is absent."""
        try:
            return np.asarray(self.attrs.get(attribute, ()), dtype=float).ravel()
        except (TypeError, ValueError):
            return np.empty(0)

    @property
    def is_numeric(self) -> bool:
        return self.dtype.kind in "fiub"

    @property
    def value_dims(self) -> tuple[str, ...]:
        """The dimensions, less the one that counts the letters of fixed-width text."""
        return self.dims[:-1] if self.dtype == "S1" else self.dims

    def stored(self) -> Array:
        limits.check_axis(max(self.shape, default=1), self.name, self.label)
        limits.check_values(prod(self.shape), self.label)
        return self.fetch((slice(None),) * len(self.dims))

    def numbers(self) -> Array:
        return self.decode(self.stored())

    def coordinates(self) -> Array:
        """As `numbers`, but 0.1 stored in single precision is 0.1."""
        values = self.numbers()
        return values.astype(np.float32).astype(str).astype(float) if self.dtype == np.float32 else values

    def strings(self) -> list[str]:
        stored = self.stored()
        if self.is_numeric:
            return [f"{value:.15g}" for value in (self.coordinates() if self.dtype.kind == "f" else stored).ravel()]
        if self.dtype == "S1" and stored.ndim:
            return [_decoded(row.tobytes().split(b"\0")[0]) for row in stored.reshape(-1, stored.shape[-1])]
        return [_decoded(item) if isinstance(item, bytes) else str(item).strip() for item in stored.ravel()]

    def decode(self, stored: Array) -> Array:
        """Stored numbers as floats: unpacked, with NaN for the declared flags."""
        flags = np.concatenate([self.numeric("_FillValue"), self.numeric("missing_value")])
        if not flags.size and stored.dtype.str[1:] in _DEFAULT_FILLS:
            flags = np.array([_DEFAULT_FILLS[stored.dtype.str[1:]]])
        with np.errstate(invalid="ignore", over="ignore"):  # damaged or absurd numbers become missing below
            values = np.array(stored, dtype=float)
            missing = ~(np.abs(values) < _HUGE)
            for flag in flags[np.abs(flags) < _HUGE]:
                # A flag and the values are not always stored in the same precision.
                missing |= values == flag if stored.dtype.kind != "f" else np.abs(values - flag) <= 2e-7 * abs(flag)
            if stored.dtype.kind == "i" and self.text("_Unsigned").lower() == "true":
                values %= 2.0 ** (8 * stored.dtype.itemsize)
            if "_FillValue" not in self.attrs and "missing_value" not in self.attrs:
                missing |= self._invalid(values)
            for factor in self.numeric("scale_factor")[:1]:
                values *= factor
            for offset in self.numeric("add_offset")[:1]:
                values += offset
        values[missing] = np.nan
        return values

    def _invalid(self, values: Array) -> Array:
        """Outside the valid range, where that is a data variable's only way to mark a value as missing.

        Many files give the range of packed values in unpacked units, or keep it after the values were changed, so it
        is not trusted beside a flag, on a coordinate, or in another type than that of the packed values.
        """
        ends = self.numeric("valid_range")
        if ends.size != 2:
            ends = np.array([[*self.numeric("valid_min"), -np.inf][0], [*self.numeric("valid_max"), np.inf][0]])
        given = [np.asarray(self.attrs[key]) for key in ("valid_range", "valid_min", "valid_max") if key in self.attrs]
        packed = "scale_factor" in self.attrs and any(limit.dtype.kind != self.dtype.kind for limit in given)
        if not given or packed or self.dims == (self.name,):
            return np.zeros(values.shape, dtype=bool)
        return (values < ends[0] - 1e-6 * abs(ends[0])) | (values > ends[1] + 1e-6 * abs(ends[1]))


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode("utf-8").strip()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace").strip()


@dataclass(frozen=True)
class VariableSet:
    """`label` names the file or object in messages."""

    label: str
    variables: Mapping[str, Variable]
    attrs: Mapping[str, Any]

    def along(self, *dims: str) -> list[Variable]:
        """The variables on just these dimensions, with a dimension's own coordinate first."""
        found = [variable for variable in self.variables.values() if variable.value_dims == dims]
        return sorted(found, key=lambda variable: variable.name not in dims)

    def coordinate(self, dim: str) -> Variable | None:
        variable = self.variables.get(dim)
        return variable if variable is not None and variable.value_dims == (dim,) else None
