"""A dataset of yt arrives on its own mesh, the right way round and with all its mass."""

from functools import cache

import numpy as np
import pytest
import yt

import amplux

yt.set_log_level("error")
pytestmark = pytest.mark.filterwarnings("error::amplux.AmpluxWarning")

BOX = np.array([[0.0, 1.0], [-1.0, 1.0], [2.0, 6.0]])
UNITS = {"length_unit": (2, "km"), "mass_unit": "g"}


def random_density(shape, seed=1):
    return {("gas", "density"): (np.random.default_rng(seed).uniform(1, 2, shape), "g/cm**3")}


def mass_of(snapshot):
    return (snapshot["density"] * snapshot.grid.volumes).sum() * snapshot.grid.length_unit**3


def assert_same_cells(dataset, kind):
    """Each cell has the density that yt finds at its centre, and the masses agree."""
    snapshot = amplux.from_yt(dataset)
    grid = snapshot.grid
    assert (type(grid), amplux.Simulation(grid).length_unit) == (kind, 2000)
    total = float(dataset.all_data()["gas", "mass"].sum().to("kg"))
    assert mass_of(snapshot) == pytest.approx(total, rel=1e-10)
    assert snapshot["mass"].sum() == pytest.approx(total, rel=1e-10)

    cells = dataset.all_data()
    centers = grid.centers[grid.volumes > 0]
    x, y, z = centers.T
    around, ring = np.arctan2(y, x) % (2 * np.pi), np.hypot(x, y)
    coordinates = {
        amplux.SphericalGrid: {"r": np.hypot(ring, z), "theta": np.arctan2(ring, z), "phi": around},
        amplux.CylindricalGrid: {"r": ring, "theta": around, "z": z},
    }.get(kind, {"x": x, "y": y, "z": z})
    points = np.stack([coordinates[axis] for axis in dataset.coordinates.axis_order], axis=-1)
    holds = (np.abs(points[:, None] - cells.fcoords.d) < cells.fwidth.d / 2).all(axis=-1)
    assert (holds.sum(axis=1) == 1).all()
    expected = cells["gas", "density"].to_value("kg/m**3")[holds.argmax(axis=1)]
    np.testing.assert_allclose(snapshot["gas", "density"][grid.volumes > 0], expected, rtol=1e-12)
    return snapshot


STRETCHED = [
    np.array([0.7, 0.2, 0.1]),
    np.array([0.1, 0.3, 0.6, 1]),
    np.array([2, 1, 0.5, 0.3, 0.2]),
]
CURVED = [[1, 3], [0.5, 2.5], [0, 4]]


@pytest.mark.parametrize(
    ("options", "kind", "shape"),
    [
        ({"nprocs": 4}, amplux.CartesianGrid, (3, 4, 5)),
        ({"axis_order": ("z", "x", "y")}, amplux.CartesianGrid, (4, 5, 3)),
        ({"cell_widths": STRETCHED, "nprocs": 2}, amplux.CartesianGrid, (3, 4, 5)),
        ({"geometry": "spherical", "bbox": CURVED}, amplux.SphericalGrid, (3, 4, 5)),
        ({"geometry": "cylindrical", "bbox": CURVED}, amplux.CylindricalGrid, (3, 4, 5)),
        ({"geometry": "polar", "bbox": CURVED}, amplux.CylindricalGrid, (3, 5, 4)),
    ],
    ids=["pieces", "axis order", "stretched", "spherical", "cylindrical", "polar"],
)
def test_a_mesh_without_refinement_keeps_its_cells(options, kind, shape):
    options = {**UNITS, **options, "bbox": np.array(options.get("bbox", BOX), float)}
    dataset = yt.load_uniform_grid(random_density((3, 4, 5)), (3, 4, 5), **options)
    assert assert_same_cells(dataset, kind).grid.shape == shape


