"""Facts about runs on several ranks: `mpirun -n N python -m mpi4py -m tests.mpi.facts [NAME...]`.

Every rank checks each function whose name starts with `fact_`. Its reference is its own run of the
whole model, without a communicator.
"""

import functools
import gc
import logging
import os
import re
import resource
import sys
import tempfile
import time
import warnings
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from mpi4py import MPI

import amplux
from amplux._capi import AMPLUX_GRID_LOWER, amplux_grid_fetch
from tests.bindings.toolchain import PROJECT
from tests.mpi.meshes import PARTS, blocks, density, leaves, model, patches, places_in, two_levels
from tests.physics import species

WORLD = MPI.COMM_WORLD
RANK, SIZE = WORLD.rank, WORLD.size
LAST = SIZE - 1
HISTORIES = 4000
ALL = slice(None)


@functools.cache
def nodes_of(ranks):
    """A communicator whose ranks pretend to be on nodes of this many."""
    comm = WORLD.Dup()
    os.environ["AMPLUX_RANKS_PER_NODE"] = str(ranks)
    blocks(dealt(blocks), comm)
    del os.environ["AMPLUX_RANKS_PER_NODE"]
    return comm


def dealt(mesh, holders=SIZE):
    """This rank's parts of a shuffled mesh. Only the last `holders` ranks get any."""
    order = np.random.default_rng(SIZE).permutation(PARTS[mesh])
    return order[LAST - RANK :: holders] if holders > LAST - RANK else order[:0]


def close(actual, expected):
    scale = np.max(np.abs(expected), initial=0)
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-11 * scale)


def same_cells(tally, reference, places, first=0):
    """The axes of the cells begin at `first`. Errors are kept in single precision."""
    for name, tolerance in ("value", 1e-9), ("error", 1e-4):
        whole = getattr(reference, name)
        flat = whole.reshape(*whole.shape[:first], -1, *whole.shape[first + places.ndim :])
        expected = np.take(flat, places, first)
        np.testing.assert_allclose(getattr(tally, name), expected, tolerance, 1e-11 * whole.max())


def same_result(result, reference):
    places = places_in(reference.grid, result.grid)
    for name in "packets", "flights", "cells_crossed", "converged", "stop":
        assert getattr(result, name) == getattr(reference, name), name
    for name in "mean_intensity", "flux", "heating", "force":
        same_cells(getattr(result, name), getattr(reference, name), places)
    for statistic in "value", "error":
        for part in "direct", "scattered":
            close(*(getattr(r.image("eye", part), statistic) for r in (result, reference)))
        close(*(getattr(r.budget.escaped, statistic) for r in (result, reference)))


def everywhere_the_same(value):
    assert WORLD.allgather(value) == [value] * SIZE


@contextmanager
def refused(*phrases, kind=amplux.InvalidInputError):
    with pytest.raises(kind) as caught:
        yield
    assert all(phrase in str(caught.value) for phrase in phrases), caught.value


def fact_every_deal_of_every_mesh_gives_the_same_histories():
    for mesh in blocks, leaves, patches:
        reference = model(mesh(ALL)).run(HISTORIES)
        for holders in {SIZE, max(1, SIZE - 1)}:
            same_result(model(mesh(dealt(mesh, holders), WORLD)).run(HISTORIES), reference)


def fact_several_nodes_give_the_same_as_one():
    reference = model(blocks(ALL)).run(HISTORIES)
    for comm in map(nodes_of, range(1, SIZE)):
        for grid in blocks(dealt(blocks), comm), blocks(ALL).replicate(comm):
            same_result(model(grid).run(HISTORIES), reference)


def fact_the_errors_of_tiny_cells_and_the_splits_by_age_are_those_of_one_rank():
    def in_a_bath(grid, scattering):
        sim = amplux.Simulation(grid)
        sim.set_medium(0.3, scattering)
        sim.add_background(1)
        sim.add_volume_source(4 * np.pi * 0.3 * grid.volumes)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", amplux.AmpluxWarning)
            return sim.run(HISTORIES)

    grid = amplux.SphericalGrid([0, 3e-4, 1e-3, 0.5, 1])
    for scattering in 3, 1e4:
        shared, alone = (in_a_bath(g, scattering) for g in (grid.replicate(WORLD), grid))
        assert (shared.flights, shared.warnings) == (alone.flights, alone.warnings)
        np.testing.assert_allclose(shared.mean_intensity.error, alone.mean_intensity.error, 1e-3)


