! The body of program.f90, for arrays of the kind wp and counts of the kind ip. Never edit it.
  use, intrinsic :: iso_c_binding, only: c_associated
  use amplux
  use support
  implicit none
  real(wp), parameter :: edges(3) = [-1, 0, 1], table(4) = [1e-7_wp, 1e-6_wp, 1e-5_wp, 1e-3_wp]
  real(wp), parameter :: points(3, 3) = reshape([-4, 4, 2, -4, 2, 4, 1, 4, -4]/8.0, [3, 3])
  double precision, parameter :: here(3) = [0.25, 0.5, 0.125], along(3) = [1, 2, 3], ones(3) = 1
  real(wp) :: cells(2, 2, 2)
  type(amplux_grid) :: cube
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  type(amplux_dust) :: dust
  type(amplux_spectrum) :: star
  character(200) :: errmsg
  integer :: stat

  call expect(len(amplux_version()) >= 5, "version")
  call cube%create_cartesian(edges, edges, edges)
  call ranks_of_arrays()
  call grids()
  call dust_and_spectra()
  call settings()
  call grey_medium()
  call dusty_medium()
  call gas()

contains

  subroutine start()
    call sim%create(cube)
    call sim%set_threads(1)
    call sim%add_camera("side", along, [0d0, 1d0, 0d0], here, [3d0, 2d0], [3, 2])
  end subroutine start

  subroutine ranks_of_arrays()
    real(wp), target :: a(2, 2, 2, 2, 2, 2, 2, 2)
    type(amplux_array) :: views(0:8)
    integer :: i

    views = [amplux_view(a(1, 1, 1, 1, 1, 1, 1, 1)), amplux_view(a(:, 1, 1, 1, 1, 1, 1, 1)), &
             amplux_view(a(:, :, 1, 1, 1, 1, 1, 1)), amplux_view(a(:, :, :, 1, 1, 1, 1, 1)), &
             amplux_view(a(:, :, :, :, 1, 1, 1, 1)), amplux_view(a(:, :, :, :, :, 1, 1, 1)), &
             amplux_view(a(:, :, :, :, :, :, 1, 1)), amplux_view(a(:, :, :, :, :, :, :, 1)), &
             amplux_view(a)]
    call expect(all(views%rank == [(i, i=0, 8)]), "ranks")
    associate (view => views(3))
      call expect(c_associated(view%data) .and. view%memory == AMPLUX_MEMORY_HOST, "data")
      call expect(view%type == merge(AMPLUX_FLOAT64, AMPLUX_FLOAT32, wp == kind(1d0)), "type")
      call expect(view%layout >= 0 .and. all(view%shape(:3) == 2) .and. size(view%strides) == 8, &
                  "shape")
    end associate
    a = 1
    call start()
    call sim%set_medium(views(3), views(0))
  end subroutine ranks_of_arrays

  subroutine grids()
    real(wp) :: corners(2, 3), centers(8, 3), widths(8, 3)
    type(amplux_grid) :: grid, copy
    type(amplux_communicator) :: ranks
    type(amplux_geometry) :: geometry
    double precision :: outside

    call cube%volumes(cells)
    call cube%bounds(corners)
    call expect(all(cells == 1) .and. all(corners(2, :) == 1) .and. all(cube%shape() == 2), "cube")
    call grid%create_spherical(edges + 1, theta_edges=edges + 1, phi_edges=edges + 1)
    call grid%create_cylindrical(edges + 1, edges, phi_edges=edges + 1)
    call grid%create_voronoi(points, -ones, ones)
    call grid%create_blocks(corners(1:1, :), corners(2:2, :), [1, 2, 3], block_last=.true.)
    call expect(all(grid%shape() == [1, 2, 3, 1]), "block_last")
    call grid%create_patches(corners(1:1, :), corners(2:2, :), reshape([1, 2, 3], [1, 3]))
    call expect(size(grid%patch_indices(1)) == 6, "patch_indices")
    call grid%create_octree_from_density(cube, cells, max_mass_fraction=0.5d0, max_level=1)
    call grid%create_octree_from_particles(points, -ones, ones, max_particles=1, max_level=1)
    call grid%centers(centers)
    call grid%widths(widths)
    call grid%create_octree(centers, widths)
    call cube%deposit(points, 1.0_wp, 0.1_wp, cells, outside)
    call cube%resample(grid, 1.0_wp, cells, outside)
    copy = grid
    call grid%destroy()
    call expect(copy%exists() .and. .not. c_associated(grid%c_handle()), "assignment")

    ! MPI has not been started, so a communicator is refused.
    call grid%create_blocks(corners(1:1, :), corners(2:2, :), [1, 2, 3], comm=0, stat=stat)
    call grid%create_patches(corners(1:1, :), corners(2:2, :), reshape([1, 2, 3], [1, 3]), comm=0, &
                             stat=stat)
    call grid%create_octree(centers, widths, comm=0, stat=stat)
    call copy%replicate(0, stat)
    call ranks%create(0, stat)
    call ranks%fail("message", stat, errmsg)
    call expect(stat == AMPLUX_ERROR_INVALID_INPUT .and. .not. grid%exists(), "communicator")

    call geometry%create_shell(0d0, 1d0, 0d0)
    call geometry%create_flared_disk(0.1d0, 1d0, 1d0, 0.5d0, 1d0, 1d0)
    call geometry%create_torus(0.1d0, 1d0, 1d0, 0.5d0, 0.7d0)
    call geometry%create_exponential_disk(2d0, 1d0, arms=2, pitch_angle=0.25d0, arm_contrast=0.5d0)
    call geometry%create_sersic(1.5d0, 2d0)
    call geometry%create_plummer(3d0)
    call geometry%density(cube, cells, optical_depth=1d0, opacity=2d0, direction=along, &
                          length_unit=2d0)
    call geometry%density(cube, cells, mass=8d0)
    call expect(abs(sum(cells) - 8) < 1e-4, "mass")
  end subroutine grids

  subroutine dust_and_spectra()
    real(wp), parameter :: radii(2) = [1e-8_wp, 2e-8_wp], counts(2) = [2, 1]
    real(wp), allocatable :: angles(:), matrix(:, :, :)
    double precision :: absorption, scattering, asymmetry

    call dust%read("dust.txt", columns="wavelength[um] C_abs[m2] C_sca[m2]", dust_mass=4d0)
    call dust%read_mie("index.txt", radii, 3d3, size_distribution=counts, &
                       columns="wavelength[um] n k")
    call dust%create_from_mie(table, 1.5_wp, 0.1_wp, radii, 3d3, size_distribution=counts)
    associate (n => dust%shape(AMPLUX_DUST_MATRIX))
      allocate (angles(n(2)), matrix(n(1), n(2), n(3)))
    end associate
    call dust%fetch(AMPLUX_DUST_ANGLES, angles)
    call dust%fetch(AMPLUX_DUST_MATRIX, matrix)
    call dust%create_with_matrix(table, 1.0_wp, 2.0_wp, angles, matrix)
    call dust%create(table, 1.0_wp, 2.0_wp, asymmetry=0.25_wp, &
                     phase_function=AMPLUX_PHASE_HENYEY_GREENSTEIN)
    call dust%at(2d-6, absorption, scattering, asymmetry)
    call expect(all(abs([absorption, scattering, asymmetry] - [1d0, 2d0, 0.25d0]) < 1d-9), "at")
    call star%create_line(1d-6)
    call star%create_tabulated(table, real([1, 2, 1, 0], wp))
    call star%read("dust.txt", columns="wavelength[um] - F_lambda")
    call expect(all(shape(star%table()) == [2, 3]), "table")
    call star%create_blackbody(4d3)
  end subroutine dust_and_spectra

  subroutine settings()
    call start()
    call sim%set_log_callback(callback=count_message, level=AMPLUX_LOG_DEBUG)
    call sim%set_grid(cube)
    call sim%clear_cameras()
    call sim%set_boundaries(1, AMPLUX_BOUNDARY_OPEN, upper=AMPLUX_BOUNDARY_MIRROR)
    call sim%set_floor_albedo(0.5d0)
    call sim%set_wavelengths()
    call sim%set_seed(3_ip)
    call sim%set_life_cycle(AMPLUX_LIFE_CYCLE_SPLIT)
    call sim%set_forced_scattering(AMPLUX_FORCING_ALWAYS)
    call sim%set_technique(AMPLUX_TECHNIQUE_ROULETTE, .false.)
    call sim%set_lanes(AMPLUX_LANES_SCALAR)
    call sim%set_basis(AMPLUX_BASIS_GRID)
    call sim%set_speed_of_light(4d0)
    call sim%set_medium(1.0_wp, 1.0_wp, asymmetry=0.0_wp, phase_function=AMPLUX_PHASE_ISOTROPIC, &
                        density=cells)
    call sim%add_point_source(here, 1d0)
    call sim%run(100_ip, result)
    call expect(result%seed() == 3 .and. result%forced_scattering() .and. messages > 0, "settings")
    call expect(result%lanes() == AMPLUX_LANES_SCALAR, "lanes")
    call expect(all(result%setting(AMPLUX_SETTING_FLOOR_ALBEDO) == 0.5d0), "setting")
  end subroutine settings

  subroutine grey_medium()
    double precision :: k, factor, error, direction(3), up(3), center(3), field_of_view(2)
    character(:), allocatable :: name
    type(amplux_grid) :: grid
    real(wp) :: escaped, flux(2, 2, 2, 3)
    logical :: converged
    integer :: pixels(2)

    call start()
    call sim%set_medium(-0.1_wp, 0.5_wp)
    call sim%add_point_source(here, 1d0)
    call sim%run(100_ip, result, relative_error=1d-9, max_seconds=100d0, fields=AMPLUX_FIELDS_ALL, &
                 progress=too_many, checkpoint="checkpoint.h5", checkpoint_seconds=100d0)
    call sim%run(100_ip, result, fields=AMPLUX_FIELDS_ALL, resume=.true.)
    call expect(result%stop() == AMPLUX_STOP_HISTORIES .and. result%seconds() > 0, "stop")
    call expect(result%packets() == result%count(AMPLUX_COUNTER_PACKETS), "packets")
    call expect(all(result%tally_shape(AMPLUX_TALLY_FLUX) == shape(flux)), "tally_shape")
    call result%fetch(AMPLUX_TALLY_FLUX, flux, statistic=AMPLUX_STATISTIC_ERROR)
    call result%fetch(AMPLUX_TALLY_BUDGET_ESCAPED, escaped)
    call expect(escaped > result%emitted() .and. result%iterations() == 0, "budget")
    converged = result%converged()
    call result%save("result.h5")
    call result%load("result.h5", block_last=.false.)
    call expect(converged .eqv. result%converged(), "converged")
    call result%get_grid(grid)
    call result%get_camera(1, name, direction, up, center, field_of_view, pixels)
    call expect(name == "side" .and. all(pixels == [3, 2]) .and. grid%exists(), "camera")
    call result%multiplication(k, error)
    call sim%estimate_multiplication(k, error, progress=too_many)
    call sim%estimate_critical_gain(factor, error, progress=too_many)
    call expect(k < 1 .and. factor > 1, "k")
    call sim%solve_saturation(100_ip, 1.0_wp, result, tolerance=0.5d0, max_iterations=2, &
                              max_seconds=100d0, fields=AMPLUX_FIELDS_ALL, progress=too_many)
    call result%fetch(AMPLUX_TALLY_SATURATION, cells)
  end subroutine grey_medium

  subroutine dusty_medium()
    real(wp) :: image(3, 2, 3), sed(3)
    integer :: index

    call start()
    call sim%set_wavelengths(edges=table)
    call sim%set_length_unit(1d12)
    call sim%set_polarization(.true.)
    call sim%add_dust(dust, 1e-14_wp)
    call sim%clear_dust()
    call sim%add_dust(dust, 1e-14_wp, index=index)
    call expect(index == 1, "index of dust")
    call sim%set_dust_density(1e-13_wp, index=1)
    call sim%set_dust_heating(power=1e20_wp, index=1)
    call sim%set_dust_temperature(temperature=50.0_wp, index=1)
    call sim%add_point_source(here, 1d0, spectrum=star, velocity=along)
    call sim%add_star(here, 0.1d0, 1d0, spectrum=star, velocity=along)
    call sim%add_beam_source(here, along, 1d0, spectrum=star)
    call sim%add_parallel_source(along, 1d0, spectrum=star)
    call sim%add_background(1d0, spectrum=star)
    call sim%add_volume_source(cells, spectrum=star)
    call sim%clear_sources()
    call sim%add_star(here, 0.1d0, 4d26, star)
    call sim%solve_dust_temperature(200_ip, result, tolerance=0.5d0, max_iterations=2, &
                                    max_seconds=100d0, progress=too_many)
    call sim%run(200_ip, result)
    call expect(all(result%image_shape("side") == shape(image)), "image_shape")
    call result%image("side", image, component=AMPLUX_COMPONENT_SCATTERED, stokes=AMPLUX_STOKES_Q, &
                      statistic=AMPLUX_STATISTIC_ERROR)
    call result%sed("side", sed, component=AMPLUX_COMPONENT_DUST, stokes=AMPLUX_STOKES_I, &
                    distance=1d16, statistic=AMPLUX_STATISTIC_VALUE)
  end subroutine dusty_medium

  subroutine gas()
    type(amplux_molecule) :: molecule
    real(wp) :: cube(3, 2, 3), map(2, 3), populations(3, 2, 2, 2)
    double precision :: rest(2)
    integer :: index, partners(1)

    call molecule%read("molecule.dat")
    call expect(molecule%mass() > 0 .and. size(molecule%energies()) == size(molecule%weights()), &
                "mass")
    call expect(all([molecule%upper_levels(), molecule%lower_levels()] == [2, 3, 1, 2]), "levels")
    call expect(size(molecule%einstein_a()) == size(molecule%frequencies()), "lines")
    rest = molecule%wavelengths()
    partners = molecule%partners()
    call start()
    call sim%set_wavelengths(amplux_velocity_bins(rest(2), [-2d3, -5d2, 5d2, 2d3]))
    call sim%set_length_unit(1d12)
    call sim%add_lyman_alpha(1.0_wp, 1e4_wp, turbulence=1.0_wp, recoil=.false.)
    call sim%add_electrons(1.0_wp, temperature=10.0_wp)
    call sim%clear_gas()
    call sim%add_molecule(molecule, 1e5_wp, 50.0_wp, turbulence=300.0_wp, index=index)
    call expect(index == 1, "index of molecules")
    call sim%set_velocity(velocity=edges, basis=AMPLUX_BASIS_GRID)
    call sim%set_collision_partner(partners(1), number_density=1e12_wp)
    call sim%set_populations(populations=[0.5_wp, 0.25_wp, 0.25_wp], index=1)
    call sim%add_cosmic_background(temperature=3d0)
    call sim%solve_populations(500_ip, result, tolerance=0.5d0, max_iterations=2, &
                               max_seconds=100d0, &
                               progress=too_many)
    associate (tally => AMPLUX_MOLECULE_TALLY_POPULATIONS)
      call expect(all(result%molecule_shape(tally, index=1) == shape(populations)), &
                  "molecule_shape")
      call result%molecule(tally, populations, index=1, statistic=AMPLUX_STATISTIC_VALUE)
    end associate
    call sim%run(100_ip, result)
    call result%velocity_cube("side", rest(2), cube, statistic=AMPLUX_STATISTIC_VALUE)
    call result%moment_map("side", rest(2), 0, map, subtract_continuum=.true., &
                           statistic=AMPLUX_STATISTIC_ERROR)
  end subroutine gas
