! Generated from amplux_spectra.f90 by `make bindings`. Do not edit.

  subroutine create_tabulated_64(self, wavelengths, values, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_double), intent(in), target :: wavelengths(..)
    real(c_double), intent(in), target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_tabulated_view(self, amplux_view(wavelengths), amplux_view(values), stat, errmsg)
  end subroutine create_tabulated_64

  subroutine create_tabulated_32(self, wavelengths, values, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_float), intent(in), target :: wavelengths(..)
    real(c_float), intent(in), target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call create_tabulated_view(self, amplux_view(wavelengths), amplux_view(values), stat, errmsg)
  end subroutine create_tabulated_32
