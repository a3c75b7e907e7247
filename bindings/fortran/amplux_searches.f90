!> The searches for a steady state. `amplux_simulation` inherits them. Each leaves the state that it
!> found in the simulation; its limits and `progress` hold for that call alone.
module amplux_searches
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_callbacks, only: amplux_progress, install_progress
  use amplux_cells, only: by_cell
  use amplux_handles, only: adopt, notes_of
  use amplux_interop, only: or_default, report
  use amplux_results, only: amplux_result
  use amplux_scenes, only: with_scene
  implicit none
  private
  public :: begin, finish

  type, public, abstract, extends(with_scene) :: with_searches
  contains
    procedure, private :: temperature_64, temperature_32, populations_64, populations_32
    !> Finds the temperatures of all dust in equilibrium.
    generic :: solve_dust_temperature => temperature_64, temperature_32
    !> Finds the populations of all molecules in statistical equilibrium.
    generic :: solve_populations => populations_64, populations_32
    procedure, private :: saturate_long_view, saturate_long_64, saturate_long_32
    procedure, private :: saturate_view, saturate_64, saturate_32
    !> Finds the state in which each gain is that of `set_medium` over 1 + J / J_sat, and runs it.
    generic :: solve_saturation => saturate_long_view, saturate_long_64, saturate_long_32, &
      saturate_view, saturate_64, saturate_32
  end type with_searches

contains

  subroutine temperature_64(self, histories, result, tolerance, max_iterations, max_seconds, &
                            progress, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call search(self, amplux_solve_dust_temperature, histories, result, &
                tolerance, max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine temperature_64

  subroutine temperature_32(self, histories, result, tolerance, max_iterations, max_seconds, &
                            progress, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call search(self, amplux_solve_dust_temperature, int(histories, c_int64_t), result, &
                tolerance, max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine temperature_32

  subroutine populations_64(self, rays, result, tolerance, max_iterations, max_seconds, &
                            progress, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int64_t), intent(in) :: rays
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call search(self, amplux_solve_populations, rays, result, &
                tolerance, max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine populations_64

  subroutine populations_32(self, rays, result, tolerance, max_iterations, max_seconds, &
                            progress, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int32_t), intent(in) :: rays
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call search(self, amplux_solve_populations, int(rays, c_int64_t), result, &
                tolerance, max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine populations_32

  subroutine saturate_long_view(self, histories, saturation_intensity, result, tolerance, &
                                max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    type(amplux_array), intent(in) :: saturation_intensity
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations, fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = begin_search(self%c_handle(), tolerance, max_iterations, max_seconds, progress, fields)
    if (status == AMPLUX_OK) then
      status = amplux_solve_saturation(self%c_handle(), by_cell(self, saturation_intensity), &
                                       histories, made)
    end if
    call finish(self, status, stat, errmsg)
    call adopt(result, made, amplux_result_destroy, notes_of(self))
  end subroutine saturate_long_view

  subroutine saturate_view(self, histories, saturation_intensity, result, tolerance, &
                           max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_array), intent(in) :: saturation_intensity
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations, fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call saturate_long_view(self, int(histories, c_int64_t), saturation_intensity, result, &
                            tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
  end subroutine saturate_view

  subroutine search(self, solve, count, result, tolerance, max_iterations, max_seconds, progress, &
                    stat, errmsg)
    class(with_searches), intent(inout) :: self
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
    status = begin_search(self%c_handle(), tolerance, max_iterations, max_seconds, progress)
    if (status == AMPLUX_OK) status = solve(self%c_handle(), count, made)
    call finish(self, status, stat, errmsg)
    call adopt(result, made, amplux_result_destroy, notes_of(self))
  end subroutine search

  integer(c_int) function begin_search(simulation, tolerance, max_iterations, max_seconds, &
                                       progress, fields) result(status)
    type(c_ptr), intent(in) :: simulation
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations, fields
    procedure(amplux_progress), optional :: progress
    integer(c_int64_t) :: most

    most = or_default(max_iterations, AMPLUX_DEFAULT_MAX_ITERATIONS)
    status = amplux_set_iteration_limits(simulation, &
                                         or_default(tolerance, AMPLUX_DEFAULT_TOLERANCE), most)
    if (status == AMPLUX_OK) status = begin(simulation, 0d0, max_seconds, progress, fields)
  end function begin_search

  !> Sets what holds for one long call.
  integer(c_int) function begin(simulation, relative_error, max_seconds, progress, fields) &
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
  end function begin

  !> Reports the outcome of a long call, and forgets its `progress`, which may not outlive it.
  subroutine finish(self, status, stat, errmsg)
    class(with_searches), intent(inout) :: self
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(status, stat, errmsg)
    if (self%exists()) call report(install_progress(self%c_handle()))
  end subroutine finish

  include "kinds/amplux_searches.inc"
end module amplux_searches
