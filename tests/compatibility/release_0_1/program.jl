# A program written against release 0.1, with every public name and keyword. Never edit it.

using Amplux

const LOWER, UPPER = (-1, -1, -1), (1, 1, 1)
const POINTS = [-0.5 -0.5 0.1; 0.5 0.25 0.5; 0.25 0.5 -0.5]
const TABLE = [1e-7, 1e-6, 1e-5, 1e-3]
const HERE, ALONG = (0.25, 0.5, 0.125), [1, 2, 3]
const TECHNIQUES = (:population_control, :roulette, :path_stretching, :importance_sampling,
                    :criticality_check, :wavelength_biasing, :random_walk, :core_skipping,
                    :velocity_gradients, :feedback_table)

function refused(call, kind=InvalidInputError)
    try
        call()
    catch error
        error isa kind ? (return error) : rethrow()
    end
    Base.error("expected $kind")
end

go_on(done, total, seconds) = false

function start(; settings...)
    sim = Simulation(cube; threads=1, log_level=nothing, settings...)
    add_camera!(sim, "side", direction=ALONG, field_of_view=(3, 2), pixels=(3, 2))
end

@assert Amplux.version() >= v"0.1" && LYMAN_ALPHA == 1.21567e-7

# Grids
cube = CartesianGrid(-1:1, [-1.0, 0, 1], Float32[-1, 0, 1])
@assert cube isa Amplux.Grid && size(cube) == size(cube.volumes) == (2, 2, 2)
@assert size(cube.centers) == (2, 2, 2, 3) && cube.bounds == [-1 -1 -1; 1 1 1]
@assert size(SphericalGrid(0:2)) == (2,) && size(SphericalGrid(0:2, 0:1, (0, 6))) == (2, 1, 1)
@assert size(SphericalGrid(0:2, 0:1)) == (2, 1) && size(CylindricalGrid(0:1, -1:1)) == (1, 2)
@assert size(CylindricalGrid(0:1, -1:1, (0, 6))) == (1, 2, 1)
@assert size(VoronoiGrid(POINTS, LOWER, UPPER)) == (3,)
@assert size(BlockGrid([0 0 0], [1 1 1], 2, comm=nothing)) == (1, 2, 2, 2)
patches = PatchGrid([0 0 0], [1 1 1], [1 2 3], comm=nothing)
@assert split(patches, join(patches, [ones(1, 2, 3)])) == [ones(1, 2, 3)]
octree_from_density(cube, 1, max_mass_fraction=0.5, max_level=1)
tree = octree_from_particles(POINTS, LOWER, UPPER, max_particles=1, max_level=1)
@assert size(OctreeGrid(tree.centers, tree.widths, comm=nothing)) == (8,)
@assert sum(deposit(cube, POINTS, [1, 2, 3], 0.1)) ≈ 6 && resample(cube, tree, 1) ≈ ones(2, 2, 2)
@assert isopen(tree)
close(tree)

# MPI has not been started, so a communicator is refused.
refused(() -> replicate(cube, 0))
refused(() -> Amplux.fail(Amplux.Communicator(0), "message"))
@assert hasmethod(Amplux.fail, Tuple{Amplux.Communicator,String})

# Geometries
for geometry in (Shell(0, 1, 0), FlaredDisk(0.1, 1, 1, 0.5, 1, 1), Torus(0.1, 1, 1, 0.5, 0.7),
                 ExponentialDisk(2, 1, arms=2, pitch_angle=0.25, arm_contrast=0.5), Sersic(1.5, 2))
    @assert geometry isa Amplux.Geometry
end
@assert sum(density(Plummer(3), cube, mass=8)) ≈ 8
density(Plummer(3), cube, optical_depth=1, opacity=2, direction=ALONG, length_unit=2)

# Dust and spectra
dust = Dust(TABLE, 1, 2, 0.25, phase_function=:henyey_greenstein)
found = dust_at(dust, 1e-6)
@assert [found.absorption, found.scattering, found.asymmetry] ≈ [1, 2, dust.asymmetry[1]]
dust_from_mie(TABLE, 1.5, 0.1, 1e-8, 3e3)
mie = dust_from_mie(TABLE, 1.5, 0.1, [1e-8, 2e-8], 3e3, [2, 1])
Dust(mie.wavelength, mie.absorption, mie.scattering, angles=mie.angles, matrix=mie.matrix)
read_dust("dust.txt", columns="wavelength[um] C_abs[m2] C_sca[m2]", dust_mass=4)
read_dust_mie("index.txt", 1e-8, 3e3, columns="wavelength[um] n k")
read_dust_mie("index.txt", [1e-8, 2e-8], 3e3, [2, 1], columns="wavelength[um] n k")
star = Blackbody(4000)
@assert Line(1e-6) isa Amplux.Spectrum
@assert TabulatedSpectrum(TABLE, [1, 2, 1, 0]).wavelengths == TABLE
@assert length(read_spectrum("dust.txt", columns="wavelength[um] - F_lambda").values) == 3

