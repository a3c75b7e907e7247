! Generated from amplux.h and amplux_results.f90 by `make bindings`. Do not edit.

  !> The shape of a camera's images: any bins of wavelength, then rows, then columns.
  function result_image_shape(self, camera, stat, errmsg) result(lengths)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes
    integer(c_int) :: status

    axes = 0
    status = amplux_result_image_shape(self%c_handle(), to_c(camera), axes, padded)
    call report(status, stat, errmsg)
    lengths = padded(:axes)
  end function result_image_shape

  !> Writes one statistic of an image into `out`, indexed [row, column]. The value is the surface
  !> brightness averaged over each pixel: for an unobscured source, sum x pixel area = L / 4 pi.
  !> `out`: As [row, column], after any axis of wavelength.
  subroutine result_image(self, camera, out, component, stokes, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(in), optional :: component
    integer, intent(in), optional :: stokes
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_fetch_image(self%c_handle(), to_c(camera), or_default(component, &
        AMPLUX_COMPONENT_TOTAL), or_default(stokes, AMPLUX_STOKES_I), or_default(statistic, &
        AMPLUX_STATISTIC_VALUE), out)
    call report(status, stat, errmsg)
  end subroutine result_image

  !> Writes one statistic of the spectrum of all the light in a camera's field of view into `out`,
  !> by bin of wavelength. The value is the flux per metre of wavelength. Refused without
  !> wavelengths.
  !> `out`: By bin of wavelength.
  !> `distance`: In m. Of the observer. 1 gives the power per steradian.
  subroutine result_sed(self, camera, out, component, stokes, distance, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(in), optional :: component
    integer, intent(in), optional :: stokes
    real(c_double), intent(in), optional :: distance
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_fetch_sed(self%c_handle(), to_c(camera), or_default(component, &
        AMPLUX_COMPONENT_TOTAL), or_default(stokes, AMPLUX_STOKES_I), or_default(distance, &
        1.0_c_double), or_default(statistic, AMPLUX_STATISTIC_VALUE), out)
    call report(status, stat, errmsg)
  end subroutine result_sed

  !> Writes one statistic of a camera's image into `out`, which has the image's shape, per m/s of
  !> the velocity v = c (wavelength / rest_wavelength - 1), which is positive away from the camera.
  !> `rest_wavelength`: In m.
  !> `out`: As [channel, row, column].
  subroutine result_velocity_cube(self, camera, rest_wavelength, out, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_fetch_velocity_cube(self%c_handle(), to_c(camera), rest_wavelength, &
        or_default(statistic, AMPLUX_STATISTIC_VALUE), out)
    call report(status, stat, errmsg)
  end subroutine result_velocity_cube

  !> Writes one statistic of a moment of a camera's velocity cube into `out`, indexed [row, column].
  !> Each bin's light is at its middle, and the error takes the bins to be independent. A pixel
  !> without light has 0. So has one whose moment is undefined, as a negative variance is, but its
  !> error is infinite.
  !> `rest_wavelength`: In m.
  !> `order`: 0 for the brightness of all bins, 1 for its mean velocity, 2 for its dispersion.
  !> `out`: As [row, column].
  !> `subtract_continuum`: Whether to subtract the straight line through the first and last bins.
  subroutine result_moment_map(self, camera, rest_wavelength, order, out, subtract_continuum, &
      statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    integer, intent(in) :: order
    type(amplux_array), intent(in) :: out  ! Written.
    logical, intent(in), optional :: subtract_continuum
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_fetch_moment_map(self%c_handle(), to_c(camera), rest_wavelength, order, &
        merge(1, 0, or_default(subtract_continuum, .false.)), or_default(statistic, &
        AMPLUX_STATISTIC_VALUE), out)
    call report(status, stat, errmsg)
  end subroutine result_moment_map

  !> The shape of a tally of a result of `solve_populations`.
  !> `index`: Of the kind of molecule.
  function result_molecule_shape(self, tally, index, stat, errmsg) result(lengths)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    integer, intent(in), optional :: index
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes
    integer(c_int) :: status

    axes = 0
    status = amplux_result_molecule_tally_shape(self%c_handle(), or_default(index, 1) - 1, tally, &
        axes, padded)
    call report(status, stat, errmsg)
    lengths = host_shape(self, padded(:axes))
  end function result_molecule_shape

  !> Writes one statistic of a tally of one kind of molecule into `out`, which has its shape.
  !> `out`: By cell. With a first axis of levels or lines.
  !> `index`: Of the kind of molecule.
  subroutine result_molecule(self, tally, out, index, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(in), optional :: index
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_fetch_molecule_tally(self%c_handle(), or_default(index, 1) - 1, tally, &
        or_default(statistic, AMPLUX_STATISTIC_VALUE), by_cell(self, out))
    call report(status, stat, errmsg)
  end subroutine result_molecule

  !> The power of all sources, which absorbed and escaped power add up to within their errors.
  !> `power`: In W. The luminosities of the sources, the dust and the molecules, within the
  !> wavelengths and, with gas or motion, within the margins from which light may be shifted into
  !> them.
  function result_emitted(self) result(power)
    class(amplux_result), intent(in) :: self
    real(c_double) :: power
    integer(c_int) :: status

    status = amplux_result_emitted(self%c_handle(), power)
    call report(status)
  end function result_emitted

  !> A count of what the result holds.
  !> `count`: Its value; for work, summed over resumed runs.
  function result_count(self, counter) result(count)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: counter
    integer(c_int64_t) :: count
    integer(c_int) :: status

    status = amplux_result_count(self%c_handle(), counter, count)
    call report(status)
  end function result_count

  !> The wall time of the whole run, with its pilot run and its test of criticality.
  !> `seconds`: In s. The time, summed over resumed runs.
  function result_seconds(self) result(seconds)
    class(amplux_result), intent(in) :: self
    real(c_double) :: seconds
    integer(c_int) :: status

    status = amplux_result_seconds(self%c_handle(), seconds)
    call report(status)
  end function result_seconds

  !> Whether the errors are reliable: the mean relative error R and the mean relative variance of
  !> the variance (VOV) over the non-zero bins are below 0.1 for every image, for the mean intensity
  !> if it is kept, and for the escaped power; so is the mean of R weighted by the bins' light, and
  !> by their absorbed power; every camera saw light; the scores have no tail too heavy for a
  !> variance; and no audit has failed. Each reason against it but plain noise is in the warnings.
  function result_converged(self) result(converged)
    class(amplux_result), intent(in) :: self
    logical :: converged
    integer(c_int32_t) :: converged_c
    integer(c_int) :: status

    status = amplux_result_converged(self%c_handle(), converged_c)
    call report(status)
    if (status == AMPLUX_OK) converged = converged_c /= 0
  end function result_converged

  !> The multiplication factor k that the run found. Both numbers are NaN where it made no estimate,
  !> as for a medium without gain.
  !> `k`: The estimate.
  !> `error`: Its standard error.
  subroutine result_multiplication(self, k, error, stat, errmsg)
    class(amplux_result), intent(in) :: self
    real(c_double), intent(inout) :: k
    real(c_double), intent(inout) :: error
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_result_multiplication(self%c_handle(), k, error)
    call report(status, stat, errmsg)
  end subroutine result_multiplication

  !> Why the run ended.
  !> `stop`: The limit that came first.
  function result_stop(self) result(stop)
    class(amplux_result), intent(in) :: self
    integer(c_int) :: stop
    integer(c_int) :: status

    status = amplux_result_stop(self%c_handle(), stop)
    call report(status)
  end function result_stop

  !> The SIMD instructions that the run used.
  !> `lanes`: Never AMPLUX_LANES_AUTO.
  function result_lanes(self) result(lanes)
    class(amplux_result), intent(in) :: self
    integer(c_int) :: lanes
    integer(c_int) :: status

    status = amplux_result_lanes(self%c_handle(), lanes)
    call report(status)
  end function result_lanes

  !> The seed of the result's histories.
  !> `seed`: As `set_seed` was given it.
  function result_seed(self) result(seed)
    class(amplux_result), intent(in) :: self
    integer(c_int64_t) :: seed
    integer(c_int) :: status

    status = amplux_result_seed(self%c_handle(), seed)
    call report(status)
  end function result_seed

  !> Writes a result to an HDF5 file, which every later release can load. The file takes the place
  !> of any old one in one step, so a failure or a killed process leaves the old one intact. With
  !> ranks it is collective, and rank 0 writes one file for the whole grid. Refused in a build
  !> without HDF5.
  subroutine result_save(self, path, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_result_save(self%c_handle(), to_c(path))
    call report(status, stat, errmsg)
  end subroutine result_save

  !> Writes the same file as `save`, from the calling rank alone. Refused for a grid of which each
  !> rank holds only a part.
  subroutine result_save_alone(self, path, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_result_save_alone(self%c_handle(), to_c(path))
    call report(status, stat, errmsg)
  end subroutine result_save_alone

  subroutine result_fetch_real64(self, tally, out, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_fetch(self, tally, amplux_view(out), statistic, stat, errmsg)
  end subroutine result_fetch_real64

  subroutine result_fetch_real32(self, tally, out, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_fetch(self, tally, amplux_view(out), statistic, stat, errmsg)
  end subroutine result_fetch_real32

  subroutine result_image_real64(self, camera, out, component, stokes, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: component
    integer, intent(in), optional :: stokes
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_image(self, camera, amplux_view(out), component, stokes, statistic, stat, errmsg)
  end subroutine result_image_real64

  subroutine result_image_real32(self, camera, out, component, stokes, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: component
    integer, intent(in), optional :: stokes
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_image(self, camera, amplux_view(out), component, stokes, statistic, stat, errmsg)
  end subroutine result_image_real32

  subroutine result_sed_real64(self, camera, out, component, stokes, distance, statistic, stat, &
      errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: component
    integer, intent(in), optional :: stokes
    real(c_double), intent(in), optional :: distance
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_sed(self, camera, amplux_view(out), component, stokes, distance, statistic, stat, &
        errmsg)
  end subroutine result_sed_real64

  subroutine result_sed_real32(self, camera, out, component, stokes, distance, statistic, stat, &
      errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: component
    integer, intent(in), optional :: stokes
    real(c_double), intent(in), optional :: distance
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_sed(self, camera, amplux_view(out), component, stokes, distance, statistic, stat, &
        errmsg)
  end subroutine result_sed_real32

  subroutine result_velocity_cube_real64(self, camera, rest_wavelength, out, statistic, stat, &
      errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_velocity_cube(self, camera, rest_wavelength, amplux_view(out), statistic, stat, &
        errmsg)
  end subroutine result_velocity_cube_real64

  subroutine result_velocity_cube_real32(self, camera, rest_wavelength, out, statistic, stat, &
      errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_velocity_cube(self, camera, rest_wavelength, amplux_view(out), statistic, stat, &
        errmsg)
  end subroutine result_velocity_cube_real32

  subroutine result_moment_map_real64(self, camera, rest_wavelength, order, out, &
      subtract_continuum, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    integer, intent(in) :: order
    real(c_double), intent(inout), target :: out(..)
    logical, intent(in), optional :: subtract_continuum
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_moment_map(self, camera, rest_wavelength, order, amplux_view(out), &
        subtract_continuum, statistic, stat, errmsg)
  end subroutine result_moment_map_real64

  subroutine result_moment_map_real32(self, camera, rest_wavelength, order, out, &
      subtract_continuum, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    character(*), intent(in) :: camera
    real(c_double), intent(in) :: rest_wavelength
    integer, intent(in) :: order
    real(c_float), intent(inout), target :: out(..)
    logical, intent(in), optional :: subtract_continuum
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_moment_map(self, camera, rest_wavelength, order, amplux_view(out), &
        subtract_continuum, statistic, stat, errmsg)
  end subroutine result_moment_map_real32

  subroutine result_molecule_real64(self, tally, out, index, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    real(c_double), intent(inout), target :: out(..)
    integer, intent(in), optional :: index
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_molecule(self, tally, amplux_view(out), index, statistic, stat, errmsg)
  end subroutine result_molecule_real64

  subroutine result_molecule_real32(self, tally, out, index, statistic, stat, errmsg)
    class(amplux_result), intent(in) :: self
    integer, intent(in) :: tally
    real(c_float), intent(inout), target :: out(..)
    integer, intent(in), optional :: index
    integer, intent(in), optional :: statistic
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call result_molecule(self, tally, amplux_view(out), index, statistic, stat, errmsg)
  end subroutine result_molecule_real32
