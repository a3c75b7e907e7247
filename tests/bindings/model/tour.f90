! The tour of test_languages.py, in Fortran. The blocks come last, between ghost zones.
program tour
  use, intrinsic :: iso_fortran_env, only: int64, dp => real64
  use amplux
  implicit none
  character(*), parameter :: line = "(a, *(es26.17e3))"
  real(dp), parameter :: table(4) = [1d-7, 1d-6, 1d-5, 1d-3]
  real(dp) :: u(0:4, 0:5, 0:6, 2) = -1
  type(amplux_grid) :: blocks
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  type(amplux_geometry) :: geometry
  integer :: b, i, j, k, w

  call blocks%create_blocks(rows([-1, -2, -1, 0, -2, -1]*1d0), rows([0, 2, 3, 1, 2, 3]*1d0), &
                            [3, 4, 5], block_last=.true.)
  call geometry%create_exponential_disk(2d0, 1d0, arms=2, pitch_angle=0.25d0, arm_contrast=0.5d0)
  call geometry%density(blocks, u(1:3, 1:4, 1:5, :), optical_depth=0.5d0, opacity=4d0, &
                        direction=[1d0, 2d0, 3d0], length_unit=0.125d0)
  call start()
  call sim%set_basis(AMPLUX_BASIS_GRID)
  call sim%set_speed_of_light(4d0)
  call sim%add_point_source([0.25d0, 0.5d0, 0.125d0], luminosity=2d0)
  call tour_blocks(u(1:3, 1:4, 1:5, :))
  call tour_curved()
  call tour_lists(u(1:3, 1:4, 1:5, :))
  call start()
  call tour_dust(u(1:3, 1:4, 1:5, :))

