# Generated from amplux.h by `make bindings`. Do not edit.

const AMPLUX_VERSION_MAJOR = 0

const AMPLUX_VERSION_MINOR = 2

const AMPLUX_VERSION_PATCH = 0

"""
The outcome of a call.
"""
@enum amplux_status::Cint begin
    AMPLUX_OK = 0
    AMPLUX_ERROR_INVALID_INPUT = 1
    AMPLUX_ERROR_SUPERCRITICAL = 2
    AMPLUX_ERROR_RANGE = 3
    AMPLUX_ERROR_OUT_OF_MEMORY = 4
    AMPLUX_ERROR_CANCELLED = 5
    AMPLUX_ERROR_INTERNAL = 6
    AMPLUX_ERROR_FILE = 7
end
labels(::Type{amplux_status}) = (
    :ok => AMPLUX_OK,
    :error_invalid_input => AMPLUX_ERROR_INVALID_INPUT,
    :error_supercritical => AMPLUX_ERROR_SUPERCRITICAL,
    :error_range => AMPLUX_ERROR_RANGE,
    :error_out_of_memory => AMPLUX_ERROR_OUT_OF_MEMORY,
    :error_cancelled => AMPLUX_ERROR_CANCELLED,
    :error_internal => AMPLUX_ERROR_INTERNAL,
    :error_file => AMPLUX_ERROR_FILE,
)

"""
The message of this thread's last failed call; empty if there was none. The text belongs to the
library and lasts until this thread's next call into it.
"""
function amplux_last_error(first_index)
    ccall(entry(:amplux_last_error), Cstring, (Int32,), first_index)
end

"""
The version of the loaded library, as \"major.minor.patch\". The text is never freed.
"""
function amplux_version()
    ccall(entry(:amplux_version), Cstring, ())
end

"""
Returns 0 to go on, 1 to cancel.
"""
macro amplux_cancel_callback(f)
    esc(:(@cfunction($f, Int32, (Ptr{Cvoid},))))
end

"""
Lets the host cancel this thread's long calls that report no progress, such as those that make a
grid or Mie dust. They call back on this thread about every 50 ms, and a cancelled one fails with
AMPLUX_ERROR_CANCELLED. Runs and solvers ask the progress callback instead.
"""
function amplux_set_cancel_callback(callback, user_data)
    ccall(entry(:amplux_set_cancel_callback), amplux_status, (Ptr{Cvoid}, Ptr{Cvoid}), callback,
          user_data)
end

"""
The most axes that an array can have.
"""
const AMPLUX_MAX_RANK = 8

"""
The type of an array's elements.
"""
@enum amplux_type::Cint begin
    AMPLUX_FLOAT64 = 0
    AMPLUX_FLOAT32 = 1
end
labels(::Type{amplux_type}) = (
    :float64 => AMPLUX_FLOAT64,
    :float32 => AMPLUX_FLOAT32,
)

"""
How an array's elements lie in memory.
"""
@enum amplux_layout::Cint begin
    AMPLUX_LAYOUT_C = 0
    AMPLUX_LAYOUT_FORTRAN = 1
    AMPLUX_LAYOUT_STRIDED = 2
end
labels(::Type{amplux_layout}) = (
    :c => AMPLUX_LAYOUT_C,
    :fortran => AMPLUX_LAYOUT_FORTRAN,
    :strided => AMPLUX_LAYOUT_STRIDED,
)

"""
Where an array's elements are.
"""
@enum amplux_memory::Cint begin
    AMPLUX_MEMORY_HOST = 0
    AMPLUX_MEMORY_DEVICE = 1
end
labels(::Type{amplux_memory}) = (
    :host => AMPLUX_MEMORY_HOST,
    :device => AMPLUX_MEMORY_DEVICE,
)

"""
Describes an array that the caller owns, going in or coming out. Zeroed members mean doubles, in C
order, in CPU memory: `{.data = &x}` is a scalar, and `{.data = a, .rank = 3, .shape = {nx, ny,
nz}}` is `double a[nx][ny][nz]`. Cell arrays are indexed [x, y, z] in every layout. Going in, a
scalar fills the grid.
"""
struct amplux_array
    data::Ptr{Cvoid}
    type::amplux_type
    layout::amplux_layout
    memory::amplux_memory
    rank::Int32
    shape::NTuple{8,Int64}
    strides::NTuple{8,Int64}
end

"""
The ranks that share a grid. Every call that makes such a grid, changes a simulation on it or runs
one is collective: all ranks make it, in the same order, and all get the same status. So is saving a
result. Setting callbacks, threads or lanes, fetching, loading and releasing concern one rank alone.
"""
abstract type amplux_communicator end

"""
Duplicates a communicator of the host, which has started MPI. Collective. Refused in a build without
MPI.
"""
function amplux_communicator_create(fortran_handle, communicator)
    ccall(entry(:amplux_communicator_create), amplux_status, (Int64, Ptr{Ptr{amplux_communicator}}),
          fortran_handle, communicator)
end

"""
Takes the place of a collective call on a rank that cannot make it. That call then fails on the
other ranks with this message, so that none deadlocks. Always returns an error.
"""
function amplux_communicator_fail(communicator, message)
    ccall(entry(:amplux_communicator_fail), amplux_status, (Ptr{amplux_communicator}, Cstring),
          communicator, message)
end

"""
Releases a communicator. Grids made with it stay valid. A null communicator is ignored.
"""
function amplux_communicator_destroy(communicator)
    ccall(entry(:amplux_communicator_destroy), amplux_status, (Ptr{amplux_communicator},),
          communicator)
end

"""
The geometry of the cells. It never changes once made.
"""
abstract type amplux_grid end

"""
Makes a Cartesian grid of any spacing.
"""
function amplux_grid_create_cartesian(x_edges, y_edges, z_edges, grid)
    ccall(entry(:amplux_grid_create_cartesian), amplux_status, (Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{Ptr{amplux_grid}}), x_edges, y_edges, z_edges,
          grid)
end

"""
Makes a spherical grid about the origin, with its pole along z. Cell arrays have an axis for each
array of edges that is given. An inner hole and all that a wedge leaves out are empty space.
"""
function amplux_grid_create_spherical(r_edges, theta_edges, phi_edges, grid)
    ccall(entry(:amplux_grid_create_spherical), amplux_status, (Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{Ptr{amplux_grid}}), r_edges, theta_edges,
          phi_edges, grid)
end

"""
Makes a cylindrical grid about the z axis. Cell arrays are indexed [r, z] or [r, z, phi]. An inner
hole and all that a wedge leaves out are empty space.
"""
function amplux_grid_create_cylindrical(r_edges, z_edges, phi_edges, grid)
    ccall(entry(:amplux_grid_create_cylindrical), amplux_status, (Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{Ptr{amplux_grid}}), r_edges, z_edges, phi_edges,
          grid)
end

"""
Makes a grid of the leaf blocks of an adaptive mesh, at any levels of refinement and in any order.
They must fill a box, with no gap or overlap. Cell arrays are indexed [block, x, y, z]; their
strides skip any ghost zones.
"""
function amplux_grid_create_blocks(lower, upper, cells_per_block, communicator, grid)
    ccall(entry(:amplux_grid_create_blocks), amplux_status, (Ptr{amplux_array}, Ptr{amplux_array},
          Ptr{Int64}, Ptr{amplux_communicator}, Ptr{Ptr{amplux_grid}}), lower, upper,
          cells_per_block, communicator, grid)
end

"""
Makes a grid of nested patches, in which each point belongs to the finest cell that covers it. The
coarsest must fill a box. Cell arrays have one axis: patch after patch, each [x, y, z] in C order. A
covered cell has no volume: its medium and its emission are not used, and its tallies are 0.
"""
function amplux_grid_create_patches(lower, upper, cells, communicator, grid)
    ccall(entry(:amplux_grid_create_patches), amplux_status, (Ptr{amplux_array}, Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_communicator}, Ptr{Ptr{amplux_grid}}), lower, upper, cells,
          communicator, grid)
end

"""
Makes a grid of the leaves of an octree, in any order. They must fill a box, with no gap or overlap.
Cell arrays are indexed [leaf].
"""
function amplux_grid_create_octree(centers, widths, communicator, grid)
    ccall(entry(:amplux_grid_create_octree), amplux_status, (Ptr{amplux_array}, Ptr{amplux_array},
          Ptr{amplux_communicator}, Ptr{Ptr{amplux_grid}}), centers, widths, communicator, grid)
end

"""
Makes an octree over the box of another grid, refined by a density on that grid.
amplux_grid_resample() then resamples the density onto it.
"""
function amplux_grid_create_octree_from_density(source, density, max_mass_fraction, max_level, grid)
    ccall(entry(:amplux_grid_create_octree_from_density), amplux_status, (Ptr{amplux_grid},
          Ptr{amplux_array}, Float64, Int32, Ptr{Ptr{amplux_grid}}), source, density,
          max_mass_fraction, max_level, grid)
end

"""
Makes an octree over a box, refined where the particles are dense.
"""
function amplux_grid_create_octree_from_particles(positions, lower, upper, max_particles, max_level,
        grid)
    ccall(entry(:amplux_grid_create_octree_from_particles), amplux_status, (Ptr{amplux_array},
          Ptr{Float64}, Ptr{Float64}, Int64, Int32, Ptr{Ptr{amplux_grid}}), positions, lower, upper,
          max_particles, max_level, grid)
