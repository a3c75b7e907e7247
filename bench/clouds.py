"""One clumpy cloud with a dense core, on each kind of mesh that SKIRT has too."""

from __future__ import annotations

import functools

import numpy as np

from bench.meshes import Mesh, Octree, Shells, Voronoi
from bench.models import UNIT_BOX, Array, Camera, Model, lognormal

CORE = 0.1  # the radius beyond which the mean density falls as 1 / r^2
DEPTH, ALBEDO, ASYMMETRY = 4, 0.6, 0.5  # the depth is from the centre to a face, without clumps
CELLS = 100_000
CLUMPS = 64  # the cells along a side of the log-normal cube
LAMP = (3e-4, 2e-4, 1e-4)  # off every wall, so that no code has to break a tie


@functools.cache
def clumps() -> Array:
    """The factor on the smooth profile."""
    return lognormal(CLUMPS, 3, 1.0)


def profile(points: Array) -> Array:
    """The density without its clumps; 1 at the centre."""
    return np.asarray(1 / (1 + np.sum(points**2, axis=-1) / CORE**2))


def density(points: Array) -> Array:
    """The density at points in the unit box."""
    index = ((points + 0.5) * CLUMPS).astype(int).clip(0, CLUMPS - 1)
    return np.asarray(profile(points) * clumps()[tuple(np.moveaxis(index, -1, 0))])


def particles(count: int) -> Array:
    """Points of equal mass, in random order."""
    random = np.random.RandomState(4)
    cubes = (np.indices((CLUMPS,) * 3).reshape(3, -1).T + 0.5) / CLUMPS - 0.5
    mass = density(cubes)
    chosen = cubes[random.choice(len(cubes), count, p=mass / mass.sum())]
    return np.asarray(chosen + random.uniform(-0.5, 0.5, (count, 3)) / CLUMPS)


def octree(cells: int) -> Octree:
    """About that many leaves, of nearly equal mass."""
    most = 0.195 / cells  # about three times the mean mass of a leaf
    return Octree.refined(lambda centres, width: density(centres) * width**3 > most)


def shells(cells: int) -> Shells:
    """About that many cells, logarithmic in the radius."""
    n = 2 * round((cells / 2) ** (1 / 3) / 2)
    return Shells(np.geomspace(0.01, 0.5, round(cells / (2 * n * n)) + 1), n, 2 * n)


def mesh(kind: str, cells: int) -> Mesh:
    """An "octree", a "spherical" or a "voronoi" mesh that follows the cloud."""
    if kind == "voronoi":
        return Voronoi(particles(cells))
    return octree(cells) if kind == "octree" else shells(cells)


def cloud(kind: str, source: str, cells: int = CELLS) -> Model:
    """The cloud, which has a "lamp" in its core or a "glow" that follows its density."""
    cells_of_cloud = mesh(kind, cells)
    grid = cells_of_cloud.grid()
    values = density(grid.centers)
    extinction = values * DEPTH / (CORE * np.arctan(0.5 / CORE))
    mass = values * grid.volumes
    field = (1.1, 1.1) if kind == "spherical" else (1.8, 1.8)
    return Model(
        *UNIT_BOX,
        (1 - ALBEDO) * extinction,
        ALBEDO * extinction,
        ASYMMETRY,
        mass / mass.sum() if source == "glow" else None,
        {"a": Camera(63, 25, field, (9, 9)), "b": Camera(118, 200, field, (9, 9))},
        LAMP if source == "lamp" else None,
        cells_of_cloud,
    )
