!> Dust: the optical properties of one kind of grain, in SI units.
module amplux_dusts
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_handles
  use amplux_interop
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_dust
  contains
    include "generated/dust_bindings.inc"
  end type amplux_dust

contains

  include "generated/dust_procedures.inc"
end module amplux_dusts
