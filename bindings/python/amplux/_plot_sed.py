"""Plots of spectral energy distributions, and maps of polarisation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _convert, _plot_panels
from ._convert import Array, Count, Scalar
from ._errors import InvalidInputError
from ._plot import MICRON, image_panel, in_band
from ._result_view import ResultView, wavelength_edges

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINE_STYLES = {"total": "-", "direct": "--", "scattered": ":", "dust": "-."}
_DECADES = 5
_SIGNIFICANCE = 3


def plot_sed(
    result: ResultView,
    camera: str | None = None,
    *,
    components: str | Sequence[str] = tuple(_LINE_STYLES),
    distance: Scalar | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draws wavelength times flux against wavelength, in bands of one standard error.

    Args:
        camera: By default the first. If the run had none, the escaped spectrum is drawn.
        components: Those to draw, of "total", "direct", "scattered" and "dust". Any that is zero
            is left out.
        distance: Of the observer, in metres. By default the power per steradian is drawn.
        ax: Where to draw; by default in a new figure. Give the same one to compare cameras.
        **style: Goes to `plot`.

    Returns:
        The axes drawn in.
    """
    camera = next(iter(result.cameras), None) if camera is None else camera
    if camera is None and distance is None:
        curves, quantity = {("escaped", "-"): result.escaped_spectrum}, r"$\lambda L_\lambda$ (W)"
    else:
        name, curves = _camera(result, camera), {}
        for part in [components] if isinstance(components, str) else components:
            line = _convert.choice("components", part, _LINE_STYLES)
            sed = result.sed(name, part, distance=1.0 if distance is None else distance)
            curves[f"{name}, {part}", line] = sed
        quantity = r"$\lambda F_\lambda$ " + ("(W / sr)" if distance is None else "(W / m²)")
    edges = wavelength_edges(result, "plot_sed")
    middles = np.sqrt(edges[:-1] * edges[1:])

    ax = _plot_panels.axes(ax)
    for (label, line), tally in curves.items():
        if tally.value.any():
            value, error = middles * tally.value, middles * tally.error
            defaults = {"label": label, "ls": line, "marker": "o" if len(middles) < 8 else None}
            (curve,) = ax.plot(middles / MICRON, value, **_merged(defaults, style))
            band = value - error, value + error
            ax.fill_between(middles / MICRON, *band, color=curve.get_color(), alpha=0.25, lw=0)
    ax.set(xscale="log", xlabel="wavelength (µm)", ylabel=quantity)
    peak = max((float(np.max(curve.get_ydata())) for curve in ax.lines), default=0.0)
    if peak > 0:
        ax.set(yscale="log", ylim=(peak / 10**_DECADES, 3 * peak))
        ax.legend()
    return ax


def plot_polarization(
    result: ResultView,
    camera: str | None = None,
    *,
    component: str = "total",
    wavelength: Scalar | None = None,
    bars: Count = 24,
    log: bool | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draws an image with bars along the electric field, as long as the degree of polarisation.

    Each bar is the mean of a square of pixels. It is drawn where the polarised light exceeds three
    times the errors of the square's pixels and bins, added in quadrature.

    Args:
        camera: By default the first.
        component: As for `image`.
        wavelength: One within the bin to draw. By default all bins are summed.
        bars: The largest number of bars across the image.
        log: Whether the colours are logarithmic; by default, if the values span two decades.
        ax: Where to draw; by default in a new figure.
        **style: Goes to `pcolormesh`.

    Returns:
        The axes drawn in.
    """
    name = _camera(result, camera)
    if not result.polarization:
        raise InvalidInputError("plot_polarization needs a simulation with polarization=True")
    tallies = [result.image(name, component, stokes) for stokes in "IQU"]
    intensity, band = in_band(result, tallies[0].value, wavelength)
    panel = image_panel(result, name, component, intensity)
    panel.title += band
    side = math.ceil(max(intensity.shape) / _convert.integer("bars", bars))

    def by_square(values: Array) -> Array:
        pixels = in_band(result, values, wavelength)[0]
        rows = np.add.reduceat(pixels, np.arange(0, pixels.shape[0], side), axis=0)
        return np.add.reduceat(rows, np.arange(0, pixels.shape[1], side), axis=1)

    i, q, u = (by_square(tally.value) for tally in tallies)
    variance = (tallies[1].error ** 2 + tallies[2].error ** 2) / 2
    if wavelength is None and result.wavelengths is not None and len(result.wavelengths) > 2:
        variance = variance * np.diff(result.wavelengths)[:, None, None]
    shown = (i > 0) & (np.hypot(q, u) > _SIGNIFICANCE * np.sqrt(by_square(variance)))
    x, y = np.meshgrid(*(_middles(edges, side) for edges in panel.edges))

    ax = _plot_panels.axes(ax)
    _plot_panels.draw(ax, panel, "surface brightness", log, True, style)
    if shown.any():
        spacing = side * min(edges[1] - edges[0] for edges in panel.edges)
        _bars(ax, x[shown], y[shown], q[shown] / i[shown], u[shown] / i[shown], spacing)
    return ax


def _camera(result: ResultView, camera: str | None) -> str:
    if not result.cameras:
        raise InvalidInputError(f"camera is {camera!r}, but the run had no camera")
    return next(iter(result.cameras)) if camera is None else camera


def _merged(defaults: dict[str, Any], style: dict[str, Any]) -> dict[str, Any]:
    """Overrides defaults by the user's style, in which a property may have another name."""
    from matplotlib import cbook, lines

    return {
        **cbook.normalize_kwargs(defaults, lines.Line2D),
        **cbook.normalize_kwargs(style, lines.Line2D),
    }


def _middles(edges: Array, side: int) -> Array:
    ends: Array = np.append(edges[:-1:side], edges[-1])
    return (ends[:-1] + ends[1:]) / 2


def _bars(ax: Axes, x: Array, y: Array, q: Array, u: Array, spacing: float) -> None:
    """Draws polarisation vectors. Their angle runs from north (up) to east (left)."""
    degree, angle = np.hypot(q, u), np.arctan2(u, q) / 2
    longest = float(degree.max())
    bars = ax.quiver(
        x,
        y,
        -degree * np.sin(angle),
        degree * np.cos(angle),
        angles="xy",
        scale_units="xy",
        scale=longest / spacing,
        pivot="middle",
        headwidth=1,
        headlength=0,
        headaxislength=0,
        width=0.005,
        color="white",
        edgecolor="black",
        linewidth=0.3,
    )
    ax.quiverkey(bars, 0.78, 0.04, longest, f"{100 * longest:.3g}%", labelpos="E", labelcolor="w")
