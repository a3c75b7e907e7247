"""No hostile model is converged and wrong, and the comparison that says so can be trusted."""

from functools import cache

import numpy as np
import pytest

from tests.hostile.comparison import NOISY, Comparison
from tests.hostile.survey import RIGHT, WRONG, judge, summary

QUICK = range(36)
LONG = range(1000)


@cache
def quick_trial(seed):
    return judge(seed, patience=0.05)


@pytest.mark.parametrize("seed", QUICK)
def test_a_model_is_not_wrong(seed):
    trial = quick_trial(seed)
    assert trial.verdict != WRONG, str(trial)


@pytest.mark.validation
@pytest.mark.parametrize("seed", [267, 562, 617])
def test_a_model_with_a_rare_fault_is_right(seed):
    """A cavity lit in a line's wing; dust with few packets among deep cells; a cell's faint bin."""
    trial = judge(seed, patience=3)
    assert trial.verdict == RIGHT, str(trial)


@pytest.mark.parametrize("seed", [1407, 1410, 2134])
def test_a_thick_clump_in_thin_gas_is_not_wrong(seed):
    """The light in the skin of the clump alone; the force on thin electrons in a periodic box."""
    trial = judge(seed, patience=0.1)
    assert trial.verdict != WRONG, str(trial)


def test_the_quick_models_are_not_all_excused():
    trials = [*map(quick_trial, QUICK)]
    assert sum(trial.verdict == RIGHT for trial in trials) >= len(trials) / 2, summary(trials)


@pytest.fixture(scope="module")
def long_trials():
    return [*map(judge, LONG)]


@pytest.mark.validation
def test_none_of_a_thousand_models_is_wrong(long_trials):
    wrong = [str(trial) for trial in long_trials if trial.verdict == WRONG]
    assert not wrong, "\n".join(wrong)


@pytest.mark.validation
def test_nine_in_ten_converge_in_their_time(long_trials):
    right = sum(trial.verdict == RIGHT for trial in long_trials)
    assert right >= 0.9 * len(long_trials), summary(long_trials)


@pytest.mark.parametrize(
    ("value", "error", "is_wrong"),
    [(1.049, 0.01, False), (1.052, 0.01, True), (0.9, 0.01, True), (0, 0, True), (np.nan, 1, True)],
)
def test_one_number_may_be_off_by_five_errors(value, error, is_wrong):
    assert bool(Comparison("x", value, error, 1, samples=1e6).fault()) == is_wrong


@pytest.mark.parametrize("scores", [1, 10, 100])
def test_skewed_tallies_are_wrong_only_with_a_bias(scores):
    """Each of 16 batches gives each cell a Poisson number of exponential scores."""
    random = np.random.RandomState(1)
    batches = random.gamma(random.poisson(scores, (16, 20000))) / scores
    value, error = batches.mean(axis=0), batches.std(axis=0, ddof=1) / 4
    sampled = error < NOISY * value
    assert not Comparison("J", value, error, 1, 16, where=sampled).fault()
    assert Comparison("J", value, error, 1 + 10 / np.sqrt(scores), 16, where=sampled).fault()
