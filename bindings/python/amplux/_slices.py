"""Plane cuts through cell arrays, for plots."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _convert
from ._amr import BlockGrid, OctreeGrid, PatchGrid
from ._boundaries import AXES
from ._convert import Array, Scalar
from ._errors import require
from ._grid import Grid
from ._grid_kinds import CartesianGrid, CylindricalGrid, SphericalGrid, VoronoiGrid
from ._plot_panels import Panel
from ._units import Dimension

Cells = NDArray[np.intp]

_PIXELS = 512
_NO_CELL = -1


def cut(
    grid: Grid,
    values: Array,
    length: Dimension,
    axis: str | None,
    position: Scalar | None,
    extent: ArrayLike | None,
) -> Panel:
    """The cells of a Cartesian grid in a plane; for any other, the cell at each of many pixels."""
    is_curved = isinstance(grid, (SphericalGrid, CylindricalGrid))
    axis = ("y" if is_curved else "z") if axis is None else axis
    normal = _convert.choice("axis", axis, AXES)
    lower, upper = grid.bounds[:, normal]
    if position is None:
        where = 0.0 if is_curved and lower <= 0 <= upper else (lower + upper) / 2
    else:
        where = _convert.number("position", position, length)
    if not lower <= where <= upper:
        raise _convert.invalid("position", position, f"{axis} from {lower:g} to {upper:g}")
    across, along = (name for name in AXES if name != axis)
    plane = [AXES[across], AXES[along]]
    window = grid.bounds.T[plane] if extent is None else _window(extent, length)

    if isinstance(grid, CartesianGrid) and extent is None:
        faces = grid.edges[normal]
        layer = int(np.searchsorted(faces[1:-1], where, side="right"))
        edges = grid.edges[plane[0]], grid.edges[plane[1]]
        title = f"{faces[layer]:.3g} < {axis} < {faces[layer + 1]:.3g}"
        return Panel(np.take(values, layer, normal).T, edges, (across, along), title)

    columns, rows = (np.linspace(low, high, _PIXELS + 1) for low, high in window)
    edges = columns, rows
    lines = [(each[:-1] + each[1:]) / 2 for each in edges]
    # The upper face belongs to no cell.
    lines.insert(normal, np.array([min(where, upper - 1e-12 * (upper - lower))]))
    cells = _locate(grid, lines).squeeze(normal)
    shown = np.where(cells == _NO_CELL, np.nan, values.ravel()[cells])
    return Panel(shown.T, edges, (across, along), f"{axis} = {where:.3g}")


def _window(extent: ArrayLike, length: Dimension) -> Array:
    limits = _convert.array("extent", extent, length)
    if limits.shape != (4,) or not (np.isfinite(limits).all() and all(limits[::2] < limits[1::2])):
        raise _convert.invalid("extent", extent, "left < right, then bottom < top")
    return limits.reshape(2, 2)


def _locate(grid: Grid, lines: list[Array]) -> Cells:
    """The flat index of the cell at each point of a lattice, given by its x, y and z."""
    if isinstance(grid, (BlockGrid, PatchGrid, OctreeGrid)):
        return _in_boxes(grid, lines)
    x, y, z = np.meshgrid(*lines, indexing="ij")
    if isinstance(grid, VoronoiGrid):
        return _nearest(grid, np.stack([x, y, z], axis=-1))
    if isinstance(grid, CartesianGrid):
        return _between(grid.edges, [x, y, z])
    assert isinstance(grid, (SphericalGrid, CylindricalGrid))
    from_axis, phi = np.hypot(x, y), np.arctan2(y, x)
    edges, coordinates = grid._given, [from_axis, z]
    if isinstance(grid, SphericalGrid):
        coordinates = [np.hypot(from_axis, z), np.arctan2(from_axis, z)]
    start = 0.0 if edges[2] is None else edges[2][0]
    coordinates.append(start + (phi - start) % (2 * np.pi))
    return _between(grid.edges, [c for c, each in zip(coordinates, edges) if each is not None])


def _between(edges: tuple[Array, ...], coordinates: list[Array]) -> Cells:
    index = [np.searchsorted(each[1:-1], c, side="right") for each, c in zip(edges, coordinates)]
    inside = np.all([(each[0] <= c) & (c <= each[-1]) for each, c in zip(edges, coordinates)], 0)
    return np.where(inside, np.ravel_multi_index(index, [len(e) - 1 for e in edges]), _NO_CELL)


def _nearest(grid: VoronoiGrid, points: Array) -> Cells:
    tree = require("scipy.spatial", "a slice of a VoronoiGrid").KDTree(grid.sites)
    inside = ((grid.bounds[0] <= points) & (points <= grid.bounds[1])).all(axis=-1)
    return np.where(inside, tree.query(points)[1], _NO_CELL)


def _boxes(
    grid: BlockGrid | PatchGrid | OctreeGrid, lines: list[Array]
) -> Iterator[tuple[Any, ...]]:
    """The corners, shape and first cell of each box that the lattice meets, the finest last."""
    if isinstance(grid, OctreeGrid):
        lower, upper = grid.centers - grid.widths / 2, grid.centers + grid.widths / 2
        shapes = np.ones(lower.shape, np.intp)
    else:
        lower, upper = grid.lower, grid.upper
        given = grid.cells if isinstance(grid, PatchGrid) else [grid.shape[1:]] * len(lower)
        shapes = np.array(given, np.intp).reshape(lower.shape)
    sizes = shapes.prod(axis=1)
    firsts = np.cumsum(sizes) - sizes
    # Rounding may leave a gap between two boxes, and a cut often runs along their common face.
    lower = lower - 1e-9 * (upper - lower)
    ends = np.array([line[[0, -1]] for line in lines]).T
    met = np.flatnonzero(((lower <= ends[1]) & (ends[0] < upper)).all(axis=1))
    for box in met[np.argsort(-(upper - lower)[met].prod(axis=1) / sizes[met])]:
        yield lower[box], upper[box], shapes[box], firsts[box]


def _in_boxes(grid: BlockGrid | PatchGrid | OctreeGrid, lines: list[Array]) -> Cells:
    cells = np.full([len(line) for line in lines], _NO_CELL, np.intp)
    for lower, upper, shape, first in _boxes(grid, lines):
        targets, index = [], []
        for line, low, high, count in zip(lines, lower, upper, shape):
            targets.append(slice(*np.searchsorted(line, [low, high])))
            index.append(((line[targets[-1]] - low) / (high - low) * count).astype(np.intp))
        cells[tuple(targets)] = first + np.ravel_multi_index(np.ix_(*index), shape, mode="clip")
    return cells
