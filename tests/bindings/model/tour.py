"""The tour of test_languages.py, in Python."""

import numpy as np

import amplux

LOWER, UPPER = (-1, -2, -1), (1, 2, 3)
POINTS = [(-0.5, -1, 0), (0.5, 0.25, 2), (0.25, 1, -0.5), (0.75, 1.5, 2.5)]
TABLE = [1e-7, 1e-6, 1e-5, 1e-3]


def show(name, values):
    print(name, *np.ravel(values))


def light(name, grid, density):
    sim.grid = grid
    sim.set_medium(0.25, 0.5, density=density)
    result = sim.run(500, fields="integrated", progress=False)
    show(f"{name}_heating", result.heating.value)
    show(f"{name}_force", result.force.value)


def fill(name, grid, geometry):
    light(name, grid, geometry.density(grid, mass=32))


blocks = amplux.BlockGrid([LOWER, (0, -2, -1)], [(0, 2, 3), UPPER], (3, 4, 5))
sim = amplux.Simulation(blocks, seed=7, threads=1, basis="grid", speed_of_light=4)
sim.add_point_source((0.25, 0.5, 0.125), luminosity=2)

disk = amplux.ExponentialDisk(2, 1, arms=2, pitch_angle=0.25, arm_contrast=0.5)
density = disk.density(blocks, optical_depth=0.5, opacity=4, direction=(1, 2, 3), length_unit=0.125)
light("blocks", blocks, density)
fill("spherical", amplux.SphericalGrid([0.25, 1, 2], [0, 1, 2, 3]), amplux.Shell(0.5, 1.5, 2))
cylinder = amplux.CylindricalGrid([0, 1, 2], [-1, 0, 0.5, 1], [0, 2, 6])
fill("cylindrical", cylinder, amplux.FlaredDisk(0.25, 2, 1, 0.5, 1.5, 1.25))
patches = amplux.PatchGrid([LOWER, (0, 0, -1)], [UPPER, (1, 1, 1)], [(2, 4, 2), (2, 2, 2)])
fill("patches", patches, amplux.Torus(0.25, 3, 1, 0.5, 0.75))
voronoi = amplux.VoronoiGrid(POINTS, LOWER, UPPER)
fill("voronoi", voronoi, amplux.Sersic(1.5, 2))
crowded = amplux.OctreeGrid.from_particles(POINTS, LOWER, UPPER, max_particles=1, max_level=2)
fill("octree", amplux.OctreeGrid(crowded.centers, crowded.widths), amplux.Plummer(1.5))
refined = amplux.OctreeGrid.from_density(blocks, density, max_mass_fraction=0.125, max_level=2)
light("refined", refined, refined.resample(blocks, density))
light("particles", voronoi, voronoi.deposit(POINTS, [1, 2, 3, 4], 0.0625))

mie = amplux.Dust.from_mie(TABLE, 1.5, 0.125, [1e-8, 1e-7], 3000, size_distribution=[1000, 1])
show("opacities", mie.at(2e-6))
show("asymmetry", mie.asymmetry)
sim = amplux.Simulation(
    blocks,
    seed=7,
    threads=1,
    wavelengths=[1e-7, 1e-6, 1e-5, 1e-4, 1e-3],
    length_unit=1e12,
    boundaries={"y": ("mirror", "open")},
    floor_albedo=0.25,
    polarization=True,
)
sim.add_dust(amplux.Dust(TABLE, [1000, 500, 10, 0.5], 100, 0.25), density=1e-16)
copy = amplux.Dust(TABLE, mie.absorption, mie.scattering, angles=mie.angles, matrix=mie.matrix)
second = sim.add_dust(copy, density=1e-15)
sim.set_dust_density(density * 2.0**-50, index=second)
sim.set_dust_heating(1e21, index=second)
sim.set_dust_temperature(50)
sim.add_star((0.25, 0.5, 0.125), 0.0625, 4e26, spectrum=amplux.Blackbody(4000))
sim.add_parallel_source((1, -1, -2), 2, spectrum=amplux.Line(5e-7))
sim.add_background(0.25, spectrum=amplux.TabulatedSpectrum(TABLE, [1, 2, 0.5, 0]))
sim.add_camera("side", (1, 2, 3), (0, 1, 0), (0, 0, 1), field_of_view=(3, 2), pixels=(3, 2))

solved = sim.solve_dust_temperature(2000, tolerance=0.05, max_iterations=3, progress=False)
show("temperature", solved.temperature.value)
result = sim.run(2000, progress=False)
show("flux", result.flux.value)
show("spectrum", result.escaped_spectrum.value)
show("stokes_u", result.image("side", "scattered", stokes="U").value)
show("sed", result.sed("side", "dust", distance=1e16).error)

try:
    sim.set_dust_density(0, index=second + 5)
except amplux.InvalidInputError as error:
    print("refused", error)