contains

  function rows(values)
    real(dp), intent(in) :: values(:)
    real(dp) :: rows(size(values)/3, 3)

    rows = reshape(values, shape(rows), order=[2, 1])
  end function rows

  subroutine start()
    call sim%create(blocks)
    call sim%set_seed(7)
    call sim%set_threads(1)
  end subroutine start

  subroutine light(grid, density)
    type(amplux_grid), intent(in) :: grid
    real(dp), intent(in) :: density(..)

    call sim%set_grid(grid)
    call sim%set_medium(0.25d0, 0.5d0, density=density)
    call sim%run(500, result, fields=AMPLUX_FIELDS_INTEGRATED)
  end subroutine light

  subroutine fetch(heating, force)
    real(dp), intent(inout) :: heating(..), force(..)

    call result%fetch(AMPLUX_TALLY_HEATING, heating)
    call result%fetch(AMPLUX_TALLY_FORCE, force)
  end subroutine fetch

  subroutine tour_blocks(density)
    real(dp), intent(in) :: density(:, :, :, :)
    real(dp) :: heating(3, 4, 5, 2), force(3, 4, 5, 2, 3)

    call light(blocks, density)
    call fetch(heating, force)
    print line, "blocks_heating", (((heating(i, j, :, b), j=1, 4), i=1, 3), b=1, 2)
    print line, "blocks_force", ((((force(i, j, k, b, :), k=1, 5), j=1, 4), i=1, 3), b=1, 2)
  end subroutine tour_blocks

  subroutine tour_curved()
    type(amplux_grid) :: grid
    real(dp) :: scalars(2, 3, 2), vectors(2, 3, 2, 3)

    call grid%create_spherical([0.25, 1.0, 2.0], [0.0, 1.0, 2.0, 3.0])
    call geometry%create_shell(0.5d0, 1.5d0, 2d0)
    call geometry%density(grid, scalars(:, :, 1), mass=32d0)
    call light(grid, scalars(:, :, 1))
    call fetch(scalars(:, :, 1), vectors(:, :, 1, :))
    print line, "spherical_heating", (scalars(i, :, 1), i=1, 2)
    print line, "spherical_force", ((vectors(i, j, 1, :), j=1, 3), i=1, 2)

    call grid%create_cylindrical([0.0, 1.0, 2.0], [-1.0, 0.0, 0.5, 1.0], [0.0, 2.0, 6.0])
    call geometry%create_flared_disk(0.25d0, 2d0, 1d0, 0.5d0, 1.5d0, 1.25d0)
    call geometry%density(grid, scalars, mass=32d0)
    call light(grid, scalars)
    call fetch(scalars, vectors)
    print line, "cylindrical_heating", ((scalars(i, j, :), j=1, 3), i=1, 2)
    print line, "cylindrical_force", (((vectors(i, j, k, :), k=1, 2), j=1, 3), i=1, 2)
  end subroutine tour_curved

  ! For the grids whose cell arrays have one axis. Without a density, it takes the geometry's.
  subroutine light_list(name, grid, density)
    character(*), intent(in) :: name
    type(amplux_grid), intent(in) :: grid
    real(dp), intent(in), optional :: density(:)
    real(dp), allocatable :: scalars(:), vectors(:, :)

    allocate (scalars(cells(grid)), vectors(cells(grid), 3))
    call geometry%density(grid, scalars, mass=32d0)
    if (present(density)) scalars = density
    call light(grid, scalars)
    call fetch(scalars, vectors)
    print line, name//"_heating", scalars
    print line, name//"_force", transpose(vectors)
  end subroutine light_list

  integer(int64) function cells(grid)
    type(amplux_grid), intent(in) :: grid

    cells = product(grid%shape())
  end function cells

  subroutine tour_lists(density)
    real(dp), intent(in) :: density(:, :, :, :)
    type(amplux_grid) :: grid, voronoi
    real(dp) :: points(4, 3), box(2, 3), by_site(4), outside
    real(dp), allocatable :: centers(:, :), widths(:, :), by_leaf(:)

    call grid%create_patches(rows([-1, -2, -1, 0, 0, -1]*1d0), rows([1, 2, 3, 1, 1, 1]*1d0), &
                             nint(rows([2, 4, 2, 2, 2, 2]*1d0)))
    call geometry%create_torus(0.25d0, 3d0, 1d0, 0.5d0, 0.75d0)
    call light_list("patches", grid)

    points = rows([-2, -4, 0, 2, 1, 8, 1, 4, -2, 3, 6, 10]/4d0)
    call blocks%bounds(box)
    call voronoi%create_voronoi(points, box(1, :), box(2, :))
    call geometry%create_sersic(1.5d0, 2d0)
    call light_list("voronoi", voronoi)

    call grid%create_octree_from_particles(points, box(1, :), box(2, :), 1, max_level=2)
    allocate (centers(cells(grid), 3), widths(cells(grid), 3))
    call grid%centers(centers)
    call grid%widths(widths)
    call grid%create_octree(centers, widths)
    call geometry%create_plummer(1.5d0)
    call light_list("octree", grid)

    call grid%create_octree_from_density(blocks, density, max_mass_fraction=0.125d0, max_level=2)
    allocate (by_leaf(cells(grid)))
    call grid%resample(blocks, density, by_leaf, outside)
    call light_list("refined", grid, by_leaf)
    call voronoi%deposit(points, [1d0, 2d0, 3d0, 4d0], 0.0625d0, by_site, outside)
    call light_list("particles", voronoi, by_site)
  end subroutine tour_lists

  subroutine add_dusts(density, second)
    real(dp), intent(in) :: density(:, :, :, :)
    integer, intent(out) :: second
    type(amplux_dust) :: mie, dust
    real(dp) :: values(4, 2)
    real(dp), allocatable :: angles(:), matrix(:, :, :)

    call mie%create_from_mie(table, 1.5d0, 0.125d0, [1d-8, 1d-7], 3000d0, [1000d0, 1d0])
    call mie%at(2d-6, values(1, 1), values(2, 1), values(3, 1))
    print line, "opacities", values(:3, 1)
    call mie%fetch(AMPLUX_DUST_ASYMMETRY, values(:, 1))
    print line, "asymmetry", values(:, 1)

    call dust%create(table, [1000d0, 500d0, 10d0, 0.5d0], 100d0, 0.25d0)
    call sim%add_dust(dust, 1d-16)
    allocate (angles(product(mie%shape(AMPLUX_DUST_ANGLES))))
    allocate (matrix(4, size(angles), 6))
    call mie%fetch(AMPLUX_DUST_ABSORPTION, values(:, 1))
    call mie%fetch(AMPLUX_DUST_SCATTERING, values(:, 2))
    call mie%fetch(AMPLUX_DUST_ANGLES, angles)
    call mie%fetch(AMPLUX_DUST_MATRIX, matrix)
    call dust%create_with_matrix(table, values(:, 1), values(:, 2), angles, matrix)
    call sim%add_dust(dust, 1d-15, second)
    call sim%set_dust_density(scale(density, -50), second)
    call sim%set_dust_heating(1d21, second)
    call sim%set_dust_temperature(50.0)
  end subroutine add_dusts

  subroutine tour_dust(density)
    real(dp), intent(in) :: density(:, :, :, :)
    type(amplux_spectrum) :: spectrum
    real(dp) :: temperature(2, 3, 4, 5, 2), flux(4, 3, 4, 5, 2, 3), cube(4, 2, 3), by_bin(4)
    character(500) :: errmsg
    integer :: second, stat

    call sim%set_wavelengths([1d-7, 1d-6, 1d-5, 1d-4, 1d-3])
    call sim%set_length_unit(1d12)
    call sim%set_boundaries(2, AMPLUX_BOUNDARY_MIRROR, AMPLUX_BOUNDARY_OPEN)
    call sim%set_floor_albedo(0.25d0)
    call sim%set_polarization(.true.)
    call add_dusts(density, second)
    call spectrum%create_blackbody(4000d0)
    call sim%add_star([0.25d0, 0.5d0, 0.125d0], 0.0625d0, 4d26, spectrum)
    call spectrum%create_line(5d-7)
    call sim%add_parallel_source([1d0, -1d0, -2d0], 2d0, spectrum)
    call spectrum%create_tabulated(table, [1d0, 2d0, 0.5d0, 0d0])
    call sim%add_background(0.25d0, spectrum)
    call sim%add_camera("side", [1d0, 2d0, 3d0], [0d0, 1d0, 0d0], [0d0, 0d0, 1d0], [3d0, 2d0], &
                        [3, 2])

    call sim%solve_dust_temperature(2000, result, tolerance=0.05d0, max_iterations=3)
    call result%fetch(AMPLUX_TALLY_DUST_TEMPERATURE, temperature)
    print line, "temperature", ((((temperature(w, i, j, :, b), j=1, 4), i=1, 3), b=1, 2), w=1, 2)
    call sim%run(2000, result)
    call result%fetch(AMPLUX_TALLY_FLUX, flux)
    print line, "flux", (((((flux(w, i, j, k, b, :), k=1, 5), j=1, 4), i=1, 3), b=1, 2), w=1, 4)
    call result%fetch(AMPLUX_TALLY_ESCAPED_SPECTRUM, by_bin)
    print line, "spectrum", by_bin
    call result%image("side", cube, AMPLUX_COMPONENT_SCATTERED, AMPLUX_STOKES_U)
    print line, "stokes_u", (transpose(cube(w, :, :)), w=1, 4)
    call result%sed("side", by_bin, AMPLUX_COMPONENT_DUST, distance=1d16, &
                    statistic=AMPLUX_STATISTIC_ERROR)
    print line, "sed", by_bin

    call sim%set_dust_density(0.0, second + 5, stat, errmsg)
    if (stat == AMPLUX_ERROR_INVALID_INPUT) print "(2a)", "refused ", trim(errmsg)
  end subroutine tour_dust
end program tour
