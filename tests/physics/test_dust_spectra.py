"""What makes the spectra of stars in dust less noisy, and their errors whole."""

import numpy as np
import pytest
from agreement import FALSE_ALARM, assert_agrees, assert_coverage, assert_tally
from dusts import BINS, MICRON, SIGMA, blackbody, cube, power_law, watch
from scipy import stats

import amplux

SWEEPS = 40
GROUPS = 1e-3  # the light of a group has the opacity of its middle
DEVIATIONS = 7  # the degrees of freedom of an inherited error


def test_a_star_half_behind_dust_has_its_spectrum_in_every_bin_after_few_histories():
    sim = amplux.Simulation(cube(), wavelengths=BINS)
    sim.add_dust(power_law(1, 0.1), density=1.0)
    sim.add_star((1, 0, -5), 0.5, 4 * np.pi, spectrum=amplux.Blackbody(3000))
    watch(sim, pixels=(4, 1))
    sim.add_camera("behind", (0, 0, -1), (0, 1, 0), (1, 0, 0), 2.0, 1)
    result = sim.run(1e5, fields=False)
    bare, dimmed = blackbody(3000), blackbody(3000, lambda w: np.exp(-0.2 * MICRON / w))
    options = {"batches": SWEEPS, "slack": GROUPS, "within": 0.005}
    assert_tally(result.sed("a", "direct"), (bare + dimmed) / 2, **options)
    assert_tally(result.sed("behind"), bare, **options)
    halves = np.stack([0 * bare, 0 * bare, dimmed, bare], axis=1) / (2 * 4)
    assert_tally(result.image("a"), halves.reshape(result.image("a").value.shape), **options)


def test_a_ball_that_absorbs_nearly_all_its_light_again_shines_as_a_black_body():
    grid = amplux.SphericalGrid(np.append(1 - np.geomspace(1, 1e-5, 18), 1))
    sim = amplux.Simulation(grid, wavelengths=BINS[4:8])
    sim.add_dust(power_law(0, 1e4), density=1.0)
    sim.set_dust_temperature(100.0)
    watch(sim)
    result = sim.run(1e5, fields=False)
    exact = 4 * np.pi * SIGMA * 100.0**4 * blackbody(100, edges=BINS[4:8])
    assert_tally(result.escaped_spectrum, exact, slack=GROUPS, within=0.03)
    assert_tally(result.sed("a"), exact / (4 * np.pi), batches=SWEEPS, slack=GROUPS, within=0.03)


def ring(star, pixels, seed):
    """A ring of grains that scatter forwards, of which the camera sees one corner."""
    grid = amplux.CylindricalGrid([1, 2], [-0.5, 0, 0.5])
    table = np.array([0.9, 1.1]) * MICRON
    dust = amplux.Dust.from_mie(table, [1.5, 1.5], [0.02, 0.02], 0.35 * MICRON, 3000)
    sim = amplux.Simulation(grid, wavelengths=table, polarization=True, seed=seed)
    sim.add_dust(dust, density=np.array([[1, 0.3]]) / dust.at(MICRON).extinction)
    sim.add_point_source(star, 1.0, spectrum=amplux.Line(MICRON))
    sim.add_camera("a", (0.6, 0.7, 0.3), (0.2, 0, 1), (-0.5, 0.6, 0.3), 2.0, pixels)
    result = sim.run(1e5, fields=False)
    return [result.sed("a", "scattered", stokes=stokes) for stokes in "IQU"]


@pytest.mark.parametrize("star", [(0, 0, 0.1), (0.5, 0, 0.1)])
def test_one_pixel_sees_what_an_image_does_and_with_less_noise_about_an_axis(star):
    one, many = ring(star, 1, seed=1), ring(star, 2, seed=2)
    for ours, theirs in zip(one, many):
        error = np.hypot(ours.error, theirs.error)
        assert_agrees(ours.value, error, theirs.value, within=np.inf)
        assert error < 0.03 * many[0].value
    assert (one[0].error[0] < 0.8 * many[0].error[0]) == (star[0] == 0)


def warmed_cloud(depth, seed, **options):
    """A star beside a cloud of this depth at 1 µm, which has its temperatures from few packets."""
    table = np.array([0.2, 200]) * MICRON
    dust = amplux.Dust(table, [5, 0.005], [1, 0.1])
    sim = amplux.Simulation(
        cube(3), wavelengths=np.geomspace(20, 200, 5) * MICRON, seed=seed, **options
    )
    sim.add_dust(dust, density=depth / 2)
    sim.add_point_source((0.1, 0, 1.2), 1e3, spectrum=amplux.Blackbody(2500))
    watch(sim, direction=(1, 0, -0.3), up=(0, 0, 1), pixels=(2, 1))
    return sim, sim.solve_dust_temperature(2000)


def dust_light(result):
    tallies = result.sed("a"), result.image("a", "dust"), result.escaped_spectrum
    return [np.concatenate([np.ravel(getattr(t, x)) for t in tallies]) for x in ("value", "error")]


@pytest.mark.parametrize(
    ("depth", "seeds", "options"),
    [
        (1, 24, {}),
        pytest.param(1, 100, {"importance_sampling": False}, marks=pytest.mark.validation),
        pytest.param(1, 100, {}, marks=pytest.mark.validation),
        pytest.param(100, 100, {}, marks=pytest.mark.validation),
    ],
)
def test_the_errors_of_dust_light_cover_the_noise_of_its_temperatures(depth, seeds, options):
    runs = (warmed_cloud(depth, seed, **options)[0].run(2e4, fields=False) for seed in range(seeds))
    values, errors = np.moveaxis([dust_light(run) for run in runs], 1, 0)
    ratio = np.median(values.var(axis=0, ddof=1) / np.mean(errors**2, axis=0))
    least, most = np.array(stats.chi2.interval(1 - FALSE_ALARM, seeds - 1)) / (seeds - 1)
    assert least < ratio < most
    for sigmas in 1, 2:
        assert_coverage((values - values.mean(axis=0)) / errors, sigmas, DEVIATIONS + 1)


def test_temperatures_of_the_hosts_count_as_exact_and_a_target_is_for_the_runs_own_noise():
    sim, heated = warmed_cloud(1, seed=1)
    first = sim.run(1e5, fields=False)
    solved = sim.run(1e5, resume=first).sed("a", "dust")
    inherited = np.median(solved.error / solved.value)
    assert sim.run(1e7, fields=False, relative_error=inherited / 2).packets < 1e7
    sim.set_dust_temperature(heated.temperature.value)
    given = sim.run(1e5, fields=False)
    assert given.sed("a").value == pytest.approx(first.sed("a").value, rel=1e-5)
    assert np.median(given.sed("a").error / first.sed("a").error) < 0.3
    assert solved.error == pytest.approx(first.sed("a", "dust").error, rel=0.1)
