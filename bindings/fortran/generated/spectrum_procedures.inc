! Generated from amplux.h and amplux_spectra.f90 by `make bindings`. Do not edit.

  !> Makes the spectrum of a black body.
  !> `temperature`: In K.
  subroutine spectrum_create_blackbody(self, temperature, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_double), intent(in) :: temperature
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_spectrum_create_blackbody(temperature, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine spectrum_create_blackbody

  !> Makes a spectrum that is linear between the values of a table, and 0 outside it.
  !> `wavelengths`: In m. Rising or falling, at least two.
  !> `values`: The power per unit wavelength, in any unit, not negative.
  subroutine spectrum_create_tabulated(self, wavelengths, values, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    type(amplux_array), intent(in) :: wavelengths
    type(amplux_array), intent(in) :: values
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_spectrum_create_tabulated(wavelengths, values, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine spectrum_create_tabulated

  !> Makes a spectrum of one wavelength.
  !> `wavelength`: In m.
  subroutine spectrum_create_line(self, wavelength, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_double), intent(in) :: wavelength
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_spectrum_create_line(wavelength, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine spectrum_create_line

  !> Reads a tabulated spectrum from columns under a header with units.
  !> `columns`: As for `read`. May be left out.
  subroutine spectrum_read(self, path, columns, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    character(*), intent(in) :: path
    character(*), intent(in), optional :: columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(kind=c_char, len=:), allocatable :: columns_c
    type(c_ptr) :: made
    integer(c_int) :: status

    call text_or_empty(columns, columns_c)
    made = c_null_ptr
    status = amplux_spectrum_read(to_c(path), columns_c, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine spectrum_read

  subroutine spectrum_create_tabulated_real64(self, wavelengths, values, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_double), intent(in), target :: wavelengths(..)
    real(c_double), intent(in), target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call spectrum_create_tabulated(self, amplux_view(wavelengths), amplux_view(values), stat, &
        errmsg)
  end subroutine spectrum_create_tabulated_real64

  subroutine spectrum_create_tabulated_real32(self, wavelengths, values, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_float), intent(in), target :: wavelengths(..)
    real(c_float), intent(in), target :: values(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call spectrum_create_tabulated(self, amplux_view(wavelengths), amplux_view(values), stat, &
        errmsg)
  end subroutine spectrum_create_tabulated_real32
