!> Spectra: how a source's luminosity is spread over wavelength, in metres.
module amplux_spectra
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_handles
  use amplux_interop
  implicit none
  private
  public :: amplux_velocity_bins

  type, public, extends(amplux_handle) :: amplux_spectrum
  contains
    include "generated/spectrum_bindings.inc"
  end type amplux_spectrum

contains

  include "generated/spectrum_procedures.inc"

  !> Of a tabulated spectrum: the rising wavelengths in (1, :), and values with the integral 1 in
  !> (2, :). Empty after an error.
  function spectrum_table(self, stat, errmsg) result(rows)
    class(amplux_spectrum), intent(in) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double), allocatable, target :: rows(:, :)
    integer(c_int64_t) :: lengths(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes
    integer(c_int) :: status

    lengths = 0
    status = amplux_spectrum_shape(self%c_handle(), axes, lengths)
    allocate (rows(lengths(1), lengths(2)), source=0d0)
    if (status == AMPLUX_OK) status = amplux_spectrum_fetch(self%c_handle(), amplux_view(rows))
    call report(status, stat, errmsg)
  end function spectrum_table

  !> The wavelength edges of velocity channels about a line, from edges in m/s away from the camera.
  pure function amplux_velocity_bins(rest_wavelength, velocity_edges) result(edges)
    real(c_double), intent(in) :: rest_wavelength, velocity_edges(:)
    real(c_double) :: edges(size(velocity_edges))

    edges = rest_wavelength*(1 + velocity_edges/AMPLUX_SPEED_OF_LIGHT)
  end function amplux_velocity_bins
end module amplux_spectra
