"""Check the header and length of a classic NetCDF file, since the library reads a lost tail as zeros."""

from math import prod
from pathlib import Path
from typing import BinaryIO

_TYPE_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def is_whole(path: Path) -> bool:
    """Whether the file is as long as its header says. True for the HDF5 kind, which the library checks itself."""
    with path.open("rb") as file:
        magic = file.read(4)
        if magic[:3] != b"CDF":
            return True
        size = path.stat().st_size
        try:
            return all(spans[-1][1] <= size for spans in stored_variables(file, size) if spans)
        except (EOFError, LookupError):
            return False


def stored_variables(file: BinaryIO, size: int) -> list[list[tuple[int, int]]]:
    """Where each variable starts and ends in the file: once, or once for each record. Raises if it is not classic."""
    file.seek(0)
    magic = file.read(4)
    if magic[:3] != b"CDF":
        raise EOFError
    return _Header(file, magic[3], size).spans()


class _Header:
    def __init__(self, file: BinaryIO, version: int, size: int) -> None:
        self.file, self.size = file, size
        self.count_width = 8 if version == 5 else 4
        self.offset_width = 4 if version == 1 else 8

    def spans(self) -> list[list[tuple[int, int]]]:
        records = self._count()
        lengths = []
        for _ in self._entries():
            self._skip(self._count())
            lengths.append(self._count())
        self._skip_attributes()
        variables = [self._variable(lengths) for _ in self._entries()]
        per_record = [size for _, size, grows in variables if grows]
        stride = sum(per_record) if len(per_record) == 1 else sum(size + -size % 4 for size in per_record)
        if records == 256**self.count_width - 1:  # streamed: the length of the file gives the number of records
            records = 0
        if per_record and (records - 1) * stride > self.size:
            raise EOFError
        return [
            [(begin + record * stride, begin + record * stride + size) for record in range(records if grows else 1)]
            for begin, size, grows in variables
        ]

    def _variable(self, lengths: list[int]) -> tuple[int, int, bool]:
        """Where it begins, its size (that of one record if it has records), and whether it has."""
        self._skip(self._count())
        shape = [lengths[self._count()] for _ in range(min(self._count(), 1025))]
        self._skip_attributes()
        size = _TYPE_SIZES[self._number(4)] * prod(length or 1 for length in shape)
        self._count()
        return self._number(self.offset_width), size, shape[:1] == [0]

    def _skip_attributes(self) -> None:
        for _ in self._entries():
            self._skip(self._count())
            self._skip(_TYPE_SIZES[self._number(4)] * self._count())

    def _entries(self) -> range:
        self._number(4)
        count = self._count()
        if 8 * count > self.size:
            raise EOFError
        return range(count)

    def _count(self) -> int:
        return self._number(self.count_width)

    def _number(self, width: int) -> int:
        raw = self.file.read(width)
        if len(raw) < width:
            raise EOFError
        return int.from_bytes(raw, "big")

    def _skip(self, length: int) -> None:
        if length > self.size:
            raise EOFError
        self.file.seek(length + -length % 4, 1)
