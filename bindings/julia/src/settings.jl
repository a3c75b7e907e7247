# The settings of a simulation, as its properties.

const DEFAULTS = Pair{Symbol,Any}[
    :wavelengths => nothing,
    :length_unit => 1.0,
    :boundaries => :open,
    :floor_albedo => 0.0,
    :polarization => false,
    :basis => :cartesian,
    :speed_of_light => CAPI.AMPLUX_SPEED_OF_LIGHT,
    :seed => 1,
    :life_cycle => :explicit,
    :forced_scattering => nothing,
    (name => true for (name, _) in CAPI.labels(CAPI.amplux_technique))...,
    :lanes => :auto,
    :threads => nothing,
    :log_level => :warning,
]

const FORCING = (nothing => CAPI.AMPLUX_FORCING_AUTO, true => CAPI.AMPLUX_FORCING_ALWAYS,
                 false => CAPI.AMPLUX_FORCING_NEVER)

switch(name, value) = choice(name, value, (true => 1, false => 0))
number(name, value) = value isa Real ? Float64(value) : refuse(name, value, "a number")
one_of(options) = (name, value) -> choice(name, value, options)

"The library's setter of each plain setting, and the function that makes its argument."
const SETTERS = Dict{Symbol,Tuple{Function,Function}}(
    :wavelengths => (CAPI.amplux_set_wavelengths, optional),
    :length_unit => (CAPI.amplux_set_length_unit, number),
    :floor_albedo => (CAPI.amplux_set_floor_albedo, number),
    :polarization => (CAPI.amplux_set_polarization, switch),
    :basis => (CAPI.amplux_set_basis, one_of(CAPI.amplux_basis)),
    :speed_of_light => (CAPI.amplux_set_speed_of_light, number),
    :seed => (CAPI.amplux_set_seed, (name, value) -> whole(UInt64, name, value)),
    :life_cycle => (CAPI.amplux_set_life_cycle, one_of(CAPI.amplux_life_cycle)),
    :forced_scattering => (CAPI.amplux_set_forced_scattering, one_of(FORCING)),
    :lanes => (CAPI.amplux_set_lanes, one_of(CAPI.amplux_lanes)),
    :threads => (CAPI.amplux_set_threads, (name, value) -> whole(Int32, name, something(value, 0))),
)

function Base.setproperty!(simulation::Simulation, name::Symbol, @nospecialize(value))
    technique = lookup(CAPI.labels(CAPI.amplux_technique), name)
    if haskey(SETTERS, name)
        set, argument = SETTERS[name]
        check(set(simulation, argument(name, value)))
    elseif technique !== nothing
        check(CAPI.amplux_set_technique(simulation, technique, switch(name, value)))
    elseif name === :grid
        value isa Grid || refuse(name, value, "a grid")
        empty!(change!(CAPI.amplux_set_grid, simulation, value).dusts)
        empty!(simulation.molecules)
    elseif name === :boundaries
        set_boundaries(simulation, value)
    elseif name === :log_level
        install_log(simulation, simulation.listener, value)
    else
        refuse("the setting", name, "one of " * join(propertynames(simulation), ", "))
    end
    # A copy of the edges, since the caller may change its array.
    simulation.settings[name] = value isa Values && name === :wavelengths ? [value...] : value
end

"The lower and the upper face across each axis."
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
        # The axes before the refused one have changed.
        isopen(simulation) && set(faces(get(simulation.settings, :boundaries, :open)))
        rethrow()
    end
end
