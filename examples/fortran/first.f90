! A point source in a cube that scatters and amplifies: how much light gets out?
program first
  use amplux
  implicit none
  real, parameter :: edges(5) = [-1.0, -0.5, 0.0, 0.5, 1.0]
  type(amplux_grid) :: grid
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  real :: escaped, error

  call grid%create_cartesian(edges, edges, edges)
  call sim%create(grid)
  call sim%set_medium(absorption=-0.3, scattering=1.0)  ! Negative absorption is gain.
  call sim%add_point_source([0d0, 0d0, 0d0], luminosity=1d0)

  call sim%run(100000, result)
  call result%fetch(AMPLUX_TALLY_BUDGET_ESCAPED, escaped)
  call result%fetch(AMPLUX_TALLY_BUDGET_ESCAPED, error, AMPLUX_STATISTIC_ERROR)
  print "(a, f6.3, a, f6.3)", "escaped power:", escaped, " +/-", error
end program first
