!> The velocities and the gas of a simulation, in SI units. `amplux_simulation` inherits them.
module amplux_gases
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_cells, only: by_cell
  use amplux_handles, only: handle_notes, notes_of, set_notes
  use amplux_interop, only: from_zero, or_default, report
  use amplux_media, only: with_medium
  use amplux_molecules, only: amplux_molecule
  implicit none
  private
  public :: amplux_velocity_bins

  type, public, abstract, extends(with_medium) :: with_gas
  contains
    procedure :: clear_gas
    procedure, private :: set_velocity_view, set_velocity_64, set_velocity_32
    generic :: set_velocity => set_velocity_view, set_velocity_64, set_velocity_32
    procedure, private :: add_lyman_alpha_view, add_lyman_alpha_64, add_lyman_alpha_32
    generic :: add_lyman_alpha => add_lyman_alpha_view, add_lyman_alpha_64, add_lyman_alpha_32
    procedure, private :: add_electrons_view, add_electrons_64, add_electrons_32
    generic :: add_electrons => add_electrons_view, add_electrons_64, add_electrons_32
    procedure, private :: add_molecule_view, add_molecule_64, add_molecule_32
    generic :: add_molecule => add_molecule_view, add_molecule_64, add_molecule_32
    procedure, private :: set_populations_view, set_populations_64, set_populations_32
    generic :: set_populations => set_populations_view, set_populations_64, set_populations_32
    procedure, private :: set_partner_view, set_partner_64, set_partner_32
    generic :: set_collision_partner => set_partner_view, set_partner_64, set_partner_32
  end type with_gas

contains

  !> The edges of wavelength of channels about a line, from their edges in m/s away from the camera.
  pure function amplux_velocity_bins(rest_wavelength, velocity_edges) result(edges)
    real(c_double), intent(in) :: rest_wavelength, velocity_edges(:)
    real(c_double) :: edges(size(velocity_edges))

    edges = rest_wavelength*(1 + velocity_edges/AMPLUX_SPEED_OF_LIGHT)
  end function amplux_velocity_bins

  !> Sets the velocity of all matter: by cell with a last axis of 3, or 3 values for all cells; rest
  !> if not given. `basis` is one of AMPLUX_BASIS_*, by default Cartesian.
  subroutine set_velocity_view(self, velocity, basis, stat, errmsg)
    class(with_gas), intent(inout) :: self
    type(amplux_array), intent(in), optional :: velocity
    integer, intent(in), optional :: basis
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells

    if (present(velocity)) cells = by_cell(self, velocity, vector=.true.)
    call report(amplux_set_velocity(self%c_handle(), cells, &
                                    or_default(basis, AMPLUX_BASIS_CARTESIAN)), stat, errmsg)
  end subroutine set_velocity_view

  !> Adds neutral hydrogen, which scatters Lyman-alpha, by default with recoil.
  subroutine add_lyman_alpha_view(self, number_density, temperature, turbulence, recoil, stat, &
                                  errmsg)
    class(with_gas), intent(inout) :: self
    type(amplux_array), intent(in) :: number_density, temperature
    type(amplux_array), intent(in), optional :: turbulence
    logical, intent(in), optional :: recoil
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells

    if (present(turbulence)) cells = by_cell(self, turbulence)
    call report(amplux_add_lyman_alpha(self%c_handle(), by_cell(self, number_density), &
                                       by_cell(self, temperature), cells, &
                                       merge(1, 0, or_default(recoil, .true.))), stat, errmsg)
  end subroutine add_lyman_alpha_view

  !> Adds free electrons, which are cold if no temperature is given.
  subroutine add_electrons_view(self, number_density, temperature, stat, errmsg)
    class(with_gas), intent(inout) :: self
    type(amplux_array), intent(in) :: number_density
    type(amplux_array), intent(in), optional :: temperature
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells

    if (present(temperature)) cells = by_cell(self, temperature)
    call report(amplux_add_electrons(self%c_handle(), by_cell(self, number_density), cells), stat, &
                errmsg)
  end subroutine add_electrons_view

  !> Adds a kind of molecule in LTE, and tells its `index`, which counts from 1.
  subroutine add_molecule_view(self, molecule, number_density, temperature, turbulence, index, &
                               stat, errmsg)
    class(with_gas), intent(inout) :: self
    type(amplux_molecule), intent(in) :: molecule
    type(amplux_array), intent(in) :: number_density, temperature
    type(amplux_array), intent(in), optional :: turbulence
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells
    type(handle_notes) :: notes
    integer(c_int) :: status

    if (present(turbulence)) cells = by_cell(self, turbulence)
    status = amplux_add_molecule(self%c_handle(), molecule%c_handle(), &
                                 by_cell(self, number_density), by_cell(self, temperature), cells)
    notes = notes_of(self)
    notes%kinds_of_molecule = notes%kinds_of_molecule + 1
    if (status == AMPLUX_OK) call set_notes(self, notes)
    if (status == AMPLUX_OK .and. present(index)) index = notes%kinds_of_molecule
    call report(status, stat, errmsg)
  end subroutine add_molecule_view

  !> Sets the share of each level of one kind of molecule, by default the first: by level and cell,
  !> or by level for all cells. Without them it is in LTE.
  subroutine set_populations_view(self, populations, index, stat, errmsg)
    class(with_gas), intent(inout) :: self
    type(amplux_array), intent(in), optional :: populations
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells

    if (present(populations)) cells = by_cell(self, populations)
    call report(amplux_set_populations(self%c_handle(), from_zero(index), cells), stat, errmsg)
  end subroutine set_populations_view

  !> Sets the density of one of AMPLUX_PARTNER_*, for all molecules; none if not given.
  subroutine set_partner_view(self, partner, number_density, stat, errmsg)
    class(with_gas), intent(inout) :: self
    integer, intent(in) :: partner
    type(amplux_array), intent(in), optional :: number_density
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: cells

    if (present(number_density)) cells = by_cell(self, number_density)
    call report(amplux_set_collision_partner(self%c_handle(), partner, cells), stat, errmsg)
  end subroutine set_partner_view

  !> Removes the hydrogen, the electrons, the molecules and their collision partners.
  subroutine clear_gas(self, stat, errmsg)
    class(with_gas), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(handle_notes) :: notes
    integer(c_int) :: status

    status = amplux_clear_gas(self%c_handle())
    notes = notes_of(self)
    notes%kinds_of_molecule = 0
    if (status == AMPLUX_OK) call set_notes(self, notes)
    call report(status, stat, errmsg)
  end subroutine clear_gas

  include "kinds/amplux_gases.inc"
end module amplux_gases
