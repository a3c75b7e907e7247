"""Dust on cells that are far too thick for it, and temperatures from too few histories."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_tally
from dusts import BINS, MICRON, SIGMA, blackbody, cube, power_law, watch
from grids import mesh, staged

import amplux

BATCHES = 16
MODES = 8  # an inherited error has seven degrees of freedom
BALANCE = 0.01  # a smaller mismatch of the power is not corrected
THICK = 0.02  # what the acceleration of thick dust may cost
WIDE = np.geomspace(0.3, 1e5, 13) * MICRON

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")


def unresolved(result):
    return [each for each in result.warnings if "do not resolve the photosphere" in each]


def star_in(grid, *dusts, wavelengths=WIDE):
    sim = amplux.Simulation(grid, wavelengths=wavelengths)
    for dust, density in dusts:
        sim.add_dust(dust, density=density)
    sim.add_point_source((0.01, 0.02, 0.03), 1.0, spectrum=amplux.Blackbody(300))
    return sim


def assert_gives_out(sim, power, histories=2000, within=0.06):
    solved = sim.solve_dust_temperature(histories)
    result = sim.run(1e5, fields=False)
    assert_tally(result.budget.escaped, power, batches=MODES, slack=BALANCE, within=within)
    assert solved.converged
    return solved, result


@pytest.mark.parametrize("dust", [power_law(0), power_law(1, 30)])
def test_a_star_in_a_coarse_ball_gives_its_own_power_and_a_warning(dust):
    grid = amplux.SphericalGrid(np.linspace(0, 1, 5))
    sim = star_in(grid, (dust, 16))
    watch(sim)
    solved, result = assert_gives_out(sim, 1)
    sed, width = result.sed("a"), 4 * np.pi * np.diff(WIDE)
    assert_agrees(sed.value @ width, sed.error @ width, 1, batches=MODES, slack=BALANCE)
    (sentence,) = unresolved(solved)
    assert "cell [3]" in sentence
    assert "colour" in sentence
    assert unresolved(result) == [sentence]


@staged("kind", ["cartesian", "octree", "voronoi", "sphere3d", "cylinder3d"], quick=["cartesian"])
def test_the_power_is_right_on_any_grid_with_two_kinds_of_dust(kind):
    sim = star_in(mesh(kind).grid, (power_law(0, 1, 1), 6), (power_law(1, 30), 3))
    assert unresolved(assert_gives_out(sim, 1, 1000)[0])


@pytest.mark.parametrize("depth", [1e3, 1e6])
def test_the_hosts_heat_leaves_a_single_opaque_cell(depth):
    sim = amplux.Simulation(cube(), wavelengths=WIDE)
    sim.add_dust(power_law(0), density=depth / 2)
    sim.set_dust_heating(1)
    assert_gives_out(sim, 1, 500, within=0.1)


def test_a_grey_absorber_gets_what_the_solution_gave_it():
    sim = star_in(amplux.SphericalGrid([0, 0.5, 1, 2]), (power_law(0), [10, 10, 0]))
    sim.set_medium([0, 0, 1], 0)
    solved = sim.solve_dust_temperature(2000)
    ours, theirs = sim.run(1e5, fields=False).budget.escaped, solved.budget.escaped
    error = np.hypot(ours.error, theirs.error)
    assert_agrees(ours.value, error, theirs.value, batches=MODES, slack=BALANCE)


def test_bins_that_hold_part_of_the_emission_see_the_surface_of_a_grey_ball():
    edges = np.geomspace(100, 400, 3) * MICRON
    sim = amplux.Simulation(amplux.SphericalGrid([0, 1]), wavelengths=edges)
    sim.add_dust(power_law(0), density=100)
    power = 4 * np.pi * SIGMA * 30**4
    sim.set_dust_heating(power)
    mean = sim.solve_dust_temperature(1000).temperature.value
    found = sim.run(1e5, fields=False).escaped_spectrum
    assert_tally(found, power * blackbody(30, edges=edges), batches=MODES, slack=BALANCE)

    sim.set_dust_temperature(mean)
    given = sim.run(1e5, fields=False)
    exact = 4 * np.pi * SIGMA * mean**4 * blackbody(mean[0], edges=edges)
    assert_tally(given.escaped_spectrum, exact, slack=1e-3)
    assert "at the temperatures that it was given" in unresolved(given)[0]


def test_each_of_two_clumps_gives_out_its_own_heat():
    grid = amplux.CartesianGrid([-21, -19, 19, 21], [-1, 1], [-1, 1])
    sim = amplux.Simulation(grid, wavelengths=WIDE)
    sim.add_dust(power_law(0), density=np.reshape([60, 0, 400], (3, 1, 1)))
    sim.set_dust_heating(np.reshape([1.0, 0, 1], (3, 1, 1)))
    watch(sim, width=44.0, pixels=(2, 1))
    sim.solve_dust_temperature(2000)
    image, width = sim.run(1e5, fields=False).image("a"), np.diff(WIDE)
    value, error = (width @ x.reshape(-1, 2) * 22 * 44 for x in (image.value, image.error))
    # One face of a black cube sends a sixth of its power out, by Lambert's law.
    assert_agrees(value, error, 1 / (6 * np.pi), batches=MODES, slack=BALANCE, within=0.2)


@pytest.mark.parametrize("kind", ["cartesian", "voronoi", "sphere3d"])
def test_opaque_cells_at_a_given_temperature_shine_as_a_black_body(kind):
    grid = mesh(kind).grid
    sim = amplux.Simulation(grid, wavelengths=WIDE)
    sim.add_dust(power_law(0), density=1e5)
    sim.set_dust_temperature(50)
    area = 4 * np.pi * 1.2**2 if kind == "sphere3d" else 24
    escaped = sim.run(5e4, fields=False).budget.escaped
    assert_tally(escaped, area * SIGMA * 50**4, slack=1e-3, within=0.2)


def test_a_resolved_photosphere_has_no_warning():
    grid = amplux.SphericalGrid(np.append(1 - np.geomspace(1, 0.005, 25), 1))
    sim = star_in(grid, (power_law(0), 8))
    solved, result = assert_gives_out(sim, 1, 4000)
    assert not solved.warnings
    assert not result.warnings


def clump_in_bath(grid, density, histories=2e4, **options):
    sim = amplux.Simulation(grid, wavelengths=BINS, **options)
    sim.add_dust(power_law(1, 100), density=density)
    sim.add_cosmic_background(50)
    return sim.solve_dust_temperature(histories)


def thick_centre(depth):
    density = np.full((9, 9, 9), 0.1)
    density[4, 4, 4] = 4.5 * depth
    return density


@pytest.mark.parametrize("depth", [1e3, 1e6])
def test_an_opaque_cell_in_a_bath_takes_its_temperature(depth):
    result = clump_in_bath(cube(9), thick_centre(depth))
    found = result.temperature
    assert_agrees(found.value[4, 4, 4], found.error[4, 4, 4], 50, batches=BATCHES, slack=THICK)
    assert result.converged
    assert not result.warnings


@staged("kind", ["octree", "voronoi", "sphere3d", "cylinder3d"], quick=["cylinder3d"])
def test_a_clump_of_many_opaque_cells_in_a_bath_takes_its_temperature(kind):
    grid = mesh(kind).grid
    inner = np.linalg.norm(grid.centers, axis=-1) < 0.8
    result = clump_in_bath(grid, np.where(inner, 1e3, 0.1), 5000 if kind == "cylinder3d" else 2e4)
    found = result.temperature
    assert_agrees(found.value[inner], found.error[inner], 50, batches=BATCHES, slack=THICK)
    assert result.converged


def test_without_diffusion_the_verdict_names_the_opaque_cell():
    result = clump_in_bath(cube(9), thick_centre(300), random_walk=False)
    assert not result.converged
    assert any("cell [4, 4, 4]" in each for each in result.warnings)


def test_beneath_a_lit_surface_the_temperature_is_that_of_the_half_space():
    # Under a beam of flux F along the normal, sigma T^4 tends to sqrt(3) H(1) F / 4, where
    # H(1) = 2.9078 is Chandrasekhar's function. Across the slab it falls evenly to 0.
    grid = amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 1])
    faces = {"x": "periodic", "y": "periodic"}
    sim = amplux.Simulation(grid, wavelengths=BINS, boundaries=faces)
    sim.add_dust(power_law(0), density=1e4)
    sim.add_parallel_source((0, 0, -1), SIGMA * 100**4, spectrum=amplux.Blackbody(3000))
    found = sim.solve_dust_temperature(2000).temperature
    assert_tally(
        found, 100 * (np.sqrt(3) * 2.9078 / 8) ** 0.25, batches=BATCHES, slack=THICK, within=0.04
    )


def test_a_cell_that_is_too_small_for_any_packet_has_its_neighbours_temperature():
    edges = [-1, 0, 1e-5, 1]
    sim = amplux.Simulation(amplux.CartesianGrid(edges, edges, edges), wavelengths=BINS)
    sim.add_dust(power_law(1), density=1)
    sim.add_cosmic_background(50)
    result = sim.solve_dust_temperature(2e4)
    found = result.temperature
    assert found.value[1, 1, 1] == found.error[1, 1, 1]
    assert_tally(found, 50, batches=BATCHES, within=np.inf)
    assert found.value.min() > 40
    assert result.converged


def test_much_dust_that_no_packet_reaches_fails_the_audit_of_later_runs_too():
    sim = amplux.Simulation(cube(4), wavelengths=BINS)
    sim.add_dust(power_law(1), density=1e-6)
    sim.add_beam_source((-0.9, 0.1, 0.1), (1, 0, 0), 1.0, spectrum=amplux.Line(MICRON))
    solved = sim.solve_dust_temperature(100)
    assert not solved.converged
    assert any("no packet reached" in each and "cell [" in each for each in solved.warnings)
    later = sim.run(1000, fields=False)
    assert any("failed an audit" in each for each in later.warnings)
    assert not later.converged


@staged("seed", [0, 1, 2, 3], quick=[0])
def test_the_error_of_a_spectrum_holds_the_bias_of_few_histories(seed):
    edges = np.array([2000, 2100]) * MICRON
    sim = amplux.Simulation(cube(24), wavelengths=edges, seed=seed)
    sim.add_dust(power_law(1), density=1e-3)
    sim.add_cosmic_background(50)
    watch(sim)
    sim.solve_dust_temperature(5000)
    found = sim.run(1e5, fields=False).sed("a", "dust")
    sim.set_dust_temperature(50)
    exact = sim.run(1e5, fields=False).sed("a", "dust")
    assert exact.value - found.value > 0.01 * exact.value
    assert_tally(found, exact.value, batches=MODES)
    assert exact.value - found.value < 2 * found.error
