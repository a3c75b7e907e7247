! A program written against release 0.1, with every procedure in each kind. Never edit it.
module support
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none
  integer :: messages = 0
contains
  subroutine expect(fact, what)
    logical, intent(in) :: fact
    character(*), intent(in) :: what

    if (.not. fact) error stop what
  end subroutine expect

  subroutine count_message(level, message)
    integer, intent(in) :: level
    character(*), intent(in) :: message

    if (level >= 0 .and. len(message) > 0) messages = messages + 1
  end subroutine count_message

  logical function too_many(done, total, seconds)
    integer(int64), intent(in) :: done, total
    real(real64), intent(in) :: seconds

    too_many = done > total .and. seconds < 0
  end function too_many
end module support

subroutine in_64_bits()
  use, intrinsic :: iso_fortran_env, only: wp => real64, ip => int64
  include "program.inc"
end subroutine in_64_bits

subroutine in_32_bits()
  use, intrinsic :: iso_fortran_env, only: wp => real32, ip => int32
  include "program.inc"
end subroutine in_32_bits

program release_0_1
  call in_64_bits()
  call in_32_bits()
  print "(a)", "passed"
end program release_0_1
