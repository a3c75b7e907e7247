! However a handle is copied, its object is released once, and not while an owner holds it.
module counting
  use, intrinsic :: iso_c_binding
  use amplux_handles, only: adopt
  use support
  implicit none
  integer :: live = 0
  integer(c_int), target :: stand_in

contains

  ! Gives the handle a stand-in for an object, so that its release can be seen.
  subroutine make(handle)
    type(amplux_result), intent(inout) :: handle

    live = live + 1
    call adopt(handle, c_loc(stand_in), release)
  end subroutine make

  integer(c_int) function release(object) bind(C)
    type(c_ptr), value :: object

    call expect(live > 0 .and. c_associated(object, c_loc(stand_in)), "no object is released twice")
    live = live - 1
    release = AMPLUX_OK
  end function release
end module counting

program handles
  use counting
  implicit none

  call assignment_shares()
  call expect(live == 0, "variables release their objects at the end of their scope")
  call arrays_and_components_own()
  call expect(live == 0, "arrays and components release their objects")
  call other_copies_borrow()
  call expect(live == 0, "borrowed copies leave no object behind")
  call results_outlive_simulations()
  print "(a)", "passed"

contains

  subroutine assignment_shares()
    type(amplux_result) :: a, b, empty

    call make(a)
    call make(a)
    call expect(live == 1, "a new object replaces the old")
    b = a
    b = b
    b = a
    call a%destroy()
    call a%destroy()
    call expect(live == 1 .and. b%exists() .and. .not. a%exists(), "a copy keeps the object")
    b = empty
    call expect(live == 0 .and. .not. b%exists(), "assigning over the last owner releases it")
    call make(a)
    b = a
  end subroutine assignment_shares

  subroutine arrays_and_components_own()
    type :: host
      type(amplux_result) :: result
    end type host
    type(amplux_result), allocatable :: many(:), moved(:)
    type(host) :: state

    allocate (many(3))
    call make(state%result)
    many(:) = state%result
    call make(state%result)
    call move_alloc(many, moved)
    call expect(live == 2, "the elements of an array share an object, and can be moved")
    deallocate (moved)
    call expect(live == 1, "deallocating an array releases its object")
  end subroutine arrays_and_components_own

  subroutine other_copies_borrow()
    type(amplux_result) :: a, pair(2)
    type(amplux_result), allocatable :: clone

    call make(a)
    allocate (clone, source=a)
    deallocate (clone)
    call expect(live == 1, "a sourced allocation does not release what it borrowed")
    pair = [a, a]
    call a%destroy()
    call expect(live == 1 .and. all(pair%exists()), "an assigned array constructor shares")
  end subroutine other_copies_borrow

  subroutine results_outlive_simulations()
    type(amplux_simulation) :: sim, copy
    type(amplux_result) :: result
    integer :: stat

    call light_a_lamp(sim)
    copy = sim
    call sim%destroy()
    call sim%run(100, result, stat=stat)
    call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "a destroyed simulation is refused")
    call copy%run(100, result)
    call copy%destroy()
    call expect(result%packets() == 100, "a result outlives its simulation")
  end subroutine results_outlive_simulations
end program handles