# Settings
sim = Simulation(cube, wavelengths=TABLE, length_unit=2, floor_albedo=0.5, polarization=true,
                 boundaries=(x=:periodic, z=(:open, :mirror)), basis=:grid, speed_of_light=4,
                 seed=3, life_cycle=:split, forced_scattering=true, population_control=false,
                 roulette=false, path_stretching=false, importance_sampling=false,
                 criticality_check=false, wavelength_biasing=false, random_walk=false,
                 core_skipping=false, velocity_gradients=false, feedback_table=false, lanes=:scalar,
                 threads=1, log_level=:info)
@assert (sim.wavelengths, sim.length_unit, sim.floor_albedo, sim.polarization) ==
        (TABLE, 2, 0.5, true)
@assert (sim.boundaries.x, sim.basis, sim.speed_of_light, sim.seed) == (:periodic, :grid, 4, 3)
@assert (sim.life_cycle, sim.forced_scattering, sim.lanes) == (:split, true, :scalar)
@assert (sim.threads, sim.log_level, sim.grid) == (1, :info, cube)
@assert !any((sim.population_control, sim.roulette, sim.path_stretching, sim.importance_sampling,
              sim.criticality_check, sim.wavelength_biasing, sim.random_walk, sim.core_skipping,
              sim.velocity_gradients, sim.feedback_table))
defaults = Simulation(cube)
for (name, value) in pairs((wavelengths=nothing, length_unit=1, floor_albedo=0, boundaries=:open,
                            polarization=false, basis=:cartesian, speed_of_light=299792458, seed=1,
                            life_cycle=:explicit, forced_scattering=nothing, lanes=:auto,
                            threads=nothing, log_level=:warning, grid=cube,
                            (TECHNIQUES .=> true)...))
    setproperty!(sim, name, value)
    @assert getproperty(sim, name) == getproperty(defaults, name) && name in propertynames(sim)
end
sim.life_cycle, sim.log_level = :analog, :debug
for name in (:henyey_greenstein, :isotropic, :rayleigh, :two_stream)
    set_medium!(sim, phase_function=name)
end
for name in (:h2, :para_h2, :ortho_h2, :electrons, :h, :he, :protons)
    set_collision_partner!(sim, name, nothing)
end

# A grey medium
sim = clear_cameras!(start())
add_camera!(sim, "side", direction=ALONG, up=(0, 1, 0), center=HERE, field_of_view=(3, 2),
            pixels=(3, 2))
@assert set_medium!(sim, absorption=-0.1, scattering=0.5, asymmetry=0.1, density=1) === sim
@assert add_point_source!(sim, HERE) === sim
earlier = run(sim, 1e2, relative_error=1e-9, max_seconds=100, progress=go_on)
result = run(sim, 100, resume=earlier)
run(sim, 100, checkpoint="checkpoint.h5", checkpoint_seconds=100)
for fields in (true, false, nothing, :mean_intensity, :integrated)
    run(sim, 10, fields=fields)
end
@assert result isa Result
@assert (result.stop, result.abandoned, result.iterations) == (:histories, 0, 0)
@assert min(result.packets, result.flights, result.cells_crossed, result.batches) > 0
@assert result.seconds > 0
@assert result.converged isa Bool && result.forced_scattering isa Bool && result.lanes isa Symbol
@assert size(result.flux) == size(result.force) == (2, 2, 2, 3)
@assert size(result.absorbed) == size(result.heating) == size(result.grid)
tally = result.mean_intensity
@assert tally isa Tally && fetch!(zeros(2, 2, 2), tally) == tally.value
@assert fetch!(view(zeros(3, 2, 2), 1:2, :, :), tally, :error) == tally.error
@assert size(tally.relative_error) == size(tally.vov) == size(tally.fom) == size(tally.converged)
@assert result.budget.escaped.value > result.budget.emitted > result.budget.absorbed.value
save_result("result.h5", result)
loaded = load_result("result.h5")
@assert (loaded.seed, loaded.length_unit, loaded.polarization) == (1, 1, false)
@assert (loaded.basis, loaded.wavelengths) == (:cartesian, nothing)
@assert keys(loaded.cameras["side"]) == (:direction, :up, :center, :field_of_view, :pixels)
@assert keys(loaded.settings) ⊇ (:boundaries, :floor_albedo, :speed_of_light, :life_cycle,
                                 :forced_scattering, :fields, :relative_error, :max_seconds,
                                 :tolerance, :max_iterations, TECHNIQUES...)
