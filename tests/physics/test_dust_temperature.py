"""Radiative equilibrium. The published benchmarks are in tests/benchmarks."""

import re
import warnings

import numpy as np
import pytest
from agreement import assert_agrees, assert_coverage, assert_tally
from dusts import BINS, MICRON, SIGMA, TABLE, cube, power_law, watch
from grids import FULLEST, mesh
from scipy import constants, special

import amplux

BATCHES = 16
LADDER = 2e-4  # what the groups of wavelength and the ladder of temperatures may cost
THICK = 0.02  # what the acceleration of thick dust may cost; docs/dust.md has the measurements
WIEN = constants.h * constants.c / constants.k


def bath(grid, dusts, temperature=300.0, **options):
    sim = amplux.Simulation(grid, wavelengths=BINS, **options)
    for dust, density in dusts:
        sim.add_dust(dust, density=density)
    sim.add_background(SIGMA * temperature**4 / np.pi, spectrum=amplux.Blackbody(temperature))
    return sim


@pytest.mark.parametrize("slope", [0, 1, 2])
def test_thin_dust_has_the_temperature_of_diluted_starlight(slope):
    edges = np.geomspace(1, 100, 5)
    sim = amplux.Simulation(amplux.SphericalGrid(edges), wavelengths=BINS, length_unit=1e3)
    sim.add_dust(power_law(slope), density=[1e-30, 0, 1e-30, 1e-30])
    sim.add_point_source(
        (0, 0, 0), 4 * np.pi * 100**2 * SIGMA * 3000**4, spectrum=amplux.Blackbody(3000)
    )
    result = sim.solve_dust_temperature(1e5)
    dilution = 0.01 / 4 * 3 * np.diff(edges) / np.diff(edges**3)
    assert_tally(
        result.temperature, 3000 * dilution ** (1 / (4 + slope)), batches=BATCHES, slack=LADDER
    )
    assert result.converged


@pytest.mark.parametrize("kind", FULLEST)
def test_all_dust_in_a_bath_takes_its_temperature(kind):
    grid = mesh(kind).grid
    dusts = [(power_law(1, 20, 10, 0.5), 1.0), (power_law(2, 100), 1 + grid.centers[..., 0] / 2)]
    result = bath(grid, dusts).solve_dust_temperature(2e4)
    large, found = grid.volumes > 0.01, result.temperature
    assert_agrees(found.value[:, large], found.error[:, large], 300, batches=BATCHES, slack=LADDER)
    assert result.budget.escaped.value == pytest.approx(result.budget.emitted, rel=1e-5)


def heated_ball(depth, slope=1, shells=12, **options):
    """A ball that the host heats evenly. Its centre is at about 100 K and `depth` deep there."""
    edges = np.append(1 - np.geomspace(1, 0.3 / depth, shells), 1)
    grid = amplux.SphericalGrid(edges)
    # The Rosseland mean of (1 µm / wavelength)^slope is this times the temperature to that power.
    moments = special.gamma([5, 5 - slope]) * special.zeta([4, 4 - slope])
    rosseland = moments[0] / moments[1] * (MICRON / WIEN) ** slope
    density = depth / (rosseland * 100**slope)
    # In diffusion, the flux H r / 3 is -16 sigma T^3 / (3 chi) dT / dr.
    lever = (4 - slope) * density * rosseland / (32 * SIGMA)
    heat = 100 ** (4 - slope) / lever
    sim = amplux.Simulation(grid, wavelengths=BINS, **options)
    sim.add_dust(power_law(slope), density=density)
    sim.set_dust_heating(heat * grid.volumes)
    squared = 0.6 * np.diff(edges**5) / np.diff(edges**3)
    return sim, (lever * heat * (1 - squared)) ** (1 / (4 - slope))


@pytest.mark.parametrize(
    ("depth", "histories"), [(300, 1500), pytest.param(1e4, 3e4, marks=pytest.mark.validation)]
)
def test_deep_grey_dust_follows_the_diffusion_equation(depth, histories):
    sim, exact = heated_ball(depth, slope=0, shells=24)
    result = sim.solve_dust_temperature(histories)
    deep, found = exact > 60, result.temperature
    assert_agrees(found.value[deep], found.error[deep], exact[deep], batches=BATCHES, slack=THICK)
    assert result.converged


