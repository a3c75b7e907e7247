! Generated from amplux.h and amplux_geometries.f90 by `make bindings`. Do not edit.

  !> Makes a shell whose density goes as r^-power.
  !> `inner_radius`: In the grid's unit.
  !> `outer_radius`: In the grid's unit.
  subroutine geometry_create_shell(self, inner_radius, outer_radius, power, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: inner_radius
    real(c_double), intent(in) :: outer_radius
    real(c_double), intent(in) :: power
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_geometry_create_shell(inner_radius, outer_radius, power, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine geometry_create_shell

  !> Makes a disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2), with h =
  !> scale_height (R / reference_radius)^flaring.
  !> `inner_radius`: In the grid's unit.
  !> `outer_radius`: In the grid's unit.
  !> `scale_height`: In the grid's unit.
  !> `reference_radius`: In the grid's unit.
  subroutine geometry_create_flared_disk(self, inner_radius, outer_radius, power, scale_height, &
      reference_radius, flaring, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: inner_radius
    real(c_double), intent(in) :: outer_radius
    real(c_double), intent(in) :: power
    real(c_double), intent(in) :: scale_height
    real(c_double), intent(in) :: reference_radius
    real(c_double), intent(in) :: flaring
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_geometry_create_flared_disk(inner_radius, outer_radius, power, scale_height, &
        reference_radius, flaring, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine geometry_create_flared_disk

  !> Makes a torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).
  !> `inner_radius`: In the grid's unit.
  !> `outer_radius`: In the grid's unit.
  !> `half_angle`: In rad. The torus reaches this far from the equator.
  subroutine geometry_create_torus(self, inner_radius, outer_radius, power, polar_index, &
      half_angle, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: inner_radius
    real(c_double), intent(in) :: outer_radius
    real(c_double), intent(in) :: power
    real(c_double), intent(in) :: polar_index
    real(c_double), intent(in) :: half_angle
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_geometry_create_torus(inner_radius, outer_radius, power, polar_index, &
        half_angle, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine geometry_create_torus

  !> Makes a disk whose density goes as exp(-R / scale_length - |z| / scale_height), times 1 +
  !> arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).
  !> `scale_length`: In the grid's unit.
  !> `scale_height`: In the grid's unit.
  !> `arms`: The number of spiral arms.
  !> `pitch_angle`: In rad.
  !> `arm_contrast`: From 0 to 1.
  subroutine geometry_create_exponential_disk(self, scale_length, scale_height, arms, pitch_angle, &
      arm_contrast, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: scale_length
    real(c_double), intent(in) :: scale_height
    integer, intent(in), optional :: arms
    real(c_double), intent(in), optional :: pitch_angle
    real(c_double), intent(in), optional :: arm_contrast
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_geometry_create_exponential_disk(scale_length, scale_height, or_default(arms, &
        0), or_default(pitch_angle, 0.0_c_double), or_default(arm_contrast, 0.0_c_double), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine geometry_create_exponential_disk

  !> Makes the sphere that projects to Sersic's profile.
  !> `effective_radius`: In the grid's unit. The radius that holds half of the projected mass.
  !> `index`: The Sersic index n.
  subroutine geometry_create_sersic(self, effective_radius, index, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: effective_radius
    real(c_double), intent(in) :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_geometry_create_sersic(effective_radius, index, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine geometry_create_sersic

  !> Makes Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2).
  !> `scale_radius`: In the grid's unit.
  subroutine geometry_create_plummer(self, scale_radius, stat, errmsg)
    class(amplux_geometry), intent(inout) :: self
    real(c_double), intent(in) :: scale_radius
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_geometry_create_plummer(scale_radius, made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_geometry_destroy)
  end subroutine geometry_create_plummer

  subroutine geometry_density_real64(self, grid, out, mass, optical_depth, opacity, direction, &
      length_unit, stat, errmsg)
    class(amplux_geometry), intent(in) :: self
    type(amplux_grid), intent(in) :: grid
    real(c_double), intent(inout), target :: out(..)
    real(c_double), intent(in), optional :: mass
    real(c_double), intent(in), optional :: optical_depth
    real(c_double), intent(in), optional :: opacity
    real(c_double), intent(in), optional :: direction(3)
    real(c_double), intent(in), optional :: length_unit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call geometry_density(self, grid, amplux_view(out), mass, optical_depth, opacity, direction, &
        length_unit, stat, errmsg)
  end subroutine geometry_density_real64

  subroutine geometry_density_real32(self, grid, out, mass, optical_depth, opacity, direction, &
      length_unit, stat, errmsg)
    class(amplux_geometry), intent(in) :: self
    type(amplux_grid), intent(in) :: grid
    real(c_float), intent(inout), target :: out(..)
    real(c_double), intent(in), optional :: mass
    real(c_double), intent(in), optional :: optical_depth
    real(c_double), intent(in), optional :: opacity
    real(c_double), intent(in), optional :: direction(3)
    real(c_double), intent(in), optional :: length_unit
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call geometry_density(self, grid, amplux_view(out), mass, optical_depth, opacity, direction, &
        length_unit, stat, errmsg)
  end subroutine geometry_density_real32
