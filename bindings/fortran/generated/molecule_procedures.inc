! Generated from amplux.h and amplux_molecules.f90 by `make bindings`. Do not edit.

  !> Reads a molecule from a file in the format of LAMDA.
  subroutine molecule_read(self, path, stat, errmsg)
    class(amplux_molecule), intent(inout) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_molecule_read(to_c(path), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_molecule_destroy)
  end subroutine molecule_read
