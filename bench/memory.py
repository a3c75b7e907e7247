"""Peak memory, measured in a fresh process so that nothing earlier counts. Needs Linux."""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bench.timing import FIELDS

STATUS = Path("/proc/self/status")


def peak_bytes(status: str) -> int:
    """Reads the peak resident size. Unlike getrusage's, it does not inherit the parent's peak."""
    found = re.search(r"VmHWM:\s*(\d+) kB", status)
    if found is None:
        raise RuntimeError("the system does not report a peak resident size")
    return 1024 * int(found[1])


def stages(n: int, histories: int, modes: Sequence[str]) -> dict[str, int]:
    """The peak beyond the caller's arrays, after setting the medium and after each run."""
    import amplux  # only in the child

    arrays = np.random.default_rng(1).random((3, n, n, n))
    arrays *= 0.5
    before = peak_bytes(STATUS.read_text())
    simulation = amplux.Simulation(amplux.CartesianGrid(*[np.linspace(-0.5, 0.5, n + 1)] * 3))
    simulation.set_medium(absorption=arrays[0], scattering=arrays[1], asymmetry=arrays[2])
    peaks = {"medium": peak_bytes(STATUS.read_text()) - before}
    simulation.add_point_source((0.01, 0.02, 0.03))
    simulation.add_camera(
        "a", direction=(1, 2, 3), up=(0, 0, 1), field_of_view=(2, 2), pixels=(32, 32)
    )
    for mode in modes:
        simulation.run(histories, fields=FIELDS[mode], progress=False)
        peaks[mode] = peak_bytes(STATUS.read_text()) - before
    return peaks


def printed_by(module: str, arguments: Sequence[object], threads: int) -> Any:
    """Runs a module in a new process, and returns the JSON that it prints."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        env={**os.environ, "OMP_NUM_THREADS": str(threads), "OMP_WAIT_POLICY": "passive"},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout)


def in_child(n: int, histories: int, modes: Sequence[str], threads: int) -> dict[str, int]:
    """Runs `stages` in a new process. A peak never falls, so give the modes in rising order."""
    return dict(printed_by(__name__, [n, histories, *modes], threads))


if __name__ == "__main__":
    print(json.dumps(stages(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])))
