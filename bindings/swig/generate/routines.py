"""Describes the header's functions as methods of its handles, for the wrappers of every language.

A function is a routine if it returns a status, belongs to a handle, and takes no callback. What C's
types do not say of a parameter stands in brackets at the start of its comment; amplux.h explains
those annotations.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

from . import model
from .model import Api, GeneratorError, Kind

UNITS = {
    *("m", "s", "kg", "K", "W", "rad", "m/s", "1/m^3", "kg/m^3", "m^2/kg", "W/m^2", "W/m^2/sr"),
    *("grid unit", "1/grid unit"),
}


class Form(Enum):
    """What an argument is. One with a text for its value needs that annotation in the header."""

    REAL = 1
    INTEGER = 2
    FLAG = "flag"
    INDEX = "index"
    ENUMERATION = 3
    TEXT = 4
    PATH = "path"
    TUPLE = 5
    DIRECTION = "direction"
    ARRAY = "array"
    CELLS = "cell array"
    CELL_VECTORS = "vector cell array"
    HANDLE = 6
    SHAPE = 7


ARRAYS = (Form.ARRAY, Form.CELLS, Form.CELL_VECTORS)
_ANNOTATED = {form.value: form for form in Form if isinstance(form.value, str)}
_OF_CELLS = "of a cell array"
_LEADS = {Form.CELLS: "by cell", Form.CELL_VECTORS: "by cell, with a last axis of 3"}


class Role(Enum):
    """What a routine does to the handle that it belongs to."""

    CREATES = auto()
    CHANGES = auto()
    READS = auto()


@dataclass(frozen=True)
class Argument:
    """A parameter of a routine. A SHAPE stands for the two outputs `rank` and `shape`.

    Attributes:
        position: Its place among the routine's arguments in the C call.
        nullable: C takes a null pointer for it.
        default: A number or a constant of the header, as C spells it; empty for none.
        initial: Likewise, the value of a setting before its setter is called.
        unit: One of UNITS; empty for a pure number.
        grid: The argument whose cells a cell array is on; empty for the routine's own handle.
        of_cells: It is the SHAPE of a cell array.
        keyword: It comes after the `*` of a signature.
        required: It must be given, although it may be null.
    """

    name: str
    position: int
    form: Form
    type: model.Type
    doc: str
    output: bool
    nullable: bool
    default: str = ""
    initial: str = ""
    unit: str = ""
    grid: str = ""
    of_cells: bool = False
    keyword: bool = False
    required: bool = False

    @property
    def optional(self) -> bool:
        """Whether a caller may leave it out."""
        return (self.nullable and not self.required) or bool(self.default)


@dataclass(frozen=True)
class Routine:
    """A function as a method. Its arguments are in the method's order, without its own handle.

    C takes that handle first, or returns it last if the routine creates it.
    """

    function: model.Function
    owner: str
    name: str
    role: Role
    doc: str
    arguments: list[Argument]

    @property
    def c_arguments(self) -> list[Argument]:
        """The arguments in the order of the C call."""
        return sorted(self.arguments, key=lambda argument: argument.position)

    def with_first_array_required(self) -> Routine:
        """A null array clears what a setter sets, which a call without arguments should not do."""
        first = next((each for each in self.arguments if each.form in ARRAYS), None)
        arguments = [replace(each, required=each is first) for each in self.arguments]
        return replace(self, arguments=arguments)


def routines(
    api: Api,
    by_hand: Collection[str] = (),
    signatures: Mapping[str, str] | None = None,
    null: str = "null",
) -> list[Routine]:
    """The routines that one language generates, in the header's order.

    Args:
        api: The header.
        by_hand: The C names of the functions that the language wraps by hand.
        signatures: By C name, a method's name where it differs from the derived one. It may go on
            with all the arguments, as in `mie(wavelengths as wavelength, n, *, k=0)`. An `=`
            without a value takes the header's default away.
        null: What the comments call a null pointer.
    """
    signatures = signatures or {}
    functions = {function.name: function for function in api.all(model.Function)}
    if unknown := sorted({*by_hand, *signatures} - functions.keys()):
        raise GeneratorError(f"the header has no function {', '.join(unknown)}")
    found = {
        name: _with_signature(routine, signatures.get(name, routine.name))
        for name, function in functions.items()
        if (routine := _routine(function))
    }

    def reworded(text: str) -> str:
        text = text.replace("May be null", f"May be {null}")
        return re.sub(
            r"(amplux_\w+)\(\)", lambda m: f"`{found[m[1]].name}`" if m[1] in found else m[0], text
        )

    return [
        replace(
            routine,
            doc=reworded(routine.doc),
            arguments=[replace(each, doc=reworded(each.doc)) for each in routine.arguments],
        )
        for name, routine in found.items()
        if name not in by_hand
    ]


def _routine(function: model.Function) -> Routine | None:
    parameters = list(function.parameters)
    if (
        function.result.base != "amplux_status"
        or function.name.endswith("_destroy")
        or not parameters
        or any(each.type.kind in (Kind.CALLBACK, Kind.VOID) for each in parameters)
    ):
        return None
    last = parameters[-1]
    if last.type.pointers == 2 and function.name.startswith(f"amplux_{last.name}_"):
        handle, role = parameters.pop().type, Role.CREATES
    else:
        handle = parameters.pop(0).type
        role = Role.READS if handle.const else Role.CHANGES
    if handle.kind is not Kind.HANDLE:
        return None
    arguments = [_argument(function, each, place) for place, each in enumerate(parameters)]
    if [each.name for each in arguments[-2:]] == ["rank", "shape"]:
        of_cells = _OF_CELLS in function.comment.parameters.get("shape", model.Note()).annotations
        arguments[-2:] = [replace(arguments[-1], form=Form.SHAPE, doc="", of_cells=of_cells)]
    # Those that must be given come first, then the other arrays, then the other options.
    arguments.sort(key=lambda each: (each.optional, each.optional and each.form not in ARRAYS))
    name = function.name.removeprefix(f"{handle.base}_").removeprefix("amplux_")
    owner = handle.base.removeprefix("amplux_")
    return Routine(function, owner, name, role, function.comment.text, arguments)


def _argument(function: model.Function, parameter: model.Variable, position: int) -> Argument:
    where, type_ = f"{parameter.name} of {function.name}", parameter.type
    note = function.comment.parameters.get(parameter.name, model.Note())
    form, unit, grid = _plain_form(type_), "", ""
    values = {"default": "", "initially": ""}
    for annotation in note.annotations:
        words, _, source = annotation.partition(" of ")
        if words in _ANNOTATED:
            form, grid = _ANNOTATED[words], source.strip("`")
        elif (key := annotation.partition(" "))[0] in values:
            values[key[0]] = key[2]
        elif annotation in UNITS:
            unit = annotation
        elif annotation != _OF_CELLS:
            raise GeneratorError(f"{where} has the unknown annotation [{annotation}]")
    if form is None:
        raise GeneratorError(f"{where} needs [array], [cell array] or [vector cell array]")
    lead = ", ".join(filter(None, [_LEADS.get(form), unit and f"in {unit}"]))
    lead = lead.replace("in grid", "in the grid's").replace("in 1/grid unit", "per unit length")
    doc = f"{lead[0].upper()}{lead[1:]}. {note.text}".strip() if lead else note.text
    levels = type_.pointers + (type_.length is not None) - (type_.kind is Kind.HANDLE)
    output = note.output or levels > type_.const
    default, initial = values.values()
    nullable = "May be null" in note.text
    return Argument(
        parameter.name, position, form, type_, doc, output, nullable, default, initial, unit, grid
    )


def _plain_form(type_: model.Type) -> Form | None:
    """The form of a parameter without annotation. An array has none: it may be a cell array."""
    if type_.length is not None:
        return Form.TUPLE
    if type_.kind is Kind.NUMBER:
        forms = {"char": Form.TEXT, "double": Form.REAL, "float": Form.REAL}
        return forms.get(type_.base, Form.INTEGER)
    return {Kind.ENUM: Form.ENUMERATION, Kind.HANDLE: Form.HANDLE}.get(type_.kind)


def _with_signature(routine: Routine, signature: str) -> Routine:
    name, _, listed = signature.removesuffix(")").partition("(")
    if not listed:
        return replace(routine, name=name)
    left = {argument.name: argument for argument in routine.arguments}
    arguments, keyword = [], False
    for entry in re.split(r", (?![^()]*\))", listed):
        names, equals, default = entry.partition("=")
        old, _, new = names.partition(" as ")
        if entry == "*":
            keyword = True
        elif each := left.pop(old, None):
            default = default if equals else each.default
            arguments.append(replace(each, name=new or old, default=default, keyword=keyword))
        else:
            raise GeneratorError(f"{routine.function.name} has no argument {old}")
    if missing := [each.name for each in left.values() if not each.output]:
        raise GeneratorError(f"{signature} leaves out {', '.join(missing)}")
    return replace(routine, name=name, arguments=[*arguments, *left.values()])