def fact_a_replicated_grid_gives_every_rank_all_tallies():
    grid = amplux.SphericalGrid(np.linspace(0, 1, 4), np.linspace(0, np.pi, 3), [0, 2, 4, 6])
    same_result(model(grid.replicate(WORLD)).run(HISTORIES), model(grid).run(HISTORIES))


def fact_the_pilot_and_the_target_error_stop_at_the_same_history():
    runs = (
        model(grid).run(1e9, relative_error=0.03)
        for grid in (blocks(dealt(blocks), WORLD), blocks(ALL))
    )
    result, reference = runs
    assert result.stop == "relative_error"
    same_result(result, reference)


def fact_a_resumed_run_adds_the_same_histories():
    def twice(grid):
        simulation = model(grid)
        return simulation.run(2000, resume=simulation.run(2000))

    reference = twice(blocks(ALL))
    for grid in blocks(dealt(blocks), WORLD), blocks(ALL).replicate(WORLD):
        same_result(twice(grid), reference)


def fact_gain_has_the_same_multiplication():
    simulations = [model(grid, -0.1) for grid in (leaves(dealt(leaves), WORLD), leaves(ALL))]
    result, reference = (simulation.run(2000) for simulation in simulations)
    assert result.multiplication == reference.multiplication
    same_result(result, reference)


def fact_a_supercritical_medium_is_refused_on_every_rank():
    with refused("supercritical", "of rank" * (SIZE > 1), kind=amplux.SupercriticalError):
        model(blocks(dealt(blocks), WORLD), -8.0).run(10)


def fact_a_maser_saturates_alike():
    reference = model(blocks(ALL), -1.0).solve_saturation(2000, 0.2, fields=True)
    for grid in blocks(dealt(blocks, max(1, SIZE - 1)), WORLD), blocks(ALL).replicate(WORLD):
        result = model(grid, -1.0).solve_saturation(2000, 0.2, fields=True)
        same_result(result, reference)
        same_cells(result.saturation, reference.saturation, places_in(reference.grid, grid))


def fact_a_regrid_keeps_the_lamp_and_the_camera():
    def regridded(first, second):
        simulation = model(first)
        simulation.grid = second
        simulation.set_medium(0.3, density(second))
        return simulation.run(2000)

    result = regridded(leaves(dealt(leaves), WORLD), blocks(dealt(blocks), WORLD))
    same_result(result, regridded(blocks(ALL), blocks(ALL)))


def fact_a_scalar_fills_only_the_blocks_of_its_own_rank():
    grid, whole = blocks(dealt(blocks), WORLD), blocks(ALL)
    owner = np.zeros(whole.shape)
    for rank, rows in enumerate(WORLD.allgather(dealt(blocks))):
        owner[rows] = rank
    simulations = model(grid), model(whole)
    for simulation, rank in zip(simulations, (RANK, owner)):
        simulation.set_medium(0.5 + rank, 1.0, asymmetry=rank / 4)
    same_result(*(simulation.run(2000) for simulation in simulations))


def fact_one_rank_cancels_all_and_the_run_can_go_on():
    simulation = model(blocks(dealt(blocks), WORLD))
    heard = []

    def progress(done, total, seconds):
        heard.append(done)
        return RANK == LAST and done > 0

    result = simulation.run(1e12, progress=progress)
    assert result.stop == "cancelled"
    assert heard == sorted(heard) or result.abandoned
    everywhere_the_same((result.packets, result.seconds, float(result.budget.escaped.value)))
    longer = simulation.run(HISTORIES, resume=result)
    assert longer.packets == result.packets + HISTORIES
    budget = longer.budget
    heating = WORLD.allreduce(longer.heating.value.sum())
    assert abs(heating - budget.absorbed.value) < 4 * budget.absorbed.error


def fact_histories_that_never_end_do_not_outlast_a_stop():
    simulation = model(blocks(dealt(blocks), WORLD))
    simulation.set_medium(0.0, 1e6)
    simulation.random_walk = False
    assert simulation.run(1e6, max_seconds=0.05).stop == "max_seconds"
    result = simulation.run(1e6, progress=lambda done, total, seconds: RANK == 0 and seconds > 0.1)
    assert result.stop == "cancelled"
    everywhere_the_same((result.packets, result.abandoned))


