"""The cells of every grid as the hexahedra and polyhedra of VTK."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _vtk_voronoi
from ._amr import BlockGrid, OctreeGrid, PatchGrid
from ._convert import Array
from ._grid import Grid
from ._grid_kinds import CartesianGrid, CylindricalGrid, SphericalGrid, VoronoiGrid
from ._vtk_file import DataArray, Layout, data_array

Indices = NDArray[np.int64]

_HEXAHEDRON, _POLYHEDRON = 12, 42
_CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
_WIDEST_ANGLE = math.pi / 24


class Mesh(NamedTuple):
    """The geometry of a file, and for each of its cells the flat index of the grid's."""

    layout: Layout
    cells: Indices


def rectilinear(grid: CartesianGrid) -> Mesh:
    """A Cartesian grid by its edges. In VTK's order of cells, x runs fastest."""
    extent = " ".join(f"0 {count}" for count in grid.shape)
    edges = {"Coordinates": [data_array(axis, each) for axis, each in zip("xyz", grid.edges)]}
    layout = Layout("RectilinearGrid", f' WholeExtent="{extent}"', f'Extent="{extent}"', edges)
    return Mesh(layout, _numbered(grid.shape).ravel("F"))


def unstructured(grid: Grid) -> Mesh:
    """Any grid, cell by cell. Neighbours share their common points, so contours have no gaps."""
    if isinstance(grid, VoronoiGrid):
        return _polyhedra(grid)
    if isinstance(grid, (SphericalGrid, CylindricalGrid)):
        points, corners, cells = _curved(grid)
    elif isinstance(grid, CartesianGrid):
        lattice = np.stack(np.meshgrid(*grid.edges, indexing="ij"), axis=-1)
        points, corners = _hexahedra([lattice[None]])
        cells = _numbered(grid.shape).ravel()
    else:
        assert isinstance(grid, (BlockGrid, PatchGrid, OctreeGrid))
        points, corners, cells = _boxes(grid)
    ends = 8 * np.arange(1, len(cells) + 1)
    return Mesh(_layout(points, corners.ravel(), ends, _HEXAHEDRON, []), cells)


def _numbered(shape: tuple[int, ...]) -> Indices:
    return np.arange(math.prod(shape)).reshape(shape)


def _layout(
    points: Array, corners: Indices, ends: Indices, cell_type: int, faces: list[DataArray]
) -> Layout:
    types = data_array("types", np.full(len(ends), cell_type, np.uint8), "|u1")
    cells = [data_array("connectivity", corners, "<i8"), data_array("offsets", ends, "<i8")]
    sections = {"Points": [data_array("xyz", points)], "Cells": [*cells, types, *faces]}
    piece = f'NumberOfPoints="{len(points)}" NumberOfCells="{len(ends)}"'
    return Layout("UnstructuredGrid", "", piece, sections)


def _hexahedra(lattices: Iterable[Array]) -> tuple[Array, Indices]:
    """The points and each cell's corners, of right-handed lattices given as [box, i, j, k, 3]."""
    points, corners, first = [np.empty((0, 3))], [np.empty((0, 8), np.int64)], 0
    for lattice in lattices:
        index = first + _numbered(lattice.shape[:-1])
        x, y, z = (count - 1 for count in index.shape[1:])
        each = [index[:, i : i + x, j : j + y, k : k + z].ravel() for i, j, k in _CORNERS]
        points.append(lattice.reshape(-1, 3))
        corners.append(np.stack(each, axis=-1))
        first += index.size
    return np.concatenate(points), np.concatenate(corners)


def _merged(points: Array, keys: NDArray[Any], corners: Indices) -> tuple[Array, Indices]:
    """One point for each row of keys that a corner uses."""
    used = np.flatnonzero(np.bincount(corners.ravel(), minlength=len(points)))
    order = used[np.lexsort(keys[used].T)]
    is_new = np.ones(len(order), bool)
    is_new[1:] = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
    renumbered = np.empty(len(points), np.int64)
    renumbered[order] = np.cumsum(is_new) - 1
    return points[order[is_new]], renumbered[corners]


