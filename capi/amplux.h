/**
 * @file amplux.h
 * The C interface of Amplux: create, set the medium, run, fetch tallies.
 *
 * Every function that can fail returns a status, and amplux_last_error() then gives the cause.
 * A failed call writes nothing and leaves its handles as they were. Pointer arguments are
 * borrowed for the length of the call, unless the function says otherwise. Each handle is used
 * by one thread at a time; different handles may be used from different threads.
 *
 * Brackets at the start of a parameter's comment give what its type does not. A "cell array" has a
 * value for each cell of the grid, a "vector cell array" has a last axis of 3 as well, and an
 * "array" is any other. A "flag" is 1 or 0, an "index" counts from 0, a "direction" has any length
 * but zero, and a "path" names a file. Units are SI, but for the "grid unit" of length, which
 * amplux_set_length_unit() sets. A "default" is what the other languages pass for an argument that
 * is left out, and "initially" gives the value of a setting in a new simulation.
 *
 * The host is the program that calls the library. A history is one photon packet with all the
 * packets that are split from it. A tally is a quantity that is estimated from the histories, with
 * its statistical error. "At first" means in a new simulation.
 */
#ifndef AMPLUX_H
#define AMPLUX_H

#include <stdint.h>

#if defined(__GNUC__) && !defined(SWIG)
#define AMPLUX_API __attribute__((visibility("default")))
#else
#define AMPLUX_API
#endif

#define AMPLUX_VERSION_MAJOR 0
#define AMPLUX_VERSION_MINOR 2
#define AMPLUX_VERSION_PATCH 0

