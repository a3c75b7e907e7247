"""Plots of a result: images, slices and maps of their errors."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _options, _plot_panels, _slices, _units
from ._convert import Array, Scalar
from ._grid_kinds import SphericalGrid
from ._plot_panels import Panel
from ._result_view import FIELDS, ResultView, basis_axes, kept_fields
from ._tally import Tally

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PER_CELL = ("absorbed", "heating", "net_heating", "force")
MICRON = 1e-6


def plot(
    result: ResultView,
    what: str | None = None,
    statistic: str = "value",
    *,
    component: str = "total",
    stokes: str = "I",
    wavelength: Scalar | None = None,
    index: int = 0,
    per_volume: bool = False,
    axis: str | None = None,
    position: Scalar | None = None,
    extent: ArrayLike | None = None,
    log: bool | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draws an image, or a slice of a cell field, with a colour bar. Needs matplotlib.

    On a spherical grid of one axis a field is drawn against the radius, unless a cut is asked for.

    Args:
        what: A camera's name, or a cell field such as "mean_intensity", "heating", "force" or
            "temperature". By default the temperature, the first camera or the first field kept. A
            camera hides a field of its name.
        statistic: "value", or for a map of the errors "error", "relative_error", "vov", "fom" or
            "converged".
        component: Of an image, as for `image`. Of the flux or the force, "total" for its magnitude,
            or an axis of the basis, such as "x" or "r".
        stokes: Of an image, "I", "Q", "U" or "V".
        wavelength: One within the bin to draw. By default the integral over all bins.
        index: Of the dust whose temperature is drawn.
        per_volume: Whether the absorbed power, the heating or the force is divided by each cell's
            volume in m^3, so that cells of different sizes compare.
        axis: The axis across the slice; by default z, or y on a spherical or cylindrical grid.
        position: Where the slice cuts that axis; by default in the middle.
        extent: Left, right, bottom and top of the slice; by default the whole grid.
        log: Whether the scale is logarithmic; by default, if the values span two decades.
        ax: Where to draw; by default in a new figure.
        **style: Goes to `pcolormesh` (`cmap`, `vmin`, `vmax`, `norm`), or for a profile `stairs`.

    Returns:
        The axes drawn in.
    """
    _convert.choice("statistic", statistic, _options.STATISTIC)
    what = _default(result) if what is None else what
    _convert.choice("what", what, dict.fromkeys([*result.cameras, *FIELDS]))
    is_image = what in result.cameras
    if not is_image and stokes != "I":
        raise _convert.invalid("stokes", stokes, "'I', since only images are polarised")
    tally = result.image(what, component, stokes) if is_image else getattr(result, what)
    values, band = _statistic(tally, statistic), ""
    if is_image or FIELDS[what].spectral_unit:
        values, band = in_band(result, values, wavelength, summable=statistic == "value")
    elif wavelength is not None:
        raise _convert.invalid("wavelength", wavelength, f"None, since {what} has no bins")
    if is_image:
        quantity = "surface brightness" if stokes == "I" else f"Stokes {stokes}"
    else:
        values, quantity = _by_cell(result, what, values, statistic, component, index)
    if per_volume:
        if is_image or what not in PER_CELL:
            raise _convert.invalid("per_volume", per_volume, f"False, except for {PER_CELL}")
        if statistic in ("value", "error"):
            volumes = result.grid.volumes * result.length_unit**3
            values = values / np.where(volumes > 0, volumes, np.inf)
        quantity += " per m³"
    if statistic != "value":
        name = statistic.upper() if statistic in ("vov", "fom") else statistic.replace("_", " ")
        quantity += f": {name}"

    grid = result.grid
    is_uncut = axis is None and position is None and extent is None
    if is_image:
        panel = image_panel(result, what, component, values)
    elif isinstance(grid, SphericalGrid) and len(grid.shape) == 1 and is_uncut:
        ax = _profile(_plot_panels.axes(ax), grid.edges[0], values, log, style)
        ax.set(xlabel="r", ylabel=quantity, title=band.lstrip(", "))
        return ax
    else:
        length = _units.LENGTH.in_units_of(result.length_unit)
        panel = _slices.cut(grid, values, length, axis, position, extent)
    panel.title += band
    ax = _plot_panels.axes(ax)
    _plot_panels.draw(ax, panel, quantity, log, statistic == "value", style)
    return ax


