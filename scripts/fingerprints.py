"""Shows whether a change to the code alters any bit of any result for a fixed seed.

    fingerprints.py record FILE [MODEL...]     runs the models, and writes their results to FILE
    fingerprints.py compare FILE [MODEL...]    runs them again, and lists what differs from FILE

Record with one build of the package `amplux`, and compare with another on the same machine. A MODEL
is a name from fingerprint_models.py, or a pattern such as "dust_*"; the default is all of them.
Timings and the wording of messages are left out.
"""

from __future__ import annotations

import argparse
import itertools
import json
import logging
import logging.handlers
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

# On several threads the order of the sums, and so the last bits, change from run to run. OpenMP
# reads this when the library is loaded.
os.environ["OMP_NUM_THREADS"] = "1"

import amplux
from fingerprint_models import MODELS

STATISTICS = "value", "error", "vov", "converged"
TALLIES = "mean_intensity flux absorbed heating force escaped_spectrum temperature saturation"
MOLECULE_TALLIES = "populations mean_intensity absorption saturation"
FACTS = """packets abandoned flights cells_crossed batches iterations converged stop lanes
    forced_scattering seed basis polarization length_unit"""
MOST_LINES = 8  # of the report on one model, without --all

# By name, either a fact as text, or an array indexed [statistic, bin] with the order of STATISTICS.
Fingerprint = dict[str, NDArray[Any]]


def tallies_of(result: amplux.Result) -> Iterator[tuple[str, Callable[[], amplux.Tally]]]:
    """Every tally that a result may have. Its function raises if this result lacks it."""
    for name in "absorbed", "escaped":
        yield f"budget {name}", partial(lambda name: getattr(result.budget, name), name)
    for name in TALLIES.split():
        yield name, partial(getattr, result, name)
    for kind, name in itertools.product(range(2), MOLECULE_TALLIES.split()):
        fetch = partial(lambda kind, name: getattr(result.molecule(kind), name), kind, name)
        yield f"molecule {kind} {name}", fetch
    for view in itertools.product(result.cameras, ("total", "direct", "scattered", "dust"), "IQUV"):
        yield " ".join(("image", *view)), partial(result.image, *view)
        yield " ".join(("sed", *view)), partial(result.sed, *view)
    if result.wavelengths is not None:
        rest = float(np.median(result.wavelengths))
        for camera in result.cameras:
            yield f"cube {camera}", partial(result.velocity_cube, camera, rest)
            for order in range(3):
                yield f"moment {camera} {order}", partial(result.moment_map, camera, rest, order)


def entries_of(outcome: object) -> Iterator[tuple[str, NDArray[Any]]]:
    """The entries of a fingerprint for one thing that a model yields."""
    if isinstance(outcome, amplux.Estimate):
        yield "estimate", np.array([[outcome.value], [outcome.error]])
    elif isinstance(outcome, np.ndarray):
        yield "array", np.array([outcome.ravel(), np.zeros(outcome.size)])
    elif isinstance(outcome, amplux.Result):
        for name in FACTS.split():
            yield name, np.array(str(getattr(outcome, name)))
        with suppress(amplux.InvalidInputError):
            yield "budget emitted", np.array([[outcome.budget.emitted], [0.0]])
        if (k := outcome.multiplication) is not None:
            yield "multiplication", np.array([[k.value], [k.error]])
        for name, fetch in tallies_of(outcome):
            with suppress(amplux.InvalidInputError):
                tally = fetch()
                yield name, np.array([tally.fetch(statistic).ravel() for statistic in STATISTICS])
    else:
        yield "outcome", np.array(str(outcome))


def fingerprint(model: str) -> Fingerprint:
    """Runs a model. The number of warnings that the library logs is one more fact."""
    log = logging.handlers.BufferingHandler(sys.maxsize)
    log.setLevel(logging.WARNING)
    logging.getLogger("amplux").addHandler(log)
    entries = {}
    for step, outcome in MODELS[model]():
        entries.update({f"{step}: {name}": entry for name, entry in entries_of(outcome)})
        entries[f"{step}: warnings"] = np.array(str(len(log.buffer)))
        log.flush()
    logging.getLogger("amplux").removeHandler(log)
    return entries


