"""The summary of a result that `amplux show` prints."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from . import _spectrum_table, _vtk
from ._errors import InvalidInputError
from ._estimate import Estimate
from ._result import Result
from ._result_view import FIELDS, kept_fields
from ._tally import Tally

_WIDTH = 100
_STOPS = {
    "histories": "all that were asked for are done",
    "relative_error": "the target error was reached",
    "max_seconds": "the time limit was reached",
    "max_iterations": "the iteration had not settled at its limit",
    "cancelled": "the caller ended it",
    "checkpoint": "the run had not ended",
}


def printable(text: str) -> str:
    """The text on one line, with escapes for the characters that a terminal would act on."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def lines(result: Result, camera: str | None) -> Iterator[str]:
    """The summary, with one camera or all."""
    for label, text in _overview(result):
        yield f"{label:<13}{text}"
    if result.warnings:
        yield "\nWarnings (cells count from 0)"
    for warning in result.warnings:
        yield textwrap.fill(
            printable(warning),
            _WIDTH,
            initial_indent="  - ",
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )
    yield from _table("Budget", _budget(result))
    yield from _table("Cameras", _cameras(result, camera))
    rows = [_row(*tally) for tally in _tallies(result, camera)]
    heads = ("name", "shape", "unit", "range", "median relative error")
    yield from _table("Tallies", rows and [heads, *rows])


def _overview(result: Result) -> Iterator[tuple[str, str]]:
    kept = kept_fields(result)
    if result._species:
        solved = "level populations"
    elif "temperature" in kept:
        solved = "dust temperatures"
    else:
        solved = "saturated gain" if "saturation" in kept else "radiation field"
    if result.iterations:
        solved += f", in {result.iterations} iteration{'s' * (result.iterations > 1)}"
    yield "Solved", solved + ", with polarisation" * result.polarization
    yield "Grid", f"{repr(result.grid)[1:-1]}, in units of {result.length_unit:g} m"
    if (edges := result.wavelengths) is not None:
        bins = f"{len(edges) - 1} bin{'s' * (len(edges) > 2)}"
        yield "Wavelengths", f"{bins} from {edges[0]:.8g} to {edges[-1]:.8g} m"
    work = f"{result.packets:,} in {result.seconds:.3g} s, with seed {result.seed}"
    if result.abandoned:
        work += f"; {result.abandoned:,} unfinished ones are left out"
    yield "Rays" if result._species else "Histories", work
    yield "Stop", f"{result.stop}: {_STOPS[result.stop]}"
    if result.multiplication is not None:
        yield "Gain", f"multiplication factor k = {result.multiplication}"
    cure = "see the warnings" if result.warnings else "it needs more histories or rays"
    yield "Verdict", "converged" if result.converged else f"NOT converged: {cure}"


def _budget(result: Result) -> list[tuple[str, ...]]:
    try:
        budget = result.budget
    except InvalidInputError:  # level populations have none
        return []
    parts = {"absorbed": budget.absorbed, "escaped": budget.escaped}
    return [
        ("emitted", f"{budget.emitted:.6g} W"),
        *((name, f"{Estimate(float(t), float(t.error))} W") for name, t in parts.items()),
    ]


def _cameras(result: Result, chosen: str | None) -> list[tuple[str, ...]]:
    return [
        (
            f"{number} {name!r}",
            "{} x {} pixels".format(*camera.pixels),
            "field of view {:.4g} x {:.4g}".format(*camera.field_of_view),
            "direction ({:.3g}, {:.3g}, {:.3g})".format(*camera.direction),
        )
        for number, (name, camera) in enumerate(result.cameras.items(), 1)
        if chosen in (None, name)
    ]


def _tallies(result: Result, camera: str | None) -> Iterator[tuple[str, Tally, str]]:
    intensity, has_bins = FIELDS["mean_intensity"], result.wavelengths is not None
    unit = intensity.spectral_unit if has_bins else intensity.unit
    for name in result.cameras if camera is None else [camera]:
        yield f"image {name!r}", result.image(name), unit
        if has_bins:
            yield f"sed {name!r}", result.sed(name), _spectrum_table.PER_STERADIAN
    with suppress(InvalidInputError):
        yield "escaped_spectrum", result.escaped_spectrum, _spectrum_table.ESCAPED
    for field in _vtk.cell_fields(result):
        yield field.name, field.tally, field.unit


def _row(name: str, tally: Tally, unit: str) -> tuple[str, ...]:
    """The median leaves out the bins that are 0, whose relative error says nothing of the noise."""
    values, errors = tally.fetch("value"), tally.fetch("relative_error")
    typical = "-"
    if values.any():
        median = float(np.median(errors[values != 0]))
        typical = f"{100 * median:.3g}%" if np.isfinite(median) else "unknown"
    if unknown := np.count_nonzero(np.isinf(tally.fetch("vov"))):
        typical += f" ({unknown:,} of {values.size:,} not sampled)"
    shape = " x ".join(map(str, tally.shape))
    return name, shape, unit or "-", f"{values.min():.3g} to {values.max():.3g}", typical


def _table(title: str, rows: list[tuple[str, ...]]) -> Iterator[str]:
    if rows:
        yield f"\n{title}"
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        yield "".join(f"  {cell:<{width}}" for cell, width in zip(row, widths)).rstrip()
