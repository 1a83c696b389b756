"""Turn the numbers that stand for 'missing' into NaN: those that are declared, and those that are evident.

A customary flag is evident only where the other values show that it cannot be a measurement. One that is merely
suspect is kept, with a warning.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding, note, warning
from seasonal.formats.record import Record
from seasonal.messages import Text

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999)
_OTHERS = (888, 888.8, 8888, 32767)
_CUSTOMARY = (
    *_NINES,
    *_OTHERS,
    65535,
    *(-flag for flag in (*_NINES, *_OTHERS)),
    -9.9,
    -9.99,
    -88.8,
    -99.8,
    -32768,
    -1000,
)
_TRACES = (888, 888.8, 8888, -88.8, -888, -888.8, -8888)  # some services write these for a trace of rain
_HUGE = 1e15  # fill values such as 1e20 and 9.97e36; no climate variable comes near
_ROUNDING = 3e-7  # a flag may have been stored in single precision
_SAMPLE = 1_000_000
_RAIN = re.compile(r"rain|prec|prcp|ppt|pluie|lluvia|chuva|\b(mm|rr|pr)\b")
_TEMPERATURE = re.compile(r"temp|\bt_?(max|min|mean)|sst|celsius|°c|deg(rees?)?[ _]?c")


def mask_missing(record: Record, declared: Sequence[float | str], *, evident: bool = True) -> Record:
    """The record with NaN for its flags, and a finding for each. Flags that are words are the table reader's work."""
    values, source = record.values.to_numpy(), record.files[0].name if record.files else ""
    if not values.size:
        return record
    findings: list[Finding] = []
    for flag in _numbers(declared):
        if count := int((found := _equal(values, flag)).sum()):
            values = np.where(found, np.nan, values)
            findings.append(
                note(
                    source,
                    Text("{flag:.10g} is read as missing, as declared ({values}).", flag=flag, values=_times(count)),
                    code="declared_flag",
                )
            )
    low, high = _ends(values)
    if max(-low, high) >= _HUGE:
        found = np.abs(values) >= _HUGE
        values = np.where(found, np.nan, values)
        findings.append(
            note(
                source,
                Text(
                    "Fill values beyond ±{limit:g} are read as missing ({values}).",
                    limit=_HUGE,
                    values=_times(found.sum()),
                ),
                code="fill_values",
            )
        )
    if evident:
        about = " ".join([str(record.values.name), *(str(text) for text in record.values.attrs.values())]).lower()
        for flag, sure in (*_outlying(values, about), *_heaped(values)):
            if not (count := int((found := _equal(values, flag)).sum())):
                continue
            if sure:
                values = np.where(found, np.nan, values)
            finding = _flag_finding(flag, count, source, sure=sure)
            findings += [finding] if finding not in findings else []
    if not findings:
        return record
    return replace(record, values=record.values.copy(deep=False, data=values), findings=(*record.findings, *findings))


def zero_traces(record: Record, codes: Sequence[float | str]) -> Record:
    """The record with zero for the numbers that stand for a trace of rain."""
    for code in _numbers(codes):
        values = record.values.to_numpy()
        if count := int((found := _equal(values, code)).sum()):
            cause = Text("{code:.10g} is a trace, and is read as zero ({values}).", code=code, values=_times(count))
            told = note(record.files[0].name if record.files else "", cause, code="declared_trace")
            zeroed = record.values.copy(deep=False, data=np.where(found, 0.0, values))
            record = replace(record, values=zeroed, findings=(*record.findings, told))
    return record


def clean_overview(record: Record, declared: Sequence[float | str]) -> Record:
    """A sample loses nothing by leaving out whatever may be a flag, even one that is not in the part that was read."""
    if record.overview is None:
        return record
    flagged = np.any([_equal(record.overview, flag) for flag in (*_CUSTOMARY, *_numbers(declared))], axis=0)
    return replace(record, overview=np.where(flagged, np.nan, record.overview))


def is_customary(value: float) -> bool:
    """Whether `value` is one of the numbers that are commonly used as flags."""
    return _customary(value) is not None


