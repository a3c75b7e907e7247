! Generated from amplux.h by `make bindings`. Do not edit.

!> The macros and enumerators of amplux.h.
module amplux_constants
  use, intrinsic :: iso_c_binding, only: c_double, c_int
  implicit none
  private :: c_double, c_int

  integer(c_int), parameter :: AMPLUX_VERSION_MAJOR = 0
  integer(c_int), parameter :: AMPLUX_VERSION_MINOR = 2
  integer(c_int), parameter :: AMPLUX_VERSION_PATCH = 0
  integer(c_int), parameter :: AMPLUX_MAX_RANK = 8
  real(c_double), parameter :: AMPLUX_SPEED_OF_LIGHT = 299792458.0_c_double
  real(c_double), parameter :: AMPLUX_LYMAN_ALPHA = 1.21567e-07_c_double
  real(c_double), parameter :: AMPLUX_COSMIC_TEMPERATURE = 2.725_c_double
  real(c_double), parameter :: AMPLUX_DEFAULT_TOLERANCE = 0.002_c_double
  integer(c_int), parameter :: AMPLUX_DEFAULT_MAX_ITERATIONS = 100
  real(c_double), parameter :: AMPLUX_DEFAULT_CHECKPOINT_SECONDS = 300.0_c_double

  ! The outcome of a call.
  integer(c_int), parameter :: AMPLUX_OK = 0
  integer(c_int), parameter :: AMPLUX_ERROR_INVALID_INPUT = 1
  integer(c_int), parameter :: AMPLUX_ERROR_SUPERCRITICAL = 2
  integer(c_int), parameter :: AMPLUX_ERROR_RANGE = 3
  integer(c_int), parameter :: AMPLUX_ERROR_OUT_OF_MEMORY = 4
  integer(c_int), parameter :: AMPLUX_ERROR_CANCELLED = 5
  integer(c_int), parameter :: AMPLUX_ERROR_INTERNAL = 6
  integer(c_int), parameter :: AMPLUX_ERROR_FILE = 7

  ! The type of an array's elements.
  integer(c_int), parameter :: AMPLUX_FLOAT64 = 0
  integer(c_int), parameter :: AMPLUX_FLOAT32 = 1

  ! How an array's elements lie in memory.
  integer(c_int), parameter :: AMPLUX_LAYOUT_C = 0
  integer(c_int), parameter :: AMPLUX_LAYOUT_FORTRAN = 1
  integer(c_int), parameter :: AMPLUX_LAYOUT_STRIDED = 2

  ! Where an array's elements are.
  integer(c_int), parameter :: AMPLUX_MEMORY_HOST = 0
  integer(c_int), parameter :: AMPLUX_MEMORY_DEVICE = 1

  ! The kinds of grid, each of which has a function that makes it.
  integer(c_int), parameter :: AMPLUX_KIND_CARTESIAN = 0
  integer(c_int), parameter :: AMPLUX_KIND_SPHERICAL = 1
  integer(c_int), parameter :: AMPLUX_KIND_CYLINDRICAL = 2
  integer(c_int), parameter :: AMPLUX_KIND_BLOCKS = 3
  integer(c_int), parameter :: AMPLUX_KIND_PATCHES = 4
  integer(c_int), parameter :: AMPLUX_KIND_OCTREE = 5
  integer(c_int), parameter :: AMPLUX_KIND_VORONOI = 6

  ! An argument that makes a grid. Where each rank gave a part, it has the rows of this rank.
  integer(c_int), parameter :: AMPLUX_GRID_X_EDGES = 0
  integer(c_int), parameter :: AMPLUX_GRID_Y_EDGES = 1
  integer(c_int), parameter :: AMPLUX_GRID_Z_EDGES = 2
  integer(c_int), parameter :: AMPLUX_GRID_R_EDGES = 3
  integer(c_int), parameter :: AMPLUX_GRID_THETA_EDGES = 4
  integer(c_int), parameter :: AMPLUX_GRID_PHI_EDGES = 5
  integer(c_int), parameter :: AMPLUX_GRID_LOWER = 6
  integer(c_int), parameter :: AMPLUX_GRID_UPPER = 7
  integer(c_int), parameter :: AMPLUX_GRID_CELLS = 8
  integer(c_int), parameter :: AMPLUX_GRID_WIDTHS = 9
  integer(c_int), parameter :: AMPLUX_GRID_SITES = 10

  ! The boundary condition at a face of the grid's box.
  integer(c_int), parameter :: AMPLUX_BOUNDARY_OPEN = 0
  integer(c_int), parameter :: AMPLUX_BOUNDARY_PERIODIC = 1
  integer(c_int), parameter :: AMPLUX_BOUNDARY_MIRROR = 2

  ! The phase function of scattering.
  integer(c_int), parameter :: AMPLUX_PHASE_HENYEY_GREENSTEIN = 0
  integer(c_int), parameter :: AMPLUX_PHASE_ISOTROPIC = 1
  integer(c_int), parameter :: AMPLUX_PHASE_TWO_STREAM = 2
  integer(c_int), parameter :: AMPLUX_PHASE_RAYLEIGH = 3

  ! A property of dust.
  integer(c_int), parameter :: AMPLUX_DUST_WAVELENGTHS = 0
  integer(c_int), parameter :: AMPLUX_DUST_ABSORPTION = 1
  integer(c_int), parameter :: AMPLUX_DUST_SCATTERING = 2
  integer(c_int), parameter :: AMPLUX_DUST_ASYMMETRY = 3
  integer(c_int), parameter :: AMPLUX_DUST_ANGLES = 4
  integer(c_int), parameter :: AMPLUX_DUST_MATRIX = 5

  ! The axes that a vector is resolved along.
  integer(c_int), parameter :: AMPLUX_BASIS_CARTESIAN = 0
  integer(c_int), parameter :: AMPLUX_BASIS_GRID = 1

  ! A property of a molecule. Levels and lines are in the order of its file, and count from 0.
  integer(c_int), parameter :: AMPLUX_MOLECULE_MASS = 0
  integer(c_int), parameter :: AMPLUX_MOLECULE_ENERGIES = 1
  integer(c_int), parameter :: AMPLUX_MOLECULE_WEIGHTS = 2
  integer(c_int), parameter :: AMPLUX_MOLECULE_UPPER_LEVELS = 3
  integer(c_int), parameter :: AMPLUX_MOLECULE_LOWER_LEVELS = 4
  integer(c_int), parameter :: AMPLUX_MOLECULE_EINSTEIN_A = 5
  integer(c_int), parameter :: AMPLUX_MOLECULE_WAVELENGTHS = 6
  integer(c_int), parameter :: AMPLUX_MOLECULE_PARTNERS = 7

  ! What molecules collide with, by the numbers of LAMDA.
  integer(c_int), parameter :: AMPLUX_PARTNER_H2 = 1
  integer(c_int), parameter :: AMPLUX_PARTNER_PARA_H2 = 2
  integer(c_int), parameter :: AMPLUX_PARTNER_ORTHO_H2 = 3
  integer(c_int), parameter :: AMPLUX_PARTNER_ELECTRONS = 4
  integer(c_int), parameter :: AMPLUX_PARTNER_H = 5
  integer(c_int), parameter :: AMPLUX_PARTNER_HE = 6
  integer(c_int), parameter :: AMPLUX_PARTNER_PROTONS = 7

  ! How a packet's life cycle treats absorption.
  integer(c_int), parameter :: AMPLUX_LIFE_CYCLE_EXPLICIT = 0
  integer(c_int), parameter :: AMPLUX_LIFE_CYCLE_SPLIT = 1
  integer(c_int), parameter :: AMPLUX_LIFE_CYCLE_ANALOG = 2

  ! Whether every flight ends in a scattering.
  integer(c_int), parameter :: AMPLUX_FORCING_AUTO = 0
  integer(c_int), parameter :: AMPLUX_FORCING_ALWAYS = 1
  integer(c_int), parameter :: AMPLUX_FORCING_NEVER = 2

  ! Parts of the method that can be switched off, all on at first. The last four approximate.
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_POPULATION_CONTROL = 0
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_ROULETTE = 1
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_PATH_STRETCHING = 2
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_IMPORTANCE_SAMPLING = 3
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_CRITICALITY_CHECK = 4
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_WAVELENGTH_BIASING = 5
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_RANDOM_WALK = 6
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_CORE_SKIPPING = 7
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS = 8
  integer(c_int), parameter :: AMPLUX_TECHNIQUE_FEEDBACK_TABLE = 9

  ! The SIMD instructions that transport runs on. Every choice gives the same histories.
  integer(c_int), parameter :: AMPLUX_LANES_AUTO = 0
  integer(c_int), parameter :: AMPLUX_LANES_SCALAR = 1
  integer(c_int), parameter :: AMPLUX_LANES_AVX2 = 2
  integer(c_int), parameter :: AMPLUX_LANES_AVX512 = 3
  integer(c_int), parameter :: AMPLUX_LANES_NEON = 4

  ! The cell fields that a run keeps. One that is not kept costs nothing.
  integer(c_int), parameter :: AMPLUX_FIELDS_AUTO = 0
  integer(c_int), parameter :: AMPLUX_FIELDS_ALL = 1
  integer(c_int), parameter :: AMPLUX_FIELDS_MEAN_INTENSITY = 2
  integer(c_int), parameter :: AMPLUX_FIELDS_INTEGRATED = 3
  integer(c_int), parameter :: AMPLUX_FIELDS_NONE = 4

  ! The severity of a log message.
  integer(c_int), parameter :: AMPLUX_LOG_DEBUG = 0
  integer(c_int), parameter :: AMPLUX_LOG_INFO = 1
  integer(c_int), parameter :: AMPLUX_LOG_WARNING = 2
  integer(c_int), parameter :: AMPLUX_LOG_URGENT = 3

  ! A tally other than an image.
  integer(c_int), parameter :: AMPLUX_TALLY_MEAN_INTENSITY = 0
  integer(c_int), parameter :: AMPLUX_TALLY_FLUX = 1
  integer(c_int), parameter :: AMPLUX_TALLY_ABSORBED = 2
  integer(c_int), parameter :: AMPLUX_TALLY_BUDGET_ABSORBED = 3
  integer(c_int), parameter :: AMPLUX_TALLY_BUDGET_ESCAPED = 4
  integer(c_int), parameter :: AMPLUX_TALLY_HEATING = 5
  integer(c_int), parameter :: AMPLUX_TALLY_FORCE = 6
  integer(c_int), parameter :: AMPLUX_TALLY_ESCAPED_SPECTRUM = 7
  integer(c_int), parameter :: AMPLUX_TALLY_DUST_TEMPERATURE = 8
  integer(c_int), parameter :: AMPLUX_TALLY_SATURATION = 9
  integer(c_int), parameter :: AMPLUX_TALLY_NET_HEATING = 10

  ! The light that an image holds.
  integer(c_int), parameter :: AMPLUX_COMPONENT_TOTAL = 0
  integer(c_int), parameter :: AMPLUX_COMPONENT_DIRECT = 1
  integer(c_int), parameter :: AMPLUX_COMPONENT_SCATTERED = 2
  integer(c_int), parameter :: AMPLUX_COMPONENT_DUST = 3

  ! A Stokes parameter, in the IAU's convention with north along up and east against right.
  integer(c_int), parameter :: AMPLUX_STOKES_I = 0
  integer(c_int), parameter :: AMPLUX_STOKES_Q = 1
  integer(c_int), parameter :: AMPLUX_STOKES_U = 2
  integer(c_int), parameter :: AMPLUX_STOKES_V = 3

  ! What to fetch of a tally. A cell that no packet reached has an infinite R and VOV, and 0 in the
  ! rest. A pixel without light has 0 in all of them.
  integer(c_int), parameter :: AMPLUX_STATISTIC_VALUE = 0
  integer(c_int), parameter :: AMPLUX_STATISTIC_ERROR = 1
  integer(c_int), parameter :: AMPLUX_STATISTIC_RELATIVE_ERROR = 2
  integer(c_int), parameter :: AMPLUX_STATISTIC_VOV = 3
  integer(c_int), parameter :: AMPLUX_STATISTIC_FOM = 4
  integer(c_int), parameter :: AMPLUX_STATISTIC_CONVERGED = 5

  ! Why a run or a solver ended.
  integer(c_int), parameter :: AMPLUX_STOP_HISTORIES = 0
  integer(c_int), parameter :: AMPLUX_STOP_RELATIVE_ERROR = 1
  integer(c_int), parameter :: AMPLUX_STOP_MAX_SECONDS = 2
  integer(c_int), parameter :: AMPLUX_STOP_CANCELLED = 3
  integer(c_int), parameter :: AMPLUX_STOP_CHECKPOINT = 4
  integer(c_int), parameter :: AMPLUX_STOP_MAX_ITERATIONS = 5

  ! A count of what a result holds.
  integer(c_int), parameter :: AMPLUX_COUNTER_PACKETS = 0
  integer(c_int), parameter :: AMPLUX_COUNTER_ABANDONED = 1
  integer(c_int), parameter :: AMPLUX_COUNTER_FLIGHTS = 2
  integer(c_int), parameter :: AMPLUX_COUNTER_CELLS_CROSSED = 3
  integer(c_int), parameter :: AMPLUX_COUNTER_BATCHES = 4
  integer(c_int), parameter :: AMPLUX_COUNTER_ITERATIONS = 5
  integer(c_int), parameter :: AMPLUX_COUNTER_CAMERAS = 6
  integer(c_int), parameter :: AMPLUX_COUNTER_MOLECULES = 7
  integer(c_int), parameter :: AMPLUX_COUNTER_WARNINGS = 8

  ! A tally of one kind of molecule. Each has a first axis of levels or lines, then the cells.
  integer(c_int), parameter :: AMPLUX_MOLECULE_TALLY_POPULATIONS = 0
  integer(c_int), parameter :: AMPLUX_MOLECULE_TALLY_MEAN_INTENSITY = 1
  integer(c_int), parameter :: AMPLUX_MOLECULE_TALLY_ABSORPTION = 2
  integer(c_int), parameter :: AMPLUX_MOLECULE_TALLY_SATURATION = 3

  ! What a simulation's setters had been given when it began a result. Most are scalars.
  integer(c_int), parameter :: AMPLUX_SETTING_WAVELENGTHS = 0
  integer(c_int), parameter :: AMPLUX_SETTING_LENGTH_UNIT = 1
  integer(c_int), parameter :: AMPLUX_SETTING_BOUNDARIES = 2
  integer(c_int), parameter :: AMPLUX_SETTING_FLOOR_ALBEDO = 3
  integer(c_int), parameter :: AMPLUX_SETTING_LIFE_CYCLE = 4
  integer(c_int), parameter :: AMPLUX_SETTING_FORCED_SCATTERING = 5
  integer(c_int), parameter :: AMPLUX_SETTING_TECHNIQUES = 6
  integer(c_int), parameter :: AMPLUX_SETTING_POLARIZATION = 7
  integer(c_int), parameter :: AMPLUX_SETTING_FIELDS = 8
  integer(c_int), parameter :: AMPLUX_SETTING_BASIS = 9
  integer(c_int), parameter :: AMPLUX_SETTING_SPEED_OF_LIGHT = 10
  integer(c_int), parameter :: AMPLUX_SETTING_RELATIVE_ERROR = 11
  integer(c_int), parameter :: AMPLUX_SETTING_MAX_SECONDS = 12
  integer(c_int), parameter :: AMPLUX_SETTING_TOLERANCE = 13
  integer(c_int), parameter :: AMPLUX_SETTING_MAX_ITERATIONS = 14
