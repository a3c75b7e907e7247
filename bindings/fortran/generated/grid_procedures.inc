! Generated from amplux.h and amplux_grids.f90 by `make bindings`. Do not edit.

  !> Makes a Cartesian grid of any spacing.
  !> `x_edges`: In the grid's unit. Rising positions of the cell faces along x: one axis, at least
  !> two values.
  !> `y_edges`: In the grid's unit. The same along y.
  !> `z_edges`: In the grid's unit. The same along z.
  subroutine grid_create_cartesian(self, x_edges, y_edges, z_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: x_edges
    type(amplux_array), intent(in) :: y_edges
    type(amplux_array), intent(in) :: z_edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_grid_create_cartesian(x_edges, y_edges, z_edges, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_cartesian

  !> Makes a spherical grid about the origin, with its pole along z. Cell arrays have an axis for
  !> each array of edges that is given. An inner hole and all that a wedge leaves out are empty
  !> space.
  !> `r_edges`: In the grid's unit. Rising radii, from 0 or above.
  !> `theta_edges`: In rad. Rising angles from the pole, between 0 and pi. May be left out, for all.
  !> `phi_edges`: In rad. Rising angles from x towards y, that span at most 2 pi. May be left out,
  !> for all.
  subroutine grid_create_spherical(self, r_edges, theta_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: r_edges
    type(amplux_array), intent(in), optional :: theta_edges
    type(amplux_array), intent(in), optional :: phi_edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_grid_create_spherical(r_edges, theta_edges, phi_edges, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_spherical

  !> Makes a cylindrical grid about the z axis. Cell arrays are indexed [r, z] or [r, z, phi]. An
  !> inner hole and all that a wedge leaves out are empty space.
  !> `r_edges`: In the grid's unit. Rising distances from the axis, from 0 or above.
  !> `z_edges`: In the grid's unit. Rising heights.
  !> `phi_edges`: In rad. Rising angles from x towards y, that span at most 2 pi. May be left out,
  !> for all.
  subroutine grid_create_cylindrical(self, r_edges, z_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: r_edges
    type(amplux_array), intent(in) :: z_edges
    type(amplux_array), intent(in), optional :: phi_edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_grid_create_cylindrical(r_edges, z_edges, phi_edges, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_cylindrical

  !> Makes a grid of the leaves of an octree, in any order. They must fill a box, with no gap or
  !> overlap. Cell arrays are indexed [leaf].
  !> `centers`: In the grid's unit. As [leaf, 3].
  !> `widths`: In the grid's unit. As [leaf] for cubes, or [leaf, 3].
  !> `communicator`: May be left out. With one, each rank gives only its own leaves.
  subroutine grid_create_octree(self, centers, widths, comm, stat, errmsg)
    use amplux_ranks, only: amplux_communicator, joined
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: centers
    type(amplux_array), intent(in) :: widths
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made
    integer(c_int) :: status

    if (.not. joined(comm, ranks, stat, errmsg)) return
    made = c_null_ptr
    status = amplux_grid_create_octree(centers, widths, ranks%c_handle(), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_octree

  !> Makes an octree over the box of another grid, refined by a density on that grid. `resample`
  !> then resamples the density onto it.
  !> `density`: By cell, in kg/m^3. Not negative.
  !> `max_mass_fraction`: A leaf with a larger fraction of the mass is split.
  !> `max_level`: The highest level of refinement.
  subroutine grid_create_octree_from_density(self, source, density, max_mass_fraction, max_level, &
      stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    class(amplux_grid), intent(in) :: source
    type(amplux_array), intent(in) :: density
    real(c_double), intent(in), optional :: max_mass_fraction
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_grid_create_octree_from_density(source%c_handle(), by_cell(source, density), &
        or_default(max_mass_fraction, 0.0001_c_double), or_default(max_level, 10), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_octree_from_density

  !> Makes an octree over a box, refined where the particles are dense.
  !> `positions`: In the grid's unit. As [particle, 3]. Those outside the box do not count.
  !> `lower`: In the grid's unit. The lower corner of the box.
  !> `upper`: In the grid's unit. The upper corner.
  !> `max_particles`: A leaf with more is split.
  !> `max_level`: The highest level of refinement.
  subroutine grid_create_octree_from_particles(self, positions, lower, upper, max_particles, &
      max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: positions
    real(c_double), intent(in) :: lower(3)
    real(c_double), intent(in) :: upper(3)
    integer, intent(in), optional :: max_particles
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_grid_create_octree_from_particles(positions, lower, upper, &
        int(or_default(max_particles, 8), c_int64_t), or_default(max_level, 20), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_octree_from_particles

  !> Makes the Voronoi cells of sites in a box. Cell arrays are indexed [site].
  !> `sites`: In the grid's unit. As [site, 3], each in the box and no two the same.
  !> `lower`: In the grid's unit. The lower corner of the box.
  !> `upper`: In the grid's unit. The upper corner.
  subroutine grid_create_voronoi(self, sites, lower, upper, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: sites
    real(c_double), intent(in) :: lower(3)
    real(c_double), intent(in) :: upper(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_grid_create_voronoi(sites, lower, upper, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_grid_destroy)
  end subroutine grid_create_voronoi

  !> Writes the volume of each cell into `out`.
  !> `out`: By cell.
  subroutine grid_volumes(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_grid_volumes(self%c_handle(), by_cell(self, out))
    call report(status, stat, errmsg)
  end subroutine grid_volumes

  !> Writes the centre of each cell into `out`.
  !> `out`: By cell, with a last axis of 3, in the grid's unit.
  subroutine grid_centers(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_grid_centers(self%c_handle(), by_cell(self, out, vector=.true.))
    call report(status, stat, errmsg)
  end subroutine grid_centers

  !> Writes the lower and the upper corner of a box around the whole grid into `out`.
  !> `out`: In the grid's unit. As [2, 3].
  subroutine grid_bounds(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_grid_bounds(self%c_handle(), out)
    call report(status, stat, errmsg)
  end subroutine grid_bounds

  !> Spreads SPH particles over the cells with the cubic spline kernel. No mass is lost: the mass
  !> outside the cells is reported.
  !> `positions`: In the grid's unit. As [particle, 3].
  !> `masses`: In kg. By particle, or a scalar.
  !> `smoothing_lengths`: In the grid's unit. By particle, or a scalar. The kernel reaches twice as
  !> far.
  !> `out`: By cell. The mass per unit volume.
  !> `mass_outside`: The mass that lies in no cell.
  subroutine grid_deposit(self, positions, masses, smoothing_lengths, out, mass_outside, stat, &
      errmsg)
    class(amplux_grid), intent(in) :: self
    type(amplux_array), intent(in) :: positions
    type(amplux_array), intent(in) :: masses
    type(amplux_array), intent(in) :: smoothing_lengths
    type(amplux_array), intent(in) :: out  ! Written.
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_grid_deposit_particles(self%c_handle(), positions, masses, smoothing_lengths, &
        by_cell(self, out), mass_outside)
    call report(status, stat, errmsg)
  end subroutine grid_deposit

  !> Resamples a density from another grid. No mass is lost: the mass outside the cells is reported.
  !> `density`: By cell. Not negative.
  !> `out`: By cell. The density on this grid.
  !> `mass_outside`: The mass that lies in no cell.
  subroutine grid_resample(self, source, density, out, mass_outside, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    class(amplux_grid), intent(in) :: source
    type(amplux_array), intent(in) :: density
    type(amplux_array), intent(in) :: out  ! Written.
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_grid_resample(self%c_handle(), source%c_handle(), by_cell(source, density), &
        by_cell(self, out), mass_outside)
    call report(status, stat, errmsg)
  end subroutine grid_resample

  subroutine grid_create_blocks_real64(self, lower, upper, cells_per_block, comm, block_last, &
      stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: lower(..)
    real(c_double), intent(in), target :: upper(..)
    integer, intent(in) :: cells_per_block(3)
    class(*), intent(in), optional :: comm
    logical, intent(in), optional :: block_last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_blocks(self, amplux_view(lower), amplux_view(upper), cells_per_block, comm, &
        block_last, stat, errmsg)
  end subroutine grid_create_blocks_real64

  subroutine grid_create_blocks_real32(self, lower, upper, cells_per_block, comm, block_last, &
      stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: lower(..)
    real(c_float), intent(in), target :: upper(..)
    integer, intent(in) :: cells_per_block(3)
    class(*), intent(in), optional :: comm
    logical, intent(in), optional :: block_last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_blocks(self, amplux_view(lower), amplux_view(upper), cells_per_block, comm, &
        block_last, stat, errmsg)
  end subroutine grid_create_blocks_real32

  subroutine grid_create_patches_real64(self, lower, upper, cells, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: lower(..)
    real(c_double), intent(in), target :: upper(..)
    integer, intent(in) :: cells(:, :)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_patches(self, amplux_view(lower), amplux_view(upper), cells, comm, stat, &
        errmsg)
  end subroutine grid_create_patches_real64

  subroutine grid_create_patches_real32(self, lower, upper, cells, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: lower(..)
    real(c_float), intent(in), target :: upper(..)
    integer, intent(in) :: cells(:, :)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_patches(self, amplux_view(lower), amplux_view(upper), cells, comm, stat, &
        errmsg)
  end subroutine grid_create_patches_real32

  subroutine grid_widths_real64(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_widths(self, amplux_view(out), stat, errmsg)
  end subroutine grid_widths_real64

  subroutine grid_widths_real32(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_widths(self, amplux_view(out), stat, errmsg)
  end subroutine grid_widths_real32

  subroutine grid_create_cartesian_real64(self, x_edges, y_edges, z_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: x_edges(..)
    real(c_double), intent(in), target :: y_edges(..)
    real(c_double), intent(in), target :: z_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_cartesian(self, amplux_view(x_edges), amplux_view(y_edges), &
        amplux_view(z_edges), stat, errmsg)
  end subroutine grid_create_cartesian_real64

  subroutine grid_create_cartesian_real32(self, x_edges, y_edges, z_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: x_edges(..)
    real(c_float), intent(in), target :: y_edges(..)
    real(c_float), intent(in), target :: z_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_cartesian(self, amplux_view(x_edges), amplux_view(y_edges), &
        amplux_view(z_edges), stat, errmsg)
  end subroutine grid_create_cartesian_real32

  subroutine grid_create_spherical_real64(self, r_edges, theta_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: r_edges(..)
    real(c_double), intent(in), target, optional :: theta_edges(..)
    real(c_double), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: theta_edges_view
    type(amplux_array), allocatable :: phi_edges_view

    if (present(theta_edges)) theta_edges_view = amplux_view(theta_edges)
    if (present(phi_edges)) phi_edges_view = amplux_view(phi_edges)
    call grid_create_spherical(self, amplux_view(r_edges), theta_edges_view, phi_edges_view, stat, &
        errmsg)
  end subroutine grid_create_spherical_real64

  subroutine grid_create_spherical_real32(self, r_edges, theta_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: r_edges(..)
    real(c_float), intent(in), target, optional :: theta_edges(..)
    real(c_float), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: theta_edges_view
    type(amplux_array), allocatable :: phi_edges_view

    if (present(theta_edges)) theta_edges_view = amplux_view(theta_edges)
    if (present(phi_edges)) phi_edges_view = amplux_view(phi_edges)
    call grid_create_spherical(self, amplux_view(r_edges), theta_edges_view, phi_edges_view, stat, &
        errmsg)
  end subroutine grid_create_spherical_real32

  subroutine grid_create_cylindrical_real64(self, r_edges, z_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: r_edges(..)
    real(c_double), intent(in), target :: z_edges(..)
    real(c_double), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: phi_edges_view

    if (present(phi_edges)) phi_edges_view = amplux_view(phi_edges)
    call grid_create_cylindrical(self, amplux_view(r_edges), amplux_view(z_edges), phi_edges_view, &
        stat, errmsg)
  end subroutine grid_create_cylindrical_real64

  subroutine grid_create_cylindrical_real32(self, r_edges, z_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: r_edges(..)
    real(c_float), intent(in), target :: z_edges(..)
    real(c_float), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: phi_edges_view

    if (present(phi_edges)) phi_edges_view = amplux_view(phi_edges)
    call grid_create_cylindrical(self, amplux_view(r_edges), amplux_view(z_edges), phi_edges_view, &
        stat, errmsg)
  end subroutine grid_create_cylindrical_real32

  subroutine grid_create_octree_real64(self, centers, widths, comm, stat, errmsg)
    use amplux_ranks, only: amplux_communicator, joined
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: centers(..)
    real(c_double), intent(in), target :: widths(..)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_octree(self, amplux_view(centers), amplux_view(widths), comm, stat, errmsg)
  end subroutine grid_create_octree_real64

  subroutine grid_create_octree_real32(self, centers, widths, comm, stat, errmsg)
    use amplux_ranks, only: amplux_communicator, joined
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: centers(..)
    real(c_float), intent(in), target :: widths(..)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_octree(self, amplux_view(centers), amplux_view(widths), comm, stat, errmsg)
  end subroutine grid_create_octree_real32

  subroutine grid_create_octree_from_density_real64(self, source, density, max_mass_fraction, &
      max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    class(amplux_grid), intent(in) :: source
    real(c_double), intent(in), target :: density(..)
    real(c_double), intent(in), optional :: max_mass_fraction
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_octree_from_density(self, source, amplux_view(density), max_mass_fraction, &
        max_level, stat, errmsg)
  end subroutine grid_create_octree_from_density_real64

  subroutine grid_create_octree_from_density_real32(self, source, density, max_mass_fraction, &
      max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    class(amplux_grid), intent(in) :: source
    real(c_float), intent(in), target :: density(..)
    real(c_double), intent(in), optional :: max_mass_fraction
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_octree_from_density(self, source, amplux_view(density), max_mass_fraction, &
        max_level, stat, errmsg)
  end subroutine grid_create_octree_from_density_real32

  subroutine grid_create_octree_from_particles_real64(self, positions, lower, upper, &
      max_particles, max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: positions(..)
    real(c_double), intent(in) :: lower(3)
    real(c_double), intent(in) :: upper(3)
    integer, intent(in), optional :: max_particles
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_octree_from_particles(self, amplux_view(positions), lower, upper, &
        max_particles, max_level, stat, errmsg)
  end subroutine grid_create_octree_from_particles_real64

  subroutine grid_create_octree_from_particles_real32(self, positions, lower, upper, &
      max_particles, max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: positions(..)
    real(c_double), intent(in) :: lower(3)
    real(c_double), intent(in) :: upper(3)
    integer, intent(in), optional :: max_particles
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_octree_from_particles(self, amplux_view(positions), lower, upper, &
        max_particles, max_level, stat, errmsg)
  end subroutine grid_create_octree_from_particles_real32

  subroutine grid_create_voronoi_real64(self, sites, lower, upper, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: sites(..)
    real(c_double), intent(in) :: lower(3)
    real(c_double), intent(in) :: upper(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_voronoi(self, amplux_view(sites), lower, upper, stat, errmsg)
  end subroutine grid_create_voronoi_real64

  subroutine grid_create_voronoi_real32(self, sites, lower, upper, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: sites(..)
    real(c_double), intent(in) :: lower(3)
    real(c_double), intent(in) :: upper(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_create_voronoi(self, amplux_view(sites), lower, upper, stat, errmsg)
  end subroutine grid_create_voronoi_real32

  subroutine grid_volumes_real64(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_volumes(self, amplux_view(out), stat, errmsg)
  end subroutine grid_volumes_real64

  subroutine grid_volumes_real32(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_volumes(self, amplux_view(out), stat, errmsg)
  end subroutine grid_volumes_real32

  subroutine grid_centers_real64(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_centers(self, amplux_view(out), stat, errmsg)
  end subroutine grid_centers_real64

  subroutine grid_centers_real32(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_centers(self, amplux_view(out), stat, errmsg)
  end subroutine grid_centers_real32

  subroutine grid_bounds_real64(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_bounds(self, amplux_view(out), stat, errmsg)
  end subroutine grid_bounds_real64

  subroutine grid_bounds_real32(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_bounds(self, amplux_view(out), stat, errmsg)
  end subroutine grid_bounds_real32

  subroutine grid_deposit_real64(self, positions, masses, smoothing_lengths, out, mass_outside, &
      stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_double), intent(in), target :: positions(..)
    real(c_double), intent(in), target :: masses(..)
    real(c_double), intent(in), target :: smoothing_lengths(..)
    real(c_double), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_deposit(self, amplux_view(positions), amplux_view(masses), &
        amplux_view(smoothing_lengths), amplux_view(out), mass_outside, stat, errmsg)
  end subroutine grid_deposit_real64

  subroutine grid_deposit_real32(self, positions, masses, smoothing_lengths, out, mass_outside, &
      stat, errmsg)
    class(amplux_grid), intent(in) :: self
    real(c_float), intent(in), target :: positions(..)
    real(c_float), intent(in), target :: masses(..)
    real(c_float), intent(in), target :: smoothing_lengths(..)
    real(c_float), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_deposit(self, amplux_view(positions), amplux_view(masses), &
        amplux_view(smoothing_lengths), amplux_view(out), mass_outside, stat, errmsg)
  end subroutine grid_deposit_real32

  subroutine grid_resample_real64(self, source, density, out, mass_outside, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    class(amplux_grid), intent(in) :: source
    real(c_double), intent(in), target :: density(..)
    real(c_double), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_resample(self, source, amplux_view(density), amplux_view(out), mass_outside, stat, &
        errmsg)
  end subroutine grid_resample_real64

  subroutine grid_resample_real32(self, source, density, out, mass_outside, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    class(amplux_grid), intent(in) :: source
    real(c_float), intent(in), target :: density(..)
    real(c_float), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call grid_resample(self, source, amplux_view(density), amplux_view(out), mass_outside, stat, &
        errmsg)
  end subroutine grid_resample_real32
