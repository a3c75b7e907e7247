!> Simulations: making one, and running it.
module amplux_simulations
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_callbacks, only: amplux_progress, install_progress
  use amplux_interop, only: or_default, report, text_or_empty
  use amplux_grids, only: amplux_grid
  use amplux_handles, only: adopt, handle_notes, notes_of, set_notes
  use amplux_results, only: amplux_result
  use amplux_searches, only: begin, finish, with_searches
  implicit none
  private

  type, public, extends(with_searches) :: amplux_simulation
  contains
    procedure :: create, set_grid, estimate_multiplication, estimate_critical_gain
    procedure, private :: run_64, run_32
    !> Follows histories and puts their tallies in `result`. With `resume=.true.` it adds them to
    !> those that `result` holds. It saves itself to any `checkpoint`, and goes on from one that
    !> is there. That, the limits, `fields` and `progress` hold for this call alone.
    generic :: run => run_64, run_32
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

  !> Replaces the grid, as after a regrid. Everything by cell goes.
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
                    resume, checkpoint, checkpoint_seconds, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: relative_error, max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    logical, intent(in), optional :: resume
    character(*), intent(in), optional :: checkpoint
    real(c_double), intent(in), optional :: checkpoint_seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: simulation, made
    character(kind=c_char, len=:), allocatable :: path
    real(c_double) :: seconds
    integer(c_int) :: status

    simulation = self%c_handle()
    made = c_null_ptr
    call text_or_empty(checkpoint, path)
    seconds = or_default(checkpoint_seconds, AMPLUX_DEFAULT_CHECKPOINT_SECONDS)
    status = begin(simulation, relative_error, max_seconds, progress, fields)
    if (status == AMPLUX_OK) status = amplux_set_checkpoint(simulation, path, seconds)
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
                    resume, checkpoint, checkpoint_seconds, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: relative_error, max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    logical, intent(in), optional :: resume
    character(*), intent(in), optional :: checkpoint
    real(c_double), intent(in), optional :: checkpoint_seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%run(int(histories, c_int64_t), result, relative_error, max_seconds, fields, &
                  progress, resume, checkpoint, checkpoint_seconds, stat, errmsg)
  end subroutine run_32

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
end module amplux_simulations
