"""Converts the arguments of a user to those of the C interface.

Only what C cannot express is checked here, such as types, lengths and units.
The library checks values.
"""

from __future__ import annotations

import math
import numbers
import os
import reprlib
from collections.abc import Mapping
from typing import Any, TypeVar, Union

import numpy as np
from numpy.typing import NDArray

from . import _capi, _units
from ._errors import InvalidInputError
from ._units import NUMBER, Dimension

T = TypeVar("T")
Values = TypeVar("Values", bound=NDArray[Any])
Array = NDArray[np.float64]
Vector = tuple[float, float, float]
Count = Union[int, float, "np.integer[Any]"]
# A number or a quantity; the quantities of astropy and unyt are arrays.
Scalar = Union[float, "np.number[Any]", NDArray[Any]]
FilePath = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]

SWITCH = {True: 1, False: 0}


def invalid(name: str, value: object, expected: str) -> InvalidInputError:
    """The error for a bad argument."""
    return InvalidInputError(f"{name} is {reprlib.repr(value)}; expected {expected}")


def array(name: str, value: object, dimension: Dimension | None = NUMBER) -> NDArray[Any]:
    """Native float32 or float64 of any strides as it is; other real numbers as a float64 copy.

    A quantity must have the dimension, and is converted to its unit. With None, any unit will do.
    """
    _units.refuse_masked(name, value)
    value = _units.plain(name, value, dimension)
    try:
        result = np.asarray(value)
        if result.dtype == object and all(isinstance(x, numbers.Real) for x in result.flat):
            result = result.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise invalid(name, value, "a real number or a regular array of them") from error
    if result.dtype.kind not in "fiub":
        if result.ndim:
            raise InvalidInputError(f"{name} has the dtype {result.dtype}; expected real numbers")
        raise invalid(name, value, "real numbers")
    if result.ndim > _capi.AMPLUX_MAX_RANK:
        raise InvalidInputError(f"{name} has the shape {result.shape}, with too many axes")
    if result.dtype in (np.float32, np.float64) and result.flags.aligned:
        return result
    return result.astype(np.float64)


def optional(name: str, value: object, dimension: Dimension | None = NUMBER) -> NDArray[Any] | None:
    """An array or None."""
    return None if value is None else array(name, value, dimension)


def frozen(values: Values) -> Values:
    """The same array, made read-only."""
    values.flags.writeable = False
    return values


def frozen_copy(name: str, value: object, dimension: Dimension = NUMBER) -> Array:
    """A read-only copy in double precision."""
    return frozen(array(name, value, dimension).astype(np.float64))


def output(out: object, shape: tuple[int, ...]) -> NDArray[Any]:
    """The caller's array for the library to write into, or a new one for None."""
    if out is None:
        return np.empty(shape)
    if not isinstance(out, np.ndarray):
        raise invalid("out", out, "a NumPy array")
    if (unit := _units.unit_of(out)) is not None:
        raise InvalidInputError(f"out is in {unit}; expected a plain array, for values in SI units")
    if out.dtype not in (np.float32, np.float64):
        raise InvalidInputError(f"out has the dtype {out.dtype}; expected float32 or float64")
    if out.shape != shape:
        raise InvalidInputError(f"out has the shape {out.shape}; expected {shape}")
    if not (out.flags.writeable and out.flags.aligned):
        raise InvalidInputError("out is read-only or not aligned; expected an array to write into")
    return out


def is_flag(value: object) -> bool:
    """Whether the value is a bool of Python's or NumPy's."""
    return isinstance(value, (bool, np.bool_))


def number(name: str, value: object, dimension: Dimension = NUMBER) -> float:
    """One real number."""
    result = array(name, value, dimension)
    if result.ndim or is_flag(value):
        raise invalid(name, value, "one number")
    return float(result)


def positive_length(name: str, value: object) -> float:
    """One positive length in metres, for an argument that the library does not check."""
    metres = number(name, value, _units.LENGTH)
    if not 0 < metres < math.inf:
        raise invalid(name, value, "a positive, finite length")
    return metres


