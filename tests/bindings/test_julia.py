"""Runs the Julia package's own tests, and tries each way in which it finds the library."""

import os
import re
import shutil
import signal

import pytest

from tests.bindings.test_generator import generate, header_with
from tests.bindings.test_new_functions import ADDITION, IMPLEMENTATION
from tests.bindings.toolchain import PROJECT, execute, installed, julia, pkg_config, tool

CHECKOUT = PROJECT / "bindings/julia"
PRINT_VERSION = ["--compile=min", "-e", "using Amplux; print(Amplux.version())"]
FROM_CHECKOUT = {"JULIA_LOAD_PATH": f"{CHECKOUT}{os.pathsep}@stdlib"}


def test_the_package_passes_its_own_tests(tmp_path):
    done = julia([CHECKOUT / "test/runtests.jl"], tmp_path)
    assert re.search(r"Amplux +\| +(\d+) +\1\b", done.stdout)


def test_the_package_has_the_version_of_the_library():
    [version] = pkg_config("amplux", "--modversion")
    assert f'version = "{version}"' in (CHECKOUT / "Project.toml").read_text()


@pytest.mark.parametrize("variable", ["AMPLUX_LIBRARY", "PKG_CONFIG_PATH"])
def test_the_package_in_the_checkout_finds_the_library_through(variable, tmp_path):
    values = {
        "AMPLUX_LIBRARY": installed("libamplux.so"),
        "PKG_CONFIG_PATH": installed("amplux.pc").parent,
    }
    done = julia(PRINT_VERSION, tmp_path, **FROM_CHECKOUT, **{variable: values[variable]})
    assert [done.stdout] == pkg_config("amplux", "--modversion")


def test_a_missing_library_is_named_with_the_remedy(tmp_path):
    done = julia(PRINT_VERSION, tmp_path, check=False, AMPLUX_LIBRARY="/nowhere/libamplux.so")
    assert "cannot open /nowhere/libamplux.so: set AMPLUX_LIBRARY" in done.stderr


def test_ctrl_c_stops_a_run_and_leaves_the_simulation_usable(tmp_path):
    # Another process sends the signal, so that it arrives while the library is at work.
    program = f"""
        using Amplux
        Base.exit_on_sigint(false)
        sim = Simulation(CartesianGrid(0:1, 0:1, 0:1))
        add_point_source!(set_medium!(sim, scattering=1), (0.5, 0.5, 0.5))
        run(sim, 10)
        run(`sh -c "sleep 1; kill -{signal.SIGINT:d} $(getpid())"`, wait=false)
        try
            run(sim, 10^15)
        catch error
            println(error)
        end
        println(run(sim, 10).packets)
    """
    assert julia(["-e", program], tmp_path).stdout.split() == ["InterruptException()", "10"]


def test_a_program_can_call_new_functions_of_the_header(tmp_path):
    package = shutil.copytree(CHECKOUT, tmp_path / "bindings/julia")
    generate("--header", header_with(ADDITION, tmp_path), "--output", tmp_path)
    (tmp_path / "clumps.c").write_text(IMPLEMENTATION)
    libraries = ["-Wl,--no-as-needed", *pkg_config("amplux", "--libs")]
    execute([tool("cc"), "-shared", "-fPIC", "clumps.c", *libraries, "-o", "clumps.so"], tmp_path)
    program = """
        using Amplux
        sim = Simulation(CartesianGrid(0:2, 0:1, 0:1))
        print(sim.patience, " ")
        set_clumping!(sim, ones(2, 1, 1), 3).patience = 7
        print(run(add_point_source!(sim, (0, 0, 0)), 10).clumping)
    """
    done = julia(
        ["--compile=min", "--compiled-modules=no", "-e", program],
        tmp_path,
        JULIA_LOAD_PATH=f"{package}{os.pathsep}@stdlib",
        AMPLUX_LIBRARY=tmp_path / "clumps.so",
    )
    assert done.stdout == "2.0 2317.0"
