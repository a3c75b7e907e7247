! Generated from amplux_cells.f90 by `make bindings`. Do not edit.

  subroutine volumes_64(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call volumes_view(self, amplux_view(out), stat, errmsg)
  end subroutine volumes_64

  subroutine volumes_32(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call volumes_view(self, amplux_view(out), stat, errmsg)
  end subroutine volumes_32

  subroutine centers_64(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call centers_view(self, amplux_view(out), stat, errmsg)
  end subroutine centers_64

  subroutine centers_32(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call centers_view(self, amplux_view(out), stat, errmsg)
  end subroutine centers_32

  subroutine bounds_64(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call bounds_view(self, amplux_view(out), stat, errmsg)
  end subroutine bounds_64

  subroutine bounds_32(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call bounds_view(self, amplux_view(out), stat, errmsg)
  end subroutine bounds_32

  subroutine widths_64(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call widths_view(self, amplux_view(out), stat, errmsg)
  end subroutine widths_64

  subroutine widths_32(self, out, stat, errmsg)
    class(with_cells), intent(in) :: self
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call widths_view(self, amplux_view(out), stat, errmsg)
  end subroutine widths_32

  subroutine deposit_64(self, positions, masses, smoothing_lengths, out, mass_outside, stat, &
      errmsg)
    class(with_cells), intent(in) :: self
    real(c_double), intent(in), target :: positions(..)
    real(c_double), intent(in), target :: masses(..)
    real(c_double), intent(in), target :: smoothing_lengths(..)
    real(c_double), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call deposit_view(self, amplux_view(positions), amplux_view(masses), &
        amplux_view(smoothing_lengths), amplux_view(out), mass_outside, stat, errmsg)
  end subroutine deposit_64

  subroutine deposit_32(self, positions, masses, smoothing_lengths, out, mass_outside, stat, &
      errmsg)
    class(with_cells), intent(in) :: self
    real(c_float), intent(in), target :: positions(..)
    real(c_float), intent(in), target :: masses(..)
    real(c_float), intent(in), target :: smoothing_lengths(..)
    real(c_float), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call deposit_view(self, amplux_view(positions), amplux_view(masses), &
        amplux_view(smoothing_lengths), amplux_view(out), mass_outside, stat, errmsg)
  end subroutine deposit_32

  subroutine resample_64(self, source, density, out, mass_outside, stat, errmsg)
    class(with_cells), intent(in) :: self, source
    real(c_double), intent(in), target :: density(..)
    real(c_double), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call resample_view(self, source, amplux_view(density), amplux_view(out), mass_outside, stat, &
        errmsg)
  end subroutine resample_64

  subroutine resample_32(self, source, density, out, mass_outside, stat, errmsg)
    class(with_cells), intent(in) :: self, source
    real(c_float), intent(in), target :: density(..)
    real(c_float), intent(inout), target :: out(..)
    real(c_double), intent(inout) :: mass_outside
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call resample_view(self, source, amplux_view(density), amplux_view(out), mass_outside, stat, &
        errmsg)
  end subroutine resample_32
