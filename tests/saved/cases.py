"""Small models of every kind, and the comparison of two results bit by bit."""

import itertools
import warnings
from contextlib import suppress

import numpy as np

import amplux
from tests.bindings.toolchain import PROJECT

STATISTICS = "value", "error", "relative_error", "vov", "fom", "converged"
TALLIES = """mean_intensity flux absorbed heating net_heating force escaped_spectrum temperature
    saturation"""
FACTS = """cameras length_unit polarization basis seed settings packets abandoned flights
    cells_crossed batches iterations converged warnings stop lanes forced_scattering"""
MOLECULE = PROJECT / "examples/python/model_maser.dat"


def box():
    return amplux.CartesianGrid([-1, 0.2, 1], [-1, -0.5, 0.4, 1], [-1, 1])


def ramp(grid):
    return 1 + np.arange(grid.volumes.size).reshape(grid.shape) / grid.volumes.size


def grey(grid=None, absorption=0.3, camera="eye", **settings):
    """A lamp and a glow, whose direct light is exact and swept."""
    grid = grid or box()
    sim = amplux.Simulation(grid, **{"threads": 1, **settings})
    sim.set_medium(absorption * ramp(grid), 0.6, asymmetry=ramp(grid) - 1.3)
    sim.add_point_source((0.3, 0.4, 0.5))
    sim.add_volume_source(ramp(grid))
    sim.add_camera(camera, (1, 2, 3), pixels=(3, 2))
    return sim


def dusty(polarization=True):
    edges = [1e-7, 1e-6, 1e-5, 1e-3]
    options = {"length_unit": 1e11, "polarization": polarization, "threads": 1}
    sim = amplux.Simulation(box(), wavelengths=edges, **options)
    sim.add_dust(amplux.Dust([1e-8, 1e-2], 2.0, 1.0, phase_function="rayleigh"), 1e-12)
    sim.add_dust(amplux.Dust([1e-8, 1e-2], [9.0, 0.1], 1.0), 1e-12 * ramp(sim.grid))
    sim.add_star((0.1, 0.2, 0.3), 0.01, 4e26, amplux.Blackbody(5000))
    sim.add_camera("eye", (1, 2, 3), pixels=(3, 2))
    return sim


def warm():
    """Its images inherit the noise of its temperatures."""
    sim = dusty()
    solved(sim.solve_dust_temperature, 2000)
    return sim


def hydrogen():
    edges = amplux.velocity_bins(amplux.LYMAN_ALPHA, np.linspace(-6e4, 6e4, 6))
    sim = amplux.Simulation(box(), wavelengths=edges, length_unit=1e12, threads=1)
    sim.set_velocity(1e4 * sim.grid.centers)
    sim.add_lyman_alpha(1e5 * ramp(sim.grid), 1e4)
    sim.add_electrons(1e15)
    sim.add_point_source((0.3, 0.4, 0.5), 1.0, amplux.Line(amplux.LYMAN_ALPHA))
    sim.add_camera("eye", (1, 2, 3), pixels=(3, 2))
    return sim


def molecular():
    molecule = amplux.Molecule.read(MOLECULE)
    edges = amplux.velocity_bins(molecule.wavelengths[1], np.linspace(-900, 900, 5))
    sim = amplux.Simulation(box(), wavelengths=edges, length_unit=1e12, threads=1)
    sim.add_molecule(molecule, 1e2, 50)
    sim.add_molecule(molecule, 1e3 * ramp(sim.grid), 60, turbulence=300)
    sim.set_collision_partner(molecule.partners[0], 1e12)
    sim.add_cosmic_background()
    sim.add_camera("eye", (1, 2, 3), pixels=(3, 2))
    return sim


def solved(solve, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", amplux.AmpluxWarning)
        return solve(*arguments, tolerance=0.05, max_iterations=3)


def tallies_of(result):
    """All that a result gives, by name."""
    fetches = {name: (getattr, result, name) for name in TALLIES.split()}
    for name in "absorbed", "escaped":
        fetches[f"budget {name}"] = (lambda name: getattr(result.budget, name), name)
    for kind, name in itertools.product(range(2), amplux.MoleculeTallies.__annotations__):
        fetches[kind, name] = (lambda i, name: getattr(result.molecule(i), name), kind, name)
    for view in itertools.product(result.cameras, ("total", "direct", "scattered", "dust"), "IQUV"):
        fetches[("image", *view)] = (result.image, *view)
        fetches[("sed", *view)] = (result.sed, *view, 3.0)
    if result.wavelengths is not None:
        rest = result.wavelengths[1]
        for camera in result.cameras:
            fetches["cube", camera] = (result.velocity_cube, camera, rest)
            for order in range(3):
                fetches["moment", camera, order] = (result.moment_map, camera, rest, order)
    found = {}
    for name, (fetch, *arguments) in fetches.items():
        with suppress(amplux.InvalidInputError):
            found[name] = fetch(*arguments)
    return found


def assert_same_run(actual, expected, but=("fom",)):
    """To the bit, but for the clock."""
    for name in FACTS.split():
        assert getattr(actual, name) == getattr(expected, name), name
    assert repr(actual.multiplication) == repr(expected.multiplication)
    np.testing.assert_array_equal(actual.wavelengths, expected.wavelengths)
    ours, theirs = tallies_of(actual), tallies_of(expected)
    assert ours.keys() == theirs.keys()
    assert any(np.any(tally.error) for tally in theirs.values()) or expected.packets == 0
    for name, statistic in itertools.product(theirs, set(STATISTICS) - set(but)):
        assert ours[name].shape == theirs[name].shape
        bits = [side[name].fetch(statistic).tobytes() for side in (ours, theirs)]
        assert bits[0] == bits[1], (name, statistic)


def assert_same_bits(actual, expected):
    assert actual.seconds == expected.seconds
    assert_same_run(actual, expected, but=())
