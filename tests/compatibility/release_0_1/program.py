"""A program written against release 0.1, with every public name and keyword. Never edit it."""

import dataclasses
import pickle
import warnings

import numpy as np
import yt
from matplotlib.figure import Figure

import amplux

LOWER, UPPER = (-1, -1, -1), (1, 1, 1)
EDGES = [-1, 0, 1]
POINTS = [(-0.5, -0.5, 0.1), (0.5, 0.25, 0.5), (0.25, 0.5, -0.5)]
TABLE = [1e-7, 1e-6, 1e-5, 1e-3]
HERE, ALONG = (0.25, 0.5, 0.125), (1, 2, 3)
TECHNIQUES = [
    *("population_control", "roulette", "path_stretching", "importance_sampling"),
    *("criticality_check", "wavelength_biasing", "random_walk", "core_skipping"),
    *("velocity_gradients", "feedback_table"),
]


def each(function, count, before=lambda: None):
    """Calls `function` with its first 0, 1, ..., `count` arguments by position, the rest by name.

    If two parameters changed places, one of these calls would give one of them twice.
    """

    def call(**arguments):
        pairs = list(arguments.items())
        for split in range(count + 1):
            before()
            made = function(*(value for _, value in pairs[:split]), **dict(pairs[split:]))
        return made

    return call


def refused(call, kind=amplux.InvalidInputError):
    try:
        call()
    except kind as error:
        return error
    raise AssertionError(f"expected {kind}")


def go_on(done, total, seconds):
    return False


def start(**settings):
    sim = amplux.Simulation(cube, threads=1, **settings)
    sim.add_camera("side", ALONG, pixels=(3, 2))
    return sim


def grids():
    sphere = each(amplux.SphericalGrid, 3)(r_edges=[0, 1, 2], theta_edges=[0, 1], phi_edges=[0, 6])
    ring = each(amplux.CylindricalGrid, 3)(r_edges=[0, 1], z_edges=EDGES, phi_edges=[0, 6])
    assert [len(grid.edges) for grid in (cube, sphere, ring)] == [3, 3, 3]
    voronoi = each(amplux.VoronoiGrid, 3)(sites=POINTS, lower=LOWER, upper=UPPER)
    assert voronoi.sites.shape == (3, 3)
    blocks = each(amplux.BlockGrid, 3)(lower=[LOWER], upper=[UPPER], cells_per_block=2, comm=None)
    patches = each(amplux.PatchGrid, 3)(lower=[LOWER], upper=[UPPER], cells=[(1, 2, 3)], comm=None)
    assert blocks.lower.shape == blocks.upper.shape == patches.lower.shape == patches.upper.shape
    flat = each(patches.join, 1)(arrays=[np.ones(patches.cells[0])])
    assert each(patches.split, 2)(flat=flat, axis=0)[0].shape == (1, 2, 3)
    each(amplux.OctreeGrid.from_density, 4)(
        grid=cube, density=1, max_mass_fraction=0.5, max_level=1
    )
    tree = each(amplux.OctreeGrid.from_particles, 5)(
        positions=POINTS, lower=LOWER, upper=UPPER, max_particles=1, max_level=1
    )
    tree = each(amplux.OctreeGrid, 2)(centers=tree.centers, widths=tree.widths, comm=None)
    for grid in cube, sphere, ring, voronoi, blocks, patches, tree:
        assert isinstance(grid, amplux.Grid)
        assert pickle.loads(pickle.dumps(grid)).volumes.shape == grid.shape
    assert (cube.bounds.shape, cube.length_unit) == ((2, 3), None)
    each(refused_by(cube.replicate), 1)(comm=None)
    each(cube.deposit, 3)(
        positions=POINTS, masses=1, smoothing_lengths=0.1, length_unit=1, out=cells
    )
    each(cube.resample, 2)(source_grid=blocks, density=1, out=cells)


def refused_by(function):
    return lambda *values, **named: refused(lambda: function(*values, **named))


