"""The lines of test_languages.py, in Python."""

import numpy as np

import amplux

CHANNELS = np.array([-8, -3, -1, 0, 2, 4, 8])


def show(name, *arrays):
    print(name, *np.concatenate([np.ravel(each) for each in arrays]))


def start(wavelengths=None, **settings):
    sim = amplux.Simulation(grid, 7, threads=1, wavelengths=wavelengths, **settings)
    sim.add_camera("side", (1, 2, 3), (0, 1, 0), (0, 0, 1), field_of_view=(3, 2), pixels=(3, 2))
    return sim


grid = amplux.BlockGrid([(-1, -2, -1), (0, -2, -1)], [(0, 2, 3), (1, 2, 3)], (2, 3, 4))
ramp = 1 + np.arange(48).reshape(grid.shape) / 64
velocity = ramp[..., None] * [256, -512, 128]

dust = amplux.Dust.read("dust.txt", columns="wavelength[um] C_abs[m2] C_sca[m2]", dust_mass=4)
mie = amplux.Dust.read_mie("index.txt", [1e-8, 1e-7], 3000, [1000, 1], columns="wavelength[um] n k")
table = amplux.TabulatedSpectrum.read("dust.txt", columns="wavelength[um] - F_lambda")
molecule = amplux.Molecule.read("molecule.dat")
show("dust", dust.absorption)
show("mie", mie.scattering)
show("table", table.wavelengths, table.values)
show("molecule", molecule.mass, molecule.energies, molecule.weights)
show("einstein_a", molecule.einstein_a)
show("colours", molecule.wavelengths, molecule.frequencies)
show("levels", molecule.upper_levels, molecule.lower_levels)

rest = amplux.LYMAN_ALPHA
sim = start(amplux.velocity_bins(rest, 1e4 * CHANNELS), length_unit=1e12, core_skipping=False)
sim.set_velocity(16 * velocity)
sim.add_electrons(1e18)
sim.clear_gas()
sim.add_lyman_alpha(1e6 * ramp, 1e4, turbulence=4e3 * ramp, recoil=False)
sim.add_electrons(1e15 * ramp, 10)
sim.add_star((0.25, 0.5, 0.125), 0.0625, 3, amplux.Line(rest), velocity=(1e4, 2e4, -3e4))
sim.add_point_source((-0.5, 0, 2), 2, amplux.Line(rest), velocity=(0, 0, 2e4))
result = sim.run(400, progress=False)
show("escaped", result.escaped_spectrum.value)
show("cube", result.velocity_cube("side", rest).value)
show("mean_velocity", result.moment_map("side", rest, 1).value)
show("line_error", result.moment_map("side", rest, 0, subtract_continuum=True).error)

rest = molecule.wavelengths[1]
sim = start(amplux.velocity_bins(rest, 250 * CHANNELS), length_unit=1e12, velocity_gradients=False)
sim.set_velocity(velocity, basis="grid")
sim.add_cosmic_background()
sim.add_molecule(molecule, 1e5, 50)
second = sim.add_molecule(molecule, 1e6 * ramp, 64 * ramp, turbulence=300)
sim.set_collision_partner(molecule.partners[0], 1e12 * ramp)
sim.set_populations([ramp / 4, ramp / 8, 1 - 3 * ramp / 8], second)
show("maser", sim.run(400, progress=False).sed("side").value)
state = sim.solve_populations(2000, tolerance=0.05, max_iterations=3, progress=False)
for name in "populations", "mean_intensity", "absorption", "saturation":
    show(name, getattr(state.molecule(second), name).value)
try:
    sim.set_populations(None, second + 5)
except amplux.InvalidInputError as error:
    print("refused", error)

sim = start()
sim.set_medium(-ramp, 0.125)
sim.add_point_source((0.25, 0.5, 0.125), 2)
result = sim.solve_saturation(1000, ramp / 64, tolerance=0.05, max_iterations=3, progress=False)
show("saturated", result.saturation.value)
