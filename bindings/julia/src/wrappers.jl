# Generated from amplux.h by `make bindings`. Do not edit.

export CartesianGrid
struct CartesianGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
    CartesianGrid(handle::Handle) = new(handle)
end
"""
    CartesianGrid(x_edges, y_edges, z_edges)

Makes a Cartesian grid of any spacing.

- `x_edges`: In the grid's unit. Rising positions of the cell faces along x: one axis, at least two
  values.
- `y_edges`: In the grid's unit. The same along y.
- `z_edges`: In the grid's unit. The same along z.
"""
CartesianGrid(x_edges, y_edges, z_edges) =
    CartesianGrid(create(CAPI.amplux_grid, CAPI.amplux_grid_destroy,
        CAPI.amplux_grid_create_cartesian, input("x_edges", x_edges), input("y_edges", y_edges),
        input("z_edges", z_edges)))

export SphericalGrid
struct SphericalGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
    SphericalGrid(handle::Handle) = new(handle)
end
"""
    SphericalGrid(r_edges, theta_edges=nothing, phi_edges=nothing)

Makes a spherical grid about the origin, with its pole along z. Cell arrays have an axis for each
array of edges that is given. An inner hole and all that a wedge leaves out are empty space.

- `r_edges`: In the grid's unit. Rising radii, from 0 or above.
- `theta_edges`: In rad. Rising angles from the pole, between 0 and pi. May be `nothing`, for all.
- `phi_edges`: In rad. Rising angles from x towards y, that span at most 2 pi. May be `nothing`, for
  all.
"""
SphericalGrid(r_edges, theta_edges=nothing, phi_edges=nothing) =
    SphericalGrid(create(CAPI.amplux_grid, CAPI.amplux_grid_destroy,
        CAPI.amplux_grid_create_spherical, input("r_edges", r_edges),
        theta_edges === nothing ? C_NULL : input("theta_edges", theta_edges),
        phi_edges === nothing ? C_NULL : input("phi_edges", phi_edges)))

export CylindricalGrid
struct CylindricalGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
    CylindricalGrid(handle::Handle) = new(handle)
end
"""
    CylindricalGrid(r_edges, z_edges, phi_edges=nothing)

Makes a cylindrical grid about the z axis. Cell arrays are indexed [r, z] or [r, z, phi]. An inner
hole and all that a wedge leaves out are empty space.

- `r_edges`: In the grid's unit. Rising distances from the axis, from 0 or above.
- `z_edges`: In the grid's unit. Rising heights.
- `phi_edges`: In rad. Rising angles from x towards y, that span at most 2 pi. May be `nothing`, for
  all.
"""
CylindricalGrid(r_edges, z_edges, phi_edges=nothing) =
    CylindricalGrid(create(CAPI.amplux_grid, CAPI.amplux_grid_destroy,
        CAPI.amplux_grid_create_cylindrical, input("r_edges", r_edges), input("z_edges", z_edges),
        phi_edges === nothing ? C_NULL : input("phi_edges", phi_edges)))

export octree_from_density
"""
    octree_from_density(source, density; max_mass_fraction=1e-4, max_level=10)

Makes an octree over the box of another grid, refined by a density on that grid. `resample` then
resamples the density onto it.

- `density`: By cell, in kg/m^3. Not negative.
- `max_mass_fraction`: A leaf with a larger fraction of the mass is split.
- `max_level`: The highest level of refinement.
"""
octree_from_density(source::Grid, density; max_mass_fraction=1e-4, max_level=10) =
    OctreeGrid(create(CAPI.amplux_grid, CAPI.amplux_grid_destroy,
        CAPI.amplux_grid_create_octree_from_density, source, input("density", density),
        number("max_mass_fraction", max_mass_fraction), whole(Int32, "max_level", max_level)))

