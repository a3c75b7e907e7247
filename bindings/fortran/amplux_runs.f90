!> The steps before and after every run, solver and estimate of a simulation.
module amplux_runs
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_callbacks, only: amplux_progress, install_progress
  use amplux_handles, only: adopt, amplux_handle, notes_of
  use amplux_interop, only: or_default, report
  use amplux_results, only: amplux_result
  implicit none
  private
  public :: begin_run, begin_iterations, finish, iterate

contains

  !> Sets the limits, the cell fields and the progress callback of one run.
  integer(c_int) function begin_run(simulation, relative_error, max_seconds, progress, fields) &
    result(status)
    type(c_ptr), intent(in) :: simulation
    real(c_double), intent(in), optional :: relative_error, max_seconds
    procedure(amplux_progress), optional :: progress
    integer, intent(in), optional :: fields

    status = amplux_set_fields(simulation, or_default(fields, AMPLUX_FIELDS_AUTO))
    if (status /= AMPLUX_OK) return
    status = amplux_set_run_limits(simulation, or_default(relative_error, 0d0), &
                                   or_default(max_seconds, 0d0))
    if (status == AMPLUX_OK) status = install_progress(simulation, progress)
  end function begin_run

  !> Sets the same for one iterative solution, with its tolerance and its most iterations.
  integer(c_int) function begin_iterations(simulation, tolerance, max_iterations, max_seconds, &
                                           progress, fields) result(status)
    type(c_ptr), intent(in) :: simulation
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations, fields
    procedure(amplux_progress), optional :: progress
    integer(c_int64_t) :: most

    most = or_default(max_iterations, AMPLUX_DEFAULT_MAX_ITERATIONS)
    status = amplux_set_iteration_limits(simulation, &
                                         or_default(tolerance, AMPLUX_DEFAULT_TOLERANCE), most)
    if (status == AMPLUX_OK) status = begin_run(simulation, 0d0, max_seconds, progress, fields)
  end function begin_iterations

  !> Reports the status of a run, and removes its `progress`, which may not outlive the call.
  subroutine finish(self, status, stat, errmsg)
    class(amplux_handle), intent(inout) :: self
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(status, stat, errmsg)
    if (self%exists()) call report(install_progress(self%c_handle()))
  end subroutine finish

  !> Calls one of the library's iterative solvers, with `count` histories or rays.
  subroutine iterate(self, solve, count, result, tolerance, max_iterations, max_seconds, progress, &
                     stat, errmsg)
    class(amplux_handle), intent(inout) :: self
    procedure(amplux_solve_dust_temperature) :: solve
    integer(c_int64_t), intent(in) :: count
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = begin_iterations(self%c_handle(), tolerance, max_iterations, max_seconds, progress)
    if (status == AMPLUX_OK) status = solve(self%c_handle(), count, made)
    call finish(self, status, stat, errmsg)
    call adopt(result, made, amplux_result_destroy, notes_of(self))
  end subroutine iterate
end module amplux_runs
