"A density distribution centred on the origin, with its axis along z. See [`density`](@ref)."
struct Geometry <: Object
    handle::Handle{CAPI.amplux_geometry}
end

"""
    density(geometry, grid; mass, length_unit=1)
    density(geometry, grid; optical_depth, opacity, direction=(1, 0, 0), length_unit=1)

Each cell's mean density in kg/m³, normalised by the total mass in the cells, or by the optical
depth from the origin outwards along `direction`. `opacity` is the extinction in m²/kg, and
`length_unit` is the grid's unit in metres.
"""
function density(geometry::Geometry, grid::Grid; mass=nothing, optical_depth=nothing,
                 opacity=nothing, direction=(1, 0, 0), length_unit::Real=1)
    write, scale = if mass isa Real && optical_depth === opacity === nothing
        CAPI.amplux_geometry_fill_by_mass, (mass,)
    elseif mass === nothing && optical_depth isa Real && opacity isa Real
        along = numbers("direction", direction, 3)
        CAPI.amplux_geometry_fill_by_optical_depth, (optical_depth, along, opacity)
    else
        refuse("(mass, optical_depth, opacity)", (mass, optical_depth, opacity),
               "either a mass, or an optical depth and an opacity")
    end
    fill_from(out -> write(geometry, grid, scale..., length_unit, out), zeros(size(grid)))
end
