"""What is ambiguous or damaged is refused, with the file, the line and the cause."""

import gzip
import os
import re

import pytest
from readings import READERS, assert_same, dust, index, molecule, sample, saved, spectrum

import amplux

HEAD = "wavelength[um] abs[cm2/g] sca[cm2/g]\n"
ROWS = "1 2 3\n4 5 6\n"


def assert_refused(read, path, line, cause, **options):
    start = re.escape(f'"{path}", line {line}: ')
    with pytest.raises(amplux.InvalidInputError, match=f"^{start}.*{re.escape(cause)}"):
        read(path, **options)


@pytest.mark.parametrize(
    ("read", "text", "line", "cause"),
    [
        (dust, "", 1, "the file ends here"),
        (dust, HEAD + "1 2 3\n1 2 3\n", 3, "at least 2 wavelengths"),
        (dust, ROWS, 1, "no header names"),
        (dust, "Title\nwavelength abs[cm2/g] sca[cm2/g]\n" + ROWS, 2, '"wavelength" has no unit'),
        (dust, "wavelength[um] abs[cm2/g] sca\n" + ROWS, 1, '"sca" has no unit'),
        (dust, "lambda[Hz] abs[cm2/g] sca[cm2/g]\n" + ROWS, 1, "does not suit"),
        (dust, "lambda[um] abs[cm2/g gas] sca[cm2/g]\n" + ROWS, 1, "not understood"),
        (dust, HEAD + "nm cm2/g cm2/g\n" + ROWS, 1, '"wavelength[um] nm"'),
        (dust, "lambda[um] abs[cm2] sca[cm2]\n" + ROWS, 1, "dust_mass"),
        (dust, "lambda[um] abs[cm2/g] Streuung\n" + ROWS, 1, "none is named scattering"),
        (dust, HEAD[:-1] + " mu\n1 2 3 .5\n4 5 6 .2\n", 1, "none is named g"),
        (dust, "lambda[um] abs[cm2/g] kabs[m2/kg]\n" + ROWS, 1, "one quantity"),
        (dust, "lambda[um] ext[cm2/g]\n1 2\n3 4\n", 1, "absorption, scattering or albedo"),
        (dust, "lambda[um] ext[cm2/g] sca[cm2/g]\n" + ROWS, 2, "less than one of its parts"),
        (dust, "lambda[um] ext[cm2/g] albedo\n" + ROWS, 2, "from 0 to 1"),
        (dust, "lambda[um] abs[cm2/g] albedo\n1 2 1\n2 3 0\n", 2, "do not give the scattering"),
        (dust, "lambda[um] abs[cm2/g] g\n" + ROWS, 2, "from -1 to 1"),
        (dust, "#" + HEAD.replace("um", "nm") + HEAD + ROWS, 2, "differs from that on line 1"),
        (dust, HEAD + "1 2\n4 5\n", 1, "names 3 columns, but line 2 has 2"),
        (dust, HEAD + ROWS + "7 8\n", 4, "expected a row of 3"),
        (dust, HEAD + ROWS + "7 8 9 000\n", 4, "expected a row of 3"),
        (dust, HEAD + ROWS + "7 8 9.0 E-05\n", 4, "expected a row of 3"),
        (dust, HEAD + ROWS + "7 8 9.0 × 10^-5\n", 4, "expected a row of 3"),
        (dust, HEAD + ROWS + "7 nan 9\n", 4, '"nan"'),
        (dust, HEAD + ROWS + "7 8 -9\n", 4, "not negative"),
        (dust, HEAD + ROWS + "0 8 9\n", 4, "a positive number"),
        (dust, HEAD + ROWS + "1 2 9\n", 4, "line 2 has the same wavelength"),
        (dust, HEAD + "1,2,3\n4,,6\n", 3, "is missing"),
        (dust, HEAD + "1,2,3\n#N/A,5,6\n7,8,9\n", 3, '"#N/A"'),
        (dust, HEAD + "1;2;3\n;5;6\n7;8;9\n", 3, "is missing"),
        (dust, HEAD + "0.5 *** ***\n" + ROWS, 2, "a row of finite numbers"),
        (dust, HEAD + "1 2 3,000\n4 5 6\n", 2, "separate thousands"),
        (dust, HEAD + "1;2.000;3\n4;5,5;6\n", 3, "one decimal mark"),
        (dust, "4\n2\n" + ROWS, 1, "format of a dustkappa file is 4"),
        (dust, "1\n2\n" + ROWS, 3, "expected a row of 2"),
        (dust, "2\n3\n" + ROWS, 2, "is 3, but the file has 2"),
        (dust, "2\n1000000000000\n" + ROWS, 2, "from 2 to 10000000"),
        (dust, "1\n2\n181\n" + ROWS, 3, "dustkapscatmat"),
        (dust, "#" + HEAD.replace("um", "nm") + "2\n2\n" + ROWS, 1, "where a dustkappa file has"),
        (dust, "# Number of rows: 3\n" + HEAD + ROWS, 1, "is 3, but the file has 2"),
        (dust, sample("draine").replace("2.000E-26", "0"), 4, "a positive number"),
        (dust, gzip.compress(b"1 2 3", mtime=0), 1, "binary data"),
        (dust, (HEAD + ROWS).encode("utf-16")[:-1], 3, "the rest of a character"),
        (index, "wl n k\n" + ROWS, 1, '"wl" has no unit'),
        (index, "# against wavenumber\n" + ROWS, 1, "not microns"),
        (index, "0.5 n/a n/a\n" + ROWS, 1, "a row of finite numbers"),
        (index, "1 0 3\n4 5 6\n", 1, "above 0"),
        (index, "2\n2\n" + ROWS, 1, "dustkappa"),
        (spectrum, "lambda[um] flux\n1 2\n3 4\n", 1, '"flux" has no unit'),
        (spectrum, "lambda[um] flux[W/m2]\n1 2\n3 4\n", 1, "nuF_nu"),
        (spectrum, "lambda[um] F_nu[W/um]\n1 2\n3 4\n", 1, "agrees with its name"),
        (spectrum, "lambda[um] flux[W/m2/cm-1]\n1 2\n3 4\n", 1, "not understood"),
        (spectrum, "wavenumber[1/cm] flux[W m-2 cm-1]\n1 2\n3 4\n", 1, "F_lambda"),
        (spectrum, "lambda[um] F_nu F_lambda\n" + ROWS, 1, "different spectra"),
        (spectrum, "lambda[um] F_nu\n1 2\n3 -4\n", 3, "not negative"),
        (spectrum, "lambda[um] F_nu\n1 0\n3 0\n", 1, "0 in every row"),
        (molecule, HEAD + ROWS, 2, "LAMDA"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(tmp_path, read, text, line, cause):
    assert_refused(read, saved(tmp_path, text), line, cause)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("30.5", "0", 4, "the mass is 0"),
        ("LEVELS\n3", "LEVELS\n1000000000000", 6, "from 1 to 100000"),
        ("LEVELS\n3", "LEVELS\n4", 12, "level 4 of 4"),
        ("LEVELS\n3", "LEVELS\n2", 10, "the number of radiative transitions"),
        ("    2   4.0000", "    3   4.0000", 9, "level 2 of 3"),
        ("4.0000  3.0", "4.0000  -3.0", 9, "the weight is -3"),
        ("2  1  1.500E-06", "4  1  1.500E-06", 14, "the upper level is 4"),
        ("2  1  1.500E-06", "1  2  1.500E-06", 14, "a downward transition"),
        ("119.9170", "119917.0", 14, "frequencies in GHz"),
        ("PARTNERS\n2", "PARTNERS\n1", 38, "follows the last table"),
        ("7 13XY", "8 13XY", 30, "from 1 to 7"),
        ("7 13XY", "2 13XY", 30, "a table at line 19"),
        ("10.0  100.0", "10.0  10.0", 25, "temperatures that rise"),
        ("  2.000E-11", "", 27, "a rate is missing"),
        ("2.000E-11", "2.000E-11 0", 27, "has 3 rates"),
        ("2.000E-11", "-2.000E-11", 27, "a rate is -2e-11"),
        ("2  3  1  3.0", "2  1  3  3.0", 28, "a downward transition"),
        ("LEVELS\n3", "LEVELS\nthree", 6, "the number of levels"),
        ("2  3  1  3.0", "2  2  1  3.0", 28, "rates on line 27 too"),
    ],
)
def test_a_bad_molecule_is_refused_at_its_line(tmp_path, old, new, line, cause):
    assert_refused(molecule, saved(tmp_path, sample("molecule").replace(old, new)), line, cause)


@pytest.mark.parametrize("name", ["dustkappa", "index", "molecule"])
def test_a_file_with_counts_is_refused_wherever_it_is_cut(tmp_path, name):
    whole = sample(name).rstrip()
    for size in range(len(whole)):
        with pytest.raises(amplux.InvalidInputError, match=r"line \d+: "):
            READERS[name](saved(tmp_path, whole[:size]))


def test_a_mass_is_taken_from_the_file_or_the_argument_but_not_both(tmp_path):
    assert_refused(dust, saved(tmp_path, sample("draine")), 7, "no dust_mass", dust_mass=1e-29)


def test_a_last_number_that_is_cut_short_is_refused_unless_its_line_ends(tmp_path):
    text = sample("spectrum").rstrip()[:-1]
    assert_refused(spectrum, saved(tmp_path, text), 5, '"3.200E-2"')
    assert_same(spectrum(saved(tmp_path, text + "\n"))[1, -1], 1)


@pytest.mark.parametrize("read", [dust, index, spectrum, molecule])
def test_what_is_no_regular_file_is_refused_without_waiting(tmp_path, read):
    os.mkfifo(tmp_path / "pipe")
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(2**28 + 1)
    causes = {
        ".": "a folder",
        "absent": "cannot be read",
        "pipe": "a pipe",
        "/dev/zero": "a device",
        "huge": "at most 268435456",
    }
    for name, cause in causes.items():
        with pytest.raises(amplux.InvalidInputError, match=cause):
            read(tmp_path / name)


@pytest.mark.parametrize(
    ("piece", "times", "line", "cause"),
    [
        ("x", 2**16 + 1, 1, "at most 65536 bytes"),
        ("\n", 10**7 + 1, 10**7 + 1, "at most 10000000 lines"),
        ("#" * 1024 + "\n", 257, 257, "at most 262144 bytes"),
        ("1 ", 1001, 1, "at most 1000"),
    ],
    ids=["line", "lines", "header", "columns"],
)
def test_a_file_past_a_limit_is_refused(tmp_path, piece, times, line, cause):
    assert_refused(dust, saved(tmp_path, piece * times), line, cause)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": "wavelength[um] absorbtion[cm2/g]"}, 'columns has the label "absorbtion'),
        ({"columns": "wavelength abs[cm2/g]"}, "with the argument columns, .* has no unit"),
        ({"dust_mass": -1}, "dust_mass is -1"),
        ({"dust_mass": 1e-17}, "expected no dust_mass"),
    ],
)
def test_a_bad_argument_is_named(tmp_path, options, cause):
    with pytest.raises(amplux.InvalidInputError, match=cause):
        dust(saved(tmp_path, HEAD + ROWS), **options)
