! A host's blocks, patches, communicators and dust keep Fortran's own order and counting.
program meshes
  use, intrinsic :: iso_c_binding, only: c_loc
  use support
  implicit none
  real, parameter :: lower(2, 3) = reshape([0, 3, 0, 0, 0, 0], [2, 3])
  real, parameter :: upper(2, 3) = reshape([3, 6, 4, 4, 5, 5], [2, 3])
  type(amplux_grid) :: grid
  type(amplux_simulation) :: sim
  type(amplux_result) :: result
  character(200) :: errmsg
  integer :: stat

  call blocks_may_come_last()
  call patches_have_indices()
  call dust_counts_from_one()
  call grid%replicate(0.5, stat, errmsg)
  call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "a real number is no communicator")
  call expect(index(errmsg, "comm") == 1 .and. grid%exists(), "that is said, and the grid stays")
  print "(a)", "passed"

contains

  subroutine blocks_may_come_last()
    real :: first(2, 3, 4, 5, 3), u(0:4, 0:5, 0:6, 2, 3)
    real, target :: plain(3, 4, 5, 2, 3)
    type(amplux_array) :: own

    call grid%create_blocks(lower, upper, [3, 4, 5])
    call grid%centers(first)
    call expect(all(first(2, 1, 2, 3, :) == [3.5, 1.5, 2.5]), "blocks come first by default")
    call sim%create(grid)

    call grid%create_blocks(lower, upper, [3, 4, 5], block_last=.true.)
    call expect(all(grid%shape() == [3, 4, 5, 2]), "the shape is the host's")
    u = -1
    call grid%centers(u(1:3, 1:4, 1:5, :, :))
    call expect(all(u(1, 2, 3, 2, :) == [3.5, 1.5, 2.5]), "components follow the blocks")
    call expect(count(u /= -1) == size(first), "ghost zones are left alone")
    own = amplux_array(c_loc(plain), AMPLUX_FLOAT32, AMPLUX_LAYOUT_FORTRAN, rank=5)
    own%shape(:5) = shape(plain)
    call grid%centers(own)
    call expect(all(plain == u(1:3, 1:4, 1:5, :, :)), "a host's own descriptor is turned too")

    call sim%set_medium(first(:, :, :, :, 1), 0.0, stat=stat)
    call expect(stat == AMPLUX_OK, "a simulation keeps the order of the grid that it has")
    call sim%set_grid(grid)
    call sim%add_volume_source(merge(1.0, 0.0, plain(:, :, :, :, 1) > 5))
    call sim%set_medium(merge(1.0, 0.0, plain(:, :, :, :, 1) > 5), 0.0)
    call sim%run(200, result)
    call expect(all(result%tally_shape(AMPLUX_TALLY_FORCE) == shape(plain)), "so does a result")
    call result%fetch(AMPLUX_TALLY_HEATING, plain(:, :, :, :, 1))
    call expect(sum(plain(3, :, :, 2, 1)) > 0 .and. count(plain(:, :, :, :, 1) > 0) <= 20, &
                "only the cells that absorb are heated")
  end subroutine blocks_may_come_last

  subroutine patches_have_indices()
    real :: centers(2*2*2 + 3*4*5, 3), x(3, 4, 5), z(3, 4, 5)

    call grid%create_patches(lower*0, reshape([6.0, 3.0, 8.0, 4.0, 10.0, 5.0], [2, 3]), &
                             reshape([2, 3, 2, 4, 2, 5], [2, 3]))
    call grid%centers(centers)
    x = reshape(centers(grid%patch_indices(2), 1), shape(x))
    z = reshape(centers(grid%patch_indices(2), 3), shape(z))
    call expect(x(2, 3, 4) == 1.5 .and. z(2, 3, 4) == 3.5, "a patch comes out as (x, y, z)")
    call expect(size(grid%patch_indices(3, stat, errmsg)) == 0, "there is no third patch")
    call expect(errmsg == "patch is 3; expected 1 to 2", "the refusal gives the range")
  end subroutine patches_have_indices

  subroutine dust_counts_from_one()
    type(amplux_dust) :: dust
    integer :: first, second

    call sim%create(grid)
    call sim%set_wavelengths([1.0, 2.0])
    call dust%create([1.0, 2.0], 1.0, 0.0)
    call sim%add_dust(dust, 1.0, first)
    call sim%add_dust(dust, -1.0, stat=stat)
    call sim%add_dust(dust, 1.0, second)
    call expect(first == 1 .and. second == 2 .and. stat /= 0, "refused dust takes no index")
    call sim%set_dust_temperature(index=2)
    call sim%set_dust_heating(1.0, index=0, stat=stat)
    call expect(stat == AMPLUX_ERROR_INVALID_INPUT, "there is no dust 0")
    call sim%clear_dust()
    call sim%add_dust(dust, 1.0, first)
    call sim%set_grid(grid)
    call sim%add_dust(dust, 1.0, second)
    call expect(first == 1 .and. second == 1, "the count starts again when the dust goes")
  end subroutine dust_counts_from_one
end program meshes