def geometries():
    shell = each(amplux.Shell, 3)(inner_radius=0, outer_radius=1, power=0)
    flared = each(amplux.FlaredDisk, 6)(
        inner_radius=0.1, outer_radius=1, power=1, scale_height=0.5, reference_radius=1, flaring=1
    )
    torus = each(amplux.Torus, 5)(
        inner_radius=0.1, outer_radius=1, power=1, polar_index=0.5, half_angle=0.7
    )
    disk = each(amplux.ExponentialDisk, 5)(
        scale_length=2, scale_height=1, arms=2, pitch_angle=0.25, arm_contrast=0.5
    )
    sersic = each(amplux.Sersic, 2)(effective_radius=1.5, index=2)
    plummer = each(amplux.Plummer, 1)(scale_radius=3)
    assert (shell.inner_radius, shell.outer_radius, shell.power) == (0, 1, 0)
    assert (flared.scale_height, flared.reference_radius, flared.flaring) == (0.5, 1, 1)
    assert (torus.polar_index, torus.half_angle) == (0.5, 0.7)
    assert (disk.scale_length, disk.arms, disk.pitch_angle, disk.arm_contrast) == (2, 2, 0.25, 0.5)
    assert (sersic.effective_radius, sersic.index, plummer.scale_radius) == (1.5, 2, 3)
    assert isinstance(dataclasses.replace(shell, power=1), amplux.Geometry)
    assert np.isclose(each(plummer.density, 1)(grid=cube, mass=8).sum(), 8)
    plummer.density(cube, optical_depth=1, opacity=2, direction=ALONG, length_unit=2, out=cells)


def dust_and_spectra():
    mie = each(amplux.Dust.from_mie, 6)(
        wavelength=TABLE,
        n=1.5,
        k=0.1,
        radii=[1e-8, 2e-8],
        bulk_density=3e3,
        size_distribution=[2, 1],
    )
    amplux.Dust(
        mie.wavelength, mie.absorption, mie.scattering, angles=mie.angles, matrix=mie.matrix
    )
    columns = "wavelength[um] C_abs[m2] C_sca[m2]"
    each(amplux.Dust.read, 1)(path="dust.txt", columns=columns, dust_mass=4)
    each(amplux.Dust.read_mie, 4)(
        path="index.txt",
        radii=[1e-8, 2e-8],
        bulk_density=3e3,
        size_distribution=[2, 1],
        columns="wavelength[um] n k",
    )
    found = each(dust.at, 1)(wavelength=1e-6)
    assert found == each(amplux.Opacities, 3)(
        absorption=found[0], scattering=found[1], asymmetry=found.asymmetry
    )
    assert np.isclose(found.extinction, 3)
    table = each(amplux.TabulatedSpectrum, 2)(wavelengths=TABLE, values=[1, 2, 1, 0])
    assert table.wavelengths.shape == table.values.shape
    each(amplux.TabulatedSpectrum.read, 1)(path="dust.txt", columns="wavelength[um] - F_lambda")
    assert each(amplux.Line, 1)(wavelength=1e-6).wavelength == 1e-6
    assert isinstance(star, amplux.Spectrum)
    assert star.temperature == 4000


