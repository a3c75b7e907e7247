"""`pip install`, each way into a clean environment outside the checkout."""

import sys
import zipfile
from pathlib import Path

import pytest
from install_tools import VERSION, defined_symbols, needed_libraries, run

# A build folder like the Makefile's, for ccache.
BUILD_FOLDER = "build-dir=build/pip"

PROGRAM = """
import importlib.metadata, math
import amplux

edges = [0, 0.25, 1]
simulation = amplux.Simulation(amplux.CartesianGrid(edges, edges, edges))
simulation.set_medium(absorption=-2.0)
simulation.add_beam_source(position=(-1, 0.5, 0.5), direction=(1, 0, 0), luminosity=1.0)
assert math.isclose(simulation.run(100).budget.escaped.value, math.exp(2), rel_tol=2e-5)
print(amplux.__version__, importlib.metadata.version("amplux"), amplux.__file__)
"""


@pytest.fixture(scope="module")
def distributions(workshop):
    """The sdist, and the wheel built from it."""
    folder = workshop.folder / "dist"
    command = [sys.executable, "-m", "build", "-C", BUILD_FOLDER, "-o", folder, workshop.source]
    run(*command, cwd=workshop.folder, **workshop.variables)
    return folder


@pytest.fixture
def checkout(workshop):
    return workshop.source


@pytest.fixture
def git_url(workshop):
    git = ["git", "-C", workshop.source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "-m", "Add the sources")
    return f"git+{workshop.source.as_uri()}"


@pytest.fixture
def wheel(distributions):
    return next(distributions.glob("*.whl"))


# The wheel is built from the sdist.
@pytest.mark.parametrize("origin", ["checkout", "git_url", "wheel"])
def test_pip_installs_a_package_that_amplifies_a_beam(workshop, tmp_path, request, origin):
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]
    requirement = request.getfixturevalue(origin)
    run(*pip, "-C", BUILD_FOLDER, requirement, cwd=tmp_path, **workshop.variables)

    version, metadata_version, file = run(python, "-I", "-c", PROGRAM, cwd=tmp_path).split()
    assert version == metadata_version == VERSION
    assert tmp_path in Path(file).parents
    command = run(tmp_path / "venv/bin/amplux", "--version", cwd=tmp_path)
    assert command.split() == ["Amplux", VERSION]


def test_the_wheel_holds_a_typed_package_with_the_core_inside_it(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {"amplux", f"amplux-{VERSION}.dist-info"}
    assert (tmp_path / "amplux/py.typed").exists()
    (extension,) = tmp_path.rglob("*.so")
    assert defined_symbols(extension, "-D") == {"PyInit__capi"}
    for library in needed_libraries(extension):
        assert not library.startswith(("libamplux", "libspdlog", "libfmt", "libhwy"))