#ifdef __cplusplus
extern "C" {
#endif

/** @name Errors and version */

/** The outcome of a call. */
typedef enum amplux_status {
  AMPLUX_OK = 0,                  /**< Success. */
  AMPLUX_ERROR_INVALID_INPUT = 1, /**< An argument, a cell or the set-up as a whole is wrong. */
  AMPLUX_ERROR_SUPERCRITICAL = 2, /**< The medium has no steady state, or is too near to tell. */
  AMPLUX_ERROR_RANGE = 3,         /**< A result lies beyond double precision. */
  AMPLUX_ERROR_OUT_OF_MEMORY = 4, /**< The request does not fit in memory. */
  AMPLUX_ERROR_CANCELLED = 5,     /**< A callback or a time limit ended a call with no result. */
  AMPLUX_ERROR_INTERNAL = 6,      /**< A fault in Amplux or in a library under it. */
  /** The system cannot read or write a file. One whose content is wrong is invalid input. */
  AMPLUX_ERROR_FILE = 7
} amplux_status;

/**
 * The message of this thread's last failed call; empty if there was none. The text belongs to the
 * library and lasts until this thread's next call into it.
 * @param first_index The number that the message gives to an array's first element: 0 or 1.
 */
AMPLUX_API const char* amplux_last_error(int32_t first_index);

/** The version of the loaded library, as "major.minor.patch". The text is never freed. */
AMPLUX_API const char* amplux_version(void);

/** Returns 0 to go on, 1 to cancel. */
typedef int32_t (*amplux_cancel_callback)(void* user_data);

/**
 * Lets the host cancel this thread's long calls that report no progress, such as those that make a
 * grid or Mie dust. They call back on this thread about every 50 ms, and a cancelled one fails with
 * AMPLUX_ERROR_CANCELLED. Runs and solvers ask the progress callback instead.
 * @param callback May be null, for none. It must not call the library.
 * @param user_data Kept, and passed to the callback.
 */
AMPLUX_API amplux_status amplux_set_cancel_callback(amplux_cancel_callback callback,
                                                    void* user_data);

/** @name Arrays */

/** The most axes that an array can have. */
#define AMPLUX_MAX_RANK 8

/** The type of an array's elements. */
typedef enum amplux_type {
  AMPLUX_FLOAT64 = 0, /**< double */
  AMPLUX_FLOAT32 = 1  /**< float */
} amplux_type;

/** How an array's elements lie in memory. */
typedef enum amplux_layout {
  AMPLUX_LAYOUT_C = 0,       /**< Contiguous, the last index fastest. */
  AMPLUX_LAYOUT_FORTRAN = 1, /**< Contiguous, the first index fastest. */
  AMPLUX_LAYOUT_STRIDED = 2  /**< As the array's strides say. */
} amplux_layout;

/** Where an array's elements are. */
typedef enum amplux_memory {
  AMPLUX_MEMORY_HOST = 0,  /**< Ordinary memory. */
  AMPLUX_MEMORY_DEVICE = 1 /**< The memory of Kokkos' default device; the host's in a CPU build. */
} amplux_memory;

/**
 * Describes an array that the caller owns, going in or coming out. Zeroed members mean doubles, in
 * C order, in CPU memory: `{.data = &x}` is a scalar, and
 * `{.data = a, .rank = 3, .shape = {nx, ny, nz}}` is `double a[nx][ny][nz]`. Cell arrays are
 * indexed [x, y, z] in every layout. Going in, a scalar fills the grid.
 */
typedef struct amplux_array {
  void* data;                       /**< The element whose indices are all zero. */
  amplux_type type;                 /**< The type of the elements. */
  amplux_layout layout;             /**< Their order. */
  amplux_memory memory;             /**< Their memory space. */
  int32_t rank;                     /**< The number of axes; 0 for a scalar. */
  int64_t shape[AMPLUX_MAX_RANK];   /**< The length of each axis. */
  int64_t strides[AMPLUX_MAX_RANK]; /**< Steps in bytes, of any sign, for AMPLUX_LAYOUT_STRIDED. */
} amplux_array;

/** @name MPI */

/**
 * The ranks that share a grid. Every call that makes such a grid, changes a simulation on it or
 * runs one is collective: all ranks make it, in the same order, and all get the same status. So is
 * saving a result. Setting callbacks, threads or lanes, fetching, loading and releasing concern one
 * rank alone.
 */
typedef struct amplux_communicator amplux_communicator;

/**
 * Duplicates a communicator of the host, which has started MPI. Collective. Refused in a build
 * without MPI.
 * @param fortran_handle `MPI_Comm_c2f(comm)` in C, `comm%MPI_VAL` in Fortran.
 * @param[out] communicator The new one; release it with amplux_communicator_destroy().
 */
AMPLUX_API amplux_status amplux_communicator_create(int64_t fortran_handle,
                                                    amplux_communicator** communicator);

/**
 * Takes the place of a collective call on a rank that cannot make it. That call then fails on the
 * other ranks with this message, so that none deadlocks. Always returns an error.
 */
AMPLUX_API amplux_status amplux_communicator_fail(const amplux_communicator* communicator,
                                                  const char* message);

/** Releases a communicator. Grids made with it stay valid. A null communicator is ignored. */
AMPLUX_API amplux_status amplux_communicator_destroy(amplux_communicator* communicator);

/** @name Grids */

/** The geometry of the cells. It never changes once made. */
typedef struct amplux_grid amplux_grid;

/**
 * Makes a Cartesian grid of any spacing.
 * @param x_edges [array, grid unit] Rising positions of the cell faces along x: one axis, at least
 * two values.
 * @param y_edges [array, grid unit] The same along y.
 * @param z_edges [array, grid unit] The same along z.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_cartesian(const amplux_array* x_edges,
                                                      const amplux_array* y_edges,
                                                      const amplux_array* z_edges,
                                                      amplux_grid** grid);

/**
 * Makes a spherical grid about the origin, with its pole along z. Cell arrays have an axis for each
 * array of edges that is given. An inner hole and all that a wedge leaves out are empty space.
 * @param r_edges [array, grid unit] Rising radii, from 0 or above.
 * @param theta_edges [array, rad] Rising angles from the pole, between 0 and pi. May be null, for
 * all.
 * @param phi_edges [array, rad] Rising angles from x towards y, that span at most 2 pi. May be
 * null, for all.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_spherical(const amplux_array* r_edges,
                                                      const amplux_array* theta_edges,
                                                      const amplux_array* phi_edges,
                                                      amplux_grid** grid);

/**
 * Makes a cylindrical grid about the z axis. Cell arrays are indexed [r, z] or [r, z, phi]. An
 * inner hole and all that a wedge leaves out are empty space.
 * @param r_edges [array, grid unit] Rising distances from the axis, from 0 or above.
 * @param z_edges [array, grid unit] Rising heights.
 * @param phi_edges [array, rad] Rising angles from x towards y, that span at most 2 pi. May be
 * null, for all.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_cylindrical(const amplux_array* r_edges,
                                                        const amplux_array* z_edges,
                                                        const amplux_array* phi_edges,
                                                        amplux_grid** grid);

/**
 * Makes a grid of the leaf blocks of an adaptive mesh, at any levels of refinement and in any
 * order. They must fill a box, with no gap or overlap. Cell arrays are indexed [block, x, y, z];
 * their strides skip any ghost zones.
 * @param lower [array, grid unit] The lower corner of each block, as [block, 3].
 * @param upper [array, grid unit] The upper corners.
 * @param cells_per_block Along x, y and z, without ghost zones.
 * @param communicator May be null. With one, each rank gives only its own blocks, and its cell
 * arrays hold only those.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_blocks(const amplux_array* lower,
                                                   const amplux_array* upper,
                                                   const int64_t cells_per_block[3],
                                                   const amplux_communicator* communicator,
                                                   amplux_grid** grid);

/**
 * Makes a grid of nested patches, in which each point belongs to the finest cell that covers it.
 * The coarsest must fill a box. Cell arrays have one axis: patch after patch, each [x, y, z] in C
 * order. A covered cell has no volume: its medium and its emission are not used, and its tallies
 * are 0.
 * @param lower [array, grid unit] The lower corner of each patch, as [patch, 3].
 * @param upper [array, grid unit] The upper corners.
 * @param cells [array] The whole numbers of cells along x, y and z, as [patch, 3].
 * @param communicator May be null. With one, each rank gives only its own patches.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_patches(const amplux_array* lower,
                                                    const amplux_array* upper,
                                                    const amplux_array* cells,
                                                    const amplux_communicator* communicator,
                                                    amplux_grid** grid);

/**
 * Makes a grid of the leaves of an octree, in any order. They must fill a box, with no gap or
 * overlap. Cell arrays are indexed [leaf].
 * @param centers [array, grid unit] As [leaf, 3].
 * @param widths [array, grid unit] As [leaf] for cubes, or [leaf, 3].
 * @param communicator May be null. With one, each rank gives only its own leaves.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_octree(const amplux_array* centers,
                                                   const amplux_array* widths,
                                                   const amplux_communicator* communicator,
                                                   amplux_grid** grid);

/**
 * Makes an octree over the box of another grid, refined by a density on that grid.
 * amplux_grid_resample() then resamples the density onto it.
 * @param density [cell array of `source`, kg/m^3] Not negative.
 * @param max_mass_fraction [default 1e-4] A leaf with a larger fraction of the mass is split.
 * @param max_level [default 10] The highest level of refinement.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_octree_from_density(const amplux_grid* source,
                                                                const amplux_array* density,
                                                                double max_mass_fraction,
                                                                int32_t max_level,
                                                                amplux_grid** grid);

/**
 * Makes an octree over a box, refined where the particles are dense.
 * @param positions [array, grid unit] As [particle, 3]. Those outside the box do not count.
 * @param lower [grid unit] The lower corner of the box.
 * @param upper [grid unit] The upper corner.
 * @param max_particles [default 8] A leaf with more is split.
 * @param max_level [default 20] The highest level of refinement.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_octree_from_particles(
    const amplux_array* positions, const double lower[3], const double upper[3],
    int64_t max_particles, int32_t max_level, amplux_grid** grid);

/**
 * Makes the Voronoi cells of sites in a box. Cell arrays are indexed [site].
 * @param sites [array, grid unit] As [site, 3], each in the box and no two the same.
 * @param lower [grid unit] The lower corner of the box.
 * @param upper [grid unit] The upper corner.
 * @param[out] grid The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_create_voronoi(const amplux_array* sites,
                                                    const double lower[3], const double upper[3],
                                                    amplux_grid** grid);

/**
 * Shares the histories on a grid of any kind among ranks that each hold all of it. Every rank then
 * gives the same cell arrays, and gets all the tallies. Collective.
 * @param[out] replicated The new grid; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_grid_replicate(const amplux_grid* grid,
                                               const amplux_communicator* communicator,
                                               amplux_grid** replicated);

/** Releases a grid. Simulations and results made from it stay valid. A null grid is ignored. */
AMPLUX_API amplux_status amplux_grid_destroy(amplux_grid* grid);

/**
 * The shape of the grid's cell arrays.
 * @param[out] rank The number of axes.
 * @param[out] shape [of a cell array] The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_grid_shape(const amplux_grid* grid, int32_t* rank,
                                           int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes the volume of each cell into `out`.
 * @param[out] out [cell array]
 */
AMPLUX_API amplux_status amplux_grid_volumes(const amplux_grid* grid, const amplux_array* out);

/**
 * Writes the centre of each cell into `out`.
 * @param[out] out [vector cell array, grid unit]
 */
AMPLUX_API amplux_status amplux_grid_centers(const amplux_grid* grid, const amplux_array* out);

/**
 * Writes the lower and the upper corner of a box around the whole grid into `out`.
 * @param[out] out [array, grid unit] As [2, 3].
 */
AMPLUX_API amplux_status amplux_grid_bounds(const amplux_grid* grid, const amplux_array* out);

/** The kinds of grid, each of which has a function that makes it. */
typedef enum amplux_kind {
  AMPLUX_KIND_CARTESIAN = 0,   /**< From edges along x, y and z. */
  AMPLUX_KIND_SPHERICAL = 1,   /**< From edges along r, and any along theta and phi. */
  AMPLUX_KIND_CYLINDRICAL = 2, /**< From edges along r and z, and any along phi. */
  AMPLUX_KIND_BLOCKS = 3,      /**< From lower and upper corners, and the cells of a block. */
  AMPLUX_KIND_PATCHES = 4,     /**< From lower and upper corners, and the cells of each patch. */
  AMPLUX_KIND_OCTREE = 5,      /**< From centres and widths; also one that Amplux refined. */
  AMPLUX_KIND_VORONOI = 6      /**< From sites, and the lower and upper corner of a box. */
} amplux_kind;

/**
 * The kind of a grid.
 * @param[out] kind With the grid's properties, it says how to make the grid again.
 */
AMPLUX_API amplux_status amplux_grid_kind(const amplux_grid* grid, amplux_kind* kind);

/** An argument that makes a grid. Where each rank gave a part, it has the rows of this rank. */
typedef enum amplux_grid_property {
  AMPLUX_GRID_X_EDGES = 0,     /**< Of a Cartesian grid. */
  AMPLUX_GRID_Y_EDGES = 1,     /**< Of a Cartesian grid. */
  AMPLUX_GRID_Z_EDGES = 2,     /**< Of a Cartesian or cylindrical grid. */
  AMPLUX_GRID_R_EDGES = 3,     /**< Of a spherical or cylindrical grid. */
  AMPLUX_GRID_THETA_EDGES = 4, /**< Of a spherical grid. */
  AMPLUX_GRID_PHI_EDGES = 5,   /**< Of a spherical or cylindrical grid. */
  AMPLUX_GRID_LOWER = 6,       /**< Of blocks, of patches, or of a Voronoi grid's box. */
  AMPLUX_GRID_UPPER = 7,       /**< The upper corners of the same. */
  AMPLUX_GRID_CELLS = 8,       /**< The numbers of cells of a block, or of each patch. */
  AMPLUX_GRID_WIDTHS = 9, /**< Of an octree's leaves, as [leaf, 3], about amplux_grid_centers(). */
  AMPLUX_GRID_SITES = 10  /**< Of a Voronoi grid. */
} amplux_grid_property;

/**
 * The shape of a property of a grid. One that the grid was made without has one axis, of length 0.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_grid_property_shape(const amplux_grid* grid,
                                                    amplux_grid_property property, int32_t* rank,
                                                    int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes a property of a grid into `out`, which has its shape.
 * @param[out] out [array] Of the property's shape.
 */
AMPLUX_API amplux_status amplux_grid_fetch(const amplux_grid* grid, amplux_grid_property property,
                                           const amplux_array* out);

/** @name Densities */

/**
 * Spreads SPH particles over the cells with the cubic spline kernel. No mass is lost: the mass
 * outside the cells is reported.
 * @param positions [array, grid unit] As [particle, 3].
 * @param masses [array, kg] By particle, or a scalar.
 * @param smoothing_lengths [array, grid unit] By particle, or a scalar. The kernel reaches twice as
 * far.
 * @param[out] out [cell array] The mass per unit volume.
 * @param[out] mass_outside The mass that lies in no cell.
 */
AMPLUX_API amplux_status amplux_grid_deposit_particles(
    const amplux_grid* grid, const amplux_array* positions, const amplux_array* masses,
    const amplux_array* smoothing_lengths, const amplux_array* out, double* mass_outside);

/**
 * Resamples a density from another grid. No mass is lost: the mass outside the cells is reported.
 * @param density [cell array of `source`] Not negative.
 * @param[out] out [cell array] The density on this grid.
 * @param[out] mass_outside The mass that lies in no cell.
 */
AMPLUX_API amplux_status amplux_grid_resample(const amplux_grid* grid, const amplux_grid* source,
                                              const amplux_array* density, const amplux_array* out,
                                              double* mass_outside);

/**
 * An analytic density distribution about the origin, with its axis along z and lengths in the
 * grid's unit. Below, r is the distance from the origin and R that from the axis.
 */
typedef struct amplux_geometry amplux_geometry;

/**
 * Makes a shell whose density goes as r^-power.
 * @param inner_radius [grid unit]
 * @param outer_radius [grid unit]
 * @param[out] geometry The new geometry; release it with amplux_geometry_destroy().
 */
AMPLUX_API amplux_status amplux_geometry_create_shell(double inner_radius, double outer_radius,
                                                      double power, amplux_geometry** geometry);

/**
 * Makes a disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2), with h =
 * scale_height (R / reference_radius)^flaring.
 * @param inner_radius [grid unit]
 * @param outer_radius [grid unit]
 * @param scale_height [grid unit]
 * @param reference_radius [grid unit]
 * @param[out] geometry The new geometry; release it with amplux_geometry_destroy().
 */
AMPLUX_API amplux_status amplux_geometry_create_flared_disk(double inner_radius,
                                                            double outer_radius, double power,
                                                            double scale_height,
                                                            double reference_radius, double flaring,
                                                            amplux_geometry** geometry);

/**
 * Makes a torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).
 * @param inner_radius [grid unit]
 * @param outer_radius [grid unit]
 * @param half_angle [rad] The torus reaches this far from the equator.
 * @param[out] geometry The new geometry; release it with amplux_geometry_destroy().
 */
AMPLUX_API amplux_status amplux_geometry_create_torus(double inner_radius, double outer_radius,
                                                      double power, double polar_index,
                                                      double half_angle,
                                                      amplux_geometry** geometry);

/**
 * Makes a disk whose density goes as exp(-R / scale_length - |z| / scale_height), times 1 +
 * arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).
 * @param scale_length [grid unit]
 * @param scale_height [grid unit]
 * @param arms [default 0] The number of spiral arms.
 * @param pitch_angle [rad, default 0]
 * @param arm_contrast [default 0] From 0 to 1.
 * @param[out] geometry The new geometry; release it with amplux_geometry_destroy().
 */
AMPLUX_API amplux_status amplux_geometry_create_exponential_disk(double scale_length,
                                                                 double scale_height, int32_t arms,
                                                                 double pitch_angle,
                                                                 double arm_contrast,
                                                                 amplux_geometry** geometry);

/**
 * Makes the sphere that projects to Sersic's profile.
 * @param effective_radius [grid unit] The radius that holds half of the projected mass.
 * @param index The Sersic index n.
 * @param[out] geometry The new geometry; release it with amplux_geometry_destroy().
 */
AMPLUX_API amplux_status amplux_geometry_create_sersic(double effective_radius, double index,
                                                       amplux_geometry** geometry);

/**
 * Makes Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2).
 * @param scale_radius [grid unit]
 * @param[out] geometry The new geometry; release it with amplux_geometry_destroy().
 */
AMPLUX_API amplux_status amplux_geometry_create_plummer(double scale_radius,
                                                        amplux_geometry** geometry);

/** Releases a geometry. A null geometry is ignored. */
AMPLUX_API amplux_status amplux_geometry_destroy(amplux_geometry* geometry);

/**
 * Writes each cell's mean density, scaled so that the cells hold a mass.
 * @param mass [kg]
 * @param length_unit [m, default 1] The length of the grid's unit.
 * @param[out] out [cell array of `grid`, kg/m^3]
 */
AMPLUX_API amplux_status amplux_geometry_fill_by_mass(const amplux_geometry* geometry,
                                                      const amplux_grid* grid, double mass,
                                                      double length_unit, const amplux_array* out);

/**
 * Writes each cell's mean density, scaled so that the cells have an optical depth from the origin
 * outwards.
 * @param direction [direction] Along which the optical depth is measured.
 * @param opacity [m^2/kg] The extinction per unit mass.
 * @param length_unit [m, default 1] The length of the grid's unit.
 * @param[out] out [cell array of `grid`, kg/m^3]
 */
AMPLUX_API amplux_status amplux_geometry_fill_by_optical_depth(
    const amplux_geometry* geometry, const amplux_grid* grid, double optical_depth,
    const double direction[3], double opacity, double length_unit, const amplux_array* out);

/** @name Simulations */

/** A grid with its medium, sources, cameras and settings. */
typedef struct amplux_simulation amplux_simulation;

/**
 * Makes a simulation with an empty medium, no source and no camera.
 * @param[out] simulation The new simulation; release it with amplux_simulation_destroy().
 */
AMPLUX_API amplux_status amplux_simulation_create(const amplux_grid* grid,
                                                  amplux_simulation** simulation);

/** Releases a simulation. Its results stay valid. A null simulation is ignored. */
AMPLUX_API amplux_status amplux_simulation_destroy(amplux_simulation* simulation);

/**
 * Replaces the grid, as after a regrid. All that was given by cell is removed: the medium, the
 * dust, the gas, its velocity and the volume sources. Other sources, cameras and settings stay, and
 * so do earlier results.
 */
AMPLUX_API amplux_status amplux_set_grid(amplux_simulation* simulation, const amplux_grid* grid);

/** The boundary condition at a face of the grid's box. */
typedef enum amplux_boundary {
  AMPLUX_BOUNDARY_OPEN = 0,     /**< It escapes. */
  AMPLUX_BOUNDARY_PERIODIC = 1, /**< It comes back through the opposite face. */
  AMPLUX_BOUNDARY_MIRROR = 2    /**< It is reflected. */
} amplux_boundary;

/**
 * Sets the boundary conditions at the two faces across one axis, both open at first. The grid and
 * its sources then stand for one part of a repeated or mirrored model: cameras see all of that, and
 * the other tallies are of the one part. Spherical and cylindrical grids are always open.
 * @param axis [index] The axis, in the order x, y, z.
 * @param lower If one face is periodic, so is the other.
 */
AMPLUX_API amplux_status amplux_set_boundaries(amplux_simulation* simulation, int32_t axis,
                                               amplux_boundary lower, amplux_boundary upper);

/**
 * Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from above,
 * unpolarised; the rest counts as escaped. A camera below sees the light that arrives at it.
 * @param albedo [initially 0] From 0 to 1.
 */
AMPLUX_API amplux_status amplux_set_floor_albedo(amplux_simulation* simulation, double albedo);

/**
 * Sets the length of the grid's unit in metres, 1 at first. Positions and the medium's coefficients
 * stay in the grid's unit; dust, the light that falls in from outside, and all tallies are in SI
 * units.
 * @param metres [m, initially 1]
 */
AMPLUX_API amplux_status amplux_set_length_unit(amplux_simulation* simulation, double metres);

/**
 * Sets the bins of wavelength. Images, the mean intensity, the flux and the absorbed power gain a
 * first axis, and are per metre of wavelength. Refused once there are sources, dust or gas.
 * @param edges [array, m] Rising wavelengths, at least two. May be null, for none, as at first.
 */
AMPLUX_API amplux_status amplux_set_wavelengths(amplux_simulation* simulation,
                                                const amplux_array* edges);

/** @name Medium */

/** The phase function of scattering. */
typedef enum amplux_phase_function {
  AMPLUX_PHASE_HENYEY_GREENSTEIN = 0, /**< Henyey-Greenstein; isotropic without an asymmetry. */
  AMPLUX_PHASE_ISOTROPIC = 1,         /**< Isotropic. */
  AMPLUX_PHASE_TWO_STREAM = 2,        /**< Forward or backward, with equal probability. */
  AMPLUX_PHASE_RAYLEIGH = 3           /**< The dipole law of Rayleigh and Thomson scattering. */
} amplux_phase_function;

/**
 * Copies a medium in, replacing the last one. Call it again at each step of the host. It is the
 * same at every wavelength, and adds to any dust.
 * @param absorption [cell array, 1/grid unit] Of any sign: negative absorption is gain.
 * @param scattering [cell array, 1/grid unit] Not negative.
 * @param asymmetry [cell array] Henyey-Greenstein's g, between -1 and 1. May be null, for 0.
 * @param phase_function [default AMPLUX_PHASE_HENYEY_GREENSTEIN] Only Henyey-Greenstein takes an
 * asymmetry other than 0.
 */
AMPLUX_API amplux_status amplux_set_medium(amplux_simulation* simulation,
                                           const amplux_array* absorption,
                                           const amplux_array* scattering,
                                           const amplux_array* asymmetry,
                                           amplux_phase_function phase_function);

/**
 * The same as amplux_set_medium(), with each coefficient a density times an opacity. That product
 * is per metre, and is brought to the grid's unit by the length unit at the time of this call.
 * @param density [cell array, kg/m^3] Not negative.
 * @param absorption [cell array, m^2/kg] The absorption opacity.
 * @param scattering [cell array, m^2/kg] The scattering opacity.
 * @param asymmetry [cell array] May be null, for 0.
 * @param phase_function [default AMPLUX_PHASE_HENYEY_GREENSTEIN]
 */
AMPLUX_API amplux_status amplux_set_medium_from_density(amplux_simulation* simulation,
                                                        const amplux_array* density,
                                                        const amplux_array* absorption,
                                                        const amplux_array* scattering,
                                                        const amplux_array* asymmetry,
                                                        amplux_phase_function phase_function);

/** @name Dust */

/**
 * The optical properties of one kind of grain, by wavelength. It never changes once made. Between
 * two wavelengths an opacity follows a power law, or a straight line where it is 0 or changes sign.
 */
typedef struct amplux_dust amplux_dust;

/**
 * Makes dust from a table of opacities.
 * @param wavelengths [array, m] Rising or falling, at least two.
 * @param absorption [array, m^2/kg] Of any sign: by wavelength, or a scalar.
 * @param scattering [array, m^2/kg] Not negative: by wavelength, or a scalar.
 * @param asymmetry [array] Henyey-Greenstein's g: by wavelength, or a scalar. May be null, for 0.
 * @param phase_function [default AMPLUX_PHASE_HENYEY_GREENSTEIN] Any but two-stream. Only
 * Henyey-Greenstein takes an asymmetry.
 * @param[out] dust The new dust; release it with amplux_dust_destroy().
 */
AMPLUX_API amplux_status amplux_dust_create(
    const amplux_array* wavelengths, const amplux_array* absorption, const amplux_array* scattering,
    const amplux_array* asymmetry, amplux_phase_function phase_function, amplux_dust** dust);

/**
 * Makes dust that scatters by a tabulated Mueller matrix.
 * @param wavelengths [array, m] Rising or falling, at least two.
 * @param absorption [array, m^2/kg] Of any sign: by wavelength, or a scalar.
 * @param scattering [array, m^2/kg] Not negative: by wavelength, or a scalar.
 * @param angles [array, rad] Of scattering, rising from 0 to pi. The matrix is linear in their
 * cosine.
 * @param matrix [array] S11, S12, S22, S33, S34 and S44 of Bohren & Huffman (1983), in any unit, as
 * [wavelength, angle, 6]. For spheres it may be [wavelength, angle, 4]: S11, S12, S33 and S34.
 * @param[out] dust The new dust; release it with amplux_dust_destroy().
 */
AMPLUX_API amplux_status amplux_dust_create_with_matrix(
    const amplux_array* wavelengths, const amplux_array* absorption, const amplux_array* scattering,
    const amplux_array* angles, const amplux_array* matrix, amplux_dust** dust);

/**
 * Makes dust of spheres by Mie theory, with their Mueller matrix.
 * @param wavelengths [array, m] Rising or falling, at least two.
 * @param n [array] The real part of the refractive index: by wavelength, or a scalar.
 * @param k [array] Its imaginary part, positive for absorption: by wavelength, or a scalar.
 * @param radii [array, m] A scalar for one size, or rising values.
 * @param size_distribution [array] The number of grains per unit of radius at each of those, in any
 * unit, and a power law between them. May be null for one size.
 * @param bulk_density [kg/m^3] Of a grain.
 * @param[out] dust The new dust; release it with amplux_dust_destroy().
 */
AMPLUX_API amplux_status amplux_dust_create_mie(const amplux_array* wavelengths,
                                                const amplux_array* n, const amplux_array* k,
                                                const amplux_array* radii,
                                                const amplux_array* size_distribution,
                                                double bulk_density, amplux_dust** dust);

/**
 * Reads dust from a table of Draine's, a dustkappa file, or columns under a header with units.
 * @param path [path]
 * @param columns A header in place of the file's own, such as "wavelength[um] - absorption[cm2/g]",
 * where "-" skips a column. May be null or empty, for the file's own.
 * @param dust_mass [kg, default 0] The mass of dust that the file's cross sections are for, such as
 * one grain or the dust per H atom. 0 for a file that needs none.
 * @param[out] dust The new dust; release it with amplux_dust_destroy().
 */
AMPLUX_API amplux_status amplux_dust_read(const char* path, const char* columns, double dust_mass,
                                          amplux_dust** dust);

/**
 * The same as amplux_dust_create_mie(), with the optical constants read from a file.
 * @param path [path]
 * @param columns As for amplux_dust_read(). May be null.
 * @param radii [array, m] A scalar for one size, or rising values.
 * @param size_distribution [array] May be null for one size.
 * @param bulk_density [kg/m^3] Of a grain.
 * @param[out] dust The new dust; release it with amplux_dust_destroy().
 */
AMPLUX_API amplux_status amplux_dust_read_mie(const char* path, const char* columns,
                                              const amplux_array* radii,
                                              const amplux_array* size_distribution,
                                              double bulk_density, amplux_dust** dust);

/** Releases dust. Simulations that have it stay valid. Null is ignored. */
AMPLUX_API amplux_status amplux_dust_destroy(amplux_dust* dust);

/** A property of dust. */
typedef enum amplux_dust_property {
  AMPLUX_DUST_WAVELENGTHS = 0, /**< The wavelengths of its table, rising. */
  AMPLUX_DUST_ABSORPTION = 1,  /**< In m^2/kg, by wavelength. */
  AMPLUX_DUST_SCATTERING = 2,  /**< In m^2/kg, by wavelength. */
  AMPLUX_DUST_ASYMMETRY = 3,   /**< The mean cosine of scattering, by wavelength. */
  AMPLUX_DUST_ANGLES = 4,      /**< The scattering angles of its Mueller matrix, if any. */
  AMPLUX_DUST_MATRIX = 5       /**< As [wavelength, angle, 6], with S11 per steradian. */
} amplux_dust_property;

/**
 * The shape of a property of dust.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_dust_shape(const amplux_dust* dust, amplux_dust_property property,
                                           int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes a property of dust into `out`, which has its shape.
 * @param[out] out [array] Of the property's shape.
 */
AMPLUX_API amplux_status amplux_dust_fetch(const amplux_dust* dust, amplux_dust_property property,
                                           const amplux_array* out);

/**
 * The opacities of dust at one wavelength within its table.
 * @param wavelength [m]
 * @param[out] absorption [m^2/kg]
 * @param[out] scattering [m^2/kg]
 * @param[out] asymmetry The mean cosine of scattering.
 */
AMPLUX_API amplux_status amplux_dust_at(const amplux_dust* dust, double wavelength,
                                        double* absorption, double* scattering, double* asymmetry);

/**
 * Adds dust to a simulation with wavelengths, which its table must cover. Each kind has its own
 * density and temperature, and an index that counts from 0 in the order of adding.
 * @param density [cell array, kg/m^3]
 */
AMPLUX_API amplux_status amplux_add_dust(amplux_simulation* simulation, const amplux_dust* dust,
                                         const amplux_array* density);

/** Removes all dust, with its temperatures and its heating. */
AMPLUX_API amplux_status amplux_clear_dust(amplux_simulation* simulation);

/**
 * Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.
 * @param index [index, default 0] Of the kind of dust.
 * @param density [cell array, kg/m^3]
 */
AMPLUX_API amplux_status amplux_set_dust_density(amplux_simulation* simulation, int32_t index,
                                                 const amplux_array* density);

/**
 * Sets the temperature at which one kind of dust emits in later runs, and from which
 * amplux_solve_dust_temperature() starts.
 * @param index [index, default 0] Of the kind of dust.
 * @param temperature [cell array, K] May be null, for no emission, as at first.
 */
AMPLUX_API amplux_status amplux_set_dust_temperature(amplux_simulation* simulation, int32_t index,
                                                     const amplux_array* temperature);

/**
 * Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.
 * @param index [index, default 0] Of the kind of dust.
 * @param power [cell array, W] Not negative. May be null, for none, as at first.
 */
AMPLUX_API amplux_status amplux_set_dust_heating(amplux_simulation* simulation, int32_t index,
                                                 const amplux_array* power);

/** @name Moving gas */

/** The axes that a vector is resolved along. */
typedef enum amplux_basis {
  AMPLUX_BASIS_CARTESIAN = 0, /**< x, y and z. */
  AMPLUX_BASIS_GRID = 1       /**< r, theta and phi; or r, z and phi; or else x, y and z. */
} amplux_basis;

/**
 * Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to first order
 * in v / c. Speeds from 0.1 c on are refused.
 * @param velocity [vector cell array, m/s] Three values alone stand for all cells. May be null, for
 * rest, as at first.
 * @param basis [default AMPLUX_BASIS_CARTESIAN] On a spherical or cylindrical grid, Cartesian
 * components are those at each cell's centre, and turn with the grid's axes across the cell, unless
 * all cells have the same.
 */
AMPLUX_API amplux_status amplux_set_velocity(amplux_simulation* simulation,
                                             const amplux_array* velocity, amplux_basis basis);

/** The speed of light, in m/s. */
#define AMPLUX_SPEED_OF_LIGHT 299792458.0

/** The wavelength of Lyman-alpha, in metres. */
#define AMPLUX_LYMAN_ALPHA 1215.67e-10

/**
 * Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It can be
 * added once. Its emission must be added as a source.
 * @param number_density [cell array, 1/m^3] Of the atoms.
 * @param temperature [cell array, K] At least 0.1 where there are atoms.
 * @param turbulence [cell array, m/s] Adds in quadrature to the Doppler width sqrt(2 k T / m). May
 * be null, for none.
 * @param recoil [flag, default 1] Whether the atoms recoil.
 */
AMPLUX_API amplux_status amplux_add_lyman_alpha(amplux_simulation* simulation,
                                                const amplux_array* number_density,
                                                const amplux_array* temperature,
                                                const amplux_array* turbulence, int32_t recoil);

/**
 * Adds free electrons to a simulation with wavelengths. They can be added once. They scatter by the
 * law of Klein and Nishina, which is Thomson's at long wavelengths, and have relativistic thermal
 * motion.
 * @param number_density [cell array, 1/m^3]
 * @param temperature [cell array, K] May be null, for 0.
 */
AMPLUX_API amplux_status amplux_add_electrons(amplux_simulation* simulation,
                                              const amplux_array* number_density,
                                              const amplux_array* temperature);

/** Removes the hydrogen, the electrons, the molecules and their collision partners. */
AMPLUX_API amplux_status amplux_clear_gas(amplux_simulation* simulation);

/** @name Molecules */

/** The energy levels, lines and collision rates of a molecule or an atom. They never change. */
typedef struct amplux_molecule amplux_molecule;

/**
 * Reads a molecule from a file in the format of LAMDA.
 * @param path [path]
 * @param[out] molecule The new molecule; release it with amplux_molecule_destroy().
 */
AMPLUX_API amplux_status amplux_molecule_read(const char* path, amplux_molecule** molecule);

/** Releases a molecule. Simulations that have it stay valid. Null is ignored. */
AMPLUX_API amplux_status amplux_molecule_destroy(amplux_molecule* molecule);

/** A property of a molecule. Levels and lines are in the order of its file, and count from 0. */
typedef enum amplux_molecule_property {
  AMPLUX_MOLECULE_MASS = 0,         /**< In kg; a scalar. */
  AMPLUX_MOLECULE_ENERGIES = 1,     /**< In joules, by level. */
  AMPLUX_MOLECULE_WEIGHTS = 2,      /**< The statistical weights, by level. */
  AMPLUX_MOLECULE_UPPER_LEVELS = 3, /**< By line. */
  AMPLUX_MOLECULE_LOWER_LEVELS = 4, /**< By line. */
  AMPLUX_MOLECULE_EINSTEIN_A = 5,   /**< Per second, by line. */
  AMPLUX_MOLECULE_WAVELENGTHS = 6,  /**< In metres, by line. */
  AMPLUX_MOLECULE_PARTNERS = 7      /**< The amplux_partner of each of its tables of rates. */
} amplux_molecule_property;

/**
 * The shape of a property of a molecule.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_molecule_shape(const amplux_molecule* molecule,
                                               amplux_molecule_property property, int32_t* rank,
                                               int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes a property of a molecule into `out`, which has its shape.
 * @param[out] out [array] Of the property's shape.
 */
AMPLUX_API amplux_status amplux_molecule_fetch(const amplux_molecule* molecule,
                                               amplux_molecule_property property,
                                               const amplux_array* out);

/**
 * Adds molecules to a simulation with wavelengths. They emit and absorb in their lines, at first
 * with the populations of LTE. Each kind has an index that counts from 0 in the order of adding.
 * @param number_density [cell array, 1/m^3]
 * @param temperature [cell array, K] Of the gas.
 * @param turbulence [cell array, m/s] Adds in quadrature to the Doppler width sqrt(2 k T / m). May
 * be null, for none.
 */
AMPLUX_API amplux_status amplux_add_molecule(amplux_simulation* simulation,
                                             const amplux_molecule* molecule,
                                             const amplux_array* number_density,
                                             const amplux_array* temperature,
                                             const amplux_array* turbulence);

/**
 * Sets the populations with which one kind of molecule emits and absorbs in later runs, and from
 * which amplux_solve_populations() starts. An inverted population amplifies its line.
 * @param index [index, default 0] Of the kind of molecule.
 * @param populations [cell array] The fraction in each level, with a first axis of levels; or by
 * level alone, for all cells. May be null, for LTE.
 */
AMPLUX_API amplux_status amplux_set_populations(amplux_simulation* simulation, int32_t index,
                                                const amplux_array* populations);

/** What molecules collide with, by the numbers of LAMDA. */
typedef enum amplux_partner {
  AMPLUX_PARTNER_H2 = 1,        /**< Molecular hydrogen, para and ortho together. */
  AMPLUX_PARTNER_PARA_H2 = 2,   /**< Para-hydrogen. */
  AMPLUX_PARTNER_ORTHO_H2 = 3,  /**< Ortho-hydrogen. */
  AMPLUX_PARTNER_ELECTRONS = 4, /**< Free electrons. */
  AMPLUX_PARTNER_H = 5,         /**< Atomic hydrogen. */
  AMPLUX_PARTNER_HE = 6,        /**< Helium. */
  AMPLUX_PARTNER_PROTONS = 7    /**< Ionised hydrogen. */
} amplux_partner;

/**
 * Sets the density of a collision partner of all molecules.
 * @param number_density [cell array, 1/m^3] May be null, for none given, as at first.
 */
AMPLUX_API amplux_status amplux_set_collision_partner(amplux_simulation* simulation,
                                                      amplux_partner partner,
                                                      const amplux_array* number_density);

/** @name Spectra */

/**
 * How a source's luminosity is spread over wavelength. The luminosity is that of the whole
 * spectrum; a run follows the part within the simulation's wavelengths.
 */
typedef struct amplux_spectrum amplux_spectrum;

/**
 * Makes the spectrum of a black body.
 * @param temperature [K]
 * @param[out] spectrum The new spectrum; release it with amplux_spectrum_destroy().
 */
AMPLUX_API amplux_status amplux_spectrum_create_blackbody(double temperature,
                                                          amplux_spectrum** spectrum);

/**
 * Makes a spectrum that is linear between the values of a table, and 0 outside it.
 * @param wavelengths [array, m] Rising or falling, at least two.
 * @param values [array] The power per unit wavelength, in any unit, not negative.
 * @param[out] spectrum The new spectrum; release it with amplux_spectrum_destroy().
 */
AMPLUX_API amplux_status amplux_spectrum_create_tabulated(const amplux_array* wavelengths,
                                                          const amplux_array* values,
                                                          amplux_spectrum** spectrum);

/**
 * Makes a spectrum of one wavelength.
 * @param wavelength [m]
 * @param[out] spectrum The new spectrum; release it with amplux_spectrum_destroy().
 */
AMPLUX_API amplux_status amplux_spectrum_create_line(double wavelength, amplux_spectrum** spectrum);

/**
 * Reads a tabulated spectrum from columns under a header with units.
 * @param path [path]
 * @param columns As for amplux_dust_read(). May be null.
 * @param[out] spectrum The new spectrum; release it with amplux_spectrum_destroy().
 */
AMPLUX_API amplux_status amplux_spectrum_read(const char* path, const char* columns,
                                              amplux_spectrum** spectrum);

/**
 * The shape of a tabulated spectrum's table: 2, then its length. Refused for any other spectrum.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_spectrum_shape(const amplux_spectrum* spectrum, int32_t* rank,
                                               int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes the table of a tabulated spectrum into `out`: the rising wavelengths, then values with the
 * integral 1.
 * @param[out] out [array] Of the table's shape.
 */
AMPLUX_API amplux_status amplux_spectrum_fetch(const amplux_spectrum* spectrum,
                                               const amplux_array* out);

/** Releases a spectrum. Sources that have it stay valid. A null spectrum is ignored. */
AMPLUX_API amplux_status amplux_spectrum_destroy(amplux_spectrum* spectrum);

/** @name Sources and cameras */

/**
 * Adds an isotropic point source, inside the grid or outside.
 * @param position [grid unit]
 * @param luminosity [W, default 1]
 * @param spectrum May be null. Every source has one if, and only if, there are wavelengths.
 * @param velocity [m/s] The spectrum is that of the source's rest frame. May be null, for rest.
 */
AMPLUX_API amplux_status amplux_add_point_source(amplux_simulation* simulation,
                                                 const double position[3], double luminosity,
                                                 const amplux_spectrum* spectrum,
                                                 const double velocity[3]);

/**
 * Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no shadow.
 * @param position [grid unit]
 * @param radius [grid unit]
 * @param luminosity [W, default 1]
 * @param spectrum May be null.
 * @param velocity [m/s] The spectrum is that of the star's rest frame. May be null, for rest.
 */
AMPLUX_API amplux_status amplux_add_star(amplux_simulation* simulation, const double position[3],
                                         double radius, double luminosity,
                                         const amplux_spectrum* spectrum, const double velocity[3]);

/**
 * Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered light.
 * @param position [grid unit]
 * @param direction [direction] In which the light travels.
 * @param luminosity [W, default 1]
 * @param spectrum May be null.
 */
AMPLUX_API amplux_status amplux_add_beam_source(amplux_simulation* simulation,
                                                const double position[3], const double direction[3],
                                                double luminosity, const amplux_spectrum* spectrum);

/**
 * Adds parallel light that falls on every open face of the grid's box that it can reach. Cameras
 * see only its scattered light.
 * @param direction [direction] In which the light travels.
 * @param flux [W/m^2] Its power per unit area across that direction.
 * @param spectrum May be null.
 */
AMPLUX_API amplux_status amplux_add_parallel_source(amplux_simulation* simulation,
                                                    const double direction[3], double flux,
                                                    const amplux_spectrum* spectrum);

/**
 * Adds isotropic light that falls on every open face of the grid's box. Cameras see it behind the
 * grid, as direct light.
 * @param intensity [W/m^2/sr]
 * @param spectrum May be null.
 */
AMPLUX_API amplux_status amplux_add_background(amplux_simulation* simulation, double intensity,
                                               const amplux_spectrum* spectrum);

/** The temperature of the cosmic background today, in kelvin. */
#define AMPLUX_COSMIC_TEMPERATURE 2.725

/**
 * Adds a background with the spectrum and the intensity of a black body.
 * @param temperature [K, default AMPLUX_COSMIC_TEMPERATURE]
 */
AMPLUX_API amplux_status amplux_add_cosmic_background(amplux_simulation* simulation,
                                                      double temperature);

/**
 * Adds isotropic emission, uniform within each cell. It moves with the medium.
 * @param luminosity [cell array, W] The power of each cell, not negative.
 * @param spectrum May be null.
 */
AMPLUX_API amplux_status amplux_add_volume_source(amplux_simulation* simulation,
                                                  const amplux_array* luminosity,
                                                  const amplux_spectrum* spectrum);

/** Removes every source, so that a host can give new ones. */
AMPLUX_API amplux_status amplux_clear_sources(amplux_simulation* simulation);

/**
 * Adds a distant observer. Its images are [row, column], with rows along `up` and columns along
 * right = up x direction.
 * @param name Any text that is not empty and not another camera's.
 * @param direction [direction] Points at the observer.
 * @param up [direction] Not parallel to `direction`; its part along `direction` is ignored.
 * @param center [grid unit] The point in the middle of the image.
 * @param width [grid unit] The field of view along right.
 * @param height [grid unit] The field of view along up.
 * @param columns The number of pixels along right.
 * @param rows The number of pixels along up.
 */
AMPLUX_API amplux_status amplux_add_camera(amplux_simulation* simulation, const char* name,
                                           const double direction[3], const double up[3],
                                           const double center[3], double width, double height,
                                           int64_t columns, int64_t rows);

/** Removes every camera. */
AMPLUX_API amplux_status amplux_clear_cameras(amplux_simulation* simulation);

/** @name Settings */

/** How a packet's life cycle treats absorption. */
typedef enum amplux_life_cycle {
  AMPLUX_LIFE_CYCLE_EXPLICIT = 0, /**< The weight changes along the path. Allows any gain. */
  AMPLUX_LIFE_CYCLE_SPLIT = 1, /**< The albedo scales the weight. Allows gain below scattering. */
  AMPLUX_LIFE_CYCLE_ANALOG = 2 /**< A packet is absorbed or scattered whole. Allows no gain. */
} amplux_life_cycle;

/** Whether every flight ends in a scattering. */
typedef enum amplux_forcing {
  AMPLUX_FORCING_AUTO = 0,   /**< The library chooses, from counted work. */
  AMPLUX_FORCING_ALWAYS = 1, /**< Forced scattering. */
  AMPLUX_FORCING_NEVER = 2   /**< Free flights. */
} amplux_forcing;

/** Parts of the method that can be switched off, all on at first. The last four approximate. */
typedef enum amplux_technique {
  /** Splitting of amplified packets. Without it the variance is infinite at high gain. */
  AMPLUX_TECHNIQUE_POPULATION_CONTROL = 0,
  /** Russian roulette on faint packets and peel-off rays. Without it a packet lives until it
      escapes or its weight is zero in double precision. */
  AMPLUX_TECHNIQUE_ROULETTE = 1,
  /** Path-length stretching in forced flights. */
  AMPLUX_TECHNIQUE_PATH_STRETCHING = 2,
  /** Importance sampling: biased directions of emission, importance maps from a pilot run,
      several peel-offs in one flight, and direct light integrated along lines of sight. */
  AMPLUX_TECHNIQUE_IMPORTANCE_SAMPLING = 3,
  /** The estimate of the multiplication factor k before a run with gain. Without it such a run is
      never called converged. */
  AMPLUX_TECHNIQUE_CRITICALITY_CHECK = 4,
  /** Half of the emitted packets are spread evenly over the bins of wavelength. */
  AMPLUX_TECHNIQUE_WAVELENGTH_BIASING = 5,
  /** In optically thick scatterers, a random walk of long jumps. For the temperatures of thick
      dust, also fewer packets at high optical depth, and the diffusion approximation in cells that
      few packets reach. */
  AMPLUX_TECHNIQUE_RANDOM_WALK = 6,
  /** At high optical depth, Lyman-alpha in the core of the line scatters straight into the wing. */
  AMPLUX_TECHNIQUE_CORE_SKIPPING = 7,
  /** The velocity changes across a cell as it does from cell to cell. Without it each cell moves
      as a whole, and a ray can step over a narrow line. */
  AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS = 8,
  /** Where scattering feeds a molecular maser its own light, the iteration of populations keeps
      that light in a table by cell. Without it such a maser may be refused. */
  AMPLUX_TECHNIQUE_FEEDBACK_TABLE = 9
} amplux_technique;

/** The SIMD instructions that transport runs on. Every choice gives the same histories. */
typedef enum amplux_lanes {
  AMPLUX_LANES_AUTO = 0,   /**< The widest that this processor has. */
  AMPLUX_LANES_SCALAR = 1, /**< One ray at a time: the portable form, and the device's. */
  AMPLUX_LANES_AVX2 = 2,   /**< 8 lanes on x86. */
  AMPLUX_LANES_AVX512 = 3, /**< 16 lanes on x86. */
  AMPLUX_LANES_NEON = 4    /**< 4 lanes on 64-bit ARM. */
} amplux_lanes;

/** The cell fields that a run keeps. One that is not kept costs nothing. */
typedef enum amplux_fields {
  /** All, as at first; but only the integrated ones above 2^19 cells x bins of wavelength. */
  AMPLUX_FIELDS_AUTO = 0,
  AMPLUX_FIELDS_ALL = 1,            /**< Mean intensity, flux, absorbed power, heating and force. */
  AMPLUX_FIELDS_MEAN_INTENSITY = 2, /**< Mean intensity, absorbed power and heating. */
  AMPLUX_FIELDS_INTEGRATED = 3,     /**< Heating and force, which have no axis of wavelength. */
  AMPLUX_FIELDS_NONE = 4            /**< Cameras and the energy budget only. */
} amplux_fields;

/**
 * Sets the seed, 1 at first. One seed gives the same histories on any number of threads.
 * @param seed [initially 1]
 */
AMPLUX_API amplux_status amplux_set_seed(amplux_simulation* simulation, uint64_t seed);

/**
 * Sets the life cycle, explicit at first. Refused if it does not allow the present medium.
 * @param life_cycle [initially AMPLUX_LIFE_CYCLE_EXPLICIT]
 */
AMPLUX_API amplux_status amplux_set_life_cycle(amplux_simulation* simulation,
                                               amplux_life_cycle life_cycle);

/**
 * Sets forced scattering, automatic at first.
 * @param forcing [initially AMPLUX_FORCING_AUTO]
 */
AMPLUX_API amplux_status amplux_set_forced_scattering(amplux_simulation* simulation,
                                                      amplux_forcing forcing);

/**
 * Switches a technique on or off.
 * @param enabled [flag]
 */
AMPLUX_API amplux_status amplux_set_technique(amplux_simulation* simulation,
                                              amplux_technique technique, int32_t enabled);

/**
 * Sets the SIMD instructions, automatic at first. Refused if this processor lacks them.
 * @param lanes [initially AMPLUX_LANES_AUTO]
 */
AMPLUX_API amplux_status amplux_set_lanes(amplux_simulation* simulation, amplux_lanes lanes);

/**
 * Limits the threads that this simulation uses.
 * @param threads [initially 0] 0 for as many as OpenMP gives (`OMP_NUM_THREADS`).
 */
AMPLUX_API amplux_status amplux_set_threads(amplux_simulation* simulation, int32_t threads);

/**
 * Sets the cell fields that later runs keep.
 * @param fields [initially AMPLUX_FIELDS_AUTO]
 */
AMPLUX_API amplux_status amplux_set_fields(amplux_simulation* simulation, amplux_fields fields);

/**
 * Sets the axes of the flux and the force in later runs, Cartesian at first.
 * @param basis [initially AMPLUX_BASIS_CARTESIAN]
 */
AMPLUX_API amplux_status amplux_set_basis(amplux_simulation* simulation, amplux_basis basis);

/**
 * Sets the speed that turns power into force in later runs, for a host with units of its own.
 * @param speed [m/s, initially AMPLUX_SPEED_OF_LIGHT] The true value gives newtons for watts.
 */
AMPLUX_API amplux_status amplux_set_speed_of_light(amplux_simulation* simulation, double speed);

/**
 * Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every scattering
 * takes the light to be unpolarised.
 * @param enabled [flag, initially 0]
 */
AMPLUX_API amplux_status amplux_set_polarization(amplux_simulation* simulation, int32_t enabled);

/** The tolerance of the iteration to a steady state, at first. */
#define AMPLUX_DEFAULT_TOLERANCE 0.002

/** The largest number of iterations to a steady state, at first. */
#define AMPLUX_DEFAULT_MAX_ITERATIONS 100

/**
 * Sets when the iteration of dust temperatures, populations or saturation ends.
 * @param tolerance The relative change, beyond its noise, that counts as converged.
 * @param max_iterations After so many, the result says that it has not converged.
 */
AMPLUX_API amplux_status amplux_set_iteration_limits(amplux_simulation* simulation,
                                                     double tolerance, int64_t max_iterations);

/**
 * Lets later runs stop before their count of histories, at whichever limit comes first.
 * @param relative_error The target for the mean relative error R over the non-zero bins of every
 * image, of the mean intensity if it is kept, and of the escaped power. 0 for none, as at first.
 * @param max_seconds [s] The limit on wall time. 0 for none, as at first.
 */
AMPLUX_API amplux_status amplux_set_run_limits(amplux_simulation* simulation, double relative_error,
                                               double max_seconds);

/** The seconds from one checkpoint to the next in the bindings, unless they are told otherwise. */
#define AMPLUX_DEFAULT_CHECKPOINT_SECONDS 300.0

/**
 * Has amplux_run() and amplux_resume() save their result to a file at their start, as they go and
 * at their end. If the file is there already, the call continues from it, and ends as an
 * uninterrupted one would. A file of another model, seed or method is refused, and left as it is.
 * @param path [path] May be null or empty, for no checkpoint, as at first.
 * @param seconds [s] The wall time from one save to the next; 0 to save after every batch.
 */
AMPLUX_API amplux_status amplux_set_checkpoint(amplux_simulation* simulation, const char* path,
                                               double seconds);

/** @name Callbacks */

/** The severity of a log message. */
typedef enum amplux_log_level {
  AMPLUX_LOG_DEBUG = 0,   /**< The details of automatic choices. */
  AMPLUX_LOG_INFO = 1,    /**< A few lines a run. */
  AMPLUX_LOG_WARNING = 2, /**< A reason to distrust a result. */
  AMPLUX_LOG_URGENT = 3   /**< A warning that cannot wait for the result. */
} amplux_log_level;

/** Takes one log message, which lasts for the call. */
typedef void (*amplux_log_callback)(amplux_log_level level, const char* message, void* user_data);

/** Takes the histories done and asked for, and the seconds spent. Returns 0 to go on, 1 to stop. */
typedef int32_t (*amplux_progress_callback)(int64_t done, int64_t total, double seconds,
                                            void* user_data);

/**
 * Sends the simulation's log to the host. Without a callback the library is silent. The callback
 * runs on the thread that called into the library, and must not change the simulation.
 * @param callback May be null, for none.
 * @param level The lowest severity to send.
 * @param user_data Kept, and passed to the callback.
 */
AMPLUX_API amplux_status amplux_set_log_callback(amplux_simulation* simulation,
                                                 amplux_log_callback callback,
                                                 amplux_log_level level, void* user_data);

/**
 * Reports progress at the start and end of a run and about every 50 ms between, and lets the host
 * cancel. A cancelled run succeeds, with the histories that it finished. The callback runs on the
 * thread that called into the library, and must not change the simulation.
 * @param callback May be null, for none.
 * @param user_data Kept, and passed to the callback.
 */
AMPLUX_API amplux_status amplux_set_progress_callback(amplux_simulation* simulation,
                                                      amplux_progress_callback callback,
                                                      void* user_data);

/** @name Running */

/** The tallies of a run. A result never changes, and outlives its simulation. */
typedef struct amplux_result amplux_result;

/**
 * Follows packets through the medium. A medium with gain is first tested for criticality.
 * @param histories The most histories to follow; at least 1.
 * @param[out] result The new result; release it with amplux_result_destroy().
 */
AMPLUX_API amplux_status amplux_run(amplux_simulation* simulation, int64_t histories,
                                    amplux_result** result);

/**
 * Adds histories to the result of an earlier run, which may be a loaded one, with the fields that
 * it kept. Refused unless the simulation has the same model, seed and method.
 * @param histories The most histories to add; at least 1.
 * @param[out] result A new result that holds both; `earlier` stays as it was.
 */
AMPLUX_API amplux_status amplux_resume(amplux_simulation* simulation, const amplux_result* earlier,
                                       int64_t histories, amplux_result** result);

/**
 * Finds the temperatures at which all dust is in equilibrium: it emits the power that it absorbs,
 * its own light included, plus the host's heating. It starts from the present temperatures and
 * leaves the new ones in the simulation, so later runs include the dust's emission. The result has
 * the temperatures and the energy budget; amplux_result_converged() says whether the iteration
 * converged.
 * @param histories The number for the final estimate. Each iteration takes a sixteenth as many.
 * @param[out] result The new result; release it with amplux_result_destroy().
 */
AMPLUX_API amplux_status amplux_solve_dust_temperature(amplux_simulation* simulation,
                                                       int64_t histories, amplux_result** result);

/**
 * Finds the populations at which all molecules are in statistical equilibrium with their collision
 * partners and with the light in all their lines, whatever the bins. It starts from the present
 * populations and leaves the new ones in the simulation. amplux_fetch_molecule_tally() reads the
 * result, and amplux_result_converged() says whether the iteration converged.
 * @param rays The number in one iteration, in all cells together.
 * @param[out] result The new result; release it with amplux_result_destroy().
 */
AMPLUX_API amplux_status amplux_solve_populations(amplux_simulation* simulation, int64_t rays,
                                                  amplux_result** result);

/**
 * Finds the steady state in which each negative absorption of the medium is that given to
 * amplux_set_medium() over 1 + J / J_sat, where J is the cell's mean intensity, summed over any
 * wavelengths. Later runs have that gain, until the medium is set again. The result is that of a
 * run in that state, with the saturation; amplux_result_converged() also says whether the iteration
 * converged.
 * @param saturation_intensity [cell array] J_sat, in the unit of the mean intensity; positive where
 * there is gain.
 * @param histories The number for the final estimate.
 * @param[out] result The new result; release it with amplux_result_destroy().
 */
AMPLUX_API amplux_status amplux_solve_saturation(amplux_simulation* simulation,
                                                 const amplux_array* saturation_intensity,
                                                 int64_t histories, amplux_result** result);

/**
 * Estimates the multiplication factor k, the growth of the light from one order of scattering to
 * the next. A steady state exists only for k < 1. Succeeds for any k. Needs a source only with
 * two-stream scattering, whose light stays on the straight lines through the sources.
 * @param[out] k The estimate.
 * @param[out] error Its standard error.
 */
AMPLUX_API amplux_status amplux_estimate_multiplication(amplux_simulation* simulation, double* k,
                                                        double* error);

/**
 * Estimates the factor on every negative absorption that would make k equal 1. Refused for a medium
 * without gain or without scattering, which no factor makes critical.
 * @param[out] factor The estimate; below 1 for a supercritical medium.
 * @param[out] error Its standard error.
 */
AMPLUX_API amplux_status amplux_estimate_critical_gain(amplux_simulation* simulation,
                                                       double* factor, double* error);

/** @name Results */

/** A tally other than an image. */
typedef enum amplux_tally {
  AMPLUX_TALLY_MEAN_INTENSITY = 0,  /**< J, averaged over each cell. */
  AMPLUX_TALLY_FLUX = 1,            /**< By cell, with its components on a last axis of 3. */
  AMPLUX_TALLY_ABSORBED = 2,        /**< The power that each cell absorbs; negative in gain. */
  AMPLUX_TALLY_BUDGET_ABSORBED = 3, /**< The power that all cells absorb; a scalar. */
  AMPLUX_TALLY_BUDGET_ESCAPED = 4,  /**< The power that reaches infinity; a scalar. */
  AMPLUX_TALLY_HEATING = 5,         /**< The absorbed power by cell, summed over wavelength. */
  /** The momentum that each cell gains in unit time, by absorption and scattering at all
      wavelengths, with its components on a last axis of 3. */
  AMPLUX_TALLY_FORCE = 6,
  AMPLUX_TALLY_ESCAPED_SPECTRUM = 7, /**< The escaped power per metre, by bin of wavelength. */
  /** In kelvin, by cell. With several kinds of dust it has a first axis for them. */
  AMPLUX_TALLY_DUST_TEMPERATURE = 8,
  /** By cell, the unsaturated gain over the gain, less 1. That is J / J_sat; 0 without gain. */
  AMPLUX_TALLY_SATURATION = 9,
  /** By cell, the heating less the power that dust and molecules emit, both within the run's
      wavelengths. It is 0 in radiative equilibrium, if those hold all the light. */
  AMPLUX_TALLY_NET_HEATING = 10
} amplux_tally;

/** The light that an image holds. */
typedef enum amplux_component {
  AMPLUX_COMPONENT_TOTAL = 0,     /**< All of it: the sum of the other three. */
  AMPLUX_COMPONENT_DIRECT = 1,    /**< Light of the sources that never scattered. */
  AMPLUX_COMPONENT_SCATTERED = 2, /**< Light of the sources that scattered at least once. */
  AMPLUX_COMPONENT_DUST = 3       /**< Light that dust emitted, scattered or not. */
} amplux_component;

/** A Stokes parameter, in the IAU's convention with north along up and east against right. */
typedef enum amplux_stokes {
  AMPLUX_STOKES_I = 0, /**< The intensity. */
  AMPLUX_STOKES_Q = 1, /**< Positive for an electric field along north. */
  AMPLUX_STOKES_U = 2, /**< Positive for one between north and east. */
  AMPLUX_STOKES_V = 3  /**< Positive for one that turns from north to east. */
} amplux_stokes;

/**
 * What to fetch of a tally. A cell that no packet reached has an infinite R and VOV, and 0 in the
 * rest. A pixel without light has 0 in all of them.
 */
typedef enum amplux_statistic {
  AMPLUX_STATISTIC_VALUE = 0,          /**< The estimate. */
  AMPLUX_STATISTIC_ERROR = 1,          /**< Its standard error; infinite from a single sample. */
  AMPLUX_STATISTIC_RELATIVE_ERROR = 2, /**< R = error / |value|; 0 for an exact value. */
  AMPLUX_STATISTIC_VOV = 3,            /**< The relative variance of the variance (VOV). */
  AMPLUX_STATISTIC_FOM = 4,      /**< The figure of merit 1 / (R^2 seconds); infinite if exact. */
  AMPLUX_STATISTIC_CONVERGED = 5 /**< 1 where R and VOV are below 0.1 and trusted; else 0. */
} amplux_statistic;

/** Why a run or a solver ended. */
typedef enum amplux_stop {
  AMPLUX_STOP_HISTORIES = 0,      /**< It followed every history; a solver has settled. */
  AMPLUX_STOP_RELATIVE_ERROR = 1, /**< It reached the target error. */
  AMPLUX_STOP_MAX_SECONDS = 2,    /**< It reached the time limit. */
  AMPLUX_STOP_CANCELLED = 3,      /**< The progress callback cancelled it. */
  AMPLUX_STOP_CHECKPOINT = 4,     /**< It had not ended: the result is a checkpoint. */
  AMPLUX_STOP_MAX_ITERATIONS = 5  /**< A solver had not settled at its limit of iterations. */
} amplux_stop;

/** A count of what a result holds. */
typedef enum amplux_counter {
  AMPLUX_COUNTER_PACKETS = 0,       /**< The histories in the tallies. */
  AMPLUX_COUNTER_ABANDONED = 1,     /**< Histories left out, unfinished when the run ended. */
  AMPLUX_COUNTER_FLIGHTS = 2,       /**< The flights of all packets, without the pilot's. */
  AMPLUX_COUNTER_CELLS_CROSSED = 3, /**< The cells that all rays crossed, without the pilot's. */
  AMPLUX_COUNTER_BATCHES = 4,       /**< The batches behind the errors of the cell fields. */
  AMPLUX_COUNTER_ITERATIONS = 5,    /**< The iterations to a steady state. */
  AMPLUX_COUNTER_CAMERAS = 6,       /**< The cameras that it has images of. */
  AMPLUX_COUNTER_MOLECULES = 7,     /**< The kinds of molecule that it has populations of. */
  AMPLUX_COUNTER_WARNINGS = 8       /**< Its warnings; 0 when all is well. */
} amplux_counter;

/** Releases a result. A null result is ignored. */
AMPLUX_API amplux_status amplux_result_destroy(amplux_result* result);

/**
 * The shape of a tally. Refused for a field that the run did not keep.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_result_tally_shape(const amplux_result* result, amplux_tally tally,
                                                   int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes one statistic of a tally into `out`, which has the tally's shape.
 * @param statistic [default AMPLUX_STATISTIC_VALUE]
 * @param[out] out [array] Of the tally's shape.
 */
AMPLUX_API amplux_status amplux_fetch_tally(const amplux_result* result, amplux_tally tally,
                                            amplux_statistic statistic, const amplux_array* out);

/**
 * The shape of a camera's images: any bins of wavelength, then rows, then columns.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_result_image_shape(const amplux_result* result, const char* camera,
                                                   int32_t* rank, int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes one statistic of an image into `out`, indexed [row, column]. The value is the surface
 * brightness averaged over each pixel: for an unobscured source, sum x pixel area = L / 4 pi.
 * @param component [default AMPLUX_COMPONENT_TOTAL]
 * @param stokes [default AMPLUX_STOKES_I]
 * @param statistic [default AMPLUX_STATISTIC_VALUE]
 * @param[out] out [array] As [row, column], after any axis of wavelength.
 */
AMPLUX_API amplux_status amplux_fetch_image(const amplux_result* result, const char* camera,
                                            amplux_component component, amplux_stokes stokes,
                                            amplux_statistic statistic, const amplux_array* out);

/**
 * Writes one statistic of the spectrum of all the light in a camera's field of view into `out`, by
 * bin of wavelength. The value is the flux per metre of wavelength. Refused without wavelengths.
 * @param component [default AMPLUX_COMPONENT_TOTAL]
 * @param stokes [default AMPLUX_STOKES_I]
 * @param distance [m, default 1] Of the observer. 1 gives the power per steradian.
 * @param statistic [default AMPLUX_STATISTIC_VALUE]
 * @param[out] out [array] By bin of wavelength.
 */
AMPLUX_API amplux_status amplux_fetch_sed(const amplux_result* result, const char* camera,
                                          amplux_component component, amplux_stokes stokes,
                                          double distance, amplux_statistic statistic,
                                          const amplux_array* out);

/**
 * Writes one statistic of a camera's image into `out`, which has the image's shape, per m/s of the
 * velocity v = c (wavelength / rest_wavelength - 1), which is positive away from the camera.
 * @param rest_wavelength [m]
 * @param statistic [default AMPLUX_STATISTIC_VALUE]
 * @param[out] out [array] As [channel, row, column].
 */
AMPLUX_API amplux_status amplux_fetch_velocity_cube(const amplux_result* result, const char* camera,
                                                    double rest_wavelength,
                                                    amplux_statistic statistic,
                                                    const amplux_array* out);

/**
 * Writes one statistic of a moment of a camera's velocity cube into `out`, indexed [row, column].
 * Each bin's light is at its middle, and the error takes the bins to be independent. A pixel
 * without light has 0. So has one whose moment is undefined, as a negative variance is, but its
 * error is infinite.
 * @param rest_wavelength [m]
 * @param order 0 for the brightness of all bins, 1 for its mean velocity, 2 for its dispersion.
 * @param subtract_continuum [flag, default 0] Whether to subtract the straight line through the
 * first and last bins.
 * @param statistic [default AMPLUX_STATISTIC_VALUE]
 * @param[out] out [array] As [row, column].
 */
AMPLUX_API amplux_status amplux_fetch_moment_map(const amplux_result* result, const char* camera,
                                                 double rest_wavelength, int32_t order,
                                                 int32_t subtract_continuum,
                                                 amplux_statistic statistic,
                                                 const amplux_array* out);

/** A tally of one kind of molecule. Each has a first axis of levels or lines, then the cells. */
typedef enum amplux_molecule_tally {
  AMPLUX_MOLECULE_TALLY_POPULATIONS = 0,    /**< The fraction in each energy level. */
  AMPLUX_MOLECULE_TALLY_MEAN_INTENSITY = 1, /**< J per metre, averaged over each line's profile. */
  /** At the centre of each line, per unit length in the grid's unit; negative in a maser. */
  AMPLUX_MOLECULE_TALLY_ABSORPTION = 2,
  /** The inversion that each line would have without its own light over the one that it has, less
      1; 0 for a line that is not inverted. */
  AMPLUX_MOLECULE_TALLY_SATURATION = 3
} amplux_molecule_tally;

/**
 * The shape of a tally of a result of amplux_solve_populations().
 * @param index [index, default 0] Of the kind of molecule.
 * @param[out] rank The number of axes.
 * @param[out] shape [of a cell array] The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_result_molecule_tally_shape(const amplux_result* result,
                                                            int32_t index,
                                                            amplux_molecule_tally tally,
                                                            int32_t* rank,
                                                            int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes one statistic of a tally of one kind of molecule into `out`, which has its shape.
 * @param index [index, default 0] Of the kind of molecule.
 * @param statistic [default AMPLUX_STATISTIC_VALUE]
 * @param[out] out [cell array] With a first axis of levels or lines.
 */
AMPLUX_API amplux_status amplux_fetch_molecule_tally(const amplux_result* result, int32_t index,
                                                     amplux_molecule_tally tally,
                                                     amplux_statistic statistic,
                                                     const amplux_array* out);

/**
 * The power of all sources, which absorbed and escaped power add up to within their errors.
 * @param[out] power [W] The luminosities of the sources, the dust and the molecules, within the
 * wavelengths and, with gas or motion, within the margins from which light may be shifted into
 * them.
 */
AMPLUX_API amplux_status amplux_result_emitted(const amplux_result* result, double* power);

/**
 * A count of what the result holds.
 * @param[out] count Its value; for work, summed over resumed runs.
 */
AMPLUX_API amplux_status amplux_result_count(const amplux_result* result, amplux_counter counter,
                                             int64_t* count);

/**
 * The wall time of the whole run, with its pilot run and its test of criticality.
 * @param[out] seconds [s] The time, summed over resumed runs.
 */
AMPLUX_API amplux_status amplux_result_seconds(const amplux_result* result, double* seconds);

/**
 * Whether the errors are reliable: the mean relative error R and the mean relative variance of the
 * variance (VOV) over the non-zero bins are below 0.1 for every image, for the mean intensity if it
 * is kept, and for the escaped power; so is the mean of R weighted by the bins' light, and by their
 * absorbed power; every camera saw light; the scores have no tail too heavy for a variance; and no
 * audit has failed. Each reason against it but plain noise is in the warnings.
 * @param[out] converged [flag]
 */
AMPLUX_API amplux_status amplux_result_converged(const amplux_result* result, int32_t* converged);

/**
 * One of the result's warnings: a sentence with the cause, the tally or cell at fault, and the
 * cure.
 * @param index [index] AMPLUX_COUNTER_WARNINGS gives their number.
 * @param first_index The number that the sentence gives to an array's first element: 0 or 1.
 * @param[out] text It belongs to the library, and lasts until this thread calls this again.
 */
AMPLUX_API amplux_status amplux_result_warning(const amplux_result* result, int32_t index,
                                               int32_t first_index, const char** text);

/**
 * The multiplication factor k that the run found. Both numbers are NaN where it made no estimate,
 * as for a medium without gain.
 * @param[out] k The estimate.
 * @param[out] error Its standard error.
 */
AMPLUX_API amplux_status amplux_result_multiplication(const amplux_result* result, double* k,
                                                      double* error);

/**
 * Why the run ended.
 * @param[out] stop The limit that came first.
 */
AMPLUX_API amplux_status amplux_result_stop(const amplux_result* result, amplux_stop* stop);

/**
 * Whether the run forced scattering.
 * @param[out] forcing AMPLUX_FORCING_ALWAYS or AMPLUX_FORCING_NEVER.
 */
AMPLUX_API amplux_status amplux_result_forced_scattering(const amplux_result* result,
                                                         amplux_forcing* forcing);

/**
 * The SIMD instructions that the run used.
 * @param[out] lanes Never AMPLUX_LANES_AUTO.
 */
AMPLUX_API amplux_status amplux_result_lanes(const amplux_result* result, amplux_lanes* lanes);

/** @name The model behind a result */

/**
 * The grid that the result's cell arrays are on.
 * @param[out] grid A new handle; release it with amplux_grid_destroy().
 */
AMPLUX_API amplux_status amplux_result_grid(const amplux_result* result, amplux_grid** grid);

/**
 * A camera of the result, as amplux_add_camera() was given it.
 * @param index [index] In the order of adding. AMPLUX_COUNTER_CAMERAS gives their number.
 * @param[out] name The text belongs to the result, and lasts as long.
 */
AMPLUX_API amplux_status amplux_result_camera(const amplux_result* result, int32_t index,
                                              const char** name, double direction[3], double up[3],
                                              double center[3], double* width, double* height,
                                              int64_t* columns, int64_t* rows);

/**
 * The seed of the result's histories.
 * @param[out] seed As amplux_set_seed() was given it.
 */
AMPLUX_API amplux_status amplux_result_seed(const amplux_result* result, uint64_t* seed);

/** What a simulation's setters had been given when it began a result. Most are scalars. */
typedef enum amplux_setting {
  AMPLUX_SETTING_WAVELENGTHS = 0,       /**< The edges of the bins; of length 0 for none. */
  AMPLUX_SETTING_LENGTH_UNIT = 1,       /**< In metres. */
  AMPLUX_SETTING_BOUNDARIES = 2,        /**< An amplux_boundary for each [axis, lower or upper]. */
  AMPLUX_SETTING_FLOOR_ALBEDO = 3,      /**< From 0 to 1. */
  AMPLUX_SETTING_LIFE_CYCLE = 4,        /**< An amplux_life_cycle. */
  AMPLUX_SETTING_FORCED_SCATTERING = 5, /**< An amplux_forcing, as it was asked for. */
  AMPLUX_SETTING_TECHNIQUES = 6,        /**< 1 or 0 for each amplux_technique. */
  AMPLUX_SETTING_POLARIZATION = 7,      /**< 1 or 0. */
  AMPLUX_SETTING_FIELDS = 8,            /**< An amplux_fields. */
  AMPLUX_SETTING_BASIS = 9,             /**< The amplux_basis of the flux and the force. */
  AMPLUX_SETTING_SPEED_OF_LIGHT = 10,   /**< The speed that turned power into force. */
  AMPLUX_SETTING_RELATIVE_ERROR = 11,   /**< 0 for no target. */
  AMPLUX_SETTING_MAX_SECONDS = 12,      /**< 0 for no limit. */
  AMPLUX_SETTING_TOLERANCE = 13,        /**< Of the iteration to a steady state. */
  AMPLUX_SETTING_MAX_ITERATIONS = 14    /**< The limit on the number of iterations. */
} amplux_setting;

/**
 * The shape of a setting of a result.
 * @param[out] rank The number of axes.
 * @param[out] shape The length of each; the rest are set to 0.
 */
AMPLUX_API amplux_status amplux_result_setting_shape(const amplux_result* result,
                                                     amplux_setting setting, int32_t* rank,
                                                     int64_t shape[AMPLUX_MAX_RANK]);

/**
 * Writes a setting of a result into `out`, which has its shape.
 * @param[out] out [array] Of the setting's shape.
 */
AMPLUX_API amplux_status amplux_fetch_setting(const amplux_result* result, amplux_setting setting,
                                              const amplux_array* out);

/** @name Saving */

/**
 * Writes a result to an HDF5 file, which every later release can load. The file takes the place of
 * any old one in one step, so a failure or a killed process leaves the old one intact. With ranks
 * it is collective, and rank 0 writes one file for the whole grid. Refused in a build without HDF5.
 * @param path [path]
 */
AMPLUX_API amplux_status amplux_result_save(const amplux_result* result, const char* path);

/**
 * Writes the same file as amplux_result_save(), from the calling rank alone. Refused for a grid of
 * which each rank holds only a part.
 * @param path [path]
 */
AMPLUX_API amplux_status amplux_result_save_alone(const amplux_result* result, const char* path);

/**
 * Reads a saved result or a checkpoint, whole, on this rank alone. Every fetch then gives the bits
 * that it gave before saving. A file of a newer format, or a damaged one, is refused.
 * @param path [path]
 * @param[out] result The new result; release it with amplux_result_destroy().
 */
AMPLUX_API amplux_status amplux_result_load(const char* path, amplux_result** result);

#ifdef __cplusplus
}
#endif

#endif /* AMPLUX_H */
