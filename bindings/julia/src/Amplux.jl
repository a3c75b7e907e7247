"""
Monte Carlo radiative transfer with absorption of any sign.

Make a grid, such as a [`CartesianGrid`](@ref), and a [`Simulation`](@ref). Call
[`set_medium!`](@ref), add sources and cameras, and `run` it.
"""
module Amplux

export CartesianGrid, SphericalGrid, CylindricalGrid, BlockGrid, PatchGrid, OctreeGrid, VoronoiGrid
export octree_from_density, octree_from_particles, replicate, deposit, resample
export Shell, FlaredDisk, Torus, ExponentialDisk, Sersic, Plummer, density
export Blackbody, Line, TabulatedSpectrum, Dust, dust_from_mie, dust_at
export Molecule, read_dust, read_dust_mie, read_spectrum, read_molecule
export Simulation, Result, Tally, Estimate, set_medium!
export add_dust!, clear_dust!, set_dust_density!, set_dust_temperature!, set_dust_heating!
export set_velocity!, add_lyman_alpha!, add_electrons!, clear_gas!, LYMAN_ALPHA, velocity_bins
export add_molecule!, set_populations!, set_collision_partner!, add_cosmic_background!
export add_point_source!, add_star!, add_beam_source!, add_parallel_source!, add_background!
export add_volume_source!, clear_sources!, add_camera!, clear_cameras!
export solve_dust_temperature!, estimate_multiplication, estimate_critical_gain, image, sed, fetch!
export solve_populations!, solve_saturation!, velocity_cube, moment_map, molecule_tallies
export save_result, load_result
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
include("settings.jl")
include("medium.jl")
include("gas.jl")
include("scene.jl")
include("run.jl")
include("saving.jl")

"The version of the loaded library."
version() = VersionNumber(unsafe_string(CAPI.amplux_version()))

end
