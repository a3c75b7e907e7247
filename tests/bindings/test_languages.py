"""The same three programs give the same outcome in every language.

`model` is an amplifying box, asymmetric in x, y and z, whose result goes through a checkpoint and a
saved file. `tour` lights every other kind of grid, and then finds the temperatures and the
polarised light of two kinds of dust. `lines` reads files, scatters Lyman-alpha in moving gas, pumps
a maser and saturates a gain.

Each program in model/ holds its arrays in its language's own order, and prints them in C's. Their
inputs round alike, and they run on one thread, so the numbers agree to the bit.
"""

import functools
import re
from pathlib import Path

import numpy as np
import pytest

from tests.bindings.toolchain import run, write_inputs

SIZES = {"intensity": 60, "flux": 180, "image": 12, "error": 12, "escaped": 1, "k": 1}
GRIDS = ["blocks", "spherical", "cylindrical", "patches", "voronoi", "octree", "refined"]
STOPS = [
    *(f"{grid}_{field}" for grid in [*GRIDS, "particles"] for field in ("heating", "force")),
    *("opacities", "asymmetry", "temperature", "flux", "spectrum", "stokes_u", "sed"),
]
LINES = [
    *("dust", "mie", "table", "molecule", "einstein_a", "colours"),
    *("escaped", "cube", "mean_velocity", "line_error", "saturated"),
    *("maser", "populations", "mean_intensity", "absorption", "saturation"),
]
FIRST_INDEX = {"c": 0, "cpp": 0, "py": 0, "f90": 1, "jl": 1}


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    @functools.cache
    def lines(language, program):
        source = Path(__file__).parent / "model" / f"{program}.{language}"
        printed = run(source, write_inputs(tmp_path_factory.mktemp(language))).stdout
        return dict(line.split(maxsplit=1) for line in printed.splitlines())

    return lines


def numbers(lines, name):
    return np.array(lines[name].split(), dtype=float)


def test_the_model_amplifies_and_no_two_cells_or_pixels_are_alike(output):
    assert 0 < numbers(output("c", "model"), "k")[0] < 1
    for name, size in SIZES.items():
        assert len(set(numbers(output("c", "model"), name))) == size


@pytest.mark.parametrize(("program", "names"), [("tour", STOPS), ("lines", LINES)])
def test_every_stop_has_numbers_that_differ(output, program, names):
    for name in names:
        values = numbers(output("c", program), name)
        assert np.isfinite(values).all(), name
        assert len(set(values)) >= min(3, values.size) > 1, name


@pytest.mark.parametrize(
    ("program", "names"), [("model", SIZES), ("tour", STOPS), ("lines", LINES)]
)
@pytest.mark.parametrize("language", ["cpp", "f90", "py", "jl"])
def test_every_language_gives_the_numbers_of_c(output, language, program, names):
    for name in names:
        actual, expected = (numbers(output(each, program), name) for each in (language, "c"))
        np.testing.assert_array_equal(actual, expected, err_msg=name)


@pytest.mark.parametrize("program", ["tour", "lines"])
@pytest.mark.parametrize(("language", "first_index"), FIRST_INDEX.items())
def test_a_missing_kind_is_refused_by_that_languages_index(output, language, first_index, program):
    assert f"index is {6 + first_index}" in output(language, program)["refused"]


@pytest.mark.parametrize(("language", "first_index"), FIRST_INDEX.items())
def test_levels_count_from_that_languages_first_index(output, language, first_index):
    assert (numbers(output(language, "lines"), "levels") - first_index).tolist() == [1, 2, 0, 1]


@pytest.mark.parametrize(("language", "first_index"), FIRST_INDEX.items())
def test_a_bad_cell_is_that_languages_error_with_its_own_indices(output, language, first_index):
    # A program prints this line only on its language's form of invalid input.
    message = output(language, "model")["refused"].strip()
    index = re.compile(r"(\d+), ?(\d+), ?(\d+)")
    assert [int(i) - first_index for i in index.search(message).groups()] == [2, 1, 3]
    assert "scattering" in message
    assert "-1.5" in message
    assert index.sub("", message) == index.sub("", output("c", "model")["refused"].strip())


@pytest.mark.parametrize("language", FIRST_INDEX)
def test_a_loaded_result_tells_what_it_is_of_and_a_missing_file_is_a_file_error(output, language):
    camera = [1, 2, 3, 0, 1, 0, 1, 0, 1.25, 2, 1.5, 4, 3]
    assert numbers(output(language, "model"), "description").tolist() == [*camera, 7, 1, 2]
    assert '"absent.h5" cannot be read' in output(language, "model")["absent"]
