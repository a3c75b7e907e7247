"""Spectra, dust and their tallies, as Python gives them."""

import pickle

import numpy as np
import pytest

import amplux

WAVELENGTHS = [1e-6, 2e-6]
DIPOLE = [[[1, 0, 1, 0], [0.5, -0.5, 0, 0], [1, 0, -1, 0]]] * 2
ANGLES = [0, np.pi / 2, np.pi]


def test_each_kind_of_source_takes_a_spectrum():
    sim = amplux.Simulation(amplux.CartesianGrid([0, 1], [0, 2], [0, 3]), wavelengths=[1, 2, 4])
    line, table = amplux.Line(1.5), amplux.TabulatedSpectrum([2, 4], [7, 7])
    line, table = pickle.loads(pickle.dumps((line, table)))
    sim.add_point_source((0, 0, 0), 1, line)
    sim.add_star((0, 0, 0), 0.1, 2, spectrum=line)
    sim.add_beam_source((0, 0, 0), (1, 1, 1), 4, spectrum=line)
    sim.add_volume_source(8, spectrum=table)
    sim.add_parallel_source((0, 0, -1), 16, spectrum=table)
    sim.add_background(1 / np.pi, spectrum=table)
    result = sim.run(4000)
    powers = [1 + 2 + 4, 8 + 16 * 2 + 22]  # areas: 2 facing the beam, 22 in all
    assert result.budget.emitted == pytest.approx(sum(powers))
    spectrum = result.escaped_spectrum
    assert np.all(np.abs(spectrum.value - np.divide(powers, [1, 2])) <= 4 * spectrum.error + 1e-4)


def test_tallies_gain_an_axis_of_wavelength(dusty):
    result = dusty.run(200)
    assert result.wavelengths.tolist() == [1e-7, 1e-6, 1e-5, 1e-3]
    assert result.image("side", "dust", "Q").shape == (3, 4, 5)
    assert result.sed("side").shape == result.escaped_spectrum.shape == (3,)
    assert (result.flux.shape, result.force.shape) == ((3, 3, 1, 3, 3), (3, 1, 3, 3))
    integrated = dusty.run(200, fields="integrated")
    assert integrated.heating.shape == (3, 1, 3)
    with pytest.raises(amplux.InvalidInputError, match="fields=True"):
        _ = integrated.mean_intensity


def test_a_pickled_result_has_every_image_and_the_sed_at_any_distance(dusty):
    dusty.set_dust_temperature(300)
    result = dusty.run(200)
    again = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(result))))
    for view in [("side", "dust", "I"), ("side", "scattered", "U")]:
        np.testing.assert_array_equal(again.image(*view).value, result.image(*view).value)
        for statistic in ("value", "error", "vov"):
            seds = (each.sed(*view, distance=3e17).fetch(statistic) for each in (again, result))
            np.testing.assert_allclose(*seds, rtol=1e-12)
    assert again.sed("side", "dust").value.any()


@pytest.mark.parametrize(
    "make",
    [
        lambda: amplux.Dust(WAVELENGTHS[::-1], [1, -2], 3, [0.1, 0.2]),
        lambda: amplux.Dust(WAVELENGTHS, 1, 3, phase_function="rayleigh"),
        lambda: amplux.Dust(WAVELENGTHS, 1, 3, angles=ANGLES, matrix=DIPOLE),
        lambda: amplux.Dust.from_mie(WAVELENGTHS, 1.5, 0.1, [1e-7, 2e-7], 3000, [8, 1]),
    ],
    ids=["table", "rayleigh", "matrix", "mie"],
)
def test_dust_survives_pickling(make):
    dust = make()
    again = pickle.loads(pickle.dumps(dust))
    assert repr(again) == repr(dust)
    assert again.wavelength.tolist() == WAVELENGTHS
    assert again.at(1.5e-6) == pytest.approx(dust.at(1.5e-6))
    assert (again.angles is None) == (dust.matrix is None)
    if dust.matrix is not None:
        np.testing.assert_allclose(again.matrix, dust.matrix, rtol=1e-12)


