"""Small models for fingerprints.py, which between them take every solver and every path through it.

A model is a generator of named steps, each a result, an estimate, an array or text.
"""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import amplux

Steps = Iterator[tuple[str, object]]
MODELS: dict[str, Callable[[], Steps]] = {}

PILOT = 2**16  # the fewest histories of a run that makes pilot runs
MICRON = 1e-6
THOMSON = 6.6524587e-29  # m^2
METRES = 1e11  # the unit of length of the models with dust or gas
BINS = MICRON * np.array([0.2, 0.6, 2, 20, 500])
SUN = amplux.Blackbody(5000)
MASER = Path(__file__).resolve().parents[1] / "examples/python/model_maser.dat"
FACES: dict[str, dict[str, Any]] = {
    "periodic": {"boundaries": {"x": "periodic", "y": "periodic"}},
    "mirror": {"boundaries": {"x": ("mirror", "open"), "z": ("open", "mirror")}},
    "floor": {"boundaries": {"x": "periodic", "y": "mirror"}, "floor_albedo": 0.6},
}
FLIGHTS: dict[str, dict[str, Any]] = {
    f"{cycle} {'forced' if forced else 'free'}": {"life_cycle": cycle, "forced_scattering": forced}
    for cycle, forced in itertools.product(("explicit", "split", "analog"), (True, False))
    if not (cycle == "analog" and forced)
}


def model(steps: Callable[[], Steps]) -> Callable[[], Steps]:
    MODELS[steps.__name__] = steps
    return steps


def box() -> amplux.Grid:
    return amplux.CartesianGrid([-1, -0.4, 0.2, 1], [-1, -0.5, 0.4, 1], [-1, 0.1, 1])


def ball(shells: int) -> amplux.Grid:
    return amplux.SphericalGrid(np.linspace(0, 1, shells + 1))


def grids() -> dict[str, amplux.Grid]:
    """One of each kind, in or about the cube from -1 to 1."""
    corners = np.array(list(itertools.product((-1.0, 0.0), repeat=3)))
    lower = np.vstack([corners[:-1], (corners + 1) / 2])  # the last octant is refined
    widths = np.repeat([1.0, 0.5], [7, 8])
    r, z, theta = [0, 0.45, 0.7, 1.2], [-1, -0.3, 0, 1], [0, 0.9, np.pi / 2, 2.1, np.pi]
    sites = np.random.RandomState(1).uniform(-1, 1, (30, 3))
    patches = [(-1, -1, -1), (-0.5, 0, -0.5)], [(1, 1, 1), (0.5, 1, 0)], [(4, 2, 4), (4, 2, 2)]
    return {
        "cartesian": box(),
        "even": amplux.CartesianGrid(*[np.linspace(-1, 1, 5)] * 3),
        "blocks": amplux.BlockGrid(lower, lower + widths[:, None], (2, 1, 2)),
        "patches": amplux.PatchGrid(*patches),
        "octree": amplux.OctreeGrid(lower + widths[:, None] / 2, widths),
        "voronoi": amplux.VoronoiGrid(sites, (-1, -1, -1), (1, 1, 1)),
        "sphere 1d": amplux.SphericalGrid(r),
        "sphere 2d": amplux.SphericalGrid([0.2, *r[1:]], theta),
        "sphere 3d": amplux.SphericalGrid(r, theta, [-np.pi, -2, 0.5, np.pi]),
        "sphere wedge": amplux.SphericalGrid(r[1:], theta[1:4], [2, 3, 6.5]),
        "cylinder 2d": amplux.CylindricalGrid([0.2, *r[1:]], z),
        "cylinder 3d": amplux.CylindricalGrid(r, z, [1, 2, 5.5, 1 + 2 * np.pi]),
    }


def uneven(sim: amplux.Simulation, seed: int = 0) -> NDArray[np.float64]:
    """A factor between 0.5 and 1.5 for each cell."""
    return np.random.RandomState(seed).uniform(0.5, 1.5, sim.grid.shape)