export octree_from_particles
"""
    octree_from_particles(positions, lower, upper; max_particles=8, max_level=20)

Makes an octree over a box, refined where the particles are dense.

- `positions`: In the grid's unit. As [particle, 3]. Those outside the box do not count.
- `lower`: In the grid's unit. The lower corner of the box.
- `upper`: In the grid's unit. The upper corner.
- `max_particles`: A leaf with more is split.
- `max_level`: The highest level of refinement.
"""
octree_from_particles(positions, lower, upper; max_particles=8, max_level=20) =
    OctreeGrid(create(CAPI.amplux_grid, CAPI.amplux_grid_destroy,
        CAPI.amplux_grid_create_octree_from_particles, input("positions", positions),
        numbers("lower", lower, 3), numbers("upper", upper, 3), whole(Int64, "max_particles",
        max_particles), whole(Int32, "max_level", max_level)))

export VoronoiGrid
struct VoronoiGrid <: Grid
    handle::Handle{CAPI.amplux_grid}
    VoronoiGrid(handle::Handle) = new(handle)
end
"""
    VoronoiGrid(sites, lower, upper)

Makes the Voronoi cells of sites in a box. Cell arrays are indexed [site].

- `sites`: In the grid's unit. As [site, 3], each in the box and no two the same.
- `lower`: In the grid's unit. The lower corner of the box.
- `upper`: In the grid's unit. The upper corner.
"""
VoronoiGrid(sites, lower, upper) =
    VoronoiGrid(create(CAPI.amplux_grid, CAPI.amplux_grid_destroy, CAPI.amplux_grid_create_voronoi,
        input("sites", sites), numbers("lower", lower, 3), numbers("upper", upper, 3)))

export Shell
"""
    Shell(inner_radius, outer_radius, power)

Makes a shell whose density goes as r^-power.

- `inner_radius`: In the grid's unit.
- `outer_radius`: In the grid's unit.
"""
Shell(inner_radius, outer_radius, power) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy,
        CAPI.amplux_geometry_create_shell, number("inner_radius", inner_radius),
        number("outer_radius", outer_radius), number("power", power)))

export FlaredDisk
"""
    FlaredDisk(inner_radius, outer_radius, power, scale_height, reference_radius, flaring)

Makes a disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2), with h =
scale_height (R / reference_radius)^flaring.

- `inner_radius`: In the grid's unit.
- `outer_radius`: In the grid's unit.
- `scale_height`: In the grid's unit.
- `reference_radius`: In the grid's unit.
"""
FlaredDisk(inner_radius, outer_radius, power, scale_height, reference_radius, flaring) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy,
        CAPI.amplux_geometry_create_flared_disk, number("inner_radius", inner_radius),
        number("outer_radius", outer_radius), number("power", power), number("scale_height",
        scale_height), number("reference_radius", reference_radius), number("flaring", flaring)))

export Torus
"""
    Torus(inner_radius, outer_radius, power, polar_index, half_angle)

Makes a torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).

- `inner_radius`: In the grid's unit.
- `outer_radius`: In the grid's unit.
- `half_angle`: In rad. The torus reaches this far from the equator.
"""
Torus(inner_radius, outer_radius, power, polar_index, half_angle) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy,
        CAPI.amplux_geometry_create_torus, number("inner_radius", inner_radius),
        number("outer_radius", outer_radius), number("power", power), number("polar_index",
        polar_index), number("half_angle", half_angle)))

export ExponentialDisk
"""
    ExponentialDisk(scale_length, scale_height; arms=0, pitch_angle=0, arm_contrast=0)

Makes a disk whose density goes as exp(-R / scale_length - |z| / scale_height), times 1 +
arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).

- `scale_length`: In the grid's unit.
- `scale_height`: In the grid's unit.
- `arms`: The number of spiral arms.
- `pitch_angle`: In rad.
- `arm_contrast`: From 0 to 1.
"""
ExponentialDisk(scale_length, scale_height; arms=0, pitch_angle=0, arm_contrast=0) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy,
        CAPI.amplux_geometry_create_exponential_disk, number("scale_length", scale_length),
        number("scale_height", scale_height), whole(Int32, "arms", arms), number("pitch_angle",
        pitch_angle), number("arm_contrast", arm_contrast)))

