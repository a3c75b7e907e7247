@testset "a view is described in place" begin
    u = zeros(Float32, 6, 7, 8, 3)
    descriptor = Amplux.input("u", view(u, 4:-1:3, 1:2:5, 2:5, 2)).descriptor[]
    @test descriptor.data == pointer(u, LinearIndices(u)[4, 1, 2, 2])
    @test descriptor.shape[1:descriptor.rank] == (2, 3, 4)
    @test descriptor.strides[1:3] == (-4, 2 * 6 * 4, 6 * 7 * 4)
end

@testset "a grid's arrays are indexed [x, y, z]" begin
    grid = CartesianGrid([0, 1, 3], (0, 1, 4, 9), (0:4) .^ 3)
    @test size(grid) == (2, 3, 4)
    @test grid.volumes[2, 3, 4] == 2 * 5 * 37
    @test grid.centers[2, 1, 3, :] == [2, 0.5, 17.5]
end

"Arrays of size 2×3×4, in every kind of layout."
layouts() = Any[
    zeros(Float32, 2, 3, 4),
    view(fill(NaN, 6, 7, 8, 3), 4:-1:3, 1:2:5, 2:5, 2),
    PermutedDimsArray(zeros(4, 2, 3), (2, 3, 1)),
    view(zeros(3, 3, 4), [3, 1], :, :),
    reshape(view(zeros(5, 6), 1:4, :), 2, 3, 4),
    zeros(BigFloat, 2, 3, 4),
]

@testset "every layout gives the same medium, and takes the same tally" begin
    sim = lit_box(threads=1)
    plain = reshape(collect(1:24) / 32, 2, 3, 4)
    heating = run(set_medium!(sim, absorption=plain, scattering=0.5), 200).absorbed
    for array in layouts()
        set_medium!(sim, absorption=copyto!(array, plain), scattering=0.5)
        @test run(sim, 200).absorbed.value == heating.value
        @test fetch!(array, heating, :error) === array
        @test copyto!(similar(plain), array) ≈ heating.error rtol = eps(Float32)
    end
end

@testset "nothing outside a view is written" begin
    u = fill(NaN, 4, 5, 6)
    fetch!(view(u, 2:3, 2:4, 2:5), run(lit_box(), 100).mean_intensity)
    @test count(!isnan, u) == 24
end

@testset "bad arguments are refused by name" begin
    sim = lit_box()
    result = run(sim, 10)
    for (name, call) in Pair{String,Function}[
        "absorption" => () -> set_medium!(sim, absorption=zeros(4, 3, 2)),
        "absorption" => () -> set_medium!(sim, absorption=zeros(ntuple(_ -> 1, 9))),
        "scattering" => () -> set_medium!(sim, scattering="thick"),
        "phase_function" => () -> set_medium!(sim, phase_function=:rayleigh_ish),
        "position" => () -> add_point_source!(sim, (1, 2)),
        "histories" => () -> run(sim, 10.5),
        "max_seconds" => () -> run(sim, 10, max_seconds=0),
        "seed" => () -> (sim.seed = -1),
        "sead" => () -> Simulation(sim.grid, sead=1),
        "side" => () -> image(result, "side"),
        "out" => () -> fetch!(zeros(2, 3), result.absorbed),
    ]
        @test occursin(name, (@test_throws InvalidInputError call()).value.message)
    end
end