def observed(grid: amplux.Grid | None = None, **options: Any) -> amplux.Simulation:
    sim = amplux.Simulation(grid or box(), **options)
    sim.add_camera("side", (2, -6, 3), center=(0.1, 0, 0.05), field_of_view=2.6, pixels=(4, 3))
    return sim


def add_sources(sim: amplux.Simulation, spectrum: amplux.Spectrum | None = None) -> None:
    """One of every kind; the point sources lie inside and outside the grid."""
    area = sim.length_unit**2
    sim.add_point_source((0.1, -0.3, 0.4), 1, spectrum)
    sim.add_point_source((0.6, 0.3, 1.9), 3, spectrum)
    sim.add_star((0.3, 0.2, -0.35), 0.3, 1, spectrum)
    sim.add_beam_source((0.5, -0.2, 3), (-0.1, 0.1, -1), 0.5, spectrum)
    sim.add_parallel_source((0.3, 0.2, -1), 0.1 / area, spectrum)
    sim.add_background(0.02 / area, spectrum)
    sim.add_volume_source(0.2 * uneven(sim, 3) * sim.grid.volumes, spectrum)


def grey(
    absorption: float = 0.4, scattering: float = 1, grid: amplux.Grid | None = None, **options: Any
) -> amplux.Simulation:
    sim = observed(grid, **options)
    sim.set_medium(absorption * uneven(sim), scattering * uneven(sim, 1), uneven(sim, 2) - 0.8)
    add_sources(sim, SUN if "wavelengths" in options else None)
    return sim


def moving(*arguments: Any, **options: Any) -> amplux.Simulation:
    sim = grey(*arguments, wavelengths=BINS, **options)
    sim.set_velocity(1e6 * sim.grid.centers)
    return sim


def grains(asymmetry: float = 0.0, **options: Any) -> amplux.Dust:
    """Its opacities go as 1 / wavelength, and add up to 1 m^2/kg at 1 micron."""
    table = np.array([1e-2, 1, 1e5])
    return amplux.Dust(MICRON * table, 0.5 / table, 0.5 / table, asymmetry, **options)


def dusty(tau: float = 1, grid: amplux.Grid | None = None, **options: Any) -> amplux.Simulation:
    """Two kinds of dust about a star. `tau` is the optical depth of a unit length at 1 micron."""
    sim = observed(grid, wavelengths=BINS, length_unit=METRES, **options)
    sim.add_dust(grains(0.5), 0.6 * tau / METRES * uneven(sim))
    sim.add_dust(grains(phase_function="rayleigh"), 0.4 * tau / METRES * uneven(sim, 1))
    sim.add_star((0, 0, 0.05), 0.02, 4e26, SUN)
    return sim


def mixture(**options: Any) -> amplux.Simulation:
    """A grey medium and three kinds of dust, one of them with a Mueller matrix and one warm."""
    sim = dusty(**options)
    spheres = amplux.Dust.from_mie([0.1 * MICRON, 1e-3], [1.6] * 2, [0.05] * 2, [1e-7], 3000)
    sim.add_dust(spheres, 1e-4 / METRES)
    sim.set_medium(0.1, 0.3 * uneven(sim, 2), 0.3)
    sim.set_dust_temperature(300 * uneven(sim))
    sim.add_point_source((0.4, -0.3, 0.2), 1e26, amplux.Line(MICRON))
    sim.add_point_source((0, 0.3, 2), 4e26, amplux.TabulatedSpectrum(BINS[:3], [1, 3, 2]))
    return sim


def hydrogen(atoms: float, **options: Any) -> amplux.Simulation:
    edges = amplux.velocity_bins(amplux.LYMAN_ALPHA, np.linspace(-2e5, 2e5, 9))
    sim = observed(wavelengths=edges, length_unit=METRES, **options)
    sim.set_velocity(2e4 * sim.grid.centers)
    sim.add_lyman_alpha(atoms * uneven(sim), 1e4 * uneven(sim, 1), turbulence=3e3)
    line = amplux.Line(amplux.LYMAN_ALPHA)
    sim.add_point_source((0.1, -0.3, 0.4), 1, line, velocity=(1e4, 0, 0))
    sim.add_volume_source(0.05 * uneven(sim), line)
    return sim


