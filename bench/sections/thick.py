"""How much sooner the random walk gets the light out of a thick scatterer."""

from __future__ import annotations

import math
import time
from dataclasses import asdict, dataclass

import numpy as np

import amplux
from bench.report import Report, Table, judged, number
from bench.settings import Settings

TAU = 1000
ABSORBING = 1e-6  # of the extinction
GOAL = 0.01  # the relative error of the escaped power
LEAST_SPEED_UP = 100
MILNE = 0.7104  # the extrapolation length, in mean free paths


@dataclass
class Timing:
    """One run, and the time in which its like would reach the goal."""

    histories: int
    seconds: float
    escaped: float
    error: float

    @property
    def to_goal(self) -> float:
        """The variance falls as one over the time."""
        return self.seconds * (self.error / self.escaped / GOAL) ** 2


def ball(grid: amplux.Grid, tau: float, walk: bool, threads: int) -> amplux.Simulation:
    """A source of 1 W at the centre of the cells whose centres are within the unit sphere."""
    simulation = amplux.Simulation(grid, random_walk=walk, threads=threads)
    inside = np.linalg.norm(grid.centers, axis=-1) < 1
    absorbing = ABSORBING * (TAU / tau) ** 2  # a smaller ball absorbs as much
    simulation.set_medium(tau * absorbing * inside, tau * (1 - absorbing) * inside)
    simulation.add_point_source((0, 0, 0))
    return simulation


def measure(simulation: amplux.Simulation, histories: int) -> Timing:
    """Times the whole call, with its set-up."""
    start = time.perf_counter()
    escaped = simulation.run(histories, fields=False, progress=False).budget.escaped
    seconds = time.perf_counter() - start
    return Timing(histories, seconds, float(escaped.value), float(escaped.error))


def run(settings: Settings) -> Report:
    """Runs the ball on two grids, with the walk and without."""
    tau = TAU / 10 if settings.small else TAU
    edges = np.linspace(-1, 1, 17 if settings.small else 65)
    grids = {
        "32 shells": amplux.SphericalGrid(np.linspace(0, 1, 33)),
        f"{len(edges) - 1}³ cubes": amplux.CartesianGrid(edges, edges, edges),
    }
    x = math.sqrt(3 * ABSORBING) * TAU * (1 + MILNE / tau)
    rows, data = [], {}
    for name, grid in grids.items():
        fast = min(
            (
                measure(ball(grid, tau, True, settings.threads), 500)
                for _ in range(settings.repeats)
            ),
            key=lambda timing: timing.seconds,
        )
        slow = measure(
            ball(grid, tau, False, settings.threads), max(round(200 * settings.seconds), 32)
        )
        # The walk's run is not scaled down, since its set-up would not shrink.
        seconds = max(fast.to_goal, fast.seconds)
        rows.append(
            [
                name,
                *(f"{one.escaped:.3f} ± {one.error:.3f}" for one in (fast, slow)),
                number(seconds),
                number(slow.to_goal),
                *judged(slow.to_goal / seconds, least=LEAST_SPEED_UP),
            ]
        )
        data[name] = {"walk": asdict(fast), "plain": asdict(slow)}
    caption = (
        f"The escaped power, which is {x / math.sinh(x):.3f} W by diffusion, and the seconds to an "
        f"error of {GOAL:.0%}:"
    )
    header = [
        "Grid",
        "With the walk",
        "Without",
        "Seconds with",
        "Seconds without",
        "Ratio",
        "Target",
        "Verdict",
    ]
    return Report([Table(caption, header, rows)], data)
