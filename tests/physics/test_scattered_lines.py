"""The populations of molecules in thick scatterers, and beside small cores in a feedback table."""

import time

import numpy as np
import pytest
from agreement import assert_agrees
from pumped import BATCHES, UNSATURATED
from species import HOT, MASER, PUMP, ROTOR, TWO, C, H, density_for, simulation, width

import amplux

COLD = 20.0
SHELLS = np.array([0, 0.3, 0.6, 1])


def light_of(sim, rays, species=TWO):
    """J by [line, cell], and its error."""
    result = sim.solve_populations(rays)
    assert result.converged
    assert not result.warnings
    return species.photons(result.molecule().mean_intensity)


def thermal_gas(grid, tau, **options):
    """Collisions hold it in LTE. `tau` is the line's central optical depth over a unit length."""
    density = density_for(TWO, np.asarray(tau), TWO.thermal(COLD), width(COLD))
    return simulation(grid, TWO, density, COLD, 1e22, **options)


def diffusing_ball(tau, scattering):
    """The mean J / B in a uniform ball, by diffusion with Hopf's extrapolation length."""
    x = np.linspace(-5, 5, 200)
    k = np.sqrt(3 * tau * np.exp(-(x**2)) * scattering) + 1e-4
    slope = k / np.tanh(k) - 1
    kept = 1 - 3 * slope / k**2 / (1 + 0.7104 / scattering * slope)
    return np.average(kept, weights=np.exp(-(x**2)))


@pytest.mark.parametrize(("tau", "g"), [(1e3, 0), (1e3, 0.6), (1e6, 0)])
@pytest.mark.parametrize("radii", [[0, 1], SHELLS], ids=["ball", "shells"])
def test_a_thick_scatterer_traps_the_light_of_its_gas_as_diffusion_does(tau, g, radii):
    grid = amplux.SphericalGrid(radii)
    sim = thermal_gas(grid, 5 / tau)
    sim.set_medium(0, tau / (1 - g), asymmetry=g)
    light, error = light_of(sim, 1536)
    shares = grid.volumes / grid.volumes.sum()
    exact = diffusing_ball(5 / tau, tau) * TWO.planck(COLD)[0]
    found = light[0] @ shares, np.linalg.norm(error[0] * shares)
    assert_agrees(*found, exact, batches=BATCHES, slack=0.005)


@pytest.mark.validation
def test_jumps_keep_every_line_at_the_temperature_of_a_bath():
    density = density_for(ROTOR, np.array([1, 1e-3, 1e-4]), ROTOR.thermal(COLD), width(COLD))
    sim = simulation(amplux.SphericalGrid(SHELLS), ROTOR, density, COLD, 1e14, sky=COLD)
    sim.set_medium(0, [60, 100, 150])
    light, error = light_of(sim, 384, ROTOR)
    assert_agrees(light, error, ROTOR.planck(COLD)[:, None], batches=BATCHES, slack=1e-3)


def lit_scatterer(kind, **options):
    grid = amplux.SphericalGrid(SHELLS)
    if kind == "moving layers":
        grid = amplux.CartesianGrid([0, 1], [0, 1], SHELLS)
        options["boundaries"] = {"x": "periodic", "y": "periodic"}
    sim = thermal_gas(grid, np.reshape([0.02, 1, 0.005], grid.shape), **options)
    sim.set_medium(0.01, np.reshape([100, 60, 120], grid.shape))
    line = C / TWO.frequencies[0]
    flat = amplux.TabulatedSpectrum(line * np.array([0.99, 1.01]), [1, 1])
    power = 2 * H * C**2 / line**5 * 0.02 * line
    if kind == "moving layers":
        sim.set_velocity(np.broadcast_to([width(COLD), 0, 0], (*grid.shape, 3)))
        sim.add_volume_source(np.reshape([0, 0, power], grid.shape), flat)
    elif kind == "point source":
        sim.add_point_source((0, 0, 0.8), power, flat)
    return sim


@pytest.mark.validation
@pytest.mark.parametrize("kind", ["gas", "moving layers", "point source"])
def test_jumps_give_the_light_of_plain_walks(kind):
    (light, error), (plain, spread) = (
        light_of(lit_scatterer(kind, random_walk=jumps), 768) for jumps in (True, False)
    )
    assert not np.array_equal(light, plain)
    assert_agrees(light, np.hypot(error, spread), plain, batches=BATCHES, within=0.2)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_time_limit_ends_a_walk_that_would_take_hours(threads):
    sim = thermal_gas(amplux.SphericalGrid([0, 1]), 1e-9, random_walk=False, threads=threads)
    sim.set_medium(0, 1e7)
    start = time.process_time()
    with pytest.raises(amplux.AmpluxError, match="max_seconds"):
        sim.solve_populations(64, max_seconds=0.1)
    assert time.process_time() - start < 1


@pytest.mark.parametrize(
    "matter",
    ["isotropic", *(pytest.param(m, marks=pytest.mark.validation) for m in ("forward", "floor"))],
)
def test_a_feedback_table_has_the_scattered_light_of_a_small_core(matter):
    """The maser is so weak that the plain walks are right too, and the core is a point to them."""
    line = C / MASER.frequencies[0]
    flat = amplux.TabulatedSpectrum(line * np.array([0.99, 1.01]), [1, 1])
    power = 2 * H * C**2 / line**5 * 0.02 * line * 1e3
    grid = amplux.CartesianGrid(*[[-1, -0.5, -0.4999, 0.6, 1]] * 3)
    core, gas, cloud = np.zeros((3, *grid.shape))
    core[1, 1, 1] = gas[3, 3, 3] = cloud[3, 3, 0] = 1
    # The wall hides the core from the gas, which sees it only by way of the cloud or the floor.
    wall = np.zeros(grid.shape)
    wall[2, 2, 2] = 1e3
    density = gas * density_for(MASER, -1e-6, UNSATURATED, width(HOT))

    def solve(has_table):
        floor = {"floor_albedo": 0.5} if matter == "floor" else {}
        sim = simulation(grid, MASER, density, HOT, PUMP, **floor)
        sim.set_medium(wall, cloud * (matter != "floor"), asymmetry=0.5 * (matter == "forward"))
        if not has_table:
            sim.add_point_source([-0.49995] * 3, power, flat)
            return sim.solve_populations(16384)
        sim.add_volume_source(core * power, flat)
        sim.criticality_check = False
        with pytest.warns(amplux.AmpluxWarning, match="criticality check is off"):
            return sim.solve_populations(8192 if floor else 2048, tolerance=0.01)

    (light, error), (exact, spread) = (
        [x[0, -1] for x in MASER.photons(solve(has_table).molecule().mean_intensity)]
        for has_table in (True, False)
    )
    assert_agrees(light, np.hypot(error, spread), exact, batches=BATCHES, slack=0.03, within=0.2)


def test_a_cell_that_no_ray_meets_is_named():
    edges = [-1, 0.3, np.nextafter(0.3, 1), 1]
    grid = amplux.CartesianGrid(edges, edges, edges)
    with pytest.warns(amplux.AmpluxWarning):
        result = thermal_gas(grid, 1e-3).solve_populations(27 * 16)
    assert not result.converged
    assert any("no ray met molecule 0 in cell [" in text for text in result.warnings)
