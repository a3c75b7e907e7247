"""Wavelengths as velocities about a line: v = c (wavelength / rest_wavelength - 1)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from . import _capi, _convert, _units
from ._convert import Array, Scalar

LYMAN_ALPHA: float = _capi.AMPLUX_LYMAN_ALPHA
"""The wavelength of Lyman-alpha, in metres."""

SPEED_OF_LIGHT: float = _capi.AMPLUX_SPEED_OF_LIGHT


def rest_metres(rest_wavelength: Scalar) -> float:
    """Converts the argument `rest_wavelength`."""
    return _convert.positive_length("rest_wavelength", rest_wavelength)


def velocity_bins(rest_wavelength: Scalar, velocity_edges: ArrayLike) -> Array:
    """The edges of wavelength, for `Simulation(wavelengths=...)`, of channels about a line.

    Args:
        rest_wavelength: Of the line, in metres.
        velocity_edges: Rising, in m/s; positive away from the camera.
    """
    rest = rest_metres(rest_wavelength)
    speeds = _convert.frozen_copy("velocity_edges", velocity_edges, _units.SPEED)
    if speeds.ndim != 1 or speeds.size < 2:
        raise _convert.invalid("velocity_edges", velocity_edges, "one axis of at least 2 speeds")
    before = np.append(-SPEED_OF_LIGHT, speeds[:-1])
    if (wrong := np.flatnonzero(~((speeds > before) & (speeds < math.inf)))).size:
        i = wrong[0]
        expected = f"finite speeds that rise from above -c, so more than {before[i]:g} m/s"
        raise _convert.invalid(f"velocity_edges[{i}]", float(speeds[i]), expected)
    return rest * (1 + speeds / SPEED_OF_LIGHT)
