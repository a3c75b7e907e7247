! Generated from amplux_settings.f90 by `make bindings`. Do not edit.

  subroutine set_wavelengths_64(self, edges, stat, errmsg)
    class(with_settings), intent(inout) :: self
    real(c_double), intent(in), target :: edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_wavelengths_view(self, amplux_view(edges), stat, errmsg)
  end subroutine set_wavelengths_64

  subroutine set_wavelengths_32(self, edges, stat, errmsg)
    class(with_settings), intent(inout) :: self
    real(c_float), intent(in), target :: edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_wavelengths_view(self, amplux_view(edges), stat, errmsg)
  end subroutine set_wavelengths_32