export Sersic
"""
    Sersic(effective_radius, index)

Makes the sphere that projects to Sersic's profile.

- `effective_radius`: In the grid's unit. The radius that holds half of the projected mass.
- `index`: The Sersic index n.
"""
Sersic(effective_radius, index) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy,
        CAPI.amplux_geometry_create_sersic, number("effective_radius", effective_radius),
        number("index", index)))

export Plummer
"""
    Plummer(scale_radius)

Makes Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2).

- `scale_radius`: In the grid's unit.
"""
Plummer(scale_radius) =
    Geometry(create(CAPI.amplux_geometry, CAPI.amplux_geometry_destroy,
        CAPI.amplux_geometry_create_plummer, number("scale_radius", scale_radius)))

setting!(:floor_albedo, float(0),
"""
Puts a Lambert surface on the open lower z face. It reflects a fraction of the light from above,
unpolarised; the rest counts as escaped. A camera below sees the light that arrives at it. From 0 to
1.
""") do simulation, albedo
    check(CAPI.amplux_set_floor_albedo(simulation, number("floor_albedo", albedo)))
end

setting!(:length_unit, float(1),
"""
Sets the length of the grid's unit in metres, 1 at first. Positions and the medium's coefficients
stay in the grid's unit; dust, the light that falls in from outside, and all tallies are in SI
units. In m.
""") do simulation, metres
    check(CAPI.amplux_set_length_unit(simulation, number("length_unit", metres)))
end

export dust_from_mie
"""
    dust_from_mie(wavelengths, n, k, radii, bulk_density, size_distribution=nothing)

Makes dust of spheres by Mie theory, with their Mueller matrix.

- `wavelengths`: In m. Rising or falling, at least two.
- `n`: The real part of the refractive index: by wavelength, or a scalar.
- `k`: Its imaginary part, positive for absorption: by wavelength, or a scalar.
- `radii`: In m. A scalar for one size, or rising values.
- `bulk_density`: In kg/m^3. Of a grain.
- `size_distribution`: The number of grains per unit of radius at each of those, in any unit, and a
  power law between them. May be `nothing` for one size.
"""
dust_from_mie(wavelengths, n, k, radii, bulk_density, size_distribution=nothing) =
    Dust(create(CAPI.amplux_dust, CAPI.amplux_dust_destroy, CAPI.amplux_dust_create_mie,
        input("wavelengths", wavelengths), input("n", n), input("k", k), input("radii", radii),
        size_distribution === nothing ? C_NULL : input("size_distribution", size_distribution),
        number("bulk_density", bulk_density)))

export read_dust
"""
    read_dust(path; columns=nothing, dust_mass=0)

Reads dust from a table of Draine's, a dustkappa file, or columns under a header with units.

- `columns`: A header in place of the file's own, such as \"wavelength[um] - absorption[cm2/g]\",
  where \"-\" skips a column. May be `nothing` or empty, for the file's own.
- `dust_mass`: In kg. The mass of dust that the file's cross sections are for, such as one grain or
  the dust per H atom. 0 for a file that needs none.
"""
read_dust(path::AbstractString; columns::Union{AbstractString,Nothing}=nothing, dust_mass=0) =
    Dust(create(CAPI.amplux_dust, CAPI.amplux_dust_destroy, CAPI.amplux_dust_read, path,
        columns === nothing ? C_NULL : columns, number("dust_mass", dust_mass)))

