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
