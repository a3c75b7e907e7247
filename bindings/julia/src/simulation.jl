"""
    Simulation(grid; settings...)

A grid with its medium, sources and cameras. It starts empty, and one task at a time may use it.
Each setting is also a property, as in `simulation.seed = 2`:

- `grid`: a new one, as after a regrid, takes everything by cell away
- `wavelengths=nothing`, or the edges of bins in metres
- `length_unit=1`: the metres in the grid's unit
- `boundaries=:open`, or `:periodic` or `:mirror`; or by axis, `(x=:periodic, z=(:mirror, :open))`
- `floor_albedo=0`, `polarization=false`
- `basis=:cartesian`, or `:grid`, for the flux and the force; `speed_of_light=299792458`
- `seed=1`
- `life_cycle=:explicit`, or `:split` or `:analog`
- `forced_scattering=nothing` for the library's choice, or `true` or `false`
- `population_control`, `roulette`, `path_stretching`, `importance_sampling`,
  `criticality_check`, `wavelength_biasing`, `random_walk`, `core_skipping`, `velocity_gradients`,
  `feedback_table`: all `true`
- `lanes=:auto`, or `:scalar`, `:avx2`, `:avx512` or `:neon`
- `threads=nothing` for as many as OpenMP gives, or a count
- `log_level=:warning`, or `:info`, `:debug` or `nothing`: what reaches Julia's logger
"""
struct Simulation <: Object
    handle::Handle{CAPI.amplux_simulation}
    dusts::Vector{Dust}
    molecules::Vector{Molecule}
    listener::Listener
    settings::Dict{Symbol,Any}
end

function Simulation(grid::Grid; settings...)
    handle = create(CAPI.amplux_simulation, CAPI.amplux_simulation_destroy,
                    CAPI.amplux_simulation_create, grid)
    simulation = Simulation(handle, Dust[], Molecule[], Listener(), Dict{Symbol,Any}(:grid => grid))
    install_progress(simulation, simulation.listener)
    for (name, value) in Iterators.flatten((DEFAULTS, settings))
        setproperty!(simulation, name, value)
    end
    simulation
end

"Calls a function of the library that changes the simulation, and returns that."
function change!(f, simulation::Simulation, arguments...)
    listening(() -> check(f(simulation, arguments...)), simulation.listener, nothing)
    simulation
end

Base.propertynames(::Simulation) = (:grid, map(first, DEFAULTS)...)

Base.getproperty(simulation::Simulation, name::Symbol) =
    get(() -> getfield(simulation, name), getfield(simulation, :settings), name)

# The library keeps the address of the listener, so a copy could not be independent.
Base.deepcopy_internal(::Simulation, ::IdDict) =
    throw(InvalidInputError("a Simulation cannot be copied; make another from its grid"))

function Base.show(io::IO, simulation::Simulation)
    print(io, "Simulation(", simulation.grid, "; life_cycle=", repr(simulation.life_cycle),
          ", seed=", simulation.seed, ")")
end
