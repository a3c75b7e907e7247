!> Spectra: how a source's luminosity is spread over wavelength, in metres.
module amplux_spectra
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_interop, only: report
  use amplux_handles, only: adopt, amplux_handle
  implicit none
  private
  public :: handle_if_any

  type, public, extends(amplux_handle) :: amplux_spectrum
  contains
    procedure :: create_blackbody, create_line
    procedure, private :: create_tabulated_view, create_tabulated_64, create_tabulated_32
    generic :: create_tabulated => create_tabulated_view, create_tabulated_64, create_tabulated_32
  end type amplux_spectrum

contains

  type(c_ptr) function handle_if_any(spectrum)
    type(amplux_spectrum), intent(in), optional :: spectrum

    handle_if_any = c_null_ptr
    if (present(spectrum)) handle_if_any = spectrum%c_handle()
  end function handle_if_any

  subroutine create_blackbody(self, temperature, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_double), intent(in) :: temperature
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_spectrum_create_blackbody(temperature, made), stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine create_blackbody

  subroutine create_line(self, wavelength, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    real(c_double), intent(in) :: wavelength
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_spectrum_create_line(wavelength, made), stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine create_line

  !> Takes the power per unit wavelength, in any unit. It is linear between the values.
  subroutine create_tabulated_view(self, wavelengths, values, stat, errmsg)
    class(amplux_spectrum), intent(inout) :: self
    type(amplux_array), intent(in) :: wavelengths, values
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_spectrum_create_tabulated(wavelengths, values, made), stat, errmsg)
    call adopt(self, made, amplux_spectrum_destroy)
  end subroutine create_tabulated_view

  include "kinds/amplux_spectra.inc"
end module amplux_spectra
