! The model of test_languages.py, in Fortran.
program model
  use amplux
  implicit none
  character(*), parameter :: line = "(a, *(es26.17e3))"
  double precision, dimension(3, 4, 5) :: absorption, scattering, asymmetry, luminosity, intensity
  double precision :: flux(3, 4, 5, 3), image(3, 4), number, error
  type(amplux_grid) :: grid
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  character(500) :: errmsg
  integer :: i, j, k, stat

  do concurrent(i=0:2, j=0:3, k=0:4)
    absorption(i + 1, j + 1, k + 1) = (i - 2*j + k - 1)/16d0
    scattering(i + 1, j + 1, k + 1) = (4 + i + j*k)/16d0
    asymmetry(i + 1, j + 1, k + 1) = (i - j + k)/16d0
    luminosity(i + 1, j + 1, k + 1) = (1 + i + 2*j + 4*k)/256d0
  end do

  call grid%create_cartesian([0.0, 0.5, 1.25, 2.0], [-1.0, -0.5, 0.0, 0.25, 1.0], &
                             [0.0, 0.25, 0.5, 1.0, 2.0, 2.5])
  call sim%create(grid)
  call sim%set_seed(7)
  call sim%set_threads(1)
  call sim%set_medium(absorption, scattering, asymmetry)
  call sim%add_point_source([0.25d0, 0.5d0, 1.5d0], luminosity=2d0)
  call sim%add_beam_source([-1d0, 0.125d0, 0.375d0], [4d0, -1d0, 2d0], luminosity=0.5d0)
  call sim%add_volume_source(luminosity)
  call sim%add_camera("side", direction=[1d0, 2d0, 3d0], up=[0d0, 1d0, 0d0], &
                      center=[1d0, 0d0, 1.25d0], field_of_view=[2d0, 1.5d0], pixels=[4, 3])
  call sim%run(5000, result, checkpoint="checkpoint.h5", checkpoint_seconds=0d0)
  call result%load("checkpoint.h5")
  call result%save("model.h5")
  call result%load("model.h5")

  call result%fetch(AMPLUX_TALLY_MEAN_INTENSITY, intensity)
  print line, "intensity", ((intensity(i, j, :), j=1, 4), i=1, 3)
  call result%fetch(AMPLUX_TALLY_FLUX, flux)
  print line, "flux", (((flux(i, j, k, :), k=1, 5), j=1, 4), i=1, 3)
  call result%image("side", image)
  print line, "image", transpose(image)
  call result%image("side", image, AMPLUX_COMPONENT_SCATTERED, statistic=AMPLUX_STATISTIC_ERROR)
  print line, "error", transpose(image)
  call result%fetch(AMPLUX_TALLY_BUDGET_ESCAPED, number)
  print line, "escaped", number
  call result%multiplication(number, error)
  print line, "k", number
  block
    character(:), allocatable :: name
    real(8) :: direction(3), up(3), center(3), view(2), bounds(2, 3)
    integer :: pixels(2)

    call result%get_camera(1, name, direction, up, center, view, pixels)
    if (name /= "side" .or. size(result%setting(AMPLUX_SETTING_WAVELENGTHS)) > 0) error stop
    call grid%destroy()
    call result%get_grid(grid)
    call grid%bounds(bounds)
    print line, "description", direction, up, center, view, dble(pixels), dble(result%seed()), &
      result%setting(AMPLUX_SETTING_LENGTH_UNIT), bounds(2, 1)
  end block
  call result%load("absent.h5", stat=stat, errmsg=errmsg)
  if (stat == AMPLUX_ERROR_FILE) print "(2a)", "absent ", trim(errmsg)

  scattering(3, 2, 4) = -1.5d0
  call sim%set_medium(absorption, scattering, stat=stat, errmsg=errmsg)
  if (stat == AMPLUX_ERROR_INVALID_INPUT) print "(2a)", "refused ", trim(errmsg)
end program model
