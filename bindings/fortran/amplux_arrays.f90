!> Describes Fortran's arrays and sections to C where they lie, with no copy.
!>
!> Procedures that take arrays are written over descriptors, and generated/ has their form for
!> each real kind. A single form over `class(*)` would be shorter, but gfortran gives it wrong
!> addresses for a section such as `cells%density`.
module amplux_arrays
  use, intrinsic :: iso_c_binding
  use amplux_constants
  use amplux_c, only: amplux_array
  implicit none
  private
  public :: amplux_view

  !> The descriptor of a real scalar, array or section. It is valid while its target is.
  interface amplux_view
    module procedure view_64, view_32
  end interface amplux_view

contains

  function view_64(array) result(view)
    real(c_double), intent(in), target :: array(..)
    integer(c_int), parameter :: element_type = AMPLUX_FLOAT64
    include "amplux_view.inc"
  end function view_64

  function view_32(array) result(view)
    real(c_float), intent(in), target :: array(..)
    integer(c_int), parameter :: element_type = AMPLUX_FLOAT32
    include "amplux_view.inc"
  end function view_32
end module amplux_arrays
