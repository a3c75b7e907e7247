!> Simulations: making one, and running it.
module amplux_simulations
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_callbacks, only: amplux_progress, install_progress
  use amplux_interop, only: or_default, report
  use amplux_grids, only: amplux_grid
  use amplux_handles, only: adopt, handle_notes, notes_of, set_notes
  use amplux_results, only: amplux_result
  use amplux_scenes, only: with_scene
  implicit none
  private

  type, public, extends(with_scene) :: amplux_simulation
  contains
    procedure :: create, set_grid, estimate_multiplication, estimate_critical_gain
    procedure, private :: run_64, run_32, solve_64, solve_32
    !> Follows histories and puts their tallies in `result`. With `resume=.true.` it adds them to
    !> those that `result` holds. The limits, `fields` and `progress` hold for this call alone.
    generic :: run => run_64, run_32
    !> Finds the temperatures of all dust in equilibrium, and leaves them in the simulation.
    generic :: solve_dust_temperature => solve_64, solve_32
  end type amplux_simulation

contains

  !> Makes a simulation with an empty medium, no source and no camera.
  subroutine create(self, grid, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_grid), intent(in) :: grid
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_simulation_create(grid%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_simulation_destroy, axes_of(grid))
  end subroutine create

  !> Replaces the grid, as after a regrid. The medium, the dust and the volume sources go.
  subroutine set_grid(self, grid, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_grid), intent(in) :: grid
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_grid(self%c_handle(), grid%c_handle())
    call report(status, stat, errmsg)
    if (status == AMPLUX_OK) call set_notes(self, axes_of(grid))
  end subroutine set_grid

  !> The notes that a simulation takes from its grid.
  function axes_of(grid) result(notes)
    type(amplux_grid), intent(in) :: grid
    type(handle_notes) :: notes

    notes = notes_of(grid)
    notes = handle_notes(block_last=notes%block_last)
  end function axes_of

  subroutine run_64(self, histories, result, relative_error, max_seconds, fields, progress, &
                    resume, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: relative_error, max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    logical, intent(in), optional :: resume
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: simulation, made
    integer(c_int) :: status

    simulation = self%c_handle()
    made = c_null_ptr
    status = amplux_set_fields(simulation, or_default(fields, AMPLUX_FIELDS_AUTO))
    if (status == AMPLUX_OK) status = begin(simulation, relative_error, max_seconds, progress)
    if (status == AMPLUX_OK) then
      if (or_default(resume, .false.)) then
        status = amplux_resume(simulation, result%c_handle(), histories, made)
      else
        status = amplux_run(simulation, histories, made)
      end if
    end if
    call finish(self, status, stat, errmsg)
    call adopt(result, made, amplux_result_destroy, notes_of(self))
  end subroutine run_64

  subroutine run_32(self, histories, result, relative_error, max_seconds, fields, progress, &
                    resume, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: relative_error, max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    logical, intent(in), optional :: resume
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%run(int(histories, c_int64_t), result, relative_error, max_seconds, fields, &
                  progress, resume, stat, errmsg)
  end subroutine run_32

  subroutine solve_64(self, histories, result, tolerance, max_iterations, max_seconds, progress, &
                      stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: simulation, made
    integer(c_int) :: status

    simulation = self%c_handle()
    made = c_null_ptr
    status = amplux_set_iteration_limits(simulation, or_default(tolerance, 2d-3), &
                                         int(or_default(max_iterations, 100), c_int64_t))
    if (status == AMPLUX_OK) status = begin(simulation, 0d0, max_seconds, progress)
    if (status == AMPLUX_OK) status = amplux_solve_dust_temperature(simulation, histories, made)
    call finish(self, status, stat, errmsg)
    call adopt(result, made, amplux_result_destroy, notes_of(self))
  end subroutine solve_64

  subroutine solve_32(self, histories, result, tolerance, max_iterations, max_seconds, progress, &
                      stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call solve_64(self, int(histories, c_int64_t), result, tolerance, max_iterations, max_seconds, &
                  progress, stat, errmsg)
  end subroutine solve_32

  !> Estimates k and its standard error. A steady state exists only for k < 1.
  subroutine estimate_multiplication(self, k, error, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(inout) :: k, error
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = install_progress(self%c_handle(), progress)
    if (status == AMPLUX_OK) status = amplux_estimate_multiplication(self%c_handle(), k, error)
    call finish(self, status, stat, errmsg)
  end subroutine estimate_multiplication

  !> Estimates the factor on every negative absorption that would make k equal 1.
  subroutine estimate_critical_gain(self, factor, error, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(inout) :: factor, error
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = install_progress(self%c_handle(), progress)
    if (status == AMPLUX_OK) status = amplux_estimate_critical_gain(self%c_handle(), factor, error)
    call finish(self, status, stat, errmsg)
  end subroutine estimate_critical_gain

  !> Sets what holds for one long call.
  integer(c_int) function begin(simulation, relative_error, max_seconds, progress) result(status)
    type(c_ptr), intent(in) :: simulation
    real(c_double), intent(in), optional :: relative_error, max_seconds
    procedure(amplux_progress), optional :: progress

    status = amplux_set_limits(simulation, or_default(relative_error, 0d0), &
                               or_default(max_seconds, 0d0))
    if (status == AMPLUX_OK) status = install_progress(simulation, progress)
  end function begin

  !> Reports the outcome of a long call, and forgets its `progress`, which may not outlive it.
  subroutine finish(self, status, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(status, stat, errmsg)
    if (self%exists()) call report(install_progress(self%c_handle()))
  end subroutine finish
end module amplux_simulations
