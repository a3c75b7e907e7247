"""Cells other than a plain grid's, as arrays that any code can be given."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Union

import numpy as np
from numpy.typing import NDArray

import amplux

Array = NDArray[np.float64]

OCTANTS = np.indices((2, 2, 2)).reshape(3, 8).T[:, ::-1]  # x varies fastest


def corners(edges: list[Array]) -> tuple[Array, Array]:
    """The lower and the upper corner of each cell of a structured grid, as [cell, 3]."""
    lower, upper = (
        np.stack(np.meshgrid(*(e[side] for e in edges), indexing="ij"), -1).reshape(-1, 3)
        for side in (slice(-1), slice(1, None))
    )
    return lower, upper


@dataclass(frozen=True)
class Octree:
    """The leaves of a tree over the unit box."""

    centres: Array
    widths: Array
    splits: list[NDArray[np.bool_]]  # for each level, whether each of its nodes has children

    @classmethod
    def refined(cls, split: Callable[[Array, float], NDArray[np.bool_]]) -> Octree:
        """Splits the nodes that `split(centres, width)` picks, level by level."""
        nodes, width = np.zeros((1, 3)), 1.0
        centres, widths, splits = [], [], []
        while len(nodes):
            splits.append(split(nodes, width))
            centres.append(nodes[~splits[-1]])
            widths.append(np.full(len(centres[-1]), width))
            width /= 2
            nodes = (nodes[splits[-1], None] + width * (OCTANTS - 0.5)).reshape(-1, 3)
        return cls(np.concatenate(centres), np.concatenate(widths), splits)

    @property
    def corners(self) -> tuple[Array, Array]:
        """The lower and the upper corner of each leaf."""
        half = self.widths[:, None] / 2
        return self.centres - half, self.centres + half

    def depth_first(self) -> list[bool]:
        """Whether each node has children, with a node's descendants right after it."""
        levels = [iter(level.tolist()) for level in self.splits]
        flags, waiting = [], [0]
        while waiting:
            level = waiting.pop()
            flags.append(next(levels[level]))
            waiting += [level + 1] * (8 * flags[-1])
        return flags

    def grid(self) -> amplux.Grid:
        """The same cells in Amplux."""
        return amplux.OctreeGrid(self.centres, self.widths)


@dataclass(frozen=True)
class Shells:
    """A spherical grid with an inner hole, and equal steps in both angles."""

    radii: Array
    polar: int
    azimuthal: int

    @property
    def edges(self) -> list[Array]:
        """In r, theta and phi."""
        theta = np.linspace(0, np.pi, self.polar + 1)
        return [self.radii, theta, np.linspace(-np.pi, np.pi, self.azimuthal + 1)]

    def grid(self) -> amplux.Grid:
        """The same cells in Amplux."""
        return amplux.SphericalGrid(*self.edges)


@dataclass(frozen=True)
class Voronoi:
    """The cells of sites in the unit box."""

    sites: Array

    def grid(self) -> amplux.Grid:
        """The same cells in Amplux."""
        return amplux.VoronoiGrid(self.sites, [-0.5] * 3, [0.5] * 3)


@dataclass(frozen=True)
class Blocks:
    """The leaves of an octree, each cut into equal cells."""

    tree: Octree
    cells: int = 16  # along a side

    def grid(self) -> amplux.Grid:
        """The same cells in Amplux."""
        return amplux.BlockGrid(*self.tree.corners, self.cells)


Mesh = Union[Octree, Shells, Voronoi, Blocks]