def settings():
    sim = each(amplux.Simulation, 4)(
        grid=cube,
        seed=3,
        life_cycle="split",
        forced_scattering=True,
        wavelengths=TABLE,
        length_unit=2,
        boundaries={"x": "periodic", "z": ("open", "mirror")},
        floor_albedo=0.5,
        polarization=True,
        basis="grid",
        speed_of_light=4,
        population_control=False,
        roulette=False,
        path_stretching=False,
        importance_sampling=False,
        criticality_check=False,
        wavelength_biasing=False,
        random_walk=False,
        core_skipping=False,
        velocity_gradients=False,
        feedback_table=False,
        lanes="scalar",
        threads=1,
    )
    assert (sim.seed, sim.life_cycle, sim.forced_scattering) == (3, "split", True)
    assert (sim.length_unit, sim.floor_albedo, sim.polarization) == (2, 0.5, True)
    assert (sim.basis, sim.speed_of_light, sim.lanes, sim.threads) == ("grid", 4, "scalar", 1)
    assert not any([sim.population_control, sim.roulette, sim.path_stretching])
    assert not any([sim.importance_sampling, sim.criticality_check, sim.wavelength_biasing])
    assert not any([sim.random_walk, sim.core_skipping, sim.velocity_gradients])
    assert not sim.feedback_table
    assert sim.boundaries is not None
    assert sim.interrupted_result is None
    sim.grid, sim.wavelengths, sim.length_unit, sim.floor_albedo = cube, None, 1, 0
    sim.polarization, sim.basis, sim.speed_of_light, sim.seed = False, "cartesian", 1, 1
    sim.forced_scattering, sim.lanes, sim.threads = None, "auto", None
    for name in TECHNIQUES:
        setattr(sim, name, True)
    for name in "explicit", "split", "analog":
        sim.life_cycle = name
    for name in "periodic", "mirror", "open":
        sim.boundaries = name
    for name in "henyey_greenstein", "isotropic", "rayleigh", "two_stream":
        sim.set_medium(1, 1, phase_function=name)
    for name in "H2", "para-H2", "ortho-H2", "electrons", "H", "He", "protons":
        sim.set_collision_partner(name, None)


def grey_medium():
    sim = start()
    each(sim.add_camera, 6, sim.clear_cameras)(
        name="side", direction=ALONG, up=(0, 1, 0), center=HERE, field_of_view=3, pixels=(3, 2)
    )
    camera = sim.cameras["side"]
    copy = each(amplux.Camera, 5)(
        direction=camera.direction,
        up=camera.up,
        center=camera.center,
        field_of_view=camera.field_of_view,
        pixels=camera.pixels,
    )
    assert copy.extent == (-1.5, 1.5, -1.5, 1.5)
    each(sim.set_medium, 4)(
        absorption=-0.1, scattering=0.5, asymmetry=0, phase_function="isotropic", density=1
    )
    sim.add_point_source(HERE)
    first = each(sim.run, 1)(histories=100, relative_error=1e-9, max_seconds=100, progress=go_on)
    result = sim.run(100, resume=first)
    sim.run(100, checkpoint="checkpoint.h5", checkpoint_seconds=100)
    for fields in True, False, None, "mean_intensity", "integrated":
        sim.run(10, fields=fields, progress=False)
    assert isinstance(result, amplux.Result)
    assert (result.stop, result.abandoned, result.iterations) == ("histories", 0, 0)
    assert min(result.packets, result.flights, result.cells_crossed, result.batches) > 0
    assert result.seconds > 0
    assert {result.converged, result.forced_scattering} <= {True, False}
    assert result.lanes in ("scalar", "avx2", "avx512", "neon")
    assert set(result.settings) >= {
        *("boundaries", "floor_albedo", "speed_of_light", "life_cycle", "forced_scattering"),
        *("fields", "relative_error", "max_seconds", "tolerance", "max_iterations", *TECHNIQUES),
    }
    assert result.flux.shape == result.force.shape == (2, 2, 2, 3)
    assert result.absorbed.shape == result.heating.shape == result.grid.shape
    tally = result.mean_intensity
    assert isinstance(tally, amplux.Tally)
    for values in tally.error, tally.relative_error, tally.vov, tally.fom, tally.converged:
        assert values.shape == np.asarray(tally).shape == tally.value.shape
    for statistic in "value", "error", "relative_error", "vov", "fom", "converged":
        each(tally.fetch, 1)(statistic=statistic, out=cells)
    budget = each(amplux.Budget, 3)(
        emitted=result.budget.emitted,
        absorbed=result.budget.absorbed,
        escaped=result.budget.escaped,
    )
    assert float(budget.escaped) > budget.emitted
    each(result.save, 1)(path="result.h5")
    assert each(amplux.load, 1)(path="result.h5").seed == pickle.loads(pickle.dumps(result)).seed
    each(result.write_vtk, 1)(path="result.vtu")
    each(result.plot, 2)(
        what="heating",
        statistic="error",
        per_volume=True,
        axis="x",
        position=0.5,
        extent=(-1, 1, -1, 1),
        log=False,
        ax=Figure().subplots(),
        cmap="gray",
    )
    assert 0 < result.multiplication < 1
    assert sim.estimate_multiplication() < 1 < sim.estimate_critical_gain()
    assert each(amplux.Estimate, 2)(value=4, error=1).relative_error == 0.25
    saturated = each(sim.solve_saturation, 2)(
        histories=100,
        saturation_intensity=1,
        tolerance=0.5,
        max_iterations=2,
        max_seconds=100,
        fields=True,
        progress=go_on,
    )
    assert saturated.saturation.shape == cube.shape
    sim.set_medium(-5, 5)
    assert refused(lambda: sim.run(100), amplux.SupercriticalError).multiplication > 1


