"""Decode only those strips or tiles of a TIFF that a window needs.

tifffile finds them but needs a large extra package for LZW; Pillow has LZW but decodes only whole images of a few
number types. So the wanted pieces are handed to Pillow as a small TIFF of plain bytes, and made into numbers here.
"""

import struct
from io import BytesIO
from itertools import accumulate
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from seasonal.arrays import Array
from seasonal.messages import Text

COMPRESSIONS = {1: "none", 5: "LZW", 8: "deflate", 32946: "deflate", 32773: "PackBits"}
_BATCH_BYTES = 16 * 2**20
_LARGEST_PIECE = 160 * 10**6  # just under the size that Pillow refuses


def read_window(file: BinaryIO, page: Any, rows: Array, columns: Array) -> Array:
    """`(row, column)` floats from a single-band tifffile page. Pieces that the file leaves out are NaN."""
    height, width = (
        (page.tilelength, page.tilewidth)
        if page.is_tiled
        else (min(page.rowsperstrip, page.imagelength), page.imagewidth)
    )
    dtype = page.dtype.newbyteorder(page.parent.byteorder)
    row_bytes = width * dtype.itemsize
    if not 0 < height * row_bytes <= _LARGEST_PIECE:
        raise ValueError(Text("its strips are empty or too large"))
    across = -(-page.imagewidth // width)
    pieces = [(down, along) for down in np.unique(rows // height) for along in np.unique(columns // width)]
    pieces = [(down, along) for down, along in pieces if page.databytecounts[down * across + along]]
    window = np.full((len(rows), len(columns)), np.nan)
    at_once = max(_BATCH_BYTES // (height * row_bytes), 1)
    for first in range(0, len(pieces), at_once):
        batch = pieces[first : first + at_once]
        last_height = height if page.is_tiled else min(height, page.imagelength - batch[-1][0] * height)
        stored = [_stored(file, page, down * across + along) for down, along in batch]
        raw = _expanded(stored, int(page.compression), row_bytes, height, (len(batch) - 1) * height + last_height)
        values = _as_numbers(raw, dtype, int(page.predictor))
        for number, (down, along) in enumerate(batch):
            here, there = np.flatnonzero(rows // height == down), np.flatnonzero(columns // width == along)
            with np.errstate(invalid="ignore"):  # widening a signalling NaN raises a flag
                window[np.ix_(here, there)] = values[
                    np.ix_(number * height + rows[here] % height, columns[there] % width)
                ]
    return window


def _stored(file: BinaryIO, page: Any, piece: int) -> bytes:
    file.seek(page.dataoffsets[piece])
    return file.read(page.databytecounts[piece])


def _expanded(pieces: list[bytes], compression: int, row_bytes: int, height: int, rows: int) -> Array:
    """`(rows, row_bytes)` bytes."""
    if compression == 1:
        joined = b"".join(piece[: height * row_bytes] for piece in pieces)
        return np.frombuffer(joined, np.uint8, rows * row_bytes).reshape(rows, row_bytes)
    count, lengths = len(pieces), [len(piece) for piece in pieces]
    lists_at = 8 + 2 + 8 * 12 + 4  # after the head and a directory of eight tags
    offsets = list(accumulate(lengths[:-1], initial=lists_at + 8 * count))
    tags = [
        (256, 1, row_bytes),
        (257, 1, rows),
        (258, 1, 8),  # bits in a sample
        (259, 1, compression),
        (262, 1, 1),  # greyscale
        (273, count, lists_at if count > 1 else offsets[0]),
        (278, 1, height),
        (279, count, lists_at + 4 * count if count > 1 else lengths[0]),
    ]
    directory = b"".join(struct.pack("<HHII", tag, 4, size, value) for tag, size, value in tags)
    head = (
        struct.pack("<2sHIH", b"II", 42, 8, len(tags))
        + directory
        + struct.pack(f"<{2 * count + 1}I", 0, *offsets, *lengths)
    )
    with Image.open(BytesIO(b"".join([head, *pieces])), formats=["TIFF"]) as image:
        return np.asarray(image)


def _as_numbers(raw: Array, dtype: np.dtype[Any], predictor: int) -> Array:
    """Undo the differencing along rows that helps compression (TIFF 6.0, section 14, and Adobe's Technical Note 3)."""
    if predictor == 3:
        planes = np.cumsum(raw, axis=1, dtype=np.uint8).reshape(len(raw), dtype.itemsize, -1)
        return np.ascontiguousarray(planes.transpose(0, 2, 1)).view(dtype.newbyteorder(">"))[..., 0]
    if predictor == 2:
        whole = np.dtype(f"u{dtype.itemsize}")
        return np.cumsum(raw.view(whole.newbyteorder(dtype.byteorder)), axis=1, dtype=whole).view(
            dtype.newbyteorder("=")
        )
    return raw.view(dtype)