@pytest.mark.parametrize("kind", ["octree", "voronoi", "sphere3d", "cylinder2d"])
def test_diffusion_gives_a_temperature_to_cells_that_no_packet_reaches(kind):
    grid = {
        "octree": lambda: amplux.OctreeGrid(cube(8).centers.reshape(-1, 3), np.full(512, 0.25)),
        "voronoi": lambda: amplux.VoronoiGrid(
            cube(8).centers.reshape(-1, 3)
            + np.random.RandomState(1).uniform(-0.02, 0.02, (512, 3)),
            *cube().bounds,
        ),
        "sphere3d": lambda: amplux.SphericalGrid(
            np.linspace(0, 1, 9), [0, 1, 2, np.pi], [0, 2, 4, 2 * np.pi]
        ),
        "cylinder2d": lambda: amplux.CylindricalGrid(np.linspace(0, 1, 9), np.linspace(-1, 1, 17)),
    }[kind]()
    x = grid.centers
    inner = np.linalg.norm(x, axis=-1) < 0.72
    result = bath(grid, [(power_law(0), np.where(inner, 3e3, 1e-3))]).solve_dust_temperature(2e4)
    found = result.temperature
    assert found.value.min() > 0
    core = np.linalg.norm(x, axis=-1) < 0.3
    assert_agrees(
        found.value[core], found.error[core], 300, batches=BATCHES, slack=THICK, within=0.2
    )


