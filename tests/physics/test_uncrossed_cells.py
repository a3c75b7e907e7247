"""Cells that only packets of low weight cross. Every model is in equilibrium, with J = 1."""

import numpy as np
import pytest
from agreement import assert_agrees, threshold
from dusts import MICRON, SIGMA, blackbody, power_law
from grids import around, leaves
from meshes import Boxes

import amplux

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")


def in_a_bath(grid, absorption, scattering=0.0):
    sim = amplux.Simulation(grid)
    sim.set_medium(absorption, scattering)
    sim.add_background(1)
    sim.add_volume_source(4 * np.pi * absorption * grid.volumes)
    return sim


def assert_true_errors(result, tally, exact):
    """Cells that no packet reached have no error. The largest cell must be well known."""
    largest = np.unravel_index(result.grid.volumes.argmax(), result.grid.shape)
    assert tally.relative_error[largest] < 0.1
    assert (tally.error < 30 * np.abs(exact)).all()
    lit = tally.value != 0
    miss = np.abs(tally.value - exact)[lit]
    assert (miss <= threshold(lit.sum(), result.batches) * tally.error[lit]).all()


def assert_is_named(result, cell):
    assert any(f"cell {cell} " in w and "too small" in w for w in result.warnings), result.warnings


@pytest.mark.parametrize("absorption", [0.3, 300])
def test_a_tiny_core_lacks_the_light_from_outside(absorption):
    """That light is the background's in a thin ball, and the next cell's in a thick one."""
    result = in_a_bath(amplux.SphericalGrid([0, 3e-4, 1]), absorption).run(2e4)
    assert_true_errors(result, result.mean_intensity, 1)
    assert_true_errors(result, result.heating, 4 * np.pi * absorption * result.grid.volumes)
    assert np.isinf(result.mean_intensity.vov[0])
    assert_is_named(result, "[0]")


def test_so_does_a_thin_tube_along_the_axis():
    result = in_a_bath(amplux.CylindricalGrid([0, 3e-4, 1], [-1, 0, 1]), 500).run(5e4)
    assert_true_errors(result, result.mean_intensity, 1)


def test_small_cells_lack_the_light_that_is_scattered_to_them():
    grid = Boxes("octree", *leaves(around((np.full(3, 0.1), 3e-4))), 1).grid
    result = in_a_bath(grid, 0.01, 8).run(3e4)
    assert_true_errors(result, result.mean_intensity, 1)


@pytest.mark.parametrize("fields", [True, "integrated"])
def test_the_heating_of_dust_has_those_errors_too(fields):
    grid, edges = amplux.SphericalGrid([0, 3e-4, 1]), np.geomspace(30, 300, 4) * MICRON
    sim = amplux.Simulation(grid, wavelengths=edges)
    sim.add_dust(power_law(0), 3)
    sim.set_dust_temperature(50)
    sim.add_cosmic_background(50)
    result = sim.run(2e4, fields=fields)
    within_bins = blackbody(50, edges=edges) @ np.diff(edges)
    assert_true_errors(result, result.heating, 12 * SIGMA * 50**4 * within_bins * grid.volumes)


def test_small_cells_in_a_shadow_lack_nothing():
    """Packets of the launch weight cross these, but absorption has made them light."""
    edges = np.concatenate([[0], np.geomspace(1e-4, 1, 9)])
    sim = amplux.Simulation(amplux.SphericalGrid(edges))
    sim.set_medium(3 / np.diff(edges))
    sim.add_point_source((0, 0, 0))
    result = sim.run(1e4)
    assert result.converged
    assert not result.warnings
    assert_agrees(
        result.heating.value,
        result.heating.error,
        -np.diff(np.exp(-3.0 * np.arange(10))),
        slack=1e-4,
        within=1e-4,
    )


def test_a_long_run_keeps_the_light_packets_of_a_small_thick_core():
    """The map of target weights, which such a run has, knows only of far heavier packets there."""
    grid = amplux.SphericalGrid([0, 1e-3, 2e-3, 1])
    scattering = np.array([3e4, 3e4, 1])
    result = in_a_bath(grid, 0.02 * scattering, scattering).run(1e5, fields="mean_intensity")
    core = result.mean_intensity
    assert_agrees(core.value[0], core.error[0], 1, batches=result.batches, within=0.3)


@pytest.mark.parametrize("kind", ["cartesian", "spherical"])
def test_an_empty_cell_gets_the_light_of_its_opaque_neighbours(kind):
    """One point in a million of theirs sends any light out."""
    if kind == "cartesian":
        grid = amplux.CartesianGrid(*[[-1, -0.3, 0.3, 1]] * 3)
    else:
        grid = amplux.SphericalGrid([0, 0.4, 0.6, 1])
    absorption = np.full(grid.shape, 1e6)
    absorption.flat[absorption.size // 2] = 1e-3
    result = in_a_bath(grid, absorption).run(2e5, fields="mean_intensity")
    j, middle = result.mean_intensity, absorption.size // 2
    assert_agrees(j.value.flat[middle], j.error.flat[middle], 1, batches=result.batches)


def test_a_cusp_that_lacks_a_quarter_of_its_light_has_errors_for_that():
    radii = np.concatenate([[0], np.geomspace(1e-3, 0.1, 8)[:-1], np.linspace(0.1, 1, 20)])
    grid = amplux.SphericalGrid(radii, np.linspace(0, np.pi, 5))
    scattering = 1 / (1e-6 + (grid.centers**2).sum(axis=-1))
    result = in_a_bath(grid, 1e-3 * scattering, scattering).run(2e5, fields="mean_intensity")
    assert_true_errors(result, result.mean_intensity, 1)


def test_a_checkpoint_does_not_change_where_a_target_error_stops(tmp_path):
    def run(**options):
        sim = in_a_bath(amplux.SphericalGrid([0, 3e-4, 0.02, 1]), 0.3)
        return sim.run(1e7, relative_error=0.1, **options)

    plain, saving = run(), run(checkpoint=tmp_path / "run.h5", checkpoint_seconds=1e-9)
    assert plain.converged
    assert (plain.stop, plain.packets) == ("relative_error", saving.packets)


def test_a_thick_core_that_no_packet_reached_is_named():
    grid = amplux.SphericalGrid(np.linspace(0, 1, 41))
    sim = amplux.Simulation(grid, importance_sampling=False)
    sim.set_medium(0, np.where(np.arange(40) < 12, 1e7, 0.1))
    sim.add_background(1)
    result = sim.run(2e4)
    assert not result.converged
    assert "light would diffuse there" in " ".join(result.warnings)


def test_an_absorber_that_no_history_reached_is_named():
    sim = amplux.Simulation(amplux.SphericalGrid([0, 0.1, 1]))
    sim.set_medium([1, 0], 1e5)
    sim.add_background(1)
    result = sim.run(500, fields=False)
    assert not result.converged
    assert "the matter that absorbs" in " ".join(result.warnings)