def test_angles_in_single_precision_close_the_sphere():
    bbox = np.array([[0, 1], [0, np.pi], [0, 2 * np.pi]], np.float32)
    options = {"bbox": bbox, "geometry": "spherical"}
    dataset = yt.load_uniform_grid(random_density((3, 4, 1)), (3, 4, 1), **options)
    assert amplux.from_yt(dataset).grid.volumes.sum() == pytest.approx(4 * np.pi / 3, rel=1e-12)


def amr(boxes, bbox, **options):
    """Boxes as (level, lower, upper, cells), with corners as shares of the domain."""
    bbox = np.array(bbox, float)
    grids = [
        {
            "level": level,
            "left_edge": bbox[:, 0] + np.multiply(lower, np.ptp(bbox, axis=1)),
            "right_edge": bbox[:, 0] + np.multiply(upper, np.ptp(bbox, axis=1)),
            "dimensions": cells,
            **random_density(cells, seed),
        }
        for seed, (level, lower, upper, cells) in enumerate(boxes)
    ]
    return yt.load_amr_grids(grids, np.array([4, 2, 8]), bbox, **UNITS, **options)


NESTED = [(0, (0, 0, 0), (1, 1, 1), (4, 2, 8)), (1, (0.25, 0.5, 0), (1, 1, 0.25), (6, 2, 4))]


def test_nested_grids_become_patches():
    assert_same_cells(amr(NESTED, BOX), amplux.PatchGrid)


def test_a_tree_of_equal_blocks_gives_its_leaves():
    roots = [(0, (x, 0, 0), (x + 0.5, 1, 1), (2, 2, 8)) for x in (0, 0.5)]
    corners = np.array(list(np.ndindex(2, 2, 2))) * [0.25, 0.5, 0.5]
    children = [(1, corner, np.add(corner, [0.25, 0.5, 0.5]), (2, 2, 8)) for corner in corners]
    snapshot = assert_same_cells(amr(roots + children, BOX), amplux.BlockGrid)
    assert snapshot.grid.shape == (9, 2, 2, 8)


def test_a_refined_spherical_mesh_is_cut_along_its_finest_edges():
    snapshot = assert_same_cells(amr(NESTED, CURVED, geometry="spherical"), amplux.SphericalGrid)
    assert snapshot.grid.shape == (7, 3, 10)


def test_an_octree_gives_its_leaves():
    mask = np.zeros(25, np.uint8)
    mask[[0, 2, 5]] = 8
    options = {"bbox": BOX, "num_zones": 1, "partial_coverage": 0, **UNITS}
    dataset = yt.load_octree(mask, random_density((22, 1)), **options)
    assert assert_same_cells(dataset, amplux.OctreeGrid).grid.shape == (22,)


def test_hexahedra_that_line_up_become_a_cartesian_grid():
    edges = [low + np.append(0, np.cumsum(widths)) for low, widths in zip(BOX[:, 0], STRETCHED)]
    corners, cells = yt.hexahedral_connectivity(*edges)
    dataset = yt.load_hexahedral_mesh(random_density((3, 4, 5)), cells, corners, bbox=BOX, **UNITS)
    assert_same_cells(dataset, amplux.CartesianGrid)


@cache
def particles(periodic=True, sph=True, count=16):
    random = np.random.default_rng(2)
    positions = random.uniform(*BOX.T, (count, 3))
    data = {f"particle_position_{axis}": positions[:, i] for i, axis in enumerate("xyz")}
    data["particle_mass"] = random.uniform(1, 2, count), "g"
    data["temperature"] = np.where(positions[:, 2] > 4, 300.0, 100.0), "K"
    data["particle_velocity_x"] = np.full(count, -3.0), "km/s"
    data["luminosity"] = np.full(count, 1e7), "erg/s"
    if sph:
        data["smoothing_length"] = np.full(count, 0.3), "code_length"
        data["density"] = np.full(count, 4.0), "g/km**3"
        data["dust_density"] = np.full(count, 0.04), "g/km**3"
    return yt.load_particles(data, bbox=BOX, periodicity=(periodic,) * 3, **UNITS)


