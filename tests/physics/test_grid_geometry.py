"""Rays and sources where a tracer is most easily wrong, on every grid."""

import functools

import grids
import numpy as np
import pytest
from agreement import ROUNDING, assert_same_physics, assert_tally
from grids import KINDS, beam_through, both_lanes, efforts, every_grid, every_grid_in_time, paths
from meshes import Cylinders, Spheres
from scene import Scene
from setups import assert_scales, assert_stops

import amplux

with_a_lattice = pytest.mark.parametrize("kind", [*KINDS, "voronoi_lattice"])
ray_counts = pytest.mark.parametrize("rays", [20, pytest.param(2000, marks=pytest.mark.validation)])
GRAZING = 1e-4  # a direction is held in single precision, and a flat angle magnifies its error
AXES = [(1, 0, 0), (-0.0, -1, -0.0), (1e-300, -1e-300, 1), (0, 0, -1e-300), (0, 1e300, 0)]


def chords(mesh, origin, direction, **options):
    return paths(beam_through(mesh.grid, origin, direction, **options).run(1))[0]


@with_a_lattice
def test_cells_have_their_exact_volumes(kind):
    mesh = grids.mesh(kind)
    np.testing.assert_allclose(mesh.grid.volumes.ravel(), mesh.volumes, rtol=1e-9)


@ray_counts
@both_lanes
@with_a_lattice
def test_random_rays_have_their_exact_chord_in_every_cell(kind, lanes, rays):
    mesh, random = grids.mesh(kind), np.random.default_rng(1)
    for origin, target in random.uniform(*mesh.box, (rays, 2, 3)) * [[1.5], [0.9]]:
        found = chords(mesh, origin, target - origin, lanes=lanes)
        np.testing.assert_allclose(found, mesh.chords(origin, target - origin), atol=GRAZING)


