@testset "patches are joined and split as [x, y, z]" begin
    grid = PatchGrid(zeros(2, 3), [6 8 10; 3 4 5], [2 2 2; 3 4 5])
    x = split(grid, grid.centers[:, 1])
    @test size.(x) == [(2, 2, 2), (3, 4, 5)]
    @test x[2][:, 3, 4] == [0.5, 1.5, 2.5]
    @test join(grid, x) == grid.centers[:, 1]
    @test_throws InvalidInputError join(grid, reverse(x))
    @test_throws InvalidInputError split(grid, zeros(3))
end

@testset "a host's u[x, y, z, block] is written in place through a permuted view" begin
    grid = BlockGrid([0 0 0; 3 0 0], [3 3 3; 6 3 3], 3)
    @test grid.bounds == [0 0 0; 6 3 3]
    sim = set_medium!(Simulation(grid), absorption=grid.centers[:, :, :, :, 1])
    heating = run(add_point_source!(sim, (1.5, 1.25, 1.75)), 200).heating
    u = fill(-1.0, 5, 5, 5, 2)
    interior = PermutedDimsArray(view(u, 2:4, 2:4, 2:4, :), (4, 1, 2, 3))
    @test Amplux.borrow(interior) !== nothing
    @test fetch!(interior, heating) == heating.value
    @test count(==(-1), u) == 2 * (5^3 - 3^3)
end

@testset "mass that misses the grid gives a warning" begin
    grid = CartesianGrid(0:1, 0:1, 0:1)
    @test (@test_logs (:warn, r"mass of 2") deposit(grid, [9 9 9], 2, 0.1)) == zeros(1, 1, 1)
    @test_throws InvalidInputError density(Plummer(1), grid, mass=1, opacity=1)
end

@testset "refused boundaries leave every axis as it was" begin
    sim = lit_box(threads=1)
    before = run(sim, 100).cells_crossed
    @test_throws InvalidInputError sim.boundaries = (x=:mirror, z=(:periodic, :open))
    @test_throws InvalidInputError sim.boundaries = (w=:mirror,)
    @test (sim.boundaries, run(sim, 100).cells_crossed) == (:open, before)
end

@testset "dust counts from 1, and again when it goes" begin
    edges = [1.0, 2.0]
    sim, dust = Simulation(CartesianGrid(0:1, 0:1, 0:1), wavelengths=edges), Dust(edges, 1, 0)
    edges[1] = 0
    @test sim.wavelengths == dust.wavelength == [1, 2]
    @test [add_dust!(sim, dust, density=1) for _ in 1:2] == [1, 2]
    @test_throws InvalidInputError set_dust_heating!(sim, 1, index=0)
    @test add_dust!(clear_dust!(set_dust_temperature!(sim, nothing, index=2)), dust, density=1) == 1
    sim.grid = SphericalGrid(0:2)
    @test (size(sim.grid), add_dust!(sim, dust, density=[1, 2])) == ((2,), 1)
end
