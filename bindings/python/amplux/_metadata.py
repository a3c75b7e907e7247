"""The grid, the cameras and the settings of a result, as the library reports them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _capi, _convert, _options
from ._amr import BlockGrid, OctreeGrid, PatchGrid
from ._boundaries import AXES
from ._camera import Camera
from ._convert import Array
from ._grid import Grid
from ._grid_kinds import CartesianGrid, CylindricalGrid, SphericalGrid, VoronoiGrid
from ._handle import Handle

# The class of each kind, and the properties that are the arguments of its constructor.
_KINDS: dict[int, tuple[type[Grid], tuple[str, ...]]] = {
    _capi.AMPLUX_KIND_CARTESIAN: (CartesianGrid, ("x_edges", "y_edges", "z_edges")),
    _capi.AMPLUX_KIND_SPHERICAL: (SphericalGrid, ("r_edges", "theta_edges", "phi_edges")),
    _capi.AMPLUX_KIND_CYLINDRICAL: (CylindricalGrid, ("r_edges", "z_edges", "phi_edges")),
    _capi.AMPLUX_KIND_BLOCKS: (BlockGrid, ("lower", "upper")),
    _capi.AMPLUX_KIND_PATCHES: (PatchGrid, ("lower", "upper", "cells")),
    _capi.AMPLUX_KIND_OCTREE: (OctreeGrid, ()),
    _capi.AMPLUX_KIND_VORONOI: (VoronoiGrid, ("sites", "lower", "upper")),
}


def grid_of(result: Handle) -> Grid:
    """A new object for the grid of a loaded result."""
    metres = number_of(result, "length_unit")
    pointer = result.call(_capi.amplux_result_grid)
    kind, names = _KINDS[_capi.amplux_grid_kind(pointer)]
    grid = kind._from_pointer(pointer, None if metres == 1 else metres)
    shape, fetch = _capi.amplux_grid_property_shape, _capi.amplux_grid_fetch
    grid._set_arrays(
        *(_array(grid._handle, shape, fetch, _options.GRID_PROPERTY[name]) for name in names)
    )
    return grid


def cameras_of(result: Handle) -> dict[str, Camera]:
    """The cameras that a result has images of, by name."""
    cameras = {}
    for index in range(result.call(_capi.amplux_result_count, _capi.AMPLUX_COUNTER_CAMERAS)):
        name, direction, up, center, *sizes = result.call(_capi.amplux_result_camera, index)
        width, height, columns, rows = sizes
        cameras[name] = Camera(direction, up, center, (width, height), (columns, rows))
    return cameras


def array_of(result: Handle, setting: str) -> Array | None:
    """A setting that has axes, or None if it has no element."""
    shape, fetch = _capi.amplux_result_setting_shape, _capi.amplux_fetch_setting
    return _array(result, shape, fetch, _options.SETTING[setting])


def number_of(result: Handle, setting: str) -> float:
    """A setting that is a scalar."""
    return float(result.fetch((), _capi.amplux_fetch_setting, _options.SETTING[setting]))


def choice_of(result: Handle, setting: str, options: Mapping[Any, int]) -> Any:
    """A setting that is one of the options."""
    return _convert.name_of(options, int(number_of(result, setting)))


def settings_of(result: Handle) -> dict[str, Any]:
    """The settings that a `Result` has no attribute for, as Python names and spells them."""
    faces, switches = array_of(result, "boundaries"), array_of(result, "techniques")
    assert faces is not None
    assert switches is not None
    return {
        "life_cycle": choice_of(result, "life_cycle", _options.LIFE_CYCLE),
        "forced_scattering": choice_of(result, "forced_scattering", _options.FORCING),
        **{name: bool(switches[code]) for name, code in _options.TECHNIQUE.items()},
        "boundaries": {
            axis: tuple(_convert.name_of(_options.BOUNDARY, code) for code in faces[i])
            for axis, i in AXES.items()
        },
        "floor_albedo": number_of(result, "floor_albedo"),
        "speed_of_light": number_of(result, "speed_of_light"),
        "fields": choice_of(result, "fields", _options.FIELDS),
        "relative_error": number_of(result, "relative_error") or None,
        "max_seconds": number_of(result, "max_seconds") or None,
        "tolerance": number_of(result, "tolerance"),
        "max_iterations": int(number_of(result, "max_iterations")),
    }


def _array(handle: Handle, shape_of: Any, fetch: Any, key: int) -> Array | None:
    values = handle.array(shape_of, fetch, key)
    return None if values.shape == (0,) else values
