! Generated from amplux.h and amplux_dusts.f90 by `make bindings`. Do not edit.

  !> Makes dust from a table of opacities.
  !> `wavelength`: In m. Rising or falling, at least two.
  !> `absorption`: In m^2/kg. Of any sign: by wavelength, or a scalar.
  !> `scattering`: In m^2/kg. Not negative: by wavelength, or a scalar.
  !> `asymmetry`: Henyey-Greenstein's g: by wavelength, or a scalar. May be left out, for 0.
  !> `phase_function`: Any but two-stream. Only Henyey-Greenstein takes an asymmetry.
  subroutine dust_create(self, wavelength, absorption, scattering, asymmetry, phase_function, &
      stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    type(amplux_array), intent(in) :: wavelength
    type(amplux_array), intent(in) :: absorption
    type(amplux_array), intent(in) :: scattering
    type(amplux_array), intent(in), optional :: asymmetry
    integer, intent(in), optional :: phase_function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_dust_create(wavelength, absorption, scattering, asymmetry, &
        or_default(phase_function, AMPLUX_PHASE_HENYEY_GREENSTEIN), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_dust_destroy)
  end subroutine dust_create

  !> Makes dust that scatters by a tabulated Mueller matrix.
  !> `wavelength`: In m. Rising or falling, at least two.
  !> `absorption`: In m^2/kg. Of any sign: by wavelength, or a scalar.
  !> `scattering`: In m^2/kg. Not negative: by wavelength, or a scalar.
  !> `angles`: In rad. Of scattering, rising from 0 to pi. The matrix is linear in their cosine.
  !> `matrix`: S11, S12, S22, S33, S34 and S44 of Bohren & Huffman (1983), in any unit, as
  !> [wavelength, angle, 6]. For spheres it may be [wavelength, angle, 4]: S11, S12, S33 and S34.
  subroutine dust_create_with_matrix(self, wavelength, absorption, scattering, angles, matrix, &
      stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    type(amplux_array), intent(in) :: wavelength
    type(amplux_array), intent(in) :: absorption
    type(amplux_array), intent(in) :: scattering
    type(amplux_array), intent(in) :: angles
    type(amplux_array), intent(in) :: matrix
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_dust_create_with_matrix(wavelength, absorption, scattering, angles, matrix, &
        made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_dust_destroy)
  end subroutine dust_create_with_matrix

  !> Makes dust of spheres by Mie theory, with their Mueller matrix.
  !> `wavelength`: In m. Rising or falling, at least two.
  !> `n`: The real part of the refractive index: by wavelength, or a scalar.
  !> `k`: Its imaginary part, positive for absorption: by wavelength, or a scalar.
  !> `radii`: In m. A scalar for one size, or rising values.
  !> `bulk_density`: In kg/m^3. Of a grain.
  !> `size_distribution`: The number of grains per unit of radius at each of those, in any unit, and
  !> a power law between them. May be left out for one size.
  subroutine dust_create_from_mie(self, wavelength, n, k, radii, bulk_density, size_distribution, &
      stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    type(amplux_array), intent(in) :: wavelength
    type(amplux_array), intent(in) :: n
    type(amplux_array), intent(in) :: k
    type(amplux_array), intent(in) :: radii
    real(c_double), intent(in) :: bulk_density
    type(amplux_array), intent(in), optional :: size_distribution
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: made
    integer(c_int) :: status

    made = c_null_ptr
    status = amplux_dust_create_mie(wavelength, n, k, radii, size_distribution, bulk_density, &
        made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_dust_destroy)
  end subroutine dust_create_from_mie

  !> Reads dust from a table of Draine's, a dustkappa file, or columns under a header with units.
  !> `columns`: A header in place of the file's own, such as "wavelength[um] - absorption[cm2/g]",
  !> where "-" skips a column. May be left out or empty, for the file's own.
  !> `dust_mass`: In kg. The mass of dust that the file's cross sections are for, such as one grain
  !> or the dust per H atom. 0 for a file that needs none.
  subroutine dust_read(self, path, columns, dust_mass, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    character(*), intent(in) :: path
    character(*), intent(in), optional :: columns
    real(c_double), intent(in), optional :: dust_mass
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(kind=c_char, len=:), allocatable :: columns_c
    type(c_ptr) :: made
    integer(c_int) :: status

    call text_or_empty(columns, columns_c)
    made = c_null_ptr
    status = amplux_dust_read(to_c(path), columns_c, or_default(dust_mass, 0.0_c_double), made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_dust_destroy)
  end subroutine dust_read

  !> The same as `create_from_mie`, with the optical constants read from a file.
  !> `radii`: In m. A scalar for one size, or rising values.
  !> `bulk_density`: In kg/m^3. Of a grain.
  !> `size_distribution`: May be left out for one size.
  !> `columns`: As for `read`. May be left out.
  subroutine dust_read_mie(self, path, radii, bulk_density, size_distribution, columns, stat, &
      errmsg)
    class(amplux_dust), intent(inout) :: self
    character(*), intent(in) :: path
    type(amplux_array), intent(in) :: radii
    real(c_double), intent(in) :: bulk_density
    type(amplux_array), intent(in), optional :: size_distribution
    character(*), intent(in), optional :: columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(kind=c_char, len=:), allocatable :: columns_c
    type(c_ptr) :: made
    integer(c_int) :: status

    call text_or_empty(columns, columns_c)
    made = c_null_ptr
    status = amplux_dust_read_mie(to_c(path), columns_c, radii, size_distribution, bulk_density, &
        made)
    call report(status, stat, errmsg)
    call adopt(self, made, amplux_dust_destroy)
  end subroutine dust_read_mie

  !> The shape of a property of dust.
  function dust_shape(self, property, stat, errmsg) result(lengths)
    class(amplux_dust), intent(in) :: self
    integer, intent(in) :: property
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int64_t), allocatable :: lengths(:)
    integer(c_int64_t) :: padded(AMPLUX_MAX_RANK)
    integer(c_int32_t) :: axes
    integer(c_int) :: status

    axes = 0
    status = amplux_dust_shape(self%c_handle(), property, axes, padded)
    call report(status, stat, errmsg)
    lengths = padded(:axes)
  end function dust_shape

  !> Writes a property of dust into `out`, which has its shape.
  !> `out`: Of the property's shape.
  subroutine dust_fetch(self, property, out, stat, errmsg)
    class(amplux_dust), intent(in) :: self
    integer, intent(in) :: property
    type(amplux_array), intent(in) :: out  ! Written.
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_dust_fetch(self%c_handle(), property, out)
    call report(status, stat, errmsg)
  end subroutine dust_fetch

  !> The opacities of dust at one wavelength within its table.
  !> `wavelength`: In m.
  !> `absorption`: In m^2/kg.
  !> `scattering`: In m^2/kg.
  !> `asymmetry`: The mean cosine of scattering.
  subroutine dust_at(self, wavelength, absorption, scattering, asymmetry, stat, errmsg)
    class(amplux_dust), intent(in) :: self
    real(c_double), intent(in) :: wavelength
    real(c_double), intent(inout) :: absorption
    real(c_double), intent(inout) :: scattering
    real(c_double), intent(inout) :: asymmetry
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(c_int) :: status

    status = amplux_dust_at(self%c_handle(), wavelength, absorption, scattering, asymmetry)
    call report(status, stat, errmsg)
  end subroutine dust_at

  subroutine dust_create_real64(self, wavelength, absorption, scattering, asymmetry, &
      phase_function, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    real(c_double), intent(in), target :: wavelength(..)
    real(c_double), intent(in), target :: absorption(..)
    real(c_double), intent(in), target :: scattering(..)
    real(c_double), intent(in), target, optional :: asymmetry(..)
    integer, intent(in), optional :: phase_function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: asymmetry_view

    if (present(asymmetry)) asymmetry_view = amplux_view(asymmetry)
    call dust_create(self, amplux_view(wavelength), amplux_view(absorption), &
        amplux_view(scattering), asymmetry_view, phase_function, stat, errmsg)
  end subroutine dust_create_real64

  subroutine dust_create_real32(self, wavelength, absorption, scattering, asymmetry, &
      phase_function, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    real(c_float), intent(in), target :: wavelength(..)
    real(c_float), intent(in), target :: absorption(..)
    real(c_float), intent(in), target :: scattering(..)
    real(c_float), intent(in), target, optional :: asymmetry(..)
    integer, intent(in), optional :: phase_function
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: asymmetry_view

    if (present(asymmetry)) asymmetry_view = amplux_view(asymmetry)
    call dust_create(self, amplux_view(wavelength), amplux_view(absorption), &
        amplux_view(scattering), asymmetry_view, phase_function, stat, errmsg)
  end subroutine dust_create_real32

  subroutine dust_create_with_matrix_real64(self, wavelength, absorption, scattering, angles, &
      matrix, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    real(c_double), intent(in), target :: wavelength(..)
    real(c_double), intent(in), target :: absorption(..)
    real(c_double), intent(in), target :: scattering(..)
    real(c_double), intent(in), target :: angles(..)
    real(c_double), intent(in), target :: matrix(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call dust_create_with_matrix(self, amplux_view(wavelength), amplux_view(absorption), &
        amplux_view(scattering), amplux_view(angles), amplux_view(matrix), stat, errmsg)
  end subroutine dust_create_with_matrix_real64

  subroutine dust_create_with_matrix_real32(self, wavelength, absorption, scattering, angles, &
      matrix, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    real(c_float), intent(in), target :: wavelength(..)
    real(c_float), intent(in), target :: absorption(..)
    real(c_float), intent(in), target :: scattering(..)
    real(c_float), intent(in), target :: angles(..)
    real(c_float), intent(in), target :: matrix(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call dust_create_with_matrix(self, amplux_view(wavelength), amplux_view(absorption), &
        amplux_view(scattering), amplux_view(angles), amplux_view(matrix), stat, errmsg)
  end subroutine dust_create_with_matrix_real32

  subroutine dust_create_from_mie_real64(self, wavelength, n, k, radii, bulk_density, &
      size_distribution, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    real(c_double), intent(in), target :: wavelength(..)
    real(c_double), intent(in), target :: n(..)
    real(c_double), intent(in), target :: k(..)
    real(c_double), intent(in), target :: radii(..)
    real(c_double), intent(in) :: bulk_density
    real(c_double), intent(in), target, optional :: size_distribution(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: size_distribution_view

    if (present(size_distribution)) size_distribution_view = amplux_view(size_distribution)
    call dust_create_from_mie(self, amplux_view(wavelength), amplux_view(n), amplux_view(k), &
        amplux_view(radii), bulk_density, size_distribution_view, stat, errmsg)
  end subroutine dust_create_from_mie_real64

  subroutine dust_create_from_mie_real32(self, wavelength, n, k, radii, bulk_density, &
      size_distribution, stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    real(c_float), intent(in), target :: wavelength(..)
    real(c_float), intent(in), target :: n(..)
    real(c_float), intent(in), target :: k(..)
    real(c_float), intent(in), target :: radii(..)
    real(c_double), intent(in) :: bulk_density
    real(c_float), intent(in), target, optional :: size_distribution(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: size_distribution_view

    if (present(size_distribution)) size_distribution_view = amplux_view(size_distribution)
    call dust_create_from_mie(self, amplux_view(wavelength), amplux_view(n), amplux_view(k), &
        amplux_view(radii), bulk_density, size_distribution_view, stat, errmsg)
  end subroutine dust_create_from_mie_real32

  subroutine dust_read_mie_real64(self, path, radii, bulk_density, size_distribution, columns, &
      stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    character(*), intent(in) :: path
    real(c_double), intent(in), target :: radii(..)
    real(c_double), intent(in) :: bulk_density
    real(c_double), intent(in), target, optional :: size_distribution(..)
    character(*), intent(in), optional :: columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: size_distribution_view

    if (present(size_distribution)) size_distribution_view = amplux_view(size_distribution)
    call dust_read_mie(self, path, amplux_view(radii), bulk_density, size_distribution_view, &
        columns, stat, errmsg)
  end subroutine dust_read_mie_real64

  subroutine dust_read_mie_real32(self, path, radii, bulk_density, size_distribution, columns, &
      stat, errmsg)
    class(amplux_dust), intent(inout) :: self
    character(*), intent(in) :: path
    real(c_float), intent(in), target :: radii(..)
    real(c_double), intent(in) :: bulk_density
    real(c_float), intent(in), target, optional :: size_distribution(..)
    character(*), intent(in), optional :: columns
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(amplux_array), allocatable :: size_distribution_view

    if (present(size_distribution)) size_distribution_view = amplux_view(size_distribution)
    call dust_read_mie(self, path, amplux_view(radii), bulk_density, size_distribution_view, &
        columns, stat, errmsg)
  end subroutine dust_read_mie_real32

  subroutine dust_fetch_real64(self, property, out, stat, errmsg)
    class(amplux_dust), intent(in) :: self
    integer, intent(in) :: property
    real(c_double), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call dust_fetch(self, property, amplux_view(out), stat, errmsg)
  end subroutine dust_fetch_real64

  subroutine dust_fetch_real32(self, property, out, stat, errmsg)
    class(amplux_dust), intent(in) :: self
    integer, intent(in) :: property
    real(c_float), intent(inout), target :: out(..)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call dust_fetch(self, property, amplux_view(out), stat, errmsg)
  end subroutine dust_fetch_real32
