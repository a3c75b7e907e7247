!> Converts between the conventions of C and of Fortran: statuses, strings and defaults.
module amplux_interop
  use, intrinsic :: iso_c_binding
  use amplux_constants, only: AMPLUX_ERROR_INVALID_INPUT, AMPLUX_OK
  use amplux_c, only: amplux_last_error
  implicit none
  private
  public :: report, refuse, from_c, to_c, text_or_empty, or_default

  interface or_default
    module procedure integer_or_default, real_or_default, logical_or_default
  end interface or_default

  interface
    pure function strlen(text) bind(C, name="strlen")
      import
      type(c_ptr), value :: text
      integer(c_size_t) :: strlen
    end function strlen
  end interface

contains

  !> Hands on the status of a C call as `allocate` would: through `stat` and `errmsg`, or by ending
  !> the program if the call failed and the caller did not ask for `stat`.
  subroutine report(status, stat, errmsg)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message

    if (status == AMPLUX_OK) then
      if (present(stat)) stat = AMPLUX_OK
    else
      call from_c(amplux_last_error(first_index=1_c_int32_t), message)
      call fail(status, message, stat, errmsg)
    end if
  end subroutine report

  !> Reports bad input that never reaches the library, in the same way.
  subroutine refuse(message, stat, errmsg)
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call fail(AMPLUX_ERROR_INVALID_INPUT, message, stat, errmsg)
  end subroutine refuse

  subroutine fail(status, message, stat, errmsg)
    integer(c_int), intent(in) :: status
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    if (.not. present(stat)) error stop "amplux: "//message
    stat = status
    if (present(errmsg)) errmsg = message
  end subroutine fail

  !> Copies a C string. It is a subroutine because gfortran keeps the length of a function's string
  !> in a static variable, which threads would share.
  subroutine from_c(address, text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i

    call c_f_pointer(address, letters, [strlen(address)])
    allocate (character(size(letters)) :: text)
    do i = 1, size(letters)
      text(i:i) = letters(i)
    end do
  end subroutine from_c

  !> A C string, without trailing blanks.
  pure function to_c(text)
    character(*), intent(in) :: text
    character(kind=c_char, len=len_trim(text) + 1) :: to_c

    to_c = trim(text)//c_null_char
  end function to_c

  !> The C string of an optional text; empty if that is absent.
  pure subroutine text_or_empty(text, letters)
    character(*), intent(in), optional :: text
    character(kind=c_char, len=:), allocatable, intent(out) :: letters

    letters = c_null_char
    if (present(text)) letters = to_c(text)
  end subroutine text_or_empty

  pure integer function integer_or_default(choice, default) result(chosen)
    integer, intent(in), optional :: choice
    integer, intent(in) :: default

    chosen = default
    if (present(choice)) chosen = choice
  end function integer_or_default

  pure real(c_double) function real_or_default(choice, default) result(chosen)
    real(c_double), intent(in), optional :: choice
    real(c_double), intent(in) :: default

    chosen = default
    if (present(choice)) chosen = choice
  end function real_or_default

  pure logical function logical_or_default(choice, default) result(chosen)
    logical, intent(in), optional :: choice
    logical, intent(in) :: default

    chosen = default
    if (present(choice)) chosen = choice
  end function logical_or_default
end module amplux_interop
