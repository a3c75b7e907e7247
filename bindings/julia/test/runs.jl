@testset "a beam through pure gain grows as exp(-τ)" begin
    sim = Simulation(CartesianGrid(0:0.5:2, -1:2:1, -1:2:1), log_level=nothing)
    add_beam_source!(set_medium!(sim, absorption=-1.5), (-1, 0, 0), (1, 0, 0), luminosity=2)
    budget = run(sim, 100).budget
    @test budget.emitted == 2
    @test budget.escaped.value ≈ 2exp(3) rtol = 3e-5
    @test budget.absorbed.value ≈ 2 - 2exp(3) rtol = 3e-5
end

@testset "settings reach the run, and a refused one stays as it was" begin
    sim = lit_box(lanes=:scalar, forced_scattering=true, seed=typemax(UInt64))
    result = run(sim, 1e3)
    @test (result.lanes, result.forced_scattering, result.stop) == (:scalar, true, :histories)
    @test result.multiplication === nothing
    sim.seed = 2
    @test run(sim, 1e3).budget.escaped.value != result.budget.escaped.value
    set_medium!(sim, absorption=-0.1, scattering=0.5)
    @test_throws InvalidInputError sim.life_cycle = :analog
    @test sim.life_cycle == :explicit
    @test 0 < run(sim, 100).multiplication.value < 1
    sim.criticality_check = false
    @test run(sim, 100).multiplication === nothing
end

@testset "a result has every property that it lists" begin
    result = run(lit_box(), 1000)
    absent = (:escaped_spectrum, :temperature, :saturation)
    kinds = Union{Number,Symbol,Tally,NamedTuple,Dict,Vector{String},CartesianGrid,Nothing}
    @test all(name -> getproperty(result, name) isa kinds, setdiff(propertynames(result), absent))
    @test absent ⊆ propertynames(result)
    @test_throws InvalidInputError result.temperature
    @test result.flights >= result.packets == 1000
    @test size(result.flux.vov) == (2, 3, 4, 3)
    @test count(>(0), image(result, "top", component=:direct).value) == 1
    @test image(result, "top").converged isa AbstractMatrix{Bool}
    @test occursin("1000 packets", repr(result))
end

@testset "a run's options hold for that run alone" begin
    sim = lit_box()
    @test run(sim, ENDLESS, relative_error=0.05).stop == :relative_error
    @test run(sim, ENDLESS, max_seconds=0.05).stop == :max_seconds
    @test run(sim, ENDLESS, progress=(done, total, seconds) -> done > 0).stop == :cancelled
    @test_throws InvalidInputError run(sim, 10, fields=:mean_intensity).flux
    earlier = run(sim, 300)
    @test size(earlier.flux) == (2, 3, 4, 3)
    @test (run(sim, 200, resume=earlier).packets, earlier.packets) == (500, 300)
end

@testset "sources and cameras can be replaced" begin
    result = run(add_volume_source!(clear_cameras!(clear_sources!(lit_box())), 0.5), 100)
    @test result.budget.emitted == 12
    @test_throws InvalidInputError image(result, "top")
end

@testset "too much gain has its own exceptions" begin
    sim = set_medium!(lit_box(), absorption=-800)
    @test_throws RangeError run(sim, 10)
    set_medium!(sim, absorption=-2, scattering=2)
    @test (@test_throws SupercriticalError run(sim, 10)).value.multiplication.value > 1
end

@testset "a callback's exception ends the run, and leaves the simulation usable" begin
    sim = lit_box()
    @test_throws DomainError run(sim, ENDLESS, progress=(_...) -> throw(DomainError(0)))
    @test run(sim, 100).packets == 100
end

@testset "the log goes to Julia's logger on request" begin
    @test_logs (:info, r"\w") match_mode = :any run(lit_box(log_level=:info), 100)
    @test_logs run(lit_box(log_level=nothing), 100)
end

@testset "a result has its warnings, whose cells count from 1" begin
    sim = Simulation(CartesianGrid(0:1, 0:1, 0:1); log_level=nothing)
    add_background!(set_medium!(sim, absorption=-3), 1)
    result = solve_saturation!(sim, 2000, 0.5, max_iterations=1)
    @test result.stop == :max_iterations
    @test any(contains("cell [1, 1, 1]"), result.warnings)
    @test result.net_heating.value == result.heating.value
    @test run(lit_box(), 1000).warnings == []
end
