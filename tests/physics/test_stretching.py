"""Path-length stretching stays unbiased in practice, over the many flights of a thick scatterer.

The random walk is off, so that every flight in the thick cells is followed.
"""

import grids
import numpy as np
import pytest
from agreement import assert_agrees, assert_tally

import amplux

FORCED = {"forced_scattering": True, "random_walk": False}


def clump(scattering, **options):
    """The central third of a thin box scatters strongly, and nothing absorbs."""
    edges = np.linspace(-1, 1, 10)
    opacity = np.full((9, 9, 9), 0.1)
    opacity[3:6, 3:6, 3:6] = scattering
    sim = amplux.Simulation(amplux.CartesianGrid(edges, edges, edges), **options)
    sim.set_medium(0, opacity)
    return sim


@pytest.mark.parametrize(
    "options",
    [{}, FORCED, {**FORCED, "importance_sampling": False}],
    ids=["defaults", "forced", "the paper's method"],
)
def test_a_source_in_a_thick_clump_loses_no_light(options):
    sim = clump(150, **options)
    sim.add_point_source((0, 0, 0))
    sim.add_point_source((0.8, 0.8, 0.8))
    assert_tally(sim.run(6e3, fields=False).budget.escaped, 2, within=0.04)


@pytest.mark.parametrize("options", [{}, FORCED], ids=["defaults", "forced"])
def test_an_even_background_fills_a_thick_clump(options):
    sim = clump(60, **options)
    sim.add_background(1)
    result = sim.run(3e5)
    centre = result.mean_intensity.value[4, 4, 4], result.mean_intensity.error[4, 4, 4]
    assert_agrees(*centre, 1, batches=result.batches, within=0.15)


@grids.every_grid
def test_light_gets_out_of_the_thickest_cell_of_any_grid(kind):
    grid = grids.mesh(kind).grid
    thick = grid.volumes == grid.volumes.max()
    sim = amplux.Simulation(grid, **FORCED)
    sim.set_medium(0, np.where(thick, 60 / np.cbrt(grid.volumes.max()), 0.1))
    sim.add_volume_source(thick / thick.sum())
    assert_tally(sim.run(4e3, fields=False).budget.escaped, 1, within=0.04)


def test_a_white_slab_reflects_what_free_flights_say():
    def run(**options):
        grid = amplux.CartesianGrid([-20, 20], [-20, 20], np.linspace(0, 1, 6))
        sim = amplux.Simulation(grid, **options)
        sim.set_medium(0, np.reshape([125.0] * 4 + [0], grid.shape))
        sim.add_point_source((0, 0, 0.9))
        sim.add_camera("a", (0, 1, 1), pixels=1)
        return sim.run(4e4, fields=False)

    result, free = run(), run(forced_scattering=False, random_walk=False, seed=2)
    assert_tally(result.budget.escaped, 1, within=0.01)
    ours, theirs = (each.image("a", "scattered") for each in (result, free))
    assert_agrees(ours.value, np.hypot(ours.error, theirs.error), theirs.value, within=0.025)
