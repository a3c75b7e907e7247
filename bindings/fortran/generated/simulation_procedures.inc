! Generated from amplux.h and amplux_simulations.f90 by `make bindings`. Do not edit.

  !> Sets the boundary conditions at the two faces across one axis, both open at first. The grid and
  !> its sources then stand for one part of a repeated or mirrored model: cameras see all of that,
  !> and the other tallies are of the one part. Spherical and cylindrical grids are always open.
  !> `axis`: The axis, in the order x, y, z.
  !> `lower`: If one face is periodic, so is the other.
  subroutine simulation_set_boundaries(self, axis, lower, upper, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: axis
    integer, intent(in) :: lower
    integer, intent(in), optional :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_boundaries(self%c_handle(), axis - 1, lower, or_default(upper, lower))
    call report(status, stat, errmsg)
  end subroutine simulation_set_boundaries

  !> Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from
  !> above, unpolarised; the rest counts as escaped. A camera below sees the light that arrives at
  !> it.
  !> `albedo`: From 0 to 1.
  subroutine simulation_set_floor_albedo(self, albedo, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: albedo
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_floor_albedo(self%c_handle(), albedo)
    call report(status, stat, errmsg)
  end subroutine simulation_set_floor_albedo

  !> Sets the length of the grid's unit in metres, 1 at first. Positions and the medium's
  !> coefficients stay in the grid's unit; dust, the light that falls in from outside, and all
  !> tallies are in SI units.
  !> `metres`: In m.
  subroutine simulation_set_length_unit(self, metres, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: metres
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_length_unit(self%c_handle(), metres)
    call report(status, stat, errmsg)
  end subroutine simulation_set_length_unit

  !> Sets the bins of wavelength. Images, the mean intensity, the flux and the absorbed power gain a
  !> first axis, and are per metre of wavelength. Refused once there are sources, dust or gas.
  !> `edges`: In m. Rising wavelengths, at least two. May be left out, for none, as at first.
  subroutine simulation_set_wavelengths(self, edges, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in), optional :: edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_wavelengths(self%c_handle(), edges)
    call report(status, stat, errmsg)
  end subroutine simulation_set_wavelengths

  !> Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.
  !> `density`: By cell, in kg/m^3.
  !> `index`: Of the kind of dust.
  subroutine simulation_set_dust_density(self, density, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in) :: density
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_dust_density(self%c_handle(), or_default(index, 1) - 1, by_cell(self, &
        density))
    call report(status, stat, errmsg)
  end subroutine simulation_set_dust_density

  !> Sets the temperature at which one kind of dust emits in later runs, and from which
  !> `solve_dust_temperature` starts.
  !> `temperature`: By cell, in K. May be left out, for no emission, as at first.
  !> `index`: Of the kind of dust.
  subroutine simulation_set_dust_temperature(self, temperature, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in), optional :: temperature
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: temperature_c
    integer(c_int) :: status

    if (present(temperature)) temperature_c = by_cell(self, temperature)
    status = amplux_set_dust_temperature(self%c_handle(), or_default(index, 1) - 1, temperature_c)
    call report(status, stat, errmsg)
  end subroutine simulation_set_dust_temperature

  !> Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.
  !> `power`: By cell, in W. Not negative. May be left out, for none, as at first.
  !> `index`: Of the kind of dust.
  subroutine simulation_set_dust_heating(self, power, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in), optional :: power
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: power_c
    integer(c_int) :: status

    if (present(power)) power_c = by_cell(self, power)
    status = amplux_set_dust_heating(self%c_handle(), or_default(index, 1) - 1, power_c)
    call report(status, stat, errmsg)
  end subroutine simulation_set_dust_heating

  !> Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to first
  !> order in v / c. Speeds from 0.1 c on are refused.
  !> `velocity`: By cell, with a last axis of 3, in m/s. Three values alone stand for all cells. May
  !> be left out, for rest, as at first.
  !> `basis`: On a spherical or cylindrical grid, Cartesian components are those at each cell's
  !> centre, and turn with the grid's axes across the cell, unless all cells have the same.
  subroutine simulation_set_velocity(self, velocity, basis, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in), optional :: velocity
    integer, intent(in), optional :: basis
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: velocity_c
    integer(c_int) :: status

    if (present(velocity)) velocity_c = by_cell(self, velocity, vector=.true.)
    status = amplux_set_velocity(self%c_handle(), velocity_c, or_default(basis, &
        AMPLUX_BASIS_CARTESIAN))
    call report(status, stat, errmsg)
  end subroutine simulation_set_velocity

  !> Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It can be
  !> added once. Its emission must be added as a source.
  !> `number_density`: By cell, in 1/m^3. Of the atoms.
  !> `temperature`: By cell, in K. At least 0.1 where there are atoms.
  !> `turbulence`: By cell, in m/s. Adds in quadrature to the Doppler width sqrt(2 k T / m). May be
  !> left out, for none.
  !> `recoil`: Whether the atoms recoil.
  subroutine simulation_add_lyman_alpha(self, number_density, temperature, turbulence, recoil, &
      stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in) :: number_density
    type(amplux_array), intent(in) :: temperature
    type(amplux_array), intent(in), optional :: turbulence
    logical, intent(in), optional :: recoil
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: turbulence_c
    integer(c_int) :: status

    if (present(turbulence)) turbulence_c = by_cell(self, turbulence)
    status = amplux_add_lyman_alpha(self%c_handle(), by_cell(self, number_density), by_cell(self, &
        temperature), turbulence_c, merge(1, 0, or_default(recoil, .true.)))
    call report(status, stat, errmsg)
  end subroutine simulation_add_lyman_alpha

  !> Adds free electrons to a simulation with wavelengths. They can be added once. They scatter by
  !> the law of Klein and Nishina, which is Thomson's at long wavelengths, and have relativistic
  !> thermal motion.
  !> `number_density`: By cell, in 1/m^3.
  !> `temperature`: By cell, in K. May be left out, for 0.
  subroutine simulation_add_electrons(self, number_density, temperature, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in) :: number_density
    type(amplux_array), intent(in), optional :: temperature
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: temperature_c
    integer(c_int) :: status

    if (present(temperature)) temperature_c = by_cell(self, temperature)
    status = amplux_add_electrons(self%c_handle(), by_cell(self, number_density), temperature_c)
    call report(status, stat, errmsg)
  end subroutine simulation_add_electrons

  !> Sets the populations with which one kind of molecule emits and absorbs in later runs, and from
  !> which `solve_populations` starts. An inverted population amplifies its line.
  !> `populations`: By cell. The fraction in each level, with a first axis of levels; or by level
  !> alone, for all cells. May be left out, for LTE.
  !> `index`: Of the kind of molecule.
  subroutine simulation_set_populations(self, populations, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in), optional :: populations
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: populations_c
    integer(c_int) :: status

    if (present(populations)) populations_c = by_cell(self, populations)
    status = amplux_set_populations(self%c_handle(), or_default(index, 1) - 1, populations_c)
    call report(status, stat, errmsg)
  end subroutine simulation_set_populations

  !> Sets the density of a collision partner of all molecules.
  !> `number_density`: By cell, in 1/m^3. May be left out, for none given, as at first.
  subroutine simulation_set_collision_partner(self, partner, number_density, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: partner
    type(amplux_array), intent(in), optional :: number_density
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: number_density_c
    integer(c_int) :: status

    if (present(number_density)) number_density_c = by_cell(self, number_density)
    status = amplux_set_collision_partner(self%c_handle(), partner, number_density_c)
    call report(status, stat, errmsg)
  end subroutine simulation_set_collision_partner

  !> Adds an isotropic point source, inside the grid or outside.
  !> `position`: In the grid's unit.
  !> `luminosity`: In W.
  !> `spectrum`: May be left out. Every source has one if, and only if, there are wavelengths.
  !> `velocity`: In m/s. The spectrum is that of the source's rest frame. May be left out, for rest.
  subroutine simulation_add_point_source(self, position, luminosity, spectrum, velocity, stat, &
      errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: position(3)
    real(c_double), intent(in) :: luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    real(c_double), intent(in), optional :: velocity(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: spectrum_c
    integer(c_int) :: status

    spectrum_c = c_null_ptr
    if (present(spectrum)) spectrum_c = spectrum%c_handle()
    status = amplux_add_point_source(self%c_handle(), position, luminosity, spectrum_c, velocity)
    call report(status, stat, errmsg)
  end subroutine simulation_add_point_source

  !> Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no shadow.
  !> `position`: In the grid's unit.
  !> `radius`: In the grid's unit.
  !> `luminosity`: In W.
  !> `spectrum`: May be left out.
  !> `velocity`: In m/s. The spectrum is that of the star's rest frame. May be left out, for rest.
  subroutine simulation_add_star(self, position, radius, luminosity, spectrum, velocity, stat, &
      errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: position(3)
    real(c_double), intent(in) :: radius
    real(c_double), intent(in) :: luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    real(c_double), intent(in), optional :: velocity(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: spectrum_c
    integer(c_int) :: status

    spectrum_c = c_null_ptr
    if (present(spectrum)) spectrum_c = spectrum%c_handle()
    status = amplux_add_star(self%c_handle(), position, radius, luminosity, spectrum_c, velocity)
    call report(status, stat, errmsg)
  end subroutine simulation_add_star

  !> Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered light.
  !> `position`: In the grid's unit.
  !> `direction`: In which the light travels.
  !> `luminosity`: In W.
  !> `spectrum`: May be left out.
  subroutine simulation_add_beam_source(self, position, direction, luminosity, spectrum, stat, &
      errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: position(3)
    real(c_double), intent(in) :: direction(3)
    real(c_double), intent(in) :: luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: spectrum_c
    integer(c_int) :: status

    spectrum_c = c_null_ptr
    if (present(spectrum)) spectrum_c = spectrum%c_handle()
    status = amplux_add_beam_source(self%c_handle(), position, direction, luminosity, spectrum_c)
    call report(status, stat, errmsg)
  end subroutine simulation_add_beam_source

  !> Adds parallel light that falls on every open face of the grid's box that it can reach. Cameras
  !> see only its scattered light.
  !> `direction`: In which the light travels.
  !> `flux`: In W/m^2. Its power per unit area across that direction.
  !> `spectrum`: May be left out.
  subroutine simulation_add_parallel_source(self, direction, flux, spectrum, stat, errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: direction(3)
    real(c_double), intent(in) :: flux
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: spectrum_c
    integer(c_int) :: status

    spectrum_c = c_null_ptr
    if (present(spectrum)) spectrum_c = spectrum%c_handle()
    status = amplux_add_parallel_source(self%c_handle(), direction, flux, spectrum_c)
    call report(status, stat, errmsg)
  end subroutine simulation_add_parallel_source

  !> Adds isotropic light that falls on every open face of the grid's box. Cameras see it behind the
  !> grid, as direct light.
  !> `intensity`: In W/m^2/sr.
  !> `spectrum`: May be left out.
  subroutine simulation_add_background(self, intensity, spectrum, stat, errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: intensity
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: spectrum_c
    integer(c_int) :: status

    spectrum_c = c_null_ptr
    if (present(spectrum)) spectrum_c = spectrum%c_handle()
    status = amplux_add_background(self%c_handle(), intensity, spectrum_c)
    call report(status, stat, errmsg)
  end subroutine simulation_add_background

  !> Adds a background with the spectrum and the intensity of a black body.
  !> `temperature`: In K.
  subroutine simulation_add_cosmic_background(self, temperature, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), optional :: temperature
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_add_cosmic_background(self%c_handle(), or_default(temperature, &
        AMPLUX_COSMIC_TEMPERATURE))
    call report(status, stat, errmsg)
  end subroutine simulation_add_cosmic_background

  !> Adds isotropic emission, uniform within each cell. It moves with the medium.
  !> `luminosity`: By cell, in W. The power of each cell, not negative.
  !> `spectrum`: May be left out.
  subroutine simulation_add_volume_source(self, luminosity, spectrum, stat, errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    type(amplux_array), intent(in) :: luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: spectrum_c
    integer(c_int) :: status

    spectrum_c = c_null_ptr
    if (present(spectrum)) spectrum_c = spectrum%c_handle()
    status = amplux_add_volume_source(self%c_handle(), by_cell(self, luminosity), spectrum_c)
    call report(status, stat, errmsg)
  end subroutine simulation_add_volume_source

  !> Removes every source, so that a host can give new ones.
  subroutine simulation_clear_sources(self, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_clear_sources(self%c_handle())
    call report(status, stat, errmsg)
  end subroutine simulation_clear_sources

  !> Removes every camera.
  subroutine simulation_clear_cameras(self, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_clear_cameras(self%c_handle())
    call report(status, stat, errmsg)
  end subroutine simulation_clear_cameras

  !> Sets the seed, 1 at first. One seed gives the same histories on any number of threads.
  subroutine simulation_set_seed(self, seed, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_seed(self%c_handle(), seed)
    call report(status, stat, errmsg)
  end subroutine simulation_set_seed

  !> Sets the life cycle, explicit at first. Refused if it does not allow the present medium.
  subroutine simulation_set_life_cycle(self, life_cycle, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: life_cycle
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_life_cycle(self%c_handle(), life_cycle)
    call report(status, stat, errmsg)
  end subroutine simulation_set_life_cycle

  !> Sets forced scattering, automatic at first.
  subroutine simulation_set_forced_scattering(self, forcing, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: forcing
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_forced_scattering(self%c_handle(), forcing)
    call report(status, stat, errmsg)
  end subroutine simulation_set_forced_scattering

  !> Switches a technique on or off.
  subroutine simulation_set_technique(self, technique, enabled, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: technique
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_technique(self%c_handle(), technique, merge(1, 0, enabled))
    call report(status, stat, errmsg)
  end subroutine simulation_set_technique

  !> Sets the SIMD instructions, automatic at first. Refused if this processor lacks them.
  subroutine simulation_set_lanes(self, lanes, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: lanes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_lanes(self%c_handle(), lanes)
    call report(status, stat, errmsg)
  end subroutine simulation_set_lanes

  !> Limits the threads that this simulation uses.
  !> `threads`: 0 for as many as OpenMP gives (`OMP_NUM_THREADS`).
  subroutine simulation_set_threads(self, threads, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_threads(self%c_handle(), threads)
    call report(status, stat, errmsg)
  end subroutine simulation_set_threads

  !> Sets the axes of the flux and the force in later runs, Cartesian at first.
  subroutine simulation_set_basis(self, basis, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: basis
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_basis(self%c_handle(), basis)
    call report(status, stat, errmsg)
  end subroutine simulation_set_basis

  !> Sets the speed that turns power into force in later runs, for a host with units of its own.
  !> `speed`: In m/s. The true value gives newtons for watts.
  subroutine simulation_set_speed_of_light(self, speed, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in) :: speed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_speed_of_light(self%c_handle(), speed)
    call report(status, stat, errmsg)
  end subroutine simulation_set_speed_of_light

  !> Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every
  !> scattering takes the light to be unpolarised.
  subroutine simulation_set_polarization(self, enabled, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_set_polarization(self%c_handle(), merge(1, 0, enabled))
    call report(status, stat, errmsg)
  end subroutine simulation_set_polarization

  subroutine simulation_set_medium_real64(self, absorption, scattering, asymmetry, phase_function, &
      density, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: absorption(..)
    real(c_double), intent(in), target :: scattering(..)
    real(c_double), intent(in), target, optional :: asymmetry(..)
    integer, intent(in), optional :: phase_function
    real(c_double), intent(in), target, optional :: density(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: asymmetry_view
    type(amplux_array), allocatable :: density_view

    if (present(asymmetry)) asymmetry_view = amplux_view(asymmetry)
    if (present(density)) density_view = amplux_view(density)
    call simulation_set_medium(self, amplux_view(absorption), amplux_view(scattering), &
        asymmetry_view, phase_function, density_view, stat, errmsg)
  end subroutine simulation_set_medium_real64

  subroutine simulation_set_medium_real32(self, absorption, scattering, asymmetry, phase_function, &
      density, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: absorption(..)
    real(c_float), intent(in), target :: scattering(..)
    real(c_float), intent(in), target, optional :: asymmetry(..)
    integer, intent(in), optional :: phase_function
    real(c_float), intent(in), target, optional :: density(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: asymmetry_view
    type(amplux_array), allocatable :: density_view

    if (present(asymmetry)) asymmetry_view = amplux_view(asymmetry)
    if (present(density)) density_view = amplux_view(density)
    call simulation_set_medium(self, amplux_view(absorption), amplux_view(scattering), &
        asymmetry_view, phase_function, density_view, stat, errmsg)
  end subroutine simulation_set_medium_real32

  subroutine simulation_add_dust_real64(self, dust, density, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_dust), intent(in) :: dust
    real(c_double), intent(in), target :: density(..)
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_add_dust(self, dust, amplux_view(density), index, stat, errmsg)
  end subroutine simulation_add_dust_real64

  subroutine simulation_add_dust_real32(self, dust, density, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_dust), intent(in) :: dust
    real(c_float), intent(in), target :: density(..)
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_add_dust(self, dust, amplux_view(density), index, stat, errmsg)
  end subroutine simulation_add_dust_real32

  subroutine simulation_add_molecule_real64(self, molecule, number_density, temperature, &
      turbulence, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_molecule), intent(in) :: molecule
    real(c_double), intent(in), target :: number_density(..)
    real(c_double), intent(in), target :: temperature(..)
    real(c_double), intent(in), target, optional :: turbulence(..)
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: turbulence_view

    if (present(turbulence)) turbulence_view = amplux_view(turbulence)
    call simulation_add_molecule(self, molecule, amplux_view(number_density), &
        amplux_view(temperature), turbulence_view, index, stat, errmsg)
  end subroutine simulation_add_molecule_real64

  subroutine simulation_add_molecule_real32(self, molecule, number_density, temperature, &
      turbulence, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    type(amplux_molecule), intent(in) :: molecule
    real(c_float), intent(in), target :: number_density(..)
    real(c_float), intent(in), target :: temperature(..)
    real(c_float), intent(in), target, optional :: turbulence(..)
    integer, intent(inout), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: turbulence_view

    if (present(turbulence)) turbulence_view = amplux_view(turbulence)
    call simulation_add_molecule(self, molecule, amplux_view(number_density), &
        amplux_view(temperature), turbulence_view, index, stat, errmsg)
  end subroutine simulation_add_molecule_real32

  subroutine simulation_run_int32(self, histories, result, relative_error, max_seconds, fields, &
      progress, resume, checkpoint, checkpoint_seconds, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: relative_error
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    logical, intent(in), optional :: resume
    character(*), intent(in), optional :: checkpoint
    real(c_double), intent(in), optional :: checkpoint_seconds
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_run(self, int(histories, c_int64_t), result, relative_error, max_seconds, &
        fields, progress, resume, checkpoint, checkpoint_seconds, stat, errmsg)
  end subroutine simulation_run_int32

  subroutine simulation_solve_dust_temperature_int32(self, histories, result, tolerance, &
      max_iterations, max_seconds, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_dust_temperature(self, int(histories, c_int64_t), result, tolerance, &
        max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine simulation_solve_dust_temperature_int32

  subroutine simulation_solve_populations_int32(self, rays, result, tolerance, max_iterations, &
      max_seconds, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: rays
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_populations(self, int(rays, c_int64_t), result, tolerance, &
        max_iterations, max_seconds, progress, stat, errmsg)
  end subroutine simulation_solve_populations_int32

  subroutine simulation_solve_saturation_int32(self, histories, saturation_intensity, result, &
      tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    type(amplux_array), intent(in) :: saturation_intensity
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_saturation(self, int(histories, c_int64_t), saturation_intensity, &
        result, tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
  end subroutine simulation_solve_saturation_int32

  subroutine simulation_solve_saturation_real64(self, histories, saturation_intensity, result, &
      tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    real(c_double), intent(in), target :: saturation_intensity(..)
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_saturation(self, histories, amplux_view(saturation_intensity), result, &
        tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
  end subroutine simulation_solve_saturation_real64

  subroutine simulation_solve_saturation_real64_int32(self, histories, saturation_intensity, &
      result, tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    real(c_double), intent(in), target :: saturation_intensity(..)
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_saturation(self, int(histories, c_int64_t), &
        amplux_view(saturation_intensity), result, tolerance, max_iterations, max_seconds, fields, &
        progress, stat, errmsg)
  end subroutine simulation_solve_saturation_real64_int32

  subroutine simulation_solve_saturation_real32(self, histories, saturation_intensity, result, &
      tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int64_t), intent(in) :: histories
    real(c_float), intent(in), target :: saturation_intensity(..)
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_saturation(self, histories, amplux_view(saturation_intensity), result, &
        tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
  end subroutine simulation_solve_saturation_real32

  subroutine simulation_solve_saturation_real32_int32(self, histories, saturation_intensity, &
      result, tolerance, max_iterations, max_seconds, fields, progress, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: histories
    real(c_float), intent(in), target :: saturation_intensity(..)
    type(amplux_result), intent(inout) :: result
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    real(c_double), intent(in), optional :: max_seconds
    integer, intent(in), optional :: fields
    procedure(amplux_progress), optional :: progress
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_solve_saturation(self, int(histories, c_int64_t), &
        amplux_view(saturation_intensity), result, tolerance, max_iterations, max_seconds, fields, &
        progress, stat, errmsg)
  end subroutine simulation_solve_saturation_real32_int32

  subroutine simulation_set_wavelengths_real64(self, edges, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_wavelengths(self, amplux_view(edges), stat, errmsg)
  end subroutine simulation_set_wavelengths_real64

  subroutine simulation_set_wavelengths_real32(self, edges, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: edges(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_wavelengths(self, amplux_view(edges), stat, errmsg)
  end subroutine simulation_set_wavelengths_real32

  subroutine simulation_set_dust_density_real64(self, density, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: density(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_dust_density(self, amplux_view(density), index, stat, errmsg)
  end subroutine simulation_set_dust_density_real64

  subroutine simulation_set_dust_density_real32(self, density, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: density(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_dust_density(self, amplux_view(density), index, stat, errmsg)
  end subroutine simulation_set_dust_density_real32

  subroutine simulation_set_dust_temperature_real64(self, temperature, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: temperature(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_dust_temperature(self, amplux_view(temperature), index, stat, errmsg)
  end subroutine simulation_set_dust_temperature_real64

  subroutine simulation_set_dust_temperature_real32(self, temperature, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: temperature(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_dust_temperature(self, amplux_view(temperature), index, stat, errmsg)
  end subroutine simulation_set_dust_temperature_real32

  subroutine simulation_set_dust_heating_real64(self, power, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: power(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_dust_heating(self, amplux_view(power), index, stat, errmsg)
  end subroutine simulation_set_dust_heating_real64

  subroutine simulation_set_dust_heating_real32(self, power, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: power(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_dust_heating(self, amplux_view(power), index, stat, errmsg)
  end subroutine simulation_set_dust_heating_real32

  subroutine simulation_set_velocity_real64(self, velocity, basis, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: velocity(..)
    integer, intent(in), optional :: basis
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_velocity(self, amplux_view(velocity), basis, stat, errmsg)
  end subroutine simulation_set_velocity_real64

  subroutine simulation_set_velocity_real32(self, velocity, basis, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: velocity(..)
    integer, intent(in), optional :: basis
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_velocity(self, amplux_view(velocity), basis, stat, errmsg)
  end subroutine simulation_set_velocity_real32

  subroutine simulation_add_lyman_alpha_real64(self, number_density, temperature, turbulence, &
      recoil, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: number_density(..)
    real(c_double), intent(in), target :: temperature(..)
    real(c_double), intent(in), target, optional :: turbulence(..)
    logical, intent(in), optional :: recoil
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: turbulence_view

    if (present(turbulence)) turbulence_view = amplux_view(turbulence)
    call simulation_add_lyman_alpha(self, amplux_view(number_density), amplux_view(temperature), &
        turbulence_view, recoil, stat, errmsg)
  end subroutine simulation_add_lyman_alpha_real64

  subroutine simulation_add_lyman_alpha_real32(self, number_density, temperature, turbulence, &
      recoil, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: number_density(..)
    real(c_float), intent(in), target :: temperature(..)
    real(c_float), intent(in), target, optional :: turbulence(..)
    logical, intent(in), optional :: recoil
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: turbulence_view

    if (present(turbulence)) turbulence_view = amplux_view(turbulence)
    call simulation_add_lyman_alpha(self, amplux_view(number_density), amplux_view(temperature), &
        turbulence_view, recoil, stat, errmsg)
  end subroutine simulation_add_lyman_alpha_real32

  subroutine simulation_add_electrons_real64(self, number_density, temperature, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: number_density(..)
    real(c_double), intent(in), target, optional :: temperature(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: temperature_view

    if (present(temperature)) temperature_view = amplux_view(temperature)
    call simulation_add_electrons(self, amplux_view(number_density), temperature_view, stat, &
        errmsg)
  end subroutine simulation_add_electrons_real64

  subroutine simulation_add_electrons_real32(self, number_density, temperature, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: number_density(..)
    real(c_float), intent(in), target, optional :: temperature(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: temperature_view

    if (present(temperature)) temperature_view = amplux_view(temperature)
    call simulation_add_electrons(self, amplux_view(number_density), temperature_view, stat, &
        errmsg)
  end subroutine simulation_add_electrons_real32

  subroutine simulation_set_populations_real64(self, populations, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: populations(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_populations(self, amplux_view(populations), index, stat, errmsg)
  end subroutine simulation_set_populations_real64

  subroutine simulation_set_populations_real32(self, populations, index, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: populations(..)
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_populations(self, amplux_view(populations), index, stat, errmsg)
  end subroutine simulation_set_populations_real32

  subroutine simulation_set_collision_partner_real64(self, partner, number_density, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: partner
    real(c_double), intent(in), target :: number_density(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_collision_partner(self, partner, amplux_view(number_density), stat, &
        errmsg)
  end subroutine simulation_set_collision_partner_real64

  subroutine simulation_set_collision_partner_real32(self, partner, number_density, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer, intent(in) :: partner
    real(c_float), intent(in), target :: number_density(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_collision_partner(self, partner, amplux_view(number_density), stat, &
        errmsg)
  end subroutine simulation_set_collision_partner_real32

  subroutine simulation_add_volume_source_real64(self, luminosity, spectrum, stat, errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_double), intent(in), target :: luminosity(..)
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_add_volume_source(self, amplux_view(luminosity), spectrum, stat, errmsg)
  end subroutine simulation_add_volume_source_real64

  subroutine simulation_add_volume_source_real32(self, luminosity, spectrum, stat, errmsg)
    use amplux_spectra, only: amplux_spectrum
    class(amplux_simulation), intent(inout) :: self
    real(c_float), intent(in), target :: luminosity(..)
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_add_volume_source(self, amplux_view(luminosity), spectrum, stat, errmsg)
  end subroutine simulation_add_volume_source_real32

  subroutine simulation_set_seed_int32(self, seed, stat, errmsg)
    class(amplux_simulation), intent(inout) :: self
    integer(c_int32_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call simulation_set_seed(self, int(seed, c_int64_t), stat, errmsg)
  end subroutine simulation_set_seed_int32
