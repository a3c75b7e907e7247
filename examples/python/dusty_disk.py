"""A dusty disk around a young star: its temperature, its SED and its polarised light."""

import numpy as np
from astropy import units as u
from matplotlib import pyplot

import amplux

# Grains from 0.005 to 0.25 microns, with one refractive index at every wavelength.
wavelengths = np.geomspace(0.1, 1000, 41) * u.um
radii = np.array([0.005, 0.25]) * u.um
dust = amplux.Dust.from_mie(wavelengths, 1.7, 0.05, radii, 3.5 * u.g / u.cm**3, radii**-3.5)

grid = amplux.SphericalGrid(np.geomspace(1, 100, 41), np.linspace(0, 180, 62) * u.deg)
disk = amplux.FlaredDisk(1, 100, power=1.5, scale_height=12, reference_radius=100, flaring=1.2)
opacity = dust.at(0.55 * u.um).extinction
density = disk.density(grid, optical_depth=30, opacity=opacity, length_unit=u.au)

sim = amplux.Simulation(grid, wavelengths=wavelengths, length_unit=u.au, polarization=True)
sim.add_dust(dust, density)
sim.add_star((0, 0, 0), 2 * u.Rsun, 1 * u.Lsun, amplux.Blackbody(4000 * u.K))
sim.add_camera("tilted", direction=(0, -1, 0.7), field_of_view=210 * u.au, pixels=40)

solved = sim.solve_dust_temperature(3e4)
result = sim.run(1e5, fields=False)
equator = solved.temperature.value[:, 30]
print(f"The midplane cools from {equator[0]:.0f} K to {equator[-1]:.0f} K")

figure, (left, middle, right) = pyplot.subplots(1, 3, figsize=(15, 4.4), layout="constrained")
solved.plot("temperature", extent=(0, 20, -10, 10), log=True, ax=left)
result.plot_sed("tilted", distance=140 * u.pc, ax=middle)
result.plot_polarization("tilted", component="scattered", bars=14, vmin=1e-6, ax=right)
figure.savefig("dusty_disk.png")
print("Wrote dusty_disk.png")
