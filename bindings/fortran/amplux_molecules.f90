!> Molecules: levels, lines and collision rates, in SI units. Levels and lines are in the order of
!> the file, and count from 1.
module amplux_molecules
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_interop, only: report, to_c
  use amplux_handles, only: adopt, amplux_handle
  implicit none
  private

  type, public, extends(amplux_handle) :: amplux_molecule
  contains
    procedure :: read => read_file
    procedure :: mass, energies, weights, upper_levels, lower_levels, einstein_a, wavelengths
    procedure :: frequencies, partners
  end type amplux_molecule

contains

  !> Reads a file in the format of LAMDA.
  subroutine read_file(self, path, stat, errmsg)
    class(amplux_molecule), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made

    made = c_null_ptr
    call report(amplux_molecule_read(to_c(path), made), stat, errmsg)
    call adopt(self, made, amplux_molecule_destroy)
  end subroutine read_file

  !> In kg.
  real(c_double) function mass(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), target :: kg

    kg = 0
    call report(amplux_molecule_fetch(self%c_handle(), AMPLUX_MOLECULE_MASS, amplux_view(kg)))
    mass = kg
  end function mass

  !> In joules, by level.
  function energies(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: energies(:)

    energies = column(self, AMPLUX_MOLECULE_ENERGIES)
  end function energies

  !> The statistical weights, by level.
  function weights(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: weights(:)

    weights = column(self, AMPLUX_MOLECULE_WEIGHTS)
  end function weights

  !> The upper level of each line.
  function upper_levels(self)
    class(amplux_molecule), intent(in) :: self
    integer, allocatable :: upper_levels(:)

    upper_levels = nint(column(self, AMPLUX_MOLECULE_UPPER_LEVELS)) + 1
  end function upper_levels

  !> The lower level of each line.
  function lower_levels(self)
    class(amplux_molecule), intent(in) :: self
    integer, allocatable :: lower_levels(:)

    lower_levels = nint(column(self, AMPLUX_MOLECULE_LOWER_LEVELS)) + 1
  end function lower_levels

  !> Per second, by line.
  function einstein_a(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: einstein_a(:)

    einstein_a = column(self, AMPLUX_MOLECULE_EINSTEIN_A)
  end function einstein_a

  !> In metres, by line.
  function wavelengths(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: wavelengths(:)

    wavelengths = column(self, AMPLUX_MOLECULE_WAVELENGTHS)
  end function wavelengths

  !> In hertz, by line.
  function frequencies(self)
    class(amplux_molecule), intent(in) :: self
    real(c_double), allocatable :: frequencies(:)

    frequencies = AMPLUX_SPEED_OF_LIGHT/self%wavelengths()
  end function frequencies

  !> One of AMPLUX_PARTNER_* for each table of collision rates.
  function partners(self)
    class(amplux_molecule), intent(in) :: self
    integer, allocatable :: partners(:)

    partners = nint(column(self, AMPLUX_MOLECULE_PARTNERS))
  end function partners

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
