"""Small meshes of every kind, for the tests that every grid must pass."""

import functools
import math

import numpy as np
import pytest
from meshes import Boxes, Cylinders, Spheres, Voronoi, lattice

import amplux

CARTESIAN_KINDS = ["cartesian", "blocks", "patches", "octree"]
CURVED_KINDS = [
    *("sphere1d", "sphere2d", "sphere3d", "sphere_wedge"),
    *("cylinder2d", "cylinder3d", "cylinder_wedge"),
]
KINDS = [*CARTESIAN_KINDS, "voronoi", *CURVED_KINDS]
CUBE = np.array([[-1.0] * 3, [1.0] * 3])
PI = np.pi

FULLEST = "blocks", "patches", "octree", "voronoi", "sphere3d", "cylinder3d"


def staged(name, values, quick=FULLEST):
    """For slow tests: `make test` takes the quick values, and `make validate` the rest."""
    later = pytest.mark.validation
    return pytest.mark.parametrize(
        name, [value if value in quick else pytest.param(value, marks=later) for value in values]
    )


every_grid_in_time = staged("kind", KINDS)
every_grid = pytest.mark.parametrize("kind", KINDS)
efforts = pytest.mark.parametrize("effort", [1, pytest.param(5, marks=pytest.mark.validation)])
every_cartesian_grid = pytest.mark.parametrize("kind", CARTESIAN_KINDS)
both_lanes = pytest.mark.parametrize("lanes", ["scalar", "auto"])


def leaves(split, box=CUBE):
    """The corners of an octree's leaves, shuffled. `split` takes a node's centre and width."""
    found, nodes = [], [box]
    while nodes:
        lower, upper = nodes.pop()
        half = (upper - lower) / 2
        if split(lower + half, 2 * half[0]):
            nodes += [(c, c + half) for c in lower + half * lattice(*[(0, 1)] * 3)]
        else:
            found.append((lower, upper))
    return np.random.RandomState(1).permutation(found).swapaxes(0, 1)


def around(*targets):
    """Splits the nodes that hold a point, down to its width; each target is (point, width)."""
    return lambda centre, width: any(
        width > finest and np.abs(centre - point).max() < width / 2 for point, finest in targets
    )


def cartesian(*edges):
    return Boxes("cartesian", *(lattice(*(e[s] for e in edges)) for s in (np.s_[:-1], np.s_[1:])))


@functools.cache
def mesh(kind):
    """Unequal cells, a few dozen at most, in or about the cube from -1 to 1."""
    r, z = [0, 0.45, 0.7, 1.2], [-1, -0.3, 0, 1]
    theta, phi = [0, 0.9, PI / 2, 2.1, PI], [-PI, -2, 0, PI / 2, PI]
    near = np.array([0.1, -0.1, 0.1])
    return {
        "cartesian": lambda: cartesian([-1, -0.5, 0.25, 1], [-1, 0, 0.5, 1], [-1, 0, 1]),
        "blocks": lambda: Boxes(kind, *leaves(around((near, 0.5))), (3, 1, 2)),
        "patches": lambda: Boxes(
            kind,
            [(0, 0, -0.5), (-1, -1, -1), (-0.5, 0, -0.5), (0, -1, -1)],
            [(0.25, 0.5, 0), (0, 1, 1), (0.5, 1, 0), (1, 1, 1)],
            [(2, 2, 2), (2, 2, 4), (4, 2, 1), (2, 2, 4)],
        ),
        "octree": lambda: Boxes(kind, *leaves(around((near, 0.25), (-near, 0.5)))),
        "voronoi": lambda: Voronoi(np.random.RandomState(2).uniform(-1, 1, (30, 3)), CUBE),
        "voronoi_lattice": lambda: Voronoi(lattice(*[(-0.75, -0.25, 0.25, 0.75)] * 3), CUBE),
        "sphere1d": lambda: Spheres(r),
        "sphere2d": lambda: Spheres([0.2, *r[1:]], [0, 0.9, 2.1, PI]),
        "sphere3d": lambda: Spheres(r, theta, phi),
        "sphere_wedge": lambda: Spheres([0.3, 0.7, 1.2], theta[1:4], [2, 3, 4.5, 6.5]),
        "cylinder2d": lambda: Cylinders([0.2, *r[1:]], z),
        "cylinder3d": lambda: Cylinders(r, z, [1, 2, 5.5, 1 + 2 * PI]),
        "cylinder_wedge": lambda: Cylinders([0.3, 0.7, 1.2], z, [-1, 0, 1.5]),
    }[kind]()


def radial(kind, r):
    """A curved mesh with one cell across, that holds the positive x axis."""
    theta, phi = ([1, 2], [-0.3, 0.4]) if "wedge" in kind else ([0, PI], [-PI, PI])
    if "cylinder" in kind:
        return Cylinders(r, [-1, 1], None if "2d" in kind else phi)
    return Spheres(r, *[theta, phi][: {"sphere1d": 0, "sphere2d": 1}.get(kind, 2)])


@functools.cache
def row(kind, cells):
    """Equal cells, in the order in which the x axis meets them between 0 and 1."""
    x, half = np.linspace(0, 1, cells + 1), 0.5 / cells
    if kind in CURVED_KINDS:
        return radial(kind, x)
    if kind == "voronoi":
        return Voronoi(lattice(x[:-1] + half, [0], [0]), [(0, -half, -half), (1, half, half)])
    each = math.gcd(cells, 8) if kind in ("blocks", "patches") else 1
    lower, upper = lattice(x[:-1:each], [-half], [-half]), lattice(x[each::each], [half], [half])
    return Boxes(kind, lower, upper, (each, 1, 1))


def graded(kind):
    """Cells that shrink towards the origin, to 1e-10 of the largest."""
    widths = 2.0 ** np.arange(-34, 1)
    if kind in CURVED_KINDS:
        return radial(kind, [0, *widths])
    if kind == "voronoi":
        directions = np.random.RandomState(3).uniform(-0.9, 0.9, (3, len(widths), 3))
        return Voronoi((directions * widths[:, None]).reshape(-1, 3), CUBE)
    if kind == "cartesian":
        return cartesian([0, *widths], [0, 0.3, 1], [0, 1])
    if kind == "patches":
        return Boxes(kind, np.zeros((len(widths), 3)), np.outer(widths, (1, 1, 1)), 2)
    corners = leaves(around((widths[0] / 2, widths[0])), np.maximum(CUBE, 0))
    return Boxes(kind, *corners, 2 if kind == "blocks" else 1)


def beam_through(grid, origin, direction, absorption=0.0, scattering=0.0, **options):
    """A unit beam, whose light stays on its line."""
    sim = amplux.Simulation(grid, **options)
    medium = (np.reshape(x, grid.shape) if np.ndim(x) else x for x in (absorption, scattering))
    sim.set_medium(*medium, phase_function="two_stream")
    sim.add_beam_source(origin, direction)
    return sim


def paths(result):
    """The path of unit light in each cell, times its mean weight there, and the error of that."""
    j, volumes = result.mean_intensity, result.grid.volumes
    return (4 * PI * j.value * volumes).ravel(), (4 * PI * j.error * volumes).ravel()
