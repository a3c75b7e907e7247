"""Small gain, scatterers and absorbers are found, or else the result says that they were not."""

import functools
import re

import numpy as np
import pytest
from agreement import assert_agrees, assert_tally
from grids import CUBE, around, leaves
from meshes import Boxes, lattice
from scipy import optimize

import amplux

pytestmark = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")

SPECK = 1e-4
TAU = 1e-4  # across a speck, so that it is optically thin to that accuracy
THIN = 3 * TAU
EDGES = [-1, -0.5, 0, SPECK, 0.5, 1]
LINE = {"wavelengths": [0.9e-6, 1.1e-6]}


@functools.cache
def speck(kind):
    """A grid, and which of its cells form a speck of about 1e-4 of its size at the origin."""
    if kind == "cartesian":
        grid = amplux.CartesianGrid(EDGES, EDGES, EDGES)
    elif kind == "split":
        fine = [-1, -0.5, *np.linspace(0, SPECK, 7), 0.5, 1]
        grid = amplux.CartesianGrid(fine, fine, fine)
        return grid, grid.volumes < SPECK**3
    elif kind == "sphere":
        grid = amplux.SphericalGrid([0, SPECK, 0.5, 1])
    elif kind == "cylinder":
        grid = amplux.CylindricalGrid([0, SPECK, 1], EDGES)
    elif kind == "voronoi":
        near = SPECK * np.vstack([[0, 0, 0], np.eye(3), -np.eye(3)])
        grid = amplux.VoronoiGrid(np.vstack([near, lattice(*[(-0.5, 0.6)] * 3)]), *CUBE)
    else:
        corners = leaves(around((np.full(3, SPECK / 2), SPECK)))
        grid = Boxes(kind, *corners, 2 if kind == "blocks" else 1).grid
    return grid, grid.volumes < 1.001 * grid.volumes.min()


def model(kind, absorption=0.0, scattering=0.0, **options):
    """Returns a simulation of a thin speck, and its cross-section for a coefficient of 1."""
    grid, inside = speck(kind)
    sim = amplux.Simulation(grid, **options)
    sim.set_medium(absorption * inside * TAU / SPECK, scattering * inside * TAU / SPECK)
    return sim, grid.volumes[inside].sum() * TAU / SPECK


def add_source(sim, source, **options):
    """Adds a source, and returns 4 pi J at the origin."""
    if source == "background":
        sim.add_background(1.0, **options)
        return 4 * np.pi
    if source == "parallel":
        sim.add_parallel_source((1, 2, -3), **options)
        return 1.0
    position = np.array([0.6, 0.3, -0.2]) * (1 if "inner" in source else 5)
    distance = np.linalg.norm(position)
    if "star" not in source:
        sim.add_point_source(position, **options)
        return 1 / (4 * np.pi * distance**2)
    radius = 0.5
    sim.add_star(position, radius, **options)
    return (1 - np.sqrt(1 - (radius / distance) ** 2)) / (2 * np.pi * radius**2)


def assert_found(result, absorbed, emitted=None):
    assert result.converged
    assert_tally(result.budget.absorbed, absorbed, slack=THIN, within=0.04)
    if emitted is not None:
        assert_tally(result.budget.escaped, emitted)


