"""Plots of a spectral line: its spectrum against velocity, and maps of its moments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _convert, _plot_panels
from ._convert import Scalar
from ._plot import image_panel
from ._result_view import ResultView, wavelength_edges
from ._velocities import SPEED_OF_LIGHT, rest_metres

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KILOMETRE = 1e3
_MOMENTS = ("surface brightness", "mean velocity (km/s)", "velocity dispersion (km/s)")


def plot_line(
    result: ResultView,
    camera: str | None,
    rest_wavelength: Scalar,
    *,
    distance: Scalar | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draws the line profile, per km/s, against velocity, in a band of one standard error.

    Args:
        camera: Whose field of view is summed; or None for the light that escapes in all directions.
        rest_wavelength: Of the line, in metres.
        distance: Of the observer, in metres. By default the power per steradian is drawn.
        ax: Where to draw; by default in a new figure. Give the same one to compare cameras.
        **style: Goes to `stairs`.

    Returns:
        The axes drawn in.
    """
    wavelengths = wavelength_edges(result, "plot_line")
    rest = rest_metres(rest_wavelength)
    if camera is not None:
        tally = result.sed(camera, distance=1.0 if distance is None else distance)
        quantity = "power (W / sr per km/s)" if distance is None else "flux (W / m² per km/s)"
    elif distance is None:
        tally, quantity = result.escaped_spectrum, "escaped power (W per km/s)"
    else:
        raise _convert.invalid("distance", distance, "None, since no camera is named")
    metres_per_speed = rest / SPEED_OF_LIGHT * _KILOMETRE
    edges = (wavelengths - rest) / metres_per_speed
    value, error = tally.value * metres_per_speed, tally.error * metres_per_speed

    ax = _plot_panels.axes(ax)
    steps = ax.stairs(value, edges, **{"label": camera or "escaped", "baseline": None, **style})
    low, high = (np.append(side, side[-1]) for side in (value - error, value + error))
    ax.fill_between(edges, low, high, step="post", color=steps.get_edgecolor(), alpha=0.25, lw=0)
    ax.set(xlabel="velocity (km/s)", ylabel=quantity)
    return ax


def plot_moment(
    result: ResultView,
    camera: str,
    rest_wavelength: Scalar,
    order: int,
    *,
    subtract_continuum: bool = False,
    significance: Scalar = 3,
    log: bool | None = None,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draws a `moment_map` with a colour bar. Velocities are in km/s, and red ones recede.

    Args:
        camera: The name given to `Simulation.add_camera`.
        rest_wavelength: Of the line, in metres.
        order: 0 for the integrated intensity, 1 for the mean velocity, 2 for the dispersion.
        subtract_continuum: As for `moment_map`.
        significance: A velocity is left blank unless moment 0 exceeds so many standard errors.
        log: Whether the brightness has a logarithmic scale; by default, if it spans two decades.
        ax: Where to draw; by default in a new figure.
        **style: Goes to `pcolormesh` (`cmap`, `vmin`, `vmax`, `norm`).

    Returns:
        The axes drawn in.
    """
    errors = _convert.number("significance", significance)
    moment, light = (
        result.moment_map(camera, rest_wavelength, each, subtract_continuum=subtract_continuum)
        for each in (order, 0)
    )
    ax, values = _plot_panels.axes(ax), moment.value
    if order > 0:
        shown = (light.relative_error * errors < 1) & (light.value != 0) & (moment.error < np.inf)
        values, log = np.where(shown, values / _KILOMETRE, np.nan), False
        if order == 1 and shown.any():
            _centre_colours(values[shown], style)
    panel = image_panel(result, camera, "total", values)
    _plot_panels.draw(ax, panel, _MOMENTS[int(order)], log, True, style)
    return ax


def _centre_colours(velocities: _convert.Array, style: dict[str, Any]) -> None:
    """Centres the colours on the middle of the range, since the systemic velocity may not be 0."""
    from matplotlib import colors

    limits = style.pop("vmin", velocities.min()), style.pop("vmax", velocities.max())
    style.setdefault("norm", colors.Normalize(*limits))
    style.setdefault("cmap", "coolwarm")
