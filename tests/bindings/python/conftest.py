import subprocess
import sys
import textwrap

import numpy as np
import pytest

import amplux

# Every child process starts with a simulation whose runs can be made as long as one likes.
PRELUDE = """
import amplux, numpy as np, warnings
warnings.simplefilter("ignore", amplux.AmpluxWarning)  # of runs that are short or cancelled
def make(absorption=0.2):
    sim = amplux.Simulation(amplux.CartesianGrid([0, 1, 2], [0, 1], [0, 1]))
    sim.set_medium(absorption, 2.0)
    sim.add_point_source((0.5, 0.5, 0.5))
    return sim
sim = make()
"""


@pytest.fixture
def grid():
    return amplux.CartesianGrid([0, 1, 3], [0, 1, 2, 3], [0, 0.5, 1, 2, 3])


@pytest.fixture
def sim(grid):
    sim = amplux.Simulation(grid)
    sim.set_medium(0.3, 0.5)
    sim.add_point_source((0.4, 1.3, 2.2))
    sim.add_camera("top", (0, 0, 1), (0, 1, 0), (1.5, 1.5, 0), (4, 3), (8, 5))
    return sim


@pytest.fixture
def python_command():
    return lambda code: [sys.executable, "-c", PRELUDE + textwrap.dedent(code)]


@pytest.fixture
def run_python(python_command):
    """Runs code in a new interpreter, which must end cleanly and silently; returns its output."""

    def run(code):
        done = subprocess.run(python_command(code), capture_output=True, text=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()

    return run


@pytest.fixture
def dust():
    """Grey dust that scatters a third of what it meets."""
    return amplux.Dust([1e-8, 1e-2], absorption=2.0, scattering=1.0)


@pytest.fixture
def dusty(dust):
    """A star in a small dusty box, in three bins of wavelength, with its light polarised."""
    edges = np.linspace(-1e11, 1e11, 4)
    grid = amplux.CartesianGrid(edges, edges[::3], edges)
    sim = amplux.Simulation(grid, wavelengths=[1e-7, 1e-6, 1e-5, 1e-3], polarization=True)
    sim.add_dust(dust, 1e-12)
    sim.add_point_source((1e9, 2e9, 3e9), 4e26, amplux.Blackbody(5000))
    sim.add_camera("side", (0, 1, 0), pixels=(5, 4))
    return sim


def eight_boxes():
    lower = np.array(list(np.ndindex(2, 2, 2))) * [1.0, 1.5, 2.0] - [1, 1.5, 2]
    return lower, np.add(lower, [1, 1.5, 2])


GRIDS = {
    "cartesian": lambda: amplux.CartesianGrid([-1, 0.2, 1], [-1.5, 0, 1, 1.5], [-2, 2]),
    "spherical 1D": lambda: amplux.SphericalGrid([0.2, 1, 2]),
    "spherical in phi": lambda: amplux.SphericalGrid([0, 1, 2], phi_edges=[-1, 0.5, 2, 4]),
    "spherical 3D": lambda: amplux.SphericalGrid([0.5, 1, 2], [0.3, 1, 2, 3], [1, 2, 3, 4, 6.5]),
    "cylindrical 2D": lambda: amplux.CylindricalGrid([0.3, 1, 2], [-2, -1, 0.5, 1]),
    "cylindrical 3D": lambda: amplux.CylindricalGrid([0, 1, 2], [-1, 0.5, 1], [0, 1, 2, 3]),
    "blocks": lambda: amplux.BlockGrid(*eight_boxes(), (2, 1, 3)),
    "patches": lambda: amplux.PatchGrid(
        [(0, 0, 0), (-1, -1.5, -2)], [(1, 1.5, 1), (1, 1.5, 2)], [(2, 2, 2), (2, 2, 4)]
    ),
    "octree": lambda: amplux.OctreeGrid.from_particles(
        [(0.6, 1.1, 1.9), (0.1, 0.2, 0.3)], (-1, -1.5, -2), (1, 1.5, 2), max_particles=1
    ),
    "voronoi": lambda: amplux.VoronoiGrid(
        np.random.default_rng(1).uniform(-1, 1, (12, 3)), (-1, -1.5, -2), (1, 1.5, 2)
    ),
}


@pytest.fixture(params=GRIDS)
def any_grid(request):
    return GRIDS[request.param]()
