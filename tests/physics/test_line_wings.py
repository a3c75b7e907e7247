"""The wings of lines, which few atoms or molecules reach, in few histories."""

import numpy as np
from agreement import assert_agrees, assert_tally
from dusts import planck
from gases import LINE, C, at_offset, atoms_for, look, voigt
from scipy import special
from species import TWO, density_for, simulation, width

import amplux


def test_thin_hydrogen_scatters_a_line_into_its_wings_as_the_atoms_move():
    # At a right angle, the light takes on the atoms' velocity towards the camera.
    temperature, tau, x = 1e4, 1e-5, np.array([3.5, 2.5, 2, 0, -2, -2.5, -3.5])
    sim = amplux.Simulation(
        amplux.CartesianGrid(*[[-0.5, 0.5]] * 3), wavelengths=at_offset(x, temperature)
    )
    sim.add_lyman_alpha(atoms_for(tau, temperature), temperature, recoil=False)
    sim.add_beam_source((-1, 0, 0), (1, 0, 0), spectrum=amplux.Line(LINE))
    look(sim, (0, 1, 0))
    result = sim.run(4e4, fields=False)
    # A third of the light follows the dipole law, which gives 3/4 of the mean at a right angle.
    scattered = tau * voigt(temperature, 0) * (11 / 12) / (4 * np.pi)
    shares = -np.diff(special.erf(x)) / 2
    sed = result.sed("a")
    assert_tally(sed, scattered * shares / np.diff(result.wavelengths), slack=2e-3)
    assert sed.relative_error.max() < 0.04


def test_thick_molecules_fill_the_wings_of_their_line_with_their_own_light():
    temperature, line = 20.0, C / TWO.frequencies[0]
    edges = amplux.velocity_bins(line, np.array([-3, -2, 2, 3]) * width(temperature))
    density = density_for(TWO, 1e8, TWO.thermal(temperature), width(temperature))
    sim = simulation(
        amplux.SphericalGrid([0, 1]), TWO, density, temperature, None, wavelengths=edges
    )
    result = sim.run(2e4, fields="mean_intensity")
    light = result.mean_intensity
    exact = planck(line, temperature)
    assert_agrees(light.value, light.error, exact, batches=result.batches, slack=1e-3, within=0.06)
