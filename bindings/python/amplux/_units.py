"""Quantities of astropy and unyt, turned into plain numbers.

Neither package is imported here: a quantity can exist only if the user has imported its package.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ._errors import InvalidInputError


class Dimension(NamedTuple):
    """What an argument measures, and the unit that its plain numbers are in."""

    name: str
    si_unit: str
    size: float = 1.0
    """The unit of the plain numbers, as a multiple of the SI unit."""

    def in_units_of(self, size: float) -> Dimension:
        """The same dimension, for plain numbers in another unit."""
        return self._replace(size=size)


NUMBER = Dimension("a pure number", "")
LENGTH = Dimension("a length", "m")
PER_LENGTH = Dimension("an inverse length", "1/m")
ANGLE = Dimension("an angle", "rad")
TIME = Dimension("a time", "s")
SPEED = Dimension("a speed", "m/s")
MASS = Dimension("a mass", "kg")
DENSITY = Dimension("a mass density", "kg/m**3")
NUMBER_DENSITY = Dimension("a number per volume", "1/m**3")
OPACITY = Dimension("an area per mass", "m**2/kg")
TEMPERATURE = Dimension("a temperature", "K")
POWER = Dimension("a power", "W")
FLUX = Dimension("a power per area", "W/m**2")
INTENSITY = Dimension("a power per area and solid angle", "W/(m**2*sr)")


def _is_of(package: str, unit: object, *kinds: str) -> bool:
    module = sys.modules.get(package)
    return isinstance(unit, tuple(getattr(module, kind) for kind in kinds if hasattr(module, kind)))


def _is_astropy(unit: object) -> bool:
    return _is_of("astropy.units", unit, "UnitBase", "FunctionUnitBase")


def _is_unyt(unit: object) -> bool:
    return _is_of("unyt", unit, "Unit")


def _own_unit(value: object) -> Any:
    if _is_astropy(value) or _is_unyt(value):
        return value
    unit = getattr(value, "unit", None)
    return getattr(value, "units", None) if unit is None else unit


def _items(value: object) -> Any:
    """The members of a container that may hold quantities; None for anything else."""
    if isinstance(value, np.ndarray):
        return value if value.dtype == object and value.ndim else None
    return value if isinstance(value, (list, tuple)) else None


def _units(value: object) -> Iterator[Any]:
    if (unit := _own_unit(value)) is not None:
        yield unit
    elif (items := _items(value)) is not None:
        for item in items:
            if type(item) not in (float, int):
                yield from _units(item)


def unit_of(value: object) -> Any:
    """The unit of a quantity, or of the first one in nested lists; None for plain numbers."""
    return next(_units(value), None)


def refuse_masked(name: str, value: object) -> None:
    """Refuses masked elements, since NumPy's conversions would silently drop the mask."""
    if isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        raise InvalidInputError(f"{name} has masked elements; give them a value with .filled()")


def _rescale(numbers: Any, unit: Any, target: Any) -> Any:
    """The numbers in the target unit; None if the two units have different dimensions."""
    if _is_astropy(unit) and not _is_unyt(target):
        astropy = sys.modules["astropy.units"]
        try:
            return unit.to(target, numbers, astropy.temperature())
        except (astropy.UnitsError, ValueError):
            return None
    if _is_unyt(unit) and not _is_astropy(target):
        unyt = sys.modules["unyt"]
        try:
            return unyt.unyt_array(numbers, unit).to(target).view(np.ndarray)
        except unyt.exceptions.UnitConversionError:
            return None
    return None


def measures(unit: object, si_unit: str) -> bool:
    """Whether a unit can be converted to that one."""
    return _rescale(np.ones(1), unit, si_unit) is not None


def is_zero(value: Any) -> bool:
    """Zero is the one plain number that means the same in every unit."""
    try:
        return not np.any(np.asarray(value) != 0)
    except (TypeError, ValueError):
        return False


def _converted(name: str, value: object, target: object, size: float, expected: str) -> Any:
    refuse_masked(name, value)
    unit = _own_unit(value)
    if unit is None:
        if (items := _items(value)) is not None:
            return [
                _converted(f"{name}[{i}]", item, target, size, expected)
                for i, item in enumerate(items)
            ]
        if is_zero(value) or (isinstance(target, str) and not target):
            return value
        raise InvalidInputError(f"{name} has no unit, unlike its neighbours; expected {expected}")
    if not (_is_astropy(unit) or _is_unyt(unit)):
        raise InvalidInputError(
            f"{name} has the unit '{unit}' of a package that Amplux cannot convert; expected "
            "plain numbers, or a quantity of astropy or unyt"
        )
    numbers = np.asarray(1.0 if unit is value else value)
    if numbers.dtype.kind not in "fiub":
        return numbers
    # In double precision, since single would overflow on the way from solar to SI units.
    rescaled = _rescale(numbers.astype(np.float64), unit, target)
    if rescaled is None:
        raise InvalidInputError(f"{name} is in {str(unit) or 'no unit'}; expected {expected}")
    return rescaled if size == 1 else rescaled / size


def plain(name: str, value: object, dimension: Dimension | None) -> Any:
    """A quantity, or nested lists of them, as numbers in the dimension's unit. The rest as it is.

    With no dimension any unit will do, and a list is brought to that of its first member.
    """
    unit = unit_of(value)
    if unit is None:
        return value
    if dimension is None:
        return _converted(name, value, unit, 1.0, f"a unit like the first, {unit}")
    example = f", such as {dimension.si_unit}" if dimension.si_unit else ""
    return _converted(name, value, dimension.si_unit, dimension.size, dimension.name + example)


def all_or_none(**lengths: object) -> bool:
    """Whether lengths that belong together are quantities. A mixture is refused."""
    measured = [name for name, value in lengths.items() if unit_of(value) is not None]
    for name, value in lengths.items():
        if measured and name not in measured and not is_zero(value):
            raise InvalidInputError(
                f"{name} has no unit, but {measured[0]} has; expected units on both or on neither"
            )
    return bool(measured)
