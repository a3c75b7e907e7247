"""Doppler shifts, and the velocity across a cell."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_tally
from gases import (
    LINE,
    C,
    at_offset,
    atoms_for,
    flat,
    lit_cube,
    look,
    over_bins,
    voigt,
    width,
)
from grids import every_grid, mesh

import amplux

SPEED = 3e5
SPEEDS = np.linspace(-1.2, 1.2, 11) * SPEED
EDGES = amplux.velocity_bins(LINE, SPEEDS)
WIDTHS = np.diff(EDGES)
COLD = 100.0


def in_bin(velocity, speeds=SPEEDS):
    return (speeds[:-1] < velocity) & (velocity < speeds[1:])


@pytest.mark.parametrize(("x", "radius"), [(0, 0), (1e4, 0), (0, 0.2), (3, 0.2)])
def test_a_moving_line_is_shifted_for_a_camera_and_spread_evenly_over_all_directions(x, radius):
    sim = amplux.Simulation(mesh("cartesian").grid, wavelengths=EDGES)
    sim.add_star((x, 0, 0), radius, 2.0, spectrum=amplux.Line(LINE), velocity=(SPEED, 0, 0))
    look(sim, (0.6, 0.8, 0), field=3e4)
    result = sim.run(2e4, fields=False)
    sed, escaped = result.sed("a"), result.escaped_spectrum
    assert_agrees(sed.value * WIDTHS, sed.error * WIDTHS, in_bin(-0.6 * SPEED) / (2 * np.pi))
    share = np.diff(np.clip(SPEEDS / SPEED, -1, 1))
    assert_agrees(escaped.value * WIDTHS, escaped.error * WIDTHS, share)


def test_a_line_outside_the_bins_is_shifted_into_them():
    speeds = SPEED * np.array([0.5, 0.7, 0.9])
    sim = amplux.Simulation(mesh("sphere1d").grid, wavelengths=amplux.velocity_bins(LINE, speeds))
    sim.set_velocity((0, 0, -SPEED))
    sim.add_volume_source(1.0, spectrum=amplux.Line(LINE))
    look(sim, (0.6, 0, 0.8))
    sed = sim.run(1000, fields=False).sed("a").value
    np.testing.assert_allclose(sed * LINE * 0.2 * SPEED / C, [0, 3 / (4 * np.pi)], rtol=1e-6)


@pytest.mark.parametrize("kind", ["sphere1d", "sphere3d"])
@pytest.mark.parametrize("basis", ["cartesian", "grid"])
def test_an_expanding_ball_emits_a_parabola(kind, basis):
    grid = mesh(kind).grid
    velocity = SPEED / 1.2 * grid.centers
    if basis == "grid":
        velocity = np.linalg.norm(velocity, axis=-1, keepdims=True) * (1, 0, 0)
    sim = amplux.Simulation(grid, wavelengths=EDGES)
    sim.set_velocity(velocity, basis=basis)
    sim.add_volume_source(grid.volumes / grid.volumes.sum(), spectrum=amplux.Line(LINE))
    look(sim, (0.48, 0.6, 0.64))
    result = sim.run(3e4, fields=False)
    u = np.clip(SPEEDS / SPEED, -1, 1)
    exact = np.diff(3 * u - u**3) / 4 / WIDTHS
    assert_tally(result.escaped_spectrum, exact)
    assert_tally(result.sed("a"), exact / (4 * np.pi))


def test_a_rotating_ring_has_two_horns():
    grid = amplux.CylindricalGrid([0.999, 1], [-0.1, 0.1])
    sim = amplux.Simulation(grid, wavelengths=EDGES)
    sim.set_velocity((0, 0, SPEED), basis="grid")
    sim.add_volume_source(4 * np.pi, spectrum=amplux.Line(LINE))
    look(sim, (1, 0, 0), pixels=(2, 1))
    result = sim.run(2e4, fields=False)
    exact = np.diff(np.arcsin(np.clip(SPEEDS / SPEED, -1, 1))) / np.pi / WIDTHS
    assert_tally(result.sed("a"), exact)
    # Seen from +x, the right half is that of positive y, and it recedes.
    assert not result.image("a").value[:5, 0, 1].any()


def test_scattering_shifts_by_the_velocity_along_both_rays():
    sim = lit_cube(EDGES, LINE)
    sim.set_medium(0, 1e-3)
    sim.set_velocity((0.7 * SPEED, 0.3 * SPEED, 0.2 * SPEED))
    look(sim, (0, 1, 0))
    sed = sim.run(1000, fields=False).sed("a").value
    assert np.array_equal(sed > 0, in_bin(0.4 * SPEED))


def transmission(grid, velocity, speeds, start, direction, depth, **options):
    """Of a flat continuum through cold hydrogen of this depth in a metre at rest."""
    edges = amplux.velocity_bins(LINE, speeds)
    sim = amplux.Simulation(grid, wavelengths=edges, **options)
    sim.set_velocity(velocity)
    sim.add_lyman_alpha(atoms_for(depth, COLD), COLD)
    sim.add_point_source(start, **flat(edges))
    look(sim, direction)
    return edges, 4 * np.pi * sim.run(1, fields=False).sed("a", "direct").value


@every_grid
def test_a_linear_flow_is_exact_along_a_ray_through_any_grid(kind):
    cells, start, direction = mesh(kind), np.array([-0.55, -0.4, 0.1]), np.array([6, 2, -3]) / 7
    if kind == "sphere_wedge":
        direction = np.array([0, 1, 0.0])
    if kind == "cylinder_wedge":
        direction = np.array([1, 0, 0.0])
    rate = 30 * width(COLD)
    shear = np.eye(3) if kind.startswith(("sphere", "cyl")) else [[1, 2, 0], [0, -1, 1], [1, 0, 0]]
    velocity = rate * cells.grid.centers @ np.transpose(shear)
    speeds = np.linspace(-1.3, 1.3, 27) * rate
    edges, through = transmission(cells.grid, velocity, speeds, start, direction, 20)

    step = 1e-3
    points = start + np.arange(step / 2, 2.5, step)[:, None] * direction
    along = rate * points[cells.locate(points) >= 0] @ np.transpose(shear) @ direction

    def exact(wavelength):
        x = (LINE / wavelength[..., None] * (1 - along / C) - 1) * C / width(COLD)
        return np.exp(-20 * step * voigt(COLD, x).sum(axis=-1))

    expected = over_bins(exact, edges, 12)
    assert expected.min() < 0.5
    # Half a step of that sum at an end of the gas is a depth of 0.01, in a part of one bin.
    np.testing.assert_allclose(through, expected, atol=3e-3)


def through_tube(cells, law, speeds, **options):
    grid = amplux.CartesianGrid(np.linspace(0, 1, cells + 1), [-1, 1], [-1, 1])
    velocity = law(grid.centers[..., :1]) * np.array([1, 0, 0])
    return transmission(grid, velocity, speeds, (0, 0, 0), (1, 0, 0), 1000, **options)[1]


@pytest.mark.parametrize("cells", [3, 100])
def test_a_steep_gradient_gives_sobolevs_depth(cells):
    top = 2000 * width(COLD)
    speeds = -top * np.linspace(0.95, 0.05, 40)
    sobolev = 1000 * np.sqrt(np.pi) * width(COLD) / top
    # The depth goes as the inverse of the frequency, which changes by v / c.
    through = through_tube(cells, lambda x: top * x, speeds)
    np.testing.assert_allclose(-np.log(through), sobolev, rtol=top / C)
    assert through_tube(cells, lambda x: top * x, speeds, velocity_gradients=False).min() > 0.6


def test_a_voronoi_cell_that_reaches_far_beyond_its_neighbours_moves_as_a_whole():
    # Its gradient would take the velocity past that of light, and the frequency below zero.
    grid = amplux.VoronoiGrid([(0, 0, 0), (1, 0, 0)], (-1, -1, -1), (1e5, 1, 1))
    sim = amplux.Simulation(grid, wavelengths=EDGES)
    sim.set_velocity([(0, 0, 0), (SPEED / 2, 0, 0)])
    sim.add_lyman_alpha(1, COLD)
    sim.add_volume_source([0, 1], amplux.Line(LINE))
    spectrum = sim.run(1000).escaped_spectrum.value * WIDTHS
    assert spectrum[2:-2].sum() == pytest.approx(1, rel=1e-4)


def test_a_curved_law_of_velocity_leaves_no_gap_between_cells():
    top = 2000 * width(COLD)
    speeds = -top * np.linspace(0.9, 0.3, 1201)
    through = through_tube(16, lambda x: top * np.exp(2 * (x - 1)), speeds)
    sobolev = 1000 * np.sqrt(np.pi) * width(COLD) / (-speeds[1:] - speeds[:-1])
    # Across a cell the true gradient strays from its mean by a sixteenth on either side.
    np.testing.assert_allclose(-np.log(through), sobolev, rtol=1 / 16 + top / C + 0.01)


def test_a_jump_in_velocity_stays_a_jump():
    far = 200 * width(COLD)
    speeds = far * np.array([-1.005, -0.995, -0.5, 0.5, 0.995, 1.005])
    through = through_tube(6, lambda x: far * np.sign(x - 0.5), speeds)
    assert (through[[0, 4]] < 1e-50).all()
    assert through[2] > 0.999


def test_an_even_background_stays_even_up_to_the_last_bin_in_a_moving_cloud():
    grid = mesh("octree").grid
    sim = amplux.Simulation(grid, wavelengths=EDGES)
    sim.set_medium(0, 0.3, 0.4)
    sim.set_velocity(0.3 * SPEED * grid.centers)
    spectrum = flat(EDGES)
    sim.add_background(spectrum["luminosity"], spectrum=spectrum["spectrum"])
    look(sim, (0.48, 0.6, 0.64), field=1)
    # Beaming, which is left out, would change the intensity by a few times v / c.
    assert_tally(sim.run(3e4, fields=False).image("a"), 1, slack=SPEED / C)


def test_the_spectrum_of_a_source_is_followed_within_a_bin():
    edges = at_offset([50, -50], COLD)
    sim = amplux.Simulation(amplux.SphericalGrid([0, 1]), wavelengths=edges)
    sim.add_lyman_alpha(atoms_for(2, COLD), COLD)
    rows = at_offset([3, -1], COLD)
    sim.add_point_source((0, 0, 0), spectrum=amplux.TabulatedSpectrum(rows, [1, 0]))
    sim.add_volume_source(0.0, spectrum=amplux.Line(LINE))
    look(sim, (1, 0, 0))
    x = np.linspace(-1, 3, 4001)
    exact = np.trapezoid((x + 1) / 8 * np.exp(-2 * voigt(COLD, x)), x)
    direct = sim.run(1, fields=False).sed("a", "direct").value * np.diff(edges)
    np.testing.assert_allclose(4 * np.pi * direct, exact, rtol=1e-4)


@pytest.mark.parametrize("bad", [np.nan, np.inf, 0.1 * C, -2 * C])
def test_a_speed_near_that_of_light_is_refused_by_its_cell(bad):
    grid = mesh("cartesian").grid
    sim = amplux.Simulation(grid, wavelengths=EDGES)
    velocity = np.zeros((*grid.shape, 3))
    velocity[1, 2, 0, 1] = bad
    with pytest.raises(amplux.InvalidInputError, match=r"velocity\[1, 2, 0\] .* speed of light"):
        sim.set_velocity(velocity)
    with pytest.raises(amplux.InvalidInputError, match=r"velocity .* speed of light"):
        sim.add_point_source((0, 0, 0), spectrum=amplux.Line(LINE), velocity=(0, bad, 0))


def test_a_high_speed_and_light_beyond_the_dusts_table_are_warned_of(caplog):
    sim = lit_cube(EDGES, LINE)
    sim.add_dust(amplux.Dust(EDGES[[0, -1]], 1, 1), density=1.0)
    sim.set_velocity((0.02 * C, 0, 0))
    sim.run(100)
    assert "speeds reach 0.02 of that of light" in caplog.text
    assert "outside the opacity table" in caplog.text
