"""The world coordinates of an image's axes, as the FITS standard 4.0 has them in section 8."""

from __future__ import annotations

import math
import sys
from typing import Any, NamedTuple

import numpy as np

from . import _convert, _units
from ._camera import Camera
from ._convert import Array
from ._errors import InvalidInputError
from ._velocities import SPEED_OF_LIGHT

# An axis's keywords, without its number.
Axis = dict[str, Any]

STOKES_AXIS: Axis = {"CTYPE": "STOKES", "CRPIX": 1.0, "CRVAL": 1.0, "CDELT": 1.0}
TABLE = "WCS-TAB"

# How far from a formula's edge a bin's own may lie, in bins.
_ROUNDING = 1e-6


class Sky(NamedTuple):
    """Where the middle of an image is: metres away, and at degrees of the ICRS."""

    distance: float
    ra: float
    dec: float


def sky_of(distance: object, sky_position: Any) -> Sky | None:
    """Converts the arguments of `write_fits`."""
    if distance is None:
        if sky_position is not None:
            raise InvalidInputError("sky_position is given without a distance; expected both")
        return None
    metres = _convert.positive_length("distance", distance)
    position = (0, 0) if sky_position is None else sky_position
    coordinates = sys.modules.get("astropy.coordinates")
    if coordinates and isinstance(position, coordinates.SkyCoord):
        place = position.icrs.spherical
        position = place.lon.rad, place.lat.rad
    angles = _convert.array("sky_position", position, _units.ANGLE).astype(float)
    if angles.shape != (2,) or not (np.abs(angles) <= [2 * math.pi, math.pi / 2]).all():
        expected = "one SkyCoord, or right ascension and declination as quantities or in radians"
        raise _convert.invalid("sky_position", sky_position, expected)
    return Sky(metres, math.degrees(angles[0]) % 360, math.degrees(angles[1]))


def image_axes(camera: Camera, length_unit: float, sky: Sky | None) -> list[Axis]:
    """Along right and up: metres from the centre, or the sky with north up and east to the left."""
    width, height = (size * length_unit for size in camera.field_of_view)
    if sky is None:
        axes = [("X", "m", 0.0, width), ("Y", "m", 0.0, height)]
    elif sky.distance <= max(width, height):
        expected = f"metres or a quantity, far beyond the field of view of {max(width, height):g} m"
        raise _convert.invalid("distance", sky.distance, expected)
    else:
        # The gnomonic projection is that of a plane across the line of sight.
        scale = math.degrees(1 / sky.distance)
        axes = [
            ("RA---TAN", "deg", sky.ra, -width * scale),
            ("DEC--TAN", "deg", sky.dec, height * scale),
        ]
    return [
        {"CTYPE": kind, "CUNIT": unit, "CRPIX": (n + 1) / 2, "CRVAL": middle, "CDELT": span / n}
        for (kind, unit, middle, span), n in zip(axes, camera.pixels)
    ]


def spectral_axis(wavelengths: Array, rest: float | None) -> tuple[Axis, Array]:
    """The axis on which the bins' edges lie halfway between whole pixels, and those edges."""
    axis: Axis = {"CTYPE": "WAVE", "CUNIT": "m", "CRPIX": 1.0}
    edges = wavelengths
    if rest is not None:
        axis.update(CTYPE="VOPT", CUNIT="m s-1")
        edges = (wavelengths - rest) / rest * SPEED_OF_LIGHT
    if step := _even_step(edges):
        axis.update(CRVAL=edges[0] + step / 2, CDELT=step)
    elif rest is None and (step := _even_step(np.log(edges / edges[0]))):
        middle = edges[0] * math.exp(step / 2)
        axis.update(CTYPE="WAVE-LOG", CRVAL=middle, CDELT=middle * step)
    else:
        # Pixel 0.5 is the table's first entry.
        axis.update(CTYPE=axis["CTYPE"] + "-TAB", CRPIX=0.5, CRVAL=1.0, CDELT=1.0)
        axis.update({"PS{}_0": TABLE, "PS{}_1": "EDGES"})
    return axis, edges


def keywords(axes: list[Axis]) -> dict[str, Any]:
    """The axes' keywords, numbered from 1."""
    numbered: dict[str, Any] = {"WCSAXES": len(axes)}
    for number, axis in enumerate(axes, 1):
        for key, value in axis.items():
            numbered[key.format(number) if "{}" in key else f"{key}{number}"] = value
    return numbered


def _even_step(edges: Array) -> float | None:
    even, step = np.linspace(edges[0], edges[-1], len(edges), retstep=True)
    return float(step) if np.abs(edges - even).max() <= _ROUNDING * step else None
