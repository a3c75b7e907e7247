"""Runs end at a count, a target error, a time limit or on request, and can be taken up again."""

import exact
import numpy as np
import pytest
from agreement import assert_agrees, assert_same_histories, assert_tally, every_tally
from setups import assert_solves_column, assert_stops, cloud, column

import amplux

ENDLESS = 1e15


def after(histories):
    return lambda done, total, seconds: done >= histories


def opaque_cell():
    sim = amplux.Simulation(amplux.CartesianGrid([-1, 1], [-1, 1], [-1, 1]))
    sim.set_medium(scattering=1e6)
    sim.random_walk = False
    sim.add_point_source((0, 0, 0))
    return sim


@pytest.mark.parametrize("histories", [1, 2, 1001, 65_537])
def test_a_run_follows_exactly_the_histories_asked_for(histories):
    result = cloud().run(histories, relative_error=1e-6, max_seconds=1e3)
    assert (result.packets, result.stop, result.abandoned) == (histories, "histories", 0)


@pytest.mark.parametrize("target", [0.03, 0.01])
def test_a_run_stops_soon_after_it_reaches_the_target_error(target):
    result = cloud().run(ENDLESS, relative_error=target)
    assert result.stop == "relative_error"
    tallies = result.mean_intensity, result.image("side"), result.budget.escaped
    assert target / 3 < max(tally.relative_error.mean() for tally in tallies) <= target


def test_a_run_stops_at_its_time_limit_with_a_valid_result():
    sim = column(-2)
    sim.run(1)  # It remembers its test of criticality, which could take all the time.
    result = sim.run(ENDLESS, max_seconds=1)
    assert result.stop == "max_seconds"
    assert_solves_column(result, -2, within=0.2)


def test_a_cancelled_run_keeps_the_histories_it_finished():
    result = column(-2).run(ENDLESS, progress=after(1e5))
    assert result.stop == "cancelled"
    assert result.packets >= 1e5
    assert_solves_column(result, -2)


def test_progress_rises_to_the_total():
    calls = []
    cloud().run(3e5, progress=lambda *report: calls.append(report))
    done, total, seconds = np.array(calls).T
    assert (total == 3e5).all()
    assert (done[0], done[-1]) == (0, 3e5)
    assert (np.diff(done) >= 0).all()
    assert (np.diff(seconds) >= 0).all()


@pytest.mark.parametrize("stop", ["max_seconds", "cancelled"])
def test_a_cell_of_depth_1e6_reports_progress_and_can_be_stopped(stop):
    assert_stops(opaque_cell(), stop)


@pytest.mark.parametrize("limit", ["cancel", "max_seconds"])
def test_stopping_early_does_not_favour_short_histories(limit):
    # Most packets turn back at once. The few that go deep take 10^3 flights, and make most of J.
    edges, options = [0, 0.5, 1], {"forced_scattering": False, "importance_sampling": False}
    options["random_walk"] = False
    stop = {"progress": after(1)} if limit == "cancel" else {"max_seconds": 0.03}
    results = [column(0, 40, edges, seed=s, **options).run(ENDLESS, **stop) for s in range(40)]
    results = [result for result in results if result.packets]
    deep = [4 * np.pi * result.mean_intensity.value[1].item() for result in results]
    forward, backward, _ = exact.two_stream(0, 40, edges)
    error = np.std(deep, ddof=1) / np.sqrt(len(deep))
    assert_agrees(np.mean(deep), error, forward[1] + backward[1], batches=len(deep))


def test_stopping_at_a_target_error_leaves_the_answer_within_a_tenth_of_that_error():
    target, seeds = 0.03, range(50)
    runs = (column(-2.2, edges=[0, 1], seed=s).run(ENDLESS, relative_error=target) for s in seeds)
    escaped = [result.budget.escaped.value for result in runs]
    error = np.std(escaped, ddof=1) / np.sqrt(len(seeds))
    answer = exact.two_stream(-2.2, 1, [0, 1])[2]
    assert_agrees(np.mean(escaped), error, answer, batches=len(seeds), slack=target / 10)


def test_a_resumed_run_equals_an_unbroken_one():
    sim = cloud(importance_sampling=False, forced_scattering=True)
    resumed = sim.run(25_001, resume=sim.run(14_999))
    assert_same_histories(resumed, sim.run(40_000))


def test_resuming_adds_new_histories_and_leaves_the_earlier_result_alone():
    sim = column(-2.2, edges=[0, 0.5, 1])
    first = sim.run(2e4)
    value = first.budget.escaped.value
    result = first
    for _ in range(4):
        result = sim.run(7.5e4, resume=result)
    assert (first.packets, result.packets) == (2e4, 3.2e5)
    assert first.budget.absorbed.value == pytest.approx(1 - value, rel=0.05)
    assert result.budget.escaped.error / first.budget.escaped.error == pytest.approx(0.25, rel=0.2)
    assert_solves_column(result, -2.2, edges=[0, 0.5, 1])


def test_a_cancelled_run_can_be_resumed():
    sim = column(-2)
    cancelled = sim.run(ENDLESS, progress=after(1))
    result = sim.run(1e5, resume=cancelled)
    assert (result.packets, result.stop) == (cancelled.packets + 1e5, "histories")
    assert_tally(result.budget.escaped, exact.two_stream(-2, 1, [0, 1])[2], within=0.01)


@pytest.mark.parametrize(
    "change",
    [
        lambda sim: sim.set_medium(1, 1),
        lambda sim: sim.add_point_source((0, 0, 0)),
        lambda sim: sim.clear_cameras(),
        lambda sim: setattr(sim, "seed", 5),
        lambda sim: setattr(sim, "roulette", False),
    ],
)
def test_a_result_cannot_be_resumed_once_the_model_has_changed(change):
    sim = cloud()
    earlier = sim.run(100)
    change(sim)
    with pytest.raises(amplux.InvalidInputError):
        sim.run(100, resume=earlier)
    assert all(np.isfinite(tally.value).all() for tally, _ in every_tally(earlier))


def test_a_result_of_another_simulation_cannot_be_resumed():
    with pytest.raises(amplux.InvalidInputError):
        cloud(gain=False).run(100, resume=cloud().run(100))
