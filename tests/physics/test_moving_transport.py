"""The two transport kernels give the same answers.

One follows packets of fixed frequency on vector lanes. The other follows one history at a time, and
serves any model with motion or gas. A velocity far too small to matter chooses it.
"""

import functools
import itertools
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_same_histories, assert_same_to
from dusts import MICRON, TABLE, power_law
from gases import THOMSON
from grids import KINDS, mesh, staged
from scene import CENTRE, FIELD, LAMPS, PIXELS, STAR, VIEW, Scene

import amplux

BINS = MICRON * np.array([1, 1.5, 2.5])
WARM = amplux.Blackbody(2000)
CREEP = (1e-6, 0, 0)  # in m/s: enough to choose the other kernel
OBLIQUE = np.array([-4, 7, 4]) / 9  # a direction that gives the flux three large components
BEAM = np.array([0.5, -0.45, 0.1]) - 3 * OBLIQUE, OBLIQUE, 5.0  # position, direction, luminosity
RESOLUTION = 0.05  # a disagreement by this share of any quantity fails a comparison

SOURCES = {
    "point": lambda sim: sim.add_point_source(*LAMPS[0], spectrum=WARM),
    "outer point": lambda sim: sim.add_point_source(*LAMPS[1], spectrum=WARM),
    "star": lambda sim: sim.add_star(*STAR, spectrum=WARM),
    "beam": lambda sim: sim.add_beam_source(*BEAM, spectrum=amplux.Line(2 * MICRON)),
    "parallel": lambda sim: sim.add_parallel_source(OBLIQUE, 0.3, spectrum=WARM),
    "background": lambda sim: sim.add_background(0.02, spectrum=WARM),
    "volume": lambda sim: sim.add_volume_source(uneven(sim) * sim.grid.volumes / 8, spectrum=WARM),
}


class Values(NamedTuple):
    value: np.ndarray
    error: np.ndarray


def uneven(sim, seed=0):
    return np.random.RandomState(seed).uniform(0.5, 1.5, sim.grid.shape)


def simulation(grid, moving, sources, pixels=(2, 1), **options):
    sim = amplux.Simulation(grid, wavelengths=BINS, seed=1 + moving, **options)
    sim.add_camera("side", VIEW, (0, 0, 1), CENTRE, FIELD, pixels)
    sim.set_velocity(CREEP if moving else None)
    for name in sources:
        SOURCES[name](sim)
    return sim


def cloud(kind, moving, gain=False, **options):
    scene = Scene(kind, gain)
    sim = simulation(scene.mesh.grid, moving, SOURCES, PIXELS, **options)
    sim.set_medium(*map(scene.mesh.shaped, (scene.absorption, scene.scattering, scene.asymmetry)))
    return sim


def halves(moving, absorption=0.5, scattering=1.0, sources=("parallel",), **options):
    """A cube of two unlike cells, which few histories sample well."""
    sim = simulation(amplux.CartesianGrid([-1, 0, 1], [-1, 1], [-1, 1]), moving, sources, **options)
    sim.set_medium(absorption * uneven(sim, 1), scattering * uneven(sim, 2), uneven(sim, 3) - 0.8)
    return sim


def watch_polarisation(sim, center=(0, 0, 0), width=3):
    """Two cameras at right angles to OBLIQUE, which see |Q| = |U| with either sign of U."""
    view = np.array([1, 0, 1]) / np.sqrt(2)
    sim.polarization = True
    sim.clear_cameras()
    for name, sign in ("front", 1), ("back", -1):
        up = np.cos(np.pi / 8) * OBLIQUE + np.sin(np.pi / 8) * np.cross(view, OBLIQUE)
        sim.add_camera(name, sign * view, up, center, width, (2, 1))


def run_both(build, histories):
    return [build(moving).run(histories) for moving in (True, False)]


def comparisons(ours, theirs, vectors=True):
    """For each quantity of two results: its name, both estimates, and how to compare them."""
    by_cell = {"batches": min(ours.batches, theirs.batches)}
    for name in "budget.escaped", "budget.absorbed", "escaped_spectrum":
        yield name, *map(attrgetter(name), (ours, theirs)), {}
    for name in "mean_intensity", "heating", "absorbed":
        yield name, getattr(ours, name), getattr(theirs, name), by_cell
    for name, axis in itertools.product(("flux", "force") if vectors else (), range(3)):
        pair = getattr(ours, name), getattr(theirs, name)
        parts = (Values(each.value[..., axis], each.error[..., axis]) for each in pair)
        yield f"{name} {axis}", *parts, {**by_cell, "size": np.linalg.norm(pair[1].value, axis=-1)}
    parts = [("scattered", stokes) for stokes in ("IQU" if ours.polarization else "I")]
    for camera, part in itertools.product(ours.cameras, [("total", "I"), *parts]):
        view = camera, *part
        yield f"image {view}", ours.image(*view), theirs.image(*view), {}
        yield f"sed {view}", ours.sed(*view), theirs.sed(*view), {}


