"""SKIRT on the same cells, at the points where Amplux and a reference differ most."""

from dataclasses import replace

import numpy as np
from agreement import threshold

from bench.dust.model import MICRON, Bins
from bench.report import Table, verdict

HEADER = ["Case", "At", "Amplux", "SKIRT", "SKIRT's noise", "Amplux against SKIRT"]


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
