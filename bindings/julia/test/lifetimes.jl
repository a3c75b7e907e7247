@testset "a tally outlives its result, its simulation and its grid" begin
    tally = run(lit_box(), 100).mean_intensity
    GC.gc()
    @test sum(tally.value) > 0
end

@testset "a collection in the middle of a run takes nothing that it uses" begin
    @test run(lit_box(), 100, progress=(_...) -> GC.gc()).packets == 100
end

@testset "the garbage collector releases an object, once" begin
    released = Ref(0)
    foreach(_ -> Amplux.Handle(C_NULL, _ -> released[] += 1), 1:10)
    finalize(Amplux.Handle(C_NULL, _ -> released[] += 1))
    GC.gc()
    @test released[] == 11
end

@testset "a closed object is refused" begin
    sim = lit_box()
    result = run(sim, 100)
    foreach(close, (sim, sim, sim.grid))
    @test_throws InvalidInputError run(sim, 100)
    @test result.packets == 100
    close(result)
    @test_throws InvalidInputError result.packets
    @test repr(result) == "Result(closed)"
end

@testset "a deep copy never holds a pointer that it does not own" begin
    copied = deepcopy(run(lit_box(), 100))
    GC.gc()
    @test copied.packets == 100
    @test_throws InvalidInputError deepcopy(lit_box())
end

@testset "the raw layer takes the native objects" begin
    @test Amplux.CAPI.amplux_set_seed(lit_box(), 3) == Amplux.CAPI.AMPLUX_OK
end