def assert_alike(ours, theirs, vectors=True):
    for name, a, b, options in comparisons(ours, theirs, vectors):
        print(name)  # which pytest shows if this comparison fails
        assert_same_to(RESOLUTION, a, b, **options)
    assert_budget_closes(ours)
    assert_budget_closes(theirs)


@staged("kind", KINDS, quick=("patches", "voronoi", "sphere3d", "cylinder_wedge"))
def test_every_tally_agrees_with_gain_on_any_grid(kind):
    histories = 1e6 if kind == "sphere1d" else 5e5  # the flux nearly cancels over a whole shell
    assert_alike(*run_both(lambda moving: cloud(kind, moving, gain=True, basis="grid"), histories))


@pytest.mark.parametrize("source", SOURCES)
def test_each_source_agrees_alone(source):
    """Isotropic light has next to no net flux, so that is left to the other tests."""
    results = run_both(lambda moving: halves(moving, sources=[source]), 4e5)
    assert_alike(*results, vectors=False)


@pytest.mark.parametrize(
    "options",
    [
        {"life_cycle": "split", "forced_scattering": False},
        {"life_cycle": "analog"},
        {"forced_scattering": True, "importance_sampling": False},
        {"boundaries": {"x": "periodic", "y": ("mirror", "open")}, "floor_albedo": 0.6},
    ],
    ids=["split", "analog", "forced", "faces"],
)
def test_life_cycles_and_boundaries_agree(options):
    assert_alike(*run_both(lambda moving: halves(moving, **options), 4.5e5))


def windowed(moving, **options):
    """One cell amplifies, so that packets are split, and one absorbs, so that they play roulette.

    In free flights without a pilot run, both kernels have the same weight window.
    """
    sim = halves(moving, forced_scattering=False, importance_sampling=False, **options)
    sim.set_medium(np.reshape([2.0, -0.7], (2, 1, 1)), 1.0, phase_function="rayleigh")
    watch_polarisation(sim)
    return sim


def test_splitting_and_roulette_keep_the_light_and_each_history_is_one_sample():
    """The errors agree only if all the packets of a history are summed before it is scored."""
    ours, theirs = run_both(windowed, 1.3e6)
    assert_alike(ours, theirs)

    def errors(result):
        for tally in result.budget.escaped, result.escaped_spectrum, result.sed("front"):
            yield Values(tally.error, tally.error * np.sqrt(tally.vov) / 2)

    for a, b in zip(errors(ours), errors(theirs)):
        assert_same_to(0.15, a, b)


def test_splitting_and_roulette_leave_as_many_flights():
    """Any weight window keeps the mean light. The number of flights shows where its bounds are."""
    seeds, resolution = 24, 0.03

    def flights(moving, **options):
        sim = windowed(moving, criticality_check=False, **options)
        counts = []
        for seed in range(seeds):
            sim.seed = 2 * seed + moving
            counts.append(sim.run(24000, fields=False).flights)
        return Values(np.mean(counts), np.std(counts, ddof=1) / np.sqrt(seeds))

    ours = flights(True)
    assert_same_to(resolution, ours, flights(False), batches=seeds)
    for rule in "population_control", "roulette":
        assert abs(flights(True, **{rule: False}).value / ours.value - 1) > resolution


def retarder():
    """A dipole whose amplitudes are out of phase, which turns linear polarisation into circular."""
    angles = np.linspace(0, np.pi, 91)
    mu, lag = np.cos(angles), 1.5 * np.sin(angles)
    matrix = np.stack([1 + mu**2, mu**2 - 1, 2 * mu * np.cos(lag), 2 * mu * np.sin(lag)], -1)
    return amplux.Dust(TABLE, 0.1, 1.0, angles=angles, matrix=[matrix] * len(TABLE))


@functools.cache
def mixture(electrons):
    """Four scatterers with unlike laws. Cold electrons may replace the Rayleigh grains."""

    def build(moving):
        sim = halves(moving, 0.2, 0.2)
        watch_polarisation(sim)
        sim.add_dust(power_law(2, 0.3, 0.8, 0.7), 0.5 * uneven(sim, 4))
        sim.add_dust(retarder(), 0.3 * uneven(sim, 5))
        dipoles = 0.4 * uneven(sim, 6)
        if moving and electrons:
            sim.add_electrons(dipoles / THOMSON)
        else:
            sim.add_dust(power_law(0, 0, 1, phase_function="rayleigh"), dipoles)
        return sim

    return run_both(build, 4e5)


