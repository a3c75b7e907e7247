"""A maser in a rotating ring seen edge-on: from a LAMDA file to its spectrum and its spot map.

Without a file it takes model_maser.dat, which is a model with three levels and no real molecule.
The line drawn is the one with the most gain, or if there is none the one that absorbs most.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib import pyplot

import amplux

AU, SOLAR_GM = 1.495978707e11, 1.3271244e20
INNER, OUTER, HEIGHT = 300, 400, 15  # in au
SHARES = {"H2": 1, "para-H2": 0.25, "ortho-H2": 0.75, "He": 0.2}  # of the density

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("lamda", nargs="?", default=Path(__file__).with_name("model_maser.dat"))
parser.add_argument("--density", type=float, default=1e12, help="of H2, per m^3")
parser.add_argument("--abundance", type=float, default=1e-5, help="molecules for each H2")
parser.add_argument("--temperature", type=float, default=100, help="in kelvin")
parser.add_argument("--quick", action="store_true", help="fewer cells, rays and pixels")
options = parser.parse_args()
try:
    molecule = amplux.Molecule.read(options.lamda)
except amplux.InvalidInputError as error:
    parser.exit(1, f"{error}\n")
detail = 1 if options.quick else 3

# The ring circles a star of 25 solar masses, and thins out away from its midplane.
radii = np.linspace(INNER, OUTER, 4 * detail + 1)
grid = amplux.CylindricalGrid(radii, np.linspace(-2, 2, 2 * detail + 2) * HEIGHT)
radius, height = np.hypot(grid.centers[..., 0], grid.centers[..., 1]), grid.centers[..., 2]
density = options.density * np.exp(-0.5 * (height / HEIGHT) ** 2)
rotation = np.sqrt(25 * SOLAR_GM / (radius * AU))


def ring(wavelengths: np.ndarray) -> amplux.Simulation:
    sim = amplux.Simulation(grid, wavelengths=wavelengths, length_unit=AU)
    sim.set_velocity(rotation[..., None] * [0, 0, 1], basis="grid")
    sim.add_molecule(molecule, options.abundance * density, options.temperature, turbulence=500)
    sim.add_cosmic_background()
    return sim


# The populations depend on all lines, whatever the bins.
pump = ring(np.array([0.5 * molecule.wavelengths.min(), 2 * molecule.wavelengths.max()]))
for partner in molecule.partners:
    pump.set_collision_partner(partner, SHARES.get(partner, 0) * density)
rays = (100 if options.quick else 1500) * density.size
solved = pump.solve_populations(rays, tolerance=0.02 / detail)
state = solved.molecule()
absorption = state.absorption.value.reshape(len(molecule.wavelengths), -1)
inverted = absorption.min() < 0
line = int(absorption.min(axis=1).argmin() if inverted else absorption.max(axis=1).argmax())
rest, gigahertz = molecule.wavelengths[line], molecule.frequencies[line] / 1e9
print(f"The populations took {solved.iterations} iterations")
if inverted:
    print(
        f"The line at {gigahertz:.5g} GHz has a gain of up to {-absorption[line].min():.3g} per au"
    )
    print(f"Its saturation reaches {state.saturation.value[line].max():.3g}")
else:
    print(f"No line is inverted; that at {gigahertz:.5g} GHz is drawn. Try a lower --abundance.")

edges = np.linspace(-11e3, 11e3, 22 * detail + 2)
sim = ring(amplux.velocity_bins(rest, edges))
sim.set_populations(state.populations.value)
view = np.array([2.2 * OUTER, 0.55 * OUTER])
sim.add_camera(
    "edge", direction=(1, 0, 0.03), field_of_view=view, pixels=(40 * detail, 10 * detail)
)
result = sim.run(2e4 * detail**3, fields=False)

# As an interferometer has it, a spot is the centre of the line's light in one channel.
cube = result.velocity_cube("edge", rest).value
light = np.abs(cube - np.linspace(cube[0], cube[-1], len(cube)))
powers = light.sum(axis=(1, 2))
speeds, seen = (edges[1:] + edges[:-1]) / 2e3, powers > 1e-4 * powers.max()
pixels = np.indices(cube.shape[1:]) + 0.5
rows, columns = np.tensordot(pixels, light[seen], ([1, 2], [1, 2])) / powers[seen]
x, y = (columns / cube.shape[2] - 0.5) * view[0], (rows / cube.shape[1] - 0.5) * view[1]
print(f"There are {seen.sum()} spots, from {speeds[seen][0]:.1f} to {speeds[seen][-1]:.1f} km/s")

figure = pyplot.figure(figsize=(13, 4.6), layout="constrained")
axes = figure.subplot_mosaic([["spectrum", "image"], ["spectrum", "spots"]])
result.plot_line("edge", rest, ax=axes["spectrum"]).set(title=f"{gigahertz:.5g} GHz", yscale="log")
result.plot_moment("edge", rest, 0, ax=axes["image"])
sizes = 12 + 200 * np.sqrt(powers[seen] / powers.max())
spots = axes["spots"].scatter(x, y, sizes, speeds[seen], cmap="coolwarm", ec="k", lw=0.3)
figure.colorbar(spots, cax=axes["spots"].inset_axes((1.03, 0, 0.04, 1)), label="velocity (km/s)")
for name in "image", "spots":
    axes[name].set(title=name, xlabel="au", ylabel="au", aspect="equal")
    axes[name].axis(result.cameras["edge"].extent)
figure.savefig("maser_disk.png")
print("Wrote maser_disk.png")
