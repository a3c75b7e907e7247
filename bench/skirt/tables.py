"""Writers for SKIRT's two binary formats, which it imports much faster than text.

Both are sequences of 8-byte items; SKIRT's StoredColumns.hpp and StoredTable.hpp give the layouts.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from bench.models import Array

TAGS = ("SKIRT X\n", 0x010203040A0BFEFF)


def pack(*items: str | int | Array) -> bytes:
    """Encodes words, counts and arrays of doubles."""

    def encode(item: str | int | Array) -> bytes:
        if isinstance(item, str):
            return item.encode("ascii").ljust(8)
        return np.asarray(item, "<u8" if isinstance(item, int) else "<f8").tobytes()

    return b"".join(map(encode, items))


def write_columns(path: Path, units: Sequence[str], rows: Array) -> None:
    """Writes a table whose columns are in the order that SKIRT expects, so need no names."""
    header = pack(*TAGS, 0, *rows.shape, *(f"column{i}" for i in range(len(units))), *units)
    path.write_bytes(header + pack(rows, "SCOLEND\n"))


def write_flat_spectra(path: Path) -> None:
    """Writes a family of flat spectra whose luminosity equals their index, from 0 to 1.

    SKIRT tabulates a cell's spectrum whenever it launches from another cell. With two points that
    costs next to nothing, whereas a black body would add to its time for each packet.
    """
    axes = (2, "lambda", "index", "m", "1", "lin", "lin")
    points = (2, np.array([1e-7, 1e-5]), 2, np.array([0.0, 1.0]))
    quantity = (1, "Llambda", "W/m", "lin", np.array([0.0, 0.0, 1.0, 1.0]))
    path.write_bytes(pack(*TAGS, *axes, *points, *quantity, "STABEND\n"))
