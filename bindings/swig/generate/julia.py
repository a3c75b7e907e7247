"""Writes the raw Julia layer: the body of the module `Amplux.CAPI`."""

from __future__ import annotations

import re

from . import model
from .layout import join, wrap
from .model import Api, Kind, Type

# Julia's reserved words, less those that C reserves too.
_KEYWORDS = {
    *("baremodule", "begin", "catch", "elseif", "end", "export", "false", "finally", "function"),
    *("global", "import", "let", "local", "macro", "module", "quote", "true", "try", "using"),
}


def render(api: Api) -> str:
    """The source, which takes `entry(name)` from the module around it."""
    lines = [f"# {model.NOTICE}"]
    for declaration in api.declarations:
        lines += ["", *docstring(declaration.comment.text), *_definition(declaration)]
    return join(lines)


def docstring(*paragraphs: str) -> list[str]:
    """A string literal of these paragraphs, each on lines of its own; nothing if all are empty."""
    lines = []
    for text in paragraphs:
        indent = "  " if text.startswith("- ") else " " * 8 * text.startswith(" ")
        lines += wrap(re.sub(r'[\\$"]', r"\\\g<0>", text), "", indent) or [""]
    return ['"""', *lines, '"""'] if any(lines) else []


def _definition(declaration: model.Declaration) -> list[str]:
    if isinstance(declaration, model.Constant):
        return [f"const {declaration.name} = {declaration.value!r}"]
    if isinstance(declaration, model.Enumeration):
        return _enumeration(declaration)
    if isinstance(declaration, model.Struct):
        members = [f"    {_name(each)}::{_stored_type(each.type)}" for each in declaration.members]
        return [f"struct {declaration.name}", *members, "end"]
    if isinstance(declaration, model.Callback):
        return _callback(declaration)
    if isinstance(declaration, model.Function):
        return _function(declaration)
    return [f"abstract type {declaration.name} end"]


def _enumeration(enumeration: model.Enumeration) -> list[str]:
    """The enum, and the short names by which the native layer knows its items."""
    names, start = [item.name for item in enumeration.items], len(enumeration.prefix)
    return [
        f"@enum {enumeration.name}::Cint begin",
        *(f"    {item.name} = {item.value}" for item in enumeration.items),
        "end",
        f"labels(::Type{{{enumeration.name}}}) = (",
        *(f"    :{name[start:].lower()} => {name}," for name in names),
        ")",
    ]


def _callback(callback: model.Callback) -> list[str]:
    """A macro, because `@cfunction` needs the function's name where it is written."""
    # The header's types are interpolated, since the macro's caller may not have their names.
    prototype = _prototype(callback).replace("amplux_", "$amplux_")
    pointer = f"@cfunction($f, {prototype})"
    return [
        f"macro {callback.name}(f)",
        *wrap(f"esc(:({pointer}))", " " * 4, " " * 8),
        "end",
    ]


def _function(function: model.Function) -> list[str]:
    names = [_name(parameter) for parameter in function.parameters]
    arguments = ", ".join([f"entry(:{function.name})", _prototype(function), *names])
    return [
        *wrap(f"function {function.name}({', '.join(names)})", "", " " * 8),
        *wrap(f"ccall({arguments})", " " * 4, " " * 10),
        "end",
    ]


def _prototype(signature: model.Signature) -> str:
    types = [_passed_type(parameter.type) for parameter in signature.parameters]
    comma = "," if len(types) == 1 else ""
    return f"{_passed_type(signature.result)}, ({', '.join(types)}{comma})"


def _name(variable: model.Variable) -> str:
    return variable.name + "_" if variable.name in _KEYWORDS else variable.name


def _element_type(type_: Type) -> str:
    if type_.kind is Kind.NUMBER:
        name = model.NUMBERS[type_.base].julia
    else:
        name = {Kind.VOID: "Cvoid", Kind.CALLBACK: "Ptr{Cvoid}"}.get(type_.kind, type_.base)
    return "Ptr{" * type_.pointers + name + "}" * type_.pointers


def _stored_type(type_: Type) -> str:
    element = _element_type(type_)
    return f"NTuple{{{type_.length},{element}}}" if type_.length else element


def _passed_type(type_: Type) -> str:
    if type_.is_text:
        return "Cstring"
    element = _element_type(type_)
    return element if type_.length is None else f"Ptr{{{element}}}"
