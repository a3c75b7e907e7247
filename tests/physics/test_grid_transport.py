"""Every life cycle, source and tally on every grid, against an independent Monte Carlo code."""

import functools

import grids
import numpy as np
import pytest
import woodcock
from agreement import (
    assert_agrees,
    assert_budget_closes,
    assert_same_histories,
    assert_same_physics,
    assert_tally,
)
from grids import efforts, every_grid, every_grid_in_time
from scene import BEAM, LAMPS, STAR, Scene
from setups import variants


@functools.cache
def reference(kind, effort):
    return woodcock.solve(Scene(kind), effort)


def assert_matches_reference(kind, effort, basis="cartesian", **options):
    scene = Scene(kind)
    sim = scene.simulation(basis=basis, speed_of_light=1, criticality_check=effort > 1, **options)
    result = sim.run(2e4 * effort)
    ours = {
        "escaped": result.budget.escaped,
        "absorbed": result.budget.absorbed,
        "direct": result.image("side", "direct"),
        "scattered": result.image("side", "scattered"),
        "mean_intensity": result.mean_intensity,
        "heating": result.heating,
        ("flux", basis): result.flux,
        ("force", basis): result.force,
    }
    for name, tally in ours.items():
        theirs = reference(kind, effort)[name]
        value, error = (np.reshape(x, theirs.value.shape) for x in (tally.value, tally.error))
        # Gain and loss, and the light from either side of a cell, may all but cancel.
        signed = name == "absorbed" or isinstance(name, tuple)
        assert_agrees(
            value,
            np.hypot(error, theirs.error),
            theirs.value,
            batches=min(result.batches, woodcock.BATCHES),
            within=2 if signed else 0.1,
        )
    np.testing.assert_array_equal(result.absorbed.value, result.heating.value)
    sources = sum(source[-1] for source in (*LAMPS, STAR, BEAM))
    assert result.budget.emitted == pytest.approx(sources + scene.emissivity @ scene.mesh.volumes)
    assert_budget_closes(result)


@efforts
@variants("explicit", "split")
@every_grid_in_time
def test_all_tallies_of_an_amplifying_cloud_match_delta_tracking(kind, variant, effort):
    assert_matches_reference(kind, effort, **variant)


@efforts
@pytest.mark.parametrize("forced", [False, True])
@grids.staged("kind", grids.CURVED_KINDS)
def test_flux_and_force_along_a_grids_own_axes_match_delta_tracking(kind, forced, effort):
    assert_matches_reference(kind, effort, "grid", forced_scattering=forced)


@functools.cache
def explicit_run(kind, effort):
    return Scene(kind, gain=False).simulation(seed=2).run(2e4 * effort)


@efforts
@variants("analog")
@grids.staged("kind", grids.KINDS, ["octree", "sphere3d"])
def test_analog_transport_agrees_with_explicit_absorption(kind, variant, effort):
    analog = Scene(kind, gain=False).simulation(**variant).run(2e4 * effort)
    assert_same_physics(analog, explicit_run(kind, effort))


@efforts
@every_grid_in_time
def test_a_cloud_that_only_scatters_vanishes_against_a_background(kind, effort):
    scene = Scene(kind)
    scene.absorption *= 0
    sim = scene.simulation()
    sim.clear_sources()
    sim.add_background(3.0)
    result = sim.run(4e4 * effort)
    everywhere = 3.0 * scene.mesh.shaped(scene.mesh.volumes > 0)
    assert_tally(result.mean_intensity, everywhere, batches=result.batches, within=0.06)
    assert_tally(result.flux, 0, batches=result.batches)
    assert_tally(result.image("side"), 3.0, within=0.03)
    assert_budget_closes(result)


@efforts
@every_grid
def test_parallel_light_fills_an_empty_grid_evenly(kind, effort):
    scene, direction = Scene(kind), np.array([-3, 2, 6]) / 7
    sim = scene.simulation()
    sim.set_medium()
    sim.clear_sources()
    sim.add_parallel_source(direction, 2.0)
    result = sim.run(5e4 * effort)
    flux = 2.0 * scene.mesh.shaped(scene.mesh.volumes > 0)
    assert_tally(result.mean_intensity, flux / (4 * np.pi), batches=result.batches, within=0.05)
    assert_tally(result.flux, np.multiply.outer(flux, direction), batches=result.batches)


@pytest.mark.parametrize("forced", [False, True])
@every_grid_in_time
def test_lanes_and_threads_do_not_change_the_histories(kind, forced):
    def run(**options):
        sim = Scene(kind).simulation(forced_scattering=forced, criticality_check=False, **options)
        return sim.run(2e3)

    scalar = run(lanes="scalar", threads=1)
    for threads in 1, 2, 7:
        assert_same_histories(run(threads=threads), scalar)


@pytest.mark.validation
@every_grid
def test_the_pilot_and_k_do_not_depend_on_the_threads(kind):
    one, many = (Scene(kind).simulation(threads=n).run(7e4) for n in (1, 7))
    assert_same_histories(one, many)
    assert one.multiplication == pytest.approx(many.multiplication, rel=1e-9)
