"""The faces of Voronoi cells, which the library does not keep. Qhull computes them again."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._convert import Array
from ._errors import InvalidInputError, require
from ._grid_kinds import VoronoiGrid

Indices = NDArray[np.int64]

_WALLS = np.concatenate([-np.eye(3), np.eye(3)])
_FIRST_NEIGHBOURS = 40
_CHUNK = 4096
# A cell's size over the distance to its nearest neighbour, beyond which Qhull's rounding shows.
_MOST_CONTRAST = 1e11


class Polygons(NamedTuple):
    """Each face's corners in turn, anticlockwise from outside, and cell after cell."""

    vertices: Array
    keys: Array
    """By vertex; equal where two are the same but for rounding."""
    corners: Indices
    faces: Indices
    """By corner, a rising number of its face."""
    cells: Indices
    """By corner."""


class _Cell(NamedTuple):
    """The vertices about the site, and the normal and the vertex of each corner of each plane."""

    vertices: Array
    normals: Array
    planes: Indices
    corners: Indices


def polygons(grid: VoronoiGrid) -> Polygons:
    """The faces of all cells. Each cell has vertices of its own."""
    spatial = require("scipy.spatial", "Result.write_vtk on a VoronoiGrid")
    tree = spatial.KDTree(grid.sites)
    parts, vertices, faces = [], 0, 0
    for first in range(0, grid.shape[0], _CHUNK):
        sites = np.arange(first, min(first + _CHUNK, grid.shape[0]))
        part = _ordered(grid, sites, _cells(spatial, tree, grid, sites))
        parts.append(part._replace(corners=part.corners + vertices, faces=part.faces + faces))
        vertices, faces = vertices + len(part.vertices), faces + part.faces[-1] + 1
    return Polygons(*map(np.concatenate, zip(*parts)))


def _cells(spatial: Any, tree: Any, grid: VoronoiGrid, sites: Indices) -> list[_Cell]:
    """Clips each cell by the nearest sites, and by more until no other is nearer to a vertex."""
    nearest = tree.query(grid.sites[sites], range(1, min(_FIRST_NEIGHBOURS, tree.n) + 1))[1]
    cutting = {site: set(near) | {site} for site, near in zip(sites.tolist(), nearest.tolist())}
    cells = {}
    while cutting:
        for site, near in cutting.items():
            cells[site] = _cell(spatial, grid, site, sorted(near - {site}))
        places = [grid.sites[site] + cells[site].vertices for site in cutting]
        owners = tree.query(np.concatenate(places))[1]
        by_site = np.split(owners, np.cumsum([len(each) for each in places[:-1]], dtype=int))
        wider = (near.union(new.tolist()) for near, new in zip(cutting.values(), by_site))
        cutting = {site: near for site, near in zip(cutting, wider) if near != cutting[site]}
    return list(cells.values())


def _cell(spatial: Any, grid: VoronoiGrid, site: int, neighbours: list[int]) -> _Cell:
    offsets = grid.sites[neighbours] - grid.sites[site]
    gaps = np.linalg.norm(offsets, axis=1)
    lower, upper = grid.bounds - grid.sites[site]
    normals = np.concatenate([_WALLS, offsets / gaps[:, None]])
    heights = np.concatenate([-lower, upper, gaps / 2])
    # Qhull starts from a point well inside, and a site may lie on a wall.
    unit = gaps.min(initial=(upper - lower).min())
    inside = np.clip(0, lower / unit + 0.125, upper / unit - 0.125)
    hull = None
    with suppress(spatial.QhullError), np.errstate(divide="ignore", invalid="ignore"):
        hull = spatial.HalfspaceIntersection(np.column_stack([normals, -heights / unit]), inside)
    if hull is None or not (np.abs(hull.intersections) < _MOST_CONTRAST).all():
        raise InvalidInputError(
            f"the cell of sites[{site}] cannot be drawn: its nearest neighbour is {unit:g} away; "
            f"expected more than {1 / _MOST_CONTRAST:g} of the cell's size"
        )
    planes = np.array([plane for meeting in hull.dual_facets for plane in meeting])
    corners = np.arange(len(hull.dual_facets)).repeat([len(each) for each in hull.dual_facets])
    return _Cell(hull.intersections * unit, normals[planes], planes, corners)


def _ordered(grid: VoronoiGrid, sites: Indices, cells: list[_Cell]) -> Polygons:
    """Sorts the corners by face, and by their angle about the face's middle."""
    vertices, normals, planes, corners = map(np.concatenate, zip(*cells))
    counts = [len(cell.vertices) for cell in cells]
    owners = np.arange(len(cells)).repeat([len(cell.corners) for cell in cells])
    corners += (np.cumsum(counts) - counts)[owners]
    faces = np.unique(owners * (planes.max() + 1) + planes, return_inverse=True)[1]

    places = vertices[corners]
    middles = np.stack([np.bincount(faces, x) / np.bincount(faces) for x in places.T], axis=-1)
    arms = places - middles[faces]
    along = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    angles = np.arctan2((arms * np.cross(normals, along)).sum(1), (arms * along).sum(1))
    order = np.lexsort((angles, faces))

    # Vertices are rounded to a spacing that depends on the distance to the site, which is the same
    # for all cells that meet there. It is no power of 2, or a lattice's vertices would be ties.
    reach = np.maximum(np.linalg.norm(vertices, axis=1), 1e-30 * np.ptp(grid.bounds, axis=0).min())
    spacing = np.ldexp(1e-9, np.frexp(reach * np.e)[1])[:, None]
    vertices += grid.sites[sites.repeat(counts)]
    keys = np.rint(vertices / spacing) * spacing
    return Polygons(vertices, keys, corners[order], faces[order], sites[owners[order]])
