! A host's time loop. A point source heats a gas, whose opacity falls as it warms. Amplux reads and
! writes single variables of the host's state in place, between the ghost zones.
program time_loop
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use amplux
  implicit none
  integer, parameter :: n = 8, ghosts = 2
  integer, parameter :: energy = 1, absorption = 2, heating = 3
  real(dp), parameter :: dt = 1
  real(dp) :: u(1 - ghosts:n + ghosts, 1 - ghosts:n + ghosts, 1 - ghosts:n + ghosts, 3)
  real(dp) :: edges(0:n)
  type(amplux_grid) :: grid
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  integer :: i, step

  edges = [(i, i=0, n)]
  call grid%create_cartesian(edges, edges, edges)
  call sim%create(grid)
  call sim%add_point_source([4.0_dp, 4.0_dp, 4.0_dp], luminosity=100.0_dp)

  u = 0
  do step = 1, 5
    u(:, :, :, absorption) = 0.25_dp/(1 + u(:, :, :, energy))

    call sim%set_seed(step)  ! So that the noise of the steps averages out.
    call sim%set_medium(u(1:n, 1:n, 1:n, absorption), scattering=0.1_dp)
    call sim%run(20000, result, fields=AMPLUX_FIELDS_MEAN_INTENSITY)
    call result%fetch(AMPLUX_TALLY_ABSORBED, u(1:n, 1:n, 1:n, heating))

    u(:, :, :, energy) = u(:, :, :, energy) + dt*u(:, :, :, heating)
    print "(a, i0, a, f0.1)", "step ", step, ": energy ", sum(u(:, :, :, energy))
  end do
end program time_loop
