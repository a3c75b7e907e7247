"""Runs a user's commands, in an environment that knows nothing of the checkout's build."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECTS = Path(__file__).resolve().parent / "projects"
HEADER = ROOT / "capi/amplux.h"
# It checks an exact answer, and fails if it does not get it.
C_PROGRAM = ROOT / "tests/capi/programs/plain_c.c"
VERSION = ".".join(re.findall(r"#define AMPLUX_VERSION_\w+ (\d+)", HEADER.read_text()))


def attempt(*command, cwd=None, **variables):
    hidden = {"PYTHONPATH", "LD_LIBRARY_PATH", "MAKEFLAGS", "AMPLUX_PREFIX"}
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment.update({name: str(value) for name, value in variables.items()})
    return subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=1800,
    )


def run(*command, **options):
    done = attempt(*command, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def pkg_config(libdir, *arguments):
    return shlex.split(run("pkg-config", *arguments, PKG_CONFIG_PATH=libdir / "pkgconfig"))


def needed_libraries(binary):
    return set(re.findall(r"NEEDED\s+(\S+)", run("objdump", "-p", binary)))


def defined_symbols(binary, *options):
    listing = run("nm", "--defined-only", *options, binary)
    return set(re.findall(r"^[0-9a-f]+ \w (\S+)$", listing, re.MULTILINE))


class Workshop:
    """Builds from a copy of the sources.

    Every build folder is build/<name> in its copy, like the Makefile's. ccache then sees the same
    relative paths, and the core is not compiled again.
    """

    def __init__(self, folder):
        self.folder = folder
        self.source = folder / "amplux"
        self.variables = {
            "CXX": os.environ.get("CXX", "c++"),
            "CMAKE_CXX_COMPILER_LAUNCHER": shutil.which("ccache") or "",
            "CMAKE_C_COMPILER_LAUNCHER": shutil.which("ccache") or "",
            "CCACHE_BASEDIR": folder,
            # Python changes the locale that its children see.
            "CCACHE_SLOPPINESS": "locale",
            "TMPDIR": folder,
        }

    def configure(self, name, *options, source=None, **variables):
        build = self.source / "build" / name
        command = ["cmake", "-G", "Ninja", "-S", source or self.source, "-B", build, *options]
        return build, attempt(*command, **{**self.variables, **variables})

    def build(self, name, *options, **keywords):
        build, configured = self.configure(name, *options, **keywords)
        assert configured.returncode == 0, configured.stdout
        run("cmake", "--build", build, **self.variables)
        return build

    def install_and_move(self, build):
        first, moved = (self.folder / f"{build.name}-{place}" for place in ("first", "moved"))
        run("cmake", "--install", build, "--prefix", first)
        return first.rename(moved)
