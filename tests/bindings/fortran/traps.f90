! A host that traps invalid operations, division by zero and overflow on all its threads, and then
! takes the library through everything that makes a NaN or an infinity.
program traps
  use, intrinsic :: ieee_arithmetic
  use, intrinsic :: iso_fortran_env, only: output_unit
  use support
  implicit none
  real(dp), parameter :: nan = transfer(int(z"7FF8000000000000", int64), 1d0)
  real(dp), parameter :: signaling_nan = transfer(int(z"7FF4000000000000", int64), 1d0)
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  real(dp) :: cells(2, 3, 4), k, error
  real(dp), volatile :: zero = 0
  real :: single(2, 3, 4), image(2, 5)
  integer :: stat, forcing, lanes

  ! This also starts OpenMP's threads with their traps set, before the library borrows them.
  call expect_traps("at the start")
  call light_a_lamp(sim)
  call sim%set_log_callback(count_message, AMPLUX_LOG_DEBUG)
  call sim%add_beam_source([-1d0, 1d0, 1d0], [1d0, 0d0, 0d0], 1d0)
  call sim%add_camera("dark", [1d0, 0d0, 0d0], [0d0, 0d0, 1d0], [0d0, 1d3, 0d0], [1d0, 1d0], [5, 2])

  do lanes = AMPLUX_LANES_AUTO, AMPLUX_LANES_SCALAR
    do forcing = AMPLUX_FORCING_AUTO, AMPLUX_FORCING_NEVER
      call sim%set_lanes(lanes)
      call sim%set_forced_scattering(forcing)
      call sim%run(3000, result, progress=watch)
      call fetch_everything()
    end do
  end do
  call sim%set_lanes(AMPLUX_LANES_AUTO)
  call sim%estimate_multiplication(k, error, progress=watch)
  call sim%estimate_critical_gain(k, error)
  call sim%run(10_int64**12, result, progress=watch)
  call expect(messages > 0 .and. reports > 0, "both callbacks were called")

  ! An empty medium and a single history give exact values, and errors that are infinite.
  call sim%set_medium(0.0, 0.0)
  call sim%run(1, result)
  call fetch_everything()
  call result%multiplication(k, error)
  call expect(ieee_is_nan(k), "a medium without gain has no k")

  ! These values fit a double, but not a float.
  call sim%set_medium(-40.0, 0.0)
  call sim%run(100, result)
  call result%fetch(AMPLUX_TALLY_MEAN_INTENSITY, single, stat=stat)
  call sim%set_medium(-800.0, 0.0)
  call sim%run(100, result, stat=stat)
  call expect(stat == AMPLUX_ERROR_RANGE, "a gain beyond double precision is an error")
  call sim%set_medium(-2.0, 2.0)
  call sim%run(100, result, stat=stat)
  call expect(stat == AMPLUX_ERROR_SUPERCRITICAL, "a supercritical medium is an error")

  call expect_refusals(nan)
  call expect_refusals(signaling_nan)
  call follow_lines()
  call saturate()
  call expect_traps("at the end")
  print "(a)", "passed"
  flush (output_unit)
  print *, 1/zero  ! The host's own mistake, which must still trap.

