"""Grids of every kind, each with one small cell, the feature, at a given point.

An entry of MESHES takes the random numbers, the point and the feature's width. The cells lie in or
about the cube from -1 to 1.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import amplux

CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))


@dataclass
class Mesh:
    """A grid with its feature. Cell arrays here are flat."""

    grid: amplux.Grid
    point: np.ndarray
    split: Callable | None  # gives the grid with every cell cut in eight, and each cell's parent
    fills_box: bool = True

    @cached_property
    def volumes(self):
        return self.grid.volumes.ravel()

    @cached_property
    def centers(self):
        return self.grid.centers.reshape(-1, 3)

    @cached_property
    def widths(self):
        """The cube root of each volume; 1 for a cell that a finer patch covers."""
        return np.cbrt(np.where(self.volumes > 0, self.volumes, 1))

    @cached_property
    def distances(self):
        return np.linalg.norm(self.centers - self.point, axis=1)

    @cached_property
    def feature(self):
        return int(np.where(self.volumes > 0, self.distances, np.inf).argmin())

    @cached_property
    def in_feature(self):
        """1 in the feature, and 0 in the other cells."""
        return (np.arange(self.volumes.size) == self.feature).astype(float)

    @cached_property
    def finer(self):
        return self.split()

    def cells(self, flat, grid=None):
        """A flat array as a cell array of the grid, or of the finer one."""
        if grid is None or grid is self.grid:
            return flat.reshape(self.grid.shape + flat.shape[1:])
        return flat[self.finer[1].reshape(grid.shape)]


def doubled(cells):
    """Repeats each value along the last three axes."""
    return cells.repeat(2, -1).repeat(2, -2).repeat(2, -3)


def numbered(*shape):
    return np.arange(np.prod(shape)).reshape(shape)


def edges_about(random, lower, upper, middle, width):
    """Uneven edges, of which two neighbours are `width` apart about `middle`."""
    inner = np.clip([middle - width / 2, middle + width / 2], lower, upper)
    others = random.uniform(lower, upper, random.randint(3))
    return np.unique([lower, *others[np.abs(others - middle) > width], *inner, upper])


def from_edges(kind, point, edges, axes=3):
    """A grid that is given only its first `axes` lists of edges."""

    def split():
        halves = [np.sort([*e, *(e[1:] + e[:-1]) / 2]) for e in edges]
        return kind(*halves), doubled(numbered(*(len(e) - 1 for e in edges)))

    return Mesh(kind(*edges[:axes]), point, split, kind is amplux.CartesianGrid)


def cartesian(random, point, width):
    edges = [edges_about(random, -1, 1, x, width) for x in point]
    return from_edges(amplux.CartesianGrid, point, edges)


def sieve(random, point, width):
    """Thin slabs along each axis cross in 8 to 64 cells like the feature."""
    slabs, width = random.randint(2, 5), min(width, 0.1)
    middles = (point[:, None] + 0.8 + 1.6 * np.arange(slabs) / slabs) % 1.6 - 0.8
    edges = [np.sort([-1, *(m - width / 2), *(m + width / 2), 1]) for m in middles]
    return from_edges(amplux.CartesianGrid, point, edges)


def shells(random, point, width):
    """The feature is the core."""
    radii = [0, *np.geomspace(width / 2, 1, random.randint(2, 12))]
    edges = radii, [0, np.pi], [-np.pi, np.pi]
    return from_edges(amplux.SphericalGrid, np.zeros(3), [*map(np.array, edges)], axes=1)


def rings(random, point, width):
    """The feature is on the axis."""
    radii = np.array([0, *np.geomspace(width / 2, 1, random.randint(2, 6))])
    edges = radii, edges_about(random, -1, 1, point[2], width), np.array([-np.pi, np.pi])
    return from_edges(amplux.CylindricalGrid, point * (0, 0, 1), edges, axes=2)


def azimuths(random, point, width):
    """A full turn or a wedge."""
    phi, half = np.arctan2(point[1], point[0]), random.choice([np.pi, 1.5])
    return edges_about(random, phi - half, phi + half, phi, min(width / np.hypot(*point[:2]), 1))


def spherical(random, point, width):
    r = np.linalg.norm(point)
    radii = edges_about(random, random.choice([0, r / 4]), 1.4, r, width)
    theta = edges_about(random, 0, np.pi, np.arccos(point[2] / r), min(width / r, 1))
    return from_edges(amplux.SphericalGrid, point, [radii, theta, azimuths(random, point, width)])


def cylindrical(random, point, width):
    r = np.hypot(*point[:2])
    radii = edges_about(random, random.choice([0, r / 4]), 1.2, r, width)
    z = edges_about(random, -1, 1, point[2], width)
    return from_edges(amplux.CylindricalGrid, point, [radii, z, azimuths(random, point, width)])


def nested(point, width, ratio):
    """The lower corners and the sides of ever smaller cubes about the point, down to `width`."""
    levels = max(1, round(np.log(2 / width) / np.log(ratio)))
    sides = 2.0 / ratio ** np.arange(levels + 1)[:, None]
    return np.floor((point + 1) / sides) * sides - 1, sides


def leaves(point, width):
    """The lower corners and the sides of the leaves of an octree that is refined at the point."""
    lower, sides = nested(point, width, 2)
    children = lower[:-1, None] + sides[1:, None] * CORNERS
    is_leaf = (children != lower[1:, None]).any(axis=-1)
    is_leaf[-1] = True
    return children[is_leaf], sides[1:].repeat(is_leaf.sum(axis=1), axis=0)


def octree(random, point, width):
    lower, sides = leaves(point, width)

    def split():
        centers = (lower[:, None] + sides[:, None] * (CORNERS + 0.5) / 2).reshape(-1, 3)
        return amplux.OctreeGrid(centers, sides.repeat(8) / 2), numbered(len(lower)).repeat(8)

    return Mesh(amplux.OctreeGrid(lower + sides / 2, sides.ravel()), point, split)


def blocks(random, point, width):
    lower, sides = leaves(point, 2 * width)
    cells = random.randint(1, 3, 3)

    def split():
        finer = amplux.BlockGrid(lower, lower + sides, 2 * cells)
        return finer, doubled(numbered(len(lower), *cells))

    return Mesh(amplux.BlockGrid(lower, lower + sides, cells), point, split)


def patches(random, point, width):
    """Each patch covers one cell of the one before."""
    ratio = random.randint(2, 5)
    lower, sides = (values[:-1] for values in nested(point, width, ratio))
    cells = np.full(lower.shape, ratio)
    grid = amplux.PatchGrid(lower, lower + sides, cells)

    def split():
        finer = amplux.PatchGrid(lower, lower + sides, 2 * cells)
        return finer, finer.join(map(doubled, grid.split(numbered(*grid.shape)))).astype(int)

    return Mesh(grid, point, split)


def voronoi(random, point, width):
    """Six sites enclose the feature's. A Voronoi cell cannot be cut into Voronoi cells."""
    cage = np.vstack([np.eye(3), -np.eye(3)]) + random.uniform(-0.2, 0.2, (6, 3))
    near = point + min(width, 0.2) * cage
    sites = np.vstack([point, near, random.uniform(-1, 1, (random.randint(5, 40), 3))])
    return Mesh(amplux.VoronoiGrid(sites, (-1, -1, -1), (1, 1, 1)), point, None)


MESHES = [cartesian, sieve, blocks, patches, octree, shells, spherical, rings, cylindrical, voronoi]
