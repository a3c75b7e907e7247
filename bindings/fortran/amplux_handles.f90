!> Shared ownership of the library's objects.
!>
!> Assignment shares an object, and the last owner to go releases it. Fortran also copies values
!> without assignment, as in `allocate (source=)` and array constructors. So each owner stores its
!> own address: a copy made in those ways lies at another address, and releases nothing.
module amplux_handles
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: amplux_handle, adopt, handle_notes, notes_of, set_notes

  abstract interface
    function destructor(object) bind(C)
      import
      type(c_ptr), value :: object
      integer(c_int) :: destructor
    end function destructor
  end interface

  !> What the Fortran layer records of an object, because the C API does not report it.
  type :: handle_notes
    logical :: block_last = .false.  !< Whether cell arrays are (x, y, z, block).
    integer :: kinds_of_dust = 0, kinds_of_molecule = 0
    integer, allocatable :: patch_cells(:, :)  !< The cells along x, y and z, as (patch, 3).
  end type handle_notes

  type :: shared_object
    type(c_ptr) :: address
    procedure(destructor), pointer, nopass :: destroy
    integer :: owners
    type(handle_notes) :: notes
  end type shared_object

  !> What grids, simulations, results and the other objects have in common.
  type :: amplux_handle
    private
    type(shared_object), pointer :: shared => null()
    integer(c_intptr_t) :: home = 0  !< The variable's own address, while it is an owner.
  contains
    procedure, non_overridable :: c_handle
    procedure, non_overridable :: exists
    procedure, non_overridable :: destroy
    procedure, private :: share
    generic :: assignment(=) => share
    final :: finalize
  end type amplux_handle

contains

  !> Makes `self` the first owner of a new object, in place of the one it held. A null address, as
  !> from a failed call, leaves it as it was.
  subroutine adopt(self, address, release, notes)
    class(amplux_handle), intent(inout), target :: self
    type(c_ptr), intent(in) :: address
    procedure(destructor) :: release
    type(handle_notes), intent(in), optional :: notes

    if (.not. c_associated(address)) return
    call self%destroy()
    allocate (self%shared)
    self%shared%address = address
    self%shared%destroy => release
    self%shared%owners = 1
    if (present(notes)) self%shared%notes = notes
    self%home = location(self)
  end subroutine adopt

  function notes_of(self) result(notes)
    class(amplux_handle), intent(in) :: self
    type(handle_notes) :: notes

    notes = handle_notes()
    if (self%exists()) notes = self%shared%notes
  end function notes_of

  subroutine set_notes(self, notes)
    class(amplux_handle), intent(inout) :: self
    type(handle_notes), intent(in) :: notes

    self%shared%notes = notes
  end subroutine set_notes

  !> The pointer that the functions of `amplux_c` take; null if there is no object.
  pure type(c_ptr) function c_handle(self)
    class(amplux_handle), intent(in) :: self

    c_handle = c_null_ptr
    if (self%exists()) c_handle = self%shared%address
  end function c_handle

  !> Whether the variable holds an object.
  elemental logical function exists(self)
    class(amplux_handle), intent(in) :: self

    exists = associated(self%shared)
  end function exists

  !> Gives up this variable's share of the object, before the variable goes out of scope.
  impure elemental subroutine destroy(self)
    class(amplux_handle), intent(inout), target :: self
    integer(c_int) :: status

    if (self%home == location(self)) then
      self%shared%owners = self%shared%owners - 1
      if (self%shared%owners == 0) then
        status = self%shared%destroy(self%shared%address)
        deallocate (self%shared)
      end if
    end if
    self%shared => null()
    self%home = 0
  end subroutine destroy

  impure elemental subroutine share(self, other)
    class(amplux_handle), intent(inout), target :: self
    class(amplux_handle), intent(in) :: other
    type(shared_object), pointer :: shared

    if (.not. (extends_type_of(self, other) .or. extends_type_of(other, self))) then
      error stop "amplux: a handle was assigned to a variable of another type"
    end if
    ! Counted first, because both sides may hold the same object.
    shared => other%shared
    if (associated(shared)) shared%owners = shared%owners + 1
    call self%destroy()
    self%shared => shared
    if (associated(shared)) self%home = location(self)
  end subroutine share

  impure elemental subroutine finalize(self)
    type(amplux_handle), intent(inout), target :: self

    call self%destroy()
  end subroutine finalize

  integer(c_intptr_t) function location(self)
    class(amplux_handle), intent(in), target :: self

    location = transfer(c_loc(self%home), location)
  end function location
end module amplux_handles
