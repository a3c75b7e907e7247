! Generated from amplux_media.f90 by `make bindings`. Do not edit.

  subroutine set_medium_64(self, absorption, scattering, asymmetry, phase_function, density, stat, &
      errmsg)
    class(with_medium), intent(inout) :: self
    real(c_double), intent(in), target :: absorption(..)
    real(c_double), intent(in), target :: scattering(..)
    real(c_double), intent(in), target, optional :: asymmetry(..)
    real(c_double), intent(in), target, optional :: density(..)
    integer, intent(in), optional :: phase_function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: asymmetry_if_any
    type(amplux_array), allocatable :: density_if_any

    if (present(asymmetry)) asymmetry_if_any = amplux_view(asymmetry)
    if (present(density)) density_if_any = amplux_view(density)
    call set_medium_view(self, amplux_view(absorption), amplux_view(scattering), asymmetry_if_any, &
        phase_function, density_if_any, stat, errmsg)
  end subroutine set_medium_64

  subroutine set_medium_32(self, absorption, scattering, asymmetry, phase_function, density, stat, &
      errmsg)
    class(with_medium), intent(inout) :: self
    real(c_float), intent(in), target :: absorption(..)
    real(c_float), intent(in), target :: scattering(..)
    real(c_float), intent(in), target, optional :: asymmetry(..)
    real(c_float), intent(in), target, optional :: density(..)
    integer, intent(in), optional :: phase_function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: asymmetry_if_any
    type(amplux_array), allocatable :: density_if_any

    if (present(asymmetry)) asymmetry_if_any = amplux_view(asymmetry)
    if (present(density)) density_if_any = amplux_view(density)
    call set_medium_view(self, amplux_view(absorption), amplux_view(scattering), asymmetry_if_any, &
        phase_function, density_if_any, stat, errmsg)
  end subroutine set_medium_32

  subroutine add_dust_64(self, dust, density, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    type(amplux_dust), intent(in) :: dust
    real(c_double), intent(in), target :: density(..)
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call add_dust_view(self, dust, amplux_view(density), index, stat, errmsg)
  end subroutine add_dust_64

  subroutine add_dust_32(self, dust, density, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    type(amplux_dust), intent(in) :: dust
    real(c_float), intent(in), target :: density(..)
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call add_dust_view(self, dust, amplux_view(density), index, stat, errmsg)
  end subroutine add_dust_32

  subroutine set_dust_density_64(self, density, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    real(c_double), intent(in), target :: density(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_dust_density_view(self, amplux_view(density), index, stat, errmsg)
  end subroutine set_dust_density_64

  subroutine set_dust_density_32(self, density, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    real(c_float), intent(in), target :: density(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_dust_density_view(self, amplux_view(density), index, stat, errmsg)
  end subroutine set_dust_density_32

  subroutine set_dust_temperature_64(self, temperature, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    real(c_double), intent(in), target :: temperature(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_dust_temperature_view(self, amplux_view(temperature), index, stat, errmsg)
  end subroutine set_dust_temperature_64

  subroutine set_dust_temperature_32(self, temperature, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    real(c_float), intent(in), target :: temperature(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_dust_temperature_view(self, amplux_view(temperature), index, stat, errmsg)
  end subroutine set_dust_temperature_32

  subroutine set_dust_heating_64(self, power, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    real(c_double), intent(in), target :: power(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_dust_heating_view(self, amplux_view(power), index, stat, errmsg)
  end subroutine set_dust_heating_64

  subroutine set_dust_heating_32(self, power, index, stat, errmsg)
    class(with_medium), intent(inout) :: self
    real(c_float), intent(in), target :: power(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call set_dust_heating_view(self, amplux_view(power), index, stat, errmsg)
  end subroutine set_dust_heating_32
