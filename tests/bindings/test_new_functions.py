"""A plain new function of the header reaches every language and its page with no other edit."""

import re
import shutil

import pytest

from tests.bindings.test_generator import generate, header_with
from tests.bindings.toolchain import PROJECT, execute, pkg_config, tool

ADDITION = """
/** @name Clumps */

/**
 * Sets the clumping of the medium.
 * @param factor [cell array] The mean square of the density over the square of its mean.
 * @param size [m] Of a clump.
 * @param enabled [flag, default 1]
 */
AMPLUX_API amplux_status amplux_set_clumping(amplux_simulation* simulation,
                                             const amplux_array* factor, double size,
                                             int32_t enabled);

/**
 * Sets how long a run waits.
 * @param seconds [s, initially 2]
 */
AMPLUX_API amplux_status amplux_set_patience(amplux_simulation* simulation, double seconds);

/**
 * The mean clumping factor.
 * @param[out] mean Over the cells.
 */
AMPLUX_API amplux_status amplux_result_clumping(const amplux_result* result, double* mean);
"""
# The getter returns a number whose digits are what the setters were given.
IMPLEMENTATION = """
#include "amplux.h"
static double given;
amplux_status amplux_set_clumping(amplux_simulation* simulation, const amplux_array* factor,
                                  double size, int32_t enabled) {
  given = 1000 * factor->shape[0] + 100 * size + 10 * enabled;
  return AMPLUX_OK;
}
amplux_status amplux_set_patience(amplux_simulation* simulation, double seconds) {
  given += seconds;
  return AMPLUX_OK;
}
amplux_status amplux_result_clumping(const amplux_result* result, double* mean) {
  *mean = given;
  return AMPLUX_OK;
}
"""
FORTRAN_PROGRAM = """
use amplux
type(amplux_grid) :: grid
type(amplux_simulation) :: sim
type(amplux_result) :: result
real :: factor(4, 4, 4, 1) = 1
call grid%create_blocks(reshape([0., 0., 0.], [1, 3]), reshape([1., 1., 1.], [1, 3]), [4, 4, 4], &
                        block_last=.true.)
call sim%create(grid)
call sim%set_clumping(factor, size=3d0)
call sim%set_patience(seconds=7d0)
print *, result%clumping()
end
"""
RAW_LAYERS = {"amplux_c.f90", "capi.jl"}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    """Holds the grown header, and only what the generator writes from it."""
    folder = tmp_path_factory.mktemp("grown")
    generate("--header", header_with(ADDITION, folder), "--output", folder)
    return folder


@pytest.mark.parametrize("language", ["fortran", "python", "julia", "cpp"])
def test_new_functions_are_wrapped_and_listed_in(language, root):
    paths = (root / "bindings" / language).rglob("*.*")
    wrappers = "".join(path.read_text() for path in paths if path.name not in RAW_LAYERS)
    for function in re.findall(r"(amplux_\w+)\(", ADDITION):
        assert function in wrappers
    page = (root / f"docs/{language}.md").read_text()
    tables = "".join(re.findall(r"^\|.*", page, re.MULTILINE))
    for name in ("set_clumping", "(set_)?patience", "clumping"):
        assert re.search(rf"\b{name}\b", tables)


def test_a_fortran_program_can_call_the_new_functions(root, tmp_path):
    shutil.copytree(PROJECT / "bindings/fortran", tmp_path, dirs_exist_ok=True)
    shutil.copytree(root / "bindings/fortran", tmp_path, dirs_exist_ok=True)
    modules = re.findall(r"^ +(amplux\w*\.f90)", (tmp_path / "CMakeLists.txt").read_text(), re.M)
    (tmp_path / "clumps.c").write_text(IMPLEMENTATION)
    (tmp_path / "main.f90").write_text(FORTRAN_PROGRAM)
    execute([tool("cc"), "-c", f"-I{root}", "clumps.c"], tmp_path)
    inputs = [*modules, "main.f90", "clumps.o", *pkg_config("amplux", "--libs")]
    execute([tool("gfortran"), "-std=f2018", *inputs, "-o", "main"], tmp_path)
    # The axis of blocks, of length 1, comes first in C, and the flag has its default.
    assert float(execute([tmp_path / "main"], tmp_path).stdout) == 1317
