"""What it means for a result to agree with an answer.

Every bound follows from the stated errors and the number of bins: a correct code fails a
comparison once in 1 / FALSE_ALARM seeds.
"""

import numpy as np
from scipy import stats

FALSE_ALARM = 1e-4
ROUNDING = 1e-5  # opacities and paths are held in single precision
FEWEST_BATCHES = 24


def threshold(bins, batches=np.inf):
    """The most standard errors by which any of the bins may miss (Bonferroni)."""
    return stats.t.isf(FALSE_ALARM / (2 * bins), min(batches - 1, 1e9))


def assert_agrees(value, error, exact, *, batches=np.inf, slack=ROUNDING, within=0.1):
    """Every bin is within its errors of `exact`, whose own relative uncertainty is `slack`.

    Huge errors would agree with anything, so the median relative error must be below `within`.
    """
    value, error, exact = np.broadcast_arrays(*np.atleast_1d(value, error, exact))
    assert np.isfinite(value).all()
    assert np.isfinite(error).all()
    excess = np.abs(value - exact) - slack * np.abs(exact) - threshold(value.size, batches) * error
    worst = np.unravel_index(excess.argmax(), excess.shape)
    assert excess[worst] <= 0, f"bin {worst}: {value[worst]} +/- {error[worst]}, not {exact[worst]}"
    lit = exact != 0
    if lit.any():
        assert np.median(error[lit] / np.abs(exact[lit])) < within


def assert_tally(tally, exact, **options):
    """For pixels and the budget. Cell fields also need `batches`."""
    assert_agrees(tally.value, tally.error, exact, **options)


def assert_same_tally(ours, theirs, **options):
    """Two independent estimates agree within their combined errors."""
    assert_agrees(ours.value, np.hypot(ours.error, theirs.error), theirs.value, **options)


def assert_same_to(resolution, ours, theirs, *, batches=np.inf, size=None):
    """Two independent estimates agree, and would not if one were scaled by 1 +/- `resolution`.

    Such a scaling must put some bin two standard errors beyond its bound. The median error must
    also be below `resolution` times `size`. That is by default the value; for a component of a
    vector, which symmetry may make zero, give the vector's length.
    """
    assert_same_tally(ours, theirs, batches=batches, within=np.inf)
    value, error = np.atleast_1d(np.abs(theirs.value), np.hypot(ours.error, theirs.error))
    lit = value != 0
    hidden = ROUNDING + (threshold(value.size, batches) + 2) * np.min(error[lit] / value[lit])
    assert hidden < resolution, f"the errors would hide a disagreement of {hidden:.1%}"
    assert np.median(error[lit] / (value if size is None else size)[lit]) < resolution


def every_tally(result, cameras=None):
    """The mean intensity, the budget and the images, each with the batches behind its errors."""
    yield result.mean_intensity, result.batches
    yield result.budget.escaped, np.inf
    yield result.budget.absorbed, np.inf
    for name in result.cameras if cameras is None else cameras:
        yield result.image(name), np.inf


def assert_same_physics(ours, theirs, **options):
    """Two independent runs agree within their errors."""
    for (a, m), (b, n) in zip(every_tally(ours), every_tally(theirs), strict=True):
        assert_same_tally(a, b, batches=min(m, n), **options)


def assert_same_histories(ours, theirs):
    """Two runs followed the same packets, and differ only by the order of their sums."""
    assert (ours.packets, ours.flights) == (theirs.packets, theirs.flights)
    for (a, _), (b, _) in zip(every_tally(ours), every_tally(theirs), strict=True):
        np.testing.assert_allclose(a.value, b.value, rtol=ROUNDING)
    np.testing.assert_allclose(ours.budget.escaped.error, theirs.budget.escaped.error, rtol=1e-3)


def assert_budget_closes(result):
    """The two errors are correlated, so their sum bounds the error of the sum."""
    absorbed, escaped = result.budget.absorbed, result.budget.escaped
    rounding = ROUNDING * (abs(absorbed.value) + escaped.value)
    allowed = threshold(1) * (absorbed.error + escaped.error) + rounding
    assert abs(absorbed.value + escaped.value - result.budget.emitted) <= allowed


def assert_coverage(scores, sigmas, batches=np.inf):
    """The expected share of the scores (miss / error), indexed [seed, ...], is within `sigmas`.

    Bins of one run may be fully correlated, so the bound is the binomial one of the seeds alone.
    """
    expected = 1 - 2 * stats.t.sf(sigmas, min(batches - 1, 1e9))
    fewest, most = stats.binom.interval(1 - FALSE_ALARM, len(scores), expected)
    assert fewest <= len(scores) * np.mean(np.abs(scores) <= sigmas) <= most