end

"""
Makes the Voronoi cells of sites in a box. Cell arrays are indexed [site].
"""
function amplux_grid_create_voronoi(sites, lower, upper, grid)
    ccall(entry(:amplux_grid_create_voronoi), amplux_status, (Ptr{amplux_array}, Ptr{Float64},
          Ptr{Float64}, Ptr{Ptr{amplux_grid}}), sites, lower, upper, grid)
end

"""
Shares the histories on a grid of any kind among ranks that each hold all of it. Every rank then
gives the same cell arrays, and gets all the tallies. Collective.
"""
function amplux_grid_replicate(grid, communicator, replicated)
    ccall(entry(:amplux_grid_replicate), amplux_status, (Ptr{amplux_grid}, Ptr{amplux_communicator},
          Ptr{Ptr{amplux_grid}}), grid, communicator, replicated)
end

"""
Releases a grid. Simulations and results made from it stay valid. A null grid is ignored.
"""
function amplux_grid_destroy(grid)
    ccall(entry(:amplux_grid_destroy), amplux_status, (Ptr{amplux_grid},), grid)
end

"""
The shape of the grid's cell arrays.
"""
function amplux_grid_shape(grid, rank, shape)
    ccall(entry(:amplux_grid_shape), amplux_status, (Ptr{amplux_grid}, Ptr{Int32}, Ptr{Int64}),
          grid, rank, shape)
end

"""
Writes the volume of each cell into `out`.
"""
function amplux_grid_volumes(grid, out)
    ccall(entry(:amplux_grid_volumes), amplux_status, (Ptr{amplux_grid}, Ptr{amplux_array}), grid,
          out)
end

"""
Writes the centre of each cell into `out`.
"""
function amplux_grid_centers(grid, out)
    ccall(entry(:amplux_grid_centers), amplux_status, (Ptr{amplux_grid}, Ptr{amplux_array}), grid,
          out)
end

"""
Writes the lower and the upper corner of a box around the whole grid into `out`.
"""
function amplux_grid_bounds(grid, out)
    ccall(entry(:amplux_grid_bounds), amplux_status, (Ptr{amplux_grid}, Ptr{amplux_array}), grid,
          out)
end

"""
The kinds of grid, each of which has a function that makes it.
"""
@enum amplux_kind::Cint begin
    AMPLUX_KIND_CARTESIAN = 0
    AMPLUX_KIND_SPHERICAL = 1
    AMPLUX_KIND_CYLINDRICAL = 2
    AMPLUX_KIND_BLOCKS = 3
    AMPLUX_KIND_PATCHES = 4
    AMPLUX_KIND_OCTREE = 5
    AMPLUX_KIND_VORONOI = 6
end
labels(::Type{amplux_kind}) = (
    :cartesian => AMPLUX_KIND_CARTESIAN,
    :spherical => AMPLUX_KIND_SPHERICAL,
    :cylindrical => AMPLUX_KIND_CYLINDRICAL,
    :blocks => AMPLUX_KIND_BLOCKS,
    :patches => AMPLUX_KIND_PATCHES,
    :octree => AMPLUX_KIND_OCTREE,
    :voronoi => AMPLUX_KIND_VORONOI,
)

"""
The kind of a grid.
"""
function amplux_grid_kind(grid, kind)
    ccall(entry(:amplux_grid_kind), amplux_status, (Ptr{amplux_grid}, Ptr{amplux_kind}), grid, kind)
end

"""
An argument that makes a grid. Where each rank gave a part, it has the rows of this rank.
"""
@enum amplux_grid_property::Cint begin
    AMPLUX_GRID_X_EDGES = 0
    AMPLUX_GRID_Y_EDGES = 1
    AMPLUX_GRID_Z_EDGES = 2
    AMPLUX_GRID_R_EDGES = 3
    AMPLUX_GRID_THETA_EDGES = 4
    AMPLUX_GRID_PHI_EDGES = 5
    AMPLUX_GRID_LOWER = 6
    AMPLUX_GRID_UPPER = 7
    AMPLUX_GRID_CELLS = 8
    AMPLUX_GRID_WIDTHS = 9
    AMPLUX_GRID_SITES = 10
end
labels(::Type{amplux_grid_property}) = (
    :x_edges => AMPLUX_GRID_X_EDGES,
    :y_edges => AMPLUX_GRID_Y_EDGES,
    :z_edges => AMPLUX_GRID_Z_EDGES,
    :r_edges => AMPLUX_GRID_R_EDGES,
    :theta_edges => AMPLUX_GRID_THETA_EDGES,
    :phi_edges => AMPLUX_GRID_PHI_EDGES,
    :lower => AMPLUX_GRID_LOWER,
    :upper => AMPLUX_GRID_UPPER,
    :cells => AMPLUX_GRID_CELLS,
    :widths => AMPLUX_GRID_WIDTHS,
    :sites => AMPLUX_GRID_SITES,
)

"""
The shape of a property of a grid. One that the grid was made without has one axis, of length 0.
"""
function amplux_grid_property_shape(grid, property, rank, shape)
    ccall(entry(:amplux_grid_property_shape), amplux_status, (Ptr{amplux_grid},
          amplux_grid_property, Ptr{Int32}, Ptr{Int64}), grid, property, rank, shape)
end

"""
Writes a property of a grid into `out`, which has its shape.
"""
function amplux_grid_fetch(grid, property, out)
    ccall(entry(:amplux_grid_fetch), amplux_status, (Ptr{amplux_grid}, amplux_grid_property,
          Ptr{amplux_array}), grid, property, out)
end

"""
Spreads SPH particles over the cells with the cubic spline kernel. No mass is lost: the mass outside
the cells is reported.
"""
function amplux_grid_deposit_particles(grid, positions, masses, smoothing_lengths, out,
        mass_outside)
    ccall(entry(:amplux_grid_deposit_particles), amplux_status, (Ptr{amplux_grid},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array}, Ptr{Float64}),
          grid, positions, masses, smoothing_lengths, out, mass_outside)
end

"""
Resamples a density from another grid. No mass is lost: the mass outside the cells is reported.
"""
function amplux_grid_resample(grid, source, density, out, mass_outside)
    ccall(entry(:amplux_grid_resample), amplux_status, (Ptr{amplux_grid}, Ptr{amplux_grid},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{Float64}), grid, source, density, out,
          mass_outside)
end

"""
An analytic density distribution about the origin, with its axis along z and lengths in the grid's
unit. Below, r is the distance from the origin and R that from the axis.
"""
abstract type amplux_geometry end

"""
Makes a shell whose density goes as r^-power.
"""
function amplux_geometry_create_shell(inner_radius, outer_radius, power, geometry)
    ccall(entry(:amplux_geometry_create_shell), amplux_status, (Float64, Float64, Float64,
          Ptr{Ptr{amplux_geometry}}), inner_radius, outer_radius, power, geometry)
end

"""
Makes a disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2), with h =
scale_height (R / reference_radius)^flaring.
"""
function amplux_geometry_create_flared_disk(inner_radius, outer_radius, power, scale_height,
        reference_radius, flaring, geometry)
    ccall(entry(:amplux_geometry_create_flared_disk), amplux_status, (Float64, Float64, Float64,
          Float64, Float64, Float64, Ptr{Ptr{amplux_geometry}}), inner_radius, outer_radius, power,
          scale_height, reference_radius, flaring, geometry)
end

"""
Makes a torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).
"""
function amplux_geometry_create_torus(inner_radius, outer_radius, power, polar_index, half_angle,
        geometry)
    ccall(entry(:amplux_geometry_create_torus), amplux_status, (Float64, Float64, Float64, Float64,
          Float64, Ptr{Ptr{amplux_geometry}}), inner_radius, outer_radius, power, polar_index,
          half_angle, geometry)
end

"""
Makes a disk whose density goes as exp(-R / scale_length - |z| / scale_height), times 1 +
arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).
"""
function amplux_geometry_create_exponential_disk(scale_length, scale_height, arms, pitch_angle,
        arm_contrast, geometry)
    ccall(entry(:amplux_geometry_create_exponential_disk), amplux_status, (Float64, Float64, Int32,
          Float64, Float64, Ptr{Ptr{amplux_geometry}}), scale_length, scale_height, arms,
          pitch_angle, arm_contrast, geometry)
end

"""
Makes the sphere that projects to Sersic's profile.
"""
function amplux_geometry_create_sersic(effective_radius, index, geometry)
    ccall(entry(:amplux_geometry_create_sersic), amplux_status, (Float64, Float64,
          Ptr{Ptr{amplux_geometry}}), effective_radius, index, geometry)
end

"""
Makes Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2).
"""
function amplux_geometry_create_plummer(scale_radius, geometry)
    ccall(entry(:amplux_geometry_create_plummer), amplux_status, (Float64,
          Ptr{Ptr{amplux_geometry}}), scale_radius, geometry)
end

"""
Releases a geometry. A null geometry is ignored.
"""
function amplux_geometry_destroy(geometry)
    ccall(entry(:amplux_geometry_destroy), amplux_status, (Ptr{amplux_geometry},), geometry)
end

"""
Writes each cell's mean density, scaled so that the cells hold a mass.
"""
function amplux_geometry_fill_by_mass(geometry, grid, mass, length_unit, out)
    ccall(entry(:amplux_geometry_fill_by_mass), amplux_status, (Ptr{amplux_geometry},
          Ptr{amplux_grid}, Float64, Float64, Ptr{amplux_array}), geometry, grid, mass, length_unit,
          out)
