"""How the time to set a grid up grows with its cells."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np

import amplux
from bench import clouds, meshes
from bench.models import UNIT_BOX
from bench.report import Report, Table, judged, number, say
from bench.settings import Settings
from bench.timing import timed

Maker = Callable[[], amplux.Grid]


def edges(cells: int) -> meshes.Array:
    """One axis of a cube of about that many cells."""
    return np.linspace(-0.5, 0.5, round(cells ** (1 / 3)) + 1)


def blocks(cells: int) -> Maker:
    """Blocks of 8^3 that follow the cloud."""
    return meshes.Blocks(clouds.octree(cells // 8**3), 8).grid


def patches(cells: int) -> Maker:
    """Three nested levels, each of patches of 8^3."""
    axis = np.linspace(-0.5, 0.5, round((cells / 3) ** (1 / 3) / 8) + 1)
    levels = [meshes.corners([(axis + 0.5) / 2**level - 0.5] * 3) for level in range(3)]
    lower, upper = np.concatenate(levels, axis=1)
    return partial(amplux.PatchGrid, lower, upper, np.full(lower.shape, 8))


def leaves(cells: int) -> Maker:
    """An octree's leaves, in random order."""
    tree = clouds.octree(cells)
    order = np.random.default_rng(1).permutation(len(tree.widths))
    return partial(amplux.OctreeGrid, tree.centres[order], tree.widths[order])


def from_density(cells: int) -> Maker:
    """An octree that is refined by a density on as many plain cells."""
    plain = amplux.CartesianGrid(*[edges(cells)] * 3)
    return partial(amplux.OctreeGrid.from_density, plain, clouds.density(plain.centers), 3 / cells)


def from_particles(cells: int) -> Maker:
    """An octree that is refined by particles."""
    return partial(amplux.OctreeGrid.from_particles, clouds.particles(2 * cells), *UNIT_BOX)


def cylindrical(cells: int) -> Maker:
    """A cylinder with as many cells along each axis."""
    axis = edges(cells)
    return partial(amplux.CylindricalGrid, axis + 0.5, axis, 2 * np.pi * axis)


KINDS: dict[str, Callable[[int], Maker]] = {
    "Cartesian": lambda cells: partial(amplux.CartesianGrid, *[edges(cells)] * 3),
    "Blocks": blocks,
    "Patches": patches,
    "Octree from leaves": leaves,
    "Octree from a density": from_density,
    "Octree from particles": from_particles,
    "Spherical": lambda cells: clouds.shells(cells).grid,
    "Cylindrical": cylindrical,
    "Voronoi": lambda cells: clouds.mesh("voronoi", cells).grid,
}


def set_up(maker: Maker, threads: int, sizes: list[int]) -> amplux.Simulation:
    """All that comes before the first history; appends the number of cells to `sizes`."""
    simulation = amplux.Simulation(maker(), threads=threads)
    simulation.set_medium(0.5, 0.5)
    simulation.add_volume_source(1.0)
    simulation.run(1, fields=False, progress=False)
    sizes.append(math.prod(simulation.grid.shape))
    return simulation


def least_time(maker: Maker, settings: Settings) -> tuple[int, float]:
    """The cells, and the least time of repeats that fill a few seconds."""
    sizes: list[int] = []
    times: list[float] = []
    while len(times) < settings.repeats or sum(times) < settings.seconds:
        times.append(timed(partial(set_up, maker, settings.threads, sizes)))
    return sizes[0], min(times)


def run(settings: Settings) -> Report:
    """Times each kind at two sizes."""
    rows, data = [], {}
    for kind, prepare in KINDS.items():
        say(f"setup: {kind}")
        sizes = (10**4, 3 * 10**4) if settings.small else (10**5, 10**6)
        (few, short), (many, long) = data[kind] = [least_time(prepare(n), settings) for n in sizes]
        growth = long / short / (many * math.log(many) / (few * math.log(few)))
        times = [str(few), number(1e3 * short), str(many), number(1e3 * long)]
        rows.append([kind, *times, *judged(growth, most=1)])
    header = ["Grid", "Cells", "ms", "Cells", "ms", "Growth over n log n", "Target", "Verdict"]
    return Report([Table("The time to set up:", header, rows)], {"cells_and_seconds": data})
