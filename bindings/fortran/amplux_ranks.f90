!> Takes the host's communicator from `use mpi` or `use mpi_f08`, without depending on either.
module amplux_ranks
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_interop, only: refuse, report
  implicit none
  private
  public :: joined, leave

contains

  !> Duplicates `comm`, if it is present, and tells whether the call can go on.
  logical function joined(comm, ranks, stat, errmsg)
    class(*), intent(in), optional :: comm
    type(c_ptr), intent(out) :: ranks
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t) :: handle

    ranks = c_null_ptr
    joined = .not. present(comm)
    if (joined) return

    if (is_communicator(comm, handle)) then
      call report(amplux_communicator_create(handle, ranks), stat, errmsg)
    else
      call refuse("comm is of another type; expected an integer or a type(MPI_Comm)", stat, errmsg)
    end if
    joined = c_associated(ranks)
  end function joined

  !> Releases the duplicate. A grid that was made with it keeps what it needs.
  subroutine leave(ranks)
    type(c_ptr), intent(in) :: ranks

    call report(amplux_communicator_destroy(ranks))
  end subroutine leave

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