export read_dust_mie
"""
    read_dust_mie(path, radii, bulk_density, size_distribution=nothing; columns=nothing)

The same as `dust_from_mie`, with the optical constants read from a file.

- `radii`: In m. A scalar for one size, or rising values.
- `bulk_density`: In kg/m^3. Of a grain.
- `size_distribution`: May be `nothing` for one size.
- `columns`: As for `read_dust`. May be `nothing`.
"""
read_dust_mie(path::AbstractString, radii, bulk_density, size_distribution=nothing;
              columns::Union{AbstractString,Nothing}=nothing) =
    Dust(create(CAPI.amplux_dust, CAPI.amplux_dust_destroy, CAPI.amplux_dust_read_mie, path,
        columns === nothing ? C_NULL : columns, input("radii", radii),
        size_distribution === nothing ? C_NULL : input("size_distribution", size_distribution),
        number("bulk_density", bulk_density)))

export set_dust_density!
"""
    set_dust_density!(simulation, density; index=1)

Replaces the density of one kind of dust, at a step of the host. Its temperatures stay.

- `density`: By cell, in kg/m^3.
- `index`: Of the kind of dust. It counts from 1.
"""
set_dust_density!(simulation::Simulation, density; index=1) =
    change!(CAPI.amplux_set_dust_density, simulation, from_zero("index", index), input("density",
        density))

export set_dust_temperature!
"""
    set_dust_temperature!(simulation, temperature; index=1)

Sets the temperature at which one kind of dust emits in later runs, and from which
`solve_dust_temperature` starts.

- `temperature`: By cell, in K. May be `nothing`, for no emission, as at first.
- `index`: Of the kind of dust. It counts from 1.
"""
set_dust_temperature!(simulation::Simulation, temperature; index=1) =
    change!(CAPI.amplux_set_dust_temperature, simulation, from_zero("index", index),
        temperature === nothing ? C_NULL : input("temperature", temperature))

export set_dust_heating!
"""
    set_dust_heating!(simulation, power; index=1)

Sets the non-radiative heating of one kind of dust, which it radiates in equilibrium.

- `power`: By cell, in W. Not negative. May be `nothing`, for none, as at first.
- `index`: Of the kind of dust. It counts from 1.
"""
set_dust_heating!(simulation::Simulation, power; index=1) =
    change!(CAPI.amplux_set_dust_heating, simulation, from_zero("index", index),
        power === nothing ? C_NULL : input("power", power))

export set_velocity!
"""
    set_velocity!(simulation, velocity; basis=:cartesian)

Sets the velocity of all matter and of the volume sources. It shifts wavelengths, to first order in
v / c. Speeds from 0.1 c on are refused.

- `velocity`: By cell, with a last axis of 3, in m/s. Three values alone stand for all cells. May be
  `nothing`, for rest, as at first.
- `basis`: One of `:cartesian`, `:grid`. On a spherical or cylindrical grid, Cartesian components
  are those at each cell's centre, and turn with the grid's axes across the cell, unless all cells
  have the same.
"""
set_velocity!(simulation::Simulation, velocity; basis=:cartesian) =
    change!(CAPI.amplux_set_velocity, simulation, velocity === nothing ? C_NULL : input("velocity",
        velocity), choice("basis", basis, CAPI.amplux_basis))

export add_lyman_alpha!
"""
    add_lyman_alpha!(simulation; number_density, temperature, turbulence=0, recoil=true)

Adds neutral hydrogen, which scatters Lyman-alpha, to a simulation with wavelengths. It can be added
once. Its emission must be added as a source.

- `number_density`: By cell, in 1/m^3. Of the atoms.
- `temperature`: By cell, in K. At least 0.1 where there are atoms.
- `turbulence`: By cell, in m/s. Adds in quadrature to the Doppler width sqrt(2 k T / m). May be
  `nothing`, for none.
- `recoil`: Whether the atoms recoil.
"""
add_lyman_alpha!(simulation::Simulation; number_density, temperature, turbulence=0, recoil=true) =
    change!(CAPI.amplux_add_lyman_alpha, simulation, input("number_density", number_density),
        input("temperature", temperature), turbulence === nothing ? C_NULL : input("turbulence",
        turbulence), switch("recoil", recoil))

