"""Builds and runs a program in any language as a user would, against the installed library."""

import functools
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
COMPILERS = {
    ".c": ("cc", "amplux"),
    ".cpp": ("c++", "amplux"),
    ".f90": ("gfortran", "amplux-fortran"),
}


def tool(name):
    path = shutil.which(name)
    if path is None:
        pytest.skip(f"{name} is not on the PATH")
    return path


def prefix():
    if not os.environ.get("AMPLUX_PREFIX"):
        pytest.skip("set AMPLUX_PREFIX to an installation of Amplux, as `make test` does")
    return Path(os.environ["AMPLUX_PREFIX"]).resolve()


def installed(pattern):
    found = sorted(prefix().rglob(pattern))
    assert found, f"{prefix()} has no {pattern}"
    return found[0]


def execute(command, folder, *, check=True, **variables):
    """Runs a command with these variables added to its environment, or removed if None."""
    environment = {k: str(v) for k, v in (os.environ | variables).items() if v is not None}
    done = subprocess.run(
        [str(word) for word in command],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert not check or done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done


def write_inputs(folder):
    """The files that the programs about lines read. Returns the folder."""
    shutil.copy(PROJECT / "examples/python/model_maser.dat", folder / "molecule.dat")
    (folder / "dust.txt").write_text("1 10 20\n2 5 4\n4 3 1\n")
    (folder / "index.txt").write_text("1 1.5 0.1\n2 1.4 0.2\n4 1.7 0.3\n")
    return folder


def pkg_config(package, *options):
    command = [tool("pkg-config"), *options, package]
    path = installed("amplux.pc").parent
    return shlex.split(execute(command, PROJECT, PKG_CONFIG_PATH=path).stdout)


def build(source, folder, *before, package=None):
    """Compiles with pkg-config's flags, and with whatever flags and sources go `before`."""
    compiler, usual_package = COMPILERS[source.suffix]
    flags = pkg_config(package or usual_package, "--cflags", "--libs")
    program = folder / source.stem
    execute([tool(compiler), *before, source, *flags, "-o", program], folder)
    return program


@functools.cache
def _julia_depot():
    """Holds the precompiled package for all tests, away from the user's own depot."""
    return tempfile.TemporaryDirectory(prefix="amplux-julia-")


def julia(arguments, folder, **variables):
    """Runs Julia with the installed package, which must find its library unaided."""
    defaults = {
        "JULIA_LOAD_PATH": f"{prefix() / 'share/amplux/julia/Amplux'}{os.pathsep}@stdlib",
        "JULIA_DEPOT_PATH": _julia_depot().name,
        "AMPLUX_LIBRARY": None,
        "PKG_CONFIG_PATH": None,
    }
    command = [tool(os.environ.get("JULIA", "julia")), "--startup-file=no", "-O0", *arguments]
    return execute(command, folder, **(defaults | variables))


@functools.cache
def _precompile_julia():
    """Apart from any program, since a newer Julia reports it on the standard error."""
    julia(["--compile=min", "-e", "using Amplux"], _julia_depot().name)


def run(source, folder, *before):
    """Builds a program if its language needs that, and runs it in `folder` with no argument."""
    if source.suffix == ".py":
        return execute([sys.executable, source], folder, MPLBACKEND="Agg")
    if source.suffix == ".jl":
        _precompile_julia()
        # Compiling would take most of a short script's time. The package's own tests do compile.
        # A newer Julia would give the library its own exp, log and pow, which round otherwise.
        return julia(["--compile=min", source], folder, LD_PRELOAD="libm.so.6")
    return execute([build(source, folder, *before)], folder)
