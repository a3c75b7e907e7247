"""The meshes of yt, as grids."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from . import _convert
from ._amr import BlockGrid, OctreeGrid, PatchGrid
from ._convert import Array
from ._errors import InvalidInputError
from ._grid import Grid
from ._grid_kinds import CartesianGrid, CylindricalGrid, SphericalGrid
from ._yt_fields import Key, Reader, in_code_units, in_si, is_extensive

# The names that yt gives to the axes of our cell arrays.
_AXES = {
    "cartesian": ("x", "y", "z"),
    "spherical": ("r", "theta", "phi"),
    "cylindrical": ("r", "z", "theta"),
    "polar": ("r", "z", "theta"),
}

# Files hold coordinates in single precision, whose pi is too large.
_ANGLE_ROUNDING = 1e-6

# Two edges are one if they are within this fraction of the narrower of their cells.
_SAME_EDGE = 0.01


class _Patch:
    """One of yt's grids, with its axes in our order."""

    def __init__(self, source: Any, order: list[int]) -> None:
        self._source, self._order = source, order
        self.number = int(source.id - source._id_offset)
        self.level = int(source.Level)
        self.lower = in_code_units(source.LeftEdge)[order]
        self.upper = in_code_units(source.RightEdge)[order]
        self.shape = tuple(int(source.ActiveDimensions[axis]) for axis in order)
        self.is_stretched = hasattr(source, "cell_widths")
        uncovered = source.child_mask if len(source.Children) else np.True_
        self.is_leaf, self.is_hidden = bool(uncovered.all()), not uncovered.any()

    def edges(self, axis: int) -> Array:
        if not self.is_stretched:
            return np.linspace(self.lower[axis], self.upper[axis], self.shape[axis] + 1)
        widths = np.asarray(self._source.cell_widths[self._order[axis]], dtype=np.float64)
        return np.append(self.lower[axis] + np.cumsum(widths) - widths, self.upper[axis])

    def fill(self, uncovered: Array) -> Array:
        """An array of all the cells, with 0 in those that finer ones cover."""
        values = np.zeros(self._source.ActiveDimensions)
        if self.is_leaf:
            values[...] = uncovered.reshape(values.shape)
        else:
            values[self._source.child_mask] = uncovered
        return values.transpose(self._order)


def _by_patch(dataset: Any, patches: list[_Patch]) -> Callable[[Key], list[Array]]:
    """Reads through all_data(), since yt's grids take z for the last axis in any geometry."""
    owners = np.asarray(dataset.all_data()["index", "grid_indices"], dtype=np.intp)
    grouped = np.argsort(owners, kind="stable")
    starts = np.searchsorted(owners[grouped], np.arange(len(dataset.index.grids) + 1))

    def read(key: Key) -> list[Array]:
        values = in_si(dataset.all_data()[key])[grouped]
        return [p.fill(values[starts[p.number] : starts[p.number + 1]]) for p in patches]

    return read


def read_mesh(dataset: Any) -> tuple[Grid, Reader]:
    """The grid of a dataset that has a mesh, and what reads its fields."""
    geometry = str(dataset.geometry)
    names = _convert.choice("the dataset's geometry", geometry, _AXES)
    order = [dataset.coordinates.axis_id[name] for name in names]
    yt = sys.modules["yt"]
    if isinstance(dataset.index, yt.geometry.grid_geometry_handler.GridIndex):
        grid, read = _from_patches(dataset, [_Patch(g, order) for g in dataset.index.grids])
    else:
        is_mesh = hasattr(dataset.index, "meshes")
        hexahedra = yt.data_objects.index_subobjects.unstructured_mesh.SemiStructuredMesh
        if is_mesh and not all(isinstance(mesh, hexahedra) for mesh in dataset.index.meshes):
            raise InvalidInputError(
                "dataset has an unstructured mesh; expected grids, an octree or particles"
            )
        grid, read = _from_cells(dataset, order, is_octree=geometry == "cartesian" and not is_mesh)

    def read_cells(key: Key) -> Array:
        if dataset.field_info[key].sampling_type == "particle":
            raise InvalidInputError(f"name is {key}, a field of particles; expected one by cell")
        return read(key)

    return grid, read_cells