def molecular(density: float, grid: amplux.Grid | None = None, **options: Any) -> amplux.Simulation:
    """The bins lie about the maser line. `density` is that of the molecules, per m^3."""
    molecule = amplux.Molecule.read(MASER)
    edges = amplux.velocity_bins(molecule.wavelengths[1], np.linspace(-1500, 1500, 8))
    sim = observed(grid, wavelengths=edges, length_unit=1e13, **options)
    sim.add_molecule(molecule, density * uneven(sim), 100 * uneven(sim, 1), turbulence=300)
    sim.set_collision_partner("H2", 1e12)
    sim.add_cosmic_background()
    return sim


def refusal(call: Callable[[], object]) -> str:
    """The class of the error that a call raises."""
    try:
        call()
    except amplux.AmpluxError as error:
        return type(error).__name__
    return "no error"


@model
def grey_flights() -> Steps:
    for (name, options), lanes in itertools.product(FLIGHTS.items(), ("auto", "scalar")):
        yield f"{name} {lanes}", grey(lanes=lanes, **options).run(1500)
    for switch in "roulette", "path_stretching", "importance_sampling":
        options = {switch: False, "forced_scattering": True}
        yield f"no {switch}", grey(2, **options).run(500)
    yield "thick", grey(0.05, 10).run(500)


@model
def grey_pilot() -> Steps:
    yield "chosen", grey(1, 1).run(PILOT, fields="mean_intensity")
    yield "free", grey(2, 2, forced_scattering=False).run(PILOT, fields=False)
    yield "target error", grey().run(1e6, relative_error=0.1)


@model
def grey_grids() -> Steps:
    for name, grid in grids().items():
        yield f"{name} forced", grey(grid=grid, basis="grid", forced_scattering=True).run(600)
        yield f"{name} free", grey(grid=grid, forced_scattering=False).run(600)


@model
def grey_faces() -> Steps:
    for (name, options), forced in itertools.product(FACES.items(), (True, False)):
        yield f"{name} {forced=}", grey(forced_scattering=forced, **options).run(600)
    for name in "blocks", "voronoi":
        yield name, grey(grid=grids()[name], **FACES["floor"]).run(600)


@model
def grey_phase_functions() -> Steps:
    for law, polarized in ("isotropic", False), ("rayleigh", False), ("rayleigh", True):
        sim = grey(polarization=polarized, **FACES["mirror"])
        sim.set_medium(0.2, uneven(sim), phase_function=law)
        yield f"{law} {polarized=}", sim.run(1000)
    sim = amplux.Simulation(box())
    sim.set_medium(-0.5, 1, phase_function="two_stream")
    sim.add_beam_source((-1, 0, 0), (1, 0, 0))
    yield "two stream", sim.run(1000)


@model
def grey_fields() -> Steps:
    for fields in False, "mean_intensity", "integrated":
        yield f"{fields=}", grey(wavelengths=BINS).run(1000, fields=fields)


@model
def direct_light() -> Steps:
    sim = observed()
    sim.add_camera("top", (0, 0, 1), pixels=6)
    sim.set_medium(uneven(sim), 0.2)
    emissivity = uneven(sim)
    emissivity.flat[4] = 1e4
    sim.add_volume_source(emissivity)
    yield "lines of sight", sim.run(2e4, fields=False)
    yield "short run", sim.run(20)
    sim = observed(amplux.CartesianGrid(*[[-1, -0.01, 0.01, 1]] * 3))
    sim.set_medium(0.5, 0.2)
    sim.add_volume_source(uneven(sim))
    yield "small bright cell", sim.run(2e4, fields=False)
    for sampling in True, False:
        sim = dusty(importance_sampling=sampling)
        sim.add_star((0.5, 0, 1.5), 0.4, 1e26, SUN)
        sim.set_dust_temperature(300 * uneven(sim))
        sim.set_dust_temperature(200, 1)
        yield f"stars and dust {sampling=}", sim.run(1e4, fields=False)
    sim = dusty(grid=grids()["cylinder 2d"])
    sim.add_camera("sed", (1, 0, 1), pixels=1)
    yield "axial symmetry", sim.run(2000)


