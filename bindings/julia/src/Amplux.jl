"""
Monte Carlo radiative transfer with absorption of any sign.

Make a grid, such as a [`CartesianGrid`](@ref), and a [`Simulation`](@ref). Call
[`set_medium!`](@ref), add sources and cameras, and `run` it.
"""
module Amplux

# wrappers.jl exports the functions that it defines.
export BlockGrid, PatchGrid, OctreeGrid, replicate, deposit, resample, density
export Dust, dust_at, Molecule, LYMAN_ALPHA, velocity_bins
export Simulation, set_medium!, add_dust!, clear_dust!, add_molecule!, clear_gas!, add_camera!
export solve_dust_temperature!, solve_populations!, solve_saturation!
export estimate_multiplication, estimate_critical_gain, Result, Tally, Estimate, fetch!
export image, sed, velocity_cube, moment_map, molecule_tallies, save_result
export AmpluxError, InvalidInputError, FileError, SupercriticalError, RangeError

"Every function, enum and struct of `amplux.h`, under its C name."
module CAPI
include("library.jl")
include("capi.jl")
end

include("estimate.jl")
include("errors.jl")
include("convert.jl")
include("arrays.jl")
include("handle.jl")
include("ranks.jl")
include("grid.jl")
include("grid_kinds.jl")
include("geometry.jl")
include("spectrum.jl")
include("dust.jl")
include("molecule.jl")
include("tally.jl")
include("result.jl")
include("line_results.jl")
include("callbacks.jl")
include("simulation.jl")
include("medium.jl")
include("cameras.jl")
include("run.jl")
include("wrappers.jl")
include("settings.jl")
include("saving.jl")

"The version of the loaded library."
version() = VersionNumber(unsafe_string(CAPI.amplux_version()))

end
