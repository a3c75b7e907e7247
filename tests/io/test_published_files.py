"""Published files read as they are, and agree with NumPy's reading or their stated values."""

import numpy as np
import pytest
from readings import assert_same, dust, spectrum

import amplux


def test_the_milky_way_dust_of_draine_reads_with_its_disorder(reference_data):
    path = reference_data / "opacity/kext_albedo_WD_MW_3.1_60_D03.dat"
    rows = np.unique(np.loadtxt(path, skiprows=80, usecols=range(5)), axis=0)
    microns, albedo, g, extinction, absorption = rows.T
    assert len(rows) == 1063
    scattering = albedo * extinction / 1.870e-26
    assert_same(
        dust(path), [microns * 1e-6, absorption / 10, scattering / 10, g.clip(max=1 - 2**-24)]
    )


@pytest.mark.parametrize("name", ["astrosil_0.1um", "dhs_1um"])
def test_the_dustkappa_files_of_optool_read(reference_data, name):
    path = reference_data / f"opacity/dustkappa_{name}.inp"
    rows = np.loadtxt(path.read_text().splitlines()[-200:])
    assert_same(dust(path), (rows * [1e-6, 0.1, 0.1, 1]).T)


def test_the_cross_sections_of_the_benchmarks_read_with_a_grain_mass(reference_data):
    path = reference_data / "trust/TrustMeanDustMix.dat"
    rows = np.loadtxt(path, usecols=(0, 1, 2, 5))
    assert_same(dust(path, dust_mass=1e-20), (rows * [1e-6, 1e16, 1e16, 1]).T)

    path = reference_data / "pascucci04/Benchmark2DDustMix.dat"
    microns, scattering, extinction = np.loadtxt(path).T
    expected = [microns * 1e-6, (extinction - scattering) * 1e17, scattering * 1e17]
    assert_same(dust(path, dust_mass=1e-17)[:3], expected)

    path = reference_data / "ivezic97/dust_efficiencies.dat"
    found = dust(path, columns="wavelength[um] absorption[m2/kg] scattering[m2/kg]")
    assert_same(found[:3], (np.loadtxt(path, skiprows=4) * [1e-6, 1, 1]).T)


def test_the_optical_constants_of_pinte_give_his_grain(reference_data):
    grain = amplux.Dust.read_mie(reference_data / "pinte09/silicate_wd00.dat", 1e-6, 3500)
    assert len(grain.wavelength) == 1201
    row = np.argmin(abs(grain.wavelength - 1e-6))
    extinction = grain.absorption[row] + grain.scattering[row]
    found = [extinction, grain.scattering[row] / extinction, grain.asymmetry[row]]
    assert found == pytest.approx([475.216, 0.6474786, 0.6296066], rel=2e-5)


@pytest.mark.parametrize(
    ("name", "columns", "column", "power", "skip"),
    [
        ("trust/BB_T10000_L100000.dat", None, 2, 0, 0),
        ("trust/dirty2015/*_SED.dat", "lambda[um] F_nu", 1, 2, 0),
        ("pascucci04/sed100_*.dat", "lambda[um] nuF_nu", 1, 1, 0),
        ("pascucci04/sed_radical.dat", "lambda[um] - - nuF_nu", 3, 1, 0),
        ("pinte09/sed_*.dat", "lambda[um] nuF_nu", 1, 1, 0),
        # DUSTY's sixth line is its row of scales.
        ("ivezic97/sed_*.dat", None, 1, 1, 6),
        ("ivezic97/sed_*.dat", "lambda[um] - - - - nuF_nu", 5, 1, 6),
    ],
)
def test_the_spectra_of_the_benchmarks_read(reference_data, name, columns, column, power, skip):
    paths = list(reference_data.glob(name))
    assert paths
    for path in paths:
        microns, values = np.loadtxt(path, skiprows=skip, usecols=(0, column)).T
        values /= microns**power
        assert_same(spectrum(path, columns=columns), [microns * 1e-6, values / values.max()])


@pytest.mark.parametrize(
    ("name", "levels", "lines", "gigahertz", "partners"),
    [
        ("lamda/co.dat", 41, 40, 115.2712018, ["para-H2", "ortho-H2"]),
        ("lamda/hco+.dat", 31, 30, 89.188523, ["H2"]),
        ("lamda/hcn.dat", 26, 25, 88.6316022, ["H2", "electrons"]),
        ("lamda/oh@hfs.dat", 24, 95, 1.612231, ["para-H2", "ortho-H2"]),
        ("vanzadelhoff2002/hco+_21_levels.dat", 21, 20, 89.1883957, ["H2"]),
        ("vanzadelhoff2002/two_level.dat", 2, 1, 179.87547, ["H2"]),
    ],
)
def test_the_molecules_of_lamda_read(reference_data, name, levels, lines, gigahertz, partners):
    m = amplux.Molecule.read(reference_data / "lines" / name)
    assert (len(m.energies), len(m.einstein_a), list(m.partners)) == (levels, lines, partners)
    assert_same(m.frequencies[0], gigahertz * 1e9)
