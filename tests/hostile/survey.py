"""Gives each hostile model its verdict.

python -m tests.hostile.survey 17        one model, with each of its runs
python -m tests.hostile.survey 0 1000    the seeds from 0 to 999, and the counts by verdict
"""

import argparse
import time
import warnings
from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np

import amplux
from tests.hostile.checks import CHECKS
from tests.hostile.model import Model

VERDICTS = "right", "not converged", "refused", "out of time", "WRONG"
RIGHT, NOT_CONVERGED, REFUSED, OUT_OF_TIME, WRONG = VERDICTS
GROWTH = 4  # of the histories from one attempt to the next
MOST_HISTORIES = 1e8
SURPLUS_PATIENCE = 0.1  # the share of the stated time that runs with a surplus get


class Unfinished(Exception):
    """A check did not get a converged result. The arguments are the verdict and its reasons."""


@dataclass
class Trial:
    """One model, held to its exact answers.

    The clock decides only whether a result is reached. One that it cuts short is never compared,
    and no call is told the time that is left, so the numbers depend on the seed alone.
    """

    model: Model
    patience: float  # the factor on the stated time
    verdict: str = RIGHT
    reasons: list = field(default_factory=list)
    attempts: list = field(default_factory=list)
    enough: int = 0  # the most histories that a result needed to converge

    def converge(self, call, histories):
        """Raises the histories until the result is converged, as a user would."""
        deadline = time.process_time() + self.patience * self.model.max_seconds
        ending = OUT_OF_TIME, []
        while histories <= MOST_HISTORIES and time.process_time() < deadline:
            try:
                result = call(histories, progress=lambda *_: time.process_time() > deadline)
            except amplux.CancelledError:
                break
            self.attempts.append(repr(result))
            if result.stop == "cancelled":
                break
            if result.converged:
                self.enough = max(
                    self.enough, histories, result.packets * (result.stop == "relative_error")
                )
                return result
            ending = NOT_CONVERGED, list(result.warnings)
            histories *= GROWTH
        raise Unfinished(*ending)

    def outcome(self, histories):
        """The verdict and its reasons, if each result starts from that many histories."""
        faults, ending = [], (NOT_CONVERGED, ["every bin is mere noise"])
        try:
            for found in self.model.check(self.model, partial(self.converge, histories=histories)):
                if np.any(found.where):
                    ending = RIGHT, []
                if fault := found.fault():
                    faults.append(f"from {histories} histories on: {fault}")
        except Unfinished as unfinished:
            ending = unfinished.args
        except (amplux.InvalidInputError, amplux.SupercriticalError, amplux.RangeError) as refusal:
            ending = REFUSED, [str(refusal)]
        return (WRONG, faults) if faults else ending

    def __str__(self):
        return "\n    ".join([f"{self.verdict}, {self.model}", *self.reasons])


def judge(seed, patience=1.0):
    """A model with a surplus that is right with just enough histories is tried with many more."""
    model = Model(seed, CHECKS)
    trial = Trial(model, patience)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", amplux.AmpluxWarning)
        trial.verdict, trial.reasons = trial.outcome(model.histories)
        if trial.verdict == RIGHT and model.surplus:
            again = Trial(model, min(patience, SURPLUS_PATIENCE), attempts=trial.attempts)
            verdict, reasons = again.outcome(int(model.surplus) * trial.enough)
            if verdict == WRONG:
                trial.verdict, trial.reasons = verdict, reasons
    return trial


def summary(trials):
    """A table of the counts by check and verdict."""
    counts = Counter((trial.model.check.__name__, trial.verdict) for trial in trials)
    rows = {name: [counts[name, v] for v in VERDICTS] for name in (c.__name__ for c in CHECKS)}
    rows = {"": VERDICTS, **rows, "all": [*map(sum, zip(*rows.values()))]}
    return "\n".join(f"{name:26}" + "".join(f"{n:>15}" for n in row) for name, row in rows.items())


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("end", type=int, nargs="?", help="the seed after the last")
    parser.add_argument("--patience", type=float, default=1, help="a factor on the stated times")
    parser.add_argument("--check", default="", help="only the checks with this in their names")
    arguments = parser.parse_args()
    trials = []
    for seed in range(arguments.first, arguments.end or arguments.first + 1):
        if arguments.check in Model(seed, CHECKS).check.__name__:
            trials.append(judge(seed, arguments.patience))
            print(trials[-1], *([] if arguments.end else trials[-1].attempts), sep="\n", flush=True)
    if arguments.end:
        print(summary(trials))
    return any(trial.verdict == WRONG for trial in trials)


if __name__ == "__main__":
    raise SystemExit(main())
