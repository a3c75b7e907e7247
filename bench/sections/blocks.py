"""The time to cross a cell in blocks of 16^3 and in the plain grid."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bench.cases import Mask
from bench.clouds import LAMP
from bench.meshes import Blocks, Mesh, Octree
from bench.models import UNIT_BOX, Array, Model, oblique_cameras
from bench.report import Report, Table, judged, number, say
from bench.settings import Settings
from bench.timing import FIELDS, Job, least_times

CAMERAS, FIELD, _ = FIELDS
MOST = 1.5


def glowing(mesh: Mesh | None, side: int) -> Model:
    """Unequal cells of depth 1 across the box, that glow evenly, with two cameras."""
    volumes = mesh.grid().volumes if mesh else np.full((side,) * 3, side**-3.0)
    density = np.random.default_rng(1).uniform(0.5, 1.5, volumes.shape)
    return Model(*UNIT_BOX, 0.1 * density, 0.9 * density, 0, volumes, oblique_cameras(), mesh=mesh)


def blocks(side: int, refined: bool) -> Blocks:
    """Blocks for side^3 cells; or about as many at three levels, the finest in the middle."""

    def split(centres: Array, width: float) -> Mask:
        levels = np.digitize(np.abs(centres).max(axis=1), [0.15, 0.4]) if refined else 1
        return np.full(len(centres), width) > 8 / side * 2.0**levels

    return Blocks(Octree.refined(split))


def nested() -> Blocks:
    """About 96^3 cells at four levels, each half as wide as the last and about the centre."""

    def split(centres: Array, width: float) -> Mask:
        central: Mask = np.abs(centres).max(axis=1) < width
        return central & (width > 1 / 32) | (width > 1 / 4)

    return Blocks(Octree.refined(split))


def trials(small: bool) -> Iterator[tuple[int, dict[str, Model]]]:
    """The side of a plain grid, and its model followed by those on blocks."""
    for side in (32,) if small else (64, 128):
        meshes = {"plain": None, "one level": blocks(side, False), "refined": blocks(side, True)}
        yield side, {name: glowing(mesh, side) for name, mesh in meshes.items()}
    both = {"plain": glowing(None, 96), "nested, point source": glowing(nested(), 96)}
    yield 96, {name: replace(m, luminosity=None, lamp=LAMP) for name, m in both.items()}


def run(settings: Settings) -> Report:
    """Runs the same flights, peel-offs and tallies on each mesh, on one thread."""
    rows, data = [], {}
    for side, models in trials(settings.small):
        say(f"blocks: {side}")
        options = {"forced_scattering": True, "importance_sampling": False, "threads": 1}
        simulations = {name: model.simulation(**options) for name, model in models.items()}
        for mode in CAMERAS, FIELD:
            plain = Job(simulations["plain"], FIELDS[mode]).lasting(0.4 * settings.seconds)
            jobs = {k: Job(s, plain.fields, plain.histories) for k, s in simulations.items()}
            seconds = least_times(jobs, 3 * settings.repeats)
            ns = {key: 1e9 * seconds[key] / job.cells_crossed for key, job in jobs.items()}
            data[f"{side}, {mode}"] = ns
            for key in list(models)[1:]:
                label = f"{simulations[key].grid.shape[0]}, {key}"
                times = [number(ns[key]), f"{side}³", number(ns["plain"])]
                rows.append([label, mode, *times, *judged(ns[key] / ns["plain"], most=MOST)])
    header = ["Blocks", "Tallies", "ns", "Plain grid", "Its ns", "Ratio", "Target", "Verdict"]
    caption = "The whole run's time for each cell crossed, on one thread:"
    return Report([Table(caption, header, rows)], {"ns_per_cell": data})
