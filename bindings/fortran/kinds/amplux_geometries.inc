! Generated from amplux_geometries.f90 by `make bindings`. Do not edit.

  subroutine density_64(self, grid, out, mass, optical_depth, opacity, direction, length_unit, &
      stat, errmsg)
    class(amplux_geometry), intent(in) :: self
    type(amplux_grid), intent(in) :: grid
    real(c_double), intent(inout), target :: out(..)
    real(c_double), intent(in), optional :: mass, optical_depth, opacity, direction(3), &
        length_unit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call density_view(self, grid, amplux_view(out), mass, optical_depth, opacity, direction, &
        length_unit, stat, errmsg)
  end subroutine density_64

  subroutine density_32(self, grid, out, mass, optical_depth, opacity, direction, length_unit, &
      stat, errmsg)
    class(amplux_geometry), intent(in) :: self
    type(amplux_grid), intent(in) :: grid
    real(c_float), intent(inout), target :: out(..)
    real(c_double), intent(in), optional :: mass, optical_depth, opacity, direction(3), &
        length_unit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call density_view(self, grid, amplux_view(out), mass, optical_depth, opacity, direction, &
        length_unit, stat, errmsg)
  end subroutine density_32
