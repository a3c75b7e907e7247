"""Cell fields as VTK files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from functools import lru_cache, partial
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from . import _convert, _export, _plot, _vtk_file, _vtk_meshes
from ._convert import Array, FilePath
from ._errors import InvalidInputError
from ._grid_kinds import CartesianGrid
from ._tally import Tally
from ._vtk_file import DataArray, held
from ._vtk_meshes import Indices

if TYPE_CHECKING:
    from ._result import Result

# The unit of each field without bins of wavelength, and with them.
_UNITS = {
    "mean_intensity": ("W m-2 sr-1", "W m-3 sr-1"),
    "flux": ("W m-2", "W m-3"),
    "absorbed": ("W", "W m-1"),
    "heating": ("W", "W"),
    "force": ("N", "N"),
    "temperature": ("K", "K"),
    "saturation": ("", ""),
}
_VECTORS = ("flux", "force")


class _Field(NamedTuple):
    name: str
    tally: Tally
    unit: str


def write_vtk(result: Result, path: FilePath) -> None:
    """Writes every cell field with its errors as a VTK file, which ParaView opens.

    Coordinates are in the grid's unit. A field with a first axis has an array for each bin, kind of
    dust, level or line, such as `mean_intensity_3` and `mean_intensity_3_error`. A curved cell is
    drawn in pieces, each with the values of the whole, and the array `cell` has its flat index.
    A Voronoi grid needs SciPy.

    Args:
        path: Of the file, which replaces an old one only when it is whole. It ends in ".vtu", or
            for a `CartesianGrid` in ".vtr", which is leaner.
    """
    target, grid = _export.destination(path), result.grid
    kept = list(_fields(result))
    if not kept:
        raise InvalidInputError("the run kept no cell field to write; run with fields=True")
    if target.suffix.lower() == ".vtr" and isinstance(grid, CartesianGrid):
        mesh = _vtk_meshes.rectilinear(grid)
    elif target.suffix.lower() == ".vtu":
        mesh = _vtk_meshes.unstructured(grid)
    else:
        expected = "one that ends in .vtu, or for a CartesianGrid in .vtr, as ParaView goes by that"
        raise _convert.refusal("path", path, expected)

    volumes = grid.volumes.ravel()[mesh.cells] * result.length_unit**3
    by_cell = [*_arrays(result, kept, mesh.cells), held("cell_volume", volumes, unit="m3")]
    by_cell.append(held("cell", mesh.cells, "<i8"))
    constants = [held("length_unit", np.array([result.length_unit]), unit="m")]
    if result.wavelengths is not None:
        constants.append(held("wavelengths", result.wavelengths, unit="m"))
    with _export.replacing(target) as draft, draft.open("wb") as file:
        _vtk_file.write(file, mesh.layout, by_cell, constants)


def _fields(result: Result) -> Iterator[_Field]:
    """A result refuses what its run did not keep."""
    for name, units in _UNITS.items():
        with suppress(InvalidInputError):
            yield _Field(name, getattr(result, name), units[result.wavelengths is not None])
    per_length = f"{1 / result.length_unit:.15g} m-1".removeprefix("1 ")
    units_of_lines = {"mean_intensity": _UNITS["mean_intensity"][1], "absorption": per_length}
    with suppress(InvalidInputError):
        for index in count():
            molecule = result.molecule(index)
            for name in (field.name for field in fields(molecule)):
                unit = units_of_lines.get(name, "")
                yield _Field(f"molecule_{index}_{name}", getattr(molecule, name), unit)


def _arrays(result: Result, kept: list[_Field], cells: Indices) -> Iterator[DataArray]:
    """Components along the axes of a curved grid are scalars, lest they be drawn as arrows."""
    size, axes = int(np.prod(result.grid.shape)), _plot._basis(result)

    @lru_cache(maxsize=1)
    def fetched(tally: Tally, statistic: str) -> Array:
        return tally.fetch(statistic)

    def part(field: _Field, statistic: str, first: tuple[int, ...], along: slice) -> Array:
        values: Array = fetched(field.tally, statistic)[first]
        return values.reshape(size, 3 if field.name in _VECTORS else 1)[cells, along]

    for field in kept:
        is_vector = field.name in _VECTORS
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
