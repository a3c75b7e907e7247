# The grey medium, and the functions that change the list of dust or of molecules.

"""
    set_medium!(simulation; absorption=0, scattering=0, asymmetry=0,
                phase_function=:henyey_greenstein, density=nothing)

Replaces the medium. Each array has the grid's size, or is one number for all cells. Absorption
and scattering are per unit length, or per unit mass with a `density`. Negative absorption is gain.
The other phase functions are `:isotropic`, `:two_stream` and `:rayleigh`. The library keeps a copy.
"""
function set_medium!(simulation::Simulation; absorption=0, scattering=0, asymmetry=0,
                     phase_function=:henyey_greenstein, density=nothing)
    medium = (input("absorption", absorption), input("scattering", scattering),
              input("asymmetry", asymmetry),
              choice("phase_function", phase_function, CAPI.amplux_phase_function))
    density === nothing && return change!(CAPI.amplux_set_medium, simulation, medium...)
    change!(CAPI.amplux_set_medium_from_density, simulation, input("density", density), medium...)
end

"""
    add_dust!(simulation, dust; density)

Adds a kind of [`Dust`](@ref), with its density in kg/m³. Returns its index, which counts from 1.
"""
function add_dust!(simulation::Simulation, dust::Dust; density)
    change!(CAPI.amplux_add_dust, simulation, dust, input("density", density))
    length(push!(simulation.dusts, dust))
end

"Removes all dust, with its temperatures and its heating."
function clear_dust!(simulation::Simulation)
    empty!(change!(CAPI.amplux_clear_dust, simulation).dusts)
    simulation
end

"""
    add_molecule!(simulation, molecule; number_density, temperature, turbulence=0)

Adds a kind of [`Molecule`](@ref), at first in LTE. Returns its index, which counts from 1.
"""
function add_molecule!(simulation::Simulation, molecule::Molecule; number_density, temperature,
                       turbulence=0)
    change!(CAPI.amplux_add_molecule, simulation, molecule,
            input("number_density", number_density), input("temperature", temperature),
            optional("turbulence", turbulence))
    length(push!(simulation.molecules, molecule))
end

"Removes the hydrogen, the electrons, the molecules and their collision partners."
function clear_gas!(simulation::Simulation)
    empty!(change!(CAPI.amplux_clear_gas, simulation).molecules)
    simulation
end