def limit(name: str, value: object, dimension: Dimension = NUMBER) -> float:
    """A positive number or None, as a limit of the C interface, where 0 stands for none."""
    result = math.inf if value is None else number(name, value, dimension)
    if not result > 0:
        raise invalid(name, value, "a positive number or None")
    return 0.0 if result == math.inf else result


def integer(name: str, value: object, least: int = 1, bits: int = 63) -> int:
    """An integer, or a float without a fraction such as 1e6, below 2**bits."""
    scalar = value[()] if isinstance(value, np.ndarray) else value
    if isinstance(scalar, numbers.Real) and not isinstance(scalar, bool):
        # An integer is not converted to float, which would round a large seed.
        exact: Any = int(scalar) if isinstance(scalar, numbers.Integral) else float(scalar)
        if least <= exact < 2**bits and exact == int(exact):
            return int(exact)
    raise invalid(name, value, f"a whole number of at least {least}, below 2**{bits}")


def counts(name: str, value: object, length: int) -> tuple[int, ...]:
    """`length` whole numbers, from a sequence or from one number for all."""
    if array(name, value).shape not in ((), (length,)):
        raise invalid(name, value, f"{length} whole numbers, or one for all")
    items = np.broadcast_to(np.array(_units.plain(name, value, NUMBER), dtype=object), length)
    return tuple(integer(f"{name}[{i}]", item) for i, item in enumerate(items))


def vector(name: str, value: object, dimension: Dimension = NUMBER) -> Vector:
    """Three real numbers."""
    result = array(name, value, dimension)
    if result.shape != (3,):
        raise invalid(name, value, "three numbers: x, y and z")
    return float(result[0]), float(result[1]), float(result[2])


def direction(name: str, value: object) -> Vector:
    """Three pure numbers, or three lengths such as the difference of two positions."""
    is_length = _units.measures(_units.unit_of(value), "m")
    return vector(name, value, _units.LENGTH if is_length else NUMBER)


def pair(name: str, value: object, dimension: Dimension = NUMBER) -> tuple[float, float]:
    """Two real numbers, or one for both."""
    result = array(name, value, dimension)
    if result.shape not in ((), (2,)):
        raise invalid(name, value, "two numbers, or one for both")
    return float(result.flat[0]), float(result.flat[-1])


def text(name: str, value: object) -> str:
    """A string that C can take: valid UTF-8 without a null character."""
    if not isinstance(value, str) or any(c == "\0" or "\ud800" <= c <= "\udfff" for c in value):
        raise invalid(name, value, "a string of valid text")
    return str(value)


def path(name: str, value: Any) -> bytes:
    """The name of a file, as the system takes it."""
    try:
        encoded = os.fsencode(value)
    except (TypeError, UnicodeError):
        raise invalid(name, value, "the path of a file: a str, bytes or a PathLike") from None
    if b"\0" in encoded:
        raise invalid(name, value, "a path without a null character")
    return encoded


def table(file: object, columns: object) -> tuple[bytes, str]:
    """The arguments `path` and `columns` of a reader."""
    return path("path", file), "" if columns is None else text("columns", columns)


def choice(name: str, value: object, options: Mapping[Any, T]) -> T:
    """What `options` holds for the value."""
    try:
        return options[value]
    except (KeyError, TypeError):
        raise invalid(name, value, "one of " + ", ".join(map(repr, options))) from None


def instance(name: str, value: object, kind: type[T]) -> T:
    """An object of one of the package's classes."""
    if not isinstance(value, kind):
        example = {"Grid": "CartesianGrid", "Spectrum": "Blackbody"}.get(kind.__name__)
        hint = f", such as amplux.{example}" if example else ""
        raise invalid(name, value, f"an amplux.{kind.__name__}{hint}")
    return value


def handle_of(name: str, value: object, kind: type[Any]) -> object:
    """The library's handle of an object of one of the package's classes."""
    return instance(name, value, kind)._handle


def name_of(options: Mapping[T, int], code: int) -> T:
    """The inverse of `choice`."""
    return next(name for name, value in options.items() if value == code)


def describe_wavelengths(wavelengths: Array) -> str:
    """For the repr of a table."""
    return f"{wavelengths.size} wavelengths from {wavelengths.min():g} to {wavelengths.max():g} m"
