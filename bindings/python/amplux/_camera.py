"""The description of a distant observer."""

from __future__ import annotations

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _convert, _units
from ._convert import Vector
from ._grid import Grid


@dataclass(frozen=True)
class Camera:
    """A camera as `Simulation.add_camera` made it, in the grid's unit and with the defaults."""

    direction: Vector
    up: Vector
    center: Vector
    field_of_view: tuple[float, float]
    pixels: tuple[int, int]

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top of the image about its centre, as `imshow` takes them."""
        width, height = self.field_of_view
        return -width / 2, width / 2, -height / 2, height / 2


def describe_camera(
    grid: Grid,
    length_unit: float,
    direction: ArrayLike,
    up: ArrayLike | None,
    center: ArrayLike,
    field_of_view: ArrayLike | None,
    pixels: ArrayLike,
) -> Camera:
    """Converts the arguments of `Simulation.add_camera`."""
    length = _units.LENGTH.in_units_of(length_unit)
    x, y, z = _convert.direction("direction", direction)
    middle = _convert.vector("center", center, length)
    if up is None:
        up = (0, 0, 1) if math.hypot(x, y) > 1e-5 * abs(z) else (0, 1, 0)
    if field_of_view is None:
        field_of_view = 2 * grid._bounding_radius(middle)
    columns, rows = _convert.counts("pixels", pixels, 2)
    return Camera(
        direction=(x, y, z),
        up=_convert.direction("up", up),
        center=middle,
        field_of_view=_convert.pair("field_of_view", field_of_view, length),
        pixels=(columns, rows),
    )
