# The lines of test_languages.py, in Julia.
using Amplux

const CHANNELS = [-8, -3, -1, 0, 2, 4, 8]

in_c_order(a) = vec(permutedims(a, ndims(a):-1:1))
report(name, arrays...) = println(name, " ", join(vcat(map(in_c_order, arrays)...), " "))

function start(wavelengths=nothing; settings...)
    sim = Simulation(grid; seed=7, threads=1, wavelengths, settings...)
    add_camera!(sim, "side", direction=(1, 2, 3), up=(0, 1, 0), center=(0, 0, 1),
                field_of_view=(3, 2), pixels=(3, 2))
end

grid = BlockGrid([-1 -2 -1; 0 -2 -1], [0 2 3; 1 2 3], (2, 3, 4))
ramp = permutedims(reshape(1 .+ (0:47) / 64, 4, 3, 2, 2), 4:-1:1)
velocity = cat(256ramp, -512ramp, 128ramp, dims=5)

dust = read_dust("dust.txt", columns="wavelength[um] C_abs[m2] C_sca[m2]", dust_mass=4)
mie = read_dust_mie("index.txt", [1e-8, 1e-7], 3000, [1000, 1], columns="wavelength[um] n k")
table = read_spectrum("dust.txt", columns="wavelength[um] - F_lambda")
molecule = read_molecule("molecule.dat")
report("dust", dust.absorption)
report("mie", mie.scattering)
report("table", table.wavelengths, table.values)
report("molecule", [molecule.mass], molecule.energies, molecule.weights)
report("einstein_a", molecule.einstein_a)
report("colours", molecule.wavelengths, molecule.frequencies)
report("levels", molecule.upper_levels, molecule.lower_levels)

rest = LYMAN_ALPHA
sim = start(velocity_bins(rest, 1e4CHANNELS), length_unit=1e12, core_skipping=false)
set_velocity!(sim, 16velocity)
clear_gas!(add_electrons!(sim, number_density=1e18))
add_lyman_alpha!(sim, number_density=1e6ramp, temperature=1e4, turbulence=4e3ramp, recoil=false)
add_electrons!(sim, number_density=1e15ramp, temperature=10)
add_star!(sim, (0.25, 0.5, 0.125), 0.0625, luminosity=3, spectrum=Line(rest),
          velocity=(1e4, 2e4, -3e4))
add_point_source!(sim, (-0.5, 0, 2), luminosity=2, spectrum=Line(rest), velocity=(0, 0, 2e4))
result = run(sim, 400)
report("escaped", result.escaped_spectrum.value)
report("cube", velocity_cube(result, "side", rest).value)
report("mean_velocity", moment_map(result, "side", rest, 1).value)
report("line_error", moment_map(result, "side", rest, 0, subtract_continuum=true).error)

rest = molecule.wavelengths[2]
sim = start(velocity_bins(rest, 250CHANNELS), length_unit=1e12, velocity_gradients=false)
set_velocity!(sim, velocity, basis=:grid)
add_cosmic_background!(sim)
add_molecule!(sim, molecule, number_density=1e5, temperature=50)
second = add_molecule!(sim, molecule, number_density=1e6ramp, temperature=64ramp, turbulence=300)
set_collision_partner!(sim, molecule.partners[1], 1e12ramp)
shares = cat(ramp / 4, ramp / 8, 1 .- 3ramp / 8, dims=5)
set_populations!(sim, PermutedDimsArray(shares, (5, 1, 2, 3, 4)), index=second)
report("maser", sed(run(sim, 400), "side").value)
state = solve_populations!(sim, 2000, tolerance=0.05, max_iterations=3)
for (name, tally) in pairs(molecule_tallies(state, second))
    report(name, tally.value)
end
try
    set_populations!(sim, nothing, index=second + 5)
catch error
    error isa InvalidInputError && println("refused ", error.message)
end

sim = set_medium!(start(), absorption=-ramp, scattering=0.125)
add_point_source!(sim, (0.25, 0.5, 0.125), luminosity=2)
result = solve_saturation!(sim, 1000, ramp / 64, tolerance=0.05, max_iterations=3)
report("saturated", result.saturation.value)
