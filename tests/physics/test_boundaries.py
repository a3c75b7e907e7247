"""Periodic and mirror boundaries on the grids that fill a box."""

import exact
import grids
import numpy as np
import pytest
from agreement import ROUNDING, assert_agrees, assert_budget_closes, assert_same_tally, assert_tally
from grids import beam_through, both_lanes, efforts, every_cartesian_grid
from scene import Scene
from setups import assert_critical_at_size_one

import amplux

both_walls = pytest.mark.parametrize("walls", ["periodic", "mirror"])
BOXES = [*grids.CARTESIAN_KINDS, "voronoi_lattice"]
every_box = pytest.mark.parametrize("kind", BOXES)
every_box_in_time = grids.staged("kind", BOXES, ["cartesian", "blocks"])
walls_and_flights = pytest.mark.parametrize(
    ("walls", "forced"),
    [
        ("periodic", True),
        ("mirror", False),
        pytest.param("periodic", False, marks=pytest.mark.validation),
        pytest.param("mirror", True, marks=pytest.mark.validation),
    ],
)
CRITICAL_HALF_THICKNESS = 0.93772556  # for c = 1.3: Sood, Forster & Parsons, LA-13511
ORDINATES = 5e-4  # the error of the discrete ordinates


def slab(kind, walls, **options):
    boundaries = {"x": walls, "y": walls}
    return amplux.Simulation(grids.mesh(kind).grid, boundaries=boundaries, **options)


@both_lanes
@both_walls
@every_box
def test_a_beam_leaves_its_heat_where_the_walls_send_it(kind, walls, lanes):
    mesh, absorption = grids.mesh(kind), Scene(kind).absorption
    origin, direction = np.array([0.3, -0.2, -1]), np.array([6, -3, 0.7]) / np.sqrt(45.49)
    options = {"boundaries": {"x": walls, "y": walls}, "lanes": lanes, "speed_of_light": 1}
    result = beam_through(mesh.grid, origin, direction, absorption, **options).run(3)

    power, heating, force = 1, 0, 0
    while origin[2] < 1 - 1e-9:
        cells, lengths = mesh.segments(origin, direction)
        cells, lengths = cells[cells >= 0], lengths[cells >= 0]
        powers = power * np.exp(-np.cumsum([0, *(absorption[cells] * lengths)]))
        taken, power = mesh.by_cell(cells, -np.diff(powers)), powers[-1]
        heating, force = heating + taken, force + np.outer(taken, direction)
        origin = origin + lengths.sum() * direction
        flip = np.where((abs(origin) > 1 - 1e-9) & [True, True, False], -1, 1)
        origin, direction = (
            (origin * flip, direction) if walls == "periodic" else (origin, direction * flip)
        )
    tolerance = 10 * ROUNDING * abs(heating).max()
    np.testing.assert_allclose(result.heating.value.ravel(), heating, atol=tolerance)
    np.testing.assert_allclose(result.force.value.reshape(-1, 3), force, atol=tolerance)
    assert result.budget.escaped.value == pytest.approx(power, rel=10 * ROUNDING)


@efforts
@grids.staged("forced", [False, True], [True])
@every_cartesian_grid
def test_an_octant_with_mirrors_equals_the_whole_model(kind, forced, effort):
    scene = Scene(kind)
    mesh, lamp, corner = scene.mesh, np.array([0.1, -0.3, 0.4]), np.array([-1, 1, -1])
    medium = 0.3 * scene.absorption, 0.6 * scene.scattering, scene.asymmetry
    lower, upper = ("mirror", "open"), ("open", "mirror")
    mirrors = {"x": lower, "y": upper, "z": lower}
    octant = amplux.Simulation(mesh.grid, boundaries=mirrors, forced_scattering=forced)
    octant.set_medium(*map(mesh.shaped, medium))
    octant.add_volume_source(mesh.shaped(scene.emissivity * mesh.volumes))
    octant.add_point_source(lamp)

    # The whole model is a plain grid, with a wall wherever any cell of the octant has one.
    edges = (np.union1d(e, 2 * c - e) for e, c in zip(mesh.edges, corner, strict=True))
    whole = amplux.Simulation(amplux.CartesianGrid(*edges), seed=2)
    widths = [(n, 0) if c < 0 else (0, n) for n, c in zip(mesh.table.shape, corner, strict=True)]
    cells = np.pad(mesh.table, widths, "symmetric")
    whole.set_medium(*(values[cells] for values in medium))
    whole.add_volume_source(scene.emissivity[cells] * whole.grid.volumes)
    for signs in grids.lattice(*[(-1, 1)] * 3):
        whole.add_point_source(corner + signs * (lamp - corner))

    for sim in octant, whole:
        sim.criticality_check = effort > 1
        sim.add_camera("side", (2, -6, 3), center=corner + 0.1, field_of_view=4.5, pixels=4)
    part, full = octant.run(1e4 * effort), whole.run(2e4 * effort)
    assert 8 * part.budget.emitted == pytest.approx(full.budget.emitted)
    for component in "direct", "scattered":
        assert_same_tally(part.image("side", component), full.image("side", component))
    ours, theirs = part.budget.escaped, full.budget.escaped
    error = np.hypot(8 * ours.error, theirs.error)
    assert_agrees(8 * ours.value, error, theirs.value, within=0.015)
    # The pieces of a cell are correlated, so the sum of their errors bounds that of their sum.
    value, error = (
        mesh.by_cell(cells.ravel(), x.ravel()) / 8 for x in (full.heating.value, full.heating.error)
    )
    error = np.hypot(error, part.heating.error.ravel())
    batches = min(part.batches, full.batches)
    assert_agrees(part.heating.value.ravel(), error, value, batches=batches, within=0.15)