def test_dust_gives_its_opacities_at_a_wavelength():
    found = amplux.Dust([1, 4], absorption=[16, 1], scattering=3, asymmetry=0.5).at(2)
    assert (*found, found.extinction) == pytest.approx((4, 3, 0.5, 7))


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("scattering", lambda: amplux.Dust(WAVELENGTHS, 1, -1)),
        ("absorption", lambda: amplux.Dust(WAVELENGTHS, [1, 2, 3], 1)),
        ("phase_function", lambda: amplux.Dust(WAVELENGTHS, 1, 1, phase_function="mie")),
        ("angles", lambda: amplux.Dust(WAVELENGTHS, 1, 1, matrix=DIPOLE)),
        ("angles", lambda: amplux.Dust(WAVELENGTHS, 1, 1, angles=[0, 90, 180], matrix=DIPOLE)),
        ("asymmetry", lambda: amplux.Dust(WAVELENGTHS, 1, 1, 0.5, angles=ANGLES, matrix=DIPOLE)),
        ("^n ", lambda: amplux.Dust.from_mie(WAVELENGTHS, 1.5 + 0.1j, 0, 1e-7, 3000)),
        ("size_distribution", lambda: amplux.Dust.from_mie(WAVELENGTHS, 2, 0, [1e-7, 2e-7], 3e3)),
        ("wavelength", lambda: amplux.Dust(WAVELENGTHS, 1, 1).at(3e-6)),
        ("temperature", lambda: amplux.Blackbody(-1)),
        ("wavelength", lambda: amplux.Line([1, 2])),
        ("values", lambda: amplux.TabulatedSpectrum(WAVELENGTHS, [1, -1])),
    ],
)
def test_bad_dust_or_a_bad_spectrum_is_refused_by_name(name, make):
    with pytest.raises(amplux.InvalidInputError, match=name):
        make()


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("spectrum", lambda sim: sim.add_point_source((0, 0, 0))),
        ("spectrum", lambda sim: sim.add_star((0, 0, 0), 1, 1, spectrum=5000)),
        ("spectrum", lambda sim: sim.add_background(1, amplux.Line(1.0))),
        ("radius", lambda sim: sim.add_star((0, 0, 0), -1, 1, amplux.Line(2e-6))),
        ("dust", lambda sim: sim.add_dust("silicate", 1)),
        ("wavelength", lambda sim: sim.add_dust(amplux.Dust(WAVELENGTHS, 1, 1), 1)),
        ("density", lambda sim: sim.add_dust(sim.dust[0], -1)),
        ("density", lambda sim: sim.set_dust_density(None)),
        ("index", lambda sim: sim.set_dust_density(1, index=1)),
        ("temperature", lambda sim: sim.set_dust_temperature(np.ones(9))),
        ("power", lambda sim: sim.set_dust_heating(np.nan)),
        ("wavelengths", lambda sim: setattr(sim, "wavelengths", WAVELENGTHS)),
        ("tolerance", lambda sim: sim.solve_dust_temperature(10, tolerance=-1)),
        ("max_iterations", lambda sim: sim.solve_dust_temperature(10, max_iterations=0)),
        ("distance", lambda sim: sim.run(10).sed("side", distance=0)),
        ("stokes", lambda sim: sim.run(10).image("side", stokes="P")),
        ("solve_dust_temperature", lambda sim: sim.run(10).temperature),
    ],
)
def test_a_bad_call_on_a_dusty_simulation_is_named_and_changes_nothing(name, call, dusty):
    before = dusty.run(100).sed("side").value
    with pytest.raises(amplux.InvalidInputError, match=name):
        call(dusty)
    np.testing.assert_allclose(dusty.run(100).sed("side").value, before, rtol=1e-5)
    assert len(dusty.dust) == 1


def test_a_run_without_wavelengths_or_polarisation_says_what_it_lacks(sim):
    result = sim.run(10)
    for lacking in (lambda: result.sed("top"), lambda: result.escaped_spectrum):
        with pytest.raises(amplux.InvalidInputError, match="wavelengths"):
            lacking()
    with pytest.raises(amplux.InvalidInputError, match="polarization=True"):
        result.image("top", stokes="Q")


@pytest.mark.filterwarnings("error")
def test_each_kind_of_dust_has_an_index_and_a_temperature(dusty, dust):
    assert dusty.solve_dust_temperature(2e4).temperature.shape == (3, 1, 3)
    assert dusty.add_dust(dust, density=1e-13) == 1
    dusty.set_dust_heating(1e25, index=1)
    solved = pickle.loads(pickle.dumps(dusty.solve_dust_temperature(2e4)))
    assert solved.converged
    assert solved.iterations > 0
    assert np.all(solved.temperature.value[1] > solved.temperature.value[0])
    assert dusty.run(200).sed("side", "dust").value.any()
    dusty.clear_dust()
    assert dusty.add_dust(dust, 1e-12) == 0
    assert not dusty.run(200).sed("side", "dust").value.any()


def test_temperatures_that_have_not_settled_give_a_warning(dusty):
    dusty.set_dust_density(5e-11)
    with pytest.warns(amplux.AmpluxWarning, match="not converged") as caught:
        solved = dusty.solve_dust_temperature(2000, max_iterations=1)
    assert (solved.converged, caught[0].filename) == (False, __file__)


def test_an_interrupted_search_for_temperatures_leaves_the_simulation_usable(dusty):
    def interrupt(done, total, seconds):
        if seconds > 0.05:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dusty.solve_dust_temperature(1e13, progress=interrupt)
    assert dusty.solve_dust_temperature(2e4).converged