def difference(old: NDArray[Any] | None, new: NDArray[Any] | None) -> tuple[float, str] | None:
    """The largest difference in standard errors, and a description; None for the same bits."""
    if old is None or new is None:
        return np.inf, "is not in the file" if old is None else "is missing"
    if old.shape != new.shape:
        return np.inf, f"has the shape {new.shape}, not {old.shape}"
    if old.tobytes() == new.tobytes():
        return None
    if old.ndim == 0:
        return np.inf, f"is {new}, not {old}"
    changed = [name for name, a, b in zip(STATISTICS, old, new) if a.tobytes() != b.tobytes()]
    row = STATISTICS.index(changed[0])
    bins = old[row] != new[row]
    with np.errstate(all="ignore"):
        gap = np.abs(new[row] - old[row])[bins]
        relative = (gap / np.maximum(np.abs(old[row]), np.abs(new[row]))[bins]).max(initial=0)
        errors = np.hypot(old[1], new[1])[bins]
        sigmas = (gap / errors)[errors > 0].max(initial=0) if row == 0 else 0
    text = f"{changed[0]} differs in {bins.sum()} of {bins.size} bins, by up to {relative:.2g}"
    if row == 0:
        text += f" of itself and {sigmas:.2g} standard errors"
        if exact := (errors == 0).sum():
            text += f"; {exact} of these bins have no error"
    else:
        text += " of itself"
    return float(sigmas), text


def record(file: Path, models: list[str]) -> None:
    """Each model is one flat array, with an index in JSON: a zip of many arrays is slow to read."""
    arrays: dict[str, Any] = {}
    for model in models:
        start = time.process_time()
        entries = fingerprint(model)
        index = {name: entry.shape or str(entry) for name, entry in entries.items()}
        arrays[f"{model} index"] = json.dumps(index)
        arrays[model] = np.concatenate([[], *(e.ravel() for e in entries.values() if e.ndim)])
        print(f"{model}: {len(entries)} entries, {time.process_time() - start:.2f} s")
    with file.open("wb") as stream:
        np.savez_compressed(stream, **arrays)


def recorded(file: Path, model: str) -> Fingerprint:
    """What `record` wrote for a model; empty if it did not run that one."""
    with np.load(file) as arrays:
        if model not in arrays:
            return {}
        index, numbers = json.loads(str(arrays[f"{model} index"])), arrays[model]
    entries = {}
    for name, entry in index.items():
        if isinstance(entry, str):
            entries[name] = np.array(entry)
        else:
            own, numbers = np.split(numbers, [np.prod(entry)])
            entries[name] = own.reshape(entry)
    return entries


def compare(file: Path, models: list[str], most_lines: int | None) -> bool:
    """Prints the differences, the largest first, and returns whether there are none."""
    changed = []
    for model in models:
        old, new = recorded(file, model), fingerprint(model)
        found = {name: difference(old.get(name), new.get(name)) for name in {**old, **new}}
        lines = sorted((-each[0], name, each[1]) for name, each in found.items() if each)
        if lines:
            changed.append(model)
            print(f"{model}: {len(lines)} of {len(found)} entries differ")
            facts = [line for line in lines if line[0] == -np.inf]
            for _, name, text in facts[:most_lines] + lines[len(facts) :][:most_lines]:
                print(f"    {name} {text}", flush=True)
    print(f"{len(models) - len(changed)} of {len(models)} models have the same bits")
    if changed:
        print("These differ:", *changed)
    return not changed


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"models: {' '.join(MODELS)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("action", choices=("record", "compare"))
    parser.add_argument("file", type=Path)
    parser.add_argument("models", nargs="*", default=["*"])
    parser.add_argument("--all", action="store_true", help="list every difference")
    options = parser.parse_args()
    for pattern in options.models:
        if not any(fnmatch(model, pattern) for model in MODELS):
            parser.error(f"no model matches {pattern!r}; --help lists them")
    if options.action == "compare" and not options.file.is_file():
        parser.error(f"there is no file {options.file}")
    models = [model for model in MODELS if any(fnmatch(model, each) for each in options.models)]
    # The models stop short of convergence, to save time; `converged` is in the fingerprint.
    warnings.simplefilter("ignore", amplux.AmpluxWarning)
    print(f"Running {Path(amplux.__file__).parent}")
    if options.action == "record":
        record(options.file, models)
        return 0
    return 0 if compare(options.file, models, None if options.all else MOST_LINES) else 1


if __name__ == "__main__":
    sys.exit(main())
