!> Grids: the geometry of the cells. `comm` is a communicator from `use mpi` or `use mpi_f08`.
module amplux_grids
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_cells, only: by_cell, with_cells
  use amplux_interop, only: or_default, report
  use amplux_handles, only: adopt, handle_notes, notes_of
  use amplux_ranks, only: amplux_communicator, joined
  implicit none
  private

  type, public, extends(with_cells) :: amplux_grid
  contains
    procedure :: replicate
    procedure, private :: create_cartesian_view, create_cartesian_64, create_cartesian_32
    generic :: create_cartesian => create_cartesian_view, create_cartesian_64, create_cartesian_32
    procedure, private :: create_spherical_view, create_spherical_64, create_spherical_32
    generic :: create_spherical => create_spherical_view, create_spherical_64, create_spherical_32
    procedure, private :: create_cylindrical_view, create_cylindrical_64, create_cylindrical_32
    generic :: create_cylindrical => create_cylindrical_view, create_cylindrical_64, &
      create_cylindrical_32
    procedure, private :: create_blocks_view, create_blocks_64, create_blocks_32
    generic :: create_blocks => create_blocks_view, create_blocks_64, create_blocks_32
    procedure, private :: create_patches_view, create_patches_64, create_patches_32
    generic :: create_patches => create_patches_view, create_patches_64, create_patches_32
    procedure, private :: create_octree_view, create_octree_64, create_octree_32
    generic :: create_octree => create_octree_view, create_octree_64, create_octree_32
    procedure, private :: create_octree_from_density_view, create_octree_from_density_64, &
      create_octree_from_density_32
    generic :: create_octree_from_density => create_octree_from_density_view, &
      create_octree_from_density_64, create_octree_from_density_32
    procedure, private :: create_octree_from_particles_view, create_octree_from_particles_64, &
      create_octree_from_particles_32
    generic :: create_octree_from_particles => create_octree_from_particles_view, &
      create_octree_from_particles_64, create_octree_from_particles_32
    procedure, private :: create_voronoi_view, create_voronoi_64, create_voronoi_32
    generic :: create_voronoi => create_voronoi_view, create_voronoi_64, create_voronoi_32
  end type amplux_grid

contains

  !> Makes a Cartesian grid from the rising positions of its cell faces.
  subroutine create_cartesian_view(self, x_edges, y_edges, z_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: x_edges, y_edges, z_edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_grid_create_cartesian(x_edges, y_edges, z_edges, made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_cartesian_view

  !> Makes a spherical grid. Cell arrays have an axis for each array of edges that is given.
  subroutine create_spherical_view(self, r_edges, theta_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: r_edges
    type(amplux_array), intent(in), optional :: theta_edges, phi_edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_grid_create_spherical(r_edges, theta_edges, phi_edges, made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_spherical_view

  !> Makes a cylindrical grid. Cell arrays are (r, z) or (r, z, phi).
  subroutine create_cylindrical_view(self, r_edges, z_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: r_edges, z_edges
    type(amplux_array), intent(in), optional :: phi_edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_grid_create_cylindrical(r_edges, z_edges, phi_edges, made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_cylindrical_view

  !> Makes a grid of leaf blocks, with corners as (block, 3). Cell arrays are (block, x, y, z). With
  !> `block_last` they are (x, y, z, block), also for its simulations and their results.
  subroutine create_blocks_view(self, lower, upper, cells_per_block, comm, block_last, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: lower, upper
    integer, intent(in) :: cells_per_block(3)
    logical, intent(in), optional :: block_last
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made

    if (.not. joined(comm, ranks, stat, errmsg)) return
    made = c_null_ptr
    call report(amplux_grid_create_blocks(lower, upper, int(cells_per_block, c_int64_t), &
                                          ranks%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy, handle_notes(or_default(block_last, .false.)))
  end subroutine create_blocks_view

  !> Makes a grid of nested patches, with corners and counts of cells as (patch, 3).
  subroutine create_patches_view(self, lower, upper, cells, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: lower, upper
    integer, intent(in) :: cells(:, :)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made
    real(c_double), allocatable, target :: counts(:, :)
    type(handle_notes) :: notes

    if (.not. joined(comm, ranks, stat, errmsg)) return
    allocate (counts, source=real(cells, c_double))
    allocate (notes%patch_cells, source=cells)
    made = c_null_ptr
    call report(amplux_grid_create_patches(lower, upper, amplux_view(counts), ranks%c_handle(), &
                                           made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy, notes)
  end subroutine create_patches_view

  !> Makes a grid of an octree's leaves, with centres as (leaf, 3), and widths so or as (leaf).
  subroutine create_octree_view(self, centers, widths, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: centers, widths
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made

    if (.not. joined(comm, ranks, stat, errmsg)) return
    made = c_null_ptr
    call report(amplux_grid_create_octree(centers, widths, ranks%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_octree_view

  !> Makes an octree whose leaves hold at most a share of the mass on another grid.
  subroutine create_octree_from_density_view(self, source, density, max_mass_fraction, max_level, &
                                             stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_grid), intent(in) :: source
    type(amplux_array), intent(in) :: density
    real(c_double), intent(in), optional :: max_mass_fraction
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_grid_create_octree_from_density(source%c_handle(), &
                                                       by_cell(source, density), &
                                                       or_default(max_mass_fraction, 1d-4), &
                                                       or_default(max_level, 10), made), stat, &
                                                       errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_octree_from_density_view

  !> Makes an octree over a box, refined where particles crowd. Positions are (particle, 3).
  subroutine create_octree_from_particles_view(self, positions, lower, upper, max_particles, &
                                               max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: positions
    real(c_double), intent(in) :: lower(3), upper(3)
    integer, intent(in), optional :: max_particles, max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int64_t) :: most

    most = or_default(max_particles, 8)
    made = c_null_ptr
    call report(amplux_grid_create_octree_from_particles(positions, lower, upper, most, &
                                                         or_default(max_level, 20), made), stat, &
                                                         errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_octree_from_particles_view

  !> Makes the Voronoi cells of sites, as (site, 3), in a box.
  subroutine create_voronoi_view(self, sites, lower, upper, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: sites
    real(c_double), intent(in) :: lower(3), upper(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_grid_create_voronoi(sites, lower, upper, made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine create_voronoi_view

  !> Replaces the grid by one whose histories are shared among ranks that each hold all of it.
  subroutine replicate(self, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    class(*), intent(in) :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made

    if (.not. joined(comm, ranks, stat, errmsg)) return
    made = c_null_ptr
    call report(amplux_grid_replicate(self%c_handle(), ranks%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy, notes_of(self))
  end subroutine replicate

  include "kinds/amplux_grids.inc"
end module amplux_grids
