"""Dust that packets hardly reach, and sources from which they hardly get out."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_tally
from dusts import BINS, MICRON, SIGMA, cube, power_law

import amplux

BATCHES = 16
MODES = 8  # an inherited error has seven degrees of freedom
BALANCE = 0.01  # a smaller mismatch of the power is not corrected
THICK = 0.02  # what the acceleration of thick dust may cost
WIDE = np.geomspace(0.1, 1e5, 13) * MICRON
GREY = power_law(0)

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")


def dusty(grid, density, dust=GREY, wavelengths=BINS):
    sim = amplux.Simulation(grid, wavelengths=wavelengths)
    sim.add_dust(dust, density=density)
    return sim


def in_bath(sim, histories):
    sim.add_cosmic_background(50)
    return sim.solve_dust_temperature(histories)


def with_star(sim, power=1.0, temperature=300):
    sim.add_point_source((0, 0, 0), power, spectrum=amplux.Blackbody(temperature))
    return sim


def nested_shells():
    grid = amplux.SphericalGrid([0, 0.0015, 0.0055, 0.02, 0.074, 0.27, 1])
    return dusty(grid, [0.05, 0.05, 0, 0.05, 1.8e4, 0.05])


def nested_boxes():
    layer = np.abs(np.indices((7, 7, 7)) - 3).max(axis=0)
    return dusty(cube(7), np.array([0.05, 0, 1e6, 0.05])[layer])


def shell_about_a_hole():
    return dusty(amplux.SphericalGrid([0.9, 1]), 1e6)


@pytest.mark.parametrize(
    ("model", "histories"), [(nested_shells, 1000), (nested_boxes, 2e4), (shell_about_a_hole, 2000)]
)
def test_a_bath_warms_what_opaque_walls_enclose(model, histories):
    result = in_bath(model(), histories)
    assert_tally(result.temperature, 50, batches=BATCHES, slack=THICK)
    assert result.converged


def test_the_small_cells_of_a_cusp_in_a_bath_are_not_cold():
    radii = np.append(0, np.geomspace(1e-3, 1, 30))
    grid = amplux.SphericalGrid(radii, np.linspace(0, np.pi, 9))
    density = 0.7 / (1e-6 + (grid.centers**2).sum(axis=-1))
    result = in_bath(dusty(grid, density, power_law(1)), 1e5)
    assert_tally(result.temperature, 50, batches=BATCHES, slack=THICK)
    assert result.converged


@pytest.mark.parametrize("density", [1e-3, 1e7])
def test_a_tiny_cell_with_much_of_the_dust_is_found(density):
    edges = [-1, 0.3, 0.301, 1]
    densities = np.full((3, 3, 3), 1e-10 * density)
    densities[1, 1, 1] = density
    result = in_bath(dusty(amplux.CartesianGrid(edges, edges, edges), densities), 2e4)
    found = result.temperature
    assert_agrees(found.value[1, 1, 1], found.error[1, 1, 1], 50, batches=BATCHES, slack=THICK)
    assert result.converged


def test_a_tiny_thin_clump_has_the_temperature_of_diluted_starlight():
    edges = [-1, 0.8, 0.801, 1]
    density = np.zeros((3, 3, 3))
    density[1, 1, 1] = 1e-3
    sim = with_star(dusty(amplux.CartesianGrid(edges, edges, edges), density), 100)
    result = sim.solve_dust_temperature(1e4)
    found, exact = result.temperature, (100 / (16 * np.pi * SIGMA * 3 * 0.8005**2)) ** 0.25
    assert_agrees(found.value[1, 1, 1], found.error[1, 1, 1], exact, batches=BATCHES, within=0.03)
    assert result.converged


def diffusion_in_shells(radii, extinction):
    """The mean of T^4 in each shell of a grey wall about 1 W, and its value at the inner radius."""
    inner, outer = radii[:-1], radii[1:]
    inverse = 1.5 * (outer**2 - inner**2) / (outer**3 - inner**3)
    scale = 3 * extinction / (16 * np.pi * SIGMA)
    return scale * (np.append(1 / radii[0], inverse) - 1 / radii[-1])


@pytest.mark.parametrize("extinction", [1e4, 1e7])
def test_a_source_in_a_cavity_heats_its_opaque_wall_at_a_bounded_cost(extinction):
    sim = with_star(dusty(amplux.SphericalGrid([0, 0.5, 1]), [0, extinction]), 1e2 / extinction)
    result = sim.solve_dust_temperature(500)
    exact = (1e2 / extinction * diffusion_in_shells(np.array([0.5, 1]), extinction)) ** 0.25
    assert_tally(result.temperature, exact, batches=BATCHES, slack=THICK, within=0.03)
    assert result.flights < 5000 * result.packets
    assert result.converged


def test_the_small_cells_about_a_deep_source_follow_the_diffusion_equation():
    radii = np.geomspace(0.003, 1, 8)
    sim = with_star(dusty(amplux.SphericalGrid([0, *radii]), 1e4), 0.01)
    found = sim.solve_dust_temperature(600).temperature
    exact = (0.01 * diffusion_in_shells(radii, 1e4)[1:]) ** 0.25
    assert_agrees(
        found.value[1:], found.error[1:], exact, batches=BATCHES, slack=THICK, within=0.03
    )


def test_a_star_in_a_cell_that_is_thick_to_its_light_alone_gives_its_own_power():
    density = np.full((5, 5, 5), 1e-3)
    density[2, 2, 2] = 15
    sim = with_star(dusty(cube(5), density, power_law(1), WIDE), 10, 3000)
    sim.solve_dust_temperature(2e4)
    escaped = sim.run(1e5, fields=False).budget.escaped
    assert_tally(escaped, 10, batches=MODES, slack=BALANCE, within=0.012)


def test_mean_temperatures_that_are_given_back_are_warned_of():
    sim = with_star(dusty(amplux.SphericalGrid(np.linspace(0, 1, 5)), 16, wavelengths=WIDE))
    sim.set_dust_temperature(sim.solve_dust_temperature(500).temperature.value)
    result = sim.run(3e4, fields=False)
    (sentence,) = result.warnings
    assert "do not resolve the photosphere" in sentence
    assert "cell [3]" in sentence
    assert f"{float(result.budget.escaped.value):.3g} times the power" in sentence


def test_a_run_whose_dust_light_may_not_have_got_out_is_not_converged():
    sim = dusty(cube(), 1e6, wavelengths=WIDE)
    sim.set_dust_temperature(50)
    result = sim.run(100, fields=False)
    assert not result.converged
    assert any("too few histories get out" in each for each in result.warnings)
