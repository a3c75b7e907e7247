"""The random walk where frequencies change: in moving matter, and among hot electrons."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_same_tally, assert_tally
from gases import COMPTON, THOMSON, C, K
from scipy import constants, stats
from species import TWO, density_for, width

import amplux

PI = np.pi
REST = 1e-6
WALK = 0.005  # the documented error of the walk
SPECTRUM = 0.02  # and that of the share of a spectrum in a bin
SLAB = {"x": "periodic", "y": "periodic"}
slow = pytest.mark.validation
pytestmark = pytest.mark.filterwarnings("ignore:.*carry trapped light along")


def moving(grid, scattering, velocity, offsets, asymmetry=0.0, at=(0, 0, 0), **options):
    """A line source in a grey scatterer. The velocity is over c, and offsets are in ln(lambda)."""
    sim = amplux.Simulation(grid, wavelengths=REST * np.exp(offsets), **options)
    sim.set_medium(0, scattering, asymmetry)
    sim.set_velocity(C * velocity)
    sim.add_point_source(at, spectrum=amplux.Line(REST))
    return sim


def assert_shares(result, below, within=0.1):
    """`below` is the share of the escaped power below each edge of the bins."""
    spectrum, widths = result.escaped_spectrum, np.diff(result.wavelengths)
    shares = spectrum.value * widths, spectrum.error * widths
    assert_agrees(*shares, np.diff(below), slack=SPECTRUM, within=within)


@pytest.mark.parametrize("kind", ["ball", "sectors", "slab"])
def test_an_expanding_scatterer_reddens_the_light_by_a_third_of_the_divergence(kind):
    tau, rate = 1e5, 1e-6  # ln(lambda) grows by this rate along the path
    paths = tau * np.array([0, 0.25, 0.4, 0.6, 1, 30])
    n = np.arange(1, 40)[:, None]
    if kind == "slab":
        grid = amplux.CartesianGrid([-1, 1], [-1, 1], np.linspace(-1, 1, 5))
        paths, velocity, faces = 3 * paths, grid.centers * (0, 0, 3 * rate), SLAB
        terms = 2 / (PI * (n - 0.5)) * np.exp(-((n - 0.5) ** 2) * PI**2 * paths / (3 * tau))
    else:
        angles = ([0, 1, PI], [0, 2, 4, 2 * PI]) if kind == "sectors" else ()
        grid = amplux.SphericalGrid(np.linspace(0, 1, 9), *angles)
        velocity, faces = rate * grid.centers, None
        terms = 2 * np.exp(-(n**2) * PI**2 * paths / (3 * tau))
    below = np.where(paths > 0, 1 + ((-1) ** n * terms).sum(axis=0), 0)
    result = moving(grid, tau, velocity, rate * paths, boundaries=faces).run(800, fields=False)
    assert_shares(result, below)
    assert result.flights < 800 * 5000
    assert any("carry trapped light along" in warning for warning in result.warnings)


@pytest.mark.parametrize("axis", [0, 2])
def test_a_jump_in_velocity_shifts_the_light_by_its_track_at_the_wall(axis):
    # That track, per unit of height, is exponentially distributed.
    scattering, jump = np.array([1e5, 3e5]), 1e-6
    track = 3 / np.sum(1 / scattering)
    law = stats.expon(0, jump * track / 3) if axis == 2 else stats.laplace(0, jump * track**0.5 / 4)
    offsets = law.ppf([1e-9, 0.2, 0.4, 0.6, 0.8, 1 - 1e-9])
    velocity = np.zeros((1, 1, 2, 3))
    velocity[0, 0, 1, axis] = jump
    grid = amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 0, 1])
    options = {"boundaries": SLAB, "velocity_gradients": False}
    result = moving(grid, scattering.reshape(1, 1, 2), velocity, offsets, **options).run(2000)
    assert_shares(result, law.cdf(offsets))
    assert result.flights < 2000 * 2000


def flow_of(kind):
    """A grid, and a velocity of about 1 on it."""
    random = np.random.RandomState(2)
    if kind == "rotation":
        grid = amplux.CylindricalGrid([0, 1], [-1, 1])
        return grid, np.cross((0, 0, 1), grid.centers)
    if kind == "turbulence":
        grid = amplux.CartesianGrid([-1, 0, 1], [-1, 0.2, 1], [-1, 1])
        return grid, random.uniform(-1, 1, grid.centers.shape)
    grid = amplux.CartesianGrid(*[np.linspace(-1, 1, 4)] * 3)
    return grid, grid.centers @ [[1, 2, 0], [0, -1, 0], [1, 0, 0]]


@slow
@pytest.mark.parametrize("kind", ["shear", "rotation", "turbulence"])
def test_a_flow_gives_the_spectrum_of_plain_flights(kind):
    grid, velocity = flow_of(kind)
    offsets = 1e-5 * np.array([-300, -3, -1, 0, 1, 3, 300])
    ours, plain = (
        moving(
            grid, 50, 1e-5 * velocity, offsets, at=(0.3, 0.1, 0), seed=seed, random_walk=walk
        ).run(6000)
        for seed, walk in enumerate((True, False))
    )
    assert ours.flights < 0.7 * plain.flights
    assert_same_tally(ours.escaped_spectrum, plain.escaped_spectrum, slack=SPECTRUM)


def test_light_that_an_expanding_scatterer_reddens_through_a_line_has_sobolevs_optical_depth():
    tau, cold, sobolev = 3e3, 20.0, 0.7
    line, doppler = C / TWO.frequencies[0], width(cold) / C
    rate = 300 * doppler / tau  # so the line lies early on every path
    grid = amplux.SphericalGrid([0, 0.5, 1])
    sim = amplux.Simulation(grid, wavelengths=line * (1 + doppler * np.array([-7, -5])))
    centre = sobolev * rate / (PI**0.5 * doppler)
    sim.add_molecule(TWO.molecule, density_for(TWO, centre, np.array([1.0, 0]), width(cold)), cold)
    sim.set_populations(np.array([1.0, 0]))
    sim.set_medium(0, tau)
    sim.set_velocity(C * rate * grid.centers)
    sim.add_point_source((0, 0, 0), spectrum=amplux.Line(line * (1 - 6 * doppler)))
    result = sim.run(100, fields=False)
    assert_tally(result.budget.escaped, np.exp(-sobolev), slack=WALK, within=0.02)
    assert result.flights < 100 * tau**2 / 100


def electron_ball(tau, theta, energy, energies, radii=(0, 1), **options):
    """Energies are over m c^2, and fall."""
    sim = amplux.Simulation(amplux.SphericalGrid(radii), wavelengths=COMPTON / energies, **options)
    sim.add_electrons(tau / THOMSON, theta * constants.m_e * C**2 / K)
    sim.add_point_source((0, 0, 0), spectrum=amplux.Line(COMPTON / energy))
    return sim


@pytest.mark.parametrize("start", [1e-4, 10])
def test_thick_hot_electrons_give_light_wiens_spectrum(start):
    theta, x = 5e-4, np.array([40, 6, 4, 3, 2, 1e-5])
    result = electron_ball(1e5, theta, start * theta, x * theta, (0, 0.4, 1)).run(
        1500, fields=False
    )
    # Photons are conserved, and have the mean energy 3 kT.
    assert_shares(result, -3 / start * stats.gamma(4).cdf(x))
    assert_budget_closes(result)
    assert result.flights < 1500 * 5000


@slow
@pytest.mark.parametrize(("theta", "energy"), [(3e-4, 1e-6), (3e-3, 1e-3), (0, 0.02)])
def test_hot_electrons_and_hard_photons_give_the_spectrum_of_plain_flights(theta, energy):
    ratios = {
        1e-6: [1e5, 8, 3, 1.5, 1e-3],
        1e-3: [300, 16, 11, 7, 1e-3],
        0.02: [2, 0.1, 0.07, 0.05, 1e-3],
    }
    energies = energy * np.array(ratios[energy])
    ours, plain = (
        electron_ball(35, theta, energy, energies, seed=seed, random_walk=walk).run(8000)
        for seed, walk in enumerate((True, False))
    )
    assert ours.flights < 0.7 * plain.flights
    assert_same_tally(ours.escaped_spectrum, plain.escaped_spectrum, slack=SPECTRUM)
    options = {"batches": ours.batches, "slack": SPECTRUM}
    assert_same_tally(ours.mean_intensity, plain.mean_intensity, **options)
    assert_same_tally(ours.heating, plain.heating, **options)
