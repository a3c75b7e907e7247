"""Saves a run, loads it again, and writes its cube as FITS and its cell fields for ParaView."""

import numpy as np
from astropy import units as u

import amplux

grid = amplux.SphericalGrid(np.geomspace(10, 100, 9) * u.au, np.linspace(0, np.pi, 13))
torus = amplux.Torus(10 * u.au, 100 * u.au, power=1, polar_index=2, half_angle=0.7)
dust = amplux.Dust([0.3, 3] * u.um, absorption=[1000, 100], scattering=[2000, 50])

sim = amplux.Simulation(grid, wavelengths=np.geomspace(0.4, 2.5, 5) * u.um)
sim.add_dust(dust, torus.density(grid, optical_depth=3, opacity=1000))
sim.add_point_source((0, 0, 0), 1 * u.Lsun, amplux.Blackbody(5800))
sim.add_camera("60°", direction=(np.sqrt(3), 0, 1), pixels=25)
sim.run(2e4).save("torus.h5")

# From here on it could be another program, with no simulation.
result = amplux.load("torus.h5")
print(result)
result.write_fits("torus.fits", distance=140 * u.pc, sky_position=(68, 18) * u.deg)
result.write_vtk("torus.vtu")
print("Wrote torus.h5, torus.fits and torus.vtu")
