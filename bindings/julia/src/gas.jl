# The velocities and the gas, in SI units. Each function! but add_molecule! returns its simulation.

"The wavelength of Lyman-alpha, in metres."
const LYMAN_ALPHA = CAPI.AMPLUX_LYMAN_ALPHA

"""
    velocity_bins(rest_wavelength, velocity_edges)

The edges of wavelength of channels about a line, from their edges in m/s away from the camera.
"""
velocity_bins(rest_wavelength::Real, velocity_edges) =
    [rest_wavelength * (1 + speed / CAPI.AMPLUX_SPEED_OF_LIGHT) for speed in velocity_edges]

"""
    set_velocity!(simulation, velocity; basis=:cartesian)

Sets the velocity of all matter and of the volume sources: by cell with a last axis of 3, three
numbers for all cells, or `nothing` for rest. With `basis=:grid` it is along the grid's own axes.
"""
set_velocity!(simulation::Simulation, velocity; basis=:cartesian) =
    change!(CAPI.amplux_set_velocity, simulation, optional("velocity", velocity),
            choice("basis", basis, CAPI.amplux_basis))

gas(number_density, temperature, turbulence) =
    (input("number_density", number_density), input("temperature", temperature),
     optional("turbulence", turbulence))

"""
    add_lyman_alpha!(simulation; number_density, temperature, turbulence=0, recoil=true)

Adds neutral hydrogen, which scatters Lyman-alpha. The turbulence adds in quadrature to the Doppler
width sqrt(2 k T / m).
"""
add_lyman_alpha!(simulation::Simulation; number_density, temperature, turbulence=0, recoil=true) =
    change!(CAPI.amplux_add_lyman_alpha, simulation,
            gas(number_density, temperature, turbulence)..., switch("recoil", recoil))

"""
    add_electrons!(simulation; number_density, temperature=0)

Adds free electrons, which scatter by the law of Klein and Nishina.
"""
add_electrons!(simulation::Simulation; number_density, temperature=0) =
    change!(CAPI.amplux_add_electrons, simulation, input("number_density", number_density),
            optional("temperature", temperature))

"""
    add_molecule!(simulation, molecule; number_density, temperature, turbulence=0)

Adds a kind of [`Molecule`](@ref), at first in LTE. Returns its index, which counts from 1.
"""
function add_molecule!(simulation::Simulation, molecule::Molecule; number_density, temperature,
                       turbulence=0)
    change!(CAPI.amplux_add_molecule, simulation, molecule,
            gas(number_density, temperature, turbulence)...)
    length(push!(simulation.molecules, molecule))
end

"""
    set_populations!(simulation, populations; index=1)

Sets the share of each level of one kind of molecule: by level and cell, by level for all cells, or
`nothing` for LTE. Inverted ones amplify.
"""
set_populations!(simulation::Simulation, populations; index=1) =
    change!(CAPI.amplux_set_populations, simulation, from_zero(index),
            optional("populations", populations))

"""
    set_collision_partner!(simulation, partner, number_density)

Sets the density of `:h2`, `:para_h2`, `:ortho_h2`, `:electrons`, `:h`, `:he` or `:protons`, for all
molecules; or `nothing` for none given.
"""
set_collision_partner!(simulation::Simulation, partner, number_density) =
    change!(CAPI.amplux_set_collision_partner, simulation,
            choice("partner", partner, CAPI.amplux_partner),
            optional("number_density", number_density))

"Removes the hydrogen, the electrons, the molecules and their collision partners."
function clear_gas!(simulation::Simulation)
    empty!(change!(CAPI.amplux_clear_gas, simulation).molecules)
    simulation
end
