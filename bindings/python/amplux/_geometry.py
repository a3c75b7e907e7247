"""Built-in density distributions, which fill any grid."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from numpy.typing import ArrayLike, NDArray

from . import _capi, _convert, _units
from ._convert import Array, Count, Scalar
from ._errors import InvalidInputError
from ._grid import Grid
from ._handle import Handle


@dataclass(frozen=True)
class Geometry:
    """A density distribution about the origin, with its axis along z.

    Plain lengths are in the grid's unit, and plain angles in radians. In the formulas, r is the
    distance from the origin and R that from the axis.
    """

    _create: ClassVar[Callable[..., object]]

    def __post_init__(self) -> None:
        self._handle(1.0)

    def density(
        self,
        grid: Grid,
        *,
        mass: Scalar | None = None,
        optical_depth: Scalar | None = None,
        opacity: Scalar | None = None,
        direction: ArrayLike = (1.0, 0.0, 0.0),
        length_unit: Scalar | None = None,
        out: NDArray[Any] | None = None,
    ) -> Array:
        """Each cell's mean density in kg/m^3, scaled to a mass or to an optical depth.

        Args:
            grid: The grid to fill.
            mass: The total in all cells, in kg.
            optical_depth: Of the cells, from the origin outwards; in place of a mass.
            opacity: The extinction in m^2/kg that the optical depth is for.
            direction: Along which the optical depth is measured.
            length_unit: The metres in the grid's unit; by default the grid's own, or 1.
            out: A cell array to write into, in place of a new one.
        """
        metres = _convert.instance("grid", grid, Grid)._metres(length_unit)
        given = {"mass": mass, "optical_depth": optical_depth, "opacity": opacity}
        names = [name for name, value in given.items() if value is not None]
        if names == ["mass"]:
            fill = _capi.amplux_geometry_fill_by_mass
            scale: tuple[object, ...] = (_convert.number("mass", mass, _units.MASS),)
        elif names == ["optical_depth", "opacity"]:
            fill = _capi.amplux_geometry_fill_by_optical_depth
            scale = (
                _convert.number("optical_depth", optical_depth),
                _convert.direction("direction", direction),
                _convert.number("opacity", opacity, _units.OPACITY),
            )
        else:
            raise InvalidInputError(
                f"the density is scaled by {' and '.join(names) or 'nothing'}; expected either "
                "mass, or optical_depth and opacity"
            )
        density = _convert.output(out, grid.shape)
        self._handle(metres).call(fill, grid._handle, *scale, metres, density)
        return density

    def _handle(self, length_unit: float) -> Handle:
        """The library's geometry, with its lengths converted to the unit of a grid."""
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        lengths = {
            name: value
            for name, value in given.items()
            if name.endswith(("_radius", "_height", "_length"))
        }
        arguments: list[float] = []
        for name, value in given.items():
            dimension = _units.ANGLE if name.endswith("_angle") else _units.NUMBER
            if name in lengths:
                dimension = _units.LENGTH.in_units_of(length_unit)
            if name == "arms":
                arguments.append(_convert.integer(name, value, least=0, bits=31))
            else:
                arguments.append(_convert.number(name, value, dimension))
        _units.all_or_none(**lengths)
        return Handle(type(self)._create(*arguments), _capi.amplux_geometry_destroy)


@dataclass(frozen=True)
class Shell(Geometry):
    """A shell whose density goes as r^-power."""

    inner_radius: Scalar
    outer_radius: Scalar
    power: Scalar = 0.0

    _create = _capi.amplux_geometry_create_shell


@dataclass(frozen=True)
class FlaredDisk(Geometry):
    """A disk between two cylinders, whose density goes as R^-power exp(-z^2 / 2h^2).

    Its thickness is h = scale_height (R / reference_radius)^flaring.
    """

    inner_radius: Scalar
    outer_radius: Scalar
    power: Scalar
    scale_height: Scalar
    reference_radius: Scalar
    flaring: Scalar

    _create = _capi.amplux_geometry_create_flared_disk


@dataclass(frozen=True)
class Torus(Geometry):
    """A torus between two spheres, whose density goes as r^-power exp(-polar_index |z| / r).

    It reaches as far as `half_angle` from the equator.
    """

    inner_radius: Scalar
    outer_radius: Scalar
    power: Scalar
    polar_index: Scalar
    half_angle: Scalar

    _create = _capi.amplux_geometry_create_torus


@dataclass(frozen=True)
class ExponentialDisk(Geometry):
    """A disk whose density goes as exp(-R / scale_length - |z| / scale_height).

    Spiral arms multiply that by
    1 + arm_contrast cos(arms (phi - ln(R / scale_length) / tan(pitch_angle))).
    """

    scale_length: Scalar
    scale_height: Scalar
    arms: Count = 0
    pitch_angle: Scalar = 0.3
    arm_contrast: Scalar = 0.5

    _create = _capi.amplux_geometry_create_exponential_disk


@dataclass(frozen=True)
class Sersic(Geometry):
    """The sphere that projects to Sersic's profile, with half its mass within effective_radius."""

    effective_radius: Scalar
    index: Scalar

    _create = _capi.amplux_geometry_create_sersic


@dataclass(frozen=True)
class Plummer(Geometry):
    """Plummer's sphere, whose density goes as (1 + r^2 / scale_radius^2)^(-5/2)."""

    scale_radius: Scalar

    _create = _capi.amplux_geometry_create_plummer