@model
def gain_runs() -> Steps:
    yield "negative extinction", grey(-0.5, 0.3).run(1000)
    yield "free", grey(-0.3, 1, forced_scattering=False).run(1000)
    yield "split", grey(-0.3, 1, life_cycle="split").run(1000)
    yield "no scattering", grey(-3, 0).run(1000)
    yield "unchecked", grey(-0.3, population_control=False, criticality_check=False).run(1000)


@model
def gain_pilot() -> Steps:
    yield "weak", grey(-0.4, 0.2).run(PILOT, fields=False)
    yield "strong", grey(-0.3, 1.1).run(PILOT, fields=False)


@model
def gain_criticality() -> Steps:
    yield "k", grey(-1, 1, grids()["octree"]).estimate_multiplication()
    yield "critical gain", grey(-1, 1, ball(1)).estimate_critical_gain()
    yield "supercritical", refusal(lambda: grey(-3, 1, ball(1)).run(100))
    yield "overflow", refusal(lambda: grey(-600, 0).run(100))


@model
def saturation() -> Steps:
    sim = amplux.Simulation(amplux.CartesianGrid(np.linspace(0, 1, 9), [0, 1], [0, 1]))
    sim.add_beam_source((0, 0.5, 0.5), (1, 0, 0))
    for scattering in 0, 1:
        sim.set_medium(-8, scattering, phase_function="two_stream")
        yield f"tube {scattering=}", sim.solve_saturation(400, 1.0, tolerance=0.02)
    sim = grey(-2, 0.3, ball(3))
    yield "cloud", sim.solve_saturation(2000, 0.05, tolerance=0.05)
    yield "run after", sim.run(500)
    yield "moving", moving(-2, 0, ball(2)).solve_saturation(1000, 0.05, tolerance=0.05)


@model
def dust_mixture() -> Steps:
    for name, options in FLIGHTS.items():
        yield name, mixture(polarization=True, **options).run(1000)
    yield "scalar", mixture(polarization=True, lanes="scalar", **FACES["floor"]).run(500)
    yield "unbiased", mixture(wavelength_biasing=False).run(1000)
    yield "pilot", mixture().run(PILOT, fields=False)


@model
def dust_temperature_thin() -> Steps:
    sim = dusty(polarization=True)
    yield "solved", sim.solve_dust_temperature(4000, tolerance=0.02)
    yield "run after", sim.run(8000)
    sim.set_dust_heating(1e24 * uneven(sim))
    sim.set_medium(0.1, 0.2)
    yield "warm start", sim.solve_dust_temperature(2000, max_iterations=2)
    for name in "blocks", "voronoi", "sphere 2d":
        yield name, dusty(grid=grids()[name]).solve_dust_temperature(1000, tolerance=0.05)


@model
def dust_temperature_thick() -> Steps:
    cube = amplux.CartesianGrid(*[np.linspace(-1, 1, 7)] * 3)
    for name, grid in ("ball", ball(6)), ("cube", cube):
        sim = dusty(1000, grid)
        yield name, sim.solve_dust_temperature(300, tolerance=0.05, max_iterations=6)
        yield f"{name} run after", sim.run(500, fields=False)
    sim = dusty(100, ball(3), random_walk=False)
    yield "no random walk", sim.solve_dust_temperature(200, max_iterations=3)


@model
def dust_temperature_diffusion() -> Steps:
    """Light from outside reaches few of the deep cells, which take the diffusion equation."""
    cube = amplux.CartesianGrid(*[np.linspace(-1, 1, 9)] * 3)
    for name, grid in ("cube", cube), ("ball", ball(10)):
        sim = dusty(3000, grid)
        sim.clear_sources()
        sim.add_star((0, 0, 2), 0.02, 4e26, SUN)
        sim.set_dust_temperature(300)
        yield name, sim.solve_dust_temperature(1000, tolerance=0.05, max_iterations=6)