@pytest.mark.parametrize("voronoi", [False, True])
def test_diffusion_carries_the_hosts_heat_out_of_a_cube(voronoi, caplog):
    grid = cube(11)
    if voronoi:
        grid = amplux.VoronoiGrid(grid.centers.reshape(-1, 3), *grid.bounds)
    sim = amplux.Simulation(grid, wavelengths=BINS)
    sim.add_dust(power_law(0), density=60)
    sim.set_dust_heating(grid.volumes)
    with caplog.at_level("INFO", "amplux"), warnings.catch_warnings():
        warnings.simplefilter("ignore", amplux.AmpluxWarning)  # so few packets may not converge
        found = sim.solve_dust_temperature(500).temperature
    assert int(re.search(r"(\d+) deep cells have", caplog.text)[1]) > 0.9 * 9**3
    # Poisson's equation in a cube, whose walls lie Milne's 0.71 mean free paths further out.
    odd = np.arange(1, 200, 2)
    i, j, k = np.meshgrid(odd, odd, odd, sparse=True)
    series = np.sum((-1.0) ** ((i + j + k - 3) // 2) / (i * j * k * (i * i + j * j + k * k)))
    level = 64 / np.pi**5 * series * (2 + 1.42 / 60) ** 2
    exact = (3 * 60 / (4 * SIGMA) * level) ** 0.25
    assert_agrees(found.value.flat[665], found.error.flat[665], exact, slack=THICK, within=0.03)


@pytest.mark.filterwarnings("ignore:the cells do not resolve")
def test_the_acceleration_saves_flights_and_can_be_switched_off():
    fast, plain = (
        heated_ball(150, 0, 3, random_walk=on)[0].solve_dust_temperature(400)
        for on in (True, False)
    )
    assert fast.flights < plain.flights / 2
    error = np.hypot(fast.temperature.error, plain.temperature.error)
    assert_agrees(
        fast.temperature.value, error, plain.temperature.value, batches=BATCHES, slack=THICK
    )


def shell(**options):
    edges = np.geomspace(1, 10, 21)
    sim = amplux.Simulation(amplux.SphericalGrid(edges), wavelengths=TABLE[[0, 2]], **options)
    sim.add_dust(power_law(1, 1, 0.5), density=20 / edges[1:] ** 2)
    sim.add_point_source((0, 0, 0), 1e5, spectrum=amplux.Blackbody(3000))
    return sim


def test_later_runs_return_all_that_the_dust_absorbed():
    sim = shell()
    watch(sim, width=20.0)
    cold = sim.run(2e4, fields=False)
    assert cold.budget.escaped.value < 0.1 * 1e5
    solved = sim.solve_dust_temperature(1e5)
    result = sim.run(1e5, fields=False)
    total, width = result.sed("a"), 4 * np.pi * np.diff(result.wavelengths)
    noise = 5 * np.median(solved.temperature.relative_error) * 1e5
    assert_agrees(width * total.value, np.hypot(width * total.error, noise), 1e5, batches=BATCHES)


def test_a_warm_start_needs_fewer_iterations_and_a_short_solve_says_that_it_failed():
    sim = shell()
    with pytest.warns(amplux.AmpluxWarning, match="not converged"):
        assert not sim.solve_dust_temperature(2e4, max_iterations=1).converged
    sim.set_dust_temperature(None)
    cold = sim.solve_dust_temperature(2e4)
    warm = sim.solve_dust_temperature(2e4)
    assert cold.converged
    assert warm.converged
    assert warm.iterations < cold.iterations


@pytest.mark.filterwarnings("ignore:the cells do not resolve")
def test_temperatures_are_the_same_on_any_lanes_and_threads():
    ours, theirs = (
        heated_ball(300, shells=6, **options)[0].solve_dust_temperature(200)
        for options in ({"lanes": "scalar", "threads": 1}, {})
    )
    assert ours.flights == theirs.flights
    np.testing.assert_allclose(ours.temperature.value, theirs.temperature.value, rtol=1e-6)


def test_gain_beside_the_dust_heats_it():
    grid = amplux.SphericalGrid([0, 1, 2])
    sim = amplux.Simulation(grid, wavelengths=BINS)
    sim.set_medium([-3, 0], 0)
    sim.add_dust(power_law(0), density=[0, 1e-9])
    sim.add_point_source((0, 0, 0), 1e3, spectrum=amplux.Line(MICRON))
    exact = (1e3 * np.exp(3) / grid.volumes[1] / (4 * SIGMA)) ** 0.25
    assert sim.solve_dust_temperature(1000).temperature.value[1] == pytest.approx(exact, rel=LADDER)


def test_what_the_opacity_table_cannot_hold_is_refused_by_name():
    infrared = amplux.Dust(np.array([1, 1e4]) * MICRON, 1, 0)

    def lit(spectrum, luminosity):
        sim = amplux.Simulation(cube(), wavelengths=BINS[2:])
        sim.add_dust(infrared, density=1e-3)
        sim.add_point_source((0, 0, 0), luminosity, spectrum=spectrum)
        return sim

    with pytest.raises(amplux.InvalidInputError, match=r"dust 0 in cell \[0, 0, 0\] is hotter"):
        lit(amplux.Line(2 * MICRON), 1e8).solve_dust_temperature(100)
    with pytest.raises(
        amplux.InvalidInputError, match=r"black body of 3000 K.* outside the opacity"
    ):
        lit(amplux.Blackbody(3000), 1).solve_dust_temperature(100)
    empty = lit(amplux.Line(2 * MICRON), 1)
    empty.set_dust_density(0)
    empty.set_dust_heating(1)
    with pytest.raises(amplux.InvalidInputError, match="no mass"):
        empty.solve_dust_temperature(100)


def test_a_closed_box_of_dust_has_no_equilibrium():
    sim = amplux.Simulation(cube(), wavelengths=BINS, boundaries="periodic")
    sim.add_dust(power_law(1), density=1)
    sim.set_dust_heating(1)
    with pytest.raises(amplux.InvalidInputError, match="no steady state"):
        sim.solve_dust_temperature(100)


@pytest.mark.validation
@pytest.mark.parametrize("density", [1, 300])
def test_the_errors_of_temperatures_cover_their_scatter(density):
    grid = amplux.SphericalGrid(np.linspace(0, 1, 6))
    found = [
        bath(grid, [(power_law(1), density)], seed=seed).solve_dust_temperature(2e4).temperature
        for seed in range(1, 101)
    ]
    scores = [(each.value - 300) / each.error for each in found]
    for sigmas in (1, 2):
        assert_coverage(scores, sigmas, BATCHES)
