! Generated from amplux.h and amplux_ranks.f90 by `make bindings`. Do not edit.

  !> Takes the place of a collective call on a rank that cannot make it. That call then fails on the
  !> other ranks with this message, so that none deadlocks. Always returns an error.
  subroutine communicator_fail(self, message, stat, errmsg)
    class(amplux_communicator), intent(in) :: self
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_communicator_fail(self%c_handle(), to_c(message))
    call report(status, stat, errmsg)
  end subroutine communicator_fail