end

"""
Writes each cell's mean density, scaled so that the cells have an optical depth from the origin
outwards.
"""
function amplux_geometry_fill_by_optical_depth(geometry, grid, optical_depth, direction, opacity,
        length_unit, out)
    ccall(entry(:amplux_geometry_fill_by_optical_depth), amplux_status, (Ptr{amplux_geometry},
          Ptr{amplux_grid}, Float64, Ptr{Float64}, Float64, Float64, Ptr{amplux_array}), geometry,
          grid, optical_depth, direction, opacity, length_unit, out)
end

"""
A grid with its medium, sources, cameras and settings.
"""
abstract type amplux_simulation end

"""
Makes a simulation with an empty medium, no source and no camera.
"""
function amplux_simulation_create(grid, simulation)
    ccall(entry(:amplux_simulation_create), amplux_status, (Ptr{amplux_grid},
          Ptr{Ptr{amplux_simulation}}), grid, simulation)
end

"""
Releases a simulation. Its results stay valid. A null simulation is ignored.
"""
function amplux_simulation_destroy(simulation)
    ccall(entry(:amplux_simulation_destroy), amplux_status, (Ptr{amplux_simulation},), simulation)
end

"""
Replaces the grid, as after a regrid. All that was given by cell is removed: the medium, the dust,
the gas, its velocity and the volume sources. Other sources, cameras and settings stay, and so do
earlier results.
"""
function amplux_set_grid(simulation, grid)
    ccall(entry(:amplux_set_grid), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_grid}),
          simulation, grid)
end

"""
The boundary condition at a face of the grid's box.
"""
@enum amplux_boundary::Cint begin
    AMPLUX_BOUNDARY_OPEN = 0
    AMPLUX_BOUNDARY_PERIODIC = 1
    AMPLUX_BOUNDARY_MIRROR = 2
end
labels(::Type{amplux_boundary}) = (
    :open => AMPLUX_BOUNDARY_OPEN,
    :periodic => AMPLUX_BOUNDARY_PERIODIC,
    :mirror => AMPLUX_BOUNDARY_MIRROR,
)

"""
Sets the boundary conditions at the two faces across one axis, both open at first. The grid and its
sources then stand for one part of a repeated or mirrored model: cameras see all of that, and the
other tallies are of the one part. Spherical and cylindrical grids are always open.
"""
function amplux_set_boundaries(simulation, axis, lower, upper)
    ccall(entry(:amplux_set_boundaries), amplux_status, (Ptr{amplux_simulation}, Int32,
          amplux_boundary, amplux_boundary), simulation, axis, lower, upper)
end

"""
Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from above,
unpolarised; the rest counts as escaped. A camera below sees the light that arrives at it.
"""
function amplux_set_floor_albedo(simulation, albedo)
    ccall(entry(:amplux_set_floor_albedo), amplux_status, (Ptr{amplux_simulation}, Float64),
          simulation, albedo)
end

"""
Sets the length of the grid's unit in metres, 1 at first. Positions and the medium's coefficients
stay in the grid's unit; dust, the light that falls in from outside, and all tallies are in SI
units.
"""
function amplux_set_length_unit(simulation, metres)
    ccall(entry(:amplux_set_length_unit), amplux_status, (Ptr{amplux_simulation}, Float64),
          simulation, metres)
end

"""
Sets the bins of wavelength. Images, the mean intensity, the flux and the absorbed power gain a
first axis, and are per metre of wavelength. Refused once there are sources, dust or gas.
"""
function amplux_set_wavelengths(simulation, edges)
    ccall(entry(:amplux_set_wavelengths), amplux_status, (Ptr{amplux_simulation},
          Ptr{amplux_array}), simulation, edges)
end

"""
The phase function of scattering.
"""
@enum amplux_phase_function::Cint begin
    AMPLUX_PHASE_HENYEY_GREENSTEIN = 0
    AMPLUX_PHASE_ISOTROPIC = 1
    AMPLUX_PHASE_TWO_STREAM = 2
    AMPLUX_PHASE_RAYLEIGH = 3
end
labels(::Type{amplux_phase_function}) = (
    :henyey_greenstein => AMPLUX_PHASE_HENYEY_GREENSTEIN,
    :isotropic => AMPLUX_PHASE_ISOTROPIC,
    :two_stream => AMPLUX_PHASE_TWO_STREAM,
    :rayleigh => AMPLUX_PHASE_RAYLEIGH,
)

"""
Copies a medium in, replacing the last one. Call it again at each step of the host. It is the same
at every wavelength, and adds to any dust.
"""
function amplux_set_medium(simulation, absorption, scattering, asymmetry, phase_function)
    ccall(entry(:amplux_set_medium), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, amplux_phase_function), simulation, absorption,
          scattering, asymmetry, phase_function)
end

"""
The same as amplux_set_medium(), with each coefficient a density times an opacity. That product is
per metre, and is brought to the grid's unit by the length unit at the time of this call.
"""
function amplux_set_medium_from_density(simulation, density, absorption, scattering, asymmetry,
        phase_function)
    ccall(entry(:amplux_set_medium_from_density), amplux_status, (Ptr{amplux_simulation},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array},
          amplux_phase_function), simulation, density, absorption, scattering, asymmetry,
          phase_function)
end

"""
The optical properties of one kind of grain, by wavelength. It never changes once made. Between two
wavelengths an opacity follows a power law, or a straight line where it is 0 or changes sign.
"""
abstract type amplux_dust end

"""
Makes dust from a table of opacities.
"""
function amplux_dust_create(wavelengths, absorption, scattering, asymmetry, phase_function, dust)
    ccall(entry(:amplux_dust_create), amplux_status, (Ptr{amplux_array}, Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, amplux_phase_function, Ptr{Ptr{amplux_dust}}),
          wavelengths, absorption, scattering, asymmetry, phase_function, dust)
end

"""
Makes dust that scatters by a tabulated Mueller matrix.
"""
function amplux_dust_create_with_matrix(wavelengths, absorption, scattering, angles, matrix, dust)
    ccall(entry(:amplux_dust_create_with_matrix), amplux_status, (Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array},
          Ptr{Ptr{amplux_dust}}), wavelengths, absorption, scattering, angles, matrix, dust)
end

"""
Makes dust of spheres by Mie theory, with their Mueller matrix.
"""
function amplux_dust_create_mie(wavelengths, n, k, radii, size_distribution, bulk_density, dust)
    ccall(entry(:amplux_dust_create_mie), amplux_status, (Ptr{amplux_array}, Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array}, Float64, Ptr{Ptr{amplux_dust}}),
          wavelengths, n, k, radii, size_distribution, bulk_density, dust)
end

"""
Reads dust from a table of Draine's, a dustkappa file, or columns under a header with units.
"""
function amplux_dust_read(path, columns, dust_mass, dust)
    ccall(entry(:amplux_dust_read), amplux_status, (Cstring, Cstring, Float64,
          Ptr{Ptr{amplux_dust}}), path, columns, dust_mass, dust)
end

"""
The same as amplux_dust_create_mie(), with the optical constants read from a file.
"""
function amplux_dust_read_mie(path, columns, radii, size_distribution, bulk_density, dust)
    ccall(entry(:amplux_dust_read_mie), amplux_status, (Cstring, Cstring, Ptr{amplux_array},
          Ptr{amplux_array}, Float64, Ptr{Ptr{amplux_dust}}), path, columns, radii,
          size_distribution, bulk_density, dust)
end

"""
Releases dust. Simulations that have it stay valid. Null is ignored.
"""
function amplux_dust_destroy(dust)
    ccall(entry(:amplux_dust_destroy), amplux_status, (Ptr{amplux_dust},), dust)
end

"""
A property of dust.
"""
@enum amplux_dust_property::Cint begin
    AMPLUX_DUST_WAVELENGTHS = 0
    AMPLUX_DUST_ABSORPTION = 1
    AMPLUX_DUST_SCATTERING = 2
    AMPLUX_DUST_ASYMMETRY = 3
    AMPLUX_DUST_ANGLES = 4
    AMPLUX_DUST_MATRIX = 5
end
labels(::Type{amplux_dust_property}) = (
    :wavelengths => AMPLUX_DUST_WAVELENGTHS,
    :absorption => AMPLUX_DUST_ABSORPTION,
    :scattering => AMPLUX_DUST_SCATTERING,
    :asymmetry => AMPLUX_DUST_ASYMMETRY,
    :angles => AMPLUX_DUST_ANGLES,
    :matrix => AMPLUX_DUST_MATRIX,
)

"""
The shape of a property of dust.
"""
function amplux_dust_shape(dust, property, rank, shape)
    ccall(entry(:amplux_dust_shape), amplux_status, (Ptr{amplux_dust}, amplux_dust_property,
          Ptr{Int32}, Ptr{Int64}), dust, property, rank, shape)
end

"""
Writes a property of dust into `out`, which has its shape.
"""
function amplux_dust_fetch(dust, property, out)
    ccall(entry(:amplux_dust_fetch), amplux_status, (Ptr{amplux_dust}, amplux_dust_property,
          Ptr{amplux_array}), dust, property, out)
end

