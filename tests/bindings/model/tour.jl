# The tour of test_languages.py, in Julia.
using Amplux

const LOWER, UPPER = (-1, -2, -1), (1, 2, 3)
const POINTS = [-0.5 -1 0; 0.5 0.25 2; 0.25 1 -0.5; 0.75 1.5 2.5]
const TABLE = [1e-7, 1e-6, 1e-5, 1e-3]

report(name, a) = println(name, " ", join(permutedims(a, ndims(a):-1:1), " "))

function light(name, grid, rho)
    sim.grid = grid
    set_medium!(sim, absorption=0.25, scattering=0.5, density=rho)
    result = run(sim, 500, fields=:integrated)
    report("$(name)_heating", result.heating.value)
    report("$(name)_force", result.force.value)
end

filled(name, grid, geometry) = light(name, grid, density(geometry, grid, mass=32))

blocks = BlockGrid([-1 -2 -1; 0 -2 -1], [0 2 3; 1 2 3], (3, 4, 5))
sim = Simulation(blocks, seed=7, threads=1, basis=:grid, speed_of_light=4)
add_point_source!(sim, (0.25, 0.5, 0.125), luminosity=2)

disk = ExponentialDisk(2, 1, arms=2, pitch_angle=0.25, arm_contrast=0.5)
rho = density(disk, blocks, optical_depth=0.5, opacity=4, direction=(1, 2, 3), length_unit=0.125)
light("blocks", blocks, rho)
filled("spherical", SphericalGrid([0.25, 1, 2], 0:3), Shell(0.5, 1.5, 2))
filled("cylindrical", CylindricalGrid(0:2, [-1, 0, 0.5, 1], [0, 2, 6]),
       FlaredDisk(0.25, 2, 1, 0.5, 1.5, 1.25))
filled("patches", PatchGrid([-1 -2 -1; 0 0 -1], [1 2 3; 1 1 1], [2 4 2; 2 2 2]),
       Torus(0.25, 3, 1, 0.5, 0.75))
voronoi = VoronoiGrid(POINTS, LOWER, UPPER)
filled("voronoi", voronoi, Sersic(1.5, 2))
crowded = octree_from_particles(POINTS, LOWER, UPPER, max_particles=1, max_level=2)
filled("octree", OctreeGrid(crowded.centers, crowded.widths), Plummer(1.5))
refined = octree_from_density(blocks, rho, max_mass_fraction=0.125, max_level=2)
light("refined", refined, resample(refined, blocks, rho))
light("particles", voronoi, deposit(voronoi, POINTS, 1:4, 0.0625))

mie = dust_from_mie(TABLE, 1.5, 0.125, [1e-8, 1e-7], 3000, [1000, 1])
report("opacities", collect(dust_at(mie, 2e-6)))
report("asymmetry", mie.asymmetry)
sim = Simulation(blocks, seed=7, threads=1, wavelengths=[1e-7, 1e-6, 1e-5, 1e-4, 1e-3],
                 length_unit=1e12, boundaries=(y=(:mirror, :open),), floor_albedo=0.25,
                 polarization=true)
add_dust!(sim, Dust(TABLE, [1000, 500, 10, 0.5], 100, 0.25), density=1e-16)
copied = Dust(TABLE, mie.absorption, mie.scattering, angles=mie.angles, matrix=mie.matrix)
second = add_dust!(sim, copied, density=1e-15)
set_dust_density!(sim, rho * 2.0^-50, index=second)
set_dust_heating!(sim, 1e21, index=second)
set_dust_temperature!(sim, 50)
add_star!(sim, (0.25, 0.5, 0.125), 0.0625, luminosity=4e26, spectrum=Blackbody(4000))
add_parallel_source!(sim, (1, -1, -2), 2, spectrum=Line(5e-7))
add_background!(sim, 0.25, spectrum=TabulatedSpectrum(TABLE, [1, 2, 0.5, 0]))
add_camera!(sim, "side", direction=(1, 2, 3), up=(0, 1, 0), center=(0, 0, 1), field_of_view=(3, 2),
            pixels=(3, 2))

solved = solve_dust_temperature!(sim, 2000, tolerance=0.05, max_iterations=3)
report("temperature", solved.temperature.value)
result = run(sim, 2000)
report("flux", result.flux.value)
report("spectrum", result.escaped_spectrum.value)
report("stokes_u", image(result, "side", component=:scattered, stokes=:U).value)
report("sed", sed(result, "side", component=:dust, distance=1e16).error)

try
    set_dust_density!(sim, 0, index=second + 5)
catch error
    error isa InvalidInputError && println("refused ", error.message)
end
