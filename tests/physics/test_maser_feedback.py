"""Molecular masers to which scattering feeds their own light back."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_coverage
from dusts import cube
from pumped import BATCHES, CHANNELS, SKY, assert_emits_its_pump, maser
from scipy import optimize
from species import HOT, MASER, PUMP, Shells, X, width

import amplux


def sphere(gain, shells, seed=1, **medium):
    grid = amplux.SphericalGrid(np.linspace(0, 1, shells + 1))
    sim, density = maser(grid, gain, sky=None, wavelengths=CHANNELS, seed=seed)
    sim.set_medium(0, **medium)
    return sim, density


def oscillator(shells, density, scattering, start):
    """The absorption of shells whose light, all at the centre of the line, reproduces itself."""
    geometry = Shells(np.linspace(0, 1, shells + 1))

    def state(logs):
        lights = np.exp(logs).reshape(2, -1)
        shares = np.transpose([MASER.equilibrium(HOT, PUMP, light) for light in lights.T])
        own = density * MASER.coefficients(shares)[0][0] / (np.sqrt(np.pi) * width(HOT))
        return lights[0], shares, own

    def residual(logs):
        light, shares, own = state(logs)
        level = (np.outer(x, np.ones_like(X)) for x in (own + scattering, scattering * light))
        pump = geometry.light_of(MASER, shares, density, width(HOT), MASER.planck(SKY))[1]
        return np.log([geometry.intensity(*level, 0.0), pump]).ravel() - logs

    found = optimize.root(residual, np.log(start).ravel(), tol=1e-11)
    assert np.abs(residual(found.x)).max() < 1e-8
    return state(found.x)[2]


@pytest.mark.parametrize("gain", [300, pytest.param(1e6, marks=pytest.mark.validation)])
def test_a_supercritical_sphere_saturates_where_quadrature_makes_it_critical(gain, caplog):
    sim, density = sphere(gain, 3, scattering=1)
    with pytest.raises(amplux.SupercriticalError):
        sim.run(100)
    result = sim.solve_populations(1500, tolerance=0.005)
    assert "scattering holds a maser at k" in caplog.text
    assert result.converged
    found = result.molecule()
    exact = oscillator(3, density, 1, MASER.photons(found.mean_intensity)[0])
    value, error = found.absorption.value[0], found.absorption.error[0]
    assert_agrees(value, error, exact, batches=BATCHES, slack=0.005, within=0.02)


def test_a_run_has_the_photons_of_a_maser_that_scattering_brings_near_to_critical():
    sim, density = sphere(2, 4, scattering=1, phase_function="rayleigh")
    result = sim.solve_populations(1300, tolerance=0.005)
    assert result.converged
    assert 0.5 < result.multiplication < 1
    assert_emits_its_pump(sim, density, result)


@pytest.mark.validation
@pytest.mark.parametrize("matter", ["expanding", "cold electrons", "warm electrons"])
def test_a_run_has_the_photons_of_a_maser_whose_table_shifts_its_light(matter):
    """Without the test of criticality, the table serves however weak the feedback is."""
    sim, density = sphere(3, 4, scattering=1 if matter == "expanding" else 0)
    if matter == "expanding":
        sim.set_velocity(0.3 * width(HOT) * sim.grid.centers)
    else:
        sim.add_electrons(0.5 / 6.6524587e-29, 0.01 if matter == "warm electrons" else 0)
    sim.criticality_check = False
    with pytest.warns(amplux.AmpluxWarning):
        result = sim.solve_populations(4000)
    sim.criticality_check = True
    assert_emits_its_pump(sim, density, result, slack=0.02)


def test_without_the_table_a_loop_is_never_passed_off_as_saturated():
    def solve(gain):
        sim, _ = sphere(gain, 2, scattering=1)
        sim.feedback_table = False
        return sim.solve_populations(1600)

    assert solve(0.5).converged
    with pytest.warns(amplux.AmpluxWarning):
        assert not solve(2).converged
    with pytest.raises(amplux.SupercriticalError, match="switch the feedback table on"):
        solve(30)


def test_a_supercritical_medium_is_refused_though_no_line_is_inverted():
    sim, _ = maser(cube(), 1e-3)
    sim.set_collision_partner("H2", 1e22)
    sim.set_medium(-1.6, 1)
    with pytest.raises(amplux.SupercriticalError, match="no molecule can saturate"):
        sim.solve_populations(160, max_iterations=20)


@pytest.mark.validation
def test_the_errors_of_an_oscillator_match_the_scatter_between_seeds():
    solved = [sphere(300, 2, seed, scattering=1)[0].solve_populations(800) for seed in range(40)]
    tallies = [result.molecule().absorption for result in solved]
    values, errors = np.array([(each.value[0], each.error[0]) for each in tallies]).swapaxes(0, 1)
    for sigmas in 1, 2:
        assert_coverage((values - values.mean(axis=0)) / errors, sigmas, BATCHES)