@pytest.mark.parametrize("electrons", [False, True])
def test_a_mixture_of_scatterers_agrees_in_i_q_and_u(electrons):
    assert_alike(*mixture(electrons))


@pytest.mark.parametrize("factor", [1 - RESOLUTION, 1 + RESOLUTION, -1])
def test_a_wrong_scale_or_sign_of_any_quantity_fails_the_comparison(factor):
    for _, a, b, options in comparisons(*mixture(False)):
        wrong = Values(factor * a.value, a.error)
        with pytest.raises(AssertionError, match="bin"):
            assert_same_to(RESOLUTION, wrong, b, **options)


def test_a_mirror_gives_u_and_v_the_same_signs():
    def build(moving):
        sim = halves(moving, 0.1, 0, [], boundaries={"y": ("open", "mirror")})
        # The cameras look at the mirror image of the cube, which the beam crosses against OBLIQUE.
        direction = OBLIQUE * (-1, 1, -1)
        sim.add_beam_source(-3 * direction, direction, spectrum=amplux.Line(2 * MICRON))
        watch_polarisation(sim, center=(0, 2, 0), width=2)
        sim.add_dust(retarder(), uneven(sim))
        return sim

    ours, theirs = run_both(build, 3e5)
    assert_alike(ours, theirs, vectors=False)
    for name in ours.cameras:  # V is faint, so this resolves little more than its sign
        assert_same_to(1, ours.image(name, stokes="V"), theirs.image(name, stokes="V"))


def test_warm_dust_agrees():
    def build(moving):
        sim = halves(moving, 0, 0.1)
        sim.add_dust(power_law(1, 0.3, 1, phase_function="rayleigh"), density=1.0)
        sim.set_dust_temperature(400.0 * uneven(sim) ** 0.2)
        return sim

    ours, theirs = run_both(build, 6e5)
    assert_alike(ours, theirs, vectors=False)
    for view in amplux.Result.sed, amplux.Result.image:
        assert_same_to(RESOLUTION, view(ours, "side", "dust"), view(theirs, "side", "dust"))


def test_threads_and_a_resumed_run_follow_the_same_histories():
    def moving(threads):
        sim = cloud("octree", True, gain=True, threads=threads)
        sim.set_velocity(1e6 * sim.grid.centers)
        sim.add_electrons(0.2 / THOMSON, 1e6)
        return sim

    one = moving(1).run(4000)
    assert_same_histories(moving(7).run(4000), one)
    sim = moving(2)
    resumed = sim.run(3000, resume=sim.run(1000))
    assert resumed.flights == one.flights
    np.testing.assert_allclose(resumed.escaped_spectrum.value, one.escaped_spectrum.value)


def amplifying_ball(radius):
    """Its scattering is 1.3 times its extinction, which is 1."""
    sim = amplux.Simulation(amplux.SphericalGrid([0, radius]), wavelengths=BINS)
    sim.set_medium(-0.3, 0)
    sim.add_electrons(1.3 / THOMSON)
    sim.add_point_source((0, 0, 0), spectrum=WARM)
    return sim


def test_gain_among_electrons_is_critical_as_among_any_dipoles():
    ours = amplifying_ball(2).estimate_multiplication()
    sim = amplux.Simulation(amplux.SphericalGrid([0, 2]))
    sim.set_medium(-0.3, 1.3, phase_function="rayleigh")
    theirs = sim.estimate_multiplication()
    assert_agrees(ours.value, np.hypot(ours.error, theirs.error), theirs.value)
    with pytest.raises(amplux.SupercriticalError):
        amplifying_ball(3).run(100)


@pytest.mark.parametrize("depth", [-1, -300])
def test_moving_gain_is_not_capped(depth):
    sim = amplux.Simulation(mesh("cartesian").grid, wavelengths=BINS)
    sim.set_medium(depth / 2, 0)
    sim.set_velocity(CREEP)
    sim.add_beam_source((-2, 0.1, 0.1), (1, 0, 0), spectrum=amplux.Line(2 * MICRON))
    assert sim.run(10).budget.escaped.value == pytest.approx(np.exp(-depth), rel=-1e-5 * depth)
    sim.set_medium(-400, 0)
    with pytest.raises(amplux.RangeError):
        sim.run(10)