def _from_patches(dataset: Any, patches: list[_Patch]) -> tuple[Grid, Reader]:
    seen = sorted((patch for patch in patches if not patch.is_hidden), key=lambda p: p.level)
    is_refined = len({patch.level for patch in seen}) > 1
    is_plain = str(dataset.geometry) == "cartesian" and not any(p.is_stretched for p in patches)
    if not (is_refined and is_plain):
        return _on_all_edges(dataset, seen)
    leaves = [patch for patch in patches if not patch.is_hidden]  # in yt's order
    if all(patch.is_leaf and patch.shape == leaves[0].shape for patch in leaves):
        blocks = BlockGrid([p.lower for p in leaves], [p.upper for p in leaves], leaves[0].shape)
        read_leaves = _by_patch(dataset, leaves)
        return blocks, lambda key: np.stack(read_leaves(key))
    nested = PatchGrid(*zip(*((patch.lower, patch.upper, patch.shape) for patch in patches)))
    read_all = _by_patch(dataset, patches)
    return nested, lambda key: nested.join(read_all(key))


def _on_all_edges(dataset: Any, patches: list[_Patch]) -> tuple[Grid, Reader]:
    """One grid with the edges of all patches, of which the later cover the earlier."""
    own = [[patch.edges(axis) for patch in patches] for axis in range(3)]
    edges = [
        _merge(np.concatenate([e[:-1] for e in each]), np.concatenate([e[1:] for e in each]))
        for each in own
    ]
    grid = _structured(str(dataset.geometry), edges)
    is_cut = math.prod(grid.shape) != sum(math.prod(patch.shape) for patch in patches)

    read_all = _by_patch(dataset, patches)

    def places(number: int) -> Iterator[tuple[slice, Any]]:
        """Along each axis, the cells of the grid in a patch, and the patch's cell for each."""
        for merged, each in zip(edges, own):
            middles = (merged[:-1] + merged[1:]) / 2
            inside = slice(*np.searchsorted(middles, each[number][[0, -1]]))
            yield inside, np.searchsorted(each[number], middles[inside]) - 1

    def composite(key: Key) -> Array:
        values = np.full(grid.shape, np.nan)
        for number, own_values in enumerate(read_all(key)):
            targets, sources = zip(*places(number))
            values[targets] = own_values[np.ix_(*sources)]
        return values

    def read(key: Key) -> Array:
        if is_cut and is_extensive(dataset.quan(1, dataset.field_info[key].units).units):
            volumes = grid.volumes * grid._metres(None) ** 3
            return composite(key) / composite(("index", "cell_volume")) * volumes
        return composite(key)

    return grid, read


def _from_cells(dataset: Any, order: list[int], is_octree: bool) -> tuple[Grid, Reader]:
    cells = dataset.all_data()
    centers, widths = (in_code_units(each)[:, order] for each in (cells.fcoords, cells.fwidth))

    def read(key: Key) -> Array:
        return in_si(dataset.all_data()[key])

    if is_octree:
        return OctreeGrid(centers, widths), read
    edges = [_merge(c - w / 2, c + w / 2) for c, w in zip(centers.T, widths.T)]
    shape = tuple(len(each) - 1 for each in edges)
    if math.prod(shape) != len(centers):
        raise InvalidInputError(
            f"dataset has {len(centers)} {dataset.geometry} cells that are refined, but not in "
            "grids; expected a Cartesian octree, or cells that line up along each axis"
        )
    index = tuple(np.searchsorted(each, c) - 1 for each, c in zip(edges, centers.T))
    by_cell = np.argsort(np.ravel_multi_index(index, shape)).reshape(shape)
    return _structured(str(dataset.geometry), edges), lambda key: read(key)[by_cell]


def _merge(lower: Array, upper: Array) -> Array:
    """The distinct edges of cells along one axis."""
    edges, widths = np.concatenate([lower, upper]), np.tile(upper - lower, 2)
    rising = np.argsort(edges)
    edges, widths = edges[rising], widths[rising]
    is_new = np.diff(edges) > _SAME_EDGE * np.minimum(widths[:-1], widths[1:])
    return np.compress(np.append(True, is_new), edges)


def _structured(geometry: str, edges: Sequence[Array]) -> Grid:
    if geometry == "cartesian":
        return CartesianGrid(*edges)
    r, second, phi = edges
    _round_to(r, 0, 0.0, _SAME_EDGE * (r[1] - r[0]) if r[0] < 0 else 0.0)
    _round_to(phi, -1, phi[0] + 2 * math.pi)
    if geometry != "spherical":
        return CylindricalGrid(r, second, phi)
    _round_to(second, 0, 0.0)
    _round_to(second, -1, math.pi)
    return SphericalGrid(r, second, phi)


def _round_to(edges: Array, end: int, exact: float, within: float = _ANGLE_ROUNDING) -> None:
    if abs(edges[end] - exact) <= within:
        edges[end] = exact
