!> Analytic density distributions about the origin.
module amplux_geometries
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_grids, only: amplux_grid
  use amplux_handles
  use amplux_interop
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_geometry
  contains
    include "generated/geometry_bindings.inc"
  end type amplux_geometry

contains

  include "generated/geometry_procedures.inc"

  !> Writes each cell's mean density. It is scaled to a `mass`, or to an `optical_depth` for an
  !> `opacity`, from the origin along `direction`, by default x.
  subroutine geometry_density(self, grid, out, mass, optical_depth, opacity, direction, &
                              length_unit, stat, errmsg)
    class(amplux_geometry), intent(in) :: self
    type(amplux_grid), intent(in) :: grid
    type(amplux_array), intent(in) :: out  ! Written.
    real(c_double), intent(in), optional :: mass, optical_depth, opacity, direction(3), length_unit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: along(3), metres

    metres = or_default(length_unit, 1d0)
    along = [1, 0, 0]
    if (present(direction)) along = direction
    if (present(mass) .and. .not. (present(optical_depth) .or. present(opacity))) then
      call report(amplux_geometry_fill_by_mass(self%c_handle(), grid%c_handle(), mass, metres, &
                                               by_cell(grid, out)), stat, errmsg)
    else if (present(optical_depth) .and. present(opacity) .and. .not. present(mass)) then
      call report(amplux_geometry_fill_by_optical_depth(self%c_handle(), grid%c_handle(), &
                                                        optical_depth, along, opacity, metres, &
                                                        by_cell(grid, out)), stat, errmsg)
    else
      call refuse("expected either mass, or optical_depth and opacity", stat, errmsg)
    end if
  end subroutine geometry_density
end module amplux_geometries