end module amplux_constants

!> The structs, callback types and functions of amplux.h, as C has them.
module amplux_c
  use, intrinsic :: iso_c_binding
  use amplux_constants
  implicit none

  !> Describes an array that the caller owns, going in or coming out. Zeroed members mean doubles,
  !> in C order, in CPU memory: `{.data = &x}` is a scalar, and `{.data = a, .rank = 3, .shape =
  !> {nx, ny, nz}}` is `double a[nx][ny][nz]`. Cell arrays are indexed [x, y, z] in every layout.
  !> Going in, a scalar fills the grid.
  type, bind(C) :: amplux_array
    type(c_ptr) :: data = c_null_ptr
    integer(c_int) :: type = 0
    integer(c_int) :: layout = 0
    integer(c_int) :: memory = 0
    integer(c_int32_t) :: rank = 0
    integer(c_int64_t) :: shape(8) = 0
    integer(c_int64_t) :: strides(8) = 0
  end type amplux_array

  abstract interface

    !> Returns 0 to go on, 1 to cancel.
    function amplux_cancel_callback(user_data) bind(C)
      import
      type(c_ptr), value :: user_data
      integer(c_int32_t) :: amplux_cancel_callback
    end function amplux_cancel_callback

    !> Takes one log message, which lasts for the call.
    subroutine amplux_log_callback(level, message, user_data) bind(C)
      import
      integer(c_int), value :: level
      character(kind=c_char), intent(in) :: message(*)
      type(c_ptr), value :: user_data
    end subroutine amplux_log_callback

    !> Takes the histories done and asked for, and the seconds spent. Returns 0 to go on, 1 to stop.
    function amplux_progress_callback(done, total, seconds, user_data) bind(C)
      import
      integer(c_int64_t), value :: done
      integer(c_int64_t), value :: total
      real(c_double), value :: seconds
      type(c_ptr), value :: user_data
      integer(c_int32_t) :: amplux_progress_callback
    end function amplux_progress_callback
  end interface

  interface

    !> The message of this thread's last failed call; empty if there was none. The text belongs to
    !> the library and lasts until this thread's next call into it.
    function amplux_last_error(first_index) bind(C, name="amplux_last_error")
      import
      integer(c_int32_t), value :: first_index
      type(c_ptr) :: amplux_last_error
    end function amplux_last_error

    !> The version of the loaded library, as "major.minor.patch". The text is never freed.
    function amplux_version() bind(C, name="amplux_version")
      import
      type(c_ptr) :: amplux_version
    end function amplux_version

    !> Lets the host cancel this thread's long calls that report no progress, such as those that
    !> make a grid or Mie dust. They call back on this thread about every 50 ms, and a cancelled one
    !> fails with AMPLUX_ERROR_CANCELLED. Runs and solvers ask the progress callback instead.
    function amplux_set_cancel_callback(callback, user_data) bind(C, &
        name="amplux_set_cancel_callback")
      import
      type(c_funptr), value :: callback
      type(c_ptr), value :: user_data
      integer(c_int) :: amplux_set_cancel_callback
    end function amplux_set_cancel_callback

    !> Duplicates a communicator of the host, which has started MPI. Collective. Refused in a build
    !> without MPI.
    function amplux_communicator_create(fortran_handle, communicator) bind(C, &
        name="amplux_communicator_create")
      import
      integer(c_int64_t), value :: fortran_handle
      type(c_ptr), intent(inout) :: communicator
      integer(c_int) :: amplux_communicator_create
    end function amplux_communicator_create

    !> Takes the place of a collective call on a rank that cannot make it. That call then fails on
    !> the other ranks with this message, so that none deadlocks. Always returns an error.
    function amplux_communicator_fail(communicator, message) bind(C, &
        name="amplux_communicator_fail")
      import
      type(c_ptr), value :: communicator
      character(kind=c_char), intent(in) :: message(*)
      integer(c_int) :: amplux_communicator_fail
    end function amplux_communicator_fail

    !> Releases a communicator. Grids made with it stay valid. A null communicator is ignored.
    function amplux_communicator_destroy(communicator) bind(C, name="amplux_communicator_destroy")
      import
      type(c_ptr), value :: communicator
      integer(c_int) :: amplux_communicator_destroy
    end function amplux_communicator_destroy

    !> Makes a Cartesian grid of any spacing.
    function amplux_grid_create_cartesian(x_edges, y_edges, z_edges, grid) bind(C, &
        name="amplux_grid_create_cartesian")
      import
      type(amplux_array), intent(in), optional :: x_edges
      type(amplux_array), intent(in), optional :: y_edges
      type(amplux_array), intent(in), optional :: z_edges
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_cartesian
    end function amplux_grid_create_cartesian

    !> Makes a spherical grid about the origin, with its pole along z. Cell arrays have an axis for
    !> each array of edges that is given. An inner hole and all that a wedge leaves out are empty
    !> space.
    function amplux_grid_create_spherical(r_edges, theta_edges, phi_edges, grid) bind(C, &
        name="amplux_grid_create_spherical")
      import
      type(amplux_array), intent(in), optional :: r_edges
      type(amplux_array), intent(in), optional :: theta_edges
      type(amplux_array), intent(in), optional :: phi_edges
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_spherical
    end function amplux_grid_create_spherical

    !> Makes a cylindrical grid about the z axis. Cell arrays are indexed [r, z] or [r, z, phi]. An
    !> inner hole and all that a wedge leaves out are empty space.
    function amplux_grid_create_cylindrical(r_edges, z_edges, phi_edges, grid) bind(C, &
        name="amplux_grid_create_cylindrical")
      import
      type(amplux_array), intent(in), optional :: r_edges
      type(amplux_array), intent(in), optional :: z_edges
      type(amplux_array), intent(in), optional :: phi_edges
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_cylindrical
    end function amplux_grid_create_cylindrical

    !> Makes a grid of the leaf blocks of an adaptive mesh, at any levels of refinement and in any
    !> order. They must fill a box, with no gap or overlap. Cell arrays are indexed [block, x, y,
    !> z]; their strides skip any ghost zones.
    function amplux_grid_create_blocks(lower, upper, cells_per_block, communicator, grid) bind(C, &
        name="amplux_grid_create_blocks")
      import
      type(amplux_array), intent(in), optional :: lower
      type(amplux_array), intent(in), optional :: upper
      integer(c_int64_t), intent(in), optional :: cells_per_block(3)
      type(c_ptr), value :: communicator
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_blocks
    end function amplux_grid_create_blocks

    !> Makes a grid of nested patches, in which each point belongs to the finest cell that covers
    !> it. The coarsest must fill a box. Cell arrays have one axis: patch after patch, each [x, y,
    !> z] in C order. A covered cell has no volume: its medium and its emission are not used, and
    !> its tallies are 0.
    function amplux_grid_create_patches(lower, upper, cells, communicator, grid) bind(C, &
        name="amplux_grid_create_patches")
      import
      type(amplux_array), intent(in), optional :: lower
      type(amplux_array), intent(in), optional :: upper
      type(amplux_array), intent(in), optional :: cells
      type(c_ptr), value :: communicator
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_patches
    end function amplux_grid_create_patches

    !> Makes a grid of the leaves of an octree, in any order. They must fill a box, with no gap or
    !> overlap. Cell arrays are indexed [leaf].
    function amplux_grid_create_octree(centers, widths, communicator, grid) bind(C, &
        name="amplux_grid_create_octree")
      import
      type(amplux_array), intent(in), optional :: centers
      type(amplux_array), intent(in), optional :: widths
      type(c_ptr), value :: communicator
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_octree
    end function amplux_grid_create_octree

    !> Makes an octree over the box of another grid, refined by a density on that grid.
    !> amplux_grid_resample() then resamples the density onto it.
    function amplux_grid_create_octree_from_density(source, density, max_mass_fraction, max_level, &
        grid) bind(C, name="amplux_grid_create_octree_from_density")
      import
      type(c_ptr), value :: source
      type(amplux_array), intent(in), optional :: density
      real(c_double), value :: max_mass_fraction
      integer(c_int32_t), value :: max_level
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_octree_from_density
    end function amplux_grid_create_octree_from_density

    !> Makes an octree over a box, refined where the particles are dense.
    function amplux_grid_create_octree_from_particles(positions, lower, upper, max_particles, &
        max_level, grid) bind(C, name="amplux_grid_create_octree_from_particles")
      import
      type(amplux_array), intent(in), optional :: positions
      real(c_double), intent(in), optional :: lower(3)
      real(c_double), intent(in), optional :: upper(3)
      integer(c_int64_t), value :: max_particles
      integer(c_int32_t), value :: max_level
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_octree_from_particles
    end function amplux_grid_create_octree_from_particles

    !> Makes the Voronoi cells of sites in a box. Cell arrays are indexed [site].
    function amplux_grid_create_voronoi(sites, lower, upper, grid) bind(C, &
        name="amplux_grid_create_voronoi")
      import
      type(amplux_array), intent(in), optional :: sites
      real(c_double), intent(in), optional :: lower(3)
      real(c_double), intent(in), optional :: upper(3)
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_grid_create_voronoi
    end function amplux_grid_create_voronoi

    !> Shares the histories on a grid of any kind among ranks that each hold all of it. Every rank
    !> then gives the same cell arrays, and gets all the tallies. Collective.
    function amplux_grid_replicate(grid, communicator, replicated) bind(C, &
        name="amplux_grid_replicate")
      import
      type(c_ptr), value :: grid
      type(c_ptr), value :: communicator
      type(c_ptr), intent(inout) :: replicated
      integer(c_int) :: amplux_grid_replicate
    end function amplux_grid_replicate

    !> Releases a grid. Simulations and results made from it stay valid. A null grid is ignored.
    function amplux_grid_destroy(grid) bind(C, name="amplux_grid_destroy")
      import
      type(c_ptr), value :: grid
      integer(c_int) :: amplux_grid_destroy
    end function amplux_grid_destroy

    !> The shape of the grid's cell arrays.
    function amplux_grid_shape(grid, rank, shape) bind(C, name="amplux_grid_shape")
      import
      type(c_ptr), value :: grid
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_grid_shape
    end function amplux_grid_shape

    !> Writes the volume of each cell into `out`.
    function amplux_grid_volumes(grid, out) bind(C, name="amplux_grid_volumes")
      import
      type(c_ptr), value :: grid
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_grid_volumes
    end function amplux_grid_volumes

    !> Writes the centre of each cell into `out`.
    function amplux_grid_centers(grid, out) bind(C, name="amplux_grid_centers")
      import
      type(c_ptr), value :: grid
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_grid_centers
    end function amplux_grid_centers

    !> Writes the lower and the upper corner of a box around the whole grid into `out`.
    function amplux_grid_bounds(grid, out) bind(C, name="amplux_grid_bounds")
      import
      type(c_ptr), value :: grid
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_grid_bounds
    end function amplux_grid_bounds

    !> The kind of a grid.
    function amplux_grid_kind(grid, kind) bind(C, name="amplux_grid_kind")
      import
      type(c_ptr), value :: grid
      integer(c_int), intent(inout) :: kind
      integer(c_int) :: amplux_grid_kind
    end function amplux_grid_kind

    !> The shape of a property of a grid. One that the grid was made without has one axis, of length
    !> 0.
    function amplux_grid_property_shape(grid, property, rank, shape) bind(C, &
        name="amplux_grid_property_shape")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: property
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_grid_property_shape
    end function amplux_grid_property_shape

    !> Writes a property of a grid into `out`, which has its shape.
    function amplux_grid_fetch(grid, property, out) bind(C, name="amplux_grid_fetch")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: property
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_grid_fetch
    end function amplux_grid_fetch

    !> Spreads SPH particles over the cells with the cubic spline kernel. No mass is lost: the mass
    !> outside the cells is reported.
    function amplux_grid_deposit_particles(grid, positions, masses, smoothing_lengths, out, &
        mass_outside) bind(C, name="amplux_grid_deposit_particles")
      import
      type(c_ptr), value :: grid
      type(amplux_array), intent(in), optional :: positions
      type(amplux_array), intent(in), optional :: masses
      type(amplux_array), intent(in), optional :: smoothing_lengths
      type(amplux_array), intent(in), optional :: out
      real(c_double), intent(inout) :: mass_outside
      integer(c_int) :: amplux_grid_deposit_particles
    end function amplux_grid_deposit_particles

    !> Resamples a density from another grid. No mass is lost: the mass outside the cells is
    !> reported.
    function amplux_grid_resample(grid, source, density, out, mass_outside) bind(C, &
        name="amplux_grid_resample")
      import
      type(c_ptr), value :: grid
      type(c_ptr), value :: source
      type(amplux_array), intent(in), optional :: density
      type(amplux_array), intent(in), optional :: out
      real(c_double), intent(inout) :: mass_outside
      integer(c_int) :: amplux_grid_resample
    end function amplux_grid_resample

    !> Makes a shell whose density goes as r^-power.
    function amplux_geometry_create_shell(inner_radius, outer_radius, power, geometry) bind(C, &
        name="amplux_geometry_create_shell")
      import
      real(c_double), value :: inner_radius
      real(c_double), value :: outer_radius
      real(c_double), value :: power
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: amplux_geometry_create_shell
    end function amplux_geometry_create_shell

    !> Makes a disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2), with h =
    !> scale_height (R / reference_radius)^flaring.
    function amplux_geometry_create_flared_disk(inner_radius, outer_radius, power, scale_height, &
        reference_radius, flaring, geometry) bind(C, name="amplux_geometry_create_flared_disk")
      import
      real(c_double), value :: inner_radius
      real(c_double), value :: outer_radius
      real(c_double), value :: power
      real(c_double), value :: scale_height
      real(c_double), value :: reference_radius
      real(c_double), value :: flaring
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: amplux_geometry_create_flared_disk
    end function amplux_geometry_create_flared_disk

    !> Makes a torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).
    function amplux_geometry_create_torus(inner_radius, outer_radius, power, polar_index, &
        half_angle, geometry) bind(C, name="amplux_geometry_create_torus")
      import
      real(c_double), value :: inner_radius
      real(c_double), value :: outer_radius
      real(c_double), value :: power
      real(c_double), value :: polar_index
      real(c_double), value :: half_angle
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: amplux_geometry_create_torus
    end function amplux_geometry_create_torus

    !> Makes a disk whose density goes as exp(-R / scale_length - |z| / scale_height), times 1 +
    !> arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).
    function amplux_geometry_create_exponential_disk(scale_length, scale_height, arms, &
        pitch_angle, arm_contrast, geometry) bind(C, &
        name="amplux_geometry_create_exponential_disk")
      import
      real(c_double), value :: scale_length
      real(c_double), value :: scale_height
      integer(c_int32_t), value :: arms
      real(c_double), value :: pitch_angle
      real(c_double), value :: arm_contrast
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: amplux_geometry_create_exponential_disk
    end function amplux_geometry_create_exponential_disk

    !> Makes the sphere that projects to Sersic's profile.
    function amplux_geometry_create_sersic(effective_radius, index, geometry) bind(C, &
        name="amplux_geometry_create_sersic")
      import
      real(c_double), value :: effective_radius
      real(c_double), value :: index
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: amplux_geometry_create_sersic
    end function amplux_geometry_create_sersic

    !> Makes Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2).
    function amplux_geometry_create_plummer(scale_radius, geometry) bind(C, &
        name="amplux_geometry_create_plummer")
      import
      real(c_double), value :: scale_radius
      type(c_ptr), intent(inout) :: geometry
      integer(c_int) :: amplux_geometry_create_plummer
    end function amplux_geometry_create_plummer

    !> Releases a geometry. A null geometry is ignored.
    function amplux_geometry_destroy(geometry) bind(C, name="amplux_geometry_destroy")
      import
      type(c_ptr), value :: geometry
      integer(c_int) :: amplux_geometry_destroy
    end function amplux_geometry_destroy

    !> Writes each cell's mean density, scaled so that the cells hold a mass.
    function amplux_geometry_fill_by_mass(geometry, grid, mass, length_unit, out) bind(C, &
        name="amplux_geometry_fill_by_mass")
      import
      type(c_ptr), value :: geometry
      type(c_ptr), value :: grid
      real(c_double), value :: mass
      real(c_double), value :: length_unit
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_geometry_fill_by_mass
    end function amplux_geometry_fill_by_mass

    !> Writes each cell's mean density, scaled so that the cells have an optical depth from the
    !> origin outwards.
    function amplux_geometry_fill_by_optical_depth(geometry, grid, optical_depth, direction, &
        opacity, length_unit, out) bind(C, name="amplux_geometry_fill_by_optical_depth")
      import
      type(c_ptr), value :: geometry
      type(c_ptr), value :: grid
      real(c_double), value :: optical_depth
      real(c_double), intent(in), optional :: direction(3)
      real(c_double), value :: opacity
      real(c_double), value :: length_unit
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_geometry_fill_by_optical_depth
    end function amplux_geometry_fill_by_optical_depth

    !> Makes a simulation with an empty medium, no source and no camera.
    function amplux_simulation_create(grid, simulation) bind(C, name="amplux_simulation_create")
      import
      type(c_ptr), value :: grid
      type(c_ptr), intent(inout) :: simulation
      integer(c_int) :: amplux_simulation_create
    end function amplux_simulation_create

    !> Releases a simulation. Its results stay valid. A null simulation is ignored.
    function amplux_simulation_destroy(simulation) bind(C, name="amplux_simulation_destroy")
      import
      type(c_ptr), value :: simulation
      integer(c_int) :: amplux_simulation_destroy
    end function amplux_simulation_destroy

    !> Replaces the grid, as after a regrid. All that was given by cell is removed: the medium, the
    !> dust, the gas, its velocity and the volume sources. Other sources, cameras and settings stay,
    !> and so do earlier results.
    function amplux_set_grid(simulation, grid) bind(C, name="amplux_set_grid")
      import
      type(c_ptr), value :: simulation
      type(c_ptr), value :: grid
      integer(c_int) :: amplux_set_grid
    end function amplux_set_grid

    !> Sets the boundary conditions at the two faces across one axis, both open at first. The grid
    !> and its sources then stand for one part of a repeated or mirrored model: cameras see all of
    !> that, and the other tallies are of the one part. Spherical and cylindrical grids are always
    !> open.
    function amplux_set_boundaries(simulation, axis, lower, upper) bind(C, &
        name="amplux_set_boundaries")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: axis
      integer(c_int), value :: lower
      integer(c_int), value :: upper
      integer(c_int) :: amplux_set_boundaries
    end function amplux_set_boundaries

    !> Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from
    !> above, unpolarised; the rest counts as escaped. A camera below sees the light that arrives at
    !> it.
    function amplux_set_floor_albedo(simulation, albedo) bind(C, name="amplux_set_floor_albedo")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: albedo
      integer(c_int) :: amplux_set_floor_albedo
    end function amplux_set_floor_albedo

    !> Sets the length of the grid's unit in metres, 1 at first. Positions and the medium's
    !> coefficients stay in the grid's unit; dust, the light that falls in from outside, and all
    !> tallies are in SI units.
    function amplux_set_length_unit(simulation, metres) bind(C, name="amplux_set_length_unit")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: metres
      integer(c_int) :: amplux_set_length_unit
    end function amplux_set_length_unit

    !> Sets the bins of wavelength. Images, the mean intensity, the flux and the absorbed power gain
    !> a first axis, and are per metre of wavelength. Refused once there are sources, dust or gas.
    function amplux_set_wavelengths(simulation, edges) bind(C, name="amplux_set_wavelengths")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: edges
      integer(c_int) :: amplux_set_wavelengths
    end function amplux_set_wavelengths

    !> Copies a medium in, replacing the last one. Call it again at each step of the host. It is the
    !> same at every wavelength, and adds to any dust.
    function amplux_set_medium(simulation, absorption, scattering, asymmetry, phase_function) &
        bind(C, name="amplux_set_medium")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: absorption
      type(amplux_array), intent(in), optional :: scattering
      type(amplux_array), intent(in), optional :: asymmetry
      integer(c_int), value :: phase_function
      integer(c_int) :: amplux_set_medium
    end function amplux_set_medium

    !> The same as amplux_set_medium(), with each coefficient a density times an opacity. That
    !> product is per metre, and is brought to the grid's unit by the length unit at the time of
    !> this call.
    function amplux_set_medium_from_density(simulation, density, absorption, scattering, &
        asymmetry, phase_function) bind(C, name="amplux_set_medium_from_density")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: density
      type(amplux_array), intent(in), optional :: absorption
      type(amplux_array), intent(in), optional :: scattering
      type(amplux_array), intent(in), optional :: asymmetry
      integer(c_int), value :: phase_function
      integer(c_int) :: amplux_set_medium_from_density
    end function amplux_set_medium_from_density

    !> Makes dust from a table of opacities.
    function amplux_dust_create(wavelengths, absorption, scattering, asymmetry, phase_function, &
        dust) bind(C, name="amplux_dust_create")
      import
      type(amplux_array), intent(in), optional :: wavelengths
      type(amplux_array), intent(in), optional :: absorption
      type(amplux_array), intent(in), optional :: scattering
      type(amplux_array), intent(in), optional :: asymmetry
      integer(c_int), value :: phase_function
      type(c_ptr), intent(inout) :: dust
      integer(c_int) :: amplux_dust_create
    end function amplux_dust_create

    !> Makes dust that scatters by a tabulated Mueller matrix.
    function amplux_dust_create_with_matrix(wavelengths, absorption, scattering, angles, matrix, &
        dust) bind(C, name="amplux_dust_create_with_matrix")
      import
      type(amplux_array), intent(in), optional :: wavelengths
      type(amplux_array), intent(in), optional :: absorption
      type(amplux_array), intent(in), optional :: scattering
      type(amplux_array), intent(in), optional :: angles
      type(amplux_array), intent(in), optional :: matrix
      type(c_ptr), intent(inout) :: dust
      integer(c_int) :: amplux_dust_create_with_matrix
    end function amplux_dust_create_with_matrix

    !> Makes dust of spheres by Mie theory, with their Mueller matrix.
    function amplux_dust_create_mie(wavelengths, n, k, radii, size_distribution, bulk_density, &
        dust) bind(C, name="amplux_dust_create_mie")
      import
      type(amplux_array), intent(in), optional :: wavelengths
      type(amplux_array), intent(in), optional :: n
      type(amplux_array), intent(in), optional :: k
      type(amplux_array), intent(in), optional :: radii
      type(amplux_array), intent(in), optional :: size_distribution
      real(c_double), value :: bulk_density
      type(c_ptr), intent(inout) :: dust
      integer(c_int) :: amplux_dust_create_mie
    end function amplux_dust_create_mie

    !> Reads dust from a table of Draine's, a dustkappa file, or columns under a header with units.
    function amplux_dust_read(path, columns, dust_mass, dust) bind(C, name="amplux_dust_read")
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: columns(*)
      real(c_double), value :: dust_mass
      type(c_ptr), intent(inout) :: dust
      integer(c_int) :: amplux_dust_read
    end function amplux_dust_read

    !> The same as amplux_dust_create_mie(), with the optical constants read from a file.
    function amplux_dust_read_mie(path, columns, radii, size_distribution, bulk_density, dust) &
        bind(C, name="amplux_dust_read_mie")
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: columns(*)
      type(amplux_array), intent(in), optional :: radii
      type(amplux_array), intent(in), optional :: size_distribution
      real(c_double), value :: bulk_density
      type(c_ptr), intent(inout) :: dust
      integer(c_int) :: amplux_dust_read_mie
    end function amplux_dust_read_mie

    !> Releases dust. Simulations that have it stay valid. Null is ignored.
    function amplux_dust_destroy(dust) bind(C, name="amplux_dust_destroy")
      import
      type(c_ptr), value :: dust
      integer(c_int) :: amplux_dust_destroy
    end function amplux_dust_destroy

    !> The shape of a property of dust.
    function amplux_dust_shape(dust, property, rank, shape) bind(C, name="amplux_dust_shape")
      import
      type(c_ptr), value :: dust
      integer(c_int), value :: property
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_dust_shape
    end function amplux_dust_shape

    !> Writes a property of dust into `out`, which has its shape.
    function amplux_dust_fetch(dust, property, out) bind(C, name="amplux_dust_fetch")
      import
      type(c_ptr), value :: dust
      integer(c_int), value :: property
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_dust_fetch
    end function amplux_dust_fetch

    !> The opacities of dust at one wavelength within its table.
    function amplux_dust_at(dust, wavelength, absorption, scattering, asymmetry) bind(C, &
        name="amplux_dust_at")
      import
      type(c_ptr), value :: dust
      real(c_double), value :: wavelength
      real(c_double), intent(inout) :: absorption
      real(c_double), intent(inout) :: scattering
      real(c_double), intent(inout) :: asymmetry
      integer(c_int) :: amplux_dust_at
    end function amplux_dust_at

    !> Adds dust to a simulation with wavelengths, which its table must cover. Each kind has its own
    !> density and temperature, and an index that counts from 0 in the order of adding.
    function amplux_add_dust(simulation, dust, density) bind(C, name="amplux_add_dust")
      import
      type(c_ptr), value :: simulation
      type(c_ptr), value :: dust
      type(amplux_array), intent(in), optional :: density
      integer(c_int) :: amplux_add_dust
    end function amplux_add_dust

    !> Removes all dust, with its temperatures and its heating.
    function amplux_clear_dust(simulation) bind(C, name="amplux_clear_dust")
      import
      type(c_ptr), value :: simulation
      integer(c_int) :: amplux_clear_dust
    end function amplux_clear_dust

    !> Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.
    function amplux_set_dust_density(simulation, index, density) bind(C, &
        name="amplux_set_dust_density")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: index
      type(amplux_array), intent(in), optional :: density
      integer(c_int) :: amplux_set_dust_density
    end function amplux_set_dust_density

    !> Sets the temperature at which one kind of dust emits in later runs, and from which
    !> amplux_solve_dust_temperature() starts.
    function amplux_set_dust_temperature(simulation, index, temperature) bind(C, &
        name="amplux_set_dust_temperature")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: index
      type(amplux_array), intent(in), optional :: temperature
      integer(c_int) :: amplux_set_dust_temperature
    end function amplux_set_dust_temperature

    !> Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.
    function amplux_set_dust_heating(simulation, index, power) bind(C, &
        name="amplux_set_dust_heating")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: index
      type(amplux_array), intent(in), optional :: power
      integer(c_int) :: amplux_set_dust_heating
    end function amplux_set_dust_heating

    !> Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to first
    !> order in v / c. Speeds from 0.1 c on are refused.
    function amplux_set_velocity(simulation, velocity, basis) bind(C, name="amplux_set_velocity")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: velocity
      integer(c_int), value :: basis
      integer(c_int) :: amplux_set_velocity
    end function amplux_set_velocity

    !> Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It can
    !> be added once. Its emission must be added as a source.
    function amplux_add_lyman_alpha(simulation, number_density, temperature, turbulence, recoil) &
        bind(C, name="amplux_add_lyman_alpha")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: number_density
      type(amplux_array), intent(in), optional :: temperature
      type(amplux_array), intent(in), optional :: turbulence
      integer(c_int32_t), value :: recoil
      integer(c_int) :: amplux_add_lyman_alpha
    end function amplux_add_lyman_alpha

    !> Adds free electrons to a simulation with wavelengths. They can be added once. They scatter by
    !> the law of Klein and Nishina, which is Thomson's at long wavelengths, and have relativistic
    !> thermal motion.
    function amplux_add_electrons(simulation, number_density, temperature) bind(C, &
        name="amplux_add_electrons")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: number_density
      type(amplux_array), intent(in), optional :: temperature
      integer(c_int) :: amplux_add_electrons
    end function amplux_add_electrons

    !> Removes the hydrogen, the electrons, the molecules and their collision partners.
    function amplux_clear_gas(simulation) bind(C, name="amplux_clear_gas")
      import
      type(c_ptr), value :: simulation
      integer(c_int) :: amplux_clear_gas
    end function amplux_clear_gas

    !> Reads a molecule from a file in the format of LAMDA.
    function amplux_molecule_read(path, molecule) bind(C, name="amplux_molecule_read")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: molecule
      integer(c_int) :: amplux_molecule_read
    end function amplux_molecule_read

    !> Releases a molecule. Simulations that have it stay valid. Null is ignored.
    function amplux_molecule_destroy(molecule) bind(C, name="amplux_molecule_destroy")
      import
      type(c_ptr), value :: molecule
      integer(c_int) :: amplux_molecule_destroy
    end function amplux_molecule_destroy

    !> The shape of a property of a molecule.
    function amplux_molecule_shape(molecule, property, rank, shape) bind(C, &
        name="amplux_molecule_shape")
      import
      type(c_ptr), value :: molecule
      integer(c_int), value :: property
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_molecule_shape
    end function amplux_molecule_shape

    !> Writes a property of a molecule into `out`, which has its shape.
    function amplux_molecule_fetch(molecule, property, out) bind(C, name="amplux_molecule_fetch")
      import
      type(c_ptr), value :: molecule
      integer(c_int), value :: property
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_molecule_fetch
    end function amplux_molecule_fetch

    !> Adds molecules to a simulation with wavelengths. They emit and absorb in their lines, at
    !> first with the populations of LTE. Each kind has an index that counts from 0 in the order of
    !> adding.
    function amplux_add_molecule(simulation, molecule, number_density, temperature, turbulence) &
        bind(C, name="amplux_add_molecule")
      import
      type(c_ptr), value :: simulation
      type(c_ptr), value :: molecule
      type(amplux_array), intent(in), optional :: number_density
      type(amplux_array), intent(in), optional :: temperature
      type(amplux_array), intent(in), optional :: turbulence
      integer(c_int) :: amplux_add_molecule
    end function amplux_add_molecule

    !> Sets the populations with which one kind of molecule emits and absorbs in later runs, and
    !> from which amplux_solve_populations() starts. An inverted population amplifies its line.
    function amplux_set_populations(simulation, index, populations) bind(C, &
        name="amplux_set_populations")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: index
      type(amplux_array), intent(in), optional :: populations
      integer(c_int) :: amplux_set_populations
    end function amplux_set_populations

    !> Sets the density of a collision partner of all molecules.
    function amplux_set_collision_partner(simulation, partner, number_density) bind(C, &
        name="amplux_set_collision_partner")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: partner
      type(amplux_array), intent(in), optional :: number_density
      integer(c_int) :: amplux_set_collision_partner
    end function amplux_set_collision_partner

    !> Makes the spectrum of a black body.
    function amplux_spectrum_create_blackbody(temperature, spectrum) bind(C, &
        name="amplux_spectrum_create_blackbody")
      import
      real(c_double), value :: temperature
      type(c_ptr), intent(inout) :: spectrum
      integer(c_int) :: amplux_spectrum_create_blackbody
    end function amplux_spectrum_create_blackbody

    !> Makes a spectrum that is linear between the values of a table, and 0 outside it.
    function amplux_spectrum_create_tabulated(wavelengths, values, spectrum) bind(C, &
        name="amplux_spectrum_create_tabulated")
      import
      type(amplux_array), intent(in), optional :: wavelengths
      type(amplux_array), intent(in), optional :: values
      type(c_ptr), intent(inout) :: spectrum
      integer(c_int) :: amplux_spectrum_create_tabulated
    end function amplux_spectrum_create_tabulated

    !> Makes a spectrum of one wavelength.
    function amplux_spectrum_create_line(wavelength, spectrum) bind(C, &
        name="amplux_spectrum_create_line")
      import
      real(c_double), value :: wavelength
      type(c_ptr), intent(inout) :: spectrum
      integer(c_int) :: amplux_spectrum_create_line
    end function amplux_spectrum_create_line

    !> Reads a tabulated spectrum from columns under a header with units.
    function amplux_spectrum_read(path, columns, spectrum) bind(C, name="amplux_spectrum_read")
      import
      character(kind=c_char), intent(in) :: path(*)
      character(kind=c_char), intent(in) :: columns(*)
      type(c_ptr), intent(inout) :: spectrum
      integer(c_int) :: amplux_spectrum_read
    end function amplux_spectrum_read

    !> The shape of a tabulated spectrum's table: 2, then its length. Refused for any other
    !> spectrum.
    function amplux_spectrum_shape(spectrum, rank, shape) bind(C, name="amplux_spectrum_shape")
      import
      type(c_ptr), value :: spectrum
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_spectrum_shape
    end function amplux_spectrum_shape

    !> Writes the table of a tabulated spectrum into `out`: the rising wavelengths, then values with
    !> the integral 1.
    function amplux_spectrum_fetch(spectrum, out) bind(C, name="amplux_spectrum_fetch")
      import
      type(c_ptr), value :: spectrum
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_spectrum_fetch
    end function amplux_spectrum_fetch

    !> Releases a spectrum. Sources that have it stay valid. A null spectrum is ignored.
    function amplux_spectrum_destroy(spectrum) bind(C, name="amplux_spectrum_destroy")
      import
      type(c_ptr), value :: spectrum
      integer(c_int) :: amplux_spectrum_destroy
    end function amplux_spectrum_destroy

    !> Adds an isotropic point source, inside the grid or outside.
    function amplux_add_point_source(simulation, position, luminosity, spectrum, velocity) bind(C, &
        name="amplux_add_point_source")
      import
      type(c_ptr), value :: simulation
      real(c_double), intent(in), optional :: position(3)
      real(c_double), value :: luminosity
      type(c_ptr), value :: spectrum
      real(c_double), intent(in), optional :: velocity(3)
      integer(c_int) :: amplux_add_point_source
    end function amplux_add_point_source

    !> Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no shadow.
    function amplux_add_star(simulation, position, radius, luminosity, spectrum, velocity) bind(C, &
        name="amplux_add_star")
      import
      type(c_ptr), value :: simulation
      real(c_double), intent(in), optional :: position(3)
      real(c_double), value :: radius
      real(c_double), value :: luminosity
      type(c_ptr), value :: spectrum
      real(c_double), intent(in), optional :: velocity(3)
      integer(c_int) :: amplux_add_star
    end function amplux_add_star

    !> Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered
    !> light.
    function amplux_add_beam_source(simulation, position, direction, luminosity, spectrum) bind(C, &
        name="amplux_add_beam_source")
      import
      type(c_ptr), value :: simulation
      real(c_double), intent(in), optional :: position(3)
      real(c_double), intent(in), optional :: direction(3)
      real(c_double), value :: luminosity
      type(c_ptr), value :: spectrum
      integer(c_int) :: amplux_add_beam_source
    end function amplux_add_beam_source

    !> Adds parallel light that falls on every open face of the grid's box that it can reach.
    !> Cameras see only its scattered light.
    function amplux_add_parallel_source(simulation, direction, flux, spectrum) bind(C, &
        name="amplux_add_parallel_source")
      import
      type(c_ptr), value :: simulation
      real(c_double), intent(in), optional :: direction(3)
      real(c_double), value :: flux
      type(c_ptr), value :: spectrum
      integer(c_int) :: amplux_add_parallel_source
    end function amplux_add_parallel_source

    !> Adds isotropic light that falls on every open face of the grid's box. Cameras see it behind
    !> the grid, as direct light.
    function amplux_add_background(simulation, intensity, spectrum) bind(C, &
        name="amplux_add_background")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: intensity
      type(c_ptr), value :: spectrum
      integer(c_int) :: amplux_add_background
    end function amplux_add_background

    !> Adds a background with the spectrum and the intensity of a black body.
    function amplux_add_cosmic_background(simulation, temperature) bind(C, &
        name="amplux_add_cosmic_background")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: temperature
      integer(c_int) :: amplux_add_cosmic_background
    end function amplux_add_cosmic_background

    !> Adds isotropic emission, uniform within each cell. It moves with the medium.
    function amplux_add_volume_source(simulation, luminosity, spectrum) bind(C, &
        name="amplux_add_volume_source")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: luminosity
      type(c_ptr), value :: spectrum
      integer(c_int) :: amplux_add_volume_source
    end function amplux_add_volume_source

    !> Removes every source, so that a host can give new ones.
    function amplux_clear_sources(simulation) bind(C, name="amplux_clear_sources")
      import
      type(c_ptr), value :: simulation
      integer(c_int) :: amplux_clear_sources
    end function amplux_clear_sources

    !> Adds a distant observer. Its images are [row, column], with rows along `up` and columns along
    !> right = up x direction.
    function amplux_add_camera(simulation, name, direction, up, center, width, height, columns, &
        rows) bind(C, name="amplux_add_camera")
      import
      type(c_ptr), value :: simulation
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in), optional :: direction(3)
      real(c_double), intent(in), optional :: up(3)
      real(c_double), intent(in), optional :: center(3)
      real(c_double), value :: width
      real(c_double), value :: height
      integer(c_int64_t), value :: columns
      integer(c_int64_t), value :: rows
      integer(c_int) :: amplux_add_camera
    end function amplux_add_camera

    !> Removes every camera.
    function amplux_clear_cameras(simulation) bind(C, name="amplux_clear_cameras")
      import
      type(c_ptr), value :: simulation
      integer(c_int) :: amplux_clear_cameras
    end function amplux_clear_cameras

    !> Sets the seed, 1 at first. One seed gives the same histories on any number of threads.
    function amplux_set_seed(simulation, seed) bind(C, name="amplux_set_seed")
      import
      type(c_ptr), value :: simulation
      integer(c_int64_t), value :: seed
      integer(c_int) :: amplux_set_seed
    end function amplux_set_seed

    !> Sets the life cycle, explicit at first. Refused if it does not allow the present medium.
    function amplux_set_life_cycle(simulation, life_cycle) bind(C, name="amplux_set_life_cycle")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: life_cycle
      integer(c_int) :: amplux_set_life_cycle
    end function amplux_set_life_cycle

    !> Sets forced scattering, automatic at first.
    function amplux_set_forced_scattering(simulation, forcing) bind(C, &
        name="amplux_set_forced_scattering")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: forcing
      integer(c_int) :: amplux_set_forced_scattering
    end function amplux_set_forced_scattering

    !> Switches a technique on or off.
    function amplux_set_technique(simulation, technique, enabled) bind(C, &
        name="amplux_set_technique")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: technique
      integer(c_int32_t), value :: enabled
      integer(c_int) :: amplux_set_technique
    end function amplux_set_technique

    !> Sets the SIMD instructions, automatic at first. Refused if this processor lacks them.
    function amplux_set_lanes(simulation, lanes) bind(C, name="amplux_set_lanes")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: lanes
      integer(c_int) :: amplux_set_lanes
    end function amplux_set_lanes

    !> Limits the threads that this simulation uses.
    function amplux_set_threads(simulation, threads) bind(C, name="amplux_set_threads")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: threads
      integer(c_int) :: amplux_set_threads
    end function amplux_set_threads

    !> Sets the cell fields that later runs keep.
    function amplux_set_fields(simulation, fields) bind(C, name="amplux_set_fields")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: fields
      integer(c_int) :: amplux_set_fields
    end function amplux_set_fields

    !> Sets the axes of the flux and the force in later runs, Cartesian at first.
    function amplux_set_basis(simulation, basis) bind(C, name="amplux_set_basis")
      import
      type(c_ptr), value :: simulation
      integer(c_int), value :: basis
      integer(c_int) :: amplux_set_basis
    end function amplux_set_basis

    !> Sets the speed that turns power into force in later runs, for a host with units of its own.
    function amplux_set_speed_of_light(simulation, speed) bind(C, &
        name="amplux_set_speed_of_light")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: speed
      integer(c_int) :: amplux_set_speed_of_light
    end function amplux_set_speed_of_light

    !> Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every
    !> scattering takes the light to be unpolarised.
    function amplux_set_polarization(simulation, enabled) bind(C, name="amplux_set_polarization")
      import
      type(c_ptr), value :: simulation
      integer(c_int32_t), value :: enabled
      integer(c_int) :: amplux_set_polarization
    end function amplux_set_polarization

    !> Sets when the iteration of dust temperatures, populations or saturation ends.
    function amplux_set_iteration_limits(simulation, tolerance, max_iterations) bind(C, &
        name="amplux_set_iteration_limits")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: tolerance
      integer(c_int64_t), value :: max_iterations
      integer(c_int) :: amplux_set_iteration_limits
    end function amplux_set_iteration_limits

    !> Lets later runs stop before their count of histories, at whichever limit comes first.
    function amplux_set_run_limits(simulation, relative_error, max_seconds) bind(C, &
        name="amplux_set_run_limits")
      import
      type(c_ptr), value :: simulation
      real(c_double), value :: relative_error
      real(c_double), value :: max_seconds
      integer(c_int) :: amplux_set_run_limits
    end function amplux_set_run_limits

    !> Has amplux_run() and amplux_resume() save their result to a file at their start, as they go
    !> and at their end. If the file is there already, the call continues from it, and ends as an
    !> uninterrupted one would. A file of another model, seed or method is refused, and left as it
    !> is.
    function amplux_set_checkpoint(simulation, path, seconds) bind(C, &
        name="amplux_set_checkpoint")
      import
      type(c_ptr), value :: simulation
      character(kind=c_char), intent(in) :: path(*)
      real(c_double), value :: seconds
      integer(c_int) :: amplux_set_checkpoint
    end function amplux_set_checkpoint

    !> Sends the simulation's log to the host. Without a callback the library is silent. The
    !> callback runs on the thread that called into the library, and must not change the simulation.
    function amplux_set_log_callback(simulation, callback, level, user_data) bind(C, &
        name="amplux_set_log_callback")
      import
      type(c_ptr), value :: simulation
      type(c_funptr), value :: callback
      integer(c_int), value :: level
      type(c_ptr), value :: user_data
      integer(c_int) :: amplux_set_log_callback
    end function amplux_set_log_callback

    !> Reports progress at the start and end of a run and about every 50 ms between, and lets the
    !> host cancel. A cancelled run succeeds, with the histories that it finished. The callback runs
    !> on the thread that called into the library, and must not change the simulation.
    function amplux_set_progress_callback(simulation, callback, user_data) bind(C, &
        name="amplux_set_progress_callback")
      import
      type(c_ptr), value :: simulation
      type(c_funptr), value :: callback
      type(c_ptr), value :: user_data
      integer(c_int) :: amplux_set_progress_callback
    end function amplux_set_progress_callback

    !> Follows packets through the medium. A medium with gain is first tested for criticality.
    function amplux_run(simulation, histories, result) bind(C, name="amplux_run")
      import
      type(c_ptr), value :: simulation
      integer(c_int64_t), value :: histories
      type(c_ptr), intent(inout) :: result
      integer(c_int) :: amplux_run
    end function amplux_run

    !> Adds histories to the result of an earlier run, which may be a loaded one, with the fields
    !> that it kept. Refused unless the simulation has the same model, seed and method.
    function amplux_resume(simulation, earlier, histories, result) bind(C, name="amplux_resume")
      import
      type(c_ptr), value :: simulation
      type(c_ptr), value :: earlier
      integer(c_int64_t), value :: histories
      type(c_ptr), intent(inout) :: result
      integer(c_int) :: amplux_resume
    end function amplux_resume

    !> Finds the temperatures at which all dust is in equilibrium: it emits the power that it
    !> absorbs, its own light included, plus the host's heating. It starts from the present
    !> temperatures and leaves the new ones in the simulation, so later runs include the dust's
    !> emission. The result has the temperatures and the energy budget; amplux_result_converged()
    !> says whether the iteration converged.
    function amplux_solve_dust_temperature(simulation, histories, result) bind(C, &
        name="amplux_solve_dust_temperature")
      import
      type(c_ptr), value :: simulation
      integer(c_int64_t), value :: histories
      type(c_ptr), intent(inout) :: result
      integer(c_int) :: amplux_solve_dust_temperature
    end function amplux_solve_dust_temperature

    !> Finds the populations at which all molecules are in statistical equilibrium with their
    !> collision partners and with the light in all their lines, whatever the bins. It starts from
    !> the present populations and leaves the new ones in the simulation.
    !> amplux_fetch_molecule_tally() reads the result, and amplux_result_converged() says whether
    !> the iteration converged.
    function amplux_solve_populations(simulation, rays, result) bind(C, &
        name="amplux_solve_populations")
      import
      type(c_ptr), value :: simulation
      integer(c_int64_t), value :: rays
      type(c_ptr), intent(inout) :: result
      integer(c_int) :: amplux_solve_populations
    end function amplux_solve_populations

    !> Finds the steady state in which each negative absorption of the medium is that given to
    !> amplux_set_medium() over 1 + J / J_sat, where J is the cell's mean intensity, summed over any
    !> wavelengths. Later runs have that gain, until the medium is set again. The result is that of
    !> a run in that state, with the saturation; amplux_result_converged() also says whether the
    !> iteration converged.
    function amplux_solve_saturation(simulation, saturation_intensity, histories, result) bind(C, &
        name="amplux_solve_saturation")
      import
      type(c_ptr), value :: simulation
      type(amplux_array), intent(in), optional :: saturation_intensity
      integer(c_int64_t), value :: histories
      type(c_ptr), intent(inout) :: result
      integer(c_int) :: amplux_solve_saturation
    end function amplux_solve_saturation

    !> Estimates the multiplication factor k, the growth of the light from one order of scattering
    !> to the next. A steady state exists only for k < 1. Succeeds for any k. Needs a source only
    !> with two-stream scattering, whose light stays on the straight lines through the sources.
    function amplux_estimate_multiplication(simulation, k, error) bind(C, &
        name="amplux_estimate_multiplication")
      import
      type(c_ptr), value :: simulation
      real(c_double), intent(inout) :: k
      real(c_double), intent(inout) :: error
      integer(c_int) :: amplux_estimate_multiplication
    end function amplux_estimate_multiplication

    !> Estimates the factor on every negative absorption that would make k equal 1. Refused for a
    !> medium without gain or without scattering, which no factor makes critical.
    function amplux_estimate_critical_gain(simulation, factor, error) bind(C, &
        name="amplux_estimate_critical_gain")
      import
      type(c_ptr), value :: simulation
      real(c_double), intent(inout) :: factor
      real(c_double), intent(inout) :: error
      integer(c_int) :: amplux_estimate_critical_gain
    end function amplux_estimate_critical_gain

    !> Releases a result. A null result is ignored.
    function amplux_result_destroy(result) bind(C, name="amplux_result_destroy")
      import
      type(c_ptr), value :: result
      integer(c_int) :: amplux_result_destroy
    end function amplux_result_destroy

    !> The shape of a tally. Refused for a field that the run did not keep.
    function amplux_result_tally_shape(result, tally, rank, shape) bind(C, &
        name="amplux_result_tally_shape")
      import
      type(c_ptr), value :: result
      integer(c_int), value :: tally
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_result_tally_shape
    end function amplux_result_tally_shape

    !> Writes one statistic of a tally into `out`, which has the tally's shape.
    function amplux_fetch_tally(result, tally, statistic, out) bind(C, name="amplux_fetch_tally")
      import
      type(c_ptr), value :: result
      integer(c_int), value :: tally
      integer(c_int), value :: statistic
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_tally
    end function amplux_fetch_tally

    !> The shape of a camera's images: any bins of wavelength, then rows, then columns.
    function amplux_result_image_shape(result, camera, rank, shape) bind(C, &
        name="amplux_result_image_shape")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: camera(*)
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_result_image_shape
    end function amplux_result_image_shape

    !> Writes one statistic of an image into `out`, indexed [row, column]. The value is the surface
    !> brightness averaged over each pixel: for an unobscured source, sum x pixel area = L / 4 pi.
    function amplux_fetch_image(result, camera, component, stokes, statistic, out) bind(C, &
        name="amplux_fetch_image")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: camera(*)
      integer(c_int), value :: component
      integer(c_int), value :: stokes
      integer(c_int), value :: statistic
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_image
    end function amplux_fetch_image

    !> Writes one statistic of the spectrum of all the light in a camera's field of view into `out`,
    !> by bin of wavelength. The value is the flux per metre of wavelength. Refused without
    !> wavelengths.
    function amplux_fetch_sed(result, camera, component, stokes, distance, statistic, out) bind(C, &
        name="amplux_fetch_sed")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: camera(*)
      integer(c_int), value :: component
      integer(c_int), value :: stokes
      real(c_double), value :: distance
      integer(c_int), value :: statistic
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_sed
    end function amplux_fetch_sed

    !> Writes one statistic of a camera's image into `out`, which has the image's shape, per m/s of
    !> the velocity v = c (wavelength / rest_wavelength - 1), which is positive away from the
    !> camera.
    function amplux_fetch_velocity_cube(result, camera, rest_wavelength, statistic, out) bind(C, &
        name="amplux_fetch_velocity_cube")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: camera(*)
      real(c_double), value :: rest_wavelength
      integer(c_int), value :: statistic
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_velocity_cube
    end function amplux_fetch_velocity_cube

    !> Writes one statistic of a moment of a camera's velocity cube into `out`, indexed [row,
    !> column]. Each bin's light is at its middle, and the error takes the bins to be independent. A
    !> pixel without light has 0. So has one whose moment is undefined, as a negative variance is,
    !> but its error is infinite.
    function amplux_fetch_moment_map(result, camera, rest_wavelength, order, subtract_continuum, &
        statistic, out) bind(C, name="amplux_fetch_moment_map")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: camera(*)
      real(c_double), value :: rest_wavelength
      integer(c_int32_t), value :: order
      integer(c_int32_t), value :: subtract_continuum
      integer(c_int), value :: statistic
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_moment_map
    end function amplux_fetch_moment_map

    !> The shape of a tally of a result of amplux_solve_populations().
    function amplux_result_molecule_tally_shape(result, index, tally, rank, shape) bind(C, &
        name="amplux_result_molecule_tally_shape")
      import
      type(c_ptr), value :: result
      integer(c_int32_t), value :: index
      integer(c_int), value :: tally
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_result_molecule_tally_shape
    end function amplux_result_molecule_tally_shape

    !> Writes one statistic of a tally of one kind of molecule into `out`, which has its shape.
    function amplux_fetch_molecule_tally(result, index, tally, statistic, out) bind(C, &
        name="amplux_fetch_molecule_tally")
      import
      type(c_ptr), value :: result
      integer(c_int32_t), value :: index
      integer(c_int), value :: tally
      integer(c_int), value :: statistic
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_molecule_tally
    end function amplux_fetch_molecule_tally

    !> The power of all sources, which absorbed and escaped power add up to within their errors.
    function amplux_result_emitted(result, power) bind(C, name="amplux_result_emitted")
      import
      type(c_ptr), value :: result
      real(c_double), intent(inout) :: power
      integer(c_int) :: amplux_result_emitted
    end function amplux_result_emitted

    !> A count of what the result holds.
    function amplux_result_count(result, counter, count) bind(C, name="amplux_result_count")
      import
      type(c_ptr), value :: result
      integer(c_int), value :: counter
      integer(c_int64_t), intent(inout) :: count
      integer(c_int) :: amplux_result_count
    end function amplux_result_count

    !> The wall time of the whole run, with its pilot run and its test of criticality.
    function amplux_result_seconds(result, seconds) bind(C, name="amplux_result_seconds")
      import
      type(c_ptr), value :: result
      real(c_double), intent(inout) :: seconds
      integer(c_int) :: amplux_result_seconds
    end function amplux_result_seconds

    !> Whether the errors are reliable: the mean relative error R and the mean relative variance of
    !> the variance (VOV) over the non-zero bins are below 0.1 for every image, for the mean
    !> intensity if it is kept, and for the escaped power; so is the mean of R weighted by the bins'
    !> light, and by their absorbed power; every camera saw light; the scores have no tail too heavy
    !> for a variance; and no audit has failed. Each reason against it but plain noise is in the
    !> warnings.
    function amplux_result_converged(result, converged) bind(C, name="amplux_result_converged")
      import
      type(c_ptr), value :: result
      integer(c_int32_t), intent(inout) :: converged
      integer(c_int) :: amplux_result_converged
    end function amplux_result_converged

    !> One of the result's warnings: a sentence with the cause, the tally or cell at fault, and the
    !> cure.
    function amplux_result_warning(result, index, first_index, text) bind(C, &
        name="amplux_result_warning")
      import
      type(c_ptr), value :: result
      integer(c_int32_t), value :: index
      integer(c_int32_t), value :: first_index
      type(c_ptr), intent(inout) :: text
      integer(c_int) :: amplux_result_warning
    end function amplux_result_warning

    !> The multiplication factor k that the run found. Both numbers are NaN where it made no
    !> estimate, as for a medium without gain.
    function amplux_result_multiplication(result, k, error) bind(C, &
        name="amplux_result_multiplication")
      import
      type(c_ptr), value :: result
      real(c_double), intent(inout) :: k
      real(c_double), intent(inout) :: error
      integer(c_int) :: amplux_result_multiplication
    end function amplux_result_multiplication

    !> Why the run ended.
    function amplux_result_stop(result, stop) bind(C, name="amplux_result_stop")
      import
      type(c_ptr), value :: result
      integer(c_int), intent(inout) :: stop
      integer(c_int) :: amplux_result_stop
    end function amplux_result_stop

    !> Whether the run forced scattering.
    function amplux_result_forced_scattering(result, forcing) bind(C, &
        name="amplux_result_forced_scattering")
      import
      type(c_ptr), value :: result
      integer(c_int), intent(inout) :: forcing
      integer(c_int) :: amplux_result_forced_scattering
    end function amplux_result_forced_scattering

    !> The SIMD instructions that the run used.
    function amplux_result_lanes(result, lanes) bind(C, name="amplux_result_lanes")
      import
      type(c_ptr), value :: result
      integer(c_int), intent(inout) :: lanes
      integer(c_int) :: amplux_result_lanes
    end function amplux_result_lanes

    !> The grid that the result's cell arrays are on.
    function amplux_result_grid(result, grid) bind(C, name="amplux_result_grid")
      import
      type(c_ptr), value :: result
      type(c_ptr), intent(inout) :: grid
      integer(c_int) :: amplux_result_grid
    end function amplux_result_grid

    !> A camera of the result, as amplux_add_camera() was given it.
    function amplux_result_camera(result, index, name, direction, up, center, width, height, &
        columns, rows) bind(C, name="amplux_result_camera")
      import
      type(c_ptr), value :: result
      integer(c_int32_t), value :: index
      type(c_ptr), intent(inout) :: name
      real(c_double), intent(inout) :: direction(3)
      real(c_double), intent(inout) :: up(3)
      real(c_double), intent(inout) :: center(3)
      real(c_double), intent(inout) :: width
      real(c_double), intent(inout) :: height
      integer(c_int64_t), intent(inout) :: columns
      integer(c_int64_t), intent(inout) :: rows
      integer(c_int) :: amplux_result_camera
    end function amplux_result_camera

    !> The seed of the result's histories.
    function amplux_result_seed(result, seed) bind(C, name="amplux_result_seed")
      import
      type(c_ptr), value :: result
      integer(c_int64_t), intent(inout) :: seed
      integer(c_int) :: amplux_result_seed
    end function amplux_result_seed

    !> The shape of a setting of a result.
    function amplux_result_setting_shape(result, setting, rank, shape) bind(C, &
        name="amplux_result_setting_shape")
      import
      type(c_ptr), value :: result
      integer(c_int), value :: setting
      integer(c_int32_t), intent(inout) :: rank
      integer(c_int64_t), intent(inout) :: shape(8)
      integer(c_int) :: amplux_result_setting_shape
    end function amplux_result_setting_shape

    !> Writes a setting of a result into `out`, which has its shape.
    function amplux_fetch_setting(result, setting, out) bind(C, name="amplux_fetch_setting")
      import
      type(c_ptr), value :: result
      integer(c_int), value :: setting
      type(amplux_array), intent(in), optional :: out
      integer(c_int) :: amplux_fetch_setting
    end function amplux_fetch_setting

    !> Writes a result to an HDF5 file, which every later release can load. The file takes the place
    !> of any old one in one step, so a failure or a killed process leaves the old one intact. With
    !> ranks it is collective, and rank 0 writes one file for the whole grid. Refused in a build
    !> without HDF5.
    function amplux_result_save(result, path) bind(C, name="amplux_result_save")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int) :: amplux_result_save
    end function amplux_result_save

    !> Writes the same file as amplux_result_save(), from the calling rank alone. Refused for a grid
    !> of which each rank holds only a part.
    function amplux_result_save_alone(result, path) bind(C, name="amplux_result_save_alone")
      import
      type(c_ptr), value :: result
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int) :: amplux_result_save_alone
    end function amplux_result_save_alone

    !> Reads a saved result or a checkpoint, whole, on this rank alone. Every fetch then gives the
    !> bits that it gave before saving. A file of a newer format, or a damaged one, is refused.
    function amplux_result_load(path, result) bind(C, name="amplux_result_load")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr), intent(inout) :: result
      integer(c_int) :: amplux_result_load
    end function amplux_result_load
  end interface
end module amplux_c
