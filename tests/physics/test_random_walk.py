"""Thick scatterers: the random walk against diffusion's closed forms, and against plain flights."""

import numpy as np
import pytest
from agreement import (
    assert_agrees,
    assert_budget_closes,
    assert_same_histories,
    assert_same_tally,
    assert_tally,
)
from dusts import BINS, MICRON, SIGMA, power_law
from gases import COMPTON, THOMSON, C, K
from grids import CUBE, around, leaves, staged
from meshes import Boxes, lattice
from scipy import constants
from setups import assert_solves_column, column

import amplux

PI = np.pi
MILNE = 0.7104  # the extrapolation length, in transport mean free paths
WALK = 0.005  # the documented error of the walk
slow = pytest.mark.validation
pytestmark = pytest.mark.filterwarnings("ignore:.*the criticality check is off")


def cube(kind, cells):
    """The cube from -1 to 1, whose cells do not straddle the coordinate planes."""
    edges = np.linspace(-1, 1, cells + 1)
    if kind == "cartesian":
        return amplux.CartesianGrid(edges, edges**3, edges)
    if kind == "voronoi":
        octant = np.random.RandomState(1).uniform(0, 1, (cells**3 // 8, 1, 3))
        return amplux.VoronoiGrid((octant * lattice(*[(-1, 1)] * 3)).reshape(-1, 3), *CUBE)
    corners = leaves(around((np.full(3, 0.1), 2 / cells)))
    return Boxes(kind, *corners, 1 if kind == "octree" else 2).grid


def path_in_cube(transport):
    """The mean path from the centre of that cube to its faces, by Poisson's equation."""
    odd = np.arange(1, 200, 2)
    i, j, k = np.meshgrid(odd, odd, odd, sparse=True)
    series = np.sum((-1.0) ** ((i + j + k - 3) // 2) / (i * j * k * (i * i + j * j + k * k)))
    return 3 * transport * 64 / PI**5 * series * (2 + 2 * MILNE / transport) ** 2


def lit(grid, scattering, absorption=0.0, asymmetry=0.0, at=(0, 0, 0), **options):
    sim = amplux.Simulation(grid, forced_scattering=False, basis="grid", **options)
    sim.set_medium(absorption, scattering, asymmetry)
    sim.add_point_source(at)
    return sim


def in_shells(edges, function):
    """The mean of a function of the radius over each shell."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    r = edges[:-1, None] + np.diff(edges)[:, None] * (1 + nodes) / 2
    return (function(r) * r**2) @ weights / (r**2 @ weights)


def assert_cells(result, tally, exact, component=..., **options):
    value, error = tally.value[component].ravel(), tally.error[component].ravel()
    assert_agrees(value, error, np.ravel(exact), batches=result.batches, slack=WALK, **options)


@pytest.mark.parametrize(
    ("tau", "x", "asymmetry", "life_cycle"),
    [
        (1e3, 1.7, 0, "explicit"),
        (1e6, 4, 0, "split"),
        (1e4, 1.7, 0.6, "analog"),
        pytest.param(1e3, 2j, -0.4, "explicit", marks=slow),
    ],
)
def test_a_ball_absorbs_or_amplifies_as_diffusion_has_it(tau, x, asymmetry, life_cycle):
    edges = np.linspace(0, 1, 9)
    absorption = (x * x).real / (3 * tau)
    sim = lit(
        amplux.SphericalGrid(edges),
        *(tau / (1 - asymmetry), absorption, asymmetry),
        life_cycle=life_cycle,
        criticality_check=False,
    )
    result = sim.run(4000)
    end = 1 + MILNE / tau
    assert result.flights < 4000 * 5000
    assert_tally(result.budget.escaped, (x * end / np.sinh(x * end)).real, slack=WALK)
    assert_budget_closes(result)

    def light(r):
        return (3 * tau * np.sinh(x * (end - r)) / np.sinh(x * end)).real / (16 * PI**2 * r)

    def flux(r):
        rest = x * (end - r)
        return ((np.sinh(rest) + x * r * np.cosh(rest)) / np.sinh(x * end)).real / (4 * PI * r**2)

    assert_cells(result, result.mean_intensity, in_shells(edges, light), within=0.05)
    assert_cells(result, result.flux, in_shells(edges, flux), (..., 0), within=0.05)


@pytest.mark.parametrize("tau", [pytest.param(1e4, marks=slow), 1e7])
def test_shells_of_different_opacity_resist_in_series_at_a_bounded_cost(tau):
    edges, scattering = np.array([0, 0.3, 0.5, 0.8, 1]), tau * np.array([1, 30, 3, 0.5])
    result = lit(amplux.SphericalGrid(edges), scattering).run(1000)

    def light(r):
        inner = np.clip(r[..., None], edges[:-1], edges[1:])
        return 3 * ((1 / inner - 1 / edges[1:]) @ scattering + MILNE) / (16 * PI**2)

    assert result.flights < 1000 * 5000
    assert_cells(result, result.mean_intensity, in_shells(edges, light), within=0.05)
    flux = in_shells(edges, lambda r: 1 / (4 * PI * r**2))
    assert_cells(result, result.flux, flux, (..., 0), within=0.05)


@staged("kind", ["cartesian", "blocks", "octree"], quick=["cartesian"])
def test_light_leaves_the_meeting_point_of_eight_media_by_their_mean_conductivity(kind):
    grid = cube(kind, 4)
    octant = (grid.centers > 0) @ [4, 2, 1]
    scattering = 1e6 * np.array([1, 3, 2, 1.5, 0.7, 2.5, 1, 4])
    # The field is that of a uniform cube. So little absorption measures the path.
    path = path_in_cube(1 / np.mean(1 / scattering))
    result = lit(grid, scattering[octant], 1e-3 / path).run(400, fields=False)
    assert_tally(result.budget.absorbed, 1e-3, slack=WALK, within=0.05)
    assert result.flights < 400 * 2e5


def test_so_it_does_from_an_oblique_wall_between_two_media():
    grid = amplux.VoronoiGrid([(0.3, 0.2, 0.1), (-0.3, -0.2, -0.1)], *CUBE)
    scattering = np.array([1e6, 5e6])
    path = path_in_cube(1 / np.mean(1 / scattering))
    result = lit(grid, scattering, 1e-3 / path).run(2000, fields=False)
    assert_tally(result.budget.absorbed, 1e-3, slack=WALK, within=0.02)
    assert result.flights < 2000 * 1000


@slow
def test_the_sectors_of_a_ball_carry_the_light_in_proportion_to_their_conductivity():
    edges = np.array([0, 0.5, 1])
    grid = amplux.SphericalGrid(edges, [0, 1, 2.2, PI], [0, 2, 2 * PI])
    scattering = 1e5 * np.array([[1, 4], [0.5, 2], [8, 1]])
    result = lit(grid, np.broadcast_to(scattering, grid.shape)).run(1500)
    mean = np.average(1 / scattering, weights=grid.volumes[0])
    light = in_shells(edges, lambda r: 3 * (1 / r - 1) / (16 * PI**2 * mean))
    assert_cells(result, result.mean_intensity, np.repeat(light, 6), within=0.2)


@pytest.mark.parametrize(
    "kind", ["cartesian", "blocks", pytest.param("voronoi", marks=slow), "sphere", "cylinder"]
)
def test_jumps_span_the_cells_of_uniform_matter(kind):
    tau, edges, turn = 600, np.linspace(0, 1, 17), np.linspace(0, 2 * PI, 13)
    if kind == "sphere":
        grid, exact = amplux.SphericalGrid(edges, turn / 2, turn), (tau + MILNE) ** 2 / (2 * tau)
    elif kind == "cylinder":
        grid = amplux.CylindricalGrid(edges, np.linspace(-8, 8, 33), turn)
        exact = 0.75 * (tau + MILNE) ** 2 / tau
    else:
        grid, exact = cube(kind, 16), path_in_cube(tau)
    # So little absorption takes a share of the light that measures the path.
    result = lit(grid, tau, 1e-7, at=(1e-3, 0, 0)).run(600, fields=False)
    assert_tally(result.budget.absorbed, 1e-7 * exact, slack=WALK, within=0.05)
    assert result.flights < 600 * tau * exact / 10


def test_jumps_come_close_to_the_edge_of_uniform_matter_on_a_voronoi_grid():
    """Sites that are mirrored in the faces of a cube make those faces walls."""
    inner = np.random.RandomState(1).uniform(-1, 1, (3000, 3))
    mirrored = [
        np.where(np.arange(3) == axis, 2 * side - inner, inner)[side * inner[:, axis] > 0.5]
        for axis in range(3)
        for side in (-1, 1)
    ]
    grid = amplux.VoronoiGrid(np.concatenate([inner, *mirrored]), (-1.5,) * 3, (1.5,) * 3)
    inside = np.arange(len(grid.volumes)) < len(inner)
    assert grid.volumes[inside].sum() == pytest.approx(8)
    tau, exact = 1000, path_in_cube(1000)
    result = lit(grid, tau * inside, 1e-7 * inside).run(400, fields=False)
    assert_tally(result.budget.absorbed, 1e-7 * exact, slack=WALK, within=0.05)
    assert result.flights < 400 * 5000


@pytest.mark.parametrize("sides", ["periodic", "mirror"])
@pytest.mark.parametrize("width", [1e-4, 1])
def test_a_slab_without_end_parts_the_light_by_the_optical_depths_to_its_faces(sides, width):
    grid = amplux.CartesianGrid([0, width], [0, width], [0, 0.25, 0.5, 1])
    faces = {"x": sides, "y": sides}
    scattering = np.array([[[1e5, 1e5, 5e4]]])
    result = lit(grid, scattering, at=(0, 0, 0.25), boundaries=faces).run(2000)
    below, above = 0.25e5, 0.25e5 + 0.5 * scattering[0, 0, 2]
    flux = np.array([-above, below, below]) / (below + above) / width**2
    assert_cells(result, result.flux, flux, (..., 2))
    assert result.flights < 2000 * 5000


@pytest.mark.parametrize("kind", ["cartesian", "blocks"])
def test_walls_within_a_layer_cost_nothing(kind):
    edges, heights = [0, 0.3, 1], np.linspace(0, 1, 5)
    grid = amplux.CartesianGrid(edges, edges, heights)
    if kind == "blocks":
        grid = amplux.BlockGrid([[0, 0, 0], [0, 0, 0.5]], [[1, 1, 0.5], [1, 1, 1]], (2, 2, 2))
    layer = (4 * grid.centers[..., 2]).astype(int)
    scattering = 1e5 * np.array([1, 4, 0.5, 2])
    sim = amplux.Simulation(
        grid, boundaries={"x": "periodic", "y": "mirror", "z": ("mirror", "open")}
    )
    sim.set_medium(0, scattering[layer])
    sim.add_volume_source(grid.volumes * (layer == 0) * 4)
    result = sim.run(1000)
    # The flux is 1 above the first layer, and rises evenly within it.
    above = np.cumsum(scattering[::-1])[::-1] - scattering * [2 / 3, 1 / 2, 1 / 2, 1 / 2]
    assert_cells(result, result.mean_intensity, 3 / (16 * PI) * above[layer], within=0.06)
    assert result.flights < 1000 * 3000


@pytest.mark.parametrize("histories", [4e4, pytest.param(2e6, marks=slow)])
def test_an_even_background_fills_a_thick_ball_of_thin_shells(histories):
    grid = amplux.SphericalGrid([0, *np.linspace(0.4, 1, 31)])
    sim = amplux.Simulation(grid, forced_scattering=False)
    sim.set_medium(0, 50)
    sim.add_background(1.0)
    result = sim.run(histories)
    assert_cells(result, result.mean_intensity, np.ones(31))


@staged("forced", [False, True], quick=[False])
def test_images_beside_gain_are_those_of_plain_flights(forced):
    grid = amplux.CartesianGrid([-1, 1, 1.5], [-1, 1], [-1, 1])
    results = []
    for seed, walk in enumerate((True, False)):
        options = {"forced_scattering": forced, "path_stretching": False, "polarization": True}
        sim = amplux.Simulation(grid, seed, random_walk=walk, criticality_check=False, **options)
        medium = np.reshape([[0.02, -2], [30, 0]], (2, 2, 1, 1))
        sim.set_medium(*medium, phase_function="rayleigh")
        sim.add_point_source((0.2, 0.3, 0))
        sim.add_camera("a", (1, 0.2, 0.1), field_of_view=3, pixels=2)
        results.append(sim.run(3000, fields=False))
    ours, plain = results
    assert ours.flights < 0.7 * plain.flights
    assert_same_tally(ours.image("a"), plain.image("a"), within=0.2)
    assert_same_tally(ours.budget.escaped, plain.budget.escaped, within=0.05)


@pytest.mark.parametrize("life_cycle", ["explicit", "analog"])
def test_two_stream_light_crosses_differing_cells_as_the_exact_solution_has_it(life_cycle):
    edges, scattering = np.arange(6.0), np.array([3, 30, 0, 1, 20])
    absorption = np.array([0.01, 0.02, 0.05, 0.01, 0.03])
    options = {"life_cycle": life_cycle, "forced_scattering": False}
    result = column(absorption, scattering, edges, **options).run(3e4)
    assert_solves_column(result, absorption, scattering, edges, within=0.05)


@pytest.mark.parametrize(("x", "face"), [(0, "open"), (2, "mirror"), (1j, "open")])
def test_two_stream_light_leaves_a_thick_column_at_a_bounded_cost(x, face):
    tau, edges = 1e6, np.linspace(0 if face == "mirror" else -1, 1, 7)
    grid = amplux.CartesianGrid(edges, [-1, 1], [-1, 1])
    options = {"criticality_check": False, "forced_scattering": False}
    sim = amplux.Simulation(grid, boundaries={"x": (face, "open")}, **options)
    sim.set_medium((x * x).real / tau, tau, phase_function="two_stream")
    sim.add_beam_source((1e-4, 0, 0), (1, 0, 0))
    result = sim.run(2000)
    assert_tally(result.budget.escaped, (1 / np.cosh(x)).real, slack=1e-4, within=0.02)
    assert_budget_closes(result)
    assert result.flights < 2000 * 3000


@slow
def test_light_spreads_along_a_clear_layer_between_dense_ones_as_by_plain_flights():
    options = {"boundaries": {"y": "periodic", "z": "periodic"}}
    grid = amplux.CartesianGrid([-0.5, 0.5], [-1, 1], [-0.3, 0, 0.15])
    scattering = np.array([[[400, 80]]])
    ours, plain = (
        lit(grid, scattering, 1e-6, at=(0, 0, 0.07), seed=seed, random_walk=walk, **options).run(
            5000, fields=False
        )
        for seed, walk in enumerate((True, False))
    )
    assert ours.flights < 0.5 * plain.flights
    assert_same_tally(ours.budget.absorbed, plain.budget.absorbed, slack=WALK, within=0.02)


@pytest.mark.parametrize("phase_function", ["isotropic", "two_stream"])
def test_walks_have_the_same_histories_on_any_threads_and_lanes(phase_function):
    grid = cube("cartesian", 2)
    scattering = np.random.RandomState(0).uniform(40, 120, grid.shape)
    results = []
    for options in ({"threads": 1, "lanes": "scalar"}, {"threads": 2}):
        sim = amplux.Simulation(grid, **options)
        sim.set_medium(1e-3, scattering, phase_function=phase_function)
        sim.add_point_source((0.1, 0.2, 0.3))
        results.append(sim.run(200))
    assert_same_histories(*results)


def test_a_model_with_no_room_for_a_jump_keeps_its_histories():
    grid = cube("cartesian", 4)
    scattering = np.random.RandomState(0).uniform(10, 20, grid.shape)
    on, off = (lit(grid, scattering, random_walk=walk).run(200) for walk in (True, False))
    assert on.flights == off.flights
    np.testing.assert_allclose(on.mean_intensity.value, off.mean_intensity.value, rtol=1e-12)


@pytest.mark.parametrize("velocity", [None, (3e4, 0, 0)])
def test_dust_of_high_albedo_diffuses_in_both_kernels(velocity):
    tau, x = 1e4, 2
    sim = amplux.Simulation(amplux.SphericalGrid([0, 0.5, 1]), wavelengths=BINS)
    sim.add_dust(power_law(0, x * x / (3 * tau), 2 * tau, 0.5), density=1)
    sim.set_velocity(velocity)
    sim.add_point_source((0, 0, 0), spectrum=amplux.Line(0.5 * MICRON))
    sim.forced_scattering = False
    result = sim.run(1000)
    assert_tally(result.budget.escaped, x / np.sinh(x), slack=WALK, within=0.02)
    heating = result.heating
    assert_agrees(
        heating.value.sum(),
        heating.error.sum(),
        1 - x / np.sinh(x),
        batches=result.batches,
        slack=WALK,
    )


@pytest.mark.filterwarnings("ignore:the cells do not resolve")
def test_a_trace_of_dust_in_a_thick_scatterer_takes_the_temperature_of_the_trapped_light():
    tau, edges = 1e4, np.linspace(0, 1, 5)
    sim = amplux.Simulation(amplux.SphericalGrid(edges), wavelengths=BINS)
    sim.set_medium(0, tau)
    sim.add_dust(power_law(0), density=10 / tau)
    sim.add_point_source((0, 0, 0), spectrum=amplux.Line(0.5 * MICRON))
    result = sim.solve_dust_temperature(1000)
    light = in_shells(edges, lambda r: 3 * tau * (1 / r - 1) / (16 * PI**2))
    found = result.temperature
    exact = (PI * light / SIGMA) ** 0.25
    assert_agrees(found.value, found.error, exact, batches=16, slack=WALK, within=0.02)


def electron_ball(tau, theta, energy, offsets, **options):
    rest = COMPTON / energy
    sim = amplux.Simulation(
        amplux.SphericalGrid([0, 0.4, 1]), wavelengths=rest * np.exp(offsets), **options
    )
    sim.add_electrons(tau / THOMSON, theta * constants.m_e * C**2 / K)
    sim.add_point_source((0, 0, 0), spectrum=amplux.Line(rest))
    return sim


@pytest.mark.parametrize("tau", [1e3, 1e5])
def test_warm_electrons_amplify_soft_light_as_kompaneets_has_it(tau):
    # The energy grows by 4 theta at each scattering, which is a gain with x^2 = 12 theta tau^2.
    x = 1.0
    result = electron_ball(tau, x * x / (12 * tau**2), 1e-16, np.array([-9.0, 9])).run(1000)
    assert_tally(result.budget.escaped, x / np.sin(x), slack=WALK, within=0.03)
    assert result.flights < 1000 * 5000


@pytest.mark.parametrize(("tau", "histories"), [(40, 1500), pytest.param(80, 2e4, marks=slow)])
@pytest.mark.parametrize(("theta", "energy"), [(1e-6, 1e-9), (0, 1e-5)])
def test_electrons_give_the_spectrum_of_plain_flights(tau, histories, theta, energy):
    unit = tau * np.sqrt(theta) + tau**2 * energy / 2
    offsets = unit * np.array(
        [-30, -1, -0.3, 0.3, 1, 30] if theta else [-0.1, 0.4, 0.7, 1, 1.5, 30]
    )
    ours, plain = (
        electron_ball(tau, theta, energy, offsets, seed=seed, random_walk=walk).run(histories)
        for seed, walk in enumerate((True, False))
    )
    assert ours.flights < 0.7 * plain.flights
    assert_same_tally(ours.escaped_spectrum, plain.escaped_spectrum, slack=WALK)
    assert_same_tally(
        ours.mean_intensity, plain.mean_intensity, batches=ours.batches, slack=WALK, within=0.2
    )