def dusty_medium():
    sim = start(wavelengths=TABLE, length_unit=1e12, polarization=True)
    index = each(sim.add_dust, 2, sim.clear_dust)(dust=dust, density=1e-14)
    assert (index, sim.dust) == (0, (dust,))
    each(sim.set_dust_density, 2)(density=1e-13, index=0)
    each(sim.set_dust_heating, 2)(power=1e20, index=0)
    each(sim.set_dust_temperature, 2)(temperature=50, index=0)
    each(sim.add_point_source, 3)(position=HERE, luminosity=1, spectrum=star, velocity=None)
    each(sim.add_beam_source, 4)(position=HERE, direction=ALONG, luminosity=1, spectrum=star)
    each(sim.add_parallel_source, 3)(direction=ALONG, flux=1, spectrum=star)
    each(sim.add_background, 2)(intensity=1, spectrum=star)
    each(sim.add_volume_source, 2)(luminosity=1, spectrum=star)
    each(sim.add_star, 4, sim.clear_sources)(
        position=HERE, radius=0.1, luminosity=4e26, spectrum=star, velocity=None
    )
    solved = each(sim.solve_dust_temperature, 1)(
        histories=200, tolerance=0.5, max_iterations=2, max_seconds=100, progress=go_on
    )
    assert solved.temperature.shape == cube.shape
    solved.plot("temperature", index=0, ax=Figure().subplots())
    result = sim.run(200)
    for component, stokes in zip(["total", "direct", "scattered", "dust"], "IQUV", strict=True):
        image = each(result.image, 3)(camera="side", component=component, stokes=stokes)
        assert image.shape == (3, 2, 3)
    sed = each(result.sed, 4)(camera="side", component="dust", stokes="I", distance=1e16)
    assert sed.shape == result.escaped_spectrum.shape
    result.plot("side", component="total", stokes="Q", wavelength=2e-6, ax=Figure().subplots())
    each(result.plot_sed, 1)(
        camera="side", components=["total"], distance=1e16, ax=Figure().subplots(), lw=1
    )
    each(result.plot_polarization, 1)(
        camera="side", component="total", wavelength=2e-6, bars=2, log=False, ax=Figure().subplots()
    )