def fact_bad_input_on_one_rank_fails_on_all_and_changes_nothing():
    grid = blocks(dealt(blocks), WORLD)
    simulation, spared = model(grid), model(grid)
    culprit = f"rank {LAST}" * (SIZE > 1)
    for x in 0.1, 0.2:
        for each in simulation, spared:
            each.add_point_source((x, 0, 0))
            each.add_beam_source((x, 0, 0), (0, 1, 0))
        with refused(culprit, "luminosity is -1"):
            simulation.add_point_source((0, 0, 0), -1.0 if RANK == LAST else 1.0)
    bad = density(grid)
    bad[1, 0, 2, 3] = np.nan if RANK == LAST else 1
    with refused(culprit, "scattering[1, 0, 2, 3] is nan"):
        simulation.set_medium(1.0, bad)
    with refused(culprit, "luminosity[1, 0, 2, 3] is nan"):
        simulation.add_volume_source(bad)
    with refused(culprit, "shape"):
        simulation.set_medium(np.ones(7) if RANK == LAST else 1.0, 1.0)
    with refused(culprit, "histories"):
        simulation.run(2**62 if RANK == LAST else 10)
    with refused(culprit * (RANK != LAST), "histories"):
        simulation.run("many" if RANK == LAST else 10)
    same_result(simulation.run(2000), spared.run(2000))


def fact_a_fault_of_the_mesh_names_the_block_and_its_rank():
    lower, widths = two_levels()
    rows = np.arange(15)[RANK::SIZE]
    of_last = f" of rank {LAST}" * (SIZE > 1)
    with refused(f"block {len(range(LAST, 15, SIZE))}{of_last} repeats block 0"):
        blocks(np.append(rows, 0) if RANK == LAST else rows, WORLD)
    with refused("gap"):
        blocks(rows[rows != 9], WORLD)
    upper = (lower + widths[:, None])[rows]
    upper[1, 2] += np.inf if RANK == LAST else 0
    with refused(f"upper[1, 2]{of_last} is inf"):
        amplux.BlockGrid(lower[rows], upper, 2, comm=WORLD)


def fact_ranks_that_disagree_are_refused_by_name():
    if SIZE == 1:
        return
    odd = int(RANK == LAST)
    grid = blocks(dealt(blocks), WORLD)
    other = leaves(dealt(leaves), WORLD)
    changes = {
        f"the seed: rank 0 has 1 and rank {LAST} has 2": lambda s: setattr(s, "seed", 1 + odd),
        "the sources": lambda s: s.add_point_source((0, 0, odd)),
        "the cameras": lambda s: s.add_camera("other", (1, 0, odd)),
        "roulette": lambda s: setattr(s, "roulette", bool(odd)),
        "the grid": lambda s: setattr(s, "grid", other if odd else grid),
    }
    for name, change in changes.items():
        simulation = model(grid)
        change(simulation)
        with refused("disagree", name):
            simulation.run(10)
    simulation = model(grid)
    with refused("histories: rank 0 has 10"):
        simulation.run(10 + odd)
    with refused("max_seconds"):
        simulation.run(10, max_seconds=1 + odd)
    with refused("out of step", "amplux_clear_cameras", "amplux_clear_sources"):
        simulation.clear_cameras() if odd else simulation.clear_sources()
    with refused("cells_per_block"):
        amplux.BlockGrid([], [], 2 + odd, comm=WORLD)
    with refused("disagree about the grid"):
        amplux.CartesianGrid([0, 1 + odd, 3], [0, 1], [0, 1]).replicate(WORLD)
    with refused("disagree about the medium"):
        amplux.Simulation(blocks(ALL).replicate(WORLD)).set_medium(odd, 1.0)


def dusty(grid):
    """Two kinds of dust, one with heat from the host, around a star."""
    edges = np.geomspace(1e-7, 1e-3, 7)
    simulation = amplux.Simulation(grid, wavelengths=edges, polarization=True)
    rho = density(grid)
    falling = np.sqrt(1e-6 / edges)
    simulation.add_dust(amplux.Dust(edges, falling, falling, 0.3), density=rho)
    simulation.add_dust(amplux.Dust(edges, 0.2, 0.1, phase_function="rayleigh"), density=2 - rho)
    simulation.set_dust_heating(100 * rho * grid.volumes, index=1)
    simulation.add_star((0.1, 0.2, 0.3), 0.05, 1e4, spectrum=amplux.Blackbody(3000))
    simulation.add_camera("eye", (1, 2, 3), pixels=3)
    return simulation


