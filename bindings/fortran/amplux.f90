!> Amplux for Fortran: everything that `use amplux` brings. Each name starts with `amplux_`.
module amplux
  use amplux_constants
  use amplux_arrays, only: amplux_view
  use amplux_callbacks, only: amplux_cancel, amplux_cancel_when, amplux_logger, amplux_progress
  use amplux_c, only: amplux_array
  use amplux_dusts, only: amplux_dust
  use amplux_geometries, only: amplux_geometry
  use amplux_grids, only: amplux_grid
  use amplux_molecules, only: amplux_molecule
  use amplux_ranks, only: amplux_communicator
  use amplux_results, only: amplux_result
  use amplux_simulations, only: amplux_simulation
  use amplux_spectra, only: amplux_spectrum, amplux_velocity_bins
  implicit none
  private :: loaded_version

  !> The version of the loaded library, as "major.minor.patch".
  interface amplux_version
    module procedure loaded_version
  end interface amplux_version

contains

  function loaded_version() result(version)
    use amplux_c, only: c_version => amplux_version
    use amplux_interop, only: from_c
    character(:), allocatable :: version

    call from_c(c_version(), version)
  end function loaded_version
end module amplux