def gas():
    molecule = each(amplux.Molecule.read, 1)(path="molecule.dat")
    assert molecule.mass > 0
    assert len(molecule.energies) == len(molecule.weights)
    assert len(molecule.upper_levels) == len(molecule.lower_levels) == len(molecule.einstein_a)
    assert len(molecule.frequencies) == len(molecule.wavelengths)
    rest = molecule.wavelengths[1]
    bins = each(amplux.velocity_bins, 2)(
        rest_wavelength=rest, velocity_edges=[-2e3, -5e2, 5e2, 2e3]
    )
    sim = start(wavelengths=bins, length_unit=1e12)
    each(sim.add_lyman_alpha, 2, sim.clear_gas)(
        number_density=1, temperature=1e4, turbulence=1, recoil=False
    )
    each(sim.add_electrons, 2, sim.clear_gas)(number_density=1, temperature=10)
    index = each(sim.add_molecule, 3, sim.clear_gas)(
        molecule=molecule, number_density=1e5, temperature=50, turbulence=300
    )
    assert (index, sim.molecules) == (0, (molecule,))
    each(sim.set_velocity, 1)(velocity=(1, 2, 3), basis="grid")
    each(sim.set_collision_partner, 2)(partner=molecule.partners[0], number_density=1e12)
    each(sim.set_populations, 2)(populations=[0.5, 0.25, 0.25], index=0)
    each(sim.add_cosmic_background, 1, sim.clear_sources)(temperature=3)
    solved = each(sim.solve_populations, 1)(
        rays=500, tolerance=0.5, max_iterations=2, max_seconds=100, progress=go_on
    )
    state = each(solved.molecule, 1)(index=0)
    each(amplux.MoleculeTallies, 4)(
        populations=state.populations,
        mean_intensity=state.mean_intensity,
        absorption=state.absorption,
        saturation=state.saturation,
    )
    result = sim.run(100)
    assert each(result.velocity_cube, 2)(camera="side", rest_wavelength=rest).shape == (3, 2, 3)
    each(result.moment_map, 3)(
        camera="side", rest_wavelength=rest, order=0, subtract_continuum=True
    )
    ax = Figure().subplots()
    each(result.plot_line, 2)(camera="side", rest_wavelength=rest, distance=1e16, ax=ax)
    each(result.plot_moment, 3)(
        camera="side",
        rest_wavelength=rest,
        order=0,
        subtract_continuum=False,
        significance=1,
        log=False,
        ax=ax,
    )
    each(result.write_fits, 2)(
        path="cube.fits", camera="side", rest_wavelength=rest, distance=1e16, sky_position=(1, 0.5)
    )


def snapshots():
    yt.set_log_level("error")
    data = {f"particle_position_{axis}": np.array([0.2, 0.5, 0.7]) for axis in "xyz"}
    dataset = yt.load_particles(data | {"particle_mass": np.ones(3)})
    snapshot = each(amplux.from_yt, 1)(
        dataset=dataset, grid="voronoi", particle_type="io", max_particles=2
    )
    assert isinstance(snapshot, amplux.Snapshot)
    assert snapshot.dataset is dataset
    assert snapshot["density"].shape == snapshot.grid.shape


def errors():
    for kind, bases in {
        amplux.InvalidInputError: (amplux.AmpluxError, ValueError),
        amplux.OutOfMemoryError: (amplux.InvalidInputError, MemoryError),
        amplux.FileError: (amplux.InvalidInputError, OSError),
        amplux.RangeError: (amplux.AmpluxError, OverflowError),
        amplux.SupercriticalError: (amplux.AmpluxError,),
        amplux.CancelledError: (amplux.AmpluxError,),
        amplux.AmpluxWarning: (UserWarning,),
    }.items():
        assert all(issubclass(kind, base) for base in bases)
    refused(lambda: amplux.load("absent.h5"), amplux.FileError)


warnings.simplefilter("ignore", amplux.AmpluxWarning)  # Two iterations do not converge.
assert (amplux.LYMAN_ALPHA, amplux.__version__.count(".")) == (1.21567e-7, 2)
cube = each(amplux.CartesianGrid, 3)(x_edges=EDGES, y_edges=EDGES, z_edges=EDGES)
cells = np.zeros(cube.shape)
star = each(amplux.Blackbody, 1)(temperature=4000)
dust = each(amplux.Dust, 4)(
    wavelength=TABLE, absorption=1, scattering=2, asymmetry=0.25, phase_function="henyey_greenstein"
)
grids()
geometries()
dust_and_spectra()
settings()
grey_medium()
dusty_medium()
gas()
snapshots()
errors()
print("passed")
