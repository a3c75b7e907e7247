"""The header is the one source of every binding."""

import re
import sys

import pytest

from tests.bindings.toolchain import PROJECT, execute, julia, tool

HEADER = (PROJECT / "capi/amplux.h").read_text()
# Found without the generator's own parser, so that it cannot hide a function that it drops.
FUNCTIONS = re.findall(r"^AMPLUX_API\b[^;(]*?(\w+)\(", HEADER, flags=re.MULTILINE)
FORTRAN, JULIA, DOCS = "bindings/fortran/amplux_c.f90", "bindings/julia/src/capi.jl", "docs/api.md"

ADDITION = """
/** @name Novelties */

/** A way to mix. */
typedef enum amplux_mix {
  AMPLUX_MIX_SUM = 4, /**< Adds up. */
  AMPLUX_MIX_PRODUCT  /**< Multiplies. */
} amplux_mix;

/**
 * Costs $1, and does something "new".
 * @param[out] total What it comes to.
 */
AMPLUX_API amplux_status amplux_novelty(const char* text, const double pair[2], float local,
                                        amplux_mix mix, double* total);
"""
IMPLEMENTATION = """
#include "amplux.h"
amplux_status amplux_novelty(const char* text, const double pair[2], float local, amplux_mix mix,
                             double* total) {
  *total = text[0] + 10 * pair[1] + local + 1000 * mix;
  return AMPLUX_OK;
}
"""
TOTAL = ord("A") + 10 * 2 + 0.5 + 1000 * 5
ODD_SETTER = """
/** Sets something. @param values {} */
amplux_status amplux_set_odd(amplux_simulation* simulation, const amplux_array* values);
"""


def generate(*arguments, check=True):
    tool("swig")
    command = [sys.executable, "-m", "generate", *arguments]
    return execute(command, PROJECT / "bindings/swig", check=check)


def header_with(addition, folder):
    start, end, rest = HEADER.rpartition("#ifdef __cplusplus")
    path = folder / "amplux.h"
    path.write_text(start + addition + end + rest)
    return path


@pytest.fixture(scope="module")
def grown(tmp_path_factory):
    """The generated files of a header with one more function, and a library that has it."""
    folder = tmp_path_factory.mktemp("grown")
    generate("--header", header_with(ADDITION, folder), "--output", folder)
    (folder / "novelty.c").write_text(IMPLEMENTATION)
    execute([tool("cc"), "-shared", "-fPIC", "novelty.c", "-o", "libnovelty.so"], folder)
    return folder


def test_the_committed_files_are_current():
    generate("--check")


def test_the_check_names_every_file_that_lacks_a_new_function(tmp_path):
    done = generate("--check", "--header", header_with(ADDITION, tmp_path), check=False)
    assert done.returncode == 1
    assert all(f"{name} is stale" in done.stderr for name in (FORTRAN, JULIA, DOCS))


@pytest.mark.parametrize(
    ("name", "form"), [(FORTRAN, 'name="{}"'), (JULIA, "entry(:{})"), (DOCS, "### `{}`")]
)
def test_every_function_is_in_each_generated_file(name, form):
    text = (PROJECT / name).read_text()
    assert "amplux_run" in FUNCTIONS
    assert [function for function in FUNCTIONS if form.format(function) not in text] == []


@pytest.mark.parametrize("sources", ["fortran/**/*.*", "julia/src/**/*.jl", "cpp/**/*.hpp"])
def test_each_native_layer_uses_every_function(sources):
    generated = {PROJECT / FORTRAN, PROJECT / JULIA}
    paths = set((PROJECT / "bindings").glob(sources)) - generated
    words = {word for path in paths for word in re.findall(r"\w+", path.read_text())}
    assert [function for function in FUNCTIONS if function not in words] == []


def test_a_new_function_can_be_called_from_fortran(grown):
    (grown / "main.f90").write_text("""
        use amplux_c
        real(c_double) :: total
        if (amplux_novelty("A", [1d0, 2d0], 0.5, AMPLUX_MIX_PRODUCT, total) /= AMPLUX_OK) stop 1
        print *, total
        end
    """)
    sources = [FORTRAN, "main.f90", grown / "libnovelty.so"]
    execute([tool("gfortran"), "-std=f2018", *sources, "-o", "main"], grown)
    assert float(execute([grown / "main"], grown).stdout) == TOTAL


def test_a_new_function_can_be_called_from_julia(grown):
    program = f"""
        import Libdl
        entry(name) = Libdl.dlsym(Libdl.dlopen("./libnovelty.so"), name)
        include("{JULIA}")
        total = Ref(0.0)
        @assert amplux_novelty("A", [1.0, 2.0], 0.5, AMPLUX_MIX_PRODUCT, total) == AMPLUX_OK
        print(total[])
    """
    assert float(julia(["-e", program], grown).stdout) == TOTAL


def test_a_new_function_reaches_the_python_module(grown):
    interface = PROJECT / "bindings/swig/amplux.i"
    execute([tool("swig"), "-python", f"-I{grown}", "-o", "wrap.c", interface], grown)
    assert re.search(r'{ *"amplux_novelty", *_wrap_', (grown / "wrap.c").read_text())


def test_a_new_function_is_documented_from_its_comment(grown):
    section = (grown / DOCS).read_text().partition("\n## Novelties\n")[2]
    assert 'Costs $1, and does something "new".' in section
    assert "| `total` | Output. What it comes to. |" in section
    assert "| `AMPLUX_MIX_PRODUCT` | 5 | Multiplies. |" in section


@pytest.mark.parametrize(
    ("addition", "complaint"),
    [
        ("amplux_status amplux_odd(long double x);\n", "amplux_odd uses the type long double"),
        ("#define AMPLUX_RUN 1\n", "are one name in Fortran"),
        (ODD_SETTER.format("By cell."), "values of amplux_set_odd needs [array], [cell array]"),
        (ODD_SETTER.format("[cell array, furlong]"), "has the unknown annotation [furlong]"),
    ],
)
def test_what_a_language_cannot_express_is_refused_by_name(tmp_path, addition, complaint):
    done = generate("--header", header_with(addition, tmp_path), "--output", tmp_path, check=False)
    assert done.returncode == 2
    assert complaint in done.stderr
    assert not (tmp_path / "docs").exists()


def test_every_function_is_tried_by_the_tests_of_the_c_interface():
    text = "".join(path.read_text() for path in (PROJECT / "tests/capi").glob("*/*.[ch]*"))
    words = set(re.findall(r"\w+", text))
    assert [function for function in FUNCTIONS if function not in words] == []
