"""What a run found."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _capi, _convert
from ._camera import Camera
from ._errors import InvalidInputError
from ._estimate import Estimate
from ._grid import Grid
from ._handle import Handle
from ._settings import LANES
from ._tally import Tally

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TALLIES = _convert.enumeration("TALLY")
_COMPONENTS = _convert.enumeration("COMPONENT")
_STOPS = _convert.enumeration("STOP")


@dataclass(frozen=True)
class Budget:
    """Where the power went: emitted = absorbed + escaped, within the errors."""

    emitted: float
    """The sum of the luminosities."""

    absorbed: Tally
    """The net power that the medium takes up; negative if it amplifies on the whole."""

    escaped: Tally
    """The power that reaches infinity."""


class Result:
    """The tallies of a run. A result never changes, outlives its simulation, and can be pickled.

    Attributes:
        grid: The grid that the cell fields are on.
        cameras: The cameras of the run, by name.
        budget: The emitted, absorbed and escaped power.
        packets: The histories in the tallies.
        seconds: The wall time, summed over resumed runs.
        converged: Whether the errors can be believed: R and VOV are below 0.1 on average in every
            image, in the mean intensity and in the escaped power, every camera saw light, and
            the scores have no tail too heavy for a variance.
        multiplication: The growth k per order of scattering; None for a medium without gain.
        stop: Why the run ended: "histories", "relative_error", "time" or "cancelled".
        forced_scattering: Whether the run forced scattering.
        lanes: The instructions that it ran on.
        abandoned: The histories left out because they outlasted a stop.
        flights: The flights of all packets.
        cells_crossed: The cells that all rays crossed.
        batches: The batches behind the errors of the cell fields.
    """

    def __init__(self, handle: Handle, grid: Grid, cameras: dict[str, Camera]) -> None:
        self._handle: Handle | None = handle
        self.grid = grid
        self.cameras = cameras
        self._tallies = _kept_tallies(handle)
        self._images = {name: _images(handle, name) for name in cameras}
        self.budget = Budget(
            handle.call(_capi.amplux_result_emitted),
            self._tallies["budget_absorbed"],
            self._tallies["budget_escaped"],
        )
        count = partial(handle.call, _capi.amplux_result_count)
        self.packets: int = count(_capi.AMPLUX_COUNTER_PACKETS)
        self.abandoned: int = count(_capi.AMPLUX_COUNTER_ABANDONED)
        self.flights: int = count(_capi.AMPLUX_COUNTER_FLIGHTS)
        self.cells_crossed: int = count(_capi.AMPLUX_COUNTER_CELLS_CROSSED)
        self.batches: int = count(_capi.AMPLUX_COUNTER_BATCHES)
        self.seconds: float = handle.call(_capi.amplux_result_seconds)
        self.converged = bool(handle.call(_capi.amplux_result_converged))
        k = Estimate(*handle.call(_capi.amplux_result_multiplication))
        self.multiplication = None if math.isnan(k) else k
        self.stop = _name(_STOPS, handle.call(_capi.amplux_result_stop))
        self.lanes = _name(LANES, handle.call(_capi.amplux_result_lanes))
        forcing = handle.call(_capi.amplux_result_forced_scattering)
        self.forced_scattering = bool(forcing == _capi.AMPLUX_FORCING_ALWAYS)

    @property
    def mean_intensity(self) -> Tally:
        """J, the intensity averaged over all directions and over each cell."""
        return self._field("mean_intensity")

    @property
    def flux(self) -> Tally:
        """The flux averaged over each cell, with Cartesian components on a last axis of 3."""
        return self._field("flux")

    @property
    def absorbed(self) -> Tally:
        """The net power that each cell takes up; negative where it amplifies."""
        return self._field("absorbed")

    def image(self, camera: str, component: str = "total") -> Tally:
        """A camera's surface brightness, averaged over each pixel and indexed [row, column].

        For an unobscured source, the sum times the area of a pixel is L / 4 pi.

        Args:
            camera: The name given to `Simulation.add_camera`.
            component: "total", "direct" or "scattered".
        """
        if not self._images:
            raise InvalidInputError(f"camera is {camera!r}, but the run had no camera")
        images = _convert.choice("camera", camera, self._images)
        return _convert.choice("component", component, images)

    def plot(
        self,
        what: str | None = None,
        statistic: str = "value",
        *,
        component: str = "total",
        axis: str = "z",
        position: float | None = None,
        log: bool | None = None,
        ax: Axes | None = None,
        **style: Any,
    ) -> Axes:
        """Draws an image, or a slice of a cell field, with a colour bar. Needs matplotlib.

        Args:
            what: A camera's name, "mean_intensity", "absorbed" or "flux". By default the first
                camera, or the mean intensity if there is none.
            statistic: "value", or for a map of the errors "error", "relative_error", "vov",
                "fom" or "converged".
            component: Of an image, "total", "direct" or "scattered". Of the flux, "x", "y",
                "z", or "total" for its size.
            axis: The axis across the slice.
            position: Where the slice cuts that axis; by default in the middle.
            log: Whether the colours are logarithmic; by default, if the values span two decades.
            ax: Where to draw; by default in a new figure.
            **style: Goes to `pcolormesh`: `cmap`, `vmin`, `vmax`, `norm` and so on.

        Returns:
            The axes drawn in.
        """
        from ._plot import plot

        return plot(self, what, statistic, component, axis, position, log, ax, style)

    def _field(self, name: str) -> Tally:
        if name not in self._tallies:
            raise InvalidInputError(f"the run did not keep {name}; run with fields=True")
        return self._tallies[name]

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_handle": None}

    def __repr__(self) -> str:
        parts = [
            f"{self.packets:,} histories in {self.seconds:.3g} s",
            "converged" if self.converged else "not converged",
            f"stop={self.stop!r}",
            f"cameras={list(self.cameras)}",
        ]
        if self.multiplication is not None:
            parts.append(f"k = {self.multiplication}")
        return f"<Result: {', '.join(parts)}>"


def _name(enumeration: Mapping[str, int], code: int) -> str:
    return next(name for name, value in enumeration.items() if value == code)


def _tally(
    handle: Handle, shape: tuple[int, ...], fetch: Callable[..., None], *keys: object
) -> Tally:
    return Tally(shape, partial(handle.fetch, shape, fetch, *keys))


def _kept_tallies(handle: Handle) -> dict[str, Tally]:
    tallies = {}
    for name, code in _TALLIES.items():
        with suppress(InvalidInputError):
            shape = handle.shape(_capi.amplux_result_tally_shape, code)
            tallies[name] = _tally(handle, shape, _capi.amplux_fetch_tally, code)
    return tallies


def _images(handle: Handle, camera: str) -> dict[str, Tally]:
    shape = handle.shape(_capi.amplux_result_image_shape, camera)
    return {
        name: _tally(handle, shape, _capi.amplux_fetch_image, camera, code, _capi.AMPLUX_STOKES_I)
        for name, code in _COMPONENTS.items()
    }
