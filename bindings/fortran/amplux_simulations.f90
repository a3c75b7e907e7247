!> Simulations: a grid with its matter, sources, cameras and settings. The limits, `fields`,
!> `progress` and `checkpoint` of a run or a solver hold for that call alone.
module amplux_simulations
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_callbacks
  use amplux_cells
  use amplux_dusts, only: amplux_dust
  use amplux_grids, only: amplux_grid
  use amplux_handles
  use amplux_interop
  use amplux_molecules, only: amplux_molecule
  use amplux_results, only: amplux_result
  use amplux_runs
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_simulation
  contains
    include "generated/simulation_bindings.inc"
  end type amplux_simulation

contains

  include "generated/simulation_procedures.inc"

  !> Makes a simulation with an empty medium, no source and no camera.
  subroutine simulation_create(self, grid, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_grid), intent(in) :: grid
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_simulation_create(grid%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_simulation_destroy, axes_of(grid))
  end subroutine simulation_create

  !> Replaces the grid, as after a regrid, and removes all that was given by cell.
  subroutine simulation_set_grid(self, grid, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_grid), intent(in) :: grid
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_grid(self%c_handle(), grid%c_handle())
    call report(status, stat, errmsg)
    if (status == AMPLUX_OK) call set_notes(self, axes_of(grid))
  end subroutine simulation_set_grid

  !> The notes of an empty simulation, which has its grid's order of axes.
  function axes_of(grid) result(notes)
    type(amplux_grid), intent(in) :: grid
    type(handle_notes) :: notes

    notes = notes_of(grid)
    notes = handle_notes(block_last=notes%block_last)
  end function axes_of

  !> Copies a medium in, from cell arrays or scalars. With a `density`, absorption and scattering
  !> are per unit mass.
  subroutine simulation_set_medium(self, absorption, scattering, asymmetry, phase_function, &
                                   density, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in) :: absorption, scattering
    type(amplux_array), intent(in), optional :: asymmetry, density
    integer, intent(in), optional :: phase_function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: g
    integer :: law

    if (present(asymmetry)) g = by_cell(self, asymmetry)
    law = or_default(phase_function, AMPLUX_PHASE_HENYEY_GREENSTEIN)
    if (present(density)) then
      call report(amplux_set_medium_from_density(self%c_handle(), by_cell(self, density), &
                                                 by_cell(self, absorption), &
                                                 by_cell(self, scattering), g, law), stat, errmsg)
    else
      call report(amplux_set_medium(self%c_handle(), by_cell(self, absorption), &
                                    by_cell(self, scattering), g, law), stat, errmsg)
    end if
  end subroutine simulation_set_medium

  !> Adds a kind of dust, and tells its `index`, which counts from 1.
  subroutine simulation_add_dust(self, dust, density, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_dust), intent(in) :: dust
    type(amplux_array), intent(in) :: density
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(handle_notes) :: notes
    integer(c_int) :: status

    status = amplux_add_dust(self%c_handle(), dust%c_handle(), by_cell(self, density))
    call report(status, stat, errmsg)
    if (status /= AMPLUX_OK) return
    notes = notes_of(self)
    notes%kinds_of_dust = notes%kinds_of_dust + 1
    call set_notes(self, notes)
    if (present(index)) index = notes%kinds_of_dust
  end subroutine simulation_add_dust

  !> Removes all dust, with its temperatures and its heating.
  subroutine simulation_clear_dust(self, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(handle_notes) :: notes
    integer(c_int) :: status

    status = amplux_clear_dust(self%c_handle())
    call report(status, stat, errmsg)
    notes = notes_of(self)
    notes%kinds_of_dust = 0
    if (status == AMPLUX_OK) call set_notes(self, notes)
  end subroutine simulation_clear_dust

  !> Adds a kind of molecule in LTE, and tells its `index`, which counts from 1.
  subroutine simulation_add_molecule(self, molecule, number_density, temperature, turbulence, &
                                     index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_molecule), intent(in) :: molecule
    type(amplux_array), intent(in) :: number_density, temperature
    type(amplux_array), intent(in), optional :: turbulence
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells
    type(handle_notes) :: notes
    integer(c_int) :: status

    if (present(turbulence)) cells = by_cell(self, turbulence)
    status = amplux_add_molecule(self%c_handle(), molecule%c_handle(), &
                                 by_cell(self, number_density), by_cell(self, temperature), cells)
    notes = notes_of(self)
    notes%kinds_of_molecule = notes%kinds_of_molecule + 1
    if (status == AMPLUX_OK) call set_notes(self, notes)
    if (status == AMPLUX_OK .and. present(index)) index = notes%kinds_of_molecule
    call report(status, stat, errmsg)
  end subroutine simulation_add_molecule

  !> Removes the hydrogen, the electrons, the molecules and their collision partners.
  subroutine simulation_clear_gas(self, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(handle_notes) :: notes
    integer(c_int) :: status

    status = amplux_clear_gas(self%c_handle())
    notes = notes_of(self)
    notes%kinds_of_molecule = 0
    if (status == AMPLUX_OK) call set_notes(self, notes)
    call report(status, stat, errmsg)
  end subroutine simulation_clear_gas

  !> Adds a distant observer. `field_of_view` is (width, height), and `pixels` (columns, rows).
  subroutine simulation_add_camera(self, name, direction, up, center, field_of_view, pixels, stat, &
                                   errmsg)
    class(amplux_simulation), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: direction(3), up(3), center(3), field_of_view(2)
    integer, intent(in) :: pixels(2)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_camera(self%c_handle(), to_c(name), direction, up, center, &
                                  field_of_view(1), field_of_view(2), int(pixels(1), c_int64_t), &
                                  int(pixels(2), c_int64_t)), stat, errmsg)
  end subroutine simulation_add_camera

  !> Follows histories and puts their tallies in `result`. With `resume=.true.` it adds them to
  !> those that `result` holds. It saves itself to any `checkpoint`, and continues from one that
  !> exists.
  subroutine simulation_run(self, histories, result, relative_error, max_seconds, fields, &
                            progress, resume, checkpoint, checkpoint_seconds, stat, errmsg)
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
    status = begin_run(simulation, relative_error, max_seconds, progress, fields)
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
  end subroutine simulation_run

  !> Finds the temperatures of all dust in radiative equilibrium, and keeps them for later runs.
  subroutine simulation_solve_dust_temperature(self, histories, result, tolerance, max_iterations, &
                                               max_seconds, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call iterate(self, amplux_solve_dust_temperature, histories, result, &
                tolerance, max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine simulation_solve_dust_temperature

  !> Finds the level populations in statistical equilibrium, and keeps them for later runs.
  subroutine simulation_solve_populations(self, rays, result, tolerance, max_iterations, &
                                          max_seconds, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: rays
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance, max_seconds
    integer, intent(in), optional :: max_iterations
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call iterate(self, amplux_solve_populations, rays, result, &
                tolerance, max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine simulation_solve_populations

  !> Finds the steady state in which each gain is that of `set_medium` over 1 + J / J_sat, runs it,
  !> and keeps it for later runs.
  subroutine simulation_solve_saturation(self, histories, saturation_intensity, result, tolerance, &
                                         max_iterations, max_seconds, fields, progress, stat, &
                                         errmsg)
    class(amplux_simulation), intent(inout) :: self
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
    status = begin_iterations(self%c_handle(), tolerance, max_iterations, max_seconds, progress, &
                              fields)
    if (status == AMPLUX_OK) then
      status = amplux_solve_saturation(self%c_handle(), by_cell(self, saturation_intensity), &
                                       histories, made)
    end if
    call finish(self, status, stat, errmsg)
    call adopt(result, made, amplux_result_destroy, notes_of(self))
  end subroutine simulation_solve_saturation

  !> Estimates the multiplication factor k and its standard error. A steady state needs k < 1.
  subroutine simulation_estimate_multiplication(self, k, error, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(inout) :: k, error
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = install_progress(self%c_handle(), progress)
    if (status == AMPLUX_OK) status = amplux_estimate_multiplication(self%c_handle(), k, error)
    call finish(self, status, stat, errmsg)
  end subroutine simulation_estimate_multiplication

  !> Estimates the factor on every negative absorption that would make k equal 1.
  subroutine simulation_estimate_critical_gain(self, factor, error, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(inout) :: factor, error
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = install_progress(self%c_handle(), progress)
    if (status == AMPLUX_OK) status = amplux_estimate_critical_gain(self%c_handle(), factor, error)
    call finish(self, status, stat, errmsg)
  end subroutine simulation_estimate_critical_gain

  !> Sends messages from `level` up, by default AMPLUX_LOG_INFO, to `callback`, which must stay
  !> callable. Without a callback the library is silent.
  subroutine simulation_set_log_callback(self, callback, level, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    procedure(amplux_logger), optional :: callback
    integer, intent(in), optional :: level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(install_logger(self%c_handle(), callback, or_default(level, AMPLUX_LOG_INFO)), &
                stat, errmsg)
  end subroutine simulation_set_log_callback
end module amplux_simulations
