"""The simple law of saturation: gain = unsaturated gain / (1 + J / J_sat)."""

import logging

import numpy as np
import pytest
from agreement import ROUNDING, assert_agrees, assert_tally, threshold
from grids import KINDS, beam_through, every_grid, mesh, row, staged
from masers import (
    DEPTHS,
    UNEVEN,
    assert_within_its_pump,
    even,
    one_way,
    power_added,
    saturate,
    tube,
    two_way,
)
from scipy import stats
from setups import cloud

import amplux

TOLERANCE = 0.002
unconverged = pytest.mark.filterwarnings("ignore::amplux.AmpluxWarning")


@pytest.mark.parametrize("edges", [even(1), even(10), even(1000), UNEVEN], ids=len)
@pytest.mark.parametrize(("gain", "limit"), [*DEPTHS.items(), (1000, 1e6), (1000, 1e100)])
def test_a_beam_grows_as_the_equation_says_on_any_cells(gain, limit, edges):
    result = saturate(tube(gain, edges), limit)
    exact = one_way(gain, limit, edges)
    assert result.converged
    np.testing.assert_allclose(1 + power_added(result), exact[1:], rtol=TOLERANCE)
    assert result.budget.escaped.value == pytest.approx(exact[-1], rel=TOLERANCE)
    assert_within_its_pump(result, gain, limit / (4 * np.pi))


def test_a_maser_grows_exponentially_and_then_linearly():
    intensity = 1 + power_added(saturate(tube(50, even(100)), 1e8))
    np.testing.assert_allclose(np.diff(np.log(intensity[:20])), 0.5, rtol=1e-3)
    np.testing.assert_allclose(np.diff(intensity[-20:]), 0.5e8, rtol=0.06)


@every_grid
def test_a_beam_saturates_alike_on_every_grid(kind):
    grid = row(kind, 8).grid
    # A beam's J is its power over the cell's mean cross section.
    sections = 8 * grid.volumes
    result = saturate(beam_through(grid, (0, 0, 0), (1, 0, 0), -20), 1e4 / sections)
    assert result.budget.escaped.value == pytest.approx(one_way(20, 1e4, [1])[0], rel=TOLERANCE)


@pytest.mark.parametrize(
    ("gain", "limit", "scattering"), [(20, 1e3, 0), (1000, 1, 0), (3.5, 10, 1), (10, 3, 1)]
)
def test_two_streams_solve_the_boundary_value_problem(gain, limit, scattering):
    """Unsaturated, the second overflows and the last two are supercritical."""
    result = saturate(tube(gain, even(50), scattering, 0.5), limit, 8000)
    forward, backward = two_way(gain, limit, scattering, 0.5, even(100))
    options = {"batches": result.batches, "slack": TOLERANCE, "within": 0.02}
    assert result.converged
    assert_tally(result.budget.escaped, forward[-1] + backward[0], **options)
    ends = result.saturation.value[[0, -1], 0, 0], result.saturation.error[[0, -1], 0, 0]
    assert_agrees(*ends, (forward + backward)[[1, -2]] / limit, **options)
    assert_within_its_pump(result, gain, limit / (4 * np.pi))


@unconverged
@staged("kind", KINDS, quick=["blocks", "voronoi", "sphere3d"])
def test_a_strong_maser_gives_nearly_all_that_its_pump_supplies_and_no_more(kind):
    grid = mesh(kind).grid
    sim = amplux.Simulation(grid)
    sim.set_medium(-500, 0)
    sim.add_volume_source(1e-3 * grid.volumes)
    result = sim.solve_saturation(4000, 0.1)
    assert_within_its_pump(result, 500, 0.1)
    pump = 4 * np.pi * 0.1 * 500 * grid.volumes.sum()
    assert 0.9 * pump < result.budget.escaped.value < 1.002 * pump + result.budget.emitted
    ratio = result.mean_intensity.value / 0.1
    np.testing.assert_allclose(result.saturation.value, ratio, rtol=ROUNDING)


def maser_cloud(seed, scattering):
    """A lamp's direct light is exact for any one gain, so all its error is that of the gain."""
    grid = amplux.CartesianGrid(*[np.linspace(-1, 1, 4)] * 3)
    sim = amplux.Simulation(grid, seed=seed)
    sim.set_medium(-6, scattering)
    sim.add_point_source((0.1, -0.2, 0.3))
    sim.add_camera("side", (1, -2, 0.7), (0, 0, 1), (0, 0, 0), 4, (1, 1))
    return sim.solve_saturation(4000, 0.05)


@unconverged
@pytest.mark.parametrize(
    ("scattering", "seeds"),
    [(0, 16), *(pytest.param(*case, marks=pytest.mark.validation) for case in ((0, 100), (1, 24)))],
)
def test_the_errors_are_the_scatter_between_seeds(scattering, seeds):
    results = [maser_cloud(seed, scattering) for seed in range(1, seeds + 1)]
    least, most = stats.f.interval(1 - 1e-4, seeds - 1, 15 * seeds)

    def scatter_over_stated(tallies):
        scatter = np.var([tally.value for tally in tallies], axis=0, ddof=1)
        return np.mean(scatter / np.mean([tally.error**2 for tally in tallies], axis=0))

    for tallies in zip(*((r.image("side", "direct"), r.mean_intensity, r.flux) for r in results)):
        assert least < scatter_over_stated(tallies) < most
    # The pump all but fixes the total power, whose error the sections overstate.
    assert scatter_over_stated([r.budget.escaped for r in results]) < most


