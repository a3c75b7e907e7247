! A host with MPI and an adaptive mesh. A distant star heats a cloud and pushes it. Each rank gives
! Amplux its own blocks, and gets their heating and force back between the ghost zones.
!
!   mpifort -O2 gas.f90 cloud.f90 $(pkg-config --cflags --libs amplux-fortran) -o cloud
!   OMP_NUM_THREADS=1 mpirun -n 2 ./cloud
program cloud
  use amplux
  use gas
  implicit none
  ! In the host's units. Light is slow here, so that the radiation force matters.
  real(dp), parameter :: opacity = 2, flux = 1, speed_of_light = 2
  type(amplux_simulation) :: sim
  type(amplux_grid) :: grid
  type(amplux_result) :: light
  real(dp) :: dt, error, mass, gained, push, expected = 0, variance = 0
  integer :: step, rank

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call make_cloud()
  mass = total(density)
  gained = -total(energy)

  call describe_mesh()
  call sim%create(grid)
  call sim%set_speed_of_light(speed_of_light)
  call sim%add_parallel_source([1.0_dp, 0.0_dp, 0.0_dp], flux)

  do step = 1, 20
    if (step == 6) then
      call refine()
      call describe_mesh()
      call sim%set_grid(grid)  ! The star and the settings stay.
    end if
    call sim%set_seed(step)  ! So that the noise of the steps averages out.
    call sim%set_medium(opacity, 0.0_dp, density=u(1:nx, 1:n, 1:n, :, density))
    call sim%run(20000, light)
    call light%fetch(AMPLUX_TALLY_HEATING, u(1:nx, 1:n, 1:n, :, heating))
    call light%fetch(AMPLUX_TALLY_FORCE, u(1:nx, 1:n, 1:n, :, force:))

    ! The law of Beer and Lambert says what the gas should absorb.
    call light%fetch(AMPLUX_TALLY_BUDGET_ABSORBED, error, AMPLUX_STATISTIC_ERROR)
    associate (power => flux*sum(1 - exp(-opacity*columns(density)))/n**2)
      call advance(dt)
      expected = expected + dt*power
    end associate
    variance = variance + (dt*error)**2
  end do

  mass = total(density)/mass
  gained = gained + total(energy)
  push = total(momentum)*speed_of_light
  error = sqrt(variance)
  if (rank == 0) then
    print "(a, i0)", "blocks: ", size(faces) - 1
    print "(a, f11.9)", "energy gained: ", gained, "momentum times c: ", push
    print "(2(a, f11.9))", "expected: ", expected, " +/- ", error
  end if
  call MPI_Finalize()
  if (.not. abs(mass - 1) < 1e-12_dp) error stop "the mass has changed"
  if (.not. all(abs([gained, push] - expected) < 4*error)) error stop "the light does not add up"

contains

  subroutine describe_mesh()
    real(dp) :: lower(size(own), 3), upper(size(own), 3)

    lower = 0
    upper = 1
    lower(:, 1) = faces(own)
    upper(:, 1) = faces(own + 1)
    call grid%create_blocks(lower, upper, [nx, n, n], comm=MPI_COMM_WORLD, block_last=.true.)
  end subroutine describe_mesh
end program cloud