"""
The opacities of dust at one wavelength within its table.
"""
function amplux_dust_at(dust, wavelength, absorption, scattering, asymmetry)
    ccall(entry(:amplux_dust_at), amplux_status, (Ptr{amplux_dust}, Float64, Ptr{Float64},
          Ptr{Float64}, Ptr{Float64}), dust, wavelength, absorption, scattering, asymmetry)
end

"""
Adds dust to a simulation with wavelengths, which its table must cover. Each kind has its own
density and temperature, and an index that counts from 0 in the order of adding.
"""
function amplux_add_dust(simulation, dust, density)
    ccall(entry(:amplux_add_dust), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_dust},
          Ptr{amplux_array}), simulation, dust, density)
end

"""
Removes all dust, with its temperatures and its heating.
"""
function amplux_clear_dust(simulation)
    ccall(entry(:amplux_clear_dust), amplux_status, (Ptr{amplux_simulation},), simulation)
end

"""
Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.
"""
function amplux_set_dust_density(simulation, index, density)
    ccall(entry(:amplux_set_dust_density), amplux_status, (Ptr{amplux_simulation}, Int32,
          Ptr{amplux_array}), simulation, index, density)
end

"""
Sets the temperature at which one kind of dust emits in later runs, and from which
amplux_solve_dust_temperature() starts.
"""
function amplux_set_dust_temperature(simulation, index, temperature)
    ccall(entry(:amplux_set_dust_temperature), amplux_status, (Ptr{amplux_simulation}, Int32,
          Ptr{amplux_array}), simulation, index, temperature)
end

"""
Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.
"""
function amplux_set_dust_heating(simulation, index, power)
    ccall(entry(:amplux_set_dust_heating), amplux_status, (Ptr{amplux_simulation}, Int32,
          Ptr{amplux_array}), simulation, index, power)
end

"""
The axes that a vector is resolved along.
"""
@enum amplux_basis::Cint begin
    AMPLUX_BASIS_CARTESIAN = 0
    AMPLUX_BASIS_GRID = 1
end
labels(::Type{amplux_basis}) = (
    :cartesian => AMPLUX_BASIS_CARTESIAN,
    :grid => AMPLUX_BASIS_GRID,
)

"""
Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to first order in
v / c. Speeds from 0.1 c on are refused.
"""
function amplux_set_velocity(simulation, velocity, basis)
    ccall(entry(:amplux_set_velocity), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_array},
          amplux_basis), simulation, velocity, basis)
end

"""
The speed of light, in m/s.
"""
const AMPLUX_SPEED_OF_LIGHT = 299792458.0

"""
The wavelength of Lyman-alpha, in metres.
"""
const AMPLUX_LYMAN_ALPHA = 1.21567e-07

"""
Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It can be added
once. Its emission must be added as a source.
"""
function amplux_add_lyman_alpha(simulation, number_density, temperature, turbulence, recoil)
    ccall(entry(:amplux_add_lyman_alpha), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{amplux_array}, Int32), simulation, number_density, temperature,
          turbulence, recoil)
end

"""
Adds free electrons to a simulation with wavelengths. They can be added once. They scatter by the
law of Klein and Nishina, which is Thomson's at long wavelengths, and have relativistic thermal
motion.
"""
function amplux_add_electrons(simulation, number_density, temperature)
    ccall(entry(:amplux_add_electrons), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_array},
          Ptr{amplux_array}), simulation, number_density, temperature)
end

"""
Removes the hydrogen, the electrons, the molecules and their collision partners.
"""
function amplux_clear_gas(simulation)
    ccall(entry(:amplux_clear_gas), amplux_status, (Ptr{amplux_simulation},), simulation)
end

"""
The energy levels, lines and collision rates of a molecule or an atom. They never change.
"""
abstract type amplux_molecule end

"""
Reads a molecule from a file in the format of LAMDA.
"""
function amplux_molecule_read(path, molecule)
    ccall(entry(:amplux_molecule_read), amplux_status, (Cstring, Ptr{Ptr{amplux_molecule}}), path,
          molecule)
end

"""
Releases a molecule. Simulations that have it stay valid. Null is ignored.
"""
function amplux_molecule_destroy(molecule)
    ccall(entry(:amplux_molecule_destroy), amplux_status, (Ptr{amplux_molecule},), molecule)
end

"""
A property of a molecule. Levels and lines are in the order of its file, and count from 0.
"""
@enum amplux_molecule_property::Cint begin
    AMPLUX_MOLECULE_MASS = 0
    AMPLUX_MOLECULE_ENERGIES = 1
    AMPLUX_MOLECULE_WEIGHTS = 2
    AMPLUX_MOLECULE_UPPER_LEVELS = 3
    AMPLUX_MOLECULE_LOWER_LEVELS = 4
    AMPLUX_MOLECULE_EINSTEIN_A = 5
    AMPLUX_MOLECULE_WAVELENGTHS = 6
    AMPLUX_MOLECULE_PARTNERS = 7
end
labels(::Type{amplux_molecule_property}) = (
    :mass => AMPLUX_MOLECULE_MASS,
    :energies => AMPLUX_MOLECULE_ENERGIES,
    :weights => AMPLUX_MOLECULE_WEIGHTS,
    :upper_levels => AMPLUX_MOLECULE_UPPER_LEVELS,
    :lower_levels => AMPLUX_MOLECULE_LOWER_LEVELS,
    :einstein_a => AMPLUX_MOLECULE_EINSTEIN_A,
    :wavelengths => AMPLUX_MOLECULE_WAVELENGTHS,
    :partners => AMPLUX_MOLECULE_PARTNERS,
)

"""
The shape of a property of a molecule.
"""
function amplux_molecule_shape(molecule, property, rank, shape)
    ccall(entry(:amplux_molecule_shape), amplux_status, (Ptr{amplux_molecule},
          amplux_molecule_property, Ptr{Int32}, Ptr{Int64}), molecule, property, rank, shape)
end

"""
Writes a property of a molecule into `out`, which has its shape.
"""
function amplux_molecule_fetch(molecule, property, out)
    ccall(entry(:amplux_molecule_fetch), amplux_status, (Ptr{amplux_molecule},
          amplux_molecule_property, Ptr{amplux_array}), molecule, property, out)
end

"""
Adds molecules to a simulation with wavelengths. They emit and absorb in their lines, at first with
the populations of LTE. Each kind has an index that counts from 0 in the order of adding.
"""
function amplux_add_molecule(simulation, molecule, number_density, temperature, turbulence)
    ccall(entry(:amplux_add_molecule), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_molecule},
          Ptr{amplux_array}, Ptr{amplux_array}, Ptr{amplux_array}), simulation, molecule,
          number_density, temperature, turbulence)
end

"""
Sets the populations with which one kind of molecule emits and absorbs in later runs, and from which
amplux_solve_populations() starts. An inverted population amplifies its line.
"""
function amplux_set_populations(simulation, index, populations)
    ccall(entry(:amplux_set_populations), amplux_status, (Ptr{amplux_simulation}, Int32,
          Ptr{amplux_array}), simulation, index, populations)
end

"""
What molecules collide with, by the numbers of LAMDA.
"""
@enum amplux_partner::Cint begin
    AMPLUX_PARTNER_H2 = 1
    AMPLUX_PARTNER_PARA_H2 = 2
    AMPLUX_PARTNER_ORTHO_H2 = 3
    AMPLUX_PARTNER_ELECTRONS = 4
    AMPLUX_PARTNER_H = 5
    AMPLUX_PARTNER_HE = 6
    AMPLUX_PARTNER_PROTONS = 7
end
labels(::Type{amplux_partner}) = (
    :h2 => AMPLUX_PARTNER_H2,
    :para_h2 => AMPLUX_PARTNER_PARA_H2,
    :ortho_h2 => AMPLUX_PARTNER_ORTHO_H2,
    :electrons => AMPLUX_PARTNER_ELECTRONS,
    :h => AMPLUX_PARTNER_H,
    :he => AMPLUX_PARTNER_HE,
    :protons => AMPLUX_PARTNER_PROTONS,
)

"""
Sets the density of a collision partner of all molecules.
"""
function amplux_set_collision_partner(simulation, partner, number_density)
    ccall(entry(:amplux_set_collision_partner), amplux_status, (Ptr{amplux_simulation},
          amplux_partner, Ptr{amplux_array}), simulation, partner, number_density)
end

"""
How a source's luminosity is spread over wavelength. The luminosity is that of the whole spectrum; a
run follows the part within the simulation's wavelengths.
"""
abstract type amplux_spectrum end

"""
Makes the spectrum of a black body.
"""
function amplux_spectrum_create_blackbody(temperature, spectrum)
    ccall(entry(:amplux_spectrum_create_blackbody), amplux_status, (Float64,
          Ptr{Ptr{amplux_spectrum}}), temperature, spectrum)
end

"""
Makes a spectrum that is linear between the values of a table, and 0 outside it.
"""
function amplux_spectrum_create_tabulated(wavelengths, values, spectrum)
    ccall(entry(:amplux_spectrum_create_tabulated), amplux_status, (Ptr{amplux_array},
          Ptr{amplux_array}, Ptr{Ptr{amplux_spectrum}}), wavelengths, values, spectrum)
end

"""
Makes a spectrum of one wavelength.
"""
function amplux_spectrum_create_line(wavelength, spectrum)
    ccall(entry(:amplux_spectrum_create_line), amplux_status, (Float64, Ptr{Ptr{amplux_spectrum}}),
          wavelength, spectrum)
end

