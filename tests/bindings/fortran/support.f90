! What the Fortran test programs share.
module support
  use, intrinsic :: iso_fortran_env, only: int64, dp => real64
  use amplux
  implicit none
  integer :: messages = 0, reports = 0
  integer(int64) :: last_total = 0

contains

  subroutine expect(holds, fact)
    logical, intent(in) :: holds
    character(*), intent(in) :: fact

    if (.not. holds) error stop "untrue: "//fact
  end subroutine expect

  ! A lamp in 2 x 3 x 4 unit cells that scatter and amplify, with a camera of 5 columns and 2 rows.
  subroutine light_a_lamp(sim)
    type(amplux_simulation), intent(out) :: sim
    type(amplux_grid) :: grid

    call grid%create_cartesian([0d0, 1d0, 2d0], [0d0, 1d0, 2d0, 3d0], [0d0, 1d0, 2d0, 3d0, 4d0])
    call sim%create(grid)
    call sim%set_medium(absorption=-0.125, scattering=0.5)
    call sim%add_point_source([0.5d0, 1.25d0, 2.5d0], luminosity=2d0)
    call sim%add_camera("top", [0d0, 0d0, 1d0], [0d0, 1d0, 0d0], [1d0, 1.5d0, 2d0], [2d0, 3d0], &
                        [5, 2])
  end subroutine light_a_lamp

  real(dp) function escaped(result)
    type(amplux_result), intent(in) :: result

    call result%fetch(AMPLUX_TALLY_BUDGET_ESCAPED, escaped)
  end function escaped

  subroutine count_message(level, message)
    integer, intent(in) :: level
    character(*), intent(in) :: message

    call expect(level >= AMPLUX_LOG_DEBUG .and. level <= AMPLUX_LOG_URGENT, "a level is known")
    call expect(len(message) > 0 .and. index(message, achar(0)) == 0, "a message is plain text")
    messages = messages + 1
  end subroutine count_message

  ! Cancels a run that would never end, once it has something to keep.
  logical function watch(done, total, seconds)
    integer(int64), intent(in) :: done, total
    real(dp), intent(in) :: seconds

    call expect(done <= total .and. seconds >= 0, "progress is plausible")
    reports = reports + 1
    last_total = total
    watch = done > 0 .and. total > 10_int64**10
  end function watch
end module support