export add_electrons!
"""
    add_electrons!(simulation; number_density, temperature=0)

Adds free electrons to a simulation with wavelengths. They can be added once. They scatter by the
law of Klein and Nishina, which is Thomson's at long wavelengths, and have relativistic thermal
motion.

- `number_density`: By cell, in 1/m^3.
- `temperature`: By cell, in K. May be `nothing`, for 0.
"""
add_electrons!(simulation::Simulation; number_density, temperature=0) =
    change!(CAPI.amplux_add_electrons, simulation, input("number_density", number_density),
        temperature === nothing ? C_NULL : input("temperature", temperature))

export read_molecule
"""
    read_molecule(path)

Reads a molecule from a file in the format of LAMDA.
"""
read_molecule(path::AbstractString) =
    Molecule(create(CAPI.amplux_molecule, CAPI.amplux_molecule_destroy, CAPI.amplux_molecule_read,
        path))

export set_populations!
"""
    set_populations!(simulation, populations; index=1)

Sets the populations with which one kind of molecule emits and absorbs in later runs, and from which
`solve_populations` starts. An inverted population amplifies its line.

- `populations`: By cell. The fraction in each level, with a first axis of levels; or by level
  alone, for all cells. May be `nothing`, for LTE.
- `index`: Of the kind of molecule. It counts from 1.
"""
set_populations!(simulation::Simulation, populations; index=1) =
    change!(CAPI.amplux_set_populations, simulation, from_zero("index", index),
        populations === nothing ? C_NULL : input("populations", populations))

export set_collision_partner!
"""
    set_collision_partner!(simulation, partner, number_density)

Sets the density of a collision partner of all molecules.

- `partner`: One of `:h2`, `:para_h2`, `:ortho_h2`, `:electrons`, `:h`, `:he`, `:protons`.
- `number_density`: By cell, in 1/m^3. May be `nothing`, for none given, as at first.
"""
set_collision_partner!(simulation::Simulation, partner, number_density) =
    change!(CAPI.amplux_set_collision_partner, simulation, choice("partner", partner,
        CAPI.amplux_partner), number_density === nothing ? C_NULL : input("number_density",
        number_density))

export Blackbody
"""
    Blackbody(temperature)

Makes the spectrum of a black body.

- `temperature`: In K.
"""
Blackbody(temperature) =
    Spectrum(create(CAPI.amplux_spectrum, CAPI.amplux_spectrum_destroy,
        CAPI.amplux_spectrum_create_blackbody, number("temperature", temperature)))

export TabulatedSpectrum
"""
    TabulatedSpectrum(wavelengths, values)

Makes a spectrum that is linear between the values of a table, and 0 outside it.

- `wavelengths`: In m. Rising or falling, at least two.
- `values`: The power per unit wavelength, in any unit, not negative.
"""
TabulatedSpectrum(wavelengths, values) =
    Spectrum(create(CAPI.amplux_spectrum, CAPI.amplux_spectrum_destroy,
        CAPI.amplux_spectrum_create_tabulated, input("wavelengths", wavelengths), input("values",
        values)))

export Line
"""
    Line(wavelength)

Makes a spectrum of one wavelength.

- `wavelength`: In m.
"""
Line(wavelength) =
    Spectrum(create(CAPI.amplux_spectrum, CAPI.amplux_spectrum_destroy,
        CAPI.amplux_spectrum_create_line, number("wavelength", wavelength)))

export read_spectrum
"""
    read_spectrum(path; columns=nothing)

Reads a tabulated spectrum from columns under a header with units.

- `columns`: As for `read_dust`. May be `nothing`.
"""
read_spectrum(path::AbstractString; columns::Union{AbstractString,Nothing}=nothing) =
    Spectrum(create(CAPI.amplux_spectrum, CAPI.amplux_spectrum_destroy, CAPI.amplux_spectrum_read,
        path, columns === nothing ? C_NULL : columns))