"""
Reads a tabulated spectrum from columns under a header with units.
"""
function amplux_spectrum_read(path, columns, spectrum)
    ccall(entry(:amplux_spectrum_read), amplux_status, (Cstring, Cstring,
          Ptr{Ptr{amplux_spectrum}}), path, columns, spectrum)
end

"""
The shape of a tabulated spectrum's table: 2, then its length. Refused for any other spectrum.
"""
function amplux_spectrum_shape(spectrum, rank, shape)
    ccall(entry(:amplux_spectrum_shape), amplux_status, (Ptr{amplux_spectrum}, Ptr{Int32},
          Ptr{Int64}), spectrum, rank, shape)
end

"""
Writes the table of a tabulated spectrum into `out`: the rising wavelengths, then values with the
integral 1.
"""
function amplux_spectrum_fetch(spectrum, out)
    ccall(entry(:amplux_spectrum_fetch), amplux_status, (Ptr{amplux_spectrum}, Ptr{amplux_array}),
          spectrum, out)
end

"""
Releases a spectrum. Sources that have it stay valid. A null spectrum is ignored.
"""
function amplux_spectrum_destroy(spectrum)
    ccall(entry(:amplux_spectrum_destroy), amplux_status, (Ptr{amplux_spectrum},), spectrum)
end

"""
Adds an isotropic point source, inside the grid or outside.
"""
function amplux_add_point_source(simulation, position, luminosity, spectrum, velocity)
    ccall(entry(:amplux_add_point_source), amplux_status, (Ptr{amplux_simulation}, Ptr{Float64},
          Float64, Ptr{amplux_spectrum}, Ptr{Float64}), simulation, position, luminosity, spectrum,
          velocity)
end

"""
Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no shadow.
"""
function amplux_add_star(simulation, position, radius, luminosity, spectrum, velocity)
    ccall(entry(:amplux_add_star), amplux_status, (Ptr{amplux_simulation}, Ptr{Float64}, Float64,
          Float64, Ptr{amplux_spectrum}, Ptr{Float64}), simulation, position, radius, luminosity,
          spectrum, velocity)
end

"""
Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered light.
"""
function amplux_add_beam_source(simulation, position, direction, luminosity, spectrum)
    ccall(entry(:amplux_add_beam_source), amplux_status, (Ptr{amplux_simulation}, Ptr{Float64},
          Ptr{Float64}, Float64, Ptr{amplux_spectrum}), simulation, position, direction, luminosity,
          spectrum)
end

"""
Adds parallel light that falls on every open face of the grid's box that it can reach. Cameras see
only its scattered light.
"""
function amplux_add_parallel_source(simulation, direction, flux, spectrum)
    ccall(entry(:amplux_add_parallel_source), amplux_status, (Ptr{amplux_simulation}, Ptr{Float64},
          Float64, Ptr{amplux_spectrum}), simulation, direction, flux, spectrum)
end

"""
Adds isotropic light that falls on every open face of the grid's box. Cameras see it behind the
grid, as direct light.
"""
function amplux_add_background(simulation, intensity, spectrum)
    ccall(entry(:amplux_add_background), amplux_status, (Ptr{amplux_simulation}, Float64,
          Ptr{amplux_spectrum}), simulation, intensity, spectrum)
end

"""
The temperature of the cosmic background today, in kelvin.
"""
const AMPLUX_COSMIC_TEMPERATURE = 2.725

"""
Adds a background with the spectrum and the intensity of a black body.
"""
function amplux_add_cosmic_background(simulation, temperature)
    ccall(entry(:amplux_add_cosmic_background), amplux_status, (Ptr{amplux_simulation}, Float64),
          simulation, temperature)
end

"""
Adds isotropic emission, uniform within each cell. It moves with the medium.
"""
function amplux_add_volume_source(simulation, luminosity, spectrum)
    ccall(entry(:amplux_add_volume_source), amplux_status, (Ptr{amplux_simulation},
          Ptr{amplux_array}, Ptr{amplux_spectrum}), simulation, luminosity, spectrum)
end

"""
Removes every source, so that a host can give new ones.
"""
function amplux_clear_sources(simulation)
    ccall(entry(:amplux_clear_sources), amplux_status, (Ptr{amplux_simulation},), simulation)
end

"""
Adds a distant observer. Its images are [row, column], with rows along `up` and columns along right
= up x direction.
"""
function amplux_add_camera(simulation, name, direction, up, center, width, height, columns, rows)
    ccall(entry(:amplux_add_camera), amplux_status, (Ptr{amplux_simulation}, Cstring, Ptr{Float64},
          Ptr{Float64}, Ptr{Float64}, Float64, Float64, Int64, Int64), simulation, name, direction,
          up, center, width, height, columns, rows)
end

"""
Removes every camera.
"""
function amplux_clear_cameras(simulation)
    ccall(entry(:amplux_clear_cameras), amplux_status, (Ptr{amplux_simulation},), simulation)
end

"""
How a packet's life cycle treats absorption.
"""
@enum amplux_life_cycle::Cint begin
    AMPLUX_LIFE_CYCLE_EXPLICIT = 0
    AMPLUX_LIFE_CYCLE_SPLIT = 1
    AMPLUX_LIFE_CYCLE_ANALOG = 2
end
labels(::Type{amplux_life_cycle}) = (
    :explicit => AMPLUX_LIFE_CYCLE_EXPLICIT,
    :split => AMPLUX_LIFE_CYCLE_SPLIT,
    :analog => AMPLUX_LIFE_CYCLE_ANALOG,
)

"""
Whether every flight ends in a scattering.
"""
@enum amplux_forcing::Cint begin
    AMPLUX_FORCING_AUTO = 0
    AMPLUX_FORCING_ALWAYS = 1
    AMPLUX_FORCING_NEVER = 2
end
labels(::Type{amplux_forcing}) = (
    :auto => AMPLUX_FORCING_AUTO,
    :always => AMPLUX_FORCING_ALWAYS,
    :never => AMPLUX_FORCING_NEVER,
)

"""
Parts of the method that can be switched off, all on at first. The last four approximate.
"""
@enum amplux_technique::Cint begin
    AMPLUX_TECHNIQUE_POPULATION_CONTROL = 0
    AMPLUX_TECHNIQUE_ROULETTE = 1
    AMPLUX_TECHNIQUE_PATH_STRETCHING = 2
    AMPLUX_TECHNIQUE_IMPORTANCE_SAMPLING = 3
    AMPLUX_TECHNIQUE_CRITICALITY_CHECK = 4
    AMPLUX_TECHNIQUE_WAVELENGTH_BIASING = 5
    AMPLUX_TECHNIQUE_RANDOM_WALK = 6
    AMPLUX_TECHNIQUE_CORE_SKIPPING = 7
    AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS = 8
    AMPLUX_TECHNIQUE_FEEDBACK_TABLE = 9
end
labels(::Type{amplux_technique}) = (
    :population_control => AMPLUX_TECHNIQUE_POPULATION_CONTROL,
    :roulette => AMPLUX_TECHNIQUE_ROULETTE,
    :path_stretching => AMPLUX_TECHNIQUE_PATH_STRETCHING,
    :importance_sampling => AMPLUX_TECHNIQUE_IMPORTANCE_SAMPLING,
    :criticality_check => AMPLUX_TECHNIQUE_CRITICALITY_CHECK,
    :wavelength_biasing => AMPLUX_TECHNIQUE_WAVELENGTH_BIASING,
    :random_walk => AMPLUX_TECHNIQUE_RANDOM_WALK,
    :core_skipping => AMPLUX_TECHNIQUE_CORE_SKIPPING,
    :velocity_gradients => AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS,
    :feedback_table => AMPLUX_TECHNIQUE_FEEDBACK_TABLE,
)

"""
The SIMD instructions that transport runs on. Every choice gives the same histories.
"""
@enum amplux_lanes::Cint begin
    AMPLUX_LANES_AUTO = 0
    AMPLUX_LANES_SCALAR = 1
    AMPLUX_LANES_AVX2 = 2
    AMPLUX_LANES_AVX512 = 3
    AMPLUX_LANES_NEON = 4
end
labels(::Type{amplux_lanes}) = (
    :auto => AMPLUX_LANES_AUTO,
    :scalar => AMPLUX_LANES_SCALAR,
    :avx2 => AMPLUX_LANES_AVX2,
    :avx512 => AMPLUX_LANES_AVX512,
    :neon => AMPLUX_LANES_NEON,
)

"""
The cell fields that a run keeps. One that is not kept costs nothing.
"""
@enum amplux_fields::Cint begin
    AMPLUX_FIELDS_AUTO = 0
    AMPLUX_FIELDS_ALL = 1
    AMPLUX_FIELDS_MEAN_INTENSITY = 2
    AMPLUX_FIELDS_INTEGRATED = 3
    AMPLUX_FIELDS_NONE = 4
end
labels(::Type{amplux_fields}) = (
    :auto => AMPLUX_FIELDS_AUTO,
    :all => AMPLUX_FIELDS_ALL,
    :mean_intensity => AMPLUX_FIELDS_MEAN_INTENSITY,
    :integrated => AMPLUX_FIELDS_INTEGRATED,
    :none => AMPLUX_FIELDS_NONE,
)

"""
Sets the seed, 1 at first. One seed gives the same histories on any number of threads.
"""
function amplux_set_seed(simulation, seed)
    ccall(entry(:amplux_set_seed), amplux_status, (Ptr{amplux_simulation}, UInt64), simulation,
          seed)
