"""The light that molecules see from every source, against the packets of a run."""

from contextlib import nullcontext

import grids
import numpy as np
import pytest
from agreement import ROUNDING, assert_agrees
from dusts import cube
from scipy import special
from species import BINS, TWO, C, density_for, simulation, width

import amplux

WAVELENGTH = C / TWO.frequencies[0]
NARROW = WAVELENGTH * np.array([0.999, 1.001])
LAMP = amplux.Blackbody(100)
SOURCES = {
    "point": lambda sim: sim.add_point_source((0.3, 0.1, -0.2), 1.0, LAMP),
    "far point": lambda sim: sim.add_point_source((0.5, 0.2, 3), 1.0, LAMP),
    "star": lambda sim: sim.add_star((0.1, 0.3, 0.2), 0.5, 1.0, LAMP),
    "parallel": lambda sim: sim.add_parallel_source((1, -2, -3), 1.0, LAMP),
    "beam": lambda sim: sim.add_beam_source((-0.1, 0.2, 2), (0.2, 0.1, -1), 1.0, LAMP),
    "sky": lambda sim: sim.add_background(1.0, LAMP),
    "glow": lambda sim: sim.add_volume_source(np.abs(sim.grid.centers[..., 0] + 0.4), LAMP),
}
WALLS = {
    "open": {},
    "mirrors": {"boundaries": {"x": ("mirror", "open"), "z": ("mirror", "open")}},
    "slab": {"boundaries": {"x": "periodic", "y": "mirror"}, "floor_albedo": 0.7},
}


def assert_sees_the_light_of_a_run(grid, sources, by_table=False, **options):
    """The molecules are too few to matter, and the continuum is the same across their line.

    With gain and no test of it, the scattered light comes by way of the table of feedback. That is
    level across each cell, which may cost it 2% on cells this coarse.
    """
    sim = amplux.Simulation(grid, wavelengths=NARROW, **options)
    absorption = -0.25 if by_table else 0.3
    sim.set_medium(absorption, 0.4 + 0.3 * np.sin(3 * grid.centers[..., 2]), asymmetry=0.5)
    sim.add_dust(amplux.Dust(BINS, 0.2, 0.4, phase_function="rayleigh"), density=1.0)
    for source in sources:
        SOURCES[source](sim)
    run = sim.run(3e4).mean_intensity
    sim.add_molecule(TWO.molecule, 1e-9, 20.0)
    sim.set_collision_partner("H2", 1e25)
    sim.criticality_check = not by_table
    with pytest.warns(amplux.AmpluxWarning) if by_table else nullcontext():
        seen = sim.solve_populations(1.6e4).molecule().mean_intensity
    there = grid.volumes > 0
    error = np.hypot(seen.error, run.error)[0][there]
    slack = 0.02 if by_table else ROUNDING
    assert_agrees(seen.value[0][there], error, run.value[0][there], batches=16, slack=slack)


@grids.staged("walls", WALLS, quick=("open", "mirrors"))
@pytest.mark.parametrize("source", SOURCES)
def test_each_source_lights_a_line_through_scattering_and_walls(source, walls):
    assert_sees_the_light_of_a_run(cube(2), [source], **WALLS[walls])


@pytest.mark.validation
@pytest.mark.parametrize("walls", ["open", "floor"])
@pytest.mark.parametrize("source", SOURCES)
def test_each_source_lights_a_line_by_way_of_the_table(source, walls):
    options = {"boundaries": {"x": ("mirror", "open")}, "floor_albedo": 0.7}
    assert_sees_the_light_of_a_run(cube(3), [source], True, **(options if walls == "floor" else {}))


def test_a_lamp_may_shine_in_a_line_and_not_in_the_bins():
    line = amplux.Line(WAVELENGTH)
    sims = [simulation(cube(), TWO, 1e-9, 20.0, 1e25, wavelengths=w) for w in (NARROW, 2 * NARROW)]
    for sim in sims:
        sim.add_point_source((0, 0, -3), 1.0, line)
    within, beyond = (sim.solve_populations(160).molecule().mean_intensity.value for sim in sims)
    assert beyond == pytest.approx(within)
    assert sims[1].run(100).budget.emitted == 0
    with pytest.raises(amplux.InvalidInputError, match="nor in a line of a molecule"):
        sims[1].add_point_source((0, 0, 0), 1.0, amplux.Line(3 * WAVELENGTH))


