# The sources and the cameras. Each function returns its simulation. A source has a spectrum if,
# and only if, the simulation has wavelengths.

add_source!(f, simulation::Simulation, spectrum::Union{Spectrum,Nothing}, arguments...) =
    change!(f, simulation, arguments..., something(spectrum, C_NULL))

"""
    add_point_source!(simulation, position; luminosity=1, spectrum=nothing, velocity=nothing)

Adds an isotropic point source, inside the grid or outside: a star of radius 0.
"""
add_point_source!(simulation::Simulation, position; options...) =
    add_moving!(CAPI.amplux_add_point_source, simulation, position; options...)

"""
    add_star!(simulation, position, radius; luminosity=1, spectrum=nothing, velocity=nothing)

Adds a sphere of even surface brightness, which casts no shadow. With a velocity in m/s, its
spectrum is that of its own frame.
"""
add_star!(simulation::Simulation, position, radius::Real; options...) =
    add_moving!(CAPI.amplux_add_star, simulation, position, radius; options...)

add_moving!(f, simulation::Simulation, position, radius...; luminosity::Real=1,
            spectrum::Union{Spectrum,Nothing}=nothing, velocity=nothing) =
    change!(f, simulation, numbers("position", position, 3), radius..., luminosity,
            something(spectrum, C_NULL),
            velocity === nothing ? C_NULL : numbers("velocity", velocity, 3))

"""
    add_beam_source!(simulation, position, direction; luminosity=1, spectrum=nothing)

Adds a pencil beam, inside the grid or outside. Cameras see only its scattered light.
"""
add_beam_source!(simulation::Simulation, position, direction; luminosity::Real=1,
                 spectrum=nothing) =
    add_source!(CAPI.amplux_add_beam_source, simulation, spectrum,
                numbers("position", position, 3), numbers("direction", direction, 3), luminosity)

"""
    add_parallel_source!(simulation, direction, flux; spectrum=nothing)

Adds parallel light that falls on the open faces of the grid's box.
"""
add_parallel_source!(simulation::Simulation, direction, flux::Real; spectrum=nothing) =
    add_source!(CAPI.amplux_add_parallel_source, simulation, spectrum,
                numbers("direction", direction, 3), flux)

"""
    add_background!(simulation, intensity; spectrum=nothing)

Adds isotropic light that falls on the open faces of the grid's box.
"""
add_background!(simulation::Simulation, intensity::Real; spectrum=nothing) =
    add_source!(CAPI.amplux_add_background, simulation, spectrum, intensity)

"""
    add_cosmic_background!(simulation, temperature=$(CAPI.AMPLUX_COSMIC_TEMPERATURE))

Adds a background with the spectrum and the intensity of a black body.
"""
add_cosmic_background!(simulation::Simulation, temperature::Real=CAPI.AMPLUX_COSMIC_TEMPERATURE) =
    change!(CAPI.amplux_add_cosmic_background, simulation, temperature)

"""
    add_volume_source!(simulation, luminosity; spectrum=nothing)

Adds isotropic emission, uniform within each cell, from the power of each cell.
"""
add_volume_source!(simulation::Simulation, luminosity; spectrum=nothing) =
    add_source!(CAPI.amplux_add_volume_source, simulation, spectrum,
                input("luminosity", luminosity))

"Removes every source."
clear_sources!(simulation::Simulation) = change!(CAPI.amplux_clear_sources, simulation)

"""
    add_camera!(simulation, name; direction, up=(0, 0, 1), center=(0, 0, 0), field_of_view, pixels)

Adds a distant observer, at whom `direction` points. `field_of_view` is `(width, height)`, and
`pixels` is `(columns, rows)`. Rows run along `up`, and columns along `up × direction`.
"""
function add_camera!(simulation::Simulation, name::AbstractString; direction, up=(0, 0, 1),
                     center=(0, 0, 0), field_of_view, pixels)
    change!(CAPI.amplux_add_camera, simulation, name, numbers("direction", direction, 3),
            numbers("up", up, 3), numbers("center", center, 3),
            numbers("field_of_view", field_of_view, 2)...,
            whole.(Int64, "pixels", numbers("pixels", pixels, 2))...)
end

"Removes every camera."
clear_cameras!(simulation::Simulation) = change!(CAPI.amplux_clear_cameras, simulation)
