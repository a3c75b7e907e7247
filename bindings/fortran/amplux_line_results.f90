!> What a result says of lines: velocities and molecules. `amplux_result` inherits it.
module amplux_line_results
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_cells, only: by_cell, host_shape
  use amplux_interop, only: from_zero, or_default, report, to_c
  use amplux_saved_results, only: with_file
  implicit none
  private

  type, public, abstract, extends(with_file) :: with_lines
  contains
    procedure :: molecule_shape
    procedure, private :: velocity_cube_view, velocity_cube_64, velocity_cube_32
    generic :: velocity_cube => velocity_cube_view, velocity_cube_64, velocity_cube_32
    procedure, private :: moment_map_view, moment_map_64, moment_map_32
    generic :: moment_map => moment_map_view, moment_map_64, moment_map_32
    procedure, private :: molecule_view, molecule_64, molecule_32
    generic :: molecule => molecule_view, molecule_64, molecule_32
  end type with_lines

contains

  !> Writes one statistic of a camera's image per m/s about a line, as (channel, row, column).
  subroutine velocity_cube_view(self, camera, rest_wavelength, out, statistic, stat, errmsg)
    class(with_lines), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    type(amplux_array), intent(in) :: out
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_fetch_velocity_cube(self%c_handle(), to_c(camera), rest_wavelength, &
                                           or_default(statistic, AMPLUX_STATISTIC_VALUE), out), &
                stat, errmsg)
  end subroutine velocity_cube_view

  !> The same for its moment of order 0, 1 or 2, as (row, column). By default the continuum stays.
  subroutine moment_map_view(self, camera, rest_wavelength, order, out, subtract_continuum, &
                             statistic, stat, errmsg)
    class(with_lines), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    integer, intent(in) :: order
    type(amplux_array), intent(in) :: out
    logical, intent(in), optional :: subtract_continuum
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_fetch_moment_map(self%c_handle(), to_c(camera), rest_wavelength, order, &
                                        merge(1, 0, or_default(subtract_continuum, .false.)), &
                                        or_default(statistic, AMPLUX_STATISTIC_VALUE), out), &
                stat, errmsg)
  end subroutine moment_map_view

  !> The same for a tally of one kind of molecule, by default the first, after `solve_populations`.
  !> It has a first axis of levels or of lines.
  subroutine molecule_view(self, tally, out, index, statistic, stat, errmsg)
    class(with_lines), intent(in) :: self
    integer, intent(in) :: tally
    type(amplux_array), intent(in) :: out
    integer, intent(in), optional :: index, statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_fetch_molecule_tally(self%c_handle(), from_zero(index), tally, &
                                      or_default(statistic, AMPLUX_STATISTIC_VALUE), &
                                      by_cell(self, out)), stat, errmsg)
  end subroutine molecule_view

  !> The shape that `molecule` expects; empty after an error.
  function molecule_shape(self, tally, index, stat, errmsg) result(lengths)
    class(with_lines), intent(in) :: self
    integer, intent(in) :: tally
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes

    axes = 0
    call report(amplux_result_molecule_tally_shape(self%c_handle(), from_zero(index), tally, axes, &
                                             padded), stat, errmsg)
    lengths = host_shape(self, padded(:axes))
  end function molecule_shape

  include "kinds/amplux_line_results.inc"
end module amplux_line_results
