"""Two MPI ranks against one, on one thread each, and the memory that they share. Needs Linux."""

from __future__ import annotations

import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import amplux
from bench import models
from bench.models import Array
from bench.report import TARGET_HEADER, Report, Table, judged
from bench.settings import Settings
from bench.timing import FIELDS, Job, in_turns

BLOCK = 16


def in_blocks(cells: Array, comm: Any) -> Array:
    """This rank's blocks of a cube, which are dealt out in turn. With no `comm`, all of them."""
    across = len(cells) // BLOCK
    split = cells.reshape((across, BLOCK) * 3).transpose(0, 2, 4, 1, 3, 5)
    return split.reshape(-1, BLOCK, BLOCK, BLOCK)[own_blocks(comm)].copy()


def own_blocks(comm: Any) -> slice:
    """The rows of the list of blocks that this rank holds."""
    return slice(comm.rank, None, comm.size) if comm else slice(None)


def block_grid(n: int, comm: Any) -> amplux.BlockGrid:
    """The unit box as n^3 cells."""
    corners = np.array(list(itertools.product(range(0, n, BLOCK), repeat=3)))[own_blocks(comm)]
    return amplux.BlockGrid(corners / n - 0.5, (corners + BLOCK) / n - 0.5, BLOCK, comm=comm)


def cloud(model: models.Model, comm: Any) -> amplux.Simulation:
    """The model on blocks."""
    assert model.luminosity is not None
    simulation = amplux.Simulation(block_grid(len(model.scattering), comm), threads=1)
    opacities = in_blocks(model.absorption, comm), in_blocks(model.scattering, comm)
    simulation.set_medium(*opacities, asymmetry=model.asymmetry)
    simulation.add_volume_source(in_blocks(model.luminosity, comm))
    for name, camera in model.cameras.items():
        view = camera.direction, camera.up, (0, 0, 0), camera.field_of_view, camera.pixels
        simulation.add_camera(name, *view)
    return simulation


def wait_asleep(comm: Any) -> None:
    """A barrier in which a rank leaves its core idle, as it would be if the rank did not exist."""
    request = comm.Ibarrier()
    while not request.Test():
        time.sleep(1e-3)


def speeds(comm: Any, n: int, seconds: float, rounds: int) -> dict[str, float]:
    """The speed of both ranks over that of the first alone, by mode. They take turns."""
    model = models.turbulent(n)
    alone, shared = cloud(model, None), cloud(model, comm)

    def on_first_rank(job: Job) -> None:
        if comm.rank == 0:
            job()
        wait_asleep(comm)

    found = {}
    for mode, fields in FIELDS.items():
        one = Job(alone, fields)
        one.histories = comm.bcast(one.lasting(seconds).histories if comm.rank == 0 else None)
        two = Job(shared, fields, one.histories)
        times = in_turns({1: partial(on_first_rank, one), 2: two}, rounds)
        found[mode] = min(times[1]) / min(times[2])
    return found


def proportional_bytes(comm: Any) -> int:
    """The memory of all ranks, in which a page that they share counts once."""
    comm.Barrier()
    found = re.search(r"^Pss:\s*(\d+) kB", Path("/proc/self/smaps_rollup").read_text(), re.M)
    if found is None:
        raise RuntimeError("the system does not report a proportional set size")
    return int(comm.allreduce(1024 * int(found[1])))


def bytes_of_medium(comm: Any, n: int) -> float:
    """Those a cell, on both ranks together, once the rays of each have been everywhere."""
    simulation = amplux.Simulation(block_grid(n, comm), threads=1)
    simulation.add_point_source((0.01, 0.02, 0.03))
    before = proportional_bytes(comm)
    simulation.set_medium(0.1, 0.1)
    simulation.run(20_000, fields=False, progress=False)
    return (proportional_bytes(comm) - before) / n**3


def on_ranks(small: bool, seconds: float, rounds: int) -> None:
    """What each rank does. The first prints the figures."""
    from mpi4py import MPI  # importing it starts MPI

    comm = MPI.COMM_WORLD
    medium = bytes_of_medium(comm, 128 if small else 256)
    n = 32 if small else 128
    figures = {"cells": n, "medium": medium, "speeds": speeds(comm, n, seconds, rounds)}
    if comm.rank == 0:
        print(json.dumps(figures))


def run(settings: Settings) -> Report:
    """Starts two ranks, and judges their figures."""
    if shutil.which("mpirun") is None:
        raise RuntimeError("there is no mpirun on the PATH")
    arguments = json.dumps([settings.small, 4 * settings.seconds, 2 * settings.repeats])
    as_root = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    done = subprocess.run(
        ["mpirun", "-n", "2", sys.executable, "-m", "mpi4py", "-m", __name__, arguments],
        env={**os.environ, **as_root, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        raise RuntimeError(f"mpirun failed:\n{done.stderr}")
    figures = json.loads(done.stdout)
    label = f"Speed of two ranks over one, turbulent {figures['cells']}³ in blocks of {BLOCK}³"
    rows = [[f"{label}, {mode}", *judged(x, least=1.8)] for mode, x in figures["speeds"].items()]
    memory = "Bytes a cell of the medium, on both ranks together (one copy is 8)"
    rows.append([memory, *judged(figures["medium"], most=9)])
    return Report([Table("MPI:", TARGET_HEADER, rows)], figures)


if __name__ == "__main__":
    on_ranks(*json.loads(sys.argv[1]))
