!> Results in files, and what a result is of. `amplux_result` inherits it.
module amplux_saved_results
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_grids, only: amplux_grid
  use amplux_handles, only: adopt, amplux_handle, handle_notes, notes_of
  use amplux_interop, only: from_c, from_zero, or_default, report, to_c
  implicit none
  private

  type, public, abstract, extends(amplux_handle) :: with_file
  contains
    procedure :: save => save_file
    procedure :: load => load_file
    procedure :: get_grid, get_camera, seed, setting
  end type with_file

contains

  !> Writes the result to an HDF5 file, in one step. With ranks it is collective.
  subroutine save_file(self, path, stat, errmsg)
    class(with_file), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_result_save(self%c_handle(), to_c(path)), stat, errmsg)
  end subroutine save_file

  !> Reads a saved result or a checkpoint. `block_last` is as for `create_blocks`.
  subroutine load_file(self, path, block_last, stat, errmsg)
    class(with_file), intent(inout) :: self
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
  end subroutine load_file

  !> The grid that the result's cell arrays are on.
  subroutine get_grid(self, grid, stat, errmsg)
    class(with_file), intent(in) :: self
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
  end subroutine get_grid

  !> A camera as `add_camera` was given it. `index` is from 1 to `count(AMPLUX_COUNTER_CAMERAS)`.
  subroutine get_camera(self, index, name, direction, up, center, field_of_view, pixels, stat, &
                        errmsg)
    class(with_file), intent(in) :: self
    integer, intent(in) :: index
    character(:), allocatable, intent(out) :: name
    real(c_double), intent(inout) :: direction(3), up(3), center(3), field_of_view(2)
    integer, intent(inout) :: pixels(2)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: letters
    integer(c_int64_t) :: columns, rows

    letters = c_null_ptr
    call report(amplux_result_camera(self%c_handle(), from_zero(index), letters, direction, up, &
                                     center, field_of_view(1), field_of_view(2), columns, rows), &
                stat, errmsg)
    if (.not. c_associated(letters)) return
    call from_c(letters, name)
    pixels = int([columns, rows])
  end subroutine get_camera

  !> The seed of the result's histories.
  integer(c_int64_t) function seed(self)
    class(with_file), intent(in) :: self

    call report(amplux_result_seed(self%c_handle(), seed))
  end function seed

  !> The numbers of one of AMPLUX_SETTING_*, in a row; the boundaries axis after axis.
  function setting(self, which) result(values)
    class(with_file), intent(in) :: self
    integer, intent(in) :: which
    real(c_double), allocatable :: values(:)
    real(c_double), allocatable, target :: row(:)
    type(amplux_array) :: out

    call report(amplux_result_setting_shape(self%c_handle(), which, out%rank, out%shape))
    allocate (row(product(out%shape(:out%rank))))
    if (size(row) > 0) out%data = c_loc(row)
    call report(amplux_fetch_setting(self%c_handle(), which, out))
    values = row
  end function setting
end module amplux_saved_results
