"""Writes the raw Fortran layer: `amplux_constants`, and the interfaces in `amplux_c`."""

from __future__ import annotations

from . import model
from .layout import join, wrap
from .model import Api, GeneratorError, Kind, Type

_LONGEST_NAME = 63


def render(api: Api) -> str:
    """The source of both modules."""
    _check_names(api)
    return join([f"! {model.NOTICE}", "", *_constants_module(api), "", *_interface_module(api)])


def _constants(api: Api) -> list[model.Constant]:
    enumerators = [item for each in api.all(model.Enumeration) for item in each.items]
    return api.all(model.Constant) + enumerators


def _check_names(api: Api) -> None:
    seen: dict[str, str] = {}
    for each in (*_constants(api), *api.all(model.Struct), *api.all(model.Signature)):
        if len(each.name) > _LONGEST_NAME:
            raise GeneratorError(f"{each.name} is longer than Fortran's {_LONGEST_NAME} letters")
        other = seen.setdefault(each.name.lower(), each.name)
        if other != each.name:
            raise GeneratorError(f"{each.name} and {other} are one name in Fortran")


def _constants_module(api: Api) -> list[str]:
    lines = [
        "!> The macros and enumerators of amplux.h.",
        "module amplux_constants",
        "  use, intrinsic :: iso_c_binding, only: c_double, c_int",
        "  implicit none",
        "  private :: c_double, c_int",
        "",
        *map(_constant, api.all(model.Constant)),
    ]
    for enumeration in api.all(model.Enumeration):
        lines += ["", *wrap(enumeration.comment.text, "  ! "), *map(_constant, enumeration.items)]
    return [*lines, "end module amplux_constants"]


def _constant(constant: model.Constant) -> str:
    if isinstance(constant.value, int):
        return f"  integer(c_int), parameter :: {constant.name} = {constant.value}"
    return f"  real(c_double), parameter :: {constant.name} = {constant.value!r}_c_double"


def _interface_module(api: Api) -> list[str]:
    lines = [
        "!> The structs, callback types and functions of amplux.h, as C has them.",
        "module amplux_c",
        "  use, intrinsic :: iso_c_binding",
        "  use amplux_constants",
        "  implicit none",
    ]
    for struct in api.all(model.Struct):
        lines += ["", *wrap(struct.comment.text, "  !> "), f"  type, bind(C) :: {struct.name}"]
        lines += [*map(_member, struct.members), f"  end type {struct.name}"]
    lines += ["", "  abstract interface"]
    for callback in api.all(model.Callback):
        lines += ["", *_procedure(callback, "bind(C)")]
    lines += ["  end interface", "", "  interface"]
    for function in api.all(model.Function):
        lines += ["", *_procedure(function, f'bind(C, name="{function.name}")')]
    return [*lines, "  end interface", "end module amplux_c"]


def _value_type(type_: Type) -> str:
    if type_.pointers:
        return "type(c_ptr)"
    if type_.kind is Kind.NUMBER:
        return model.NUMBERS[type_.base].fortran
    others = {Kind.ENUM: "integer(c_int)", Kind.CALLBACK: "type(c_funptr)"}
    return others.get(type_.kind, f"type({type_.base})")


def _member(member: model.Variable) -> str:
    """A component that starts as zero, since zeroed members are the header's defaults."""
    declared = _value_type(member.type)
    zeros = {
        "type(c_ptr)": "c_null_ptr",
        "type(c_funptr)": "c_null_funptr",
        "character(kind=c_char)": "c_null_char",
    }
    zero = zeros.get(declared, f"{member.type.base}()" if member.type.kind is Kind.STRUCT else "0")
    bounds = f"({member.type.length})" if member.type.length else ""
    return f"    {declared} :: {member.name}{bounds} = {zero}"


def _dummy(parameter: model.Variable) -> str:
    """One dummy argument. An absent one is a null pointer.

    An output is `inout`, because a failed call leaves it as it was.
    """
    name, type_ = parameter.name, parameter.type
    intent = "intent(in)" if type_.const else "intent(inout)"
    if type_.length is not None:
        optional = ", optional" if type_.const else ""
        return f"{_value_type(type_)}, {intent}{optional} :: {name}({type_.length or '*'})"
    if type_.pointers > 1:
        return f"type(c_ptr), intent(inout) :: {name}"
    if type_.pointers == 0 or type_.kind in (Kind.VOID, Kind.HANDLE):
        return f"{_value_type(type_)}, value :: {name}"
    target = _value_type(Type(type_.base, type_.kind))
    if type_.kind is Kind.STRUCT:
        return f"{target}, {intent}, optional :: {name}"
    is_sequence = type_.const or type_.base == "char"
    return f"{target}, {intent} :: {name}{'(*)' if is_sequence else ''}"


def _procedure(signature: model.Signature, binding: str) -> list[str]:
    keyword = "subroutine" if signature.result.is_void else "function"
    names = ", ".join(parameter.name for parameter in signature.parameters)
    body = ["import", *map(_dummy, signature.parameters)]
    if not signature.result.is_void:
        body.append(f"{_value_type(signature.result)} :: {signature.name}")
    return [
        *wrap(signature.comment.text, "    !> "),
        *wrap(f"{keyword} {signature.name}({names}) {binding}", " " * 4, " " * 8, " &"),
        *(f"      {line}" for line in body),
        f"    end {keyword} {signature.name}",
    ]