export add_point_source!
"""
    add_point_source!(simulation, position; luminosity=1, spectrum=nothing, velocity=nothing)

Adds an isotropic point source, inside the grid or outside.

- `position`: In the grid's unit.
- `luminosity`: In W.
- `spectrum`: May be `nothing`. Every source has one if, and only if, there are wavelengths.
- `velocity`: In m/s. The spectrum is that of the source's rest frame. May be `nothing`, for rest.
"""
add_point_source!(simulation::Simulation, position; luminosity=1,
                  spectrum::Union{Spectrum,Nothing}=nothing, velocity=nothing) =
    change!(CAPI.amplux_add_point_source, simulation, numbers("position", position, 3),
        number("luminosity", luminosity), spectrum === nothing ? C_NULL : spectrum,
        velocity === nothing ? C_NULL : numbers("velocity", velocity, 3))

export add_star!
"""
    add_star!(simulation, position, radius; luminosity=1, spectrum=nothing, velocity=nothing)

Adds a sphere of uniform surface brightness, inside the grid or outside. It casts no shadow.

- `position`: In the grid's unit.
- `radius`: In the grid's unit.
- `luminosity`: In W.
- `spectrum`: May be `nothing`.
- `velocity`: In m/s. The spectrum is that of the star's rest frame. May be `nothing`, for rest.
"""
add_star!(simulation::Simulation, position, radius; luminosity=1,
          spectrum::Union{Spectrum,Nothing}=nothing, velocity=nothing) =
    change!(CAPI.amplux_add_star, simulation, numbers("position", position, 3), number("radius",
        radius), number("luminosity", luminosity), spectrum === nothing ? C_NULL : spectrum,
        velocity === nothing ? C_NULL : numbers("velocity", velocity, 3))

export add_beam_source!
"""
    add_beam_source!(simulation, position, direction; luminosity=1, spectrum=nothing)

Adds a pencil beam, starting inside the grid or outside. Cameras see only its scattered light.

- `position`: In the grid's unit.
- `direction`: In which the light travels.
- `luminosity`: In W.
- `spectrum`: May be `nothing`.
"""
add_beam_source!(simulation::Simulation, position, direction; luminosity=1,
                 spectrum::Union{Spectrum,Nothing}=nothing) =
    change!(CAPI.amplux_add_beam_source, simulation, numbers("position", position, 3),
        numbers("direction", direction, 3), number("luminosity", luminosity),
        spectrum === nothing ? C_NULL : spectrum)

export add_parallel_source!
"""
    add_parallel_source!(simulation, direction, flux; spectrum=nothing)

Adds parallel light that falls on every open face of the grid's box that it can reach. Cameras see
only its scattered light.

- `direction`: In which the light travels.
- `flux`: In W/m^2. Its power per unit area across that direction.
- `spectrum`: May be `nothing`.
"""
add_parallel_source!(simulation::Simulation, direction, flux;
                     spectrum::Union{Spectrum,Nothing}=nothing) =
    change!(CAPI.amplux_add_parallel_source, simulation, numbers("direction", direction, 3),
        number("flux", flux), spectrum === nothing ? C_NULL : spectrum)

export add_background!
"""
    add_background!(simulation, intensity; spectrum=nothing)

Adds isotropic light that falls on every open face of the grid's box. Cameras see it behind the
grid, as direct light.

- `intensity`: In W/m^2/sr.
- `spectrum`: May be `nothing`.
"""
add_background!(simulation::Simulation, intensity; spectrum::Union{Spectrum,Nothing}=nothing) =
    change!(CAPI.amplux_add_background, simulation, number("intensity", intensity),
        spectrum === nothing ? C_NULL : spectrum)

export add_cosmic_background!
"""
    add_cosmic_background!(simulation, temperature=CAPI.AMPLUX_COSMIC_TEMPERATURE)

Adds a background with the spectrum and the intensity of a black body.

- `temperature`: In K.
"""
add_cosmic_background!(simulation::Simulation, temperature=CAPI.AMPLUX_COSMIC_TEMPERATURE) =
    change!(CAPI.amplux_add_cosmic_background, simulation, number("temperature", temperature))

