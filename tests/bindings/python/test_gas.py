"""Gas, molecules and files as Python takes them: paths, units, pickles and warnings."""

import os
import pickle
import re

import numpy as np
import pytest
import unyt
from astropy import units as u

import amplux
from tests.bindings.toolchain import write_inputs

HEADER = "wavelength[um] C_abs[m2] C_sca[m2]"


@pytest.fixture
def files(tmp_path):
    return write_inputs(tmp_path)


@pytest.fixture
def molecule(files):
    return amplux.Molecule.read(files / "molecule.dat")


def channels(rest, speed):
    grid = amplux.CartesianGrid([0, 1e12, 2e12], [0, 1e12], [0, 1e12])
    edges = amplux.velocity_bins(rest, speed * np.arange(-3, 4))
    sim = amplux.Simulation(grid, wavelengths=edges, threads=1)
    sim.add_camera("side", (1, 0.2, 0.1), pixels=2)
    return sim


@pytest.fixture
def pumped(molecule):
    sim = channels(molecule.wavelengths[1], 300)
    sim.add_molecule(molecule, 1e6, 100)
    sim.set_collision_partner("H2", 1e12)
    return sim


def test_a_molecule_has_the_numbers_of_its_file_in_si_units(molecule):
    assert molecule.mass == pytest.approx((18 * u.u).si.value, rel=1e-8, abs=0)
    joules = ([0, 40, 40.75] / u.cm).to_value(u.J, u.spectral())
    np.testing.assert_allclose(molecule.energies, joules, rtol=1e-12)
    np.testing.assert_allclose(molecule.frequencies, [1199.169832e9, 22.48443435e9], rtol=1e-14)
    assert molecule.weights[molecule.lower_levels].tolist() == [1, 3]
    assert molecule.partners == ("H2",)
    assert not molecule.upper_levels.flags.writeable
    assert repr(molecule) == "<Molecule: 3 levels, 2 lines, partners=['H2']>"


@pytest.mark.parametrize("form", [os.fsdecode, os.fsencode, lambda path: path])
def test_a_path_of_any_type_may_hold_bytes_that_are_no_text(form, files):
    odd = (files / "dust.txt").rename(files / os.fsdecode(b"caf\xe9 \xc3\xa9.txt"))
    dust = amplux.Dust.read(form(odd), columns=HEADER, dust_mass=2000 * u.g)
    assert dust.absorption.tolist() == [5, 2.5, 1.5]


@pytest.mark.parametrize("path", [None, 3, "a\0b", ["a"], "\ud800"])
@pytest.mark.parametrize("kind", [amplux.Dust, amplux.Molecule, amplux.TabulatedSpectrum])
def test_what_is_no_path_is_refused_by_name(kind, path):
    with pytest.raises(amplux.InvalidInputError, match=r"^path is"):
        kind.read(path)


def test_what_was_read_can_be_pickled_after_its_file_is_gone(files, molecule):
    read = {
        "einstein_a": molecule,
        "scattering": amplux.Dust.read(files / "dust.txt", columns=HEADER, dust_mass=1),
        "matrix": amplux.Dust.read_mie(files / "index.txt", 1e-8, 1, columns="wavelength[um] n k"),
        "values": amplux.TabulatedSpectrum.read(files / "dust.txt", columns="lambda[m] - F_lambda"),
    }
    for file in files.iterdir():
        file.unlink()
    for name, original in read.items():
        twin = pickle.loads(pickle.dumps(original))
        np.testing.assert_allclose(getattr(twin, name), getattr(original, name), rtol=1e-12)