def fact_dust_gets_the_same_temperatures_and_gives_the_same_light():
    def solved(grid):
        simulation = dusty(grid)
        return simulation.solve_dust_temperature(20_000, tolerance=0.02), simulation.run(2000)

    whole = blocks(ALL)
    expected, expected_light = solved(whole)
    for grid in blocks(dealt(blocks, min(2, SIZE)), WORLD), whole.replicate(nodes_of(2)):
        found, light = solved(grid)
        places = places_in(whole, grid)
        assert found.converged
        assert (found.iterations, light.flights) == (expected.iterations, expected_light.flights)
        same_cells(found.temperature, expected.temperature, places, first=1)
        same_cells(light.mean_intensity, expected_light.mean_intensity, places, first=1)
        same_cells(light.force, expected_light.force, places)
        close(light.escaped_spectrum.value, expected_light.escaped_spectrum.value)
        for part, stokes in ("dust", "I"), ("direct", "I"), ("total", "Q"):
            close(*(r.image("eye", part, stokes).value for r in (light, expected_light)))
            close(*(r.sed("eye", part, stokes).value for r in (light, expected_light)))


def fact_molecules_get_the_same_populations_and_the_same_refusal():
    def molecular(grid, temperature=species.HOT):
        rho = density(grid)
        simulation = species.simulation(grid, species.MASER, 3e19 * rho, temperature, 1e12 / rho)
        simulation.add_point_source((0.1, 0.2, 0.3), 100.0, spectrum=amplux.Blackbody(100))
        simulation.set_populations(np.multiply.outer([0.4, 0.6, 0], 1 + 0 * rho))
        return simulation

    whole = leaves(ALL)
    expected = molecular(whole).solve_populations(480)
    assert expected.molecule().saturation.value.max() > 1
    for grid in leaves(dealt(leaves, min(2, SIZE)), WORLD), whole.replicate(nodes_of(2)):
        found, places = molecular(grid).solve_populations(480), places_in(whole, grid)
        assert found.iterations == expected.iterations
        same_cells(found.molecule().populations, expected.molecule().populations, places, first=1)
    with refused("outside its table", "of rank" * (SIZE > 1)):
        molecular(leaves(dealt(leaves), WORLD), 5.0 if RANK == LAST else 20.0).solve_populations(
            480
        )


def moving(grid, rest, speed):
    """Gas that turns and expands at about this speed, seen in channels about a line."""
    edges = amplux.velocity_bins(rest, speed * np.linspace(-4, 4, 7))
    simulation = amplux.Simulation(grid, wavelengths=edges, length_unit=1e12)
    simulation.set_velocity(speed * (np.cross((0, 0, 1), grid.centers) + grid.centers / 2))
    simulation.add_camera("eye", (1, 2, 3), pixels=3)
    return simulation


def fact_lyman_alpha_in_moving_gas_follows_the_same_histories():
    def scattered(grid):
        simulation, line = moving(grid, amplux.LYMAN_ALPHA, 2e4), amplux.Line(amplux.LYMAN_ALPHA)
        simulation.add_lyman_alpha(3e6 * density(grid), 1e4 / density(grid))
        simulation.add_electrons(1e15 * density(grid), 10)
        simulation.add_volume_source(density(grid) * grid.volumes, line)
        simulation.add_point_source((0.1, 0.2, 0.3), 5.0, line, velocity=(1e4, 0, 0))
        return simulation.run(1000)

    whole = blocks(ALL)
    expected = scattered(whole)
    for grid in blocks(dealt(blocks), WORLD), whole.replicate(nodes_of(2)):
        found = scattered(grid)
        assert found.flights == expected.flights
        same_cells(found.mean_intensity, expected.mean_intensity, places_in(whole, grid), first=1)
        close(found.escaped_spectrum.value, expected.escaped_spectrum.value)
        close(*(r.moment_map("eye", amplux.LYMAN_ALPHA, 1).value for r in (found, expected)))


def fact_moving_molecules_get_the_same_populations_and_give_the_same_light():
    molecule = amplux.Molecule.read(PROJECT / "examples/python/model_maser.dat")

    def solved(grid):
        simulation = moving(grid, molecule.wavelengths[1], 300)
        simulation.add_cosmic_background()
        simulation.add_molecule(molecule, 2e6 * density(grid), 100 / density(grid))
        simulation.set_collision_partner("H2", 1e12 * density(grid))
        return simulation.solve_populations(2000, tolerance=0.02), simulation.run(500)

    whole = leaves(ALL)
    expected, expected_light = solved(whole)
    for grid in leaves(dealt(leaves, min(2, SIZE)), WORLD), whole.replicate(nodes_of(2)):
        found, light = solved(grid)
        assert (found.converged, found.iterations) == (True, expected.iterations)
        for name in "populations", "mean_intensity", "saturation":
            tallies = (getattr(r.molecule(), name) for r in (found, expected))
            same_cells(*tallies, places_in(whole, grid), first=1)
        close(light.image("eye").value, expected_light.image("eye").value)


@contextmanager
def shared_file():
    with tempfile.TemporaryDirectory() as own:
        yield Path(WORLD.bcast(own)) / "result.h5"
        WORLD.Barrier()


