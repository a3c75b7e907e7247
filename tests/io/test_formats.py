"""Each format gives the numbers that it holds, in SI units."""

import numpy as np
import pytest
from readings import SAMPLES, assert_same, dust, index, molecule, sample, saved, spectrum

import amplux

C, H, EV = 299792458, 6.62607015e-34, 1.602176634e-19


def test_named_columns_are_converted_to_si_units():
    expected = [
        [1e-7, 1.5e-6, 2e-5, 1e-3],
        [2500, 125, 40, 0.0125],
        [3000, 62.5, 5e-4, 1e-106],
        [0.8, 0.25, -0.01, 0],
    ]
    assert_same(dust(SAMPLES / "columns.txt"), expected)


def test_a_table_of_draine_is_sorted_and_its_repeated_row_counts_once():
    expected = [
        [1e-9, 5e-7, 2e-6, 1e-4],
        [50, 500, 300, 5],
        [50, 1500, 100, 0],
        [1 - 2**-24, 0.5, 0.1, -0.01],
    ]
    assert_same(dust(SAMPLES / "draine.txt"), expected)


def test_without_the_dust_mass_a_table_of_draine_takes_scattering_from_absorption(tmp_path):
    text = sample("draine").replace("2.000E-26 = M_dust per H", "")
    assert_same(dust(saved(tmp_path, text)), dust(SAMPLES / "draine.txt"))


@pytest.mark.parametrize(
    ("number", "rest", "scattering", "g"), [(1, "", 0, 0), (2, "30", 3, 0), (3, "30 .5", 3, 0.5)]
)
def test_the_format_of_a_dustkappa_file_tells_its_columns(tmp_path, number, rest, scattering, g):
    text = f"{number}  Format number\n2  Wavelengths\n1 10 {rest}\n2 -20 {rest}\n"
    assert_same(dust(saved(tmp_path, text)), [[1e-6, 2e-6], [1, -2], [scattering] * 2, [g] * 2])


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("wavelength (nm), absorption (m^2/kg), scattering (m^2/kg)", "500,3,1", "2000,1,3"),
        ("wavelength_um kappa_abs_cm2_g kappa_sca_cm2_per_g", ".5 30 10", "2 10 30"),
        ("wavelength in Å;κ_abs [cm² g⁻¹];κ_sca [cm² g⁻¹]", "5000;30;10", "20000;10;30"),
        ("# columns: lambda/m ext[m2/kg] albedo", "5e-7 4 .25", "2e-6 4 .75"),
        ("albedo [%]\tabsorption opacity [m2 kg-1]\twavelength [mm]", "25\t3\t5e-4", "75\t1\t.002"),
        ("wavenumber [cm-1] kappa ext [10^2 cm2/g] kappa sca [m2/kg]", "20000 .4 1", "5000 .4 3"),
        ("nu[THz] kabs[m2/kg] kext[m2/kg]", f"{C / 5e5} 3 4", f"{C / 2e6} 1 4"),
        ("E[eV] abs[m2/kg] sca[m2/kg]", f"{H * C / EV / 5e-7} 3 1", f"{H * C / EV / 2e-6} 1 3"),
        (",lambda,abs,sca,source\n,um,m2/kg,m2/kg", "0,.5,3,1,lab", "1,2,1,3,"),
        ('"wave length [um]" "abs [m2/kg]" "sca [m2/kg]" T[K]', ".5 3 1 300", "2 1 3 300"),
        ("wavelength[um],abs[m2/kg],sca[m2/kg],comment", ".5,3,1", "2,1,3,1998"),
    ],
)
def test_headers_of_many_styles_give_the_same_dust(tmp_path, header, first, second):
    found = dust(saved(tmp_path, f"{header}\n{first}\n{second}\n"))
    assert_same(found, [[5e-7, 2e-6], [3, 1], [1, 3], [0, 0]])


