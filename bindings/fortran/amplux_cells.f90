!> The order of a cell array's axes, where a host has its blocks on the last one.
module amplux_cells
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_handles, only: amplux_handle, handle_notes, notes_of
  use amplux_interop, only: or_default
  implicit none
  private
  public :: by_cell, host_shape

contains

  !> A host's cell array as the library indexes it: (x, y, z, block) becomes [block, x, y, z].
  !> `vector` says that an axis of components comes last.
  type(amplux_array) function by_cell(owner, array, vector) result(view)
    class(amplux_handle), intent(in) :: owner
    type(amplux_array), intent(in) :: array
    logical, intent(in), optional :: vector
    integer :: last

    view = array
    last = block_axis(owner, array%rank, vector)
    if (last == 0) return
    call spell_out_strides(view)
    view%shape(last - 3:last) = cshift(view%shape(last - 3:last), -1)
    view%strides(last - 3:last) = cshift(view%strides(last - 3:last), -1)
  end function by_cell

  !> The library's shape of a cell array, with its axes in the host's order.
  function host_shape(owner, lengths, vector)
    class(amplux_handle), intent(in) :: owner
    integer(c_int64_t), intent(in) :: lengths(:)
    logical, intent(in), optional :: vector
    integer(c_int64_t) :: host_shape(size(lengths))
    integer :: last

    host_shape = lengths
    last = block_axis(owner, size(lengths), vector)
    if (last > 0) host_shape(last - 3:last) = cshift(lengths(last - 3:last), 1)
  end function host_shape

  !> Where the host's array has its axis of blocks, if that has to move; else 0.
  integer function block_axis(owner, axes, vector) result(last)
    class(amplux_handle), intent(in) :: owner
    integer, intent(in) :: axes
    logical, intent(in), optional :: vector
    type(handle_notes) :: notes

    notes = notes_of(owner)
    last = axes - merge(1, 0, or_default(vector, .false.))
    if (.not. notes%block_last .or. last < 4 .or. axes > AMPLUX_MAX_RANK) last = 0
  end function block_axis

  !> Turns the descriptor of a contiguous array into one with explicit strides.
  subroutine spell_out_strides(view)
    type(amplux_array), intent(inout) :: view
    integer(c_int64_t) :: bytes
    integer :: axis

    bytes = merge(4, 8, view%type == AMPLUX_FLOAT32)
    select case (view%layout)
    case (AMPLUX_LAYOUT_C)
      view%strides = [(bytes*product(view%shape(axis + 1:view%rank)), axis=1, AMPLUX_MAX_RANK)]
    case (AMPLUX_LAYOUT_FORTRAN)
      view%strides = [(bytes*product(view%shape(:axis - 1)), axis=1, AMPLUX_MAX_RANK)]
    case default
      return
    end select
    view%layout = AMPLUX_LAYOUT_STRIDED
  end subroutine spell_out_strides
end module amplux_cells
