"""When a converged tally is wrong: off by over five errors, plus the documented approximations."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

FIVE_ERRORS = 2 * stats.norm.sf(5)  # the chance that a correct code fails one comparison
ROUNDING = 1e-4  # of single precision, along rays of many cells
NOISY = 0.3  # the relative error of a bin of about ten scores, beyond which it has no normal law


def unseen(result):
    """The share of the histories that an event can have, and still be absent from a run by chance.

    No stated error can include such an event.
    """
    return -np.log(FIVE_ERRORS) / result.packets


@dataclass
class Comparison:
    """Estimates with their errors, against what they must be."""

    name: str
    value: np.ndarray
    error: np.ndarray
    exact: np.ndarray
    samples: float  # the independent samples behind the errors
    allowed: np.ndarray = 0.0  # the approximations, in the unit of the value
    exact_error: np.ndarray = 0.0  # if that is an estimate too
    where: np.ndarray = True  # the bins to compare
    skewed: bool = True  # whether the values are sums of positive scores

    def fault(self):
        """A sentence on the worst bin if that is wrong, or else None."""
        value, error, exact, exact_error, allowed, where = np.broadcast_arrays(
            *np.atleast_1d(self.value, self.error, self.exact, self.exact_error, self.allowed),
            self.where,
        )
        if not where.any():
            return None
        bound = stats.t.isf(FIVE_ERRORS / (2 * where.sum()), self.samples - 1)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            # A sum that came out low has too low an error as well: its variance goes as its mean.
            ratio = np.where(self.skewed & (value > 0) & (exact > 0), np.sqrt(exact / value), 1)
            combined = np.hypot(error * np.maximum(ratio, 1), exact_error / np.minimum(ratio, 1))
            miss = np.abs(value - exact) - allowed - ROUNDING * np.abs(exact)
            errors = np.where(where & ~(miss <= 0), miss / combined, 0)
        worst = np.unravel_index(errors.argmax(), errors.shape)  # any NaN comes first
        if errors[worst] <= bound:
            return None
        place = f" in bin {tuple(map(int, worst))}" if value.size > 1 else ""
        other = f" +/- {exact_error[worst]:.2g}" if exact_error[worst] else ""
        return (
            f"{self.name}{place} is {value[worst]:.6g} +/- {error[worst]:.2g}, not "
            f"{exact[worst]:.6g}{other}: {errors[worst]:.3g} errors beyond the approximations, "
            f"where {bound:.3g} are allowed"
        )


def is_sampled(tally):
    """The bins that do not say themselves that they are mere noise. 0 +/- 0 is one of them."""
    return is_reached(tally) & (tally.error <= NOISY * np.abs(tally.value))


def is_reached(tally):
    """The bins that do not say themselves that nothing is known of them."""
    return ~np.isinf(tally.error) & ~np.isinf(tally.relative_error)
