# The settings of a simulation as its keywords and properties, beyond those of wrappers.jl.

const FORCING = (nothing => CAPI.AMPLUX_FORCING_AUTO, true => CAPI.AMPLUX_FORCING_ALWAYS,
                 false => CAPI.AMPLUX_FORCING_NEVER)

setting!(:wavelengths, nothing, "The edges of the bins of wavelength, in metres.") do sim, edges
    check(CAPI.amplux_set_wavelengths(sim, optional("wavelengths", edges)))
end

setting!(:forced_scattering, nothing, "`true` or `false` overrides the library.") do sim, on
    check(CAPI.amplux_set_forced_scattering(sim, choice("forced_scattering", on, FORCING)))
end

setting!(:threads, nothing, "The most threads to use; by default OpenMP's number.") do sim, count
    check(CAPI.amplux_set_threads(sim, whole(Int32, "threads", something(count, 0))))
end

setting!(:log_level, :warning, "Or `:info` or `:debug` for more, `nothing` for none.") do sim, level
    install_log(sim, sim.listener, level)
end

for (name, technique) in CAPI.labels(CAPI.amplux_technique)
    setting!(name, true, "Whether the transport uses this technique.") do sim, enabled
        check(CAPI.amplux_set_technique(sim, technique, switch(name, enabled)))
    end
end

"The boundary conditions at the lower and the upper face across each axis."
function faces(boundaries)
    by_axis = boundaries isa Symbol ? (x=boundaries, y=boundaries, z=boundaries) : boundaries
    by_axis isa Union{NamedTuple,AbstractDict} && keys(by_axis) ⊆ (:x, :y, :z) ||
        refuse("boundaries", boundaries, "a symbol, or a named tuple of x, y and z")
    map([:x, :y, :z]) do axis
        given = get(by_axis, axis, :open)
        pair = given isa Tuple{Any,Any} ? given : (given, given)
        map(face -> choice("boundaries.$axis", face, CAPI.amplux_boundary), pair)
    end
end

function set_boundaries(simulation::Simulation, boundaries)
    function set(pairs)
        for (axis, pair) in enumerate(pairs)
            check(CAPI.amplux_set_boundaries(simulation, axis - 1, pair...))
        end
    end
    try
        set(faces(boundaries))
    catch
        # The axes before the refused one have changed, so restore them.
        isopen(simulation) && set(faces(simulation.boundaries))
        rethrow()
    end
end

setting!(set_boundaries, :boundaries, :open,
         "Or `:periodic` or `:mirror`; or by axis, as in `(x=:periodic, z=(:mirror, :open))`.")

Base.propertynames(::Simulation) = (:grid, sort!(collect(keys(SETTINGS)))...)

function Base.setproperty!(simulation::Simulation, name::Symbol, @nospecialize(value))
    if name === :grid
        value isa Grid || refuse(name, value, "a grid")
        empty!(change!(CAPI.amplux_set_grid, simulation, value).dusts)
        empty!(simulation.molecules)
    elseif haskey(SETTINGS, name)
        SETTINGS[name].set(simulation, value)
    else
        refuse("the setting", name, "one of " * join(propertynames(simulation), ", "))
    end
    # The edges of wavelength are copied, since the caller may change its array.
    simulation.settings[name] = name === :wavelengths && value !== nothing ? [value...] : value
end

"""
    Simulation(grid; settings...)

Makes a simulation with an empty medium, no source and no camera. Each setting is also a property,
as in `simulation.seed = 2`. So is `grid`: a new one, as after a regrid, removes all that was given
by cell.

$(join(sort!(["- `$name=$(repr(each.default))`: $(each.doc)" for (name, each) in SETTINGS]), "\n"))
"""
function Simulation(grid::Grid; log_level=SETTINGS[:log_level].default, settings...)
    handle = create(CAPI.amplux_simulation, CAPI.amplux_simulation_destroy,
                    CAPI.amplux_simulation_create, grid)
    values = Dict{Symbol,Any}(:grid => grid, (name => each.default for (name, each) in SETTINGS)...)
    simulation = Simulation(handle, Dust[], Molecule[], Listener(), values)
    install_progress(simulation, simulation.listener)
    simulation.log_level = log_level
    for (name, value) in settings
        setproperty!(simulation, name, value)
    end
    simulation
end
