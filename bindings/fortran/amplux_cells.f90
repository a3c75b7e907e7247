!> The cells of a grid, and the order of their axes. `amplux_grid` inherits these procedures.
module amplux_cells
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_interop, only: or_default, refuse, report
  use amplux_handles, only: amplux_handle, handle_notes, notes_of
  implicit none
  private
  public :: by_cell, host_shape

  type, public, abstract, extends(amplux_handle) :: with_cells
  contains
    procedure :: shape => cell_shape
    procedure :: patch_indices
    procedure, private :: volumes_view, volumes_64, volumes_32
    generic :: volumes => volumes_view, volumes_64, volumes_32
    procedure, private :: centers_view, centers_64, centers_32
    generic :: centers => centers_view, centers_64, centers_32
    procedure, private :: bounds_view, bounds_64, bounds_32
    generic :: bounds => bounds_view, bounds_64, bounds_32
    procedure, private :: widths_view, widths_64, widths_32
    generic :: widths => widths_view, widths_64, widths_32
    procedure, private :: deposit_view, deposit_64, deposit_32
    generic :: deposit => deposit_view, deposit_64, deposit_32
    procedure, private :: resample_view, resample_64, resample_32
    generic :: resample => resample_view, resample_64, resample_32
  end type with_cells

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

  !> The other way round, for a shape.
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

  !> For a descriptor that the host filled in itself.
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

  !> The shape of a cell array.
  function cell_shape(self) result(lengths)
    class(with_cells), intent(in) :: self
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes

    call report(amplux_grid_shape(self%c_handle(), axes, padded))
    lengths = host_shape(self, padded(:axes))
  end function cell_shape

  !> Where a cell array holds the cells of one patch, with x fastest; empty after an error.
  function patch_indices(self, patch, stat, errmsg) result(indices)
    class(with_cells), intent(in) :: self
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
  end function patch_indices

  !> Writes the volume of each cell.
  subroutine volumes_view(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    type(amplux_array), intent(in) :: out
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_volumes(self%c_handle(), by_cell(self, out)), stat, errmsg)
  end subroutine volumes_view

  !> Writes the centre of each cell, with a last axis of 3.
  subroutine centers_view(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    type(amplux_array), intent(in) :: out
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_centers(self%c_handle(), by_cell(self, out, .true.)), stat, errmsg)
  end subroutine centers_view

  !> Writes the lower and the upper corner of a box around the grid, as (2, 3).
  subroutine bounds_view(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    type(amplux_array), intent(in) :: out
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_bounds(self%c_handle(), out), stat, errmsg)
  end subroutine bounds_view

  !> Writes the widths of an octree's leaves, as (leaf, 3).
  subroutine widths_view(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    type(amplux_array), intent(in) :: out
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_fetch(self%c_handle(), AMPLUX_GRID_WIDTHS, out), stat, errmsg)
  end subroutine widths_view

  !> Writes the density of SPH particles, and tells the mass that lies in no cell.
  subroutine deposit_view(self, positions, masses, smoothing_lengths, out, mass_outside, stat, &
                          errmsg)
    class(with_cells), intent(in) :: self
    type(amplux_array), intent(in) :: positions, masses, smoothing_lengths, out
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_deposit_particles(self%c_handle(), positions, masses, &
                                              smoothing_lengths, by_cell(self, out), &
                                              mass_outside), stat, errmsg)
  end subroutine deposit_view

  !> Carries a density over from another grid, and tells the mass that lies in no cell.
  subroutine resample_view(self, source, density, out, mass_outside, stat, errmsg)
    class(with_cells), intent(in) :: self, source
    type(amplux_array), intent(in) :: density, out
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_grid_resample(self%c_handle(), source%c_handle(), by_cell(source, density), &
                                     by_cell(self, out), mass_outside), stat, errmsg)
  end subroutine resample_view

  include "kinds/amplux_cells.inc"
end module amplux_cells
