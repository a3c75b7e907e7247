! The lines of test_languages.py, in Fortran. The blocks come last.
program lines
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use amplux
  implicit none
  character(*), parameter :: line = "(a, *(es26.17e3))"
  real(dp) :: ramp(2, 3, 4, 2), velocity(2, 3, 4, 2, 3)
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  type(amplux_molecule) :: molecule
  integer :: b, i, j, w

  ramp = reshape([(1 + i/64d0, i=0, 47)], shape(ramp), order=[3, 2, 1, 4])
  velocity = reshape([256*ramp, -512*ramp, 128*ramp], shape(velocity))
  call read_files()
  call scatter_lyman_alpha()
  call saturate()
  call pump()

contains

  function in_c_order(cells) result(flat)
    real(dp), intent(in) :: cells(:, :, :, :)
    real(dp) :: flat(48)

    flat = [(((cells(i, j, :, b), j=1, 3), i=1, 2), b=1, 2)]
  end function in_c_order

  subroutine start()
    type(amplux_grid) :: grid

    call grid%create_blocks(reshape([-1, 0, -2, -2, -1, -1]*1d0, [2, 3]), &
                            reshape([0, 1, 2, 2, 3, 3]*1d0, [2, 3]), [2, 3, 4], block_last=.true.)
    call sim%create(grid)
    call sim%set_seed(7)
    call sim%set_threads(1)
    call sim%add_camera("side", [1, 2, 3]*1d0, [0, 1, 0]*1d0, [0, 0, 1]*1d0, [3d0, 2d0], [3, 2])
  end subroutine start

  subroutine start_channels(rest, speed, without)
    real(dp), intent(in) :: rest, speed
    integer, intent(in) :: without

    call start()
    call sim%set_wavelengths(amplux_velocity_bins(rest, speed*[-8, -3, -1, 0, 2, 4, 8]))
    call sim%set_length_unit(1d12)
    call sim%set_technique(without, .false.)
  end subroutine start_channels

  subroutine read_files()
    type(amplux_dust) :: dust
    type(amplux_spectrum) :: spectrum
    real(dp) :: opacity(3)

    call dust%read("dust.txt", columns="wavelength[um] C_abs[m2] C_sca[m2]", dust_mass=4d0)
    call dust%fetch(AMPLUX_DUST_ABSORPTION, opacity)
    print line, "dust", opacity
    call dust%read_mie("index.txt", [1d-8, 1d-7], 3000d0, [1000d0, 1d0], "wavelength[um] n k")
    call dust%fetch(AMPLUX_DUST_SCATTERING, opacity)
    print line, "mie", opacity
    call spectrum%read("dust.txt", columns="wavelength[um] - F_lambda")
    print line, "table", transpose(spectrum%table())
    call molecule%read("molecule.dat    ")
    print line, "molecule", molecule%mass(), molecule%energies(), molecule%weights()
    print line, "einstein_a", molecule%einstein_a()
    print line, "colours", molecule%wavelengths(), molecule%frequencies()
    print "(a, *(i3))", "levels", molecule%upper_levels(), molecule%lower_levels()
  end subroutine read_files

  subroutine scatter_lyman_alpha()
    real(dp), parameter :: rest = AMPLUX_LYMAN_ALPHA
    type(amplux_spectrum) :: spectrum
    real(dp) :: cube(6, 2, 3), map(2, 3)

    call start_channels(rest, 1d4, AMPLUX_TECHNIQUE_CORE_SKIPPING)
    call sim%set_velocity(16*velocity)
    call sim%add_electrons(1e18)
    call sim%clear_gas()
    call sim%add_lyman_alpha(1d6*ramp, 1d4, turbulence=4d3*ramp, recoil=.false.)
    call sim%add_electrons(1d15*ramp, 10d0)
    call spectrum%create_line(rest)
    call sim%add_star([0.25d0, 0.5d0, 0.125d0], 0.0625d0, 3d0, spectrum, velocity=[1d4, 2d4, -3d4])
    call sim%add_point_source([-0.5d0, 0d0, 2d0], 2d0, spectrum, velocity=[0d0, 0d0, 2d4])
    call sim%run(400, result)
    call result%fetch(AMPLUX_TALLY_ESCAPED_SPECTRUM, cube(:, 1, 1))
    print line, "escaped", cube(:, 1, 1)
    call result%velocity_cube("side", rest, cube)
    print line, "cube", (transpose(cube(w, :, :)), w=1, 6)
    call result%moment_map("side", rest, 1, map)
    print line, "mean_velocity", transpose(map)
    call result%moment_map("side", rest, 0, map, subtract_continuum=.true., &
                           statistic=AMPLUX_STATISTIC_ERROR)
    print line, "line_error", transpose(map)
  end subroutine scatter_lyman_alpha

  subroutine saturate()
    real(dp) :: cells(2, 3, 4, 2)

    call start()
    call sim%set_medium(-ramp, 0.125d0)
    call sim%add_point_source([0.25d0, 0.5d0, 0.125d0], 2d0)
    call sim%solve_saturation(1000, ramp/64, result, tolerance=0.05d0, max_iterations=3)
    call result%fetch(AMPLUX_TALLY_SATURATION, cells)
    print line, "saturated", in_c_order(cells)
  end subroutine saturate

  subroutine show_molecule(name, tally, index)
    character(*), intent(in) :: name
    integer, intent(in) :: tally, index
    real(dp), allocatable :: values(:, :, :, :, :)

    associate (n => result%molecule_shape(tally, index))
      allocate (values(n(1), n(2), n(3), n(4), n(5)))
    end associate
    call result%molecule(tally, values, index)
    print line, name, [(in_c_order(values(w, :, :, :, :)), w=1, size(values, 1))]
  end subroutine show_molecule

  subroutine pump()
    real(dp) :: shares(3, 2, 3, 4, 2), wavelengths(2), sed(6)
    character(500) :: errmsg
    integer :: partners(1), second, stat

    wavelengths = molecule%wavelengths()
    partners = molecule%partners()
    call start_channels(wavelengths(2), 250d0, AMPLUX_TECHNIQUE_VELOCITY_GRADIENTS)
    call sim%set_velocity(velocity, AMPLUX_BASIS_GRID)
    call sim%add_cosmic_background()
    call sim%add_molecule(molecule, 1e5, 50.0)
    call sim%add_molecule(molecule, 1d6*ramp, 64*ramp, turbulence=300d0, index=second)
    call sim%set_collision_partner(partners(1), 1d12*ramp)
    shares = reshape([ramp/4, ramp/8, 1 - 3*ramp/8], shape(shares), order=[2, 3, 4, 5, 1])
    call sim%set_populations(shares, second)
    call sim%run(400, result)
    call result%sed("side", sed)
    print line, "maser", sed

    call sim%solve_populations(2000, result, tolerance=0.05d0, max_iterations=3)
    call show_molecule("populations", AMPLUX_MOLECULE_TALLY_POPULATIONS, second)
    call show_molecule("mean_intensity", AMPLUX_MOLECULE_TALLY_MEAN_INTENSITY, second)
    call show_molecule("absorption", AMPLUX_MOLECULE_TALLY_ABSORPTION, second)
    call show_molecule("saturation", AMPLUX_MOLECULE_TALLY_SATURATION, second)
    call sim%set_populations(index=second + 5, stat=stat, errmsg=errmsg)
    if (stat == AMPLUX_ERROR_INVALID_INPUT) print "(2a)", "refused ", trim(errmsg)
  end subroutine pump
end program lines
