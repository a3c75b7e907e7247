!> Molecules: energy levels, lines and collision rates, in SI units. Levels and lines are in the
!> order of the file, and count from 1.
module amplux_molecules
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_handles
  use amplux_interop
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_molecule
  contains
    include "generated/molecule_bindings.inc"
  end type amplux_molecule

contains

  include "generated/molecule_procedures.inc"

  !> The mass of one molecule, in kg.
  real(c_double) function molecule_mass(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), target :: kg

    kg = 0
    call report(amplux_molecule_fetch(self%c_handle(), AMPLUX_MOLECULE_MASS, amplux_view(kg)))
    molecule_mass = kg
  end function molecule_mass

  !> The energy of each level, in joules.
  function molecule_energies(self) result(values)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: values(:)

    values = column(self, AMPLUX_MOLECULE_ENERGIES)
  end function molecule_energies

  !> The statistical weight of each level.
  function molecule_weights(self) result(values)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: values(:)

    values = column(self, AMPLUX_MOLECULE_WEIGHTS)
  end function molecule_weights

  !> The upper level of each line.
  function molecule_upper_levels(self) result(values)
    class(amplux_molecule), intent(in) :: self
    integer, allocatable :: values(:)

    values = nint(column(self, AMPLUX_MOLECULE_UPPER_LEVELS)) + 1
  end function molecule_upper_levels

  !> The lower level of each line.
  function molecule_lower_levels(self) result(values)
    class(amplux_molecule), intent(in) :: self
    integer, allocatable :: values(:)

    values = nint(column(self, AMPLUX_MOLECULE_LOWER_LEVELS)) + 1
  end function molecule_lower_levels

  !> The Einstein A coefficient of each line, per second.
  function molecule_einstein_a(self) result(values)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: values(:)

    values = column(self, AMPLUX_MOLECULE_EINSTEIN_A)
  end function molecule_einstein_a

  !> The wavelength of each line, in metres.
  function molecule_wavelengths(self) result(values)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: values(:)

    values = column(self, AMPLUX_MOLECULE_WAVELENGTHS)
  end function molecule_wavelengths

  !> The frequency of each line, in hertz.
  function molecule_frequencies(self) result(values)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: values(:)

    values = AMPLUX_SPEED_OF_LIGHT/self%wavelengths()
  end function molecule_frequencies

  !> One of AMPLUX_PARTNER_* for each table of collision rates.
  function molecule_partners(self) result(values)
    class(amplux_molecule), intent(in) :: self
    integer, allocatable :: values(:)

    values = nint(column(self, AMPLUX_MOLECULE_PARTNERS))
  end function molecule_partners

  !> One of AMPLUX_MOLECULE_* that has one axis.
  function column(self, property) result(values)
    class(amplux_molecule), intent(in) :: self
    integer, intent(in) :: property
    real(c_double), allocatable, target :: values(:)
    integer(c_int64_t) :: lengths(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes

    call report(amplux_molecule_shape(self%c_handle(), property, axes, lengths))
    allocate (values(lengths(1)), source=0d0)
    if (size(values) == 0) return
    call report(amplux_molecule_fetch(self%c_handle(), property, amplux_view(values)))
  end function column
end module amplux_molecules
