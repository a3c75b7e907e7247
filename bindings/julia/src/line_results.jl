# The tallies of spectral lines: velocity cubes, moment maps and level populations.

"""
    velocity_cube(result, camera, rest_wavelength)

A camera's image per m/s, as a [`Tally`](@ref) indexed `[channel, row, column]`. The velocity is
c (wavelength / rest_wavelength - 1), positive away from the camera.
"""
velocity_cube(result::Result, camera::AbstractString, rest_wavelength::Real) =
    camera_tally(CAPI.amplux_fetch_velocity_cube, identity, result, camera, rest_wavelength)

"""
    moment_map(result, camera, rest_wavelength, order; subtract_continuum=false)

A moment of [`velocity_cube`](@ref), as a [`Tally`](@ref) indexed `[row, column]`: of order
0 for the integrated brightness, 1 for the mean velocity, or 2 for the velocity dispersion. The
continuum is the straight line through the first and last channels.
"""
moment_map(result::Result, camera::AbstractString, rest_wavelength::Real, order;
           subtract_continuum=false) =
    camera_tally(CAPI.amplux_fetch_moment_map, cube -> cube[end-1:end], result, camera,
                 rest_wavelength, whole(Int32, "order", order),
                 switch("subtract_continuum", subtract_continuum))

"""
    molecule_tallies(result, index=1)

The `populations` of one kind of molecule by level and cell, and the `mean_intensity`, `absorption`
and `saturation` of its lines by line and cell, after [`solve_populations!`](@ref). Each is a
[`Tally`](@ref).
"""
function molecule_tallies(result::Result, index=1)
    kind = from_zero("index", index)
    tallies = map(CAPI.labels(CAPI.amplux_molecule_tally)) do (name, which)
        name => cached_tally(CAPI.amplux_fetch_molecule_tally, result, kind, which) do
            output_shape(CAPI.amplux_result_molecule_tally_shape, result, kind, which)
        end
    end
    (; tallies...)
end
