"""What a host needs on one rank: densities, heating and force, covered cells and regrids."""

import numpy as np
import pytest

import amplux
from tests.mpi.meshes import blocks, density, leaves, model, patches, places_in

ALL = slice(None)


def row_of_cells():
    return amplux.CartesianGrid(np.linspace(0, 3, 7), [-1, 1], [-1, 1])


@pytest.mark.parametrize("absorption", [0.7, -0.7])
def test_a_beam_gives_each_cell_the_energy_and_momentum_that_it_loses(absorption):
    simulation = amplux.Simulation(row_of_cells(), speed_of_light=5.0)
    simulation.set_medium(absorption, 0.0)
    simulation.add_beam_source((4, 0, 0), (-1, 0, 0), 2.0)
    result = simulation.run(100)
    lost = np.diff(2 * np.exp(-absorption * np.linspace(3, 0, 7)))
    np.testing.assert_allclose(result.heating.value.ravel(), lost, rtol=1e-5)
    force = np.outer(lost / 5, (-1, 0, 0))
    np.testing.assert_allclose(result.force.value.reshape(6, 3), force, rtol=1e-5, atol=1e-12)


def test_the_force_on_a_scattering_cloud_is_the_momentum_that_does_not_leave():
    """Cameras on a Gauss-Legendre rule in the angle, around the beam, measure what leaves."""
    grid = amplux.CylindricalGrid([0, 0.5, 1], np.linspace(-1, 1, 5))
    simulation = amplux.Simulation(grid, speed_of_light=1.0)
    asymmetry = np.broadcast_to([0.5, -0.3, 0.4, 0.2], grid.shape)
    simulation.set_medium(0.2, 0.8, asymmetry=asymmetry)
    simulation.add_beam_source((0, 0, -2), (0, 0, 1), 1.0)
    cosines, weights = np.polynomial.legendre.leggauss(16)
    for i, mu in enumerate(cosines):
        simulation.add_camera(f"{i}", (np.sqrt(1 - mu**2), 0, mu), field_of_view=4, pixels=1)
    result = simulation.run(1e5)
    images = [result.image(f"{i}") for i in range(16)]
    share = 2 * np.pi * weights * cosines * 4**2
    leaving = np.exp(-2) + sum(s * image.value.sum() for s, image in zip(share, images))
    # The tallies share their histories, so their errors add in full at worst.
    error = sum(abs(s) * image.error.sum() for s, image in zip(share, images))
    error += result.force.error[..., 2].sum()
    assert abs(result.force.value[..., 2].sum() - (1 - leaving)) < 3 * error < 0.03


def test_the_force_is_in_newtons_at_first():
    simulation = amplux.Simulation(row_of_cells())
    simulation.set_medium(100.0, 0.0)
    simulation.add_beam_source((-1, 0, 0), (1, 0, 0), 299792458.0)
    assert simulation.run(10).force.value.sum() == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize("speed", [0.0, -1.0, np.nan, np.inf])
def test_a_speed_of_light_that_is_not_positive_and_finite_is_refused(speed):
    with pytest.raises(amplux.InvalidInputError, match="speed"):
        amplux.Simulation(row_of_cells(), speed_of_light=speed)


def test_a_density_times_an_opacity_is_the_coefficient():
    grid = blocks(ALL)
    rho = density(grid)
    simulation = model(grid)
    expected = simulation.run(2000).heating.value
    simulation.set_medium(0.4 * rho, 0.8 * rho, asymmetry=rho - 1)
    np.testing.assert_allclose(simulation.run(2000).heating.value, expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("rho", "absorption", "scattering", "message"),
    [
        (-1.0, 0.0, 0.0, r"density\[4, 0, 0\] is -1"),
        (np.nan, 0.0, 0.0, r"density\[4, 0, 0\] is nan"),
        (np.inf, 0.0, 0.0, r"density\[4, 0, 0\] is inf"),
        (0.0, np.inf, 0.0, r"absorption\[4, 0, 0\] is inf"),
        (0.0, 0.0, -1.0, r"scattering\[4, 0, 0\] is -1"),
        (1e20, 1e20, 0.0, r"absorption\[4, 0, 0\] is 1e\+20.*density\[4, 0, 0\] is 1e\+20"),
    ],
)
def test_a_bad_factor_is_named_even_times_zero(rho, absorption, scattering, message):
    arrays = np.ones((3, 6, 1, 1))
    arrays[:, 4, 0, 0] = absorption, scattering, rho
    with pytest.raises(amplux.InvalidInputError, match=message):
        amplux.Simulation(row_of_cells()).set_medium(*arrays[:2], density=arrays[2])


@pytest.mark.parametrize("junk", [-1e3, 1e3, np.nan])
def test_what_a_covered_cell_holds_is_not_used(junk):
    grid = patches(ALL)
    covered = grid.volumes == 0
    assert covered.any()

    def run(value):
        simulation = amplux.Simulation(grid, life_cycle="analog")
        cells = np.where(covered, value, 0.5)
        simulation.set_medium(cells, cells, asymmetry=cells)
        simulation.add_volume_source(cells)
        simulation.add_camera("eye", (1, 2, 3), pixels=4)
        return simulation.run(5000)

    result, clean = run(junk), run(0.0)
    assert result.budget.emitted == 0.5 * np.sum(~covered)
    np.testing.assert_allclose(result.image("eye").value, clean.image("eye").value, rtol=1e-10)
    for name in "mean_intensity", "flux", "heating", "force":
        tally = getattr(result, name)
        assert not tally.value[covered].any()
        assert not tally.error[covered].any()
        assert tally.value[~covered].all()


def test_the_order_of_the_blocks_does_not_change_the_histories():
    first, second = blocks(ALL), blocks(np.random.default_rng(1).permutation(15))
    expected = model(first).run(5000).heating.value.ravel()[places_in(first, second)]
    np.testing.assert_allclose(model(second).run(5000).heating.value, expected, rtol=1e-9)


def test_a_regrid_keeps_lamps_and_cameras_in_place_and_drops_what_is_by_cell():
    def lit(grid):
        simulation = amplux.Simulation(grid, seed=7)
        simulation.add_point_source((0.3, 0.1, -0.2), 2.0)
        simulation.add_beam_source((-5, 0.1, 0.1), (1, 0, 0))
        simulation.add_camera("eye", (1, 2, 3), center=(0.1, 0, 0), field_of_view=4, pixels=5)
        return simulation

    simulation = lit(amplux.CartesianGrid(*[[1e9, 1e9 + 100]] * 3))
    simulation.set_medium(1.0, 1.0)
    simulation.add_volume_source(1.0)
    earlier = simulation.run(100)
    simulation.grid = leaves(ALL)
    empty = simulation.run(100)
    assert (empty.budget.emitted, empty.budget.absorbed.value) == (3, 0)
    assert earlier.heating.value.shape == (1, 1, 1)
    with pytest.raises(amplux.InvalidInputError, match="earlier result"):
        simulation.run(100, resume=earlier)

    fresh = lit(leaves(ALL))
    for each in simulation, fresh:
        each.set_medium(0.3, 0.6)
    images = [each.run(2000).image("eye").value for each in (simulation, fresh)]
    np.testing.assert_allclose(*images, rtol=1e-10)
