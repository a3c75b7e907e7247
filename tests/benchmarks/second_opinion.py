"""SKIRT on the same cells, at the points where Amplux and a reference differ most."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from agreement import threshold

from bench.dust.model import MICRON, Bins
from bench.report import Table, verdict
from bench.settings import default_threads
from bench.skirt import dust

SEEDS = 12
HEADER = ["Case", "At", "Amplux", "SKIRT", "SKIRT's noise", "Amplux against SKIRT"]


def over_seeds(program, model, packets, options):
    """SKIRT's mean outcome, with errors from the scatter between its runs.

    Its own errors leave out the noise of its temperatures, which is most of that on the Wien side.
    Only a run on one thread repeats with its seed.
    """

    def run(seed):
        return dust.solve(program, model, packets, options, threads=1, seed=seed)

    with ThreadPoolExecutor(default_threads()) as pool:
        runs = list(pool.map(run, range(1, 1 + SEEDS)))
    totals, directs, temperatures = (
        np.array([getattr(one, name) for one in runs])
        for name in ("total", "direct", "temperature")
    )
    return replace(
        runs[0],
        total=totals.mean(axis=0),
        error=totals.std(axis=0, ddof=1) / np.sqrt(SEEDS),
        direct=directs.mean(axis=0),
        temperature=temperatures.mean(axis=0),
        temperature_error=temperatures.std(axis=0, ddof=1) / np.sqrt(SEEDS),
    )


def extremes(curve):
    """The curve at its lowest and its highest point against the references."""
    misses = curve.misses()
    return curve.only(np.isin(np.arange(misses.size), [misses.argmin(), misses.argmax()]))


def narrowed(model, inclination, curve):
    """The model with one view, and only the wavelengths of the curve."""
    return replace(model, inclinations=(inclination,), bins=Bins(curve.x * MICRON, narrow=True))


def rows(case, unit, ours, value, error, bound):
    """Both codes over the reference. They must agree to the benchmark's bound, beyond the noise."""
    reference = ours.value / (1 + ours.misses())
    noise = np.hypot(ours.error, error) / value
    agree = np.abs(ours.value / value - 1) <= bound + threshold(1) * noise
    return [
        [
            case,
            f"{ours.x[i]:.4g} {unit}",
            *(f"{100 * (x[i] / reference[i] - 1):+.1f}%" for x in (ours.value, value)),
            f"{100 * error[i] / value[i]:.1f}%" if error[i] else "",
            verdict(agree[i]),
        ]
        for i in range(len(value))
    ]


def conclude(publish, name, reference, found):
    agree = all(row[-1] == verdict(True) for row in found)
    caption = f"Amplux and SKIRT on the same cells, where Amplux differs most from {reference}:"
    publish(f"{name}-skirt", Table(caption, HEADER, found))
    assert agree, found
