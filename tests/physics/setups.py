"""The models that several tests share."""

import exact
import numpy as np
import pytest
from agreement import assert_agrees, assert_budget_closes, assert_tally, every_tally

import amplux

PAPER = {"population_control": False, "importance_sampling": False, "forced_scattering": False}
COLUMN = np.linspace(0, 1, 51)


def variants(*life_cycles):
    """Runs a test with `variant`, the options of each life cycle, forced and not."""
    options = [
        pytest.param({"life_cycle": cycle, "forced_scattering": forced}, id=f"{cycle}-{name}")
        for cycle in life_cycles or ("explicit", "split", "analog")
        for name, forced in (("free", False), ("forced", True))
    ]
    return pytest.mark.parametrize("variant", options)


def along_x(values):
    return np.reshape(values, (-1, 1, 1)) if np.ndim(values) else values


def column(absorption, scattering=1.0, edges=COLUMN, **options):
    """The two-stream problem: a unit beam along a tube of unit cross section."""
    sim = amplux.Simulation(amplux.CartesianGrid(edges, [-0.5, 0.5], [-0.5, 0.5]), **options)
    sim.set_medium(along_x(absorption), along_x(scattering), phase_function="two_stream")
    sim.add_beam_source((edges[0], 0, 0), (1, 0, 0))
    return sim


def total_and_net(result):
    """I+ + I- and I+ - I- along a column, each with its error."""
    j, flux = result.mean_intensity, result.flux
    total = 4 * np.pi * j.value[:, 0, 0], 4 * np.pi * j.error[:, 0, 0]
    return total, (flux.value[:, 0, 0, 0], flux.error[:, 0, 0, 0])


def assert_solves_column(result, absorption, scattering=1.0, edges=COLUMN, within=0.02):
    """I+ and I- are right, as their sum and difference are: those have errors of their own."""
    forward, backward, escaped = exact.two_stream(absorption, scattering, edges)
    total, net = total_and_net(result)
    assert_agrees(*total, forward + backward, batches=result.batches, within=within)
    assert_agrees(*net, forward - backward, batches=result.batches, within=5 * within)
    assert_tally(result.budget.escaped, escaped, within=within)
    assert_budget_closes(result)


CLOUD_EDGES = [-1, -0.5, 0, 0.25, 1], [-1, 0, 0.5, 1], [-1, 0, 1]


def cloud(gain=True, scale=1.0, shift=0.0, lamp=None, **options):
    """A small cloud with no symmetry and a camera; lit by every kind of source, or by `lamp`."""

    def place(x):
        return (np.array(x) + shift) * scale

    grid = amplux.CartesianGrid(*map(place, CLOUD_EDGES))
    random = np.random.RandomState(0)
    scattering = random.uniform(0.5, 1.5, grid.shape)
    absorption = scattering * random.uniform(-0.9 if gain else 0, 0.5, grid.shape)
    sim = amplux.Simulation(grid, **options)
    sim.set_medium(absorption / scale, scattering / scale, random.uniform(-0.3, 0.6, grid.shape))
    if lamp is None:
        sim.add_point_source(place((0.1, -0.3, 0.4)), 2.0)
        sim.add_point_source(place((-2.5, 0.3, 1.5)), 5.0)
        sim.add_beam_source(place((0.4, -3, -0.6)), (-0.1, 1, 0.2), 0.5)
        sim.add_volume_source(random.uniform(0, 0.1, grid.shape))
    else:
        sim.add_point_source(place(lamp))
    sim.add_camera("side", (1, -2, 0.7), (0, 0, 1), place((0.07, 0.03, 0.02)), 1.8 * scale, (3, 2))
    return sim


def assert_scales(moved, model, scale, within):
    """A run of a model that was scaled, and perhaps moved, agrees with one of the model itself."""
    for (ours, batches), (theirs, _) in zip(every_tally(moved), every_tally(model), strict=True):
        per_area = scale**2 if ours.shape else 1
        error = np.hypot(per_area * ours.error, theirs.error)
        assert_agrees(per_area * ours.value, error, theirs.value, batches=batches, within=within)


def assert_stops(endless, stop):
    """A run whose histories never end reports progress, and stops in the way named by `stop`."""
    seen = []

    def watch(done, total, seconds):
        seen.append(seconds)
        return stop == "cancelled" and len(seen) > 3

    result = endless.run(1e6, max_seconds=1 if stop == "max_seconds" else None, progress=watch)
    assert result.stop == stop
    assert len(seen) > 3
    assert not result.converged
    assert np.isfinite(result.mean_intensity.value).all()


def assert_critical_at_size_one(multiplication):
    """`multiplication(size)` passes 1 within 1% of the size 1, and within its errors."""
    step = 0.04  # the nearer to 1, the longer an estimate takes
    small, large = multiplication(1 - step), multiplication(1 + step)
    assert np.interp(1, [small, large], [1 - step, 1 + step]) == pytest.approx(1, abs=0.01)
    error = np.hypot(small.error, large.error) / 2
    assert_agrees((small + large) / 2, error, 1, batches=20, slack=step**2)
