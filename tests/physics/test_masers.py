"""Molecular masers: their gain, their saturation and their photons."""

import numpy as np
import pytest
from agreement import assert_agrees
from dusts import cube, watch
from pumped import BATCHES, CHANNELS, SKY, UNSATURATED, WAVELENGTH, assert_emits_its_pump, maser
from scipy import integrate
from species import (
    HOT,
    MASER,
    PROFILE,
    PUMP,
    X_WEIGHTS,
    C,
    H,
    Shells,
    X,
    width,
)

import amplux


def saturation_of(light):
    shares = MASER.equilibrium(HOT, PUMP, [light, 0])
    return (UNSATURATED[1] - UNSATURATED[0]) / (shares[1] - shares[0]) - 1


SATURATING = 1e3 / saturation_of(1e3)


@pytest.mark.parametrize("gain", [5, 50, 1000, 1e6])
def test_a_sphere_saturates_as_by_quadrature_from_any_unsaturated_gain(gain):
    radii = [0, 0.4, 0.7, 0.9, 1]
    sim, density = maser(amplux.SphericalGrid(radii), gain)
    result = sim.solve_populations(4000)
    found = result.molecule()
    start = MASER.photons(found.mean_intensity)[0]
    shares = Shells(radii).solve(MASER, density, HOT, PUMP, SKY, start)
    absorption = density * MASER.coefficients(shares)[0][0] / (np.sqrt(np.pi) * width(HOT))
    assert result.converged
    options = {"batches": BATCHES, "slack": 2e-3, "within": 0.02}
    assert_agrees(found.absorption.value[0], found.absorption.error[0], absorption, **options)
    pump = Shells(radii).light_of(MASER, shares, density, width(HOT), MASER.planck(SKY))[1]
    dark = np.transpose([MASER.equilibrium(HOT, PUMP, [0, light]) for light in pump])
    saturation = (dark[1] - dark[0]) / (shares[1] - shares[0]) - 1
    assert_agrees(found.saturation.value[0], found.saturation.error[0], saturation, **options)
    assert not found.saturation.value[1].any()


def linear_maser(gain, edges):
    """The solution for a needle that amplifies a beam, and the ODE's at each edge.

    That is the gain so far at the centre of the line, and the integral of J / J_sat.
    """
    side, seed = 1e-5, 1e-2
    sim, _ = maser(amplux.CartesianGrid(edges, [0, side], [0, side]), gain, sky=None)
    flat = WAVELENGTH * np.array([0.99, 1.01])
    intensity = seed * SATURATING * 2 * H * C**2 / WAVELENGTH**5
    power = 4 * np.pi * side**2 * intensity * np.ptp(flat)
    sim.add_beam_source(
        (0, side / 2, side / 2), (1, 0, 0), power, amplux.TabulatedSpectrum(flat, [1, 1])
    )
    result = sim.solve_populations(16 * len(edges))

    def slopes(_, state):
        light = seed * np.exp(state[0] * np.exp(-(X**2))) @ (PROFILE * X_WEIGHTS)
        return gain / 2 / (1 + light), light

    exact = integrate.solve_ivp(slopes, (0, 2), [0, 0], t_eval=edges, rtol=1e-9, atol=1e-12).y
    return result.molecule(), exact


@pytest.mark.parametrize("gain", [5, 20, 50])
@pytest.mark.parametrize("edges", [[0, 2], [0, 1e-3, 0.1, 1.5, 2], np.linspace(0, 2, 11)], ids=len)
def test_a_linear_maser_amplifies_as_its_ode_on_any_cells(gain, edges):
    found, (exact, _) = linear_maser(gain, edges)
    so_far = np.cumsum(-found.absorption.value[0].ravel() * np.diff(edges))
    np.testing.assert_allclose(np.exp(so_far), np.exp(exact[1:]), rtol=0.01)


@pytest.mark.parametrize("gain", [5, 20, 50])
@pytest.mark.parametrize("cells_per_gain", [1, pytest.param(4, marks=pytest.mark.validation)])
def test_cells_of_unit_gain_or_less_have_the_mean_light_of_the_ode(gain, cells_per_gain):
    edges = np.linspace(0, 2, gain * cells_per_gain + 1)
    found, (_, exact) = linear_maser(gain, edges)
    ours = MASER.photons(found.mean_intensity)[0][0] / SATURATING
    np.testing.assert_allclose(ours, np.diff(exact) / np.diff(edges), rtol=0.01)


def test_a_needle_finds_its_own_beam():
    sim, _ = maser(amplux.CartesianGrid(np.linspace(-1, 1, 11), [0, 0.02], [0, 0.02]), 100)
    light = sim.solve_populations(8000).molecule().mean_intensity
    value, error = light.value[0].ravel(), light.error[0].ravel()
    assert value[0] > SATURATING * 2 * H * C**2 / WAVELENGTH**5 > value[4]
    assert_agrees(value, error + error[::-1], value[::-1], batches=BATCHES)


@pytest.mark.parametrize(("gain", "scattering"), [(20, 0), (1000, 0), (2, 0.2)])
def test_a_maser_emits_the_photons_that_its_pump_supplies_and_no_more(gain, scattering):
    grid = amplux.SphericalGrid([0, 0.5, 0.8, 1])
    sim, density = maser(grid, gain, sky=None, wavelengths=CHANNELS)
    sim.set_medium(0, scattering)
    assert_emits_its_pump(sim, density, sim.solve_populations(7200))


@pytest.mark.parametrize("gain", [4, 16, 64])
def test_an_unsaturated_line_narrows_as_the_root_of_its_gain(gain):
    velocities = np.linspace(-3, 3, 61) * width(HOT) / np.sqrt(gain)
    sim, _ = maser(cube(), gain, sky=None, wavelengths=amplux.velocity_bins(WAVELENGTH, velocities))
    watch(sim, width=1.0)
    image = sim.run(2e4, fields=False).image("a")
    x = np.linspace(-3, 3, 60 * 50 + 1) / np.sqrt(gain)
    shape = np.expm1(gain * np.exp(-(((x[1:] + x[:-1]) / 2) ** 2))).reshape(60, 50).mean(axis=1)
    source = UNSATURATED[1] / (UNSATURATED[1] - UNSATURATED[0]) * 2 * H * C**2 / WAVELENGTH**5
    value = image.value.ravel()
    assert_agrees(value, image.error.ravel(), source * shape, slack=2e-3, batches=BATCHES)
    middles = (velocities[1:] + velocities[:-1]) / 2
    half = np.interp(value.max() / 2, value[:30], -middles[:30]) / width(HOT)
    assert half * np.sqrt(gain / np.log(2)) == pytest.approx(1, rel=0.3 / gain + 0.02)


def test_gain_that_nothing_saturates_is_a_range_error():
    sim, _ = maser(cube(), 1)
    sim.set_medium(-500, 0)
    with pytest.raises(amplux.RangeError, match=r"line 0 of molecule 0 in cell \[0, 0, 0\]"):
        sim.solve_populations(160, max_iterations=5)