@pytest.mark.parametrize(
    ("periodic", "mesh", "kind"),
    [
        (True, None, amplux.OctreeGrid),
        (False, None, amplux.OctreeGrid),
        (True, "voronoi", amplux.VoronoiGrid),
        (True, amplux.CartesianGrid([0, 1], [-1, 0, 1], [2, 3, 5, 6]), amplux.CartesianGrid),
    ],
    ids=["periodic", "open", "sites", "given grid"],
)
def test_particles_keep_their_mass_and_power_and_their_place(periodic, mesh, kind):
    dataset = particles(periodic)
    snapshot = amplux.from_yt(dataset, grid=mesh, max_particles=2)
    assert (type(snapshot.grid), snapshot.grid.length_unit) == (kind, 2000)
    total = float(dataset.all_data()["io", "particle_mass"].sum().to("kg"))
    assert mass_of(snapshot) == pytest.approx(total, rel=1e-9)
    assert snapshot["luminosity"].sum() == pytest.approx(16)
    density = snapshot["density"]
    np.testing.assert_allclose(snapshot["dust_density"], density / 100)
    np.testing.assert_allclose(snapshot["particle_velocity_x"][density > 0], -3000)
    height, temperature = snapshot.grid.centers[..., 2], snapshot["temperature"]
    cool, warm = (temperature[(abs(height - z) < 0.6) & (density > 0)].mean() for z in (3, 5))
    assert cool < 150 < 250 < warm


def test_a_kernel_reaches_as_far_as_yts_smoothing_length():
    data = {f"particle_position_{axis}": np.array([0.5]) for axis in "xyz"}
    data.update(particle_mass=np.ones(1), density=np.ones(1), smoothing_length=np.array([0.2]))
    shells = amplux.CartesianGrid([0, 0.29, 0.35, 0.65, 0.71, 1], [0, 1], [0, 1])
    density = amplux.from_yt(yt.load_particles(data), grid=shells)["density"]
    assert (density.ravel() > 0).tolist() == [False, True, True, True, False]
    assert shells.length_unit is None


def test_particles_that_miss_a_given_grid_are_reported():
    metres = [np.array(edges) * yt.units.km for edges in ([0, 2], [-2, 2], [4, 8])]
    snapshot = amplux.from_yt(particles(True), grid=amplux.CartesianGrid(*metres))
    assert snapshot.grid.length_unit == 1
    with pytest.warns(amplux.AmpluxWarning, match=r"[3-6]\d(\.\d)?% of the mass"):
        snapshot["density"]


def test_particles_without_kernels_are_sites():
    dataset = particles(sph=False)
    snapshot = amplux.from_yt(dataset)
    masses = dataset.all_data()["io", "particle_mass"].to_value("kg")
    np.testing.assert_allclose(snapshot["density"] * snapshot.grid.volumes * 2000**3, masses)
    for name, bad in [("grid", "octree"), ("grid", "sph"), ("particle_type", "stars")]:
        with pytest.raises(amplux.InvalidInputError, match=f"^{name} is"):
            amplux.from_yt(dataset, **{name: bad})


def test_what_cannot_be_read_is_refused_by_name():
    dataset = yt.load_uniform_grid(random_density((2, 2, 2)), (2, 2, 2))
    for name, call in [
        ("dataset", lambda: amplux.from_yt("snapshot.h5")),
        ("dataset", lambda: amplux.from_yt(dataset.all_data())),
        ("grid", lambda: amplux.from_yt(dataset, grid="voronoi")),
        ("'densty'.*'density'", lambda: amplux.from_yt(dataset)["densty"]),
        ("geometry", lambda: amplux.from_yt(amr(NESTED, CURVED, geometry="geographic"))),
    ]:
        with pytest.raises(amplux.InvalidInputError, match=name):
            call()
