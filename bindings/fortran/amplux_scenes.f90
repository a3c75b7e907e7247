!> The sources and cameras of a simulation. `amplux_simulation` inherits them. A source has a
!> spectrum if, and only if, the simulation has wavelengths.
module amplux_scenes
  use, intrinsic :: iso_c_binding
  use amplux_c
  use amplux_arrays, only: amplux_view
  use amplux_cells, only: by_cell
  use amplux_gases, only: with_gas
  use amplux_interop, only: or_default, report, to_c
  use amplux_spectra, only: amplux_spectrum, handle_if_any
  implicit none
  private

  type, public, abstract, extends(with_gas) :: with_scene
  contains
    procedure :: add_point_source, add_star, add_beam_source, add_parallel_source, add_background
    procedure :: add_cosmic_background, clear_sources, add_camera, clear_cameras
    procedure, private :: add_volume_source_view, add_volume_source_64, add_volume_source_32
    generic :: add_volume_source => add_volume_source_view, add_volume_source_64, &
      add_volume_source_32
  end type with_scene

contains

  !> Adds an isotropic point source. With a `velocity` in m/s, its spectrum is that of its frame.
  subroutine add_point_source(self, position, luminosity, spectrum, velocity, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in) :: position(3), luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    real(c_double), intent(in), optional :: velocity(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_point_source(self%c_handle(), position, luminosity, &
                                        handle_if_any(spectrum), velocity), stat, errmsg)
  end subroutine add_point_source

  !> The same for a sphere of even surface brightness.
  subroutine add_star(self, position, radius, luminosity, spectrum, velocity, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in) :: position(3), radius, luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    real(c_double), intent(in), optional :: velocity(3)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_star(self%c_handle(), position, radius, luminosity, &
                                handle_if_any(spectrum), velocity), stat, errmsg)
  end subroutine add_star

  !> Adds a pencil beam.
  subroutine add_beam_source(self, position, direction, luminosity, spectrum, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in) :: position(3), direction(3), luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_beam_source(self%c_handle(), position, direction, luminosity, &
                                       handle_if_any(spectrum)), stat, errmsg)
  end subroutine add_beam_source

  !> Adds parallel light that falls on the grid's box.
  subroutine add_parallel_source(self, direction, flux, spectrum, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in) :: direction(3), flux
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_parallel_source(self%c_handle(), direction, flux, &
                                           handle_if_any(spectrum)), stat, errmsg)
  end subroutine add_parallel_source

  !> Adds isotropic light that falls on the grid's box.
  subroutine add_background(self, intensity, spectrum, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in) :: intensity
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_background(self%c_handle(), intensity, handle_if_any(spectrum)), stat, &
                                      errmsg)
  end subroutine add_background

  !> Adds the light of a black body that surrounds the grid, by default at today's temperature.
  subroutine add_cosmic_background(self, temperature, stat, errmsg)
    class(with_scene), intent(inout) :: self
    real(c_double), intent(in), optional :: temperature
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    real(c_double) :: kelvin

    kelvin = or_default(temperature, AMPLUX_COSMIC_TEMPERATURE)
    call report(amplux_add_cosmic_background(self%c_handle(), kelvin), stat, errmsg)
  end subroutine add_cosmic_background

  !> Adds isotropic emission, given as the power of each cell.
  subroutine add_volume_source_view(self, luminosity, spectrum, stat, errmsg)
    class(with_scene), intent(inout) :: self
    type(amplux_array), intent(in) :: luminosity
    type(amplux_spectrum), intent(in), optional :: spectrum
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_volume_source(self%c_handle(), by_cell(self, luminosity), &
                                         handle_if_any(spectrum)), stat, errmsg)
  end subroutine add_volume_source_view

  !> Removes every source.
  subroutine clear_sources(self, stat, errmsg)
    class(with_scene), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_clear_sources(self%c_handle()), stat, errmsg)
  end subroutine clear_sources

  !> Adds a distant observer. `field_of_view` is (width, height), and `pixels` (columns, rows).
  subroutine add_camera(self, name, direction, up, center, field_of_view, pixels, stat, errmsg)
    class(with_scene), intent(inout) :: self
    character(*), intent(in) :: name
    real(c_double), intent(in) :: direction(3), up(3), center(3), field_of_view(2)
    integer, intent(in) :: pixels(2)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_add_camera(self%c_handle(), to_c(name), direction, up, center, &
                                  field_of_view(1), field_of_view(2), int(pixels(1), c_int64_t), &
                                  int(pixels(2), c_int64_t)), stat, errmsg)
  end subroutine add_camera

  !> Removes every camera.
  subroutine clear_cameras(self, stat, errmsg)
    class(with_scene), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call report(amplux_clear_cameras(self%c_handle()), stat, errmsg)
  end subroutine clear_cameras

  include "kinds/amplux_scenes.inc"
end module amplux_scenes