def _flag_finding(flag: float, count: int, source: str, *, sure: bool) -> Finding:
    if sure and flag in _TRACES:
        return warning(
            source,
            Text(
                "{flag:.10g} is evidently a flag, and is read as missing ({values}).", flag=flag, values=_times(count)
            ),
            code="evident_flag",
            remedy=Text(
                "If it means a trace of rain, set trace = {flag:.10g}; if not, list it under `missing`.", flag=flag
            ),
        )
    if sure:
        return note(
            source,
            Text(
                "{flag:.10g} is evidently a flag, and is read as missing ({values}).", flag=flag, values=_times(count)
            ),
            code="evident_flag",
        )
    return warning(
        source,
        Text("{flag:.10g} ({values}) may be a flag, but could be real and is kept.", flag=flag, values=_times(count)),
        code="possible_flag",
        remedy=Text("If it means 'missing', set missing = {flag:.10g}.", flag=flag),
    )


def _times(count: int) -> Text:
    return Text("1 value") if count == 1 else Text("{count:,} values", count=count)


def _numbers(declared: Sequence[float | str]) -> Iterator[float]:
    for flag in declared:
        if not isinstance(flag, str):
            yield float(flag)
        elif re.fullmatch(r"\s*[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,2})?\s*", flag):
            yield float(flag.replace(",", "."))


def _equal(values: Array, flag: float) -> Array:
    margin = abs(flag) * _ROUNDING
    return (values >= np.float64(flag - margin)) & (values <= np.float64(flag + margin))


def _ends(values: Array) -> tuple[float, float]:
    """The least and the greatest value; NaN if there is none."""
    return float(np.fmin.reduce(values, axis=None)), float(np.fmax.reduce(values, axis=None))


def _customary(value: float) -> float | None:
    return next((flag for flag in _CUSTOMARY if abs(value - flag) <= abs(flag) * _ROUNDING), None)


def _outlying(values: Array, about: str) -> Iterator[tuple[float, bool]]:
    """Customary flags that lie well beyond all other values, and whether each is sure."""
    counts: dict[float, int] = {}
    rest = values
    low, high = _ends(rest)
    while (flag := _customary(low) or _customary(high)) is not None:
        found = _equal(rest, flag)
        counts[flag] = int(found.sum())
        rest = np.where(found, np.nan, rest)
        low, high = _ends(rest)
    for flag, count in counts.items():
        if np.isnan(low):
            yield flag, flag <= -99 or flag >= 9999
        elif flag < 0 and flag < 1.5 * low:
            if count >= 3 or flag <= -888 or (flag < -10 and flag < 3 * low):
                yield flag, flag < -10 or flag < 2 * low
            elif flag < -10:
                yield flag, False
        elif flag > 0 and flag > 1.5 * high:
            yield flag, count >= 3 or _impossible(flag, low, high, about)


def _impossible(flag: float, low: float, high: float, about: str) -> bool:
    """Whether even one value of `flag` cannot be real beside the others. Rainfall has a long tail."""
    size = max(high, -low)
    if flag >= 8888:
        return flag > 2 * size
    if flag >= 888:
        return flag > 5 * size
    if _RAIN.search(about):
        return False
    return bool(_TEMPERATURE.search(about)) or (low < -high / 4 and flag > 4 * size)


def _heaped(values: Array) -> Iterator[tuple[float, bool]]:
    """Customary flags that lie among the other values, but are far more frequent than all their neighbours together."""
    sample = values.flat[:: values.size // _SAMPLE | 1]
    sample = np.sort(sample[np.abs(sample) >= 90])
    for flag in _CUSTOMARY:
        margins = abs(flag) * np.array([-0.04, -_ROUNDING, _ROUNDING, 0.04])
        before, first, last, after = np.searchsorted(sample, flag + margins)
        count, neighbours = last - first, (first - before) + (after - last)
        if count >= 10 and count > 3 * neighbours:
            # Around 99 a heap can be real: a gap filled with a mean, or a humidity sensor at its limit.
            yield flag, not 0 < flag < 100
