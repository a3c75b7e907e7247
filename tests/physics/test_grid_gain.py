"""Beams through gain and loss, and the heat and momentum that they leave, on every grid."""

import exact
import grids
import numpy as np
import pytest
from agreement import ROUNDING, assert_agrees, assert_tally
from grids import beam_through, every_grid, paths
from scene import BEAM, Scene

import amplux

both_flights = pytest.mark.parametrize("forced", [False, True], ids=["free", "forced"])


def along_row(kind, cells, *medium, **options):
    return beam_through(grids.row(kind, cells).grid, (0, 0, 0), (1, 0, 0), *medium, **options)


@both_flights
@pytest.mark.parametrize("cells", [1, 10, 1000])
@every_grid
def test_pure_gain_amplifies_exponentially_whatever_the_cells(kind, cells, forced):
    for depth in -1, -20, -300:
        result = along_row(kind, cells, depth, forced_scattering=forced).run(3)
        tolerance = ROUNDING * abs(depth)
        assert result.budget.escaped.value == pytest.approx(np.exp(-depth), rel=tolerance)
        integrals = np.diff(np.exp(-depth * np.linspace(0, 1, cells + 1))) / -depth
        # A chord of a thousandth of the ray may be held to a thousand times its rounding.
        np.testing.assert_allclose(paths(result)[0], integrals, rtol=tolerance + 2e-7 * cells)
    with pytest.raises(amplux.RangeError):
        along_row(kind, cells, -800, forced_scattering=forced).run(3)


@both_flights
@every_grid
def test_loss_and_equal_gain_cancel_in_either_order(kind, forced):
    for depth in 3, -3:
        result = along_row(kind, 2, [2 * depth, -2 * depth], forced_scattering=forced).run(100)
        assert result.budget.escaped.value == pytest.approx(1, rel=ROUNDING)


@both_flights
@every_grid
def test_light_dimmed_by_e12_and_amplified_again_is_not_lost(kind, forced):
    options = {"forced_scattering": forced, "criticality_check": False}
    result = along_row(kind, 3, [36, 0, -36], [0, 0.6, 0], **options).run(2e4, fields=False)
    assert_tally(result.budget.escaped, 2 / 2.2, slack=12 * ROUNDING, within=0.02)


@every_grid
def test_the_mean_intensity_is_smooth_through_zero_absorption(kind):
    for absorption in 0, *np.outer([1e-300, 1e-12, 1e-6, 1e-3], [1, -1]).flat:
        answer = exact.two_stream(absorption, 0, [0, 0.5, 1])[0] / 2
        np.testing.assert_allclose(
            paths(along_row(kind, 2, absorption).run(1))[0], answer, rtol=1e-6
        )


def on_the_beam(mesh, *arrays):
    """The cells that the scene's beam crosses, the distances of their walls, and their values."""
    cells, lengths = mesh.segments(*BEAM[:2])
    return cells, np.cumsum([0, *lengths]), *(np.append(a, 0)[cells] for a in arrays)


@both_flights
@every_grid
def test_two_streams_have_their_exact_solution_where_extinction_is_zero(kind, forced):
    mesh, scattering = grids.mesh(kind), 0.4 * Scene(kind).scattering
    cells, edges, on_beam = on_the_beam(mesh, scattering)
    forward, backward, escaped = exact.two_stream(-on_beam, on_beam, edges)
    options = {"forced_scattering": forced, "criticality_check": False}
    result = beam_through(mesh.grid, *BEAM[:2], -scattering, scattering, **options).run(2e4)
    answer = mesh.by_cell(cells, (forward + backward) * np.diff(edges))
    assert_agrees(*paths(result), answer, batches=result.batches, slack=1e-4, within=0.01)
    assert_tally(result.budget.escaped, escaped, within=0.01)


@every_grid
def test_a_beam_leaves_its_exact_heat_and_momentum_in_each_cell(kind):
    mesh, absorption = grids.mesh(kind), 3 * Scene(kind).absorption
    cells, edges, on_beam = on_the_beam(mesh, absorption)
    power = mesh.by_cell(cells, -np.diff(np.exp(-np.cumsum([0, *(on_beam * np.diff(edges))]))))
    result = beam_through(mesh.grid, *BEAM[:2], absorption).run(3)
    np.testing.assert_allclose(result.heating.value.ravel(), power, atol=ROUNDING)
    momentum = 299792458 * result.force.value.reshape(-1, 3)
    np.testing.assert_allclose(momentum, np.outer(power, BEAM[1]), atol=ROUNDING)


@both_flights
@pytest.mark.parametrize("shape", ["sphere", "cylinder"])
def test_a_scattering_shell_is_pushed_outwards_by_its_transport_depth(shape, forced):
    # All the power crosses every radius, however often it scatters. The cylinder is long enough
    # for none to reach its ends.
    r, scattering, g = np.array([0.2, 0.3, 0.7, 1.5]), np.array([4, 0.5, 2]), 0.4
    grid = amplux.SphericalGrid(r) if shape == "sphere" else amplux.CylindricalGrid(r, [-1e4, 1e4])
    sim = amplux.Simulation(grid, basis="grid", speed_of_light=2, forced_scattering=forced)
    sim.set_medium(0, scattering.reshape(grid.shape), g)
    sim.add_point_source((0, 0, 0), 6)
    result = sim.run(2e5)
    answer = np.outer(6 / 2 * scattering * (1 - g) * np.diff(r), (1, 0, 0)).reshape(*grid.shape, 3)
    assert_tally(result.force, answer, batches=result.batches, within=0.01)