end

"""
Sets the life cycle, explicit at first. Refused if it does not allow the present medium.
"""
function amplux_set_life_cycle(simulation, life_cycle)
    ccall(entry(:amplux_set_life_cycle), amplux_status, (Ptr{amplux_simulation}, amplux_life_cycle),
          simulation, life_cycle)
end

"""
Sets forced scattering, automatic at first.
"""
function amplux_set_forced_scattering(simulation, forcing)
    ccall(entry(:amplux_set_forced_scattering), amplux_status, (Ptr{amplux_simulation},
          amplux_forcing), simulation, forcing)
end

"""
Switches a technique on or off.
"""
function amplux_set_technique(simulation, technique, enabled)
    ccall(entry(:amplux_set_technique), amplux_status, (Ptr{amplux_simulation}, amplux_technique,
          Int32), simulation, technique, enabled)
end

"""
Sets the SIMD instructions, automatic at first. Refused if this processor lacks them.
"""
function amplux_set_lanes(simulation, lanes)
    ccall(entry(:amplux_set_lanes), amplux_status, (Ptr{amplux_simulation}, amplux_lanes),
          simulation, lanes)
end

"""
Limits the threads that this simulation uses.
"""
function amplux_set_threads(simulation, threads)
    ccall(entry(:amplux_set_threads), amplux_status, (Ptr{amplux_simulation}, Int32), simulation,
          threads)
end

"""
Sets the cell fields that later runs keep.
"""
function amplux_set_fields(simulation, fields)
    ccall(entry(:amplux_set_fields), amplux_status, (Ptr{amplux_simulation}, amplux_fields),
          simulation, fields)
end

"""
Sets the axes of the flux and the force in later runs, Cartesian at first.
"""
function amplux_set_basis(simulation, basis)
    ccall(entry(:amplux_set_basis), amplux_status, (Ptr{amplux_simulation}, amplux_basis),
          simulation, basis)
end

"""
Sets the speed that turns power into force in later runs, for a host with units of its own.
"""
function amplux_set_speed_of_light(simulation, speed)
    ccall(entry(:amplux_set_speed_of_light), amplux_status, (Ptr{amplux_simulation}, Float64),
          simulation, speed)
end

"""
Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every scattering
takes the light to be unpolarised.
"""
function amplux_set_polarization(simulation, enabled)
    ccall(entry(:amplux_set_polarization), amplux_status, (Ptr{amplux_simulation}, Int32),
          simulation, enabled)
end

"""
The tolerance of the iteration to a steady state, at first.
"""
const AMPLUX_DEFAULT_TOLERANCE = 0.002

"""
The largest number of iterations to a steady state, at first.
"""
const AMPLUX_DEFAULT_MAX_ITERATIONS = 100

"""
Sets when the iteration of dust temperatures, populations or saturation ends.
"""
function amplux_set_iteration_limits(simulation, tolerance, max_iterations)
    ccall(entry(:amplux_set_iteration_limits), amplux_status, (Ptr{amplux_simulation}, Float64,
          Int64), simulation, tolerance, max_iterations)
end

"""
Lets later runs stop before their count of histories, at whichever limit comes first.
"""
function amplux_set_run_limits(simulation, relative_error, max_seconds)
    ccall(entry(:amplux_set_run_limits), amplux_status, (Ptr{amplux_simulation}, Float64, Float64),
          simulation, relative_error, max_seconds)
end

"""
The seconds from one checkpoint to the next in the bindings, unless they are told otherwise.
"""
const AMPLUX_DEFAULT_CHECKPOINT_SECONDS = 300.0

"""
Has amplux_run() and amplux_resume() save their result to a file at their start, as they go and at
their end. If the file is there already, the call continues from it, and ends as an uninterrupted
one would. A file of another model, seed or method is refused, and left as it is.
"""
function amplux_set_checkpoint(simulation, path, seconds)
    ccall(entry(:amplux_set_checkpoint), amplux_status, (Ptr{amplux_simulation}, Cstring, Float64),
          simulation, path, seconds)
end

"""
The severity of a log message.
"""
@enum amplux_log_level::Cint begin
    AMPLUX_LOG_DEBUG = 0
    AMPLUX_LOG_INFO = 1
    AMPLUX_LOG_WARNING = 2
    AMPLUX_LOG_URGENT = 3
end
labels(::Type{amplux_log_level}) = (
    :debug => AMPLUX_LOG_DEBUG,
    :info => AMPLUX_LOG_INFO,
    :warning => AMPLUX_LOG_WARNING,
    :urgent => AMPLUX_LOG_URGENT,
)

"""
Takes one log message, which lasts for the call.
"""
macro amplux_log_callback(f)
    esc(:(@cfunction($f, Cvoid, ($amplux_log_level, Cstring, Ptr{Cvoid}))))
end

"""
Takes the histories done and asked for, and the seconds spent. Returns 0 to go on, 1 to stop.
"""
macro amplux_progress_callback(f)
    esc(:(@cfunction($f, Int32, (Int64, Int64, Float64, Ptr{Cvoid}))))
end

"""
Sends the simulation's log to the host. Without a callback the library is silent. The callback runs
on the thread that called into the library, and must not change the simulation.
"""
function amplux_set_log_callback(simulation, callback, level, user_data)
    ccall(entry(:amplux_set_log_callback), amplux_status, (Ptr{amplux_simulation}, Ptr{Cvoid},
          amplux_log_level, Ptr{Cvoid}), simulation, callback, level, user_data)
end

"""
Reports progress at the start and end of a run and about every 50 ms between, and lets the host
cancel. A cancelled run succeeds, with the histories that it finished. The callback runs on the
thread that called into the library, and must not change the simulation.
"""
function amplux_set_progress_callback(simulation, callback, user_data)
    ccall(entry(:amplux_set_progress_callback), amplux_status, (Ptr{amplux_simulation}, Ptr{Cvoid},
          Ptr{Cvoid}), simulation, callback, user_data)
end

"""
The tallies of a run. A result never changes, and outlives its simulation.
"""
abstract type amplux_result end

"""
Follows packets through the medium. A medium with gain is first tested for criticality.
"""
function amplux_run(simulation, histories, result)
    ccall(entry(:amplux_run), amplux_status, (Ptr{amplux_simulation}, Int64,
          Ptr{Ptr{amplux_result}}), simulation, histories, result)
end

"""
Adds histories to the result of an earlier run, which may be a loaded one, with the fields that it
kept. Refused unless the simulation has the same model, seed and method.
"""
function amplux_resume(simulation, earlier, histories, result)
    ccall(entry(:amplux_resume), amplux_status, (Ptr{amplux_simulation}, Ptr{amplux_result}, Int64,
          Ptr{Ptr{amplux_result}}), simulation, earlier, histories, result)
end

"""
Finds the temperatures at which all dust is in equilibrium: it emits the power that it absorbs, its
own light included, plus the host's heating. It starts from the present temperatures and leaves the
new ones in the simulation, so later runs include the dust's emission. The result has the
temperatures and the energy budget; amplux_result_converged() says whether the iteration converged.
"""
function amplux_solve_dust_temperature(simulation, histories, result)
    ccall(entry(:amplux_solve_dust_temperature), amplux_status, (Ptr{amplux_simulation}, Int64,
          Ptr{Ptr{amplux_result}}), simulation, histories, result)
end

"""
Finds the populations at which all molecules are in statistical equilibrium with their collision
partners and with the light in all their lines, whatever the bins. It starts from the present
populations and leaves the new ones in the simulation. amplux_fetch_molecule_tally() reads the
result, and amplux_result_converged() says whether the iteration converged.
"""
function amplux_solve_populations(simulation, rays, result)
    ccall(entry(:amplux_solve_populations), amplux_status, (Ptr{amplux_simulation}, Int64,
          Ptr{Ptr{amplux_result}}), simulation, rays, result)
end

"""
Finds the steady state in which each negative absorption of the medium is that given to
amplux_set_medium() over 1 + J / J_sat, where J is the cell's mean intensity, summed over any
wavelengths. Later runs have that gain, until the medium is set again. The result is that of a run
in that state, with the saturation; amplux_result_converged() also says whether the iteration
converged.
"""
function amplux_solve_saturation(simulation, saturation_intensity, histories, result)
    ccall(entry(:amplux_solve_saturation), amplux_status, (Ptr{amplux_simulation},
          Ptr{amplux_array}, Int64, Ptr{Ptr{amplux_result}}), simulation, saturation_intensity,
          histories, result)
end

"""
Estimates the multiplication factor k, the growth of the light from one order of scattering to the
next. A steady state exists only for k < 1. Succeeds for any k. Needs a source only with two-stream
scattering, whose light stays on the straight lines through the sources.
"""
function amplux_estimate_multiplication(simulation, k, error)
    ccall(entry(:amplux_estimate_multiplication), amplux_status, (Ptr{amplux_simulation},
          Ptr{Float64}, Ptr{Float64}), simulation, k, error)
end

"""
Estimates the factor on every negative absorption that would make k equal 1. Refused for a medium
without gain or without scattering, which no factor makes critical.
"""
function amplux_estimate_critical_gain(simulation, factor, error)
    ccall(entry(:amplux_estimate_critical_gain), amplux_status, (Ptr{amplux_simulation},
          Ptr{Float64}, Ptr{Float64}), simulation, factor, error)
