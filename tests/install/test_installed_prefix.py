"""What a user gets from `cmake --install`, after moving it."""

import os
import re
import sys

import pytest
from install_tools import (
    C_PROGRAM,
    HEADER,
    PROJECTS,
    ROOT,
    VERSION,
    attempt,
    defined_symbols,
    needed_libraries,
    pkg_config,
    run,
)

DECLARED = set(re.findall(r"^AMPLUX_API [^(]*?(\w+)\(", HEADER.read_text(), re.MULTILINE))
CPP_PROGRAM = ROOT / "examples/cpp/first.cpp"
FORTRAN_PROGRAM = ROOT / "examples/fortran/first.f90"


@pytest.fixture
def private_kokkos(libdir):
    if "Kokkos::kokkos" in (libdir / "cmake/amplux/amplux-targets.cmake").read_text():
        pytest.skip("this installation depends on the user's own Kokkos")


def configure_user(prefix, build, **settings):
    options = [f"-D{name}={value}" for name, value in settings.items()]
    source = PROJECTS / "package"
    return attempt("cmake", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}", *options)


def test_the_shared_library_exports_the_headers_functions_and_nothing_else(libdir):
    assert "amplux_run" in DECLARED
    assert defined_symbols(libdir / "libamplux.so", "-D") == DECLARED


def test_the_static_library_has_no_other_global_symbol(libdir, private_kokkos):
    assert defined_symbols(libdir / "libamplux.a", "-g") == DECLARED


def test_the_library_is_versioned_and_has_a_soname(libdir):
    assert (libdir / "libamplux.so").resolve().name == f"libamplux.so.{VERSION}"
    soname = re.search(r"SONAME\s+(\S+)", run("objdump", "-p", libdir / "libamplux.so"))[1]
    assert re.fullmatch(r"libamplux\.so\.\d+", soname)
    assert (libdir / soname).exists()


def test_the_library_needs_only_the_compilers_runtime(libdir, private_kokkos):
    runtime = r"(lib(c|m|dl|pthread|gcc_s|stdc\+\+|g?omp)|ld-linux.*)\.so\.\d+"
    needed = needed_libraries(libdir / "libamplux.so")
    assert needed
    assert not [name for name in needed if not re.fullmatch(runtime, name)]


def test_the_command_finds_its_package_and_shows_a_result(prefix, tmp_path):
    saved = ROOT / "tests/saved/format_1/saturation.h5"
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    summary = run(prefix / "bin/amplux", "show", saved, cwd=tmp_path, PATH=path)
    assert "saturated gain" in summary


def test_no_installed_description_names_the_checkout_or_the_cache(prefix, private_kokkos):
    files = [*prefix.rglob("*.pc"), *prefix.rglob("*.cmake")]
    assert len(files) >= 5
    for file in files:
        assert str(ROOT) not in file.read_text(), file
        assert "kokkos-3.4" not in file.read_text(), file


@pytest.mark.parametrize("package", ["amplux", "amplux-fortran"])
def test_pkg_config_gives_the_version_and_only_include_flags(libdir, package):
    assert pkg_config(libdir, "--modversion", package) == [VERSION]
    assert {flag[:2] for flag in pkg_config(libdir, "--cflags", package)} == {"-I"}


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
@pytest.mark.parametrize(
    ("compiler", "source", "package"),
    [("cc", C_PROGRAM, "amplux"), ("gfortran", FORTRAN_PROGRAM, "amplux-fortran")],
    ids=["c", "fortran"],
)
def test_pkg_configs_flags_alone_build_a_program_that_runs(
    libdir, tmp_path, compiler, source, package, static
):
    flags = pkg_config(libdir, "--cflags", "--libs", package, *["--static"] * static)
    run(compiler, source, *["-static"] * static, *flags, "-o", "user", cwd=tmp_path)
    run(tmp_path / "user")
    assert ("amplux_run" in defined_symbols(tmp_path / "user")) == static


@pytest.mark.parametrize("library", ["libamplux.so", "libamplux.a"])
def test_a_host_with_its_own_hdf5_saves_and_keeps_its_handler_and_files(libdir, tmp_path, library):
    hdf5 = attempt("pkg-config", "--cflags", "--libs", "hdf5")
    if hdf5.returncode != 0:
        pytest.skip("pkg-config knows no HDF5")
    flags = pkg_config(libdir, "--static", "--cflags", "--libs", "amplux")
    flags[flags.index("-lamplux")] = libdir / library
    run("cc", PROJECTS / "hdf5_host.c", *flags, *hdf5.stdout.split(), cwd=tmp_path)
    assert run(tmp_path / "a.out", cwd=tmp_path) == ""


@pytest.mark.parametrize(
    ("language", "source", "target"),
    [
        ("C", C_PROGRAM, "amplux"),
        ("C", C_PROGRAM, "static"),
        ("CXX", CPP_PROGRAM, "amplux"),
        ("Fortran", FORTRAN_PROGRAM, "fortran"),
    ],
    ids=["c", "c-static", "cpp", "fortran"],
)
def test_a_cmake_project_in_one_language_finds_the_package(
    prefix, tmp_path, request, language, source, target
):
    if target == "static":
        request.getfixturevalue("private_kokkos")
    configured = configure_user(
        prefix,
        tmp_path,
        LANGUAGES=language,
        SOURCE=source,
        LIBRARY=f"amplux::{target}",
        VERSION=VERSION,
        COMPONENTS="" if target == "amplux" else target,
    )
    assert configured.returncode == 0, configured.stdout
    run("cmake", "--build", tmp_path)
    run(tmp_path / "user")
    assert ("amplux_run" in defined_symbols(tmp_path / "user")) == (target == "static")


@pytest.mark.parametrize(
    ("wish", "message"), [({"VERSION": "99"}, "version"), ({"COMPONENTS": "cobol"}, "NOT FOUND")]
)
def test_the_cmake_package_refuses_what_it_lacks(prefix, tmp_path, wish, message):
    configured = configure_user(prefix, tmp_path, LANGUAGES="C", SOURCE=C_PROGRAM, **wish)
    assert configured.returncode != 0
    assert message in " ".join(configured.stdout.split())
