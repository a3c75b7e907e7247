"""Rays and sources where a tracer is most easily wrong."""

import exact
import numpy as np
import pytest
from agreement import ROUNDING, assert_same_physics, assert_tally
from hypothesis import given, settings
from hypothesis import strategies as st
from setups import assert_scales, cloud

import amplux

CUBE = [np.linspace(0, 4, 5)] * 3
lanes = pytest.mark.parametrize("lanes", ["scalar", "auto"])


def traced(edges, origin, direction, absorption=0.0, **options):
    """The chord of a beam in each cell (weighted, if it is absorbed) and the power that leaves."""
    sim = amplux.Simulation(amplux.CartesianGrid(*edges), **options)
    sim.set_medium(absorption)
    sim.add_beam_source(origin, direction)
    result = sim.run(3)
    return 4 * np.pi * result.mean_intensity.value * sim.grid.volumes, result.budget.escaped.value


@lanes
@pytest.mark.parametrize(
    ("origin", "direction", "length"),
    [
        ((-1, 2, 0.5), (1, 0, 0), 4),  # along a face
        ((-1, 2, 1), (1, 0, 0), 4),  # along an edge
        ((2, 5, 1), (-0.0, -1, -0.0), 4),
        ((2, 1, 0), (1e-300, -1e-300, 1), 4),
        ((2, 1, 3), (0, 0, -1e-300), 3),
        ((2, 1, 3), (0, 1e300, 0), 3),
        ((0, 0, 2), (1, 1, 0), 4 * np.sqrt(2)),  # in a face, through edges
        ((0, 0, 0), (1, 1, 1), 4 * np.sqrt(3)),  # through corners
        ((5, 5, 5), (-1, -1, -1), 4 * np.sqrt(3)),
        ((4, 0, 4), (-1, 1, -1), 4 * np.sqrt(3)),
        ((0, 0, 0), (2, 1, 2), 6),
        ((-1, 0, 0), (1, 0, 0), 4),  # along the grid's own edges
        ((4, 4, 5), (0, 0, -1), 4),
        ((4, 2, 2), (1, 0, 0), 0),  # outwards from the boundary
        ((-1, 1, 2), (1, -1, 0), 0),  # touching an edge
        ((-1, 9, 2), (1, 0, 0), 0),  # missing the grid
    ],
)
def test_a_ray_on_faces_edges_and_corners_has_its_chord_once(origin, direction, length, lanes):
    assert traced(CUBE, origin, direction, lanes=lanes)[0].sum() == pytest.approx(length, abs=1e-5)
    escaped = traced(CUBE, origin, direction, -0.5, lanes=lanes)[1]
    assert escaped == pytest.approx(np.exp(0.5 * length), rel=ROUNDING)


axes = st.lists(st.floats(0.01, 2), min_size=1, max_size=7).map(lambda w: np.cumsum([-1, *w]))


@lanes
@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.tuples(axes, axes, axes), st.integers(0, 2**31))
def test_random_rays_have_exact_chords_on_uneven_grids(lanes, edges, seed):
    random = np.random.default_rng(seed)
    origin = random.uniform(-3, 5, 3)
    direction = [random.uniform(axis[0], axis[-1]) for axis in edges] - origin
    chords = exact.chords(edges, origin, direction)
    found = traced(edges, origin, direction, lanes=lanes)[0]
    np.testing.assert_allclose(found, chords, atol=ROUNDING * chords.sum())


@lanes
@pytest.mark.parametrize("sign", [1, -1])
def test_chords_are_exact_in_cells_whose_widths_span_ten_decades(sign, lanes):
    x = np.concatenate([[0], np.logspace(-10, 0, 21)])
    edges = [x, [-1, 0.3, 1], [-1, 1]]
    origin, direction = ((0, 0.1, 0), (1, 0.4, 0.1)) if sign > 0 else ((2, 0.6, 0), (-1, -0.2, 0))
    chords = exact.chords(edges, origin, direction)
    np.testing.assert_allclose(traced(edges, origin, direction, lanes=lanes)[0], chords, rtol=1e-5)

    # Each cell has the same optical depth, so the narrowest counts as much as the widest.
    absorption = np.broadcast_to(0.1 / np.diff(x)[:, None, None], chords.shape)
    escaped = traced(edges, origin, direction, absorption, lanes=lanes)[1]
    assert escaped == pytest.approx(np.exp(-(absorption * chords).sum()), rel=ROUNDING)


@lanes
def test_a_grid_of_one_cell_has_the_exact_chord(lanes):
    chord, _ = traced([[0, 1], [0, 2], [0, 3]], (-1, -2, -3), (1, 2, 3), lanes=lanes)
    assert chord.item() == pytest.approx(np.sqrt(14), rel=1e-6)


@pytest.mark.parametrize(
    "lamp",
    [(0.25, 0.2, 0.4), (0, 0.5, 0.4), (0, 0, 0), (1, 0.2, 0.4), (-1, 0.2, 0.4), (1, -1, 1)],
    ids=["face", "edge", "corner", "upper boundary", "lower boundary", "outer corner"],
)
@pytest.mark.parametrize("offset", [1e-7, -1e-7])
def test_a_source_on_a_face_shines_as_it_does_just_beside_it(lamp, offset):
    beside = cloud(lamp=np.add(lamp, offset), seed=2)
    assert_same_physics(cloud(lamp=lamp).run(5e4), beside.run(5e4))


@pytest.mark.parametrize("distance", [1.5, 10, 1e3, 1e6])
@pytest.mark.parametrize("towards", [(1, 0, 0), (0.48, -0.6, 0.64)])
def test_a_distant_source_follows_the_inverse_square_and_wastes_no_packets(distance, towards):
    position = 2 + 4 * distance * np.array(towards)
    sim = amplux.Simulation(amplux.CartesianGrid(*CUBE))
    sim.add_point_source(position)
    result = sim.run(1e5)
    # A cell takes about one ray in 25 of those that meet the grid.
    answer = exact.inverse_square(CUBE, position)
    assert_tally(result.mean_intensity, answer, batches=result.batches, within=0.03)
    assert_tally(result.budget.escaped, 1)


@pytest.mark.parametrize(
    ("scale", "shift"), [(1e-10, 0), (3e7, 0), (1e20, 0), (1, 2e6), (1e20, -2e6)]
)
def test_a_scaled_or_moved_model_gives_the_same_answers(scale, shift):
    assert_scales(cloud(scale=scale, shift=shift).run(1e5), cloud().run(1e5), scale, within=0.03)
