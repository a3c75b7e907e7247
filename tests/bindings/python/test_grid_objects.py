"""Grids of every kind are ordinary Python objects, and take and give arrays as a user expects."""

import pickle

import numpy as np
import pytest

import amplux

UNIT_CUBE = [0, 1], [0, 1], [0, 1]


def lit(grid, **settings):
    sim = amplux.Simulation(grid, **settings)
    sim.set_medium(0.5, 0.5)
    sim.add_point_source((0.1, 0.6, 0.3))
    return sim


@pytest.fixture
def patches():
    return amplux.PatchGrid([(0, 0, 0)] * 2, [(2, 3, 4), (1, 1, 2)], [(2, 3, 4), (2, 2, 4)])


def test_a_pickled_grid_has_the_same_cells_in_the_same_order(any_grid):
    again = pickle.loads(pickle.dumps(any_grid))
    assert (type(again), repr(again)) == (type(any_grid), repr(any_grid))
    np.testing.assert_allclose(again.volumes, any_grid.volumes, rtol=1e-12)
    np.testing.assert_allclose(again.centers, any_grid.centers, atol=1e-12)


def test_a_camera_by_default_sees_the_whole_of_any_grid(any_grid):
    sim = amplux.Simulation(any_grid)
    sim.add_volume_source(any_grid.volumes)
    sim.add_camera("view", (1, 2, 3), center=(0.3, 0, -0.2), pixels=24)
    image = sim.run(2000, fields=False).image("view").value
    assert image[1:-1, 1:-1].sum() > 0.98 * image.sum()
    seen = image.mean() * np.prod(sim.cameras["view"].field_of_view)
    assert seen == pytest.approx(any_grid.volumes.sum() / (4 * np.pi), rel=0.05)


def test_a_tally_goes_straight_into_the_inner_cells_of_a_hosts_state(any_grid):
    result = lit(any_grid).run(200)
    state = np.full((5, *(n + 2 for n in any_grid.shape)), np.nan, np.float32)
    inner = (slice(1, -1),) * len(any_grid.shape)
    heating = state[(4, *inner)]
    assert result.heating.fetch(out=heating) is heating
    result.force.fetch("error", out=np.moveaxis(state[(slice(3), *inner)], 0, -1))
    np.testing.assert_allclose(heating, result.heating.value, rtol=1e-6)
    np.testing.assert_allclose(state[(1, *inner)], result.force.error[..., 1], rtol=1e-6)
    assert np.isfinite(state).sum() == 4 * heating.size


@pytest.mark.parametrize(
    "out",
    [[0.0], np.zeros((4, 3, 2)), np.zeros((2, 3, 4), int), np.broadcast_to(0.0, (2, 3, 4))],
    ids=["list", "shape", "integers", "read-only"],
)
def test_an_array_that_cannot_take_a_tally_is_refused(out, sim):
    result = sim.run(10)
    for tally in (result.absorbed, pickle.loads(pickle.dumps(result.absorbed))):
        with pytest.raises(amplux.InvalidInputError, match=r"^out "):
            tally.fetch(out=out)


def test_patches_are_joined_and_split_in_the_order_of_their_cells(patches):
    x_coarse = np.broadcast_to(np.array([0.5, 1.5])[:, None, None], (2, 3, 4))
    x_fine = np.broadcast_to(np.array([0.25, 0.75])[:, None, None], (2, 2, 4))
    np.testing.assert_allclose(patches.join([x_coarse, x_fine]), patches.centers[:, 0])
    np.testing.assert_allclose(patches.split(patches.centers)[1][..., 0], x_fine)
    assert patches.join(iter([1, 2])).tolist() == [1] * 24 + [2] * 16
    assert [part.shape for part in patches.split(np.zeros((7, 40, 3)))][1] == (7, 2, 2, 4, 3)
    assert patches.split(np.zeros((40, 40)), axis=-1)[0].shape == (40, 2, 3, 4)
    assert patches.split(lit(patches).run(10).absorbed)[0][0, 0, 0] == 0  # covered


def test_arrays_that_do_not_fit_the_patches_are_refused(patches):
    with pytest.raises(amplux.InvalidInputError, match=r"arrays\[1\].*\(4, 2, 2\).*\(2, 2, 4\)"):
        patches.join([0, np.zeros((4, 2, 2))])
    with pytest.raises(amplux.InvalidInputError, match="2 patches"):
        patches.join([0])
    for flat in (np.zeros(39), np.zeros((40, 40))):
        with pytest.raises(amplux.InvalidInputError, match=r"flat.*40 cells"):
            patches.split(flat)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("r_edges", lambda: amplux.SphericalGrid([-1, 1])),
        ("theta_edges", lambda: amplux.SphericalGrid([0, 1], [0, 90, 180])),
        ("phi_edges", lambda: amplux.CylindricalGrid([0, 1], [0, 1], [0, 360])),
        ("z_edges", lambda: amplux.CylindricalGrid([0, 1], None)),
        ("cells_per_block", lambda: amplux.BlockGrid([(0, 0, 0)], [(1, 1, 1)], (4, 4))),
        ("cells_per_block", lambda: amplux.BlockGrid([(0, 0, 0)], [(1, 1, 1)], 2.5)),
        ("block 1", lambda: amplux.BlockGrid([(0, 0, 0)] * 2, [(1, 1, 1)] * 2, 2)),
        ("lower", lambda: amplux.BlockGrid((0, 0, 0), (1, 1, 1), 2)),
        ("comm", lambda: amplux.BlockGrid([(0, 0, 0)], [(1, 1, 1)], 2, comm=0)),
        ("cells", lambda: amplux.PatchGrid([(0, 0, 0)], [(1, 1, 1)], [(2, 2, 0.5)])),
        ("widths", lambda: amplux.OctreeGrid([(0, 0, 0)], [-1])),
        ("grid", lambda: amplux.OctreeGrid.from_density("grid", 1)),
        ("max_level", lambda: amplux.OctreeGrid.from_particles([(0, 0, 0)], *np.eye(3)[:2], 1, -1)),
        ("site", lambda: amplux.VoronoiGrid([(0.5, 0.5, 0.5)] * 2, (0, 0, 0), (1, 1, 1))),
        ("upper", lambda: amplux.VoronoiGrid([(0.5, 0.5, 0.5)], (0, 0, 0), 1)),
        ("outer_radius", lambda: amplux.Shell(2, 1)),
        ("arms", lambda: amplux.ExponentialDisk(1, 0.1, arms=2.5)),
        ("half_angle", lambda: amplux.Torus(1, 2, 0, 0, half_angle=45)),
    ],
)
def test_a_bad_grid_or_geometry_is_refused_by_name(name, make):
    with pytest.raises(amplux.InvalidInputError, match=name):
        make()