@model
def moving_flights() -> Steps:
    yield "chosen", moving().run(1000)
    for name, options in FLIGHTS.items():
        yield name, moving(**options).run(600)
    yield "roulette", moving(6, 4).run(600)
    yield "no gradients", moving(velocity_gradients=False).run(600, fields="integrated")
    for name, options in FACES.items():
        yield name, moving(**options).run(600)


@model
def moving_grids() -> Steps:
    for name, grid in grids().items():
        yield name, moving(grid=grid, basis="grid").run(400)


@model
def moving_gain() -> Steps:
    yield "negative extinction", moving(-0.8, 0.15).run(1000)
    sim = moving(-0.4, 0.3, ball(2), polarization=True, forced_scattering=False)
    sim.add_electrons(0.5 / THOMSON, 1e6)
    yield "electrons", sim.run(1000)


@model
def moving_mixture() -> Steps:
    for name, options in ("open", {}), ("mirror", FACES["mirror"]):
        sim = mixture(polarization=True, **options)
        sim.add_electrons(0.4 / THOMSON / METRES * uneven(sim), 1e7)
        sim.add_star((0.5, 0, 0), 0.1, 1e26, SUN, velocity=(0, 1e6, 0))
        yield name, sim.run(2000)
    sim = observed(wavelengths=np.geomspace(1e-12, 1e-10, 6), polarization=True)
    sim.add_electrons(1 / THOMSON, 1e9)
    sim.add_point_source((0, 0, 0), 1, amplux.Line(1e-11))
    yield "compton", sim.run(1000)
    sim = dusty()
    sim.set_velocity(1e5 * sim.grid.centers)
    yield "dust temperature", sim.solve_dust_temperature(1000, tolerance=0.05)
    yield "run after", sim.run(1000)


@model
def lyman_alpha() -> Steps:
    yield "thin", hydrogen(1e7, polarization=True).run(500)
    yield "no core skipping", hydrogen(1e9, core_skipping=False).run(50)
    sim = hydrogen(2e12)
    sim.add_dust(grains(0.5), 0.01 / METRES)
    sim.add_electrons(0.1 / THOMSON / METRES, 1e4)
    yield "thick", sim.run(40)


@model
def molecules_lines() -> Steps:
    sim = molecular(1e5)
    yield "lte", sim.run(200)
    sim.add_molecule(sim.molecules[0], 1e4, 40)
    sim.set_velocity(300 * sim.grid.centers)
    yield "two kinds", sim.solve_populations(600, tolerance=0.02, max_iterations=8)
    yield "run after", sim.run(200)
    for name in "blocks", "voronoi", "cylinder 2d":
        yield name, molecular(1e5, grids()[name]).solve_populations(1000, max_iterations=2)
    for name, options in FACES.items():
        sim = molecular(1e5, **options)
        sim.set_collision_partner("H2", 1e17)  # no maser, whose gain has no bound in a layer
        yield name, sim.solve_populations(400, max_iterations=2)
        yield f"{name} run after", sim.run(200)


@model
def molecules_continuum() -> Steps:
    sim = molecular(1e6, ball(3))
    sim.add_dust(grains(0.4), 1e-11 * uneven(sim))
    sim.add_dust(grains(phase_function="rayleigh"), 1e-11)
    sim.set_dust_temperature(30)
    sim.set_medium(0.05, 0.1)
    cool = amplux.Blackbody(100)
    sim.add_point_source((0.1, 0.2, 0.3), 1e26, cool)
    sim.add_star((0, 0, 2), 0.3, 1e26, cool)
    sim.add_parallel_source((0, 1, 0), 0.01, cool)
    sim.add_volume_source(1e24 * uneven(sim), cool)
    sim.add_electrons(0.1 / THOMSON / sim.length_unit, 10)
    yield "electrons", sim.solve_populations(600, tolerance=0.02, max_iterations=8)
    yield "run after", sim.run(200)
    sim.clear_gas()
    sim.add_molecule(amplux.Molecule.read(MASER), 1e6, 100)
    sim.set_collision_partner("H2", 1e12)
    sim.add_beam_source((-2, 0.1, 0), (1, 0, 0), 1e25, cool)
    yield "beam", sim.solve_populations(600, tolerance=0.02, max_iterations=8)


