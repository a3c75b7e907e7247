"""A star in a cloud with an amplifying ring: draws the image and its errors."""

import numpy as np
from matplotlib import pyplot

import amplux

edges = np.linspace(-1, 1, 49)
grid = amplux.CartesianGrid(edges, edges, edges)
x, y, z = np.moveaxis(grid.centers, -1, 0)
cloud = 0.5 * np.exp(-(x**2 + y**2 + z**2))
ring = np.exp(-((np.hypot(x, y) - 0.6) ** 2 + z**2) / 0.01)

sim = amplux.Simulation(grid)
sim.set_medium(absorption=cloud - 4 * ring, scattering=cloud + 3 * ring, asymmetry=0.3)
sim.add_point_source((0, 0, 0), luminosity=1.0)
sim.add_camera("tilted", direction=(0, -1, 0.8), field_of_view=2, pixels=64)

result = sim.run(1e9, relative_error=0.08, max_seconds=10, fields=False)
print(result)
print(result.budget)

figure, (left, right) = pyplot.subplots(1, 2, figsize=(8, 3.1), layout="constrained")
result.plot("tilted", component="scattered", ax=left)
result.plot("tilted", "relative_error", component="scattered", ax=right)
figure.savefig("amplifying_cloud.png")
print("Wrote amplifying_cloud.png")
