!> Lets ordinary Fortran procedures serve as the library's callbacks. The host's procedure travels
!> as the callback's user data, so nothing is stored here.
module amplux_callbacks
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_interop, only: from_c, report
  implicit none
  private
  public :: amplux_cancel, amplux_cancel_when
  public :: amplux_logger, amplux_progress, install_logger, install_progress

  abstract interface
    !> Takes one log message. `level` is one of AMPLUX_LOG_*.
    subroutine amplux_logger(level, message)
      integer, intent(in) :: level
      character(*), intent(in) :: message
    end subroutine amplux_logger

    !> Takes the histories done and asked for, and the seconds spent. Returns true to cancel.
    logical function amplux_progress(done, total, seconds)
      import
      integer(c_int64_t), intent(in) :: done, total
      real(c_double), intent(in) :: seconds
    end function amplux_progress

    !> Returns true to cancel. It must not call the library.
    logical function amplux_cancel()
    end function amplux_cancel
  end interface

contains

  integer(c_int) function install_logger(simulation, logger, level) result(status)
    type(c_ptr), intent(in) :: simulation
    procedure(amplux_logger), optional :: logger
    integer, intent(in) :: level

    if (present(logger)) then
      status = amplux_set_log_callback(simulation, c_funloc(forward_log), level, &
                                       transfer(c_funloc(logger), c_null_ptr))
    else
      status = amplux_set_log_callback(simulation, c_null_funptr, level, c_null_ptr)
    end if
  end function install_logger

  subroutine forward_log(level, message, user_data) bind(C, name="")
    integer(c_int), value :: level
    type(c_ptr), value :: message, user_data
    procedure(amplux_logger), pointer :: logger
    character(:), allocatable :: text

    call c_f_procpointer(transfer(user_data, c_null_funptr), logger)
    call from_c(message, text)
    call logger(level, text)
  end subroutine forward_log

  integer(c_int) function install_progress(simulation, progress) result(status)
    type(c_ptr), intent(in) :: simulation
    procedure(amplux_progress), optional :: progress

    if (present(progress)) then
      status = amplux_set_progress_callback(simulation, c_funloc(forward_progress), &
                                            transfer(c_funloc(progress), c_null_ptr))
    else
      status = amplux_set_progress_callback(simulation, c_null_funptr, c_null_ptr)
    end if
  end function install_progress

  integer(c_int32_t) function forward_progress(done, total, seconds, user_data) bind(C, name="")
    integer(c_int64_t), value :: done, total
    real(c_double), value :: seconds
    type(c_ptr), value :: user_data
    procedure(amplux_progress), pointer :: progress

    call c_f_procpointer(transfer(user_data, c_null_funptr), progress)
    forward_progress = merge(1, 0, progress(done, total, seconds))
  end function forward_progress

  !> Lets `cancel` end this thread's long calls that report no progress, such as those that make a
  !> grid or Mie dust. Without it, nothing does.
  subroutine amplux_cancel_when(cancel, stat, errmsg)
    procedure(amplux_cancel), optional :: cancel
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    if (present(cancel)) then
      status = amplux_set_cancel_callback(c_funloc(forward_cancel), &
                                          transfer(c_funloc(cancel), c_null_ptr))
    else
      status = amplux_set_cancel_callback(c_null_funptr, c_null_ptr)
    end if
    call report(status, stat, errmsg)
  end subroutine amplux_cancel_when

  integer(c_int32_t) function forward_cancel(user_data) bind(C, name="")
    type(c_ptr), value :: user_data
    procedure(amplux_cancel), pointer :: cancel

    call c_f_procpointer(transfer(user_data, c_null_funptr), cancel)
    forward_cancel = merge(1, 0, cancel())
  end function forward_cancel
end module amplux_callbacks
