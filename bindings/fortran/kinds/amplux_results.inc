! Generated from amplux_results.f90 by `make bindings`. Do not edit.

  subroutine fetch_64(self, tally, out, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call fetch_view(self, tally, amplux_view(out), statistic, stat, errmsg)
  end subroutine fetch_64

  subroutine fetch_32(self, tally, out, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call fetch_view(self, tally, amplux_view(out), statistic, stat, errmsg)
  end subroutine fetch_32

  subroutine image_64(self, camera, out, component, stokes, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: component, stokes, statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call image_view(self, camera, amplux_view(out), component, stokes, statistic, stat, errmsg)
  end subroutine image_64

  subroutine image_32(self, camera, out, component, stokes, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: component, stokes, statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call image_view(self, camera, amplux_view(out), component, stokes, statistic, stat, errmsg)
  end subroutine image_32

  subroutine sed_64(self, camera, out, component, stokes, distance, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: component, stokes, statistic
    real(c_double), intent(in), optional :: distance
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call sed_view(self, camera, amplux_view(out), component, stokes, distance, statistic, stat, &
        errmsg)
  end subroutine sed_64

  subroutine sed_32(self, camera, out, component, stokes, distance, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: component, stokes, statistic
    real(c_double), intent(in), optional :: distance
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call sed_view(self, camera, amplux_view(out), component, stokes, distance, statistic, stat, &
        errmsg)
  end subroutine sed_32
