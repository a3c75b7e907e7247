"""The model of test_languages.py, in Python."""

import numpy as np

import amplux

i, j, k = np.indices((3, 4, 5))
absorption = (i - 2 * j + k - 1) / 16
scattering = (4 + i + j * k) / 16

grid = amplux.CartesianGrid([0, 0.5, 1.25, 2], [-1, -0.5, 0, 0.25, 1], [0, 0.25, 0.5, 1, 2, 2.5])
sim = amplux.Simulation(grid, seed=7, threads=1)
sim.set_medium(absorption, scattering, asymmetry=(i - j + k) / 16)
sim.add_point_source((0.25, 0.5, 1.5), luminosity=2)
sim.add_beam_source((-1, 0.125, 0.375), (4, -1, 2), luminosity=0.5)
sim.add_volume_source((1 + i + 2 * j + 4 * k) / 256)
sim.add_camera("side", (1, 2, 3), (0, 1, 0), (1, 0, 1.25), field_of_view=(2, 1.5), pixels=(4, 3))
sim.run(5000, progress=False, checkpoint="checkpoint.h5", checkpoint_seconds=0)
amplux.load("checkpoint.h5").save("model.h5")
result = amplux.load("model.h5")

print("intensity", *result.mean_intensity.value.flat)
print("flux", *result.flux.value.flat)
print("image", *result.image("side").value.flat)
print("error", *result.image("side", "scattered").error.flat)
print("escaped", result.budget.escaped.value)
print("k", result.multiplication.value)
camera = np.concatenate(list(vars(result.cameras["side"]).values()))
print("description", *camera, result.seed, result.length_unit, result.grid.edges[0][-1])
try:
    amplux.load("absent.h5")
except amplux.FileError as error:
    print("absent", error)

scattering[2, 1, 3] = -1.5
try:
    sim.set_medium(absorption, scattering)
except amplux.InvalidInputError as error:
    print("refused", error)