end

"""
A tally other than an image.
"""
@enum amplux_tally::Cint begin
    AMPLUX_TALLY_MEAN_INTENSITY = 0
    AMPLUX_TALLY_FLUX = 1
    AMPLUX_TALLY_ABSORBED = 2
    AMPLUX_TALLY_BUDGET_ABSORBED = 3
    AMPLUX_TALLY_BUDGET_ESCAPED = 4
    AMPLUX_TALLY_HEATING = 5
    AMPLUX_TALLY_FORCE = 6
    AMPLUX_TALLY_ESCAPED_SPECTRUM = 7
    AMPLUX_TALLY_DUST_TEMPERATURE = 8
    AMPLUX_TALLY_SATURATION = 9
    AMPLUX_TALLY_NET_HEATING = 10
end
labels(::Type{amplux_tally}) = (
    :mean_intensity => AMPLUX_TALLY_MEAN_INTENSITY,
    :flux => AMPLUX_TALLY_FLUX,
    :absorbed => AMPLUX_TALLY_ABSORBED,
    :budget_absorbed => AMPLUX_TALLY_BUDGET_ABSORBED,
    :budget_escaped => AMPLUX_TALLY_BUDGET_ESCAPED,
    :heating => AMPLUX_TALLY_HEATING,
    :force => AMPLUX_TALLY_FORCE,
    :escaped_spectrum => AMPLUX_TALLY_ESCAPED_SPECTRUM,
    :dust_temperature => AMPLUX_TALLY_DUST_TEMPERATURE,
    :saturation => AMPLUX_TALLY_SATURATION,
    :net_heating => AMPLUX_TALLY_NET_HEATING,
)

"""
The light that an image holds.
"""
@enum amplux_component::Cint begin
    AMPLUX_COMPONENT_TOTAL = 0
    AMPLUX_COMPONENT_DIRECT = 1
    AMPLUX_COMPONENT_SCATTERED = 2
    AMPLUX_COMPONENT_DUST = 3
end
labels(::Type{amplux_component}) = (
    :total => AMPLUX_COMPONENT_TOTAL,
    :direct => AMPLUX_COMPONENT_DIRECT,
    :scattered => AMPLUX_COMPONENT_SCATTERED,
    :dust => AMPLUX_COMPONENT_DUST,
)

"""
A Stokes parameter, in the IAU's convention with north along up and east against right.
"""
@enum amplux_stokes::Cint begin
    AMPLUX_STOKES_I = 0
    AMPLUX_STOKES_Q = 1
    AMPLUX_STOKES_U = 2
    AMPLUX_STOKES_V = 3
end
labels(::Type{amplux_stokes}) = (
    :i => AMPLUX_STOKES_I,
    :q => AMPLUX_STOKES_Q,
    :u => AMPLUX_STOKES_U,
    :v => AMPLUX_STOKES_V,
)

"""
What to fetch of a tally. A cell that no packet reached has an infinite R and VOV, and 0 in the
rest. A pixel without light has 0 in all of them.
"""
@enum amplux_statistic::Cint begin
    AMPLUX_STATISTIC_VALUE = 0
    AMPLUX_STATISTIC_ERROR = 1
    AMPLUX_STATISTIC_RELATIVE_ERROR = 2
    AMPLUX_STATISTIC_VOV = 3
    AMPLUX_STATISTIC_FOM = 4
    AMPLUX_STATISTIC_CONVERGED = 5
end
labels(::Type{amplux_statistic}) = (
    :value => AMPLUX_STATISTIC_VALUE,
    :error => AMPLUX_STATISTIC_ERROR,
    :relative_error => AMPLUX_STATISTIC_RELATIVE_ERROR,
    :vov => AMPLUX_STATISTIC_VOV,
    :fom => AMPLUX_STATISTIC_FOM,
    :converged => AMPLUX_STATISTIC_CONVERGED,
)

"""
Why a run or a solver ended.
"""
@enum amplux_stop::Cint begin
    AMPLUX_STOP_HISTORIES = 0
    AMPLUX_STOP_RELATIVE_ERROR = 1
    AMPLUX_STOP_MAX_SECONDS = 2
    AMPLUX_STOP_CANCELLED = 3
    AMPLUX_STOP_CHECKPOINT = 4
    AMPLUX_STOP_MAX_ITERATIONS = 5
end
labels(::Type{amplux_stop}) = (
    :histories => AMPLUX_STOP_HISTORIES,
    :relative_error => AMPLUX_STOP_RELATIVE_ERROR,
    :max_seconds => AMPLUX_STOP_MAX_SECONDS,
    :cancelled => AMPLUX_STOP_CANCELLED,
    :checkpoint => AMPLUX_STOP_CHECKPOINT,
    :max_iterations => AMPLUX_STOP_MAX_ITERATIONS,
)

"""
A count of what a result holds.
"""
@enum amplux_counter::Cint begin
    AMPLUX_COUNTER_PACKETS = 0
    AMPLUX_COUNTER_ABANDONED = 1
    AMPLUX_COUNTER_FLIGHTS = 2
    AMPLUX_COUNTER_CELLS_CROSSED = 3
    AMPLUX_COUNTER_BATCHES = 4
    AMPLUX_COUNTER_ITERATIONS = 5
    AMPLUX_COUNTER_CAMERAS = 6
    AMPLUX_COUNTER_MOLECULES = 7
    AMPLUX_COUNTER_WARNINGS = 8
end
labels(::Type{amplux_counter}) = (
    :packets => AMPLUX_COUNTER_PACKETS,
    :abandoned => AMPLUX_COUNTER_ABANDONED,
    :flights => AMPLUX_COUNTER_FLIGHTS,
    :cells_crossed => AMPLUX_COUNTER_CELLS_CROSSED,
    :batches => AMPLUX_COUNTER_BATCHES,
    :iterations => AMPLUX_COUNTER_ITERATIONS,
    :cameras => AMPLUX_COUNTER_CAMERAS,
    :molecules => AMPLUX_COUNTER_MOLECULES,
    :warnings => AMPLUX_COUNTER_WARNINGS,
)

"""
Releases a result. A null result is ignored.
"""
function amplux_result_destroy(result)
    ccall(entry(:amplux_result_destroy), amplux_status, (Ptr{amplux_result},), result)
end

"""
The shape of a tally. Refused for a field that the run did not keep.
"""
function amplux_result_tally_shape(result, tally, rank, shape)
    ccall(entry(:amplux_result_tally_shape), amplux_status, (Ptr{amplux_result}, amplux_tally,
          Ptr{Int32}, Ptr{Int64}), result, tally, rank, shape)
end

"""
Writes one statistic of a tally into `out`, which has the tally's shape.
"""
function amplux_fetch_tally(result, tally, statistic, out)
    ccall(entry(:amplux_fetch_tally), amplux_status, (Ptr{amplux_result}, amplux_tally,
          amplux_statistic, Ptr{amplux_array}), result, tally, statistic, out)
end

"""
The shape of a camera's images: any bins of wavelength, then rows, then columns.
"""
function amplux_result_image_shape(result, camera, rank, shape)
    ccall(entry(:amplux_result_image_shape), amplux_status, (Ptr{amplux_result}, Cstring,
          Ptr{Int32}, Ptr{Int64}), result, camera, rank, shape)
end

"""
Writes one statistic of an image into `out`, indexed [row, column]. The value is the surface
brightness averaged over each pixel: for an unobscured source, sum x pixel area = L / 4 pi.
"""
function amplux_fetch_image(result, camera, component, stokes, statistic, out)
    ccall(entry(:amplux_fetch_image), amplux_status, (Ptr{amplux_result}, Cstring, amplux_component,
          amplux_stokes, amplux_statistic, Ptr{amplux_array}), result, camera, component, stokes,
          statistic, out)
end

"""
Writes one statistic of the spectrum of all the light in a camera's field of view into `out`, by bin
of wavelength. The value is the flux per metre of wavelength. Refused without wavelengths.
"""
function amplux_fetch_sed(result, camera, component, stokes, distance, statistic, out)
    ccall(entry(:amplux_fetch_sed), amplux_status, (Ptr{amplux_result}, Cstring, amplux_component,
          amplux_stokes, Float64, amplux_statistic, Ptr{amplux_array}), result, camera, component,
          stokes, distance, statistic, out)
end

"""
Writes one statistic of a camera's image into `out`, which has the image's shape, per m/s of the
velocity v = c (wavelength / rest_wavelength - 1), which is positive away from the camera.
"""
function amplux_fetch_velocity_cube(result, camera, rest_wavelength, statistic, out)
    ccall(entry(:amplux_fetch_velocity_cube), amplux_status, (Ptr{amplux_result}, Cstring, Float64,
          amplux_statistic, Ptr{amplux_array}), result, camera, rest_wavelength, statistic, out)
end

"""
Writes one statistic of a moment of a camera's velocity cube into `out`, indexed [row, column]. Each
bin's light is at its middle, and the error takes the bins to be independent. A pixel without light
has 0. So has one whose moment is undefined, as a negative variance is, but its error is infinite.
"""
function amplux_fetch_moment_map(result, camera, rest_wavelength, order, subtract_continuum,
        statistic, out)
    ccall(entry(:amplux_fetch_moment_map), amplux_status, (Ptr{amplux_result}, Cstring, Float64,
          Int32, Int32, amplux_statistic, Ptr{amplux_array}), result, camera, rest_wavelength,
          order, subtract_continuum, statistic, out)