SOURCES = ["inner point", "outer point", "inner star", "outer star", "parallel", "background"]
KINDS = ["cartesian", "split", "sphere", "cylinder", "voronoi", "octree", "blocks"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("source", SOURCES)
def test_every_source_finds_a_speck_on_every_grid(source, kind):
    sim, area = model(kind, absorption=1)
    flux = add_source(sim, source)
    result = sim.run(1e5, fields=False)
    assert_found(result, area * flux, result.budget.emitted)


@pytest.mark.parametrize("source", SOURCES)
def test_a_speck_is_found_in_moving_matter(source):
    sim, area = model("cartesian", absorption=-1, **LINE)
    sim.set_velocity(np.broadcast_to([100.0, 0, 0], (*sim.grid.shape, 3)))
    flux = add_source(sim, source, spectrum=amplux.Line(1e-6))
    assert_found(sim.run(5e4, fields=False), -area * flux)


@pytest.mark.parametrize("moving", [False, True])
def test_a_volume_source_finds_a_speck(moving):
    """A shell from r = 1/2 to 1 has the mean 1 / r^2 = 12 / 7."""
    sim, area = model("sphere", absorption=1, **(LINE if moving else {}))
    if moving:
        sim.set_velocity(np.broadcast_to([100.0, 0, 0], (3, 3)))
    sim.add_volume_source([0, 0, 1], amplux.Line(1e-6) if moving else None)
    assert_found(sim.run(3e4, fields=False), area * 12 / 7 / (4 * np.pi), 1)


@pytest.mark.parametrize("source", ["inner point", "background"])
def test_a_speck_gets_its_light_from_a_mirror_too(source):
    sim, area = model("cartesian", absorption=1, boundaries={"z": ("mirror", "open")})
    flux = add_source(sim, source)
    mirrored = 1 / (4 * np.pi * (0.6**2 + 0.3**2 + 1.8**2)) if source == "inner point" else 0
    assert_found(sim.run(1e5, fields=False), area * (flux + mirrored))


@pytest.mark.parametrize("kind", ["cartesian", "sphere", "voronoi"])
@pytest.mark.parametrize("histories", [1e4, 2e5])
def test_a_small_scatterer_is_in_the_image(kind, histories):
    sim, area = model(kind, scattering=1)
    flux = add_source(sim, "inner point")
    sim.add_camera("a", (0, 0, 1), field_of_view=2, pixels=1)
    result = sim.run(histories, fields=False)
    assert result.converged
    assert_tally(result.image("a", "scattered"), area * flux / (4 * np.pi) / 4, slack=THIN)


def test_a_speck_of_dust_is_in_the_spectrum():
    grid, inside = speck("cartesian")
    sim = amplux.Simulation(grid, **LINE)
    sim.add_dust(amplux.Dust([1e-7, 1e-5], 0, 1), inside * TAU / SPECK)
    flux = add_source(sim, "inner point", spectrum=amplux.Line(1e-6))
    sim.add_camera("a", (0, 0, 1), field_of_view=2, pixels=1)
    scattered = sim.run(2e4, fields=False).sed("a", "scattered")
    assert_tally(scattered, TAU * SPECK**2 * flux / (4 * np.pi) / 0.2e-6, slack=THIN)


def gain_cell(tau, scattering=0.0, absorption=0.0, **options):
    """One cell of 33^3 amplifies by e^tau."""
    edges = np.linspace(-1, 1, 34)
    sim = amplux.Simulation(amplux.CartesianGrid(edges, edges, edges), **options)
    absorption = absorption + np.zeros(sim.grid.shape)
    absorption[30, 16, 16] = -tau * 33 / 2
    sim.set_medium(absorption, scattering)
    return sim


def escaping_past_gain_cell(tau):
    """From a point source at x = -0.9, by the midpoint rule over a quarter of the near face."""
    side = 2 / 33
    near = 30 * side - 0.1
    y, z = np.meshgrid(*[(np.arange(1000) + 0.5) * side / 2000] * 2)
    r = np.sqrt(near**2 + y**2 + z**2)
    chord = r * np.minimum(side / near, side / 2 / np.maximum(y, z) - 1)
    return 1 + side**2 * np.mean(np.expm1(tau * chord / side) * near / r**3) / (4 * np.pi)


@pytest.mark.parametrize("fields", [False, True])
@pytest.mark.parametrize("tau", [15, 60])
def test_one_cell_of_gain_is_found(tau, fields):
    sim = gain_cell(tau)
    sim.add_point_source((-0.9, 0, 0))
    result = sim.run(1e4, fields=fields)
    assert_tally(result.budget.escaped, escaping_past_gain_cell(tau), slack=1e-4)
    assert result.converged or fields  # most cells have too few tracks


@pytest.mark.parametrize("radius", [1e-2, 1e-4])
def test_a_small_maser_saturates(radius):
    """A ball's J follows from the mean of e^(gain x chord) over its disk."""

    def excess(saturation):
        tau = 10 / (1 + saturation)
        mean = ((2 * tau - 1) * np.exp(2 * tau) + 1) / (2 * tau**2)
        return 0.01 * 3 / (4 * tau) * (mean - 1) - saturation

    sim = amplux.Simulation(amplux.SphericalGrid([0, radius, 1]))
    sim.set_medium([-10 / radius, 0], 0)
    sim.add_background(0.01)
    result = sim.solve_saturation(3e3, 1.0)
    found = result.saturation
    assert result.converged
    exact = optimize.brentq(excess, 0.1, 10)
    assert_agrees(found.value[0], found.error[0], exact, batches=16, slack=0.002, within=0.02)


def why_not_converged(result):
    assert not result.converged
    return " ".join(result.warnings)


@pytest.mark.parametrize("fields", [False, True])
def test_gain_that_no_launch_is_aimed_at_is_named(fields):
    sim, _ = model("cartesian", absorption=-15 / TAU, importance_sampling=False)
    add_source(sim, "inner point")
    assert re.search(r"cell \[2, 2, 2\].* gain", why_not_converged(sim.run(1e4, fields=fields)))


@pytest.mark.parametrize("moving", [False, True])
def test_gain_that_only_scattered_light_reaches_is_named(moving):
    grid, inside = speck("cartesian")
    sim = amplux.Simulation(grid, **(LINE if moving else {}))
    sim.set_medium(
        -12 * inside / SPECK, np.reshape([1, 0, 0, 0, 0], (5, 1, 1)) * np.ones(grid.shape)
    )
    if moving:
        sim.set_velocity(np.broadcast_to([100.0, 0, 0], (*grid.shape, 3)))
    sim.add_beam_source((-0.8, 0, -1), (0, 0, 1), spectrum=amplux.Line(1e-6) if moving else None)
    assert "cell [2, 2, 2]" in why_not_converged(sim.run(1e4, fields=False))


def test_a_target_error_waits_for_the_gain_to_be_met():
    sim = gain_cell(15, importance_sampling=False)
    sim.add_point_source((-0.9, 0, 0))
    result = sim.run(1e8, relative_error=0.2, fields=False)
    assert_tally(result.budget.escaped, escaping_past_gain_cell(15), within=0.2)


def test_a_maser_that_no_history_met_is_named():
    sim = amplux.Simulation(amplux.SphericalGrid([0, 1e-3, 1]), importance_sampling=False)
    sim.set_medium([-1e3, 0], 0)
    sim.add_background(0.01)
    assert "cell [0]" in why_not_converged(sim.solve_saturation(3e3, 1.0, fields=False))


def test_specks_too_many_to_aim_at_are_named():
    edges = np.sort([-1, 1, *(x + side for x in np.linspace(-0.8, 0.8, 7) for side in (0, SPECK))])
    sim = amplux.Simulation(amplux.CartesianGrid(edges, edges, edges))
    sim.set_medium(0, (sim.grid.volumes < 2 * SPECK**3) / SPECK)
    sim.add_point_source((0.1, 0.1, 0.1))
    sim.add_camera("a", (0, 0, 1), pixels=1)
    assert "scattered light in the images" in why_not_converged(sim.run(1e4, fields=False))


def test_gain_that_light_cannot_reach_is_no_failure():
    beside = gain_cell(15)
    beside.add_beam_source((-0.8, 0, -1), (0, 0, 1))
    wall = np.zeros((33, 1, 1))
    wall[20] = 1e4
    behind = gain_cell(15, absorption=wall, importance_sampling=False)
    behind.add_point_source((-0.9, 0, 0))
    for sim in beside, behind:
        result = sim.run(1e3, fields=False)
        assert result.converged
        assert not result.warnings


def test_a_speck_that_cannot_change_the_result_is_no_failure():
    grid, inside = speck("cartesian")
    sim = amplux.Simulation(grid)
    sim.set_medium(0.3 - inside / SPECK, 0.5)
    sim.add_point_source((0.6, 0.3, -0.2))
    result = sim.run(1e4, fields=False)
    assert result.converged
    assert not result.warnings