def test_only_gain_saturates_and_each_cell_by_its_own_limit():
    gains, limits = np.array([30, -6, 0, 30]), np.array([100, 0, 0, 1e4])
    result = saturate(tube(gains, even(4)), limits.reshape(4, 1, 1))
    dimmed = one_way(7.5, 100, [1])[0] * np.exp(-1.5)
    exact = dimmed * one_way(7.5, 1e4 / dimmed, [1])[0]
    assert result.budget.escaped.value == pytest.approx(exact, rel=TOLERANCE)
    assert list(result.saturation.value.ravel() > 0) == [True, False, False, True]


def test_the_light_of_all_wavelengths_saturates_together():
    grid = amplux.CartesianGrid(even(5), [-0.5, 0.5], [-0.5, 0.5])
    sim = amplux.Simulation(grid, wavelengths=[1, 2, 4], length_unit=10)
    sim.set_medium(-20, 0)
    for wavelength in 1.5, 3:
        sim.add_beam_source((0, 0, 0), (1, 0, 0), 0.5, spectrum=amplux.Line(wavelength))
    result = saturate(sim, 1e4 / 10**2, 4000)
    total = one_way(20, 1e4, [1])[0]
    assert result.budget.escaped.value == pytest.approx(total, rel=TOLERANCE)
    assert_tally(result.escaped_spectrum, total / np.array([2, 4]), batches=result.batches)


def test_later_runs_have_the_saturated_gain_until_the_medium_is_set_again():
    sim = tube(20, even(10))
    first = saturate(sim, 1e4).budget.escaped.value
    assert sim.run(10).budget.escaped.value == pytest.approx(first, rel=ROUNDING)
    for limit in 1e4, 1, 1e7:
        again = saturate(sim, limit).budget.escaped.value
        assert again == pytest.approx(one_way(20, limit, [1])[0], rel=TOLERANCE)
    sim.set_medium(-5, 0)
    assert sim.run(10).budget.escaped.value == pytest.approx(np.exp(5), rel=ROUNDING)
    anew = saturate(sim, 10).budget.escaped.value
    assert anew == pytest.approx(one_way(5, 10, [1])[0], rel=TOLERANCE)


def test_light_that_misses_the_grid_saturates_nothing():
    result = saturate(beam_through(mesh("cartesian").grid, (2, 0, 0), (1, 0, 0), -2), 1)
    assert result.budget.escaped.value == 1
    assert not np.any([result.saturation.value, result.saturation.error])


def test_without_gain_the_result_is_a_plain_run():
    result = cloud(gain=False).solve_saturation(20000, 0)
    plain = cloud(gain=False).run(20000).budget.escaped
    assert result.converged
    assert not result.saturation.value.any()
    miss = abs(result.budget.escaped.value - plain.value)
    assert miss < threshold(1) * np.hypot(result.budget.escaped.error, plain.error)


@unconverged
def test_any_number_of_threads_finds_the_same():
    one, three = (cloud(threads=n).solve_saturation(2000, 0.02) for n in (1, 3))
    assert (one.iterations, one.flights) == (three.iterations, three.flights)
    np.testing.assert_allclose(one.saturation.value, three.saturation.value, rtol=ROUNDING)


def test_a_search_that_has_not_settled_names_a_cell_and_can_go_on(caplog):
    sim = tube(50, even(10))
    with pytest.warns(amplux.AmpluxWarning), caplog.at_level(logging.WARNING):
        cut_short = saturate(sim, 1e8, max_iterations=4)
    assert (cut_short.converged, cut_short.iterations) == (False, 4)
    assert "has not settled after 4 iterations: the gain of cell [" in caplog.text
    assert saturate(sim, 1e8).converged


def test_a_medium_that_oscillates_by_itself_is_refused_and_stays_as_it_was():
    sim = tube(10, even(10), 1)
    k = sim.estimate_multiplication()
    with pytest.raises(amplux.SupercriticalError, match=r"cell \[.*oscillates by itself"):
        saturate(sim, 1e12, 40)
    sim.seed = 2
    assert sim.estimate_multiplication() == pytest.approx(k, rel=0.1)


@unconverged
@pytest.mark.parametrize("stop", ["max_seconds", "cancelled"])
def test_a_long_search_can_be_stopped(stop):
    seen = []

    def watch(done, total, seconds):
        seen.append(done)
        return stop == "cancelled" and seconds > 0.5

    limit = 0.5 if stop == "max_seconds" else None
    result = saturate(tube(5, even(2)), 10, 1e12, max_seconds=limit, progress=watch)
    assert (result.stop, result.converged) == (stop, False)
    assert len(seen) > 2
    assert np.isfinite(result.saturation.value).all()


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        (0, r"saturation_intensity is 0; expected a positive number, since cell \[0, 0, 0\]"),
        ([[[1]], [[np.nan]]], r"saturation_intensity\[1, 0, 0\] is nan"),
        ([[[-1]], [[1]]], r"saturation_intensity\[0, 0, 0\] is -1"),
        ([1, 2, 3], "saturation_intensity has"),
    ],
)
def test_a_bad_limit_is_refused_and_changes_nothing(limit, message):
    sim = tube(5, even(2))
    with pytest.raises(amplux.InvalidInputError, match=message):
        sim.solve_saturation(100, limit)
    assert sim.run(10).budget.escaped.value == pytest.approx(np.exp(5), rel=ROUNDING)
