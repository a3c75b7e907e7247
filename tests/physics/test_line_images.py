"""What cameras and cells get of the lines of molecules with given populations."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_same_tally, assert_tally
from dusts import planck
from gases import C, look, over_bins
from grids import mesh, staged
from scipy import constants
from species import MASS, Species

import amplux

EINSTEIN_A, WARM, SKY = 1e-4, 30.0, 5.0
ROTOR = Species(((0, 1), (5, 3)), ((1, 0, EINSTEIN_A),), ((1, 0, 1e-10),))
REST = C / ROTOR.frequencies[0]
WIDTH = np.sqrt(2 * constants.k * WARM / (MASS * constants.atomic_mass))
INVERTED = np.array([0.2, 0.8])


def cloud(grid, depth, shares, reach=3.0, **options):
    """With this depth in a metre at the centre of the line, before a black sky of 5 K."""
    edges = amplux.velocity_bins(REST, WIDTH * np.linspace(-reach, reach, 9))
    section = REST**3 * EINSTEIN_A / (8 * np.pi**1.5 * WIDTH) * (3 * shares[0] - shares[1])
    sim = amplux.Simulation(grid, wavelengths=edges, **options)
    sim.add_molecule(ROTOR.molecule, depth / section, WARM)
    sim.set_populations(shares)
    sim.add_cosmic_background(SKY)
    return sim, edges


@pytest.mark.parametrize("forced", [False, True])
def test_thick_gas_that_expands_keeps_the_light_of_its_bath(forced):
    """Light on one side of the line is shifted towards it, and on the other side away."""
    grid = amplux.SphericalGrid([0, 0.5, 1])
    sim, edges = cloud(grid, 3e3, ROTOR.thermal(SKY), reach=5, forced_scattering=forced)
    sim.set_velocity(3 * WIDTH * grid.centers)
    result = sim.run(1e5, fields="mean_intensity")
    exact = planck((edges[1:] + edges[:-1]) / 2, SKY)[:, None]
    assert_tally(result.mean_intensity, exact, batches=result.batches, slack=1e-3, within=0.04)


def through(depth, shares, wavelength):
    source = 2 * constants.h * C**2 / REST**5 * shares[1] / (3 * shares[0] - shares[1])
    return planck(wavelength, SKY) * np.exp(-depth) - source * np.expm1(-depth)


@pytest.mark.parametrize("lines_of_sight", [True, False])
@pytest.mark.parametrize(("depth", "shares"), [(3, ROTOR.thermal(WARM)), (-4, INVERTED)])
def test_a_slab_shows_its_source_function_and_what_it_makes_of_the_sky(
    depth, shares, lines_of_sight
):
    grid = amplux.CartesianGrid([0, 0.3, 1], [-0.1, 0.1], [-0.1, 0.1])
    sim, edges = cloud(grid, depth, shares, importance_sampling=lines_of_sight)
    look(sim, (1, 0, 0), field=0.2)
    image = sim.run(2e4, fields=False).image("a")

    def exact(wavelength):
        x = (REST / wavelength - 1) * C / WIDTH
        return through(depth * np.exp(-x * x), shares, wavelength)

    # A lattice's errors come from its few shifts.
    options = {"batches": 16, "within": 0.005} if lines_of_sight else {}
    assert_tally(image, over_bins(exact, edges)[:, None, None], **options)


@pytest.mark.parametrize(("depth", "shares"), [(2000, ROTOR.thermal(WARM)), (-5000, INVERTED)])
def test_a_line_in_a_steep_gradient_has_sobolevs_depth_in_every_bin(depth, shares):
    grid = amplux.CartesianGrid(np.linspace(-0.5, 0.5, 4), [-1e-4, 1e-4], [-1e-4, 1e-4])
    sim, edges = cloud(grid, depth, shares, reach=40)
    sim.set_velocity(1000 * WIDTH * grid.centers * (1, 0, 0))
    look(sim, (1, 0, 0), field=2e-4)
    exact = through(depth * np.sqrt(np.pi) / 1000, shares, (edges[1:] + edges[:-1]) / 2)
    # Terms of the order of v / c at the line, where it is 40 widths, times the depth.
    image = sim.run(1000, fields=False).image("a").value.ravel()
    np.testing.assert_allclose(image, exact, rtol=12 * 40 * WIDTH / C)


def test_gas_at_the_temperature_of_the_sky_changes_nothing_and_takes_nothing():
    grid = mesh("sphere1d").grid
    sim, edges = cloud(grid, 3, ROTOR.thermal(SKY))
    sim.set_medium(0, 0.5)
    sim.set_velocity(2 * WIDTH * grid.centers)
    look(sim, (0.6, 0, 0.8), field=2, pixels=(2, 1))
    result = sim.run(4e4)
    exact = over_bins(lambda wavelength: planck(wavelength, SKY), edges)
    assert_tally(result.mean_intensity, exact[:, None], batches=result.batches)
    assert_tally(result.image("a"), exact[:, None, None])
    assert_budget_closes(result)


@staged("kind", ["octree", "voronoi", "sphere3d", "cylinder_wedge"], quick=["cylinder_wedge"])
def test_lines_of_sight_and_launches_see_the_same_turning_maser(kind):
    results = []
    for lines_of_sight in (True, False):
        grid = mesh(kind).grid
        sim, _ = cloud(grid, -1, INVERTED, importance_sampling=lines_of_sight)
        sim.set_velocity(2 * WIDTH * np.cross((0, 0, 1), grid.centers))
        look(sim, (0.48, 0.6, 0.64), field=2, pixels=(2, 2))
        results.append(sim.run(3e4, fields=False))
    assert_same_tally(*(result.image("a") for result in results), batches=16)
    a, b = (result.sed("a") for result in results)
    assert_agrees(a.value, np.hypot(a.error, b.error), b.value, batches=16)


def test_a_maser_among_scatterers_has_the_multiplication_of_its_line_centre():
    grid = amplux.SphericalGrid([0, 3])
    sim, _ = cloud(grid, -0.3, INVERTED)
    sim.set_medium(0, 1.3)
    with pytest.raises(amplux.SupercriticalError):
        sim.run(100)
    sim, _ = cloud(amplux.SphericalGrid([0, 1.5]), -0.3, INVERTED)
    sim.set_medium(0, 1.3)
    grey = amplux.Simulation(sim.grid)
    grey.set_medium(-0.3, 1.3)
    ours, theirs = sim.estimate_multiplication(), grey.estimate_multiplication()
    assert_agrees(ours.value, np.hypot(ours.error, theirs.error), theirs.value)


def test_a_life_cycle_that_takes_no_gain_names_the_inverted_cell():
    sim, _ = cloud(amplux.SphericalGrid([0, 1]), -1, INVERTED, life_cycle="split")
    with pytest.raises(amplux.InvalidInputError, match=r"inverted in cell \[0\].*explicit"):
        sim.run(100)
