"""A curve beside its published references, and the plot of both."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from agreement import threshold

from bench.dust.model import MICRON, bright

COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555"]
MARKERS = "ox+"


def percent(share):
    """Two digits of a share, for a table."""
    return f"{100 * share:.2g}%" if share < 0.995 else f"{100 * share:.0f}%"


@dataclass
class Curve:
    """Our values and errors at `x`, and each reference's at the same places."""

    label: str
    x: np.ndarray
    value: np.ndarray
    error: np.ndarray
    references: dict
    gaps: np.ndarray | tuple = ()  # the points that follow some that were left out

    def only(self, keep):
        kept = {name: values[keep] for name, values in self.references.items()}
        gaps = 1 + np.flatnonzero(np.diff(np.flatnonzero(keep)) > 1)
        return Curve(self.label, self.x[keep], self.value[keep], self.error[keep], kept, gaps)

    def misses(self, name=None):
        """Ours over the named reference, less 1; without a name, over the nearest at each point."""
        names = [name] if name else self.references
        each = np.array([self.value / self.references[one] - 1 for one in names])
        return np.take_along_axis(each, np.abs(each).argmin(axis=0)[None], axis=0)[0]

    def worst(self, name=None):
        return np.abs(self.misses(name)).max()

    def median(self, name=None):
        return np.median(np.abs(self.misses(name)))

    def noise(self):
        return np.median(self.error / self.value)

    def assert_within(self, bound, name=None, *, quick=False):
        """A quick run may exceed the bound by its noise, whose median must be below the bound."""
        misses = self.misses(name)
        noise = self.error / self.value * (1 + misses)
        excess = np.abs(misses) - bound - quick * threshold(misses.size) * noise
        i = excess.argmax()
        assert excess[i] <= 0, f"{self.label} at {self.x[i]:g}: {misses[i]:.4f} +/- {noise[i]:.4f}"
        assert self.noise() < bound


def spectrum(label, wavelengths, value, error, references):
    """A curve against microns, where the first reference is bright enough to compare."""
    curve = Curve(label, wavelengths / MICRON, value, error, references)
    return curve.only(bright(next(iter(references.values()))))


@dataclass
class Panel:
    title: str
    xlabel: str
    ylabel: str
    curves: list
    bound: float | None = None
    xscale: str = "log"


def new_figure(width, height):
    from matplotlib.figure import Figure  # slow to import

    return Figure(figsize=(width, height), layout="constrained")


def draw(panels, columns):
    """Amplux as lines and the references as marks, above Amplux's difference from each."""
    rows = -(-len(panels) // columns)
    figure = new_figure(3.9 * columns, 4.2 * rows)
    axes = figure.subplots(2 * rows, columns, height_ratios=[2, 1] * rows, squeeze=False)
    for i, panel in enumerate(panels):
        upper, lower = axes[2 * (i // columns) :, i % columns][:2]
        names = list(dict.fromkeys(name for curve in panel.curves for name in curve.references))
        for curve, colour in zip(panel.curves, COLOURS):
            line = (
                np.insert(values, list(curve.gaps), np.nan) for values in (curve.x, curve.value)
            )
            upper.plot(*line, color=colour, lw=1, label=curve.label)
            for name, values in curve.references.items():
                style = {"marker": MARKERS[names.index(name)], "ms": 3, "mew": 0.6, "ls": ""}
                upper.plot(curve.x, values, color=colour, mfc="none", **style)
                lower.plot(curve.x, 100 * curve.misses(name), color=colour, mfc="none", **style)
        for name, marker in zip(names, MARKERS):
            upper.plot([], [], "k" + marker, ms=3, mew=0.6, mfc="none", label=name)
        upper.set(title=panel.title, ylabel=panel.ylabel, xscale=panel.xscale, yscale="log")
        upper.legend(
            fontsize=7,
            frameon=False,
            ncols=1 + len(panel.curves) // 5,
            columnspacing=1,
            handlelength=1,
        )
        lower.sharex(upper)
        upper.tick_params(labelbottom=False)
        lower.axhline(0, color="k", lw=0.5)
        if panel.bound:
            lower.axhspan(-100 * panel.bound, 100 * panel.bound, color="0.9", zorder=0)
        lower.set(xscale=panel.xscale, xlabel=panel.xlabel, ylabel="Difference (%)")
    for i in range(len(panels), rows * columns):
        for unused in axes[2 * (i // columns) :, i % columns][:2]:
            unused.set_axis_off()
    return figure


def disk_temperature(label, x, disk, outcome, place, references):
    """A curve of the temperatures at `place`: radii and latitudes, in both hemispheres alike.

    They are interpolated in the logarithm of the distance from the inner edge, and in latitude.
    """
    half = len(disk.angles) // 2
    depths = np.log((disk.radii[1:] + disk.radii[:-1]) / 2 - disk.radii[0])
    latitudes = ((disk.angles[1:] + disk.angles[:-1]) / 2 - np.pi / 2)[half:]
    radius, latitude = np.broadcast_arrays(*place)
    depth = np.log(np.maximum(radius - disk.radii[0], np.exp(depths[0])))

    def at(cells):
        folded = (cells[:, half:] + cells[:, half - 1 :: -1]) / 2
        by_radius = [[np.interp(angle, latitudes, row) for row in folded] for angle in latitude]
        return np.array([np.interp(d, depths, column) for d, column in zip(depth, by_radius)])

    error = at(outcome.temperature_error) / np.sqrt(2)
    return Curve(label, x, at(outcome.temperature), error, references)
