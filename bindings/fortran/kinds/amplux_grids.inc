! Generated from amplux_grids.f90 by `make bindings`. Do not edit.

  subroutine create_cartesian_64(self, x_edges, y_edges, z_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: x_edges(..)
    real(c_double), intent(in), target :: y_edges(..)
    real(c_double), intent(in), target :: z_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_cartesian_view(self, amplux_view(x_edges), amplux_view(y_edges), &
        amplux_view(z_edges), stat, errmsg)
  end subroutine create_cartesian_64

  subroutine create_cartesian_32(self, x_edges, y_edges, z_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: x_edges(..)
    real(c_float), intent(in), target :: y_edges(..)
    real(c_float), intent(in), target :: z_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_cartesian_view(self, amplux_view(x_edges), amplux_view(y_edges), &
        amplux_view(z_edges), stat, errmsg)
  end subroutine create_cartesian_32

  subroutine create_spherical_64(self, r_edges, theta_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: r_edges(..)
    real(c_double), intent(in), target, optional :: theta_edges(..)
    real(c_double), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: theta_edges_if_any
    type(amplux_array), allocatable :: phi_edges_if_any

    if (present(theta_edges)) theta_edges_if_any = amplux_view(theta_edges)
    if (present(phi_edges)) phi_edges_if_any = amplux_view(phi_edges)
    call create_spherical_view(self, amplux_view(r_edges), theta_edges_if_any, phi_edges_if_any, &
        stat, errmsg)
  end subroutine create_spherical_64

  subroutine create_spherical_32(self, r_edges, theta_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: r_edges(..)
    real(c_float), intent(in), target, optional :: theta_edges(..)
    real(c_float), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: theta_edges_if_any
    type(amplux_array), allocatable :: phi_edges_if_any

    if (present(theta_edges)) theta_edges_if_any = amplux_view(theta_edges)
    if (present(phi_edges)) phi_edges_if_any = amplux_view(phi_edges)
    call create_spherical_view(self, amplux_view(r_edges), theta_edges_if_any, phi_edges_if_any, &
        stat, errmsg)
  end subroutine create_spherical_32

  subroutine create_cylindrical_64(self, r_edges, z_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: r_edges(..)
    real(c_double), intent(in), target :: z_edges(..)
    real(c_double), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: phi_edges_if_any

    if (present(phi_edges)) phi_edges_if_any = amplux_view(phi_edges)
    call create_cylindrical_view(self, amplux_view(r_edges), amplux_view(z_edges), &
        phi_edges_if_any, stat, errmsg)
  end subroutine create_cylindrical_64

  subroutine create_cylindrical_32(self, r_edges, z_edges, phi_edges, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: r_edges(..)
    real(c_float), intent(in), target :: z_edges(..)
    real(c_float), intent(in), target, optional :: phi_edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: phi_edges_if_any

    if (present(phi_edges)) phi_edges_if_any = amplux_view(phi_edges)
    call create_cylindrical_view(self, amplux_view(r_edges), amplux_view(z_edges), &
        phi_edges_if_any, stat, errmsg)
  end subroutine create_cylindrical_32

  subroutine create_blocks_64(self, lower, upper, cells_per_block, comm, block_last, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: lower(..)
    real(c_double), intent(in), target :: upper(..)
    integer, intent(in) :: cells_per_block(3)
    logical, intent(in), optional :: block_last
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_blocks_view(self, amplux_view(lower), amplux_view(upper), cells_per_block, comm, &
        block_last, stat, errmsg)
  end subroutine create_blocks_64

  subroutine create_blocks_32(self, lower, upper, cells_per_block, comm, block_last, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: lower(..)
    real(c_float), intent(in), target :: upper(..)
    integer, intent(in) :: cells_per_block(3)
    logical, intent(in), optional :: block_last
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_blocks_view(self, amplux_view(lower), amplux_view(upper), cells_per_block, comm, &
        block_last, stat, errmsg)
  end subroutine create_blocks_32

  subroutine create_patches_64(self, lower, upper, cells, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: lower(..)
    real(c_double), intent(in), target :: upper(..)
    integer, intent(in) :: cells(:, :)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_patches_view(self, amplux_view(lower), amplux_view(upper), cells, comm, stat, &
        errmsg)
  end subroutine create_patches_64

  subroutine create_patches_32(self, lower, upper, cells, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: lower(..)
    real(c_float), intent(in), target :: upper(..)
    integer, intent(in) :: cells(:, :)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_patches_view(self, amplux_view(lower), amplux_view(upper), cells, comm, stat, &
        errmsg)
  end subroutine create_patches_32

  subroutine create_octree_64(self, centers, widths, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: centers(..)
    real(c_double), intent(in), target :: widths(..)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_octree_view(self, amplux_view(centers), amplux_view(widths), comm, stat, errmsg)
  end subroutine create_octree_64

  subroutine create_octree_32(self, centers, widths, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: centers(..)
    real(c_float), intent(in), target :: widths(..)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_octree_view(self, amplux_view(centers), amplux_view(widths), comm, stat, errmsg)
  end subroutine create_octree_32

  subroutine create_octree_from_density_64(self, source, density, max_mass_fraction, max_level, &
      stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_grid), intent(in) :: source
    real(c_double), intent(in), target :: density(..)
    real(c_double), intent(in), optional :: max_mass_fraction
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_octree_from_density_view(self, source, amplux_view(density), max_mass_fraction, &
        max_level, stat, errmsg)
  end subroutine create_octree_from_density_64

  subroutine create_octree_from_density_32(self, source, density, max_mass_fraction, max_level, &
      stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_grid), intent(in) :: source
    real(c_float), intent(in), target :: density(..)
    real(c_double), intent(in), optional :: max_mass_fraction
    integer, intent(in), optional :: max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_octree_from_density_view(self, source, amplux_view(density), max_mass_fraction, &
        max_level, stat, errmsg)
  end subroutine create_octree_from_density_32

  subroutine create_octree_from_particles_64(self, positions, lower, upper, max_particles, &
      max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: positions(..)
    real(c_double), intent(in) :: lower(3), upper(3)
    integer, intent(in), optional :: max_particles, max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_octree_from_particles_view(self, amplux_view(positions), lower, upper, &
        max_particles, max_level, stat, errmsg)
  end subroutine create_octree_from_particles_64

  subroutine create_octree_from_particles_32(self, positions, lower, upper, max_particles, &
      max_level, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: positions(..)
    real(c_double), intent(in) :: lower(3), upper(3)
    integer, intent(in), optional :: max_particles, max_level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_octree_from_particles_view(self, amplux_view(positions), lower, upper, &
        max_particles, max_level, stat, errmsg)
  end subroutine create_octree_from_particles_32

  subroutine create_voronoi_64(self, sites, lower, upper, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_double), intent(in), target :: sites(..)
    real(c_double), intent(in) :: lower(3), upper(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_voronoi_view(self, amplux_view(sites), lower, upper, stat, errmsg)
  end subroutine create_voronoi_64

  subroutine create_voronoi_32(self, sites, lower, upper, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    real(c_float), intent(in), target :: sites(..)
    real(c_double), intent(in) :: lower(3), upper(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_voronoi_view(self, amplux_view(sites), lower, upper, stat, errmsg)
  end subroutine create_voronoi_32