export add_volume_source!
"""
    add_volume_source!(simulation, luminosity; spectrum=nothing)

Adds isotropic emission, uniform within each cell. It moves with the medium.

- `luminosity`: By cell, in W. The power of each cell, not negative.
- `spectrum`: May be `nothing`.
"""
add_volume_source!(simulation::Simulation, luminosity; spectrum::Union{Spectrum,Nothing}=nothing) =
    change!(CAPI.amplux_add_volume_source, simulation, input("luminosity", luminosity),
        spectrum === nothing ? C_NULL : spectrum)

export clear_sources!
"""
    clear_sources!(simulation)

Removes every source, so that a host can give new ones.
"""
clear_sources!(simulation::Simulation) =
    change!(CAPI.amplux_clear_sources, simulation)

export clear_cameras!
"""
    clear_cameras!(simulation)

Removes every camera.
"""
clear_cameras!(simulation::Simulation) =
    change!(CAPI.amplux_clear_cameras, simulation)

setting!(:seed, 1,
"""
Sets the seed, 1 at first. One seed gives the same histories on any number of threads.
""") do simulation, seed
    check(CAPI.amplux_set_seed(simulation, whole(UInt64, "seed", seed)))
end

setting!(:life_cycle, :explicit,
"""
Sets the life cycle, explicit at first. Refused if it does not allow the present medium. One of
`:explicit`, `:split`, `:analog`.
""") do simulation, life_cycle
    check(CAPI.amplux_set_life_cycle(simulation, choice("life_cycle", life_cycle,
          CAPI.amplux_life_cycle)))
end

setting!(:lanes, :auto,
"""
Sets the SIMD instructions, automatic at first. Refused if this processor lacks them. One of
`:auto`, `:scalar`, `:avx2`, `:avx512`, `:neon`.
""") do simulation, lanes
    check(CAPI.amplux_set_lanes(simulation, choice("lanes", lanes, CAPI.amplux_lanes)))
end

setting!(:basis, :cartesian,
"""
Sets the axes of the flux and the force in later runs, Cartesian at first. One of `:cartesian`,
`:grid`.
""") do simulation, basis
    check(CAPI.amplux_set_basis(simulation, choice("basis", basis, CAPI.amplux_basis)))
end

setting!(:speed_of_light, float(CAPI.AMPLUX_SPEED_OF_LIGHT),
"""
Sets the speed that turns power into force in later runs, for a host with units of its own. In m/s.
The true value gives newtons for watts.
""") do simulation, speed
    check(CAPI.amplux_set_speed_of_light(simulation, number("speed_of_light", speed)))
end

setting!(:polarization, false,
"""
Switches the transport of Stokes Q, U and V on or off. Without it, as at first, every scattering
takes the light to be unpolarised.
""") do simulation, enabled
    check(CAPI.amplux_set_polarization(simulation, switch("polarization", enabled)))
end

RESULT_PROPERTIES[:seconds] = result -> output(Float64, CAPI.amplux_result_seconds, result)

RESULT_PROPERTIES[:converged] = result -> output(Int32, CAPI.amplux_result_converged, result) != 0

RESULT_PROPERTIES[:stop] = result -> label(output(CAPI.amplux_stop, CAPI.amplux_result_stop,
    result))

RESULT_PROPERTIES[:lanes] = result -> label(output(CAPI.amplux_lanes, CAPI.amplux_result_lanes,
    result))

RESULT_PROPERTIES[:seed] = result -> output(UInt64, CAPI.amplux_result_seed, result)

export load_result
"""
    load_result(path)

Reads a saved result or a checkpoint, whole, on this rank alone. Every fetch then gives the bits
that it gave before saving. A file of a newer format, or a damaged one, is refused.
"""
load_result(path::AbstractString) =
    Result(create(CAPI.amplux_result, CAPI.amplux_result_destroy, CAPI.amplux_result_load, path))
