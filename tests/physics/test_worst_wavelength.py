"""With wavelengths, k is that of the wavelength at which light grows fastest."""

import numpy as np
import pytest
from agreement import assert_agrees
from scipy import special, stats

import amplux

TABLE = np.geomspace(1e-7, 1e-3, 200)


def ball_k(absorption, scattering, nodes=400):
    """k of a uniform unit ball, in the explicit life cycle.

    r J(r) obeys the integral equation of a slab, with the kernel E1 and an odd solution.
    """
    extinction = absorption + scattering
    edges = np.linspace(0, 1, nodes + 1)
    r = (edges[1:] + edges[:-1])[:, None] / 2

    def integral(x):  # of E1(extinction |x|), from 0 to x
        return np.sign(x) * (1 - special.expn(2, extinction * np.abs(x))) / extinction

    kernel = np.diff(integral(edges - r) - integral(edges + r), axis=1)
    return np.abs(np.linalg.eigvals(scattering / 2 * kernel)).max()


def peaked(seed, width, **options):
    sim = amplux.Simulation(
        amplux.SphericalGrid([0, 0.5, 1]), wavelengths=TABLE[[0, -1]], seed=seed, **options
    )
    sim.set_medium(-0.85, 0)
    bump = np.exp(-((np.log(TABLE / TABLE[60]) / width) ** 2))
    sim.add_dust(amplux.Dust(TABLE, 0, 0.8 + 0.7 * bump), 1.0)
    return sim.estimate_multiplication()


@pytest.mark.parametrize("width", [0.5, 0.1])
def test_k_is_that_of_a_peak_in_scattering(width):
    found = [peaked(seed, width) for seed in range(2)]
    # The groups are 1% wide, and their middles miss the top of the peak.
    exact = ball_k(-0.85, 1.5)
    assert_agrees(
        [k.value for k in found], [k.error for k in found], exact, slack=1e-3, within=0.005
    )


def test_k_is_that_of_a_trade_between_gain_and_scattering():
    ends = np.array([1e-6, 1e-5])
    gain, scattering = np.array([1.0, 0.1]), np.array([1.05, 1.9])
    sim = amplux.Simulation(amplux.SphericalGrid([0, 1]), wavelengths=ends)
    table = np.geomspace(*ends, 11)
    part = np.linspace(0, 1, 11)
    rows = np.interp(part**2, [0, 1], -gain), np.interp(part, [0, 1], scattering)
    sim.add_dust(amplux.Dust(table, *rows), 1.0)
    by_row = [ball_k(*row, nodes=100) for row in zip(*rows)]
    assert 0 < np.argmax(by_row) < 10
    k = sim.estimate_multiplication()
    assert_agrees(k.value, k.error, max(by_row), slack=1e-3, within=0.005)


@pytest.mark.validation
def test_the_error_of_k_is_its_scatter_with_mie_dust():
    mie = amplux.Dust.from_mie(np.geomspace(1e-7, 1e-4, 7), 1.6, 0.02, 3e-7, 3000)
    grid = amplux.SphericalGrid(*(np.linspace(*ends, 4) for ends in [(0.3, 1), (0.5, 2), (0.3, 4)]))
    found = []
    for seed in range(20):
        rng = np.random.default_rng(3)
        sim = amplux.Simulation(grid, wavelengths=np.geomspace(5e-7, 5e-6, 4), seed=seed)
        sim.add_dust(mie, rng.lognormal(0, 0.7, grid.shape) / mie.at(1e-6).extinction * 0.7)
        sim.set_medium(rng.normal(-0.05, 0.2, grid.shape), 0.2, phase_function="rayleigh")
        k = sim.estimate_multiplication()
        found.append((k.value, k.error))
    k, error = np.transpose(found)
    assert np.sum(((k - k.mean()) / error) ** 2) < stats.chi2.isf(1e-4, len(k) - 1)
    assert np.median(error / k) < 0.005
