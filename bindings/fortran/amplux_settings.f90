!> The settings of a simulation. `amplux_simulation` inherits them.
module amplux_settings
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_callbacks, only: amplux_logger, install_logger
  use amplux_interop, only: or_default, report
  use amplux_handles, only: amplux_handle
  implicit none
  private

  type, public, abstract, extends(amplux_handle) :: with_settings
  contains
    procedure :: set_life_cycle, set_forced_scattering, set_technique, set_lanes, set_threads
    procedure :: set_boundaries, set_floor_albedo, set_length_unit, set_basis, set_speed_of_light
    procedure :: set_polarization, set_log_callback
    procedure, private :: set_wavelengths_view, set_wavelengths_64, set_wavelengths_32
    generic :: set_wavelengths => set_wavelengths_view, set_wavelengths_64, set_wavelengths_32
    procedure, private :: set_seed_64, set_seed_32
    !> Sets the seed, 1 at first. A negative one stands for its 64 bits, read without a sign.
    generic :: set_seed => set_seed_64, set_seed_32
  end type with_settings

contains

  subroutine set_seed_64(self, seed, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer(c_int64_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_seed(self%c_handle(), seed), stat, errmsg)
  end subroutine set_seed_64

  subroutine set_seed_32(self, seed, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer(c_int32_t), intent(in) :: seed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%set_seed(int(seed, c_int64_t), stat, errmsg)
  end subroutine set_seed_32

  !> Takes one of AMPLUX_LIFE_CYCLE_*; explicit at first.
  subroutine set_life_cycle(self, life_cycle, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: life_cycle
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_life_cycle(self%c_handle(), life_cycle), stat, errmsg)
  end subroutine set_life_cycle

  !> Takes one of AMPLUX_FORCING_*; automatic at first.
  subroutine set_forced_scattering(self, forcing, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: forcing
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_forced_scattering(self%c_handle(), forcing), stat, errmsg)
  end subroutine set_forced_scattering

  !> Switches one of AMPLUX_TECHNIQUE_* on or off; all are on at first.
  subroutine set_technique(self, technique, enabled, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: technique
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_technique(self%c_handle(), technique, merge(1, 0, enabled)), &
                stat, errmsg)
  end subroutine set_technique

  !> Takes one of AMPLUX_LANES_*; automatic at first.
  subroutine set_lanes(self, lanes, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: lanes
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_lanes(self%c_handle(), lanes), stat, errmsg)
  end subroutine set_lanes

  !> Limits the threads; 0, as at first, for as many as OpenMP gives.
  subroutine set_threads(self, threads, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_threads(self%c_handle(), threads), stat, errmsg)
  end subroutine set_threads

  !> Takes AMPLUX_BOUNDARY_* for the faces across axis 1, 2 or 3. `upper` is by default `lower`.
  subroutine set_boundaries(self, axis, lower, upper, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: axis, lower
    integer, intent(in), optional :: upper
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_boundaries(self%c_handle(), axis - 1, lower, or_default(upper, lower)), &
                                      stat, errmsg)
  end subroutine set_boundaries

  !> Lays a Lambert surface on the open lower z face.
  subroutine set_floor_albedo(self, albedo, stat, errmsg)
    class(with_settings), intent(inout) :: self
    real(c_double), intent(in) :: albedo
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_floor_albedo(self%c_handle(), albedo), stat, errmsg)
  end subroutine set_floor_albedo

  !> Sets the metres in the grid's unit, 1 at first.
  subroutine set_length_unit(self, metres, stat, errmsg)
    class(with_settings), intent(inout) :: self
    real(c_double), intent(in) :: metres
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_length_unit(self%c_handle(), metres), stat, errmsg)
  end subroutine set_length_unit

  !> Sets the edges of the bins of wavelength, in metres; none if not given.
  subroutine set_wavelengths_view(self, edges, stat, errmsg)
    class(with_settings), intent(inout) :: self
    type(amplux_array), intent(in), optional :: edges
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_wavelengths(self%c_handle(), edges), stat, errmsg)
  end subroutine set_wavelengths_view

  !> Takes one of AMPLUX_BASIS_*, for the flux and the force; Cartesian at first.
  subroutine set_basis(self, basis, stat, errmsg)
    class(with_settings), intent(inout) :: self
    integer, intent(in) :: basis
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_basis(self%c_handle(), basis), stat, errmsg)
  end subroutine set_basis

  !> Sets the speed that turns power into force, for a host with units of its own.
  subroutine set_speed_of_light(self, speed, stat, errmsg)
    class(with_settings), intent(inout) :: self
    real(c_double), intent(in) :: speed
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_speed_of_light(self%c_handle(), speed), stat, errmsg)
  end subroutine set_speed_of_light

  !> Switches the following of Stokes Q, U and V on or off; off at first.
  subroutine set_polarization(self, enabled, stat, errmsg)
    class(with_settings), intent(inout) :: self
    logical, intent(in) :: enabled
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_set_polarization(self%c_handle(), merge(1, 0, enabled)), stat, errmsg)
  end subroutine set_polarization

  !> Sends messages from `level` up, by default AMPLUX_LOG_INFO, to `callback`, which must stay
  !> callable. Without a callback the library is silent.
  subroutine set_log_callback(self, callback, level, stat, errmsg)
    class(with_settings), intent(inout) :: self
    procedure(amplux_logger), optional :: callback
    integer, intent(in), optional :: level
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(install_logger(self%c_handle(), callback, or_default(level, AMPLUX_LOG_INFO)), &
                stat, errmsg)
  end subroutine set_log_callback

  include "kinds/amplux_settings.inc"
end module amplux_settings
