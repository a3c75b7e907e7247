"""Cell fields as VTK files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from . import _convert, _files, _vtk_file, _vtk_meshes
from ._convert import Array, FilePath
from ._errors import InvalidInputError
from ._grid_kinds import CartesianGrid
from ._result_view import FIELDS, ResultView, basis_axes, kept_fields
from ._tally import Tally
from ._vtk_file import DataArray, data_array
from ._vtk_meshes import Indices


class _Field(NamedTuple):
    name: str
    tally: Tally
    unit: str
    is_vector: bool = False


def write_vtk(result: ResultView, path: FilePath) -> None:
    """Writes every cell field with its errors as a VTK file, which ParaView opens.

    Coordinates are in the grid's unit. A field with a first axis has an array for each bin, kind of
    dust, level or line, such as `mean_intensity_3` and `mean_intensity_3_error`. A curved cell is
    drawn in pieces, each with the values of the whole, and the array `cell` has its flat index.
    A Voronoi grid needs SciPy.

    Args:
        path: Of the file, which replaces an old one only once complete. It ends in ".vtu", or
            for a `CartesianGrid` in ".vtr", which is smaller.
    """
    target, grid = _files.destination(path), result.grid
    kept = list(cell_fields(result))
    if not kept:
        raise InvalidInputError("the run kept no cell field to write; run with fields=True")
    if target.suffix.lower() == ".vtr" and isinstance(grid, CartesianGrid):
        mesh = _vtk_meshes.rectilinear(grid)
    elif target.suffix.lower() == ".vtu":
        mesh = _vtk_meshes.unstructured(grid)
    else:
        expected = "one that ends in .vtu, or for a CartesianGrid in .vtr, as ParaView requires"
        raise _convert.invalid("path", path, expected)

    volumes = grid.volumes.ravel()[mesh.cells] * result.length_unit**3
    by_cell = [*_arrays(result, kept, mesh.cells), data_array("cell_volume", volumes, unit="m3")]
    by_cell.append(data_array("cell", mesh.cells, "<i8"))
    constants = [data_array("length_unit", np.array([result.length_unit]), unit="m")]
    if result.wavelengths is not None:
        constants.append(data_array("wavelengths", result.wavelengths, unit="m"))
    with _files.replacing(target) as draft, draft.open("wb") as file:
        _vtk_file.write(file, mesh.layout, by_cell, constants)


def cell_fields(result: ResultView) -> Iterator[_Field]:
    """Every tally by cell, those of the molecules included, with its name and unit."""
    for name, tally in kept_fields(result).items():
        field = FIELDS[name]
        unit = field.unit if result.wavelengths is None else field.spectral_unit or field.unit
        yield _Field(name, tally, unit, field.is_vector)
    per_length = f"{1 / result.length_unit:.15g} m-1".removeprefix("1 ")
    units = {"mean_intensity": FIELDS["mean_intensity"].spectral_unit, "absorption": per_length}
    with suppress(InvalidInputError):
        for index in count():
            for name, tally in vars(result.molecule(index)).items():
                yield _Field(f"molecule_{index}_{name}", tally, units.get(name, ""))


def _arrays(result: ResultView, kept: list[_Field], cells: Indices) -> Iterator[DataArray]:
    """The arrays to write. Curvilinear components are scalars, since VTK's vectors are x, y, z."""
    size, axes = int(np.prod(result.grid.shape)), basis_axes(result)

    @lru_cache(maxsize=1)
    def fetched(tally: Tally, statistic: str) -> Array:
        return tally.fetch(statistic)

    def part(field: _Field, statistic: str, first: tuple[int, ...], along: slice) -> Array:
        values: Array = fetched(field.tally, statistic)[first]
        return values.reshape(size, 3 if field.is_vector else 1)[cells, along]

    for field in kept:
        is_vector = field.is_vector
        parts = {"": slice(0, 3 if is_vector else 1)}
        if is_vector and axes[0] != "x":
            parts = {f"_{axis}": slice(i, i + 1) for i, axis in enumerate(axes)}
        leading = field.tally.shape[: len(field.tally.shape) - len(result.grid.shape) - is_vector]
        for statistic, ending in (("value", ""), ("error", "_error")):
            for first in np.ndindex(leading):
                for axis, along in parts.items():
                    name = field.name + axis + "".join(f"_{i}" for i in first) + ending
                    values = partial(part, field, statistic, first, along)
                    yield DataArray(name, values, "<f8", along.stop - along.start, field.unit)
