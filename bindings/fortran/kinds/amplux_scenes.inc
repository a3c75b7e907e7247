! Generated from amplux_scenes.f90 by `make bindings`. Do not edit.

  subroutine add_volume_source_64(self, luminosity, spectrum, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in), target :: luminosity(..)
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call add_volume_source_view(self, amplux_view(luminosity), spectrum, stat, errmsg)
  end subroutine add_volume_source_64

  subroutine add_volume_source_32(self, luminosity, spectrum, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_float), intent(in), target :: luminosity(..)
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call add_volume_source_view(self, amplux_view(luminosity), spectrum, stat, errmsg)
  end subroutine add_volume_source_32
