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
end program traps
