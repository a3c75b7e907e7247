"""Velocity cubes and moment maps, of spectra whose moments are known in closed form."""

import pickle

import numpy as np
import pytest

import amplux

C = 299792458.0
REST = 2.6e-3
# Of uneven width, and with more on the red side.
EDGES = 1e3 * np.array([-9, -7, -4, -2, -1, 0.5, 2, 3, 5, 8, 12])
MIDDLES = (EDGES[1:] + EDGES[:-1]) / 2
# A pixel has the area 1/2.
BRIGHTNESS_PER_WATT = 1 / (2 * np.pi)


def wavelength(velocity):
    return REST * (1 + np.asarray(velocity) / C)


def box(edges=EDGES, seed=1):
    grid = amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 1])
    sim = amplux.Simulation(grid, seed, wavelengths=amplux.velocity_bins(REST, edges))
    sim.add_camera("top", (0, 0, 1), field_of_view=(3, 1), pixels=(3, 2))
    return sim


def shine(sim, column, spectrum, watts):
    """Lights one pixel of the upper row."""
    sim.add_point_source((column - 1, 0.25, 0), watts, spectrum)


def moments(result, **options):
    return [result.moment_map("top", REST, order, **options) for order in range(3)]


def test_two_lines_have_the_moments_of_two_points():
    sim = box()
    a, b = MIDDLES[[2, 7]]
    shine(sim, 2, amplux.Line(wavelength(a)), 3)
    shine(sim, 2, amplux.Line(wavelength(b)), 1)
    shine(sim, 0, amplux.Line(wavelength(b)), 5)
    result = sim.run(100)
    expected = np.zeros((3, 2, 3))
    expected[:, 1, 2] = 4 * BRIGHTNESS_PER_WATT, (3 * a + b) / 4, (b - a) * np.sqrt(3) / 4
    expected[:, 1, 0] = 5 * BRIGHTNESS_PER_WATT, b, 0
    for moment, values in zip(moments(result), expected):
        np.testing.assert_allclose(moment.value, values, rtol=1e-9)
        assert not moment.error.any()
    cube = result.velocity_cube("top", REST).value
    np.testing.assert_allclose(np.tensordot(np.diff(EDGES), cube, 1), expected[0], rtol=1e-9)
    assert np.flatnonzero(cube[:, 1, 2]).tolist() == [2, 7]


def test_a_gaussian_line_gives_its_centre_and_its_width_with_sheppards_term():
    centre, width, channel = 1700.0, 900.0, 400.0
    sim = box(np.arange(-6000, 10001, channel))
    velocities = centre + width * np.linspace(-8, 8, 8001)
    profile = np.exp(-0.5 * ((velocities - centre) / width) ** 2)
    shine(sim, 1, amplux.TabulatedSpectrum(wavelength(velocities), profile), 2)
    found = [moment.value[1, 1] for moment in moments(sim.run(100))]
    expected = 2 * BRIGHTNESS_PER_WATT, centre, np.sqrt(width**2 + channel**2 / 12)
    # The table's steps of 0.002 widths add their square over 6 to the variance.
    np.testing.assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("sign", [1, -1], ids=["emission", "absorption"])
def test_a_sloping_continuum_is_taken_away(sign):
    # A triangle on a ramp, in channels of 1 km/s: its light is 1/8, 3/8, 3/8 and 1/8 of it.
    sim = box(1e3 * np.arange(-5, 8))
    speeds = 1e3 * np.array([-5, 0, 2, 4, 7])
    ramp = 10 + speeds / 1e3
    lined = ramp + sign * np.array([0, 0, 3, 0, 0])
    shine(sim, 0, amplux.TabulatedSpectrum(wavelength(speeds), lined), 132 + sign * 6)
    shine(sim, 1, amplux.TabulatedSpectrum(wavelength(speeds), ramp), 132)
    found = np.array([m.value[1] for m in moments(sim.run(100), subtract_continuum=True)])
    expected = sign * 6 * BRIGHTNESS_PER_WATT, 2e3, 1e3 * np.sqrt(3) / 2
    np.testing.assert_allclose(found[:, 0], expected, rtol=1e-7)
    np.testing.assert_allclose(found[:, 1], 0, atol=1e-8)


def cloud(seed, histories):
    """A line on a continuum, which only scattered light brings to the camera."""
    sim = box(seed=seed)
    sim.set_medium(scattering=1.0)
    speeds = 1e3 * np.array([-9, -3, 1, 6, 12])
    spectrum = amplux.TabulatedSpectrum(wavelength(speeds), [1, 1, 20, 1, 1])
    sim.add_beam_source((-1, 0, 0), (1, 0, 0), 1, spectrum)
    return sim.run(histories, fields=False)


@pytest.mark.parametrize("subtract", [False, True])
def test_errors_are_those_of_the_channels_times_numerical_derivatives(subtract):
    def reference(cube):
        far = (MIDDLES - MIDDLES[0]) / np.ptp(MIDDLES)
        light = (cube - subtract * ((1 - far) * cube[0] + far * cube[-1])) * np.diff(EDGES)
        mean = light @ MIDDLES / light.sum()
        return np.array([light.sum(), mean, np.sqrt(light @ (MIDDLES - mean) ** 2 / light.sum())])

    result = cloud(1, 4000)
    cube = result.velocity_cube("top", REST)
    value, steps = cube.value[:, 0, 1], 1e-4 * np.diag(cube.error[:, 0, 1])
    shifts = [(reference(value + step) - reference(value - step)) / 2e-4 for step in steps]
    found = moments(result, subtract_continuum=subtract)
    np.testing.assert_allclose([m.value[0, 1] for m in found], reference(value), rtol=1e-8)
    errors = [m.error[0, 1] for m in found]
    np.testing.assert_allclose(errors, np.linalg.norm(shifts, axis=0), rtol=1e-6)


def test_velocities_scatter_from_seed_to_seed_by_their_stated_errors():
    runs = 60
    maps = [moments(cloud(seed, 2000))[1:] for seed in range(runs)]
    values = np.array([[m.value[0, 1] for m in pair] for pair in maps])
    errors = np.array([[m.error[0, 1] for m in pair] for pair in maps])
    ratio = values.std(axis=0, ddof=1) / np.sqrt((errors**2).mean(axis=0))
    assert np.abs(ratio - 1).max() < 3.5 / np.sqrt(2 * (runs - 1))


def test_a_negative_variance_is_zero_with_an_infinite_error():
    sim = box(1e3 * np.arange(-3.5, 4))
    # Less the continuum of 2 a channel, the light is 0, -1, 0, 6, 0, -1, 0.
    for channel, watts in enumerate([2, 1, 2, 8, 2, 1, 2]):
        shine(sim, 0, amplux.Line(wavelength(1e3 * (channel - 3))), watts)
    dispersion = moments(sim.run(100), subtract_continuum=True)[2]
    assert (dispersion.value[1, 0], dispersion.error[1, 0]) == (0, np.inf)
    assert not dispersion.converged[1, 0]


def test_a_pickle_has_every_cube_and_every_map():
    result = cloud(1, 500)
    mean = result.moment_map("top", REST, 1)
    twin = pickle.loads(pickle.dumps(result))
    np.testing.assert_array_equal(twin.moment_map("top", REST, 1).error, mean.error)
    cubes = [each.velocity_cube("top", REST) for each in (twin, result)]
    for statistic in ("value", "error", "relative_error"):
        np.testing.assert_allclose(*(cube.fetch(statistic) for cube in cubes), rtol=1e-14)
    np.testing.assert_array_equal(*(each.moment_map("top", REST, 2) for each in (twin, result)))
