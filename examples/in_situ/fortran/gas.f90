!> A tiny hydrodynamics code, which knows nothing of Amplux: Euler's equations in a periodic unit
!> cube, by finite volumes of first order with Rusanov's flux. Its blocks are slabs across x, which
!> it halves where the density is steep, and partitions among the ranks round-robin.
module gas
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use mpi_f08
  implicit none
  integer, parameter :: nx = 4, n = 12  !< The cells of a block along x, and along y and z.
  !> The first five are conserved, per unit volume. The rest are sources, for a whole cell.
  integer, parameter :: density = 1, momentum = 2, energy = 5, heating = 6, force = 7
  real(dp), parameter :: adiabatic_index = 5/3.0_dp

  real(dp), allocatable :: faces(:)  !< Of all blocks, along x.
  integer, allocatable :: own(:)  !< The numbers of this rank's blocks.
  real(dp), allocatable :: u(:, :, :, :, :)  !< (x, y, z, block, variable), with ghost zones.

contains

  !> A dense ball, at rest and at the pressure of the thin gas around it.
  subroutine make_cloud()
    real(dp) :: whole(nx, n, n, 4, energy)
    integer :: i, j, k, b

    faces = [(b/4.0_dp, b=0, 4)]
    whole = 0
    whole(:, :, :, :, energy) = 0.2_dp
    do concurrent(i=1:nx, j=1:n, k=1:n, b=1:4)
      whole(i, j, k, b, density) = 0.2_dp + 4*exp(-25*sum( &
        ([faces(b) + (i - 0.5_dp)*dx(b), (j - 0.5_dp)/n, (k - 0.5_dp)/n] - 0.5_dp)**2))
    end do
    call deal(whole)
  end subroutine make_cloud

  elemental real(dp) function dx(b)
    integer, intent(in) :: b

    dx = (faces(b + 1) - faces(b))/nx
  end function dx

  subroutine deal(whole)
    real(dp), intent(in) :: whole(:, :, :, :, :)
    integer :: rank, ranks, b

    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    own = [(b, b=rank + 1, size(faces) - 1, ranks)]
    if (allocated(u)) deallocate (u)
    allocate (u(0:nx + 1, 0:n + 1, 0:n + 1, size(own), force + 2), source=0.0_dp)
    u(1:nx, 1:n, 1:n, :, :energy) = whole(:, :, :, own, :)
  end subroutine deal

  !> All blocks. A mesh this small can be sent whole, where a real code would send its faces.
  function gathered() result(whole)
    real(dp), allocatable :: whole(:, :, :, :, :)

    allocate (whole(nx, n, n, size(faces) - 1, energy), source=0.0_dp)
    whole(:, :, :, own, :) = u(1:nx, 1:n, 1:n, :, :energy)
    call MPI_Allreduce(MPI_IN_PLACE, whole, size(whole), MPI_DOUBLE_PRECISION, MPI_SUM, &
                       MPI_COMM_WORLD)
  end function gathered

  !> Halves each block in which the density changes much from one cell to the next.
  subroutine refine()
    real(dp), allocatable :: old(:, :, :, :, :), new(:, :, :, :, :), new_faces(:)
    integer :: b, i, part, parts

    allocate (old, source=gathered())
    allocate (new(nx, n, n, 2*size(old, 4), energy))
    new_faces = [0.0_dp]
    do b = 1, size(old, 4)
      parts = merge(2, 1, maxval(abs(old(2:, :, :, b, density) - old(:nx - 1, :, :, b, density))) &
                    > 0.3_dp)
      do part = 1, parts
        new(:, :, :, size(new_faces), :) = old([(((part - 1)*nx + i)/parts + 1, i=0, nx - 1)], &
                                               :, :, b, :)
        new_faces = [new_faces, faces(b) + part*nx*dx(b)/parts]
      end do
    end do
    faces = new_faces
    call deal(new)
  end subroutine refine

  !> The flux of one cell along an axis, and the speed of its fastest wave.
  pure subroutine side(q, axis, flux, speed)
    real(dp), intent(in) :: q(energy)
    integer, intent(in) :: axis
    real(dp), intent(out) :: flux(energy), speed
    real(dp) :: pressure, velocity

    pressure = (adiabatic_index - 1)*(q(energy) - sum(q(momentum:momentum + 2)**2)/(2*q(density)))
    velocity = q(momentum + axis - 1)/q(density)
    flux = q*velocity
    flux(momentum + axis - 1) = flux(momentum + axis - 1) + pressure
    flux(energy) = flux(energy) + pressure*velocity
    speed = abs(velocity) + sqrt(adiabatic_index*pressure/q(density))
  end subroutine side

  pure function flux_between(below, above, axis) result(flux)
    real(dp), intent(in) :: below(energy), above(energy)
    integer, intent(in) :: axis
    real(dp) :: flux(energy), fluxes(energy, 2), speeds(2)

    call side(below, axis, fluxes(:, 1), speeds(1))
    call side(above, axis, fluxes(:, 2), speeds(2))
    flux = (sum(fluxes, dim=2) - maxval(speeds)*(above - below))/2
  end function flux_between

  !> Takes a step in which no wave crosses more than a quarter of a cell, and tells its length.
  subroutine advance(dt)
    real(dp), intent(out) :: dt
    real(dp), allocatable :: whole(:, :, :, :, :), rate(:, :, :, :, :)
    real(dp) :: widths(3), speed
    real(dp), dimension(energy) :: below, here, above, flux
    integer :: i, j, k, b, axis, d(3), blocks

    allocate (whole, source=gathered())
    blocks = size(whole, 4)
    u(0, 1:n, 1:n, :, :energy) = whole(nx, :, :, modulo(own - 2, blocks) + 1, :)
    u(nx + 1, 1:n, 1:n, :, :energy) = whole(1, :, :, modulo(own, blocks) + 1, :)
    u(:, [0, n + 1], :, :, :) = u(:, [n, 1], :, :, :)
    u(:, :, [0, n + 1], :, :) = u(:, :, [n, 1], :, :)

    allocate (rate(nx, n, n, size(own), energy), source=0.0_dp)
    dt = huge(dt)
    do b = 1, size(own)
      widths = [dx(own(b)), 1.0_dp/n, 1.0_dp/n]
      rate(:, :, :, b, momentum:momentum + 2) = u(1:nx, 1:n, 1:n, b, force:)/product(widths)
      rate(:, :, :, b, energy) = u(1:nx, 1:n, 1:n, b, heating)/product(widths)
      do axis = 1, 3
        d = merge(1, 0, [1, 2, 3] == axis)
        do k = 1, n; do j = 1, n; do i = 1, nx
          here = u(i, j, k, b, :energy)
          below = u(i - d(1), j - d(2), k - d(3), b, :energy)
          above = u(i + d(1), j + d(2), k + d(3), b, :energy)
          flux = flux_between(below, here, axis) - flux_between(here, above, axis)
          rate(i, j, k, b, :) = rate(i, j, k, b, :) + flux/widths(axis)
          call side(here, axis, flux, speed)
          dt = min(dt, widths(axis)/(4*speed))
        end do; end do; end do
      end do
    end do
    call MPI_Allreduce(MPI_IN_PLACE, dt, 1, MPI_DOUBLE_PRECISION, MPI_MIN, MPI_COMM_WORLD)
    u(1:nx, 1:n, 1:n, :, :energy) = u(1:nx, 1:n, 1:n, :, :energy) + dt*rate
  end subroutine advance

  !> The integrals of a conserved variable along x.
  function columns(variable)
    integer, intent(in) :: variable
    real(dp) :: columns(n, n)
    integer :: b

    columns = 0
    do b = 1, size(own)
      columns = columns + sum(u(1:nx, 1:n, 1:n, b, variable), dim=1)*dx(own(b))
    end do
    call MPI_Allreduce(MPI_IN_PLACE, columns, n*n, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD)
  end function columns

  !> The integral of a conserved variable over the cube.
  real(dp) function total(variable)
    integer, intent(in) :: variable

    total = sum(columns(variable))/n**2
  end function total
end module gas
