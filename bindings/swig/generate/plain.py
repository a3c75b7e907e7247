"""The plain routines, which the C++ and Julia layers generate, and the classes that they make.

A routine is plain if it makes an object, returns nothing, or reads one number. The others return
arrays, tallies or results, and each layer wraps them by hand.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TypeVar

from .layout import wrap
from .model import Api, GeneratorError
from .routines import Argument, Form, Role, Routine, routines

T = TypeVar("T")

# The layers count the kinds of dust and molecules, and group the arguments of cameras and runs.
_BY_HAND = """communicator_create grid_create_patches simulation_create set_grid set_boundaries
    add_dust clear_dust add_molecule clear_gas add_camera set_fields set_iteration_limits
    set_run_limits set_checkpoint result_emitted result_forced_scattering"""
_NUMBERS = (Form.REAL, Form.INTEGER, Form.FLAG, Form.ENUMERATION)


def plain_routines(
    api: Api, by_hand: str, signatures: Mapping[str, str], null: str
) -> list[Routine]:
    """As `routines`, with C names that lack `amplux_`. Spaces separate those in `by_hand`."""
    skipped = [f"amplux_{name}" for name in f"{_BY_HAND} {by_hand}".split()]
    renamed = {f"amplux_{name}": signature for name, signature in signatures.items()}
    found = routines(api, skipped, renamed, null)
    return [each.with_first_array_required() for each in found if _is_plain(each)]


def _is_plain(routine: Routine) -> bool:
    outputs = [each.form in _NUMBERS for each in routine.arguments if each.output]
    return not outputs or (outputs == [True] and routine.role is Role.READS)


def class_and_name(routine: Routine) -> tuple[str, str]:
    """A routine's class, and its name there, which is empty for a constructor.

    Each kind of grid, geometry and spectrum is a class: `create_octree_from_density` of a grid is
    `from_density` of `OctreeGrid`.
    """
    kind = re.fullmatch(r"create_(\w+?)(?:_(from_\w+))?", routine.name)
    if kind and routine.owner in ("grid", "geometry", "spectrum"):
        return kind[1].title().replace("_", "") + "Grid" * (routine.owner == "grid"), kind[2] or ""
    return routine.owner.title(), "" if routine.name == "create" else routine.name


def by_form(options: Mapping[Form, T], argument: Argument) -> T:
    """The option for an argument's form."""
    if argument.form not in options:
        raise GeneratorError(f"the argument {argument.name} must be wrapped by hand")
    return options[argument.form]


def summary(routine: Routine) -> str:
    """The first sentence of a routine's comment."""
    return re.split(r"(?<=\.) (?=[A-Z`])", routine.doc)[0]


def wrap_code(code: str, first: int, rest: int) -> list[str]:
    """Breaks only after commas and semicolons. The first line and the rest have these indents."""
    lines = wrap(re.sub(r"(?<![,;]) |(?<=,) (?=\d+>)", "\0", code), " " * first, " " * rest)
    return [line.replace("\0", " ") for line in lines]
