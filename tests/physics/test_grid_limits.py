"""What every grid does at the edge of what can be run, and whether its errors are true."""

import re
import subprocess
import sys
from textwrap import dedent

import grids
import numpy as np
import pytest
from agreement import assert_coverage, assert_same_histories, assert_tally
from grids import every_grid
from scene import Scene

import amplux


def last_cell(grid):
    """The index of a cell, and a pattern for its text. It is not covered by a finer patch."""
    index = np.unravel_index(np.flatnonzero(grid.volumes)[-1], grid.shape)
    return index, re.escape(f"[{', '.join(map(str, index))}]")


@every_grid
def test_a_bad_cell_is_named_and_the_last_good_model_stays(kind):
    sim = Scene(kind, gain=False).simulation()
    before, (index, named) = sim.run(200), last_cell(sim.grid)
    calls = {
        "absorption": (lambda x: sim.set_medium(x, 1), [np.nan, -np.inf]),
        "scattering": (lambda x: sim.set_medium(1, x), [np.nan, np.inf, -0.5]),
        "asymmetry": (lambda x: sim.set_medium(1, 1, x), [np.nan, 1, -1.5]),
        "luminosity": (sim.add_volume_source, [np.nan, np.inf, -0.5]),
    }
    for name, (call, values) in calls.items():
        for value in values:
            cells = np.full(sim.grid.shape, 0.5)
            cells[index] = value
            with pytest.raises(amplux.InvalidInputError, match=f"{name}{named} is {value:g}"):
                call(cells)
        with pytest.raises(amplux.InvalidInputError, match=f"{name}.*shape"):
            call(np.zeros((*sim.grid.shape, 2)))
    assert_same_histories(sim.run(200), before)


@pytest.mark.parametrize(("life_cycle", "absorption"), [("analog", -0.01), ("split", -1.5)])
@every_grid
def test_gain_that_a_life_cycle_cannot_take_is_refused_with_the_cell(kind, life_cycle, absorption):
    sim = amplux.Simulation(grids.mesh(kind).grid, life_cycle=life_cycle)
    (index, named), medium = last_cell(sim.grid), np.zeros(sim.grid.shape)
    medium[index] = absorption
    with pytest.raises(amplux.InvalidInputError, match=f"(?s){named}.*explicit"):
        sim.set_medium(medium, 1)


@grids.staged("kind", grids.KINDS, ["voronoi"])
def test_a_column_just_past_its_limit_is_refused_with_its_k(kind):
    sim = grids.beam_through(grids.row(kind, 2).grid, (0, 0, 0), (1, 0, 0), -2.8, 1)
    if kind in grids.CURVED_KINDS and "wedge" not in kind:
        # The line goes on through the centre, so a shell holds the column.
        sim = grids.beam_through(grids.radial(kind, [1, 2]).grid, (1, 0, 0), (1, 0, 0), -1.4, 0.5)
    with pytest.raises(amplux.SupercriticalError) as refusal:
        sim.run(1e9)
    assert refusal.value.multiplication == pytest.approx(1.0320, rel=0.01)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
def test_a_supercritical_medium_is_refused_in_bounded_memory():
    code = """
        import re, amplux
        from pathlib import Path
        for absorption in -0.1, -1, -3:
            sim = amplux.Simulation(amplux.CartesianGrid(*[[-1, 0, 1]] * 3), threads=2)
            sim.set_medium(absorption, 1.3)
            sim.add_point_source((0, 0, 0))
            try:
                outcome = sim.run(1e4).stop
            except amplux.SupercriticalError:
                outcome = "refused"
            print(outcome, re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
    """
    printed = subprocess.check_output([sys.executable, "-c", dedent(code)], text=True).split()
    assert printed[::2] == ["histories", "refused", "refused"]
    assert int(printed[-1]) < 2 * int(printed[1])