@efforts
@walls_and_flights
@every_box_in_time
def test_van_de_hulsts_slab_reflects_and_transmits_as_published(kind, walls, forced, effort):
    sim = slab(kind, walls, forced_scattering=forced)
    below = sim.grid.centers[..., 2] < 0
    sim.add_beam_source((0.3, 0.4, -1), (0, 0, 1))
    # With a black lid on the slab, only the reflected light escapes.
    for lid, answer in (0, 0.09739 + 0.66096), (100, 0.09739):
        sim.set_medium(np.where(below, 0.2, lid), 1.8 * below, 0.75)
        result = sim.run(1.5e4 * effort, fields=False)
        assert_tally(result.budget.escaped, answer, slack=1e-4, within=0.03)
        assert_budget_closes(result)


@efforts
@walls_and_flights
@every_box_in_time
def test_an_endless_amplifying_slab_is_as_bright_as_discrete_ordinates_say(
    kind, walls, forced, effort
):
    j, _, mu, intensity = exact.layered_slab([-1, 1], [-0.15], [0.6], [0.4], [1])
    sim = slab(kind, walls, forced_scattering=forced, criticality_check=effort > 1)
    sim.set_medium(-0.15, 0.6, 0.4)
    sim.add_volume_source(sim.grid.volumes / 2)
    for view, centre in (4, (0, 0, 0)), (9, (7, -31, 0)):
        direction = np.sqrt(1 - mu[view] ** 2) * np.array([0.6, 0.8, 0]) + [0, 0, mu[view]]
        sim.add_camera(str(view), direction, center=centre, field_of_view=3, pixels=2)
    result = sim.run(1e4 * effort, fields=False)
    for view in 4, 9:
        assert_tally(result.image(str(view)), intensity[view], slack=ORDINATES, within=0.06)
    absorbed = -0.15 * 4 * np.pi * j[0] * 8
    assert_tally(result.budget.absorbed, absorbed, slack=ORDINATES, within=0.03)


@pytest.mark.validation
@both_walls
@every_box
def test_an_endless_slab_turns_critical_at_the_published_thickness(kind, walls):
    # A mirror in the midplane halves the slab.
    boundaries = {"x": walls, "y": walls, "z": ("mirror" if walls == "mirror" else "open", "open")}
    sim = amplux.Simulation(grids.mesh(kind).grid, boundaries=boundaries)

    def multiplication(size):
        extinction = size * CRITICAL_HALF_THICKNESS / (2 if walls == "mirror" else 1)
        sim.set_medium(-0.3 * extinction, 1.3 * extinction)
        return sim.estimate_multiplication()

    assert_critical_at_size_one(multiplication)


@efforts
@grids.staged("life_cycle", ["explicit", "split", "analog"], ["explicit"])
@walls_and_flights
@every_box_in_time
def test_a_closed_box_absorbs_all_and_has_the_exact_j(kind, walls, forced, life_cycle, effort):
    # Where every cell emits in proportion to its absorption, the light is even and isotropic.
    scene = Scene(kind, gain=False)
    mesh, absorption = scene.mesh, scene.absorption + 0.5
    sim = amplux.Simulation(mesh.grid, 1, life_cycle, forced, boundaries=walls)
    sim.set_medium(*map(mesh.shaped, (absorption, scene.scattering, scene.asymmetry)))
    sim.add_volume_source(mesh.shaped(4 * np.pi * absorption * mesh.volumes))
    result = sim.run(8e3 * effort)
    assert result.budget.escaped.value == 0
    assert_tally(result.budget.absorbed, result.budget.emitted, within=0.02)
    answer = 1.0 * mesh.shaped(mesh.volumes > 0)
    assert_tally(result.mean_intensity, answer, batches=result.batches, within=0.1)


@pytest.mark.parametrize(("absorption", "scattering"), [(0, 0), (0, 1), (-0.1, 0), (-0.1, 1)])
@both_walls
@every_box
def test_a_closed_box_in_which_nothing_absorbs_is_refused(kind, walls, absorption, scattering):
    sim = amplux.Simulation(grids.mesh(kind).grid, boundaries=walls)
    sim.set_medium(absorption, scattering)
    sim.add_point_source((0.1, 0.2, 0.3))
    with pytest.raises((amplux.InvalidInputError, amplux.SupercriticalError), match="absor"):
        sim.run(100, max_seconds=20)


@pytest.mark.parametrize("kind", grids.CURVED_KINDS)
def test_a_curved_grid_refuses_walls(kind):
    with pytest.raises(amplux.InvalidInputError, match="open"):
        amplux.Simulation(grids.mesh(kind).grid, boundaries="mirror")
