!> Built-in shapes of density, about the origin. The C API gives their formulae.
module amplux_geometries
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_cells, only: by_cell
  use amplux_grids, only: amplux_grid
  use amplux_interop, only: or_default, refuse, report
  use amplux_handles, only: adopt, amplux_handle
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_geometry
  contains
    procedure :: create_shell, create_flared_disk, create_torus, create_exponential_disk
    procedure :: create_sersic, create_plummer
    procedure, private :: density_view, density_64, density_32
    generic :: density => density_view, density_64, density_32
  end type amplux_geometry

contains

  subroutine create_shell(self, inner_radius, outer_radius, power, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: inner_radius, outer_radius, power
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_geometry_create_shell(inner_radius, outer_radius, power, made), stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine create_shell

  subroutine create_flared_disk(self, inner_radius, outer_radius, power, scale_height, &
                                reference_radius, flaring, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: inner_radius, outer_radius, power
    real(c_double), intent(in) :: scale_height, reference_radius, flaring
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_geometry_create_flared_disk(inner_radius, outer_radius, power, &
                                                   scale_height, reference_radius, flaring, made), &
                                                   stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine create_flared_disk

  subroutine create_torus(self, inner_radius, outer_radius, power, polar_index, half_angle, stat, &
                          errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: inner_radius, outer_radius, power, polar_index, half_angle
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_geometry_create_torus(inner_radius, outer_radius, power, polar_index, &
                                             half_angle, made), stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine create_torus

  subroutine create_exponential_disk(self, scale_length, scale_height, arms, pitch_angle, &
                                     arm_contrast, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: scale_length, scale_height
    integer, intent(in), optional :: arms
    real(c_double), intent(in), optional :: pitch_angle, arm_contrast
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_geometry_create_exponential_disk(scale_length, scale_height, &
                                                        or_default(arms, 0), &
                                                        or_default(pitch_angle, 0d0), &
                                                        or_default(arm_contrast, 0d0), made), &
                                                        stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine create_exponential_disk

  subroutine create_sersic(self, effective_radius, index, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: effective_radius, index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_geometry_create_sersic(effective_radius, index, made), stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine create_sersic

  subroutine create_plummer(self, scale_radius, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: scale_radius
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_geometry_create_plummer(scale_radius, made), stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine create_plummer

  !> Writes each cell's mean density. It is scaled to a `mass`, or to an `optical_depth` for an
  !> `opacity`, from the origin along `direction`, by default x.
  subroutine density_view(self, grid, out, mass, optical_depth, opacity, direction, length_unit, &
                          stat, errmsg)
    class(amplux_geometry), intent(in) :: self
    type(amplux_grid), intent(in) :: grid
    type(amplux_array), intent(in) :: out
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
  end subroutine density_view

  include "kinds/amplux_geometries.inc"
end module amplux_geometries