contains

  subroutine expect_traps(when)
    character(*), intent(in) :: when
    logical :: halting(size(ieee_usual)), raised(size(ieee_usual))

    !$omp parallel private(halting, raised)
    call ieee_get_halting_mode(ieee_usual, halting)
    call ieee_get_flag(ieee_usual, raised)
    call expect(all(halting), "every thread traps "//when)
    call expect(.not. any(raised), "no thread has an exception's flag raised "//when)
    !$omp end parallel
  end subroutine expect_traps

  subroutine fetch_everything()
    integer :: statistic

    do statistic = AMPLUX_STATISTIC_VALUE, AMPLUX_STATISTIC_CONVERGED
      call result%fetch(AMPLUX_TALLY_MEAN_INTENSITY, cells, statistic)
      call result%fetch(AMPLUX_TALLY_ABSORBED, cells, statistic)
      call result%fetch(AMPLUX_TALLY_BUDGET_ESCAPED, k, statistic)
      call result%image("top", image, statistic=statistic)
      call result%image("dark", image, statistic=statistic)
    end do
    call expect(.not. result%converged(), "a camera that sees nothing is not converged")
  end subroutine fetch_everything

  subroutine expect_refusals(bad)
    real(dp), intent(in) :: bad
    type(amplux_grid) :: grid
    integer :: stats(6)

    cells = 0
    cells(2, 2, 2) = bad
    call sim%set_medium(cells, 0d0, stat=stats(1))
    call sim%add_volume_source(cells, stat=stats(2))
    call sim%add_point_source([bad, 0d0, 0d0], 1d0, stat=stats(3))
    call sim%add_beam_source([0d0, 0d0, 0d0], [0d0, 0d0, 0d0], 1d0, stat=stats(4))
    call sim%run(100, result, max_seconds=bad, stat=stats(5))
    call grid%create_cartesian([0d0, bad], [0d0, 1d0], [0d0, 1d0], stat=stats(6))
    call expect(all(stats == AMPLUX_ERROR_INVALID_INPUT), "NaN and a zero direction are refused")
  end subroutine expect_refusals

  ! Half of the cells are empty and at 0 K, and some pixels and channels are dark.
  subroutine start_channels(rest, speed)
    real(dp), intent(in) :: rest, speed
    real(dp) :: velocity(2, 3, 4, 3)
    integer :: i

    call light_a_lamp(sim)
    call sim%clear_sources()
    call sim%set_medium(0.0, 0.0)
    call sim%set_wavelengths(amplux_velocity_bins(rest, speed*[(i, i=-4, 4)]))
    call sim%add_camera("dark", [1, 0, 0]*1d0, [0, 0, 1]*1d0, [0d0, 1d3, 0d0], [1d0, 1d0], [5, 2])
    cells = 0
    cells(1, :, :) = 1
    velocity = spread(speed*cells, 4, 3)
    call sim%set_velocity(velocity)
  end subroutine start_channels

  subroutine fetch_moments(rest)
    real(dp), intent(in) :: rest
    real(dp) :: cube(8, 2, 5)
    integer :: statistic, order

    do statistic = AMPLUX_STATISTIC_VALUE, AMPLUX_STATISTIC_CONVERGED
      call result%velocity_cube("top", rest, cube, statistic)
      do order = 0, 2
        call result%moment_map("top", rest, order, cube(1, :, :), .true., statistic)
        call result%moment_map("dark", rest, order, cube(1, :, :), .false., statistic)
      end do
    end do
  end subroutine fetch_moments

  subroutine follow_lines()
    type(amplux_molecule) :: molecule
    type(amplux_spectrum) :: line
    type(amplux_dust) :: dust
    real(dp) :: wavelengths(2), by_line(2, 2, 3, 4)
    integer :: stats(7), statistic

    call start_channels(AMPLUX_LYMAN_ALPHA, 2d4)
    call line%create_line(AMPLUX_LYMAN_ALPHA)
    call sim%add_point_source([0.5d0, 1.25d0, 2.5d0], 1d0, line, velocity=[1d3, 0d0, 0d0])
    call sim%set_velocity([signaling_nan, 0d0, 0d0], stat=stats(1))
    call sim%add_lyman_alpha(cells, signaling_nan, stat=stats(2))
    call sim%add_electrons(signaling_nan, stat=stats(3))
    call sim%add_lyman_alpha(1d19*cells, 1d4*cells)
    call sim%add_electrons(1d27*cells, 1d2*cells)
    call sim%run(200, result, progress=watch)
    call fetch_moments(AMPLUX_LYMAN_ALPHA)
    call result%moment_map("top", signaling_nan, 1, image, stat=stats(4))

    call dust%read("dust.txt", "wavelength[um] C_abs[m2] C_sca[m2]", signaling_nan, stats(5))
    call molecule%read("molecule.dat")
    wavelengths = molecule%wavelengths()
    call start_channels(wavelengths(2), 3d2)
    call sim%add_cosmic_background()
    call sim%add_molecule(molecule, 1d19*cells, 1d2*cells)
    call sim%set_collision_partner(AMPLUX_PARTNER_H2, signaling_nan, stat=stats(6))
    call sim%set_populations([1d0, signaling_nan, 0d0], stat=stats(7))
    call sim%set_collision_partner(AMPLUX_PARTNER_H2, 1d12*cells)
    call sim%solve_populations(1000, result, max_iterations=3, progress=watch)
    do statistic = AMPLUX_STATISTIC_VALUE, AMPLUX_STATISTIC_CONVERGED
      call result%molecule(AMPLUX_MOLECULE_TALLY_SATURATION, by_line, statistic=statistic)
    end do
    call result%molecule(AMPLUX_MOLECULE_TALLY_ABSORPTION, by_line)
    call expect(all(by_line(2, 1, :, :) < 0), "the second line amplifies")
    call sim%run(200, result)
    call fetch_moments(wavelengths(2))
    call expect(all(stats == AMPLUX_ERROR_INVALID_INPUT), "NaN is refused in gas and in files")
  end subroutine follow_lines

  ! From a gain that is beyond double precision.
  subroutine saturate()
    call light_a_lamp(sim)
    call sim%set_medium(-800.0, 0.0)
    call sim%solve_saturation(100, signaling_nan, result, stat=stat)
    call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "NaN is refused as a saturation intensity")
    call sim%solve_saturation(500, 1.0, result, progress=watch)
    call result%fetch(AMPLUX_TALLY_SATURATION, cells)
    call expect(all(cells > 1), "every cell is saturated")
    call sim%set_medium(-3.0, 0.0)
    call sim%solve_saturation(500, 1d-3, result, max_iterations=1)
    call expect(result%stop() == AMPLUX_STOP_MAX_ITERATIONS, "the limit of iterations is the stop")
    stat = int(result%count(AMPLUX_COUNTER_WARNINGS))
    call expect(index(result%warning(stat), "the gain of cell [") > 0, "a warning names the cell")
    call expect(len(result%warning(0, stat=stat)) == 0, "warnings count from 1")
  end subroutine saturate
end program traps