@functools.cache
def awkward_rays(kind, count):
    """Rays through two corners, or through one along an axis, and the lengths of their neighbours.

    They run along faces, edges, cones and poles, touch curved walls, and start on all of these.
    """
    mesh, random, rays = grids.mesh(kind), np.random.default_rng(2), []
    corners = np.unique(mesh.corners.round(15), axis=0)
    for i in range(count):
        corner, other = random.choice(corners, 2, replace=False)
        direction = other - corner if i % 2 else np.array(AXES[i // 2 % len(AXES)], float)
        origin = corner - random.choice([0, 4]) * direction / np.abs(direction).max()
        shifts = 1e-6 * np.concatenate([np.eye(3), -np.eye(3), grids.lattice(*[(-1, 1)] * 3)])
        lengths = [mesh.chords(origin + shift, direction).sum() for shift in shifts]
        rays.append((origin, direction, min(lengths), max(lengths)))
    return rays


@ray_counts
@both_lanes
@with_a_lattice
def test_a_ray_on_faces_edges_and_corners_has_its_chord_once(kind, lanes, rays):
    grid = grids.mesh(kind).grid
    for origin, direction, least, most in awkward_rays(kind, rays):
        result = beam_through(grid, origin, direction, -0.5, lanes=lanes).run(1)
        length = 2 * np.log(result.budget.escaped.value)
        assert least - GRAZING <= length <= most + GRAZING, (origin, direction)
        assert 0.5 * paths(result)[0].sum() == pytest.approx(np.expm1(length / 2), abs=GRAZING)


@both_lanes
@pytest.mark.parametrize(
    ("origin", "direction"),
    [((1e-11, 2e-12, 3e-12), (1, 0.3, 0.2)), ((2, 1e-11, 2e-11), (-1, 0, 0))],
    ids=["outwards", "inwards"],
)
@every_grid
def test_chords_are_exact_in_cells_whose_widths_span_ten_decades(kind, origin, direction, lanes):
    mesh = grids.graded(kind)
    exact = mesh.chords(origin, direction)
    assert exact[exact > 0].min() < 1e-9
    np.testing.assert_allclose(chords(mesh, origin, direction, lanes=lanes), exact, rtol=GRAZING)

    # Each cell has the same optical depth, so the narrowest counts as much as the widest.
    absorption = 0.01 / np.where(exact, exact, 1)
    result = beam_through(mesh.grid, origin, direction, absorption, lanes=lanes).run(1)
    assert result.budget.escaped.value == pytest.approx(np.exp(-absorption @ exact), rel=GRAZING)


@both_lanes
@every_grid
def test_a_grid_of_one_cell_has_the_exact_chord(kind, lanes):
    mesh, ray = grids.row(kind, 1), ((-0.5, -2, -3), (1.2, 2.1, 3.1))
    assert chords(mesh, *ray, lanes=lanes) == pytest.approx(mesh.chords(*ray), rel=ROUNDING)


@both_lanes
@pytest.mark.parametrize("shape", [Spheres, Cylinders])
def test_a_small_wedge_a_million_sizes_from_its_centre_has_exact_chords(shape, lanes):
    steps, far = np.array([-1, -0.2, 0.4, 1]), 2e6
    mesh = shape(far + steps, 1 + steps / far if shape is Spheres else steps, 2 + steps / far)
    random = np.random.default_rng(3)
    for _ in range(20):
        target = mesh.place(*(random.uniform(e[0], e[-1]) for e in mesh.edges))
        direction = random.normal(size=3)
        ray = target - random.uniform(0, 2) * direction, direction
        np.testing.assert_allclose(chords(mesh, *ray, lanes=lanes), mesh.chords(*ray), atol=GRAZING)


def awkward_places(kind):
    mesh = grids.mesh(kind)
    if kind in grids.CURVED_KINDS:
        r, second, phi = mesh.edges
        inside = np.mean(second[:2]), np.mean(phi[:2])
        on_walls = [(r[1], *inside), (r[1], second[1], phi[1]), (r[-1], *inside)]
        return [(0, 0, 0), (0, 0, 0.6), *(mesh.place(*point) for point in on_walls)]
    face = (0.1, -0.1, 0)
    if kind == "voronoi":
        face = (mesh.sites[0] + mesh.sites[mesh.tree.query(mesh.sites[0], 2)[1][1]]) / 2
    corner = mesh.corners[np.linalg.norm(mesh.corners, axis=1).argmin()]
    return [face, corner, (1, 0.2, 0.4), (1, -1, 1)]


@efforts
@every_grid_in_time
def test_a_source_on_a_face_a_corner_or_a_pole_shines_as_it_does_just_beside_it(kind, effort):
    scene = Scene(kind, gain=False)
    for lamp in awkward_places(kind):
        beside = scene.simulation(lamp=np.add(lamp, (1e-7, -2e-7, 1.5e-7)), seed=2)
        runs = (sim.run(2e4 * effort) for sim in (scene.simulation(lamp=lamp), beside))
        assert_same_physics(*runs, within=0.2)


@pytest.mark.parametrize("distance", [1.5, 1e3, 1e6])
@every_grid_in_time
def test_a_distant_source_follows_the_inverse_square_and_wastes_no_packets(kind, distance):
    mesh, position = grids.mesh(kind), 2.4 * distance * np.array([0.48, -0.6, 0.64])
    sim = amplux.Simulation(mesh.grid)
    sim.add_point_source(position)
    result = sim.run(5e4)
    answer = mesh.mean(lambda x: 1 / ((4 * np.pi) ** 2 * np.sum((x - position) ** 2, axis=1)))
    options = {"batches": result.batches, "slack": 3e-3 / distance, "within": 0.05}
    assert_tally(result.mean_intensity, mesh.shaped(answer), **options)
    assert_tally(result.budget.escaped, 1)


@efforts
@grids.staged("kind", KINDS, ["blocks", "voronoi", "cylinder3d"])
def test_a_scaled_or_moved_model_gives_the_same_answers(kind, effort):
    def run(**options):
        return Scene(kind, gain=False).simulation(**options).run(1e4 * effort)

    model = run()
    for scale, shift in (1e-10, 0), (1e20, 0), (1, 2e6), (3e7, -2e6):
        assert_scales(run(scale=scale, shift=shift), model, scale, within=0.15)


@grids.staged("stop", ["cancelled", "max_seconds"], ["cancelled"])
@every_grid_in_time
def test_a_cell_of_depth_1e6_reports_progress_and_can_be_stopped(kind, stop):
    sim = amplux.Simulation(grids.row(kind, 1).grid)
    sim.set_medium(scattering=1e6)
    sim.random_walk = False
    sim.add_point_source((0.6, 0, 0))
    assert_stops(sim, stop)


@every_grid
def test_a_camera_that_sees_nothing_gives_zeros_and_is_not_converged(kind):
    sim = Scene(kind, gain=False).simulation()
    sim.add_camera("blind", (0, 0, 1), center=(50, 0, 0), field_of_view=1, pixels=3)
    result = sim.run(2e3)
    image = result.image("blind")
    assert not np.any([image.value, image.error, image.relative_error, image.vov])
    assert not result.converged