@pytest.mark.parametrize("package", [u, unyt])
def test_quantities_give_the_light_of_plain_si_numbers(package, molecule):
    def light(per_cc, km_s, kelvin):
        sim = channels(amplux.LYMAN_ALPHA, 2e4)
        sim.set_velocity(np.array([4, 0, 8]) * km_s)
        sim.add_lyman_alpha(0.5 * per_cc, 1e4 * kelvin, turbulence=8 * km_s)
        sim.add_electrons(1e9 * per_cc, 4 * kelvin)
        line = amplux.Line(amplux.LYMAN_ALPHA)
        sim.add_point_source((1e12, 5e11, 5e11), 1, line, velocity=np.array([16, 0, 0]) * km_s)
        maser = channels(molecule.wavelengths[1], 300)
        maser.add_molecule(molecule, 2 * per_cc, 64 * kelvin, turbulence=0.25 * km_s)
        maser.set_collision_partner("H2", 1e6 * per_cc)
        maser.add_cosmic_background(4 * kelvin)
        lines = maser.solve_populations(200, tolerance=0.05).molecule().mean_intensity
        return np.append(sim.run(200).escaped_spectrum.value, lines.value)

    quantities = light(package.cm**-3, package.km / package.s, package.K)
    np.testing.assert_allclose(quantities, light(1e6, 1e3, 1), rtol=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.add_electrons(1 * u.g / u.cm**3), "number_density is in g / cm3"),
        (lambda s: s.set_velocity((1, 0, 0), basis="polar"), "basis is 'polar'"),
        (lambda s: s.add_lyman_alpha(1, 10, recoil="no"), "recoil is 'no'"),
        (lambda s: s.add_molecule("co.dat", 1, 10), "expected an amplux.Molecule"),
        (lambda s: s.set_collision_partner("h2", 1), "one of 'H2', 'para-H2'"),
        (lambda s: s.add_star((0, 0, 0), 1, velocity=3), "velocity is 3"),
        (lambda s: s.solve_populations(0.5), "rays is 0.5"),
        (lambda s: s.solve_saturation(10, 1 * u.K), "saturation_intensity is in K"),
        (lambda s: s.run(10).molecule(), "come from Simulation.solve_populations"),
        (lambda s: s.run(10).saturation, "comes from Simulation.solve_saturation"),
        (lambda s: s.run(10).moment_map("side", 0.01, 3), "order is 3"),
        (lambda s: s.run(10).velocity_cube("side", 22 * u.GHz), "rest_wavelength is in GHz"),
        (lambda s: s.solve_populations(200, tolerance=0.1).molecule(1), "index is 1"),
        (lambda s: amplux.velocity_bins(1, [0, 2, 1]), "velocity_edges[2] is 1.0"),
        (lambda s: amplux.velocity_bins(1, [-3e8, 0]), "velocity_edges[0] is -300000000.0"),
        (lambda s: amplux.Molecule("co.dat"), "Molecule.read"),
    ],
)
def test_a_bad_argument_is_refused_by_name(call, message, pumped):
    with pytest.raises(amplux.InvalidInputError, match=re.escape(message)):
        call(pumped)


def test_indices_start_again_once_the_gas_is_gone(pumped, molecule):
    assert pumped.add_molecule(molecule, 1, 10) == 1
    pumped.clear_gas()
    assert pumped.add_molecule(molecule, 1, 10) == 0
    pumped.grid = pumped.grid
    assert pumped.molecules == ()


def test_a_search_that_is_cut_short_warns_at_the_callers_line(pumped, sim):
    sim.set_medium(-3.0)
    with pytest.warns(amplux.AmpluxWarning, match="iterations=1,") as caught:
        results = [
            pumped.solve_populations(200, max_iterations=1),
            sim.solve_saturation(200, 0.01, max_iterations=1),
        ]
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert not any(result.converged for result in results)


def test_populations_survive_a_pickle(pumped):
    result = pumped.solve_populations(200, tolerance=0.05)
    twin = pickle.loads(pickle.dumps(result))
    assert twin.molecule().populations.shape == (3, 2, 1, 1)
    np.testing.assert_array_equal(
        twin.molecule().absorption.error, result.molecule().absorption.error
    )