def test_the_arguments_supply_a_header_and_a_mass(tmp_path):
    path = saved(tmp_path, "x id y z\n1 7 3e-12 1e-12\n2 8 1e-12 3e-12\n")
    found = dust(path, columns="wavelength[um] - absorption[cm2] scattering[cm2]", dust_mass=1e-16)
    assert_same(found, [[1e-6, 2e-6], [3, 1], [1, 3], [0, 0]])


@pytest.mark.parametrize(
    "text",
    [
        sample("index"),
        "9.5 1.25 .75\n2 1.5 .025\n.5 1.6 .01\n",
        "k,n,wl (nm)\n.01,1.6,500\n.025,1.5,2000\n.75,1.25,9500\n",
        " 3 = number of wavelengths\nwave(um) eps_2 Re(n)-1 Im(n)\n"
        ".5 9 .6 .01\n2 9 .5 .025\n9.5 9 .25 .75",
    ],
)
def test_optical_constants_give_the_dust_of_mie_theory(tmp_path, text):
    d = amplux.Dust.from_mie(
        [5e-7, 2e-6, 9.5e-6], [1.6, 1.5, 1.25], [0.01, 0.025, 0.75], 1e-7, 2500
    )
    expected = [d.wavelength, d.absorption, d.scattering, d.asymmetry]
    np.testing.assert_allclose(index(saved(tmp_path, text)), expected, rtol=1e-9)


@pytest.mark.parametrize(
    ("label", "power"),
    [
        ("F_lambda", 0),
        ("flux[1e-17 erg / (Angstrom s cm2)]", 0),
        ("luminosity (Lsun/um)", 0),
        ("flux[W/m3]", 0),
        ("L_nu[arbitrary units]", 2),
        ("flux[mJy]", 2),
        ("intensity[erg s^-1 cm^-2 Hz^-1 sr^-1]", 2),
        ("flux[erg/s/cm2/eV]", 2),
        ("νFν", 1),
        ("lambda F_lambda [W/m2]", 1),
        ("flux[photons/s/cm2/nm]", 1),
        ("flux[ph/s/cm2/keV]", 3),
    ],
)
def test_a_spectrum_in_any_measure_becomes_energy_per_wavelength(tmp_path, label, power):
    text = f"wavelength[um] {label}\n1 3\n2 {6 * 2**power}\n4 {1.5 * 4**power}\n"
    assert_same(spectrum(saved(tmp_path, text)), [[1e-6, 2e-6, 4e-6], [0.5, 1, 0.25]])


def test_a_molecule_is_in_si_units_and_counts_levels_from_0():
    m = amplux.Molecule.read(SAMPLES / "molecule.txt")
    assert_same(m.mass, 30.5 * 1.6605390666e-27)
    assert_same(m.energies, np.array([0, 400, 1200]) * H * C)
    assert_same([m.einstein_a, m.frequencies], [[1.5e-6, 2.5e-5], [119.917e9, 239.834e9]])
    assert (list(m.weights), list(m.upper_levels), list(m.lower_levels)) == (
        [1, 3, 5],
        [1, 2],
        [0, 1],
    )
    assert list(m.partners) == ["para-H2", "protons"]


def test_the_headings_of_a_molecule_need_no_mark(tmp_path):
    unmarked = sample("molecule").replace("\n!", "\n")
    assert_same(molecule(saved(tmp_path, unmarked)), molecule(SAMPLES / "molecule.txt"))


@pytest.mark.parametrize("codes", [[], [7, 6, 5, 4, 3, 2, 1]])
def test_an_atom_needs_no_frequencies_and_has_up_to_seven_partners(tmp_path, codes):
    tables = "".join(f"{code} X + Y\n1\n1\n20\n1 2 1 1e-10\n" for code in codes)
    text = f"X (atom)\n12\n2\n1 0 1\n2 16 3\n1\n1 2 1 8e-8\n{len(codes)}\n{tables}Notes of 1999\n"
    m = amplux.Molecule.read(saved(tmp_path, text))
    names = ["H2", "para-H2", "ortho-H2", "electrons", "H", "He", "protons"]
    assert list(m.partners) == [names[code - 1] for code in codes]
    assert_same(m.wavelengths, [1 / 1600])