end

"""
A tally of one kind of molecule. Each has a first axis of levels or lines, then the cells.
"""
@enum amplux_molecule_tally::Cint begin
    AMPLUX_MOLECULE_TALLY_POPULATIONS = 0
    AMPLUX_MOLECULE_TALLY_MEAN_INTENSITY = 1
    AMPLUX_MOLECULE_TALLY_ABSORPTION = 2
    AMPLUX_MOLECULE_TALLY_SATURATION = 3
end
labels(::Type{amplux_molecule_tally}) = (
    :populations => AMPLUX_MOLECULE_TALLY_POPULATIONS,
    :mean_intensity => AMPLUX_MOLECULE_TALLY_MEAN_INTENSITY,
    :absorption => AMPLUX_MOLECULE_TALLY_ABSORPTION,
    :saturation => AMPLUX_MOLECULE_TALLY_SATURATION,
)

"""
The shape of a tally of a result of amplux_solve_populations().
"""
function amplux_result_molecule_tally_shape(result, index, tally, rank, shape)
    ccall(entry(:amplux_result_molecule_tally_shape), amplux_status, (Ptr{amplux_result}, Int32,
          amplux_molecule_tally, Ptr{Int32}, Ptr{Int64}), result, index, tally, rank, shape)
end

"""
Writes one statistic of a tally of one kind of molecule into `out`, which has its shape.
"""
function amplux_fetch_molecule_tally(result, index, tally, statistic, out)
    ccall(entry(:amplux_fetch_molecule_tally), amplux_status, (Ptr{amplux_result}, Int32,
          amplux_molecule_tally, amplux_statistic, Ptr{amplux_array}), result, index, tally,
          statistic, out)
end

"""
The power of all sources, which absorbed and escaped power add up to within their errors.
"""
function amplux_result_emitted(result, power)
    ccall(entry(:amplux_result_emitted), amplux_status, (Ptr{amplux_result}, Ptr{Float64}), result,
          power)
end

"""
A count of what the result holds.
"""
function amplux_result_count(result, counter, count)
    ccall(entry(:amplux_result_count), amplux_status, (Ptr{amplux_result}, amplux_counter,
          Ptr{Int64}), result, counter, count)
end

"""
The wall time of the whole run, with its pilot run and its test of criticality.
"""
function amplux_result_seconds(result, seconds)
    ccall(entry(:amplux_result_seconds), amplux_status, (Ptr{amplux_result}, Ptr{Float64}), result,
          seconds)
end

"""
Whether the errors are reliable: the mean relative error R and the mean relative variance of the
variance (VOV) over the non-zero bins are below 0.1 for every image, for the mean intensity if it is
kept, and for the escaped power; so is the mean of R weighted by the bins' light, and by their
absorbed power; every camera saw light; the scores have no tail too heavy for a variance; and no
audit has failed. Each reason against it but plain noise is in the warnings.
"""
function amplux_result_converged(result, converged)
    ccall(entry(:amplux_result_converged), amplux_status, (Ptr{amplux_result}, Ptr{Int32}), result,
          converged)
end

"""
One of the result's warnings: a sentence with the cause, the tally or cell at fault, and the cure.
"""
function amplux_result_warning(result, index, first_index, text)
    ccall(entry(:amplux_result_warning), amplux_status, (Ptr{amplux_result}, Int32, Int32,
          Ptr{Ptr{Cchar}}), result, index, first_index, text)
end

"""
The multiplication factor k that the run found. Both numbers are NaN where it made no estimate, as
for a medium without gain.
"""
function amplux_result_multiplication(result, k, error)
    ccall(entry(:amplux_result_multiplication), amplux_status, (Ptr{amplux_result}, Ptr{Float64},
          Ptr{Float64}), result, k, error)
end

"""
Why the run ended.
"""
function amplux_result_stop(result, stop)
    ccall(entry(:amplux_result_stop), amplux_status, (Ptr{amplux_result}, Ptr{amplux_stop}), result,
          stop)
end

"""
Whether the run forced scattering.
"""
function amplux_result_forced_scattering(result, forcing)
    ccall(entry(:amplux_result_forced_scattering), amplux_status, (Ptr{amplux_result},
          Ptr{amplux_forcing}), result, forcing)
end

"""
The SIMD instructions that the run used.
"""
function amplux_result_lanes(result, lanes)
    ccall(entry(:amplux_result_lanes), amplux_status, (Ptr{amplux_result}, Ptr{amplux_lanes}),
          result, lanes)
end

"""
The grid that the result's cell arrays are on.
"""
function amplux_result_grid(result, grid)
    ccall(entry(:amplux_result_grid), amplux_status, (Ptr{amplux_result}, Ptr{Ptr{amplux_grid}}),
          result, grid)
end

"""
A camera of the result, as amplux_add_camera() was given it.
"""
function amplux_result_camera(result, index, name, direction, up, center, width, height, columns,
        rows)
    ccall(entry(:amplux_result_camera), amplux_status, (Ptr{amplux_result}, Int32, Ptr{Ptr{Cchar}},
          Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Float64}, Ptr{Int64},
          Ptr{Int64}), result, index, name, direction, up, center, width, height, columns, rows)
end

"""
The seed of the result's histories.
"""
function amplux_result_seed(result, seed)
    ccall(entry(:amplux_result_seed), amplux_status, (Ptr{amplux_result}, Ptr{UInt64}), result,
          seed)
end

"""
What a simulation's setters had been given when it began a result. Most are scalars.
"""
@enum amplux_setting::Cint begin
    AMPLUX_SETTING_WAVELENGTHS = 0
    AMPLUX_SETTING_LENGTH_UNIT = 1
    AMPLUX_SETTING_BOUNDARIES = 2
    AMPLUX_SETTING_FLOOR_ALBEDO = 3
    AMPLUX_SETTING_LIFE_CYCLE = 4
    AMPLUX_SETTING_FORCED_SCATTERING = 5
    AMPLUX_SETTING_TECHNIQUES = 6
    AMPLUX_SETTING_POLARIZATION = 7
    AMPLUX_SETTING_FIELDS = 8
    AMPLUX_SETTING_BASIS = 9
    AMPLUX_SETTING_SPEED_OF_LIGHT = 10
    AMPLUX_SETTING_RELATIVE_ERROR = 11
    AMPLUX_SETTING_MAX_SECONDS = 12
    AMPLUX_SETTING_TOLERANCE = 13
    AMPLUX_SETTING_MAX_ITERATIONS = 14
end
labels(::Type{amplux_setting}) = (
    :wavelengths => AMPLUX_SETTING_WAVELENGTHS,
    :length_unit => AMPLUX_SETTING_LENGTH_UNIT,
    :boundaries => AMPLUX_SETTING_BOUNDARIES,
    :floor_albedo => AMPLUX_SETTING_FLOOR_ALBEDO,
    :life_cycle => AMPLUX_SETTING_LIFE_CYCLE,
    :forced_scattering => AMPLUX_SETTING_FORCED_SCATTERING,
    :techniques => AMPLUX_SETTING_TECHNIQUES,
    :polarization => AMPLUX_SETTING_POLARIZATION,
    :fields => AMPLUX_SETTING_FIELDS,
    :basis => AMPLUX_SETTING_BASIS,
    :speed_of_light => AMPLUX_SETTING_SPEED_OF_LIGHT,
    :relative_error => AMPLUX_SETTING_RELATIVE_ERROR,
    :max_seconds => AMPLUX_SETTING_MAX_SECONDS,
    :tolerance => AMPLUX_SETTING_TOLERANCE,
    :max_iterations => AMPLUX_SETTING_MAX_ITERATIONS,
)

"""
The shape of a setting of a result.
"""
function amplux_result_setting_shape(result, setting, rank, shape)
    ccall(entry(:amplux_result_setting_shape), amplux_status, (Ptr{amplux_result}, amplux_setting,
          Ptr{Int32}, Ptr{Int64}), result, setting, rank, shape)
end

"""
Writes a setting of a result into `out`, which has its shape.
"""
function amplux_fetch_setting(result, setting, out)
    ccall(entry(:amplux_fetch_setting), amplux_status, (Ptr{amplux_result}, amplux_setting,
          Ptr{amplux_array}), result, setting, out)
end

"""
Writes a result to an HDF5 file, which every later release can load. The file takes the place of any
old one in one step, so a failure or a killed process leaves the old one intact. With ranks it is
collective, and rank 0 writes one file for the whole grid. Refused in a build without HDF5.
"""
function amplux_result_save(result, path)
    ccall(entry(:amplux_result_save), amplux_status, (Ptr{amplux_result}, Cstring), result, path)
end

"""
Writes the same file as amplux_result_save(), from the calling rank alone. Refused for a grid of
which each rank holds only a part.
"""
function amplux_result_save_alone(result, path)
    ccall(entry(:amplux_result_save_alone), amplux_status, (Ptr{amplux_result}, Cstring), result,
          path)
end

"""
Reads a saved result or a checkpoint, whole, on this rank alone. Every fetch then gives the bits
that it gave before saving. A file of a newer format, or a damaged one, is refused.
"""
function amplux_result_load(path, result)
    ccall(entry(:amplux_result_load), amplux_status, (Cstring, Ptr{Ptr{amplux_result}}), path,
          result)
end
