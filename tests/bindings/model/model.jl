# The model of test_languages.py, in Julia.
using Amplux

cells(f) = [f(i, j, k) for i in 0:2, j in 0:3, k in 0:4]
absorption = cells((i, j, k) -> (i - 2j + k - 1) / 16)
scattering = cells((i, j, k) -> (4 + i + j * k) / 16)

grid = CartesianGrid([0, 0.5, 1.25, 2], [-1, -0.5, 0, 0.25, 1], [0, 0.25, 0.5, 1, 2, 2.5])
sim = Simulation(grid, seed=7, threads=1)
set_medium!(sim; absorption, scattering, asymmetry=cells((i, j, k) -> (i - j + k) / 16))
add_point_source!(sim, (0.25, 0.5, 1.5), luminosity=2)
add_beam_source!(sim, (-1, 0.125, 0.375), (4, -1, 2), luminosity=0.5)
add_volume_source!(sim, cells((i, j, k) -> (1 + i + 2j + 4k) / 256))
add_camera!(sim, "side", direction=(1, 2, 3), up=(0, 1, 0), center=(1, 0, 1.25),
            field_of_view=(2, 1.5), pixels=(4, 3))
run(sim, 5000, checkpoint="checkpoint.h5", checkpoint_seconds=0)
save_result("alone.h5", load_result("checkpoint.h5"), alone=true)
save_result("model.h5", load_result("alone.h5"))
result = load_result("model.h5")

show_in_c_order(name, a) = println(name, " ", join(permutedims(a, ndims(a):-1:1), " "))
show_in_c_order("intensity", result.mean_intensity.value)
show_in_c_order("flux", result.flux.value)
show_in_c_order("image", image(result, "side").value)
show_in_c_order("error", image(result, "side", component=:scattered).error)
println("escaped ", result.budget.escaped.value)
println("k ", result.multiplication.value)
camera = Iterators.flatten(result.cameras["side"])
others = result.seed, result.length_unit, result.grid.bounds[2, 1]
println("description ", join([camera..., others...], " "))
@assert all(getproperty(sim, name) == value for (name, value) in result.settings
            if name in propertynames(sim) && name != :boundaries)
try
    load_result("absent.h5")
catch error
    error isa FileError && println("absent ", error.message)
end

scattering[3, 2, 4] = -1.5
try
    set_medium!(sim; absorption, scattering)
catch error
    error isa InvalidInputError && println("refused ", error.message)
end
