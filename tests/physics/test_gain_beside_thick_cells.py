"""Gain in and beside thick scatterers, against diffusion's closed forms."""

import numpy as np
import pytest
from agreement import assert_agrees, assert_tally

import amplux

WALK = 0.005  # the error that the random walk is allowed


def shells(radii, absorption, scattering, asymmetry=0, moving=False):
    """A point source at the centre. Motion brings in the history-based kernel."""
    wavelengths = [1e-6, 2e-6] if moving else None
    sim = amplux.Simulation(amplux.SphericalGrid(radii), wavelengths=wavelengths, threads=1)
    sim.set_medium(absorption, scattering, asymmetry)
    if moving:
        sim.set_velocity(np.tile([1e-3, 0, 0], (len(radii) - 1, 1)))
    sim.add_point_source((0, 0, 0), 1, amplux.Line(1.5e-6) if moving else None)
    return sim


def uniform_ball(tau, x, g=0, **options):
    """It is critical at x = pi, and x / sin x of the light escapes."""
    return shells([0, 1], -(x**2) / (3 * tau), tau / (1 - g), g, **options)


def cavity(loop, **options):
    """The gain of a cavity makes up for the share `loop` of the light that diffuses out of it."""
    radius, scattering = 0.25, 400
    gain = loop / (scattering * radius**2 * (1 - radius))
    return shells([0, radius, 1], [-gain, 0], [0, scattering], **options)


def mirrored_cube(part):
    """An octant of a cube, with this part of its critical gain."""
    faces = dict.fromkeys("xyz", ("mirror", "open"))
    sim = amplux.Simulation(amplux.CartesianGrid(*[[0, 1]] * 3), boundaries=faces, threads=1)
    sim.set_medium(-part * np.pi**2 / (4 * 1000), 1000)
    sim.add_point_source((0.1, 0.1, 0.1))
    return sim


@pytest.mark.parametrize(("g", "moving"), [(0, False), (-0.4, False), (0, True)])
def test_a_very_thick_ball_with_weak_gain_is_accepted_and_right(g, moving):
    tau, x = 1e5, 1.2
    result = uniform_ball(tau, x, g, moving=moving).run(1000, fields=False)
    assert result.converged
    assert_tally(result.budget.escaped, x / np.sin(x), slack=WALK, within=0.02)
    k = result.multiplication
    assert k.value < 1
    assert_agrees(k.value, k.error, 1 - (np.pi**2 - x**2) * (1 - g) / (3 * tau**2), within=0.003)


@pytest.mark.parametrize("tau", [20, 40, 80])
def test_the_error_of_a_runs_k_covers_light_that_has_yet_to_reach_a_face(tau):
    sim = shells([0, 1e-3, 1e-2, 0.1, 1], [-1e-3, 0, 0, 0], tau)
    k = sim.run(16, fields=False).multiplication
    assert_agrees(k.value, k.error, 1 - np.pi**2 / (3 * (tau + 0.71) ** 2), within=0.003)


def test_an_amplifying_cavity_in_a_thick_shell_is_accepted_and_right():
    result = cavity(0.3).run(1500, fields=False)
    assert result.converged
    assert_tally(result.budget.escaped, 1 / (1 - 0.3), slack=WALK, within=0.03)


@pytest.mark.parametrize(
    "model",
    [
        pytest.param(lambda: uniform_ball(1e4, 3.3), id="ball"),
        pytest.param(lambda: cavity(1.2), id="cavity", marks=pytest.mark.validation),
        pytest.param(lambda: mirrored_cube(1.15), id="mirrored", marks=pytest.mark.validation),
    ],
)
def test_a_thick_medium_just_past_its_limit_is_refused(model):
    with pytest.raises(amplux.SupercriticalError):
        model().run(100)


@pytest.mark.parametrize("moving", [False, True])
@pytest.mark.parametrize("gain", [1e-7, 3])
def test_all_light_of_a_thick_core_gets_through_the_amplifier_around_it(gain, moving):
    core = 1e-3
    sim = shells([0, core, 1], [0, -gain], [1000 / core, 0], moving=moving)
    result = sim.run(500, fields=False)
    assert result.converged
    # The light leaves the core with a mean cosine of 0.7.
    added = np.expm1(gain * (1 - 0.7 * core))
    assert_tally(result.budget.escaped, 1 + added, slack=1e-4, within=0.05)
    assert_tally(result.budget.absorbed, -added, slack=1e-4, within=0.05)
