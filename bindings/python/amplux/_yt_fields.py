"""The fields of a yt dataset, as plain numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _units
from ._convert import Array

Key = tuple[str, str]

# Gives a field as a cell array in SI units.
Reader = Callable[[Key], Array]


def in_si(values: Any) -> Array:
    """The numbers of one of yt's arrays in SI units."""
    return np.asarray(values.astype(np.float64).in_base("mks"))


def in_code_units(lengths: Any) -> Array:
    """The numbers of coordinates. yt gives angles the unit of its lengths."""
    return np.asarray(lengths.to("code_length"), dtype=np.float64)


def is_extensive(unit: object) -> bool:
    """Whether a field with this unit is extensive, as mass is: it adds up over parts of a cell."""
    return any(_units.measures(unit, si) for si in ("kg", "W", "J", "m**3", "kg*m/s", "kg/s"))


def is_density(unit: object) -> bool:
    """Whether a field with this unit is an extensive quantity or a number per unit volume."""
    return any(_units.measures(unit, f"{si}/m**3") for si in ("kg", "W", "J", "1"))
