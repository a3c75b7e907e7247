!> Grids: the geometry of the cells. `comm` is a communicator from `use mpi` or `use mpi_f08`.
module amplux_grids
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_handles
  use amplux_interop
  use amplux_ranks, only: amplux_communicator, joined
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_grid
  contains
    include "generated/grid_bindings.inc"
  end type amplux_grid

contains

  include "generated/grid_procedures.inc"

  !> Makes a grid of leaf blocks, with corners as (block, 3). Cell arrays are (block, x, y, z). With
  !> `block_last` they are (x, y, z, block), also for its simulations and their results.
  subroutine grid_create_blocks(self, lower, upper, cells_per_block, comm, block_last, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: lower, upper
    integer, intent(in) :: cells_per_block(3)
    logical, intent(in), optional :: block_last
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made

    if (.not. joined(comm, ranks, stat, errmsg)) return
    made = c_null_ptr
    call report(amplux_grid_create_blocks(lower, upper, int(cells_per_block, c_int64_t), &
                                          ranks%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy, handle_notes(or_default(block_last, .false.)))
  end subroutine grid_create_blocks

  !> Makes a grid of nested patches, with corners and counts of cells as (patch, 3).
  subroutine grid_create_patches(self, lower, upper, cells, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    type(amplux_array), intent(in) :: lower, upper
    integer, intent(in) :: cells(:, :)
    class(*), intent(in), optional :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made
    real(c_double), allocatable, target :: counts(:, :)
    type(handle_notes) :: notes

    if (.not. joined(comm, ranks, stat, errmsg)) return
    allocate (counts, source=real(cells, c_double))
    allocate (notes%patch_cells, source=cells)
    made = c_null_ptr
    call report(amplux_grid_create_patches(lower, upper, amplux_view(counts), ranks%c_handle(), &
                                           made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy, notes)
  end subroutine grid_create_patches

  !> Replaces the grid by one whose histories are shared among ranks that each hold all of it.
  subroutine grid_replicate(self, comm, stat, errmsg)
    class(amplux_grid), intent(inout) :: self
    class(*), intent(in) :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_communicator) :: ranks
    type(c_ptr) :: made

    if (.not. joined(comm, ranks, stat, errmsg)) return
    made = c_null_ptr
    call report(amplux_grid_replicate(self%c_handle(), ranks%c_handle(), made), stat, errmsg)
    call adopt(self, made, amplux_grid_destroy, notes_of(self))
  end subroutine grid_replicate

  !> The shape of a cell array.
  function grid_shape(self) result(lengths)
    class(amplux_grid), intent(in) :: self
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes

    call report(amplux_grid_shape(self%c_handle(), axes, padded))
    lengths = host_shape(self, padded(:axes))
  end function grid_shape

  !> Where a cell array holds the cells of one patch, with x fastest; empty after an error.
  function grid_patch_indices(self, patch, stat, errmsg) result(indices)
    class(amplux_grid), intent(in) :: self
    integer, intent(in) :: patch
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: indices(:)
    type(handle_notes) :: notes
    character(80) :: message
    integer(c_int64_t) :: first, n(3), i, j, k

    allocate (indices(0))
    notes = notes_of(self)
    if (.not. allocated(notes%patch_cells)) then
      call refuse("the grid has no patches; expected one from create_patches", stat, errmsg)
    else if (patch < 1 .or. patch > size(notes%patch_cells, 1)) then
      write (message, "(2(a, i0))") "patch is ", patch, "; expected 1 to ", &
        size(notes%patch_cells, 1)
      call refuse(trim(message), stat, errmsg)
    else
      first = 1 + sum(product(int(notes%patch_cells(:patch - 1, :), c_int64_t), dim=2))
      n = notes%patch_cells(patch, :)
      indices = [(((first + (i*n(2) + j)*n(3) + k, i=0, n(1) - 1), j=0, n(2) - 1), k=0, n(3) - 1)]
      call report(AMPLUX_OK, stat)
    end if
  end function grid_patch_indices

  !> Writes the widths of an octree's leaves, as (leaf, 3).
  subroutine grid_widths(self, out, stat, errmsg)
    class(amplux_grid), intent(in) :: self
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_fetch(self%c_handle(), AMPLUX_GRID_WIDTHS, out), stat, errmsg)
  end subroutine grid_widths
end module amplux_grids