def in_band(
    result: ResultView, values: Array, wavelength: Scalar | None, summable: bool = True
) -> tuple[Array, str]:
    """The bin that holds a wavelength, or the integral over all; and words for the title."""
    edges = result.wavelengths
    if edges is None:
        if wavelength is not None:
            raise _convert.invalid("wavelength", wavelength, "None, since the run had no bins")
        return values, ""
    expected = f"one from {edges[0]:g} to {edges[-1]:g} m"
    if wavelength is None and len(edges) > 2:
        # The library gives the errors of the bins, not of their sum.
        if not summable:
            raise _convert.invalid("wavelength", None, expected + ", for a map of the errors")
        return np.tensordot(np.diff(edges), values, 1), ", all wavelengths"
    given = edges[0] if wavelength is None else wavelength
    metres = _convert.number("wavelength", given, _units.LENGTH)
    if not edges[0] <= metres <= edges[-1]:
        raise _convert.invalid("wavelength", wavelength, expected)
    chosen = int(np.searchsorted(edges[1:-1], metres, side="right"))
    return values[chosen], f", {edges[chosen] / MICRON:.4g} to {edges[chosen + 1] / MICRON:.4g} µm"


def image_panel(result: ResultView, camera: str, component: str, values: Array) -> Panel:
    """An image with the edges of its pixels."""
    left, right, bottom, top = result.cameras[camera].extent
    rows, columns = values.shape
    edges = np.linspace(left, right, columns + 1), np.linspace(bottom, top, rows + 1)
    title = camera if component == "total" else f"{camera}, {component} light"
    return Panel(values, edges, ("right", "up"), title)


def _default(result: ResultView) -> str:
    kept = kept_fields(result)
    return "temperature" if "temperature" in kept else next(iter([*result.cameras, *kept, *FIELDS]))


def _statistic(tally: Tally, statistic: str) -> Array:
    """A statistic as floats. Errors are NaN in empty bins, where their 0 would look precise."""
    values = np.asarray(getattr(tally, statistic), dtype=float)
    return values if statistic == "value" else np.where(tally.value == 0, np.nan, values)


def _by_cell(
    result: ResultView, name: str, values: Array, statistic: str, component: str, index: int
) -> tuple[Array, str]:
    """One number for each cell, and its label."""
    field = FIELDS[name]
    if name == "temperature":
        kinds = values.reshape(-1, *result.grid.shape)
        values = kinds[_convert.choice("index", index, {i: i for i in range(len(kinds))})]
    options: dict[str, int | None] = {}
    if field.is_vector:
        options.update({axis: i for i, axis in enumerate(basis_axes(result))})
    # The library gives the errors of a vector's components, not of its magnitude.
    if not field.is_vector or statistic == "value":
        options["total"] = None
    along = _convert.choice("component", component, options)
    if along is not None:
        return values[..., along], f"{name} along {component}"
    return np.hypot.reduce(values, axis=-1) if field.is_vector else values, field.label


def _profile(ax: Axes, radii: Array, values: Array, log: bool | None, style: Any) -> Axes:
    style.setdefault("baseline", None)
    ax.stairs(values, radii, **style)
    positive = values[values > 0]
    if log is None:
        log = bool(
            positive.size and not (values < 0).any() and positive.max() > 100 * positive.min()
        )
    if log:
        ax.set_yscale("log")
    if radii[0] > 0 and radii[-1] > 20 * radii[0]:
        ax.set_xscale("log")
    return ax