@model
def molecules_maser() -> Steps:
    sim = molecular(3e7, ball(3))
    yield "saturated", sim.solve_populations(600, tolerance=0.02)
    yield "run after", sim.run(200)
    sim = molecular(3e7, ball(2))
    sim.set_medium(0, 0.5)
    sim.add_point_source((0.1, 0.2, 0.3), 1e24, amplux.Blackbody(100))
    yield "feedback", sim.solve_populations(200, tolerance=0.05, max_iterations=25)


@model
def molecules_given() -> Steps:
    sim = molecular(1e7)
    sim.set_populations([0.8, 0.09, 0.11])
    yield "inverted", sim.run(200)
    yield "warm start", sim.solve_populations(600, max_iterations=3)


@model
def densities() -> Steps:
    shapes = [
        amplux.Shell(0.2, 0.9, 1),
        amplux.FlaredDisk(0.2, 0.9, 1, 0.2, 0.5, 1.2),
        amplux.Torus(0.2, 0.9, 1, 2, 0.7),
        amplux.ExponentialDisk(0.5, 0.3, 2),
        amplux.Sersic(0.5, 2),
        amplux.Plummer(0.5),
    ]
    every = grids()
    places = np.random.RandomState(1).uniform(-0.6, 0.6, (40, 3))
    source = amplux.CartesianGrid(*[np.linspace(-0.6, 0.6, 4)] * 3)
    ramp = np.arange(27.0).reshape(source.shape)
    for shape, (name, grid) in zip(itertools.cycle(shapes), every.items()):
        yield f"{type(shape).__name__} on {name}", shape.density(grid, mass=1)
        yield f"particles on {name}", grid.deposit(places[:8], 1, 0.1)
        yield f"resampled on {name}", grid.resample(source, ramp)
    for shape in shapes:
        density = shape.density(every["cylinder 2d"], optical_depth=1, opacity=1)
        yield f"{type(shape).__name__} by optical depth", density
    yield "octree by density", amplux.OctreeGrid.from_density(source, ramp, 0.02).centers
    yield "octree by particles", amplux.OctreeGrid.from_particles(places, [-1] * 3, [1] * 3).centers


@model
def saving() -> Steps:
    warm = dusty(polarization=True)
    temperatures = warm.solve_dust_temperature(1000, tolerance=0.05)
    runs = {"grey": grey(), "gain": grey(-0.4, 0.2), "dust": warm, "moving": moving()}
    runs["lines"] = molecular(1e5)
    with tempfile.TemporaryDirectory() as folder:

        def reloaded(result: amplux.Result) -> amplux.Result:
            result.save(Path(folder, "result.h5"))
            return amplux.load(Path(folder, "result.h5"))

        yield "temperatures loaded", reloaded(temperatures)
        yield "populations loaded", reloaded(molecular(1e5).solve_populations(400, tolerance=0.1))
        yield "saturation loaded", reloaded(grey(-1, 0).solve_saturation(1000, 1, tolerance=0.1))
        for name, sim in runs.items():
            histories = 100 if name == "lines" else 3000
            first = sim.run(histories)
            loaded = reloaded(first)
            yield f"{name} loaded", loaded
            yield f"{name} resumed", sim.run(histories, resume=first)
            yield f"{name} loaded and resumed", sim.run(histories, resume=loaded)
        for step in "checkpoint written", "checkpoint read":
            yield step, warm.run(1000, checkpoint=Path(folder, "checkpoint.h5"))
