"""Pictures of a result: images, slices and maps of their errors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _convert
from ._convert import Array
from ._errors import InvalidInputError
from ._grid_kinds import CartesianGrid
from ._tally import STATISTICS, Tally

try:
    from matplotlib import colormaps, colors, pyplot
except ImportError as error:
    raise ImportError("Result.plot needs matplotlib: pip install matplotlib") from error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._result import Result

_FIELDS = {"mean_intensity": "mean intensity", "absorbed": "absorbed power", "flux": "flux"}
_AXES = {"x": 0, "y": 1, "z": 2}
_LONGEST_TRUE_ASPECT = 8


@dataclass
class Panel:
    """Values indexed [row, column], with the edges of the columns and rows, and their names."""

    values: Array
    edges: tuple[Array, Array]
    labels: tuple[str, str]
    quantity: str
    title: str


def plot(
    result: Result,
    what: str | None,
    statistic: str,
    component: str,
    axis: str,
    position: float | None,
    log: bool | None,
    ax: Axes | None,
    style: dict[str, Any],
) -> Axes:
    """See `Result.plot`."""
    _convert.choice("statistic", statistic, STATISTICS)
    names = dict.fromkeys([*result.cameras, *_FIELDS])
    what = next(iter(names)) if what is None else what
    _convert.choice("what", what, names)
    if what in result.cameras:
        panel = _image(result, what, statistic, component)
    else:
        panel = _slice(result, what, statistic, component, axis, position)
    if statistic != "value":
        name = statistic.upper() if statistic in ("vov", "fom") else statistic.replace("_", " ")
        panel.quantity += f": {name}"
    if ax is None:
        _, ax = pyplot.subplots(layout="constrained")
    _draw(ax, panel, log, "inferno" if statistic == "value" else "viridis", style)
    return ax


def _values(tally: Tally, statistic: str) -> Array:
    """A bin that nothing reached has an error of 0, which a map must not show as a good one."""
    values = np.asarray(getattr(tally, statistic), dtype=float)
    return values if statistic == "value" else np.where(tally.value == 0, np.nan, values)


def _image(result: Result, name: str, statistic: str, component: str) -> Panel:
    left, right, bottom, top = result.cameras[name].extent
    values = _values(result.image(name, component), statistic)
    rows, columns = values.shape
    edges = np.linspace(left, right, columns + 1), np.linspace(bottom, top, rows + 1)
    title = name if component == "total" else f"{name}, {component} light"
    return Panel(values, edges, ("right", "up"), "surface brightness", title)


def _slice(
    result: Result, name: str, statistic: str, component: str, axis: str, position: float | None
) -> Panel:
    if not isinstance(result.grid, CartesianGrid):
        raise InvalidInputError("slices can be drawn only of a CartesianGrid")
    normal = _convert.choice("axis", axis, _AXES)
    faces = result.grid.edges[normal]
    where = (faces[0] + faces[-1]) / 2 if position is None else position
    if not faces[0] <= _convert.number("position", where) <= faces[-1]:
        raise _convert.refusal("position", where, f"{axis} from {faces[0]:g} to {faces[-1]:g}")
    layer = int(np.searchsorted(faces[1:-1], where, side="right"))
    values = np.moveaxis(_values(getattr(result, name), statistic), normal, 0)[layer]

    # The library gives the errors of the flux's components, not of its size.
    options: dict[str, int | None] = {**_AXES} if name == "flux" else {}
    if name != "flux" or statistic == "value":
        options["total"] = None
    index = _convert.choice("component", component, options)
    quantity = _FIELDS[name]
    if index is not None:
        values, quantity = values[..., index], f"flux along {component}"
    elif name == "flux":
        values = np.hypot.reduce(values, axis=-1)

    across, along = (other for other in _AXES if other != axis)
    edges = result.grid.edges[_AXES[across]], result.grid.edges[_AXES[along]]
    title = f"{faces[layer]:.3g} < {axis} < {faces[layer + 1]:.3g}"
    return Panel(values.T, edges, (across, along), quantity, title)


def _norm(values: Array, log: bool | None, vmin: float | None, vmax: float | None) -> Any:
    """Signed values get a scale that is symmetric about zero."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return colors.Normalize(vmin or 0, vmax or 1)
    # A few barely lit bins must not take up the scale.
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


def _draw(ax: Axes, panel: Panel, log: bool | None, palette: str, style: dict[str, Any]) -> None:
    limits = style.pop("vmin", None), style.pop("vmax", None)
    if "norm" not in style:
        style["norm"] = _norm(panel.values, log, *limits)
    if "cmap" not in style:
        cmap = colormaps["RdBu_r" if (panel.values < 0).any() else palette]
        # Logarithmic scales mask zeros, which are dark bins rather than missing ones.
        style["cmap"] = cmap.with_extremes(bad=cmap(0.0) if palette == "inferno" else "0.85")
    mesh = ax.pcolormesh(*panel.edges, panel.values, **style)
    width, height = (edges[-1] - edges[0] for edges in panel.edges)
    if max(width / height, height / width) <= _LONGEST_TRUE_ASPECT:
        ax.set_aspect("equal")
    ax.set(xlabel=panel.labels[0], ylabel=panel.labels[1], title=panel.title)
    ax.figure.colorbar(mesh, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label=panel.quantity)
