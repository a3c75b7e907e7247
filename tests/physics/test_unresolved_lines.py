"""Lines from cells far smaller than a pixel or than the spacing of rays, thick lines that overlap,
and the noise that a run inherits from its populations."""

import numpy as np
import pytest
from agreement import FALSE_ALARM, assert_agrees, assert_same_tally, assert_tally
from grids import around, leaves
from meshes import Boxes
from pumped import BATCHES, CHANNELS, WAVELENGTH, maser
from scipy import stats
from species import TWO, C, H, Species, density_for, simulation, width

import amplux

COLD = 20.0
LINE = C / TWO.frequencies[0]
EDGES = amplux.velocity_bins(LINE, np.linspace(-5, 5, 5) * width(COLD))
FLAT = amplux.TabulatedSpectrum(LINE * np.array([0.99, 1.01]), [1, 1])
PER_PHOTON = 2 * H * C**2 / LINE**5  # the intensity per metre of one photon in a mode
SKEW = 1, 0.2, 0.3


def boxed(size, at=0.3):
    """3 x 3 x 3 cells, of which the middle one has these sides."""
    return amplux.CartesianGrid(*([-1, at, at + side, 1] for side in np.broadcast_to(size, 3)))


def middle(value, others=0.0):
    cells = np.full((3, 3, 3), float(others))
    cells[1, 1, 1] = value
    return cells


def with_core(kind):
    """A grid, and which of its cells are the core."""
    spot = np.array([0.3, -0.2, 0.1])
    if kind in ("cube", "sheet", "needle"):
        sides = {"cube": 1e-4, "sheet": (0.5, 0.5, 1e-5), "needle": (0.5, 1e-4, 1e-4)}[kind]
        return boxed(sides), middle(1) > 0
    if kind == "sphere":
        return amplux.SphericalGrid([0, 1e-3, 1]), np.array([True, False])
    if kind == "ring":
        grid = amplux.CylindricalGrid([0, 0.5, 0.5001, 1], [-1, 0, 1e-4, 1])
        return grid, (middle(1)[1] > 0).reshape(grid.shape)
    if kind == "octree":
        grid = Boxes(kind, *leaves(around((spot, 2e-4)))).grid
    else:  # hundreds of cells, none of which stands out
        sites = np.random.RandomState(1).uniform(-1, 1, (900, 3))
        sites[100:] = spot + 1e-3 * sites[100:]
        grid = amplux.VoronoiGrid(sites, [-1] * 3, [1] * 3)
    return grid, grid.volumes < 1e-10


def flux_of(result):
    """In W/sr. The errors of the bands are added, as they may be correlated."""
    sed, widths = result.sed("a"), np.diff(result.wavelengths)
    return sed.value @ widths, sed.error @ widths


def assert_has_all_flux(grid, density, direction, pixels):
    sim = simulation(grid, TWO, density, COLD, None, wavelengths=EDGES)
    sim.add_camera("a", direction, pixels=pixels, field_of_view=3.6)
    result = sim.run(2e4, fields=False)
    photons = np.sum(density * grid.volumes) * TWO.thermal(COLD)[1] * TWO.lines[0][2]
    assert not result.warnings
    assert_agrees(*flux_of(result), photons * H * C / LINE / (4 * np.pi), batches=16, within=0.15)


@pytest.mark.parametrize("pixels", [1, 16])
@pytest.mark.parametrize("kind", ["sphere", "cube", "sheet", "needle", "ring", "octree", "voronoi"])
def test_an_image_has_the_flux_of_a_small_core(kind, pixels):
    grid, core = with_core(kind)
    density = np.where(core, grid.volumes.sum() / grid.volumes[core].sum(), 1) * 1e-6
    assert_has_all_flux(grid, density, (1, 0, 0) if kind in ("sheet", "needle") else SKEW, pixels)


def test_an_image_has_the_flux_of_a_cusp():
    grid = amplux.SphericalGrid(np.geomspace(1e-4, 1, 41))
    assert_has_all_flux(grid, np.linalg.norm(grid.centers, axis=-1) ** -3 * 1e-6, SKEW, 16)


@pytest.mark.parametrize(("shares", "tau"), [((1, 0), 5), ((0.1, 0.9), -15)])
def test_a_small_cell_absorbs_or_amplifies_the_background(shares, tau):
    side, photons = 1e-3, 10
    density = middle(density_for(TWO, tau, shares, width(COLD), side))
    sim = simulation(boxed(side), TWO, density, COLD, None, wavelengths=EDGES)
    sim.set_populations(shares)
    sim.add_background(photons * PER_PHOTON * 0.02 * LINE, FLAT)
    sim.add_camera("a", (0, 0, 1), pixels=4, field_of_view=0.2, center=(0.33, 0.28, 0))
    flux, error = flux_of(sim.run(2e4, fields=False))
    absorption, emission = np.ravel(TWO.coefficients(shares))
    x = np.linspace(-5, 5, 1001)
    covered = -np.expm1(-tau * np.exp(-(x**2))).mean() * 1.001 * np.ptp(EDGES) * side**2
    change = flux / PER_PHOTON - 0.04 * photons * np.ptp(EDGES)
    exact = (emission / absorption - photons) * covered
    assert_agrees(change, error / PER_PHOTON, exact, batches=16)


