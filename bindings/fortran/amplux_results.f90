!> Results: the tallies of a run. A result never changes, and outlives its simulation.
module amplux_results
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_grids, only: amplux_grid
  use amplux_handles
  use amplux_interop
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_result
  contains
    include "generated/result_bindings.inc"
  end type amplux_result

contains

  include "generated/result_procedures.inc"

  !> Writes one statistic of a tally, by default its value, into the host's array.
  subroutine result_fetch(self, tally, out, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_fetch_tally(self%c_handle(), tally, &
                                   or_default(statistic, AMPLUX_STATISTIC_VALUE), &
                                   by_cell(self, out, is_vector(tally))), stat, errmsg)
  end subroutine result_fetch

  !> The shape that `fetch` expects; empty after an error.
  function result_tally_shape(self, tally, stat, errmsg) result(lengths)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes

    axes = 0
    call report(amplux_result_tally_shape(self%c_handle(), tally, axes, padded), stat, errmsg)
    lengths = host_shape(self, padded(:axes), is_vector(tally))
  end function result_tally_shape

  pure logical function is_vector(tally)
    integer, intent(in) :: tally

    is_vector = tally == AMPLUX_TALLY_FLUX .or. tally == AMPLUX_TALLY_FORCE
  end function is_vector

  !> The number of histories in the tallies.
  integer(c_int64_t) function result_packets(self)
    class(amplux_result), intent(in) :: self

    result_packets = self%count(AMPLUX_COUNTER_PACKETS)
  end function result_packets

  !> The number of iterations towards a steady state.
  integer(c_int64_t) function result_iterations(self)
    class(amplux_result), intent(in) :: self

    result_iterations = self%count(AMPLUX_COUNTER_ITERATIONS)
  end function result_iterations

  !> One of the warnings, with cells counted from 1. `index` is from 1 to
  !> `count(AMPLUX_COUNTER_WARNINGS)`. Empty after an error.
  function result_warning(self, index, stat, errmsg) result(text)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: text
    type(c_ptr) :: letters

    letters = c_null_ptr
    text = ""
    call report(amplux_result_warning(self%c_handle(), index - 1, 1, letters), stat, errmsg)
    if (c_associated(letters)) call from_c(letters, text)
  end function result_warning

  !> Whether the run forced scattering.
  logical function result_forced_scattering(self)
    class(amplux_result), intent(in) :: self
    integer(c_int) :: forcing

    call report(amplux_result_forced_scattering(self%c_handle(), forcing))
    result_forced_scattering = forcing == AMPLUX_FORCING_ALWAYS
  end function result_forced_scattering

  !> The grid that the result's cell arrays are on.
  subroutine result_get_grid(self, grid, stat, errmsg)
    class(amplux_result), intent(in) :: self
    type(amplux_grid), intent(inout) :: grid
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    type(handle_notes) :: notes
    integer(c_int64_t) :: lengths(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes
    real(c_double), allocatable, target :: cells(:, :)

    made = c_null_ptr
    call report(amplux_result_grid(self%c_handle(), made), stat, errmsg)
    if (.not. c_associated(made)) return
    notes = notes_of(self)
    call report(amplux_grid_property_shape(made, AMPLUX_GRID_CELLS, axes, lengths))
    if (axes == 2) then
      allocate (cells(lengths(1), 3))
      call report(amplux_grid_fetch(made, AMPLUX_GRID_CELLS, amplux_view(cells)))
      notes%patch_cells = nint(cells)
    end if
    call adopt(grid, made, amplux_grid_destroy, notes)
  end subroutine result_get_grid

  !> A camera as `add_camera` was given it. `index` is from 1 to `count(AMPLUX_COUNTER_CAMERAS)`.
  subroutine result_get_camera(self, index, name, direction, up, center, field_of_view, pixels, &
                               stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: index
    character(:), allocatable, intent(out) :: name
    real(c_double), intent(inout) :: direction(3), up(3), center(3), field_of_view(2)
    integer, intent(inout) :: pixels(2)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: letters
    integer(c_int64_t) :: columns, rows

    letters = c_null_ptr
    call report(amplux_result_camera(self%c_handle(), index - 1, letters, direction, up, &
                                     center, field_of_view(1), field_of_view(2), columns, rows), &
                stat, errmsg)
    if (.not. c_associated(letters)) return
    call from_c(letters, name)
    pixels = int([columns, rows])
  end subroutine result_get_camera

  !> The numbers of one of AMPLUX_SETTING_*, in a row; the boundaries axis after axis.
  function result_setting(self, which) result(values)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: which
    real(c_double), allocatable :: values(:)
    real(c_double), allocatable, target :: row(:)
    type(amplux_array) :: out

    call report(amplux_result_setting_shape(self%c_handle(), which, out%rank, out%shape))
    allocate (row(product(out%shape(:out%rank))))
    if (size(row) > 0) out%data = c_loc(row)
    call report(amplux_fetch_setting(self%c_handle(), which, out))
    values = row
  end function result_setting

  !> Reads a saved result or a checkpoint. `block_last` is as for `create_blocks`.
  subroutine result_load(self, path, block_last, stat, errmsg)
    class(amplux_result), intent(inout) :: self
    character(*), intent(in) :: path
    logical, intent(in), optional :: block_last
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made, grid
    integer(c_int) :: status, kind

    made = c_null_ptr
    grid = c_null_ptr
    kind = AMPLUX_KIND_CARTESIAN
    status = amplux_result_load(to_c(path), made)
    if (status == AMPLUX_OK) status = amplux_result_grid(made, grid)
    if (status == AMPLUX_OK) status = amplux_grid_kind(grid, kind)
    call report(status, stat, errmsg)
    status = amplux_grid_destroy(grid)
    call adopt(self, made, amplux_result_destroy, &
               handle_notes(block_last=kind == AMPLUX_KIND_BLOCKS .and. &
                            or_default(block_last, .false.)))
  end subroutine result_load
end module amplux_results
