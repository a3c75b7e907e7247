"A grid with its medium, sources, cameras and settings. One task at a time may use it."
struct Simulation <: Object
    handle::Handle{CAPI.amplux_simulation}
    dusts::Vector{Dust}
    molecules::Vector{Molecule}
    listener::Listener
    settings::Dict{Symbol,Any}
end

"A setting's value in a new simulation, its description, and the function that changes it."
struct Setting
    default::Any
    doc::String
    set::Function
end

"Every setting by name. wrappers.jl and settings.jl fill it."
const SETTINGS = Dict{Symbol,Setting}()

setting!(set, name, default, doc) = SETTINGS[name] = Setting(default, join(split(doc), " "), set)

"Calls a function of the library that changes the simulation, and returns the simulation."
function change!(f, simulation::Simulation, arguments...)
    listening(() -> check(f(simulation, arguments...)), simulation.listener, nothing)
    simulation
end

Base.getproperty(simulation::Simulation, name::Symbol) =
    get(() -> getfield(simulation, name), getfield(simulation, :settings), name)

# The library keeps the address of the listener, so a copy could not be independent.
Base.deepcopy_internal(::Simulation, ::IdDict) =
    throw(InvalidInputError("a Simulation cannot be copied; make another from its grid"))

function Base.show(io::IO, simulation::Simulation)
    print(io, "Simulation(", simulation.grid, "; life_cycle=", repr(simulation.life_cycle),
          ", seed=", simulation.seed, ")")
end