@pytest.mark.parametrize("tau", [5, -15])
def test_a_small_cell_absorbs_or_amplifies_a_grey_volume_source(tau):
    side, grid = 4e-3, boxed(4e-3)
    behind = np.zeros(grid.shape)
    behind[..., 0] = grid.volumes[..., 0] / 1.3
    sim = amplux.Simulation(grid)
    sim.set_medium(middle(tau / side))
    sim.add_volume_source(4 * np.pi * behind)
    sim.add_camera("a", (0, 0, 1), pixels=32, field_of_view=2)
    image = sim.run(1e5, fields=False).image("a")
    exact = np.ones((32, 32))
    exact[20, 20] += np.expm1(-tau) * (16 * side) ** 2
    assert_tally(image, exact, batches=16)
    assert image.error[20, 20] < 0.1 * abs(exact[20, 20] - 1)


def test_a_small_amplifier_of_a_grey_background_is_seen_or_named():
    def seen(field, **options):
        sim = amplux.Simulation(boxed(1e-3), **options)
        sim.set_medium(middle(-15 / 1e-3))
        sim.add_background()
        sim.add_camera("a", (0, 0, 1), pixels=1, field_of_view=field, center=(0.3, 0.3, 0))
        return sim.run(2e4, fields=False)

    assert_tally(seen(1).image("a"), 1 + np.expm1(15) * 1e-6, slack=1e-3)
    unaimed = seen(1, importance_sampling=False)
    assert any("cell [1, 1, 1] amplifies the background" in text for text in unaimed.warnings)
    near = seen(4e-3, importance_sampling=False)
    assert not any("amplifies the background" in text for text in near.warnings)
    assert_tally(near.image("a"), 1 + np.expm1(15) / 16, slack=1e-3)


RADII = np.array([0, 1e-4, 0.25, 0.5, 1])
POWER = 16 * np.pi**2 * PER_PHOTON * 0.02 * LINE  # of FLAT, for one photon in a mode at 1 m


def light_of(sim, rays=1024):
    result = sim.solve_populations(rays)
    assert result.converged
    assert not result.warnings
    return [x[0] for x in TWO.photons(result.molecule().mean_intensity)]


@pytest.mark.parametrize("kind", ["volume", "dust", "scattering"])
def test_a_small_core_without_molecules_lights_the_gas(kind):
    sim = simulation(amplux.SphericalGrid(RADII), TWO, [0, 0, 1e-6, 1e-6], COLD, 1e6)
    exact = (3 * np.diff(RADII) / np.diff(RADII**3))[2:]
    if kind == "dust":
        sim.add_dust(amplux.Dust([1e-7, 2], 1, 0), [1e4 / RADII[1], 0, 0, 0])
        sim.set_dust_temperature(1e8)
        exact *= TWO.planck(1e8) * RADII[1] ** 2 / 4
    else:
        sim.add_volume_source([POWER, 0, 0, 0], FLAT)
        sim.set_medium(0, [2 / RADII[1] if kind == "scattering" else 0, 0, 0, 0])
    light, error = light_of(sim, 8192)
    assert_agrees(light[2:], error[2:], exact, batches=BATCHES, slack=1e-3, within=0.05)


@pytest.mark.parametrize(
    ("boundaries", "scattering"),
    [("open", 0), ("open", 1), ({"z": ("mirror", "open")}, 0), ({"x": "periodic"}, 0)],
)
def test_a_small_volume_source_lights_the_gas_as_a_point_source_does(boundaries, scattering):
    found = []
    for is_point in (True, False):
        grid = boxed(1e-4, at=-0.5)
        gas = np.zeros(grid.shape)
        gas[2, 2, 0] = gas[0, 2, 2] = 1e-6
        sim = simulation(grid, TWO, gas, COLD, 1e6, boundaries=boundaries)
        sim.set_medium(0, scattering)
        if is_point:
            sim.add_point_source([-0.5 + 5e-5] * 3, POWER, FLAT)
        else:
            sim.add_volume_source(middle(POWER), FLAT)
        found.append([x[gas.ravel() > 0] for x in light_of(sim, 16384 * (1 + scattering))])
    (exact, spread), (light, error) = found
    assert_agrees(light, np.hypot(error, spread), exact, batches=BATCHES)


def test_a_small_core_of_molecules_lights_cells_that_its_own_rays_miss():
    edges = np.sort([*np.linspace(-1, 1, 7), 1e-4])
    grid = amplux.CartesianGrid(edges, edges, edges)
    core = grid.volumes < 2e-12
    far = (np.abs(grid.centers).min(axis=-1) > 0.4) & ~core
    density = np.where(core, 1e6, 1e-12 * far)
    light, error = light_of(simulation(grid, TWO, density, COLD, 1e20), 64 * (far.sum() + 1))
    emission = TWO.coefficients(TWO.thermal(COLD))[1][0] * 1e6 * 1e-12
    nodes = np.stack(np.meshgrid(*[np.array([-1, 1]) / (6 * np.sqrt(3))] * 3), -1).reshape(-1, 3)
    dilution = (1 / np.square(grid.centers[far][:, None] + nodes).sum(-1)).mean(-1) / (4 * np.pi)
    exact = emission * dilution / (np.sqrt(2 * np.pi) * width(COLD))
    assert_agrees(light[far.ravel()], error[far.ravel()], exact, batches=BATCHES, slack=0.03)


