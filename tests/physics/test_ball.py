"""One glowing, scattering and amplifying ball on every grid, and the sizes at which gain wins."""

import functools

import exact
import numpy as np
import pytest
from agreement import assert_budget_closes, assert_tally
from grids import CUBE, KINDS, PI, lattice, leaves, staged
from setups import assert_critical_at_size_one

import amplux

ABSORPTION, SCATTERING = -0.5, 1.5  # in a ball of radius 1, which sends out 1.93 times its power
FIELD, PIXELS = 2.4, 3
VIEWS = {"pole": (0, 0, 1), "oblique": (2, -6, 3)}
QUADRATURE = 1e-4  # the error of exact.glowing_ball; see the test of it
# For c = 1.3, in mean free paths: Sood, Forster & Parsons, LA-13511.
CRITICAL_RADIUS = {"sphere": 2.42482498, "cylinder": 1.72500292}


def ball_grid(kind, n):
    """A grid about the unit ball, with cells 1 / n wide at its surface; 1.25 / n in the octree."""
    r, z, theta = (
        np.linspace(0, 1, n + 1),
        np.linspace(-1.25, 1.25, 5 * n // 2 + 1),
        np.linspace(0, PI, 8),
    )
    box, phi = 1.25 * CUBE, np.linspace(0, 2 * PI, 8)

    def tree(finest):
        def split(centre, width):
            return width > finest and abs(np.linalg.norm(centre) - 1) < width

        return leaves(split, box)

    if kind == "blocks":
        return amplux.BlockGrid(*tree(5.1 / n), 5)
    if kind == "patches":
        corners = np.outer([2.5, 1.25], (1, 1, 1))
        return amplux.PatchGrid(-corners, corners, np.full((2, 3), 5 * n // 2))
    if kind == "octree":
        lower, upper = tree(1.3 / n)
        return amplux.OctreeGrid((lower + upper) / 2, (upper - lower)[:, 0])
    if kind == "voronoi":
        sites = lattice(*[z[1:-1]] * 3)
        random = np.random.RandomState(1)
        near = abs(np.linalg.norm(sites, axis=1) - 1) < 2.5 / n
        sites = sites[near | (random.random(len(sites)) < 0.05)]
        return amplux.VoronoiGrid(sites + random.uniform(-0.5, 0.5, sites.shape) / n, *box)
    if "sphere" in kind:
        return amplux.SphericalGrid(r, *[theta, phi][: int(kind[-2]) - 1])
    if "cylinder" in kind:
        return amplux.CylindricalGrid(r, z, phi if "3d" in kind else None)
    return amplux.CartesianGrid(z, z, z)


@functools.cache
def solution(nodes=200):
    return exact.glowing_ball(ABSORPTION, SCATTERING, FIELD, PIXELS, nodes)


def run_ball(kind, n, histories, **options):
    grid = ball_grid(kind, n)
    share = grid.resample(amplux.SphericalGrid([0, 1]), 1.0)
    sim = amplux.Simulation(grid, **options)
    sim.set_medium(ABSORPTION, SCATTERING, density=share)
    sim.add_volume_source(share * grid.volumes / (4 * PI / 3))
    for name, direction in VIEWS.items():
        sim.add_camera(name, direction, field_of_view=FIELD, pixels=PIXELS)
    return sim.run(histories, fields=False)


@pytest.mark.parametrize(
    ("n", "histories"), [(8, 4e4), pytest.param(32, 1e6, marks=pytest.mark.validation)]
)
@staged("kind", [kind for kind in KINDS if "wedge" not in kind])
def test_the_ball_has_the_same_power_and_images_on_every_grid(kind, n, histories):
    # Cells of width h keep the mass, and blur the surface with a variance of h^2 / 6. A pixel then
    # changes by h^2 / 12 times the image's Laplacian, which is under 8 peaks over a pixel's area:
    # by h^2 times the peak. The power gets h^2 too. The spherical grids hold the ball exactly.
    blur = 0 if "sphere" in kind else ((1.25 if kind == "octree" else 1) / n) ** 2
    escaped, direct, scattered = solution()
    result = run_ball(kind, n, histories, criticality_check=n > 8)
    assert_tally(result.budget.escaped, escaped, slack=QUADRATURE + blur, within=0.01)
    for name in VIEWS:
        for component, answer in ("direct", direct), ("scattered", scattered):
            slack = QUADRATURE + blur * answer.max() / answer
            assert_tally(result.image(name, component), answer, slack=slack, within=0.03)
    assert_budget_closes(result)


def test_the_balls_solution_is_fine_enough_and_its_images_hold_its_power():
    for coarse, fine in zip(solution(), solution(400), strict=True):
        np.testing.assert_allclose(coarse, fine, rtol=QUADRATURE)
    escaped, *images = solution()
    assert 4 * PI * FIELD**2 * sum(images).mean() == pytest.approx(escaped, rel=QUADRATURE)


def test_the_balls_solution_diverges_at_the_published_radius():
    def escaped(radius):
        return exact.glowing_ball(-0.3 * radius, 1.3 * radius, FIELD, 1, 200)[0]

    assert escaped(0.999 * CRITICAL_RADIUS["sphere"]) > 100
    assert escaped(1.001 * CRITICAL_RADIUS["sphere"]) < -100


def reactor(shape, dimensions, size):
    r, phi = np.linspace(0, size * CRITICAL_RADIUS[shape], 4), np.linspace(0, 2 * PI, 4)
    if shape == "sphere":
        grid = amplux.SphericalGrid(r, *[phi / 2, phi][: dimensions - 1])
    else:
        grid = amplux.CylindricalGrid(r, [-1e5, 0, 1e5], phi if dimensions == 3 else None)
    sim = amplux.Simulation(grid)
    sim.set_medium(-0.3, 1.3, phase_function="isotropic")
    sim.add_point_source((0, 0, 0))
    return sim


@staged(
    "body",
    [("sphere", 1), ("sphere", 2), ("sphere", 3), ("cylinder", 2), ("cylinder", 3)],
    quick=[("sphere", 1), ("cylinder", 2)],
)
def test_spheres_and_cylinders_turn_critical_at_the_published_radius(body):
    assert_critical_at_size_one(lambda size: reactor(*body, size).estimate_multiplication())


@pytest.mark.parametrize(
    ("margin", "histories"), [(0.03, 100), pytest.param(0.01, 1000, marks=pytest.mark.validation)]
)
@pytest.mark.parametrize("shape", CRITICAL_RADIUS)
def test_a_body_just_past_its_critical_radius_is_refused_and_one_short_runs(
    shape, margin, histories
):
    with pytest.raises(amplux.SupercriticalError):
        reactor(shape, 2, 1 + margin).run(1e9)
    assert reactor(shape, 2, 1 - margin).run(histories).multiplication < 1