def test_mass_that_misses_the_grid_is_reported(grid):
    with pytest.warns(amplux.AmpluxWarning, match="75% of the mass") as caught:
        density = grid.deposit([(1.5, 1.5, 1.5), (9, 0, 0)], [1, 3], 0.2)
    assert caught[0].filename == __file__
    assert (density * grid.volumes).sum() == pytest.approx(1)
    with pytest.warns(amplux.AmpluxWarning, match=r"96\.3% of the mass"):  # 26 of 27
        assert amplux.CartesianGrid(*UNIT_CUBE).resample(grid, 2.0).item() == pytest.approx(2)


@pytest.mark.filterwarnings("error")
def test_densities_go_into_the_callers_array_with_no_warning_if_all_is_there(grid):
    out = np.zeros((4, 3, 2), np.float32).T
    assert grid.deposit([(1.5, 1.5, 1.5)], 16, 0.5, length_unit=2, out=out) is out
    assert (out * grid.volumes).sum() == pytest.approx(2)
    octree = amplux.OctreeGrid.from_density(grid, out, max_mass_fraction=0.05)
    assert (octree.resample(grid, out) * octree.volumes).sum() == pytest.approx(2)
    np.testing.assert_allclose(octree.widths.prod(axis=1), octree.volumes)


@pytest.mark.parametrize(
    "geometry",
    [
        amplux.Shell(0.5, 2, power=2),
        amplux.FlaredDisk(0.5, 2, 1, scale_height=0.3, reference_radius=1, flaring=1.1),
        amplux.Torus(0.5, 2, power=1, polar_index=2, half_angle=0.7),
        amplux.ExponentialDisk(1, 0.3, arms=2),
        amplux.Sersic(1, index=2),
        amplux.Plummer(1),
    ],
    ids=lambda geometry: type(geometry).__name__,
)
def test_a_geometry_holds_its_mass_or_has_its_optical_depth(geometry):
    grid = amplux.SphericalGrid([0.25, 1, 3], [0, 1, 2, np.pi])
    density = pickle.loads(pickle.dumps(geometry)).density(grid, mass=5, length_unit=2)
    assert (density * grid.volumes).sum() * 2**3 == pytest.approx(5)
    density = geometry.density(grid, optical_depth=7, opacity=3, length_unit=2)
    assert 3 * 2 * density[:, 1] @ [0.75, 2] == pytest.approx(7)


@pytest.mark.parametrize("scale", [{}, {"optical_depth": 1}, {"mass": 1, "opacity": 1}])
def test_a_geometry_needs_one_scale(scale, grid):
    with pytest.raises(amplux.InvalidInputError, match="mass, or optical_depth and opacity"):
        amplux.Plummer(1).density(grid, **scale)


def test_a_new_grid_keeps_the_sources_and_cameras_and_earlier_results(sim, patches):
    earlier = sim.run(10)
    sim.grid = patches
    with pytest.raises(amplux.InvalidInputError, match="grid"):
        sim.grid = None
    result = sim.run(10)
    assert (result.grid, result.heating.shape, earlier.heating.shape) == (patches, (40,), (2, 3, 4))
    assert (result.budget.emitted, result.budget.absorbed.value) == (1, 0)
    assert result.image("top").value.any()


def test_boundaries_are_spelt_out_and_reach_the_run():
    sim = amplux.Simulation(amplux.CartesianGrid(*UNIT_CUBE), boundaries={"x": ("open", "mirror")})
    assert sim.boundaries == {"x": ("open", "mirror"), "y": ("open",) * 2, "z": ("open",) * 2}
    sim.set_medium(0.5, density=2)
    sim.add_beam_source((0, 0.5, 0.5), (1, 0, 0))
    assert sim.run(10).budget.escaped.value == pytest.approx(np.exp(-2), rel=1e-5)
    sim.boundaries = None
    assert sim.run(10).budget.escaped.value == pytest.approx(np.exp(-1), rel=1e-5)


def test_boundaries_that_the_library_refuses_leave_every_face_as_it_was(sim):
    before = sim.boundaries, sim.run(100).budget.escaped.value
    with pytest.raises(amplux.InvalidInputError, match="periodic"):
        sim.boundaries = {"x": "mirror", "z": ("periodic", "open")}
    assert (sim.boundaries, sim.run(100).budget.escaped.value) == (
        before[0],
        pytest.approx(before[1]),
    )
