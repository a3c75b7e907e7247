"""VTK's XML formats, in the version that every ParaView reads.

One array at a time is held and compressed, since a field by wavelength on a curved grid can be
many times the size of its result.
"""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK = 1 << 20
_TYPES = {"<f8": "Float64", "<i8": "Int64", "|u1": "UInt8"}


class DataArray(NamedTuple):
    """An array of a file, whose values are computed only when they are written."""

    name: str
    values: Callable[[], NDArray[Any]]
    dtype: str = "<f8"
    components: int = 1
    unit: str = ""


def data_array(name: str, values: NDArray[Any], dtype: str = "<f8", unit: str = "") -> DataArray:
    """An array that exists already. A second axis holds its components."""
    return DataArray(name, lambda: values, dtype, (*values.shape, 1)[1], unit)


class Layout(NamedTuple):
    """A kind of dataset, the attributes of it and of its piece, and the piece's geometry."""

    kind: str
    attributes: str
    piece: str
    sections: dict[str, list[DataArray]]


def write(
    file: BinaryIO, layout: Layout, by_cell: Sequence[DataArray], constants: Sequence[DataArray]
) -> None:
    """Writes the XML, the arrays after it, and then the XML again with their offsets."""
    sections = {"FieldData": constants, **layout.sections, "CellData": by_cell}
    offsets = {(tag, array.name): 0 for tag, arrays in sections.items() for array in arrays}

    def section(tag: str) -> str:
        elements = (_element(array, offsets[tag, array.name], tag) for array in sections[tag])
        return f"<{tag}>\n{''.join(elements)}</{tag}>\n"

    def markup() -> bytes:
        return (
            f'<?xml version="1.0"?>\n<VTKFile type="{layout.kind}" version="1.0" '
            'byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">\n'
            f"<{layout.kind}{layout.attributes}>\n{section('FieldData')}<Piece {layout.piece}>\n"
            f"{''.join(map(section, [*layout.sections, 'CellData']))}"
            f'</Piece>\n</{layout.kind}>\n<AppendedData encoding="raw">\n_'
        ).encode("ascii")

    start = file.write(markup())
    for tag, arrays in sections.items():
        for array in arrays:
            offsets[tag, array.name] = file.tell() - start
            _append(file, np.ascontiguousarray(array.values(), array.dtype))
    file.write(b"\n</AppendedData>\n</VTKFile>\n")
    file.seek(0)
    file.write(markup())


def _element(array: DataArray, offset: int, tag: str) -> str:
    """The XML element of an array. Its length does not depend on the offset."""
    tuples = f' NumberOfTuples="{len(array.values())}"' if tag == "FieldData" else ""
    unit = f'<InformationKey name="UNITS_LABEL" location="vtkDataArray">{array.unit}'
    return (
        f'<DataArray Name="{array.name}" type="{_TYPES[array.dtype]}"{tuples} '
        f'NumberOfComponents="{array.components}" format="appended" '
        + f'offset="{offset}"'.ljust(30)
        + (f">{unit}</InformationKey></DataArray>\n" if array.unit else "/>\n")
    )


def _append(file: BinaryIO, values: NDArray[Any]) -> None:
    """The number of blocks, the full and the last size, each compressed size, then the blocks."""
    data = values.reshape(-1).view(np.uint8).data
    blocks = [zlib.compress(data[i : i + _BLOCK], 1) for i in range(0, len(data), _BLOCK)]
    sizes = [len(blocks), _BLOCK, len(data) % _BLOCK, *map(len, blocks)]
    file.write(np.array(sizes, "<u8").tobytes())
    file.writelines(blocks)