# Both levels of a thick line are split in two, so that four lines lie within a Doppler width.
SPLIT = Species(
    ((0, 3), (2e-5, 5), (100, 5), (100 + 5e-5, 7)),
    ((2, 0, 0.1), (2, 1, 0.02), (3, 1, 0.12), (3, 0, 0.01)),
    ((1, 0, 1e-11), (2, 0, 1e-10), (2, 1, 2e-11), (3, 0, 1e-11), (3, 1, 3e-11), (3, 2, 1e-11)),
)


@pytest.mark.parametrize("tau", [1e2, 1e5])
def test_thick_lines_that_overlap_settle_at_the_temperature_of_a_bath(tau):
    density = density_for(SPLIT, tau, SPLIT.thermal(100), width(100))
    sim = simulation(amplux.SphericalGrid(np.linspace(0, 1, 5)), SPLIT, density, 100, 1e10, sky=100)
    sim.set_populations([0.5, 0.4, 0.07, 0.03])
    result = sim.solve_populations(1024)
    assert result.converged
    assert result.iterations < 40
    np.testing.assert_allclose(
        result.molecule().populations.value.T, [SPLIT.thermal(100)] * 4, rtol=1e-3
    )


@pytest.mark.parametrize(
    "density", [5.3e7, *(pytest.param(n, marks=pytest.mark.validation) for n in (5e6, 5e8))]
)
def test_a_thick_sphere_of_oh_settles_on_the_defaults(reference_data, density):
    oh = amplux.Molecule.read(reference_data / "lines/lamda/oh@hfs.dat")
    sim = amplux.Simulation(amplux.SphericalGrid(np.linspace(0, 3e14, 9)), wavelengths=[0.1, 0.2])
    sim.add_molecule(oh, density, 102)
    sim.set_collision_partner("para-H2", 7.5e11)
    sim.set_collision_partner("ortho-H2", 2.25e12)
    sim.add_cosmic_background()
    result = sim.solve_populations(1024)
    assert (result.stop, result.warnings) == ("histories", [])
    assert result.converged or density > 1e8  # whose maser needs more rays


def noisy_maser(seed, gain=25, rays=512):
    sim, _ = maser(
        amplux.SphericalGrid([0, 0.6, 1]), gain, wavelengths=CHANNELS[14:27:4], seed=seed
    )
    sim.add_camera("a", (0, 0, 1), pixels=1, field_of_view=2)
    sim.add_camera("b", (1, 0, 0), pixels=1, field_of_view=1e-3, center=(0, 0.1, 0))
    spectrum = amplux.TabulatedSpectrum(WAVELENGTH * np.array([0.999, 1.001]), [1, 1])
    sim.add_point_source((-3, 0.1, 0), 1e-22, spectrum)
    return sim, sim.solve_populations(rays)


def test_the_errors_of_a_maser_include_the_noise_of_its_populations():
    values, errors = [], []
    for seed in range(24):
        result = noisy_maser(seed)[0].run(2e4, fields=False)
        tallies = result.sed("a"), result.sed("b"), result.escaped_spectrum
        values.append([t.value[1] for t in tallies] + [result.budget.escaped.value])
        errors.append([t.error[1] for t in tallies] + [result.budget.escaped.error])
    ratios = np.var(values, axis=0, ddof=1) / np.mean(np.square(errors), axis=0)
    least, most = stats.f.interval(1 - FALSE_ALARM / 4, 23, 24 * 8)
    assert np.all((least < ratios) & (ratios < most))


def test_a_run_resumes_from_a_file_with_the_noise_of_its_populations(tmp_path):
    sim, solved = noisy_maser(0)
    first = sim.run(2e4, fields=False)
    first.save(tmp_path / "run.h5")
    sim.set_populations(solved.molecule().populations.value)
    more = sim.run(2e4, fields=False, resume=amplux.load(tmp_path / "run.h5"))
    errors = [result.sed("a").relative_error[1] for result in (first, more)]
    assert errors[1] == pytest.approx(errors[0], rel=0.1)


def test_populations_that_are_given_have_no_noise():
    sim, solved = noisy_maser(0)
    noisy = sim.run(2e4, fields=False).sed("a")
    sim.set_populations(solved.molecule().populations.value)
    exact = sim.run(2e4, fields=False).sed("a")
    assert_same_tally(noisy, exact)
    assert noisy.error[1] > 2 * exact.error[1]


def test_a_run_fails_an_audit_if_the_noise_of_its_populations_is_not_linear():
    sim, _ = noisy_maser(0, gain=200, rays=64)
    with pytest.warns(amplux.AmpluxWarning):
        result = sim.run(2e4, fields=False)
    assert not result.converged
    assert any("the noise of the level populations leaves" in text for text in result.warnings)