@grids.staged("kind", grids.KINDS, ["octree", "voronoi", "sphere3d"])
def test_thick_pure_scattering_is_never_supercritical_and_loses_nothing(kind):
    sim = amplux.Simulation(grids.mesh(kind).grid)
    sim.set_medium(scattering=100)
    sim.add_volume_source(sim.grid.volumes / sim.grid.volumes.sum())
    result = sim.run(100)
    assert result.multiplication is None
    assert_tally(result.budget.escaped, 1)
    assert result.budget.absorbed.value == 0


@pytest.mark.validation
@pytest.mark.parametrize("gain", [False, True])
@every_grid
def test_pixels_and_cells_scatter_between_100_seeds_as_their_errors_say(kind, gain):
    scene = Scene(kind, gain)
    runs = [scene.simulation(seed=seed, criticality_check=False).run(1e4) for seed in range(100)]
    for tallies, batches in [
        ([run.image("side") for run in runs], np.inf),
        ([run.mean_intensity for run in runs], runs[0].batches),
    ]:
        values, errors = np.array([(t.value, t.error) for t in tallies]).swapaxes(0, 1)
        # A pixel that only a lamp lights, past the grid, is exact and has no score.
        lit = values.all(axis=0) & (np.ptp(values, axis=0) > 0)
        scores = (values - values.mean(axis=0))[:, lit] / errors[:, lit]
        assert_coverage(scores, 1, batches)
        assert_coverage(scores, 2, batches)


def test_eight_blocks_of_a_float_state_with_nan_ghosts_give_the_same_as_one_array():
    medium = np.random.default_rng(1).uniform(0.1, 1, (3, 8, 8, 8)).astype(np.float32)
    corners = grids.lattice(*[(0, 4)] * 3)
    inner = np.s_[:, 2:-2, 2:-2, 2:-2, 2]

    def in_blocks(cells):
        state = np.full((8, 8, 8, 8, 5), np.nan, np.float32)
        state[inner] = [cells[x : x + 4, y : y + 4, z : z + 4] for x, y, z in corners]
        return state[inner]

    def run(grid, absorption, scattering, asymmetry):
        sim = amplux.Simulation(grid, forced_scattering=False, importance_sampling=False)
        sim.set_medium(absorption, scattering, asymmetry / 2)
        sim.add_point_source((3.3, 4.4, 2.2))
        return sim.run(200)

    whole = run(amplux.CartesianGrid(*[range(9)] * 3), *medium)
    blocks = run(amplux.BlockGrid(corners, corners + 4, (4, 4, 4)), *map(in_blocks, medium))
    assert blocks.flights == whole.flights
    expected = in_blocks(whole.absorbed.value)
    np.testing.assert_allclose(blocks.absorbed.value, expected, atol=1e-4 * expected.max())


AXIS = np.linspace(0, 1, 100_001)
TOO_LARGE = {
    "cartesian": lambda: amplux.CartesianGrid(AXIS, AXIS, AXIS),
    "spherical": lambda: amplux.SphericalGrid(AXIS, AXIS, AXIS),
    "cylindrical": lambda: amplux.CylindricalGrid(AXIS, AXIS, AXIS),
    "blocks": lambda: amplux.BlockGrid([(0, 0, 0)], [(1, 1, 1)], [100_000] * 3),
    "patches": lambda: amplux.PatchGrid([(0, 0, 0)], [(1, 1, 1)], [[100_000] * 3]),
    "octree": lambda: amplux.OctreeGrid(*(np.broadcast_to(0.5, (10**15, 3)),) * 2),
    "voronoi": lambda: amplux.VoronoiGrid(np.broadcast_to(0.5, (10**15, 3)), (0, 0, 0), (1, 1, 1)),
}


@pytest.mark.parametrize("kind", TOO_LARGE)
def test_a_grid_too_large_for_memory_is_refused_with_its_size(kind):
    with pytest.raises((amplux.AmpluxError, MemoryError), match=r"100000|1e\+15|[GP]iB"):
        TOO_LARGE[kind]()
