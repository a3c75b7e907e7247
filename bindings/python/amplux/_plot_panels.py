"""Maps with a colour bar. Matplotlib is imported only when something is drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._convert import Array
from ._errors import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_TRUE_ASPECT = 8


@dataclass
class Panel:
    """Values indexed [row, column], with the edges of the columns and rows, and their names."""

    values: Array
    edges: tuple[Array, Array]
    labels: tuple[str, str]
    title: str


def axes(ax: Axes | None) -> Axes:
    """The user's axes, or those of a new figure."""
    return ax or require("matplotlib.pyplot", "Result.plot").subplots(layout="constrained")[1]


def _norm(values: Array, log: bool | None, vmin: float | None, vmax: float | None) -> Any:
    """The colour scale. Signed values get one that is symmetric about zero."""
    from matplotlib import colors

    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return colors.Normalize(vmin or 0, vmax or 1)
    # A few very faint bins must not take up the scale.
    faint, bright = float(np.quantile(sizes, 0.05)), float(sizes.max())
    if log is None:
        log = bright > 100 * faint
    if (values < 0).any():
        vmin, vmax = -bright if vmin is None else vmin, bright if vmax is None else vmax
        if log:
            linear = 10 ** np.floor(np.log10(max(faint, 1e-4 * bright)))
            return colors.SymLogNorm(linear, vmin=vmin, vmax=vmax)
    elif log:
        return colors.LogNorm(vmin or faint, vmax or bright)
    return colors.Normalize(vmin or 0, bright if vmax is None else vmax)


def draw(
    ax: Axes, panel: Panel, quantity: str, log: bool | None, is_value: bool, style: dict[str, Any]
) -> None:
    """Draws the values of a tally, or one of its other statistics."""
    from matplotlib import colormaps

    limits = style.pop("vmin", None), style.pop("vmax", None)
    if "norm" not in style:
        style["norm"] = _norm(panel.values, log, *limits)
    if "cmap" not in style:
        is_signed = (panel.values < 0).any()
        cmap = colormaps["RdBu_r" if is_signed else "inferno" if is_value else "viridis"]
        # Logarithmic scales mask zeros, which are dark bins rather than missing ones.
        style["cmap"] = cmap.with_extremes(bad=cmap(0.0) if is_value and not is_signed else "0.85")
    if is_value and np.isnan(panel.values).any():
        style.setdefault("alpha", np.isfinite(panel.values).astype(float))  # no cell is there
    style.setdefault("rasterized", True)
    mesh = ax.pcolormesh(*panel.edges, panel.values, **style)
    width, height = (edges[-1] - edges[0] for edges in panel.edges)
    if max(width / height, height / width) <= _LONGEST_TRUE_ASPECT:
        ax.set_aspect("equal")
    ax.set(xlabel=panel.labels[0], ylabel=panel.labels[1], title=panel.title)
    ax.figure.colorbar(mesh, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=quantity)