@assert result.multiplication.value < 1 && Estimate(4, 1).relative_error == 0.25
@assert Estimate(4, 1, 0.25).error == 1
@assert estimate_multiplication(sim, progress=go_on).value < 1
@assert estimate_critical_gain(sim, progress=go_on).value > 1
saturated = solve_saturation!(sim, 100, 1, tolerance=0.5, max_iterations=2, max_seconds=100,
                              fields=true, progress=go_on)
@assert size(saturated.saturation) == size(cube)

# Errors
set_medium!(sim, absorption=-5, scattering=5)
@assert refused(() -> run(sim, 100), SupercriticalError).multiplication.value > 1
@assert occursin("absent.h5", refused(() -> load_result("absent.h5"), FileError).message)
for kind in (InvalidInputError, SupercriticalError, RangeError, FileError, Amplux.OutOfMemoryError,
             Amplux.CancelledError, Amplux.InternalError)
    @assert kind <: AmpluxError && :message in fieldnames(kind)
end

# A dusty medium
sim = clear_dust!(start(wavelengths=TABLE, length_unit=1e12, polarization=true))
@assert add_dust!(sim, dust, density=1e-14) == 1
@assert set_dust_density!(sim, 1e-13, index=1) === set_dust_heating!(sim, 1e20, index=1) === sim
@assert set_dust_temperature!(sim, 50, index=1) === sim
add_point_source!(sim, HERE, luminosity=1, spectrum=star, velocity=nothing)
add_beam_source!(sim, HERE, ALONG, luminosity=1, spectrum=star)
add_parallel_source!(sim, ALONG, 1, spectrum=star)
add_background!(sim, 1, spectrum=star)
add_volume_source!(sim, 1, spectrum=star)
add_star!(clear_sources!(sim), HERE, 0.1, luminosity=4e26, spectrum=star, velocity=nothing)
solved = solve_dust_temperature!(sim, 200, tolerance=0.5, max_iterations=2, max_seconds=100,
                                 progress=go_on)
@assert size(solved.temperature) == size(cube)
result = run(sim, 200)
for (component, stokes) in zip((:total, :direct, :scattered, :dust), (:I, :Q, :U, :V))
    @assert size(image(result, "side", component=component, stokes=stokes)) == (3, 2, 3)
end
@assert size(sed(result, "side", component=:dust, stokes=:I, distance=1e16)) ==
        size(result.escaped_spectrum)

# Gas
molecule = read_molecule("molecule.dat")
@assert molecule isa Molecule && molecule.mass > 0
@assert size(molecule.energies) == size(molecule.weights)
@assert (molecule.upper_levels, molecule.lower_levels) == ([2, 3], [1, 2])
@assert size(molecule.einstein_a) == size(molecule.frequencies)
rest = molecule.wavelengths[2]
sim = start(wavelengths=velocity_bins(rest, [-2e3, -5e2, 5e2, 2e3]), length_unit=1e12)
add_lyman_alpha!(sim, number_density=1, temperature=1e4, turbulence=1, recoil=false)
add_electrons!(sim, number_density=1, temperature=10)
@assert add_molecule!(clear_gas!(sim), molecule, number_density=1e5, temperature=50,
                      turbulence=300) == 1
set_velocity!(sim, (1, 2, 3), basis=:grid)
set_collision_partner!(sim, molecule.partners[1], 1e12)
set_populations!(sim, [0.5, 0.25, 0.25], index=1)
add_cosmic_background!(add_cosmic_background!(sim), 3)
solved = solve_populations!(sim, 500, tolerance=0.5, max_iterations=2, max_seconds=100,
                            progress=go_on)
@assert keys(molecule_tallies(solved)) ⊇ (:populations, :mean_intensity, :absorption, :saturation)
@assert size(molecule_tallies(solved, 1).populations) == (3, 2, 2, 2) && solved.molecules == 1
result = run(sim, 100)
@assert size(velocity_cube(result, "side", rest)) == (3, 2, 3)
@assert size(moment_map(result, "side", rest, 0, subtract_continuum=true)) == (2, 3)

# The raw layer, from the list of its names.
for line in eachline(joinpath(@__DIR__, "julia.txt"))
    entry = match(r"^CAPI\.(@?\w+)(?:\((.*)\))?$", line)
    entry === nothing && continue
    member = getfield(Amplux.CAPI, Symbol(entry[1]))
    entry[2] === nothing || @assert hasmethod(member, NTuple{length(split(entry[2])),Any}) line
end
@assert Amplux.CAPI.amplux_set_seed(sim, 2) == Amplux.CAPI.AMPLUX_OK

println("passed")
