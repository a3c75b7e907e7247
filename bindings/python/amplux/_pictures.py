"""The pictures that `amplux show` writes. They are drawn without pyplot, so need no display."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from . import _files, _plot, _plot_panels, _slices, _units
from ._errors import InvalidInputError
from ._result import Result
from ._result_view import FIELDS, kept_fields, wavelength_edges
from ._summary import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Draws in the axes that it is given as `ax`.
Drawing = Callable[..., object]

_LONGEST_NAME = 40
_LONGEST_LABEL = 56
_LOWEST_LEVELS = 4


def drawings(
    result: Result, camera: str | None, wavelength: float | None, rest: float | None
) -> dict[str, Drawing]:
    """Every picture of a result, by the stem of its file's name."""
    if wavelength is not None:
        _plot.in_band(result, wavelength_edges(result, "--wavelength"), wavelength)
    if rest is not None:
        wavelength_edges(result, "--rest-wavelength")
    found: dict[str, Drawing] = {}
    for number, name in enumerate(result.cameras, 1):
        if camera in (None, name):
            # The number keeps apart names that differ only in case or in what is left out.
            letters = re.sub(r"[^A-Za-z0-9]+", "_", name)[:_LONGEST_NAME].strip("_")
            stem = f"camera_{number}_{letters}".rstrip("_")
            for kind, draw in _of_camera(result, name, wavelength, rest).items():
                found[f"{stem}_{kind}"] = draw
    # A camera would hide a field of its name, and the escaped spectrum.
    unseen = copy(result)
    unseen.cameras = {}
    with suppress(InvalidInputError):
        _ = result.escaped_spectrum
        found["escaped_spectrum"] = (
            partial(unseen.plot_line, None, rest) if rest else unseen.plot_sed
        )
    found.update(_of_cells(unseen, wavelength))
    if not found:
        raise InvalidInputError("the result has no camera, cell field or spectrum to draw")
    return found


def write(draw: Drawing, path: Path) -> None:
    """Writes one picture as a PNG file."""
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    ax = figure.subplots()
    draw(ax=ax)
    # These hold a camera's name, in which a dollar sign is no formula.
    legend = ax.get_legend()
    for text in [ax.title, *(legend.get_texts() if legend else [])]:
        text.set(text=_shortened(printable(text.get_text())), parse_math=False)
    with _files.replacing(path) as draft, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(draft, format="png", dpi=150)


def _shortened(label: str) -> str:
    """A label that fits in the figure, by leaving out its middle."""
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}…{label[-half:]}"


def _of_camera(
    result: Result, name: str, wavelength: float | None, rest: float | None
) -> dict[str, Drawing]:
    found: dict[str, Drawing] = {"image": partial(result.plot, name, wavelength=wavelength)}
    if result.polarization:
        found["polarization"] = partial(result.plot_polarization, name, wavelength=wavelength)
    if rest is not None:
        found["line"] = partial(result.plot_line, name, rest)
        found.update({f"moment{i}": partial(result.plot_moment, name, rest, i) for i in range(3)})
    elif result.wavelengths is not None:
        found["sed"] = partial(result.plot_sed, name)
    return found


def _of_cells(result: Result, wavelength: float | None) -> dict[str, Drawing]:
    found: dict[str, Drawing] = {}
    for name, tally in kept_fields(result).items():
        band = wavelength if FIELDS[name].spectral_unit else None
        draw = partial(result.plot, name, wavelength=band, per_volume=name in _plot.PER_CELL)
        if name == "temperature" and tally.shape != result.grid.shape:
            found.update({f"{name}_{i}": partial(draw, index=i) for i in range(tally.shape[0])})
        else:
            found[name] = draw
    for index in range(result._species):
        for level in range(min(result.molecule(index).populations.shape[0], _LOWEST_LEVELS)):
            found[f"molecule_{index}_populations_{level}"] = partial(_level, result, index, level)
    return found


def _level(result: Result, index: int, level: int, ax: Axes) -> None:
    fractions = result.molecule(index).populations.value[level]
    panel = _slices.cut(result.grid, fractions, _units.LENGTH, None, None, None)
    _plot_panels.draw(ax, panel, f"fraction in energy level {level}", None, True, {})