def _boxes(grid: BlockGrid | PatchGrid | OctreeGrid) -> tuple[Array, Indices, Indices]:
    """The points, corners and cell indices of an AMR grid, without covered cells."""
    groups: list[tuple[Array, Array, tuple[int, ...]]]
    if isinstance(grid, PatchGrid):
        groups = list(zip(grid.lower[:, None], grid.upper[:, None], grid.cells))
    elif isinstance(grid, BlockGrid):
        groups = [(grid.lower, grid.upper, grid.shape[1:])]
    else:
        groups = [(grid.centers - grid.widths / 2, grid.centers + grid.widths / 2, (1, 1, 1))]
    lattices, finest = [], np.ptp(grid.bounds, axis=0)
    for lower, upper, shape in groups:
        steps = np.moveaxis(np.indices([count + 1 for count in shape]), 0, -1) / shape
        lattices.append(lower[:, None, None, None] + (upper - lower)[:, None, None, None] * steps)
        finest = np.minimum(finest, (upper - lower).min(axis=0, initial=np.inf) / shape)
    points, corners = _hexahedra(lattices)
    cells = np.flatnonzero(grid.volumes)
    # Two boxes round their common face differently.
    keys = np.rint((points - grid.bounds[0]) / finest * 1024)
    return *_merged(points, keys, corners[cells]), cells


def _curved(grid: SphericalGrid | CylindricalGrid) -> tuple[Array, Indices, Indices]:
    """The same of a curved grid. A cell that spans a wide angle is cut into straight pieces."""
    if isinstance(grid, SphericalGrid):
        r, theta_edges, phi_edges = grid._given
        theta, rows = _cut(theta_edges, math.pi)
        from_axis, z = np.outer(r, np.sin(theta)), np.outer(r, np.cos(theta))
    else:
        r, heights, phi_edges = grid._given
        # Downwards, as theta runs, which makes the three axes right-handed.
        from_axis, z = np.meshgrid(r, heights[::-1], indexing="ij")
        rows = np.arange(len(heights) - 1)[::-1]
    phi, sectors = _cut(phi_edges, 2 * math.pi)
    x, y = (np.multiply.outer(from_axis, f(phi)) for f in (np.cos, np.sin))
    points, corners = _hexahedra([np.stack(np.broadcast_arrays(x, y, z[..., None]), -1)[None]])
    # A full turn closes. Points on the axis stay apart: VTK mismatches faces that repeat a point.
    keys = _numbered(x.shape)
    if math.isclose(phi[-1] - phi[0], 2 * math.pi, rel_tol=1e-6):
        keys[..., -1] = keys[..., 0]
    index = _numbered((len(r) - 1, rows.max() + 1, sectors.max() + 1))
    return *_merged(points, keys.reshape(-1, 1), corners), index[:, rows][:, :, sectors].ravel()


def _cut(edges: Array | None, whole: float) -> tuple[Array, Indices]:
    """Finer edges of angle, and the cell that each piece belongs to."""
    edges = np.array([0, whole]) if edges is None else edges
    pieces = np.ceil(np.diff(edges) / _WIDEST_ANGLE * (1 - 1e-5)).astype(np.int64)
    knots = np.append(0, np.cumsum(pieces))
    return np.interp(np.arange(knots[-1] + 1), knots, edges), np.arange(len(pieces)).repeat(pieces)


def _polyhedra(grid: VoronoiGrid) -> Mesh:
    vertices, keys, corners, faces, cells = _vtk_voronoi.polygons(grid)
    points, corners = _merged(vertices, keys, corners)
    # Merging leaves some corners twice in a face, and some faces with no area.
    kept = np.sort(np.unique(faces * len(points) + corners, return_index=True)[1])
    kept = kept[np.bincount(faces[kept])[faces[kept]] >= 3]
    corners, faces, cells = corners[kept], faces[kept], cells[kept]

    # A cell is its number of faces, then for each face its number of corners and those corners.
    count = grid.shape[0]
    starts = np.flatnonzero(np.diff(faces, prepend=-1))
    sizes = np.diff(starts, append=len(faces))
    by_cell = np.bincount(cells[starts], minlength=count)
    ends = np.cumsum(by_cell + np.bincount(cells, minlength=count))
    stream = np.insert(np.insert(corners, starts, sizes), np.append(0, ends[:-1]), by_cell)
    offsets = ends + np.arange(count) + 1
    arrays = [data_array("faces", stream, "<i8"), data_array("faceoffsets", offsets, "<i8")]
    owners, own = np.divmod(np.unique(cells * len(points) + corners), len(points))
    own_ends = np.cumsum(np.bincount(owners, minlength=count))
    return Mesh(_layout(points, own, own_ends, _POLYHEDRON, arrays), np.arange(count))
