! A Fortran host with `use mpi`, in which rank 1 has no block. A success prints nothing.
program host
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use amplux
  use mpi
  implicit none
  type(amplux_grid) :: grid
  type(amplux_simulation) :: sim
  type(amplux_result) :: light
  real(dp), allocatable :: lower(:, :), opacity(:, :, :, :), heating(:, :, :, :), exact(:, :, :, :)
  integer, allocatable :: own(:)
  integer :: rank, ranks, status, b, i
  character(200) :: message

  call MPI_Init(status)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, status)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, status)
  ! A row of four unit cubes along x.
  own = pack([0, 1, 2, 3], rank == merge([2, 0, 2, 0], 0, ranks > 2))
  allocate (lower(size(own), 3), source=0.0_dp)
  lower(:, 1) = own
  call grid%create_blocks(lower, lower + 1, [2, 1, 1], comm=MPI_COMM_WORLD, block_last=.true.)
  call sim%create(grid)
  call sim%add_beam_source([-1.0_dp, 0.5_dp, 0.5_dp], [1.0_dp, 0.0_dp, 0.0_dp], 1.0_dp)

  allocate (opacity(2, 1, 1, size(own)), source=1.0_dp)
  allocate (heating, exact, mold=opacity)
  call sim%set_medium(opacity, 0.0_dp)
  if (rank == 0) opacity(2, 1, 1, 2) = -1
  call sim%set_medium(0.0_dp, opacity, stat=status, errmsg=message)
  if (status /= AMPLUX_ERROR_INVALID_INPUT) error stop "negative scattering was accepted"
  if (index(message, "[2, 2, 1, 1] is -1") == 0) error stop message
  if (ranks > 1 .and. index(message, "rank 0: ") /= 1) error stop message

  call sim%run(100, light)
  call light%fetch(AMPLUX_TALLY_HEATING, heating)
  do concurrent(b=1:size(own), i=1:2)
    exact(i, 1, 1, b) = exp(-own(b) - 0.5_dp*(i - 1))*(1 - exp(-0.5_dp))
  end do
  if (.not. all(abs(heating/exact - 1) < 1e-5_dp)) error stop "the heating is wrong"
  call MPI_Finalize(status)
end program host
