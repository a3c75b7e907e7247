"The shape of a density about the origin, with its axis along z. See [`density`](@ref)."
struct Geometry <: Object
    handle::Handle{CAPI.amplux_geometry}
end

Geometry(f::Function, arguments...) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy, f, arguments...))

"""
    Shell(inner_radius, outer_radius, power)

A shell whose density goes as r^-power.
"""
Shell(inner_radius::Real, outer_radius::Real, power::Real) =
    Geometry(CAPI.amplux_geometry_create_shell, inner_radius, outer_radius, power)

"""
    FlaredDisk(inner_radius, outer_radius, power, scale_height, reference_radius, flaring)

A disk whose density goes as R^-power exp(-z²/2h²), with
h = scale_height (R/reference_radius)^flaring.
"""
FlaredDisk(inner_radius::Real, outer_radius::Real, power::Real, scale_height::Real,
           reference_radius::Real, flaring::Real) =
    Geometry(CAPI.amplux_geometry_create_flared_disk, inner_radius, outer_radius, power,
             scale_height, reference_radius, flaring)

"""
    Torus(inner_radius, outer_radius, power, polar_index, half_angle)

A torus whose density goes as r^-power exp(-polar_index |z|/r), within an angle of the equator.
"""
Torus(inner_radius::Real, outer_radius::Real, power::Real, polar_index::Real, half_angle::Real) =
    Geometry(CAPI.amplux_geometry_create_torus, inner_radius, outer_radius, power, polar_index,
             half_angle)

"""
    ExponentialDisk(scale_length, scale_height; arms=0, pitch_angle=0, arm_contrast=0)

A disk that falls exponentially in R and |z|, with any logarithmic spiral arms.
"""
ExponentialDisk(scale_length::Real, scale_height::Real; arms=0, pitch_angle::Real=0,
                arm_contrast::Real=0) =
    Geometry(CAPI.amplux_geometry_create_exponential_disk, scale_length, scale_height,
             whole(Int32, "arms", arms), pitch_angle, arm_contrast)

"""
    Sersic(effective_radius, index)

The sphere that projects to Sérsic's profile.
"""
Sersic(effective_radius::Real, index::Real) =
    Geometry(CAPI.amplux_geometry_create_sersic, effective_radius, index)

"""
    Plummer(scale_radius)

Plummer's sphere.
"""
Plummer(scale_radius::Real) =
    Geometry(CAPI.amplux_geometry_create_plummer, scale_radius)

"""
    density(geometry, grid; mass, length_unit=1)
    density(geometry, grid; optical_depth, opacity, direction=(1, 0, 0), length_unit=1)

Each cell's mean density, scaled so that the cells hold a mass, or have an optical depth from the
origin outwards. `opacity` is in m²/kg, and `length_unit` is the metres in the grid's unit.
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
