!> Takes the host's communicator from `use mpi` or `use mpi_f08`, without depending on either.
module amplux_ranks
  use, intrinsic :: iso_c_binding
  use amplux_arrays
  use amplux_c
  use amplux_cells
  use amplux_handles
  use amplux_interop
  implicit none
  private
  public :: joined

  !> The library's duplicate of a communicator. A host needs one only to call `fail`.
  type, public, extends(amplux_handle) :: amplux_communicator
  contains
    include "generated/communicator_bindings.inc"
  end type amplux_communicator

contains

  include "generated/communicator_procedures.inc"

  !> Duplicates a communicator of the host. Collective.
  subroutine communicator_create(self, comm, stat, errmsg)
    class(amplux_communicator), intent(inout) :: self
    class(*), intent(in) :: comm
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: handle
    type(c_ptr) :: made

    made = c_null_ptr
    if (is_communicator(comm, handle)) then
      call report(amplux_communicator_create(handle, made), stat, errmsg)
    else
      call refuse("comm is of another type; expected an integer or a type(MPI_Comm)", stat, errmsg)
    end if
    call adopt(self, made, amplux_communicator_destroy)
  end subroutine communicator_create

  !> Duplicates `comm`, if it is present, and tells whether the call can go on.
  logical function joined(comm, ranks, stat, errmsg)
    class(*), intent(in), optional :: comm
    type(amplux_communicator), intent(inout) :: ranks
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (present(comm)) call ranks%create(comm, stat, errmsg)
    joined = ranks%exists() .or. .not. present(comm)
  end function joined

  !> Whether `comm` can be an MPI communicator, and if so its integer handle.
  logical function is_communicator(comm, handle)
    class(*), intent(in) :: comm
    integer(c_int64_t), intent(out) :: handle

    is_communicator = .true.
    handle = 0
    select type (comm)
    type is (integer(c_int32_t))
      handle = comm
    type is (integer(c_int64_t))
      handle = comm
    type is (real)
      is_communicator = .false.
    type is (logical)
      is_communicator = .false.
    type is (character(*))
      is_communicator = .false.
    class default
      ! By the MPI standard, type(MPI_Comm) holds the integer handle MPI_VAL and nothing else.
      is_communicator = storage_size(comm) == storage_size(0)
      if (is_communicator) handle = transfer(comm, 0)
    end select
  end function is_communicator
end module amplux_ranks