def shared_grids():
    yield blocks(ALL).replicate(WORLD)
    yield leaves(ALL).replicate(nodes_of(2))
    yield patches(dealt(patches), WORLD)
    yield blocks(dealt(blocks, holders=2 if SIZE > 2 else 1), nodes_of(2))


def fact_ranks_save_one_whole_file_with_the_bits_of_each():
    for grid in shared_grids():
        result = model(grid).run(500)
        with shared_file() as path:
            result.save(path)
            loaded = amplux.load(path)
            assert len(list(path.parent.iterdir())) == 1
        if hasattr(grid, "lower"):
            told = grid._handle.fetch(grid.lower.shape, amplux_grid_fetch, AMPLUX_GRID_LOWER)
            np.testing.assert_equal(told, grid.lower)
        assert loaded.grid.volumes.sum() == pytest.approx(8)
        places = places_in(loaded.grid, grid)
        for statistic in "value", "error", "vov":
            whole = loaded.flux.fetch(statistic).reshape(-1, 3)
            np.testing.assert_equal(result.flux.fetch(statistic), whole[places])
        np.testing.assert_equal(loaded.image("eye").error, result.image("eye").error)
        resumed = model(grid).run(300, resume=loaded)
        same_result(resumed, model(loaded.grid).run(300, resume=loaded))
        close(resumed.flux.value, model(grid).run(300, resume=result).flux.value)


def fact_ranks_go_on_from_a_checkpoint_as_if_unbroken():
    class Breaker(logging.Handler):
        """Cancels the run at its second batch, and waits until the library will ask."""

        def emit(self, record):
            if RANK == LAST and re.match("saved [1-9]", record.getMessage()):
                time.sleep(0.05)
                raise InterruptedError

    logger = logging.getLogger("amplux")
    logger.setLevel(logging.DEBUG)
    for grid in shared_grids():
        unbroken = model(grid).run(HISTORIES)
        simulation = model(grid)
        with shared_file() as path:
            logger.addHandler(breaker := Breaker())
            with suppress(InterruptedError):
                simulation.run(HISTORIES, checkpoint=path, checkpoint_seconds=0)
            logger.removeHandler(breaker)
            assert 0 < amplux.load(path).packets < HISTORIES
            WORLD.Barrier()
            resumed = model(grid).run(HISTORIES, checkpoint=path)
        assert resumed.batches == unbroken.batches
        close(resumed.flux.value, unbroken.flux.value)
        np.testing.assert_allclose(resumed.flux.error, unbroken.flux.error, rtol=1e-4)
        close(resumed.image("eye").error, unbroken.image("eye").error)
    logger.setLevel(logging.NOTSET)


def fact_a_file_that_fails_on_one_rank_fails_on_all():
    simulation = model(blocks(dealt(blocks), WORLD))
    result = simulation.run(100)
    with shared_file() as path:
        uses = result.save, lambda file: simulation.run(100, checkpoint=file)
        for use in uses:
            with pytest.raises(amplux.FileError, match="No such file"):
                use(path / "inside")
            with pytest.raises(amplux.InvalidInputError, match="path of a file"):
                use(path if RANK < LAST else 3)
            limits = resource.getrlimit(resource.RLIMIT_FSIZE)
            resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, limits[1]) if RANK == 0 else limits)
            with pytest.raises(amplux.FileError, match="too large"):
                use(path)
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert not list(path.parent.iterdir())


def shared_segments():
    """The files behind this process's shared memory, by their inodes."""
    lines = Path("/proc/self/maps").read_text().splitlines()
    return {line.split()[4]: line for line in lines if "/amplux-" in line and " rw-s " in line}


def fact_the_ranks_of_a_node_map_one_nameless_copy_of_the_medium():
    gc.collect()
    for comm, sharing in (WORLD, SIZE), (nodes_of(2), 2 if RANK < 2 <= SIZE else 1):
        assert not shared_segments()
        simulation = amplux.Simulation(blocks(dealt(blocks), comm))
        simulation.set_medium(1.0, 1.0)
        segments = shared_segments()
        assert len(segments) == (sharing > 1)
        assert all(line.endswith("(deleted)") for line in segments.values())
        assert WORLD.allgather(list(segments)).count(list(segments)) == sharing
        del simulation
        gc.collect()


if __name__ == "__main__":
    for name in sys.argv[1:] or [name for name in list(globals()) if name.startswith("fact_")]:
        globals()[name]()
        WORLD.Barrier()
        if RANK == 0:
            print(name, "holds", flush=True)
