"""The other ways to build from source: alone, on the user's Kokkos, inside another project."""

import re

import pytest
from install_tools import C_PROGRAM, PROJECTS, ROOT, defined_symbols, pkg_config, run

KOKKOS_HOST = ROOT / "tests/capi/programs/kokkos_host.cpp"
NO_OTHER_KOKKOS = "-DCMAKE_DISABLE_FIND_PACKAGE_Kokkos=ON"


@pytest.fixture(scope="module")
def c_only_build(workshop):
    packages = ["Python", "Python3", "SWIG", "Catch2"]
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in packages]
    return workshop.build("c-only", *hidden, FC="no-such-compiler")


@pytest.fixture(scope="module")
def kokkos_root(c_only_build):
    """The Kokkos of the first build, to stand for one that a user installed."""
    cache = (c_only_build / "CMakeCache.txt").read_text()
    return re.search(r"^(?:AMPLUX_KOKKOS_PREFIX|Kokkos_DIR):\w+=(/.*)$", cache, re.MULTILINE)[1]


def build_host(workshop, name, *options):
    common = [f"-DAMPLUX={workshop.source}", "-DCMAKE_BUILD_TYPE=Release"]
    return workshop.build(name, *common, *options, source=PROJECTS / "subdirectory")


def test_the_c_library_builds_without_python_swig_catch2_or_fortran(workshop, c_only_build):
    prefix = workshop.install_and_move(c_only_build)
    assert not list(prefix.rglob("*fortran*"))
    libdir = next(prefix.rglob("libamplux.so")).parent
    run("cc", C_PROGRAM, *pkg_config(libdir, "--cflags", "--libs", "amplux"), cwd=prefix)
    run(prefix / "a.out")


def test_a_static_library_on_the_users_kokkos_shares_it_with_the_host(workshop, kokkos_root):
    options = [f"-DKokkos_ROOT={kokkos_root}", "-DAMPLUX_SHARED=OFF", "-DAMPLUX_FORTRAN=OFF"]
    build = workshop.build("own-kokkos", *options, "-DAMPLUX_FETCH_KOKKOS=OFF")
    prefix = workshop.install_and_move(build)
    assert not list(prefix.rglob("*.so"))

    libdir = next(prefix.rglob("libamplux.a")).parent
    run("cc", C_PROGRAM, *pkg_config(libdir, "--cflags", "--libs", "amplux"), cwd=prefix)
    run(prefix / "a.out")

    host = workshop.build(
        "own-kokkos-host",
        f"-DCMAKE_PREFIX_PATH={prefix}",
        "-DLANGUAGES=CXX",
        f"-DSOURCE={KOKKOS_HOST}",
        "-DLIBRARY=amplux::amplux;Kokkos::kokkos",
        source=PROJECTS / "package",
    )
    run(host / "user", "amplux_starts_first")


def test_a_kokkos_host_adds_amplux_as_a_subdirectory_and_shares_its_kokkos(workshop, kokkos_root):
    options = ["-DLANGUAGES=CXX", f"-DSOURCE={KOKKOS_HOST}", "-DLIBRARY=amplux::amplux"]
    build = build_host(workshop, "kokkos-host", *options, f"-DKokkos_ROOT={kokkos_root}")
    for order in ["amplux_starts_first", "host_starts_first", "host_finalizes_first"]:
        assert run(build / "user", order) == ""


def test_the_kokkos_example_gives_a_cloud_the_energy_and_momentum_of_its_light(
    workshop, kokkos_root
):
    options = [f"-DKokkos_ROOT={kokkos_root}", "-DCMAKE_BUILD_TYPE=Release"]
    build = workshop.build("in-situ", *options, source=workshop.source / "examples/in_situ/kokkos")
    assert "momentum" in run(build / "cloud")


def test_a_fortran_host_adds_amplux_as_a_subdirectory_and_installs_only_itself(workshop):
    source = ROOT / "examples/fortran/first.f90"
    options = ["-DLANGUAGES=Fortran", f"-DSOURCE={source}", "-DLIBRARY=amplux::fortran"]
    prefix = workshop.install_and_move(build_host(workshop, "fortran-host", *options))
    assert [path.name for path in prefix.rglob("*") if path.is_file()] == ["user"]
    assert "amplux_run" in defined_symbols(prefix / "bin/user")
    run(prefix / "bin/user")


def test_without_any_kokkos_the_build_stops_and_says_how_to_get_one(workshop):
    options = [NO_OTHER_KOKKOS, "-DAMPLUX_FETCH_KOKKOS=OFF", "-DAMPLUX_FORTRAN=OFF"]
    _, configured = workshop.configure("no-kokkos", *options)
    assert configured.returncode != 0
    assert "Kokkos_ROOT" in configured.stdout


def test_a_damaged_download_of_kokkos_is_refused_and_deleted(workshop, tmp_path):
    tarball = tmp_path / "downloads/trilinos_13.2.0.orig.tar.gz"
    tarball.parent.mkdir()
    tarball.write_text("half a download")
    options = [NO_OTHER_KOKKOS, "-DAMPLUX_FORTRAN=OFF"]
    _, configured = workshop.configure("damaged", *options, AMPLUX_CACHE=tmp_path)
    assert configured.returncode != 0
    assert "checksum" in configured.stdout
    assert not tarball.exists()