def test_the_sources_together_light_a_line_in_a_slab_on_a_floor():
    assert_sees_the_light_of_a_run(cube(), ["star", "beam", "parallel", "sky"], **WALLS["slab"])


@grids.every_grid_in_time
def test_the_sources_together_light_a_line_on_every_grid(kind):
    assert_sees_the_light_of_a_run(grids.mesh(kind).grid, ["star", "parallel", "sky", "glow"])


@pytest.mark.parametrize("offset", [0.0, 1.03])
def test_a_lamps_own_line_counts_by_the_profile_in_the_frame_of_the_gas(offset):
    speed, doppler = 3000.0, width(20.0)
    density = density_for(TWO, 1.5, TWO.thermal(20.0), doppler)
    sim = simulation(cube(), TWO, density, 20.0, 1e25)
    sim.set_velocity((0, 0, speed))
    dark = sim.solve_populations(64_000).molecule().mean_intensity.value
    line = amplux.Line(WAVELENGTH * (1 - (speed + offset * doppler) / C))
    sim.add_beam_source((0, 0, -2), (0, 0, 1), 1e-3, line)
    lit = sim.solve_populations(64_000).molecule().mean_intensity
    absorbed = -1e-3 * np.expm1(-2 * 1.5 * np.exp(-(offset**2)))
    per_metre = 1.5 * np.sqrt(np.pi) * doppler / C * WAVELENGTH
    scale = 4 * np.pi * 8 * per_metre
    assert_agrees(
        scale * (lit.value - dark),
        scale * lit.error,
        absorbed,
        batches=16,
        slack=2e-3,
        within=0.003,
    )


def test_electrons_scatter_as_a_dipole():
    def seen(add_matter):
        sim = simulation(cube(2), TWO, 1e-9, 20.0, 1e25)
        add_matter(sim)
        SOURCES["parallel"](sim)
        return sim.solve_populations(8000).molecule().mean_intensity

    ours = seen(lambda sim: sim.add_electrons(1 / 6.6524587e-29, 1e4))
    theirs = seen(lambda sim: sim.set_medium(0, 1, phase_function="rayleigh"))
    assert_agrees(ours.value, np.hypot(ours.error, theirs.error), theirs.value, batches=16)


def test_a_moving_lamp_is_seen_at_its_shifted_wavelength():
    def seen(speed, shift):
        sim = simulation(cube(), TWO, 1e-9, 20.0, 1e25)
        line = amplux.Line(WAVELENGTH * (1 + shift / C))
        sim.add_point_source((0, 0, -1e3), 1.0, line, velocity=(0, 0, speed))
        return sim.solve_populations(32_000).molecule().mean_intensity

    flux = 1 / (4 * np.pi * 1e6)
    centre = flux / (4 * np.pi) * C / (np.sqrt(np.pi) * width(20.0) * WAVELENGTH)
    towards = seen(2000, 2000)
    assert_agrees(towards.value, towards.error, centre, batches=16, slack=2e-3, within=0.02)
    assert seen(-2000, 2000).value < 1e-9 * centre


def test_gas_at_rest_sees_what_moving_dust_scatters_as_in_a_run():
    grid, x = amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 0, 1]), np.linspace(-6, 6, 49)
    edges = amplux.velocity_bins(WAVELENGTH, x * width(20.0))
    sim = amplux.Simulation(grid, wavelengths=edges, velocity_gradients=False)
    sim.set_medium(0.1, np.reshape([0.2, 1.5], grid.shape), asymmetry=0.3)
    sim.set_velocity(np.reshape([0, 0, 0, 0.5, 0, -1.5], (*grid.shape, 3)) * width(20.0))
    red = amplux.TabulatedSpectrum(edges[[30, 34, 38]], [0, 1, 0])
    sim.add_point_source((0.2, 0.1, -0.2), 1.0, red)
    sim.add_background(0.01, red)
    run = sim.run(1e5).mean_intensity
    sim.add_molecule(TWO.molecule, np.reshape([1e-9, 0], grid.shape), 20.0)
    sim.set_collision_partner("H2", 1e25)
    seen = sim.solve_populations(5e4).molecule().mean_intensity
    profile = np.diff(special.erf(x)) / 2
    exact, doubt = (profile @ y[:, 0, 0, 0] for y in (run.value, run.error))
    error = np.hypot(seen.error.flat[0], doubt)
    assert_agrees(seen.value.flat[0], error, exact, batches=16, slack=0.01)
