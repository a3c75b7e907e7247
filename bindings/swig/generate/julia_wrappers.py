"""Writes the plain functions, settings and result properties of the Julia package."""

from __future__ import annotations

from .julia import docstring
from .layout import join, spliced, table
from .model import NOTICE, NUMBERS, Api
from .plain import by_form, class_and_name, plain_routines, summary, wrap_code
from .routines import ARRAYS, Argument, Form, Role, Routine

BY_HAND = """communicator_fail grid_create_blocks grid_create_octree grid_kind dust_create
    dust_create_with_matrix set_medium set_medium_from_density set_wavelengths set_technique
    set_forced_scattering set_threads result_count result_save result_save_alone"""
SIGNATURES = {
    "spectrum_create_tabulated": "create_tabulated_spectrum",
    "spectrum_read": "read_spectrum",
    "dust_create_mie": "dust_from_mie",
    "dust_read": "read_dust",
    "dust_read_mie": "read_dust_mie",
    "molecule_read": "read_molecule",
    "result_load": "load_result",
    "add_lyman_alpha": "add_lyman_alpha(*, number_density, temperature, turbulence=0, recoil)",
    "add_electrons": "add_electrons(*, number_density, temperature=0)",
}
# Options are keywords, but for arrays and for this one.
_POSITIONAL = {"add_cosmic_background"}


def files(api: Api) -> dict[str, str]:
    """The source, and the page."""
    lines, calls, settings, properties = [f"# {NOTICE}"], [], [], []
    for routine in plain_routines(api, BY_HAND, SIGNATURES, "`nothing`"):
        arguments, name = routine.arguments, routine.name.removeprefix("set_")
        if len(arguments) == 1 and (value := arguments[0]).initial:
            default = _literal(api, value, value.initial)
            stored = f"float({default})" if value.form is Form.REAL else default
            doc = f"{routine.doc} {_note(api, value)}".strip()
            call = f"check(CAPI.{routine.function.name}(simulation, {_passed(value, name)}))"
            lines += ["", f"setting!(:{name}, {stored},", *docstring(doc)]
            lines[-1] += f") do simulation, {value.name}"
            lines += [*wrap_code(call, 4, 10), "end"]
            settings.append([f"`{name}`", f"`{default}`", doc])
        elif routine.owner == "result" and [each.output for each in arguments] == [True]:
            entry = f"RESULT_PROPERTIES[:{name}] = result -> {_body(routine)}"
            lines += ["", *wrap_code(entry, 0, 4)]
            properties.append([f"`{name}`", routine.doc])
        else:
            lines += _function(api, routine)
            calls.append([f"`{_head(api, routine, typed=False)}`", summary(routine)])
    tables = {
        "calls": table(["Call", "Meaning"], calls),
        "settings": table(["Setting", "Default", "Meaning"], settings),
        "properties": table(["Property", "Meaning"], properties),
    }
    page = spliced("docs/julia.md", tables)
    return {"bindings/julia/src/wrappers.jl": join(lines), "docs/julia.md": page}


def _function(api: Api, routine: Routine) -> list[str]:
    usage = _head(api, routine, typed=False)
    name = usage.partition("(")[0]
    lines = ["", f"export {name}"]
    if name.endswith("Grid"):
        lines += [f"struct {name} <: Grid", "    handle::Handle{CAPI.amplux_grid}"]
        lines += [f"    {name}(handle::Handle) = new(handle)", "end"]
    notes = [f"- `{x.name}`: {note}" for x in routine.arguments if (note := _note(api, x))]
    lines += docstring(f"    {usage}", "", routine.doc, *[""] * bool(notes), *notes)
    head = wrap_code(f"{_head(api, routine, typed=True)} =", 0, len(name) + 1)
    return [*lines, *head, *wrap_code(_body(routine), 4, 8)]


def _head(api: Api, routine: Routine, typed: bool) -> str:
    owner, name = class_and_name(routine)
    name = routine.name.removeprefix("create_") if name else owner
    own = routine.owner + f"::{owner}" * typed
    positional = [own] * (routine.role is not Role.CREATES)
    keywords: list[str] = []
    for each in (each for each in routine.arguments if not each.output):
        text = each.name
        if typed and each.form in (Form.TEXT, Form.PATH, Form.HANDLE):
            handle = each.type.base.removeprefix("amplux_").title()
            kind = handle if each.form is Form.HANDLE else "AbstractString"
            text += f"::Union{{{kind},Nothing}}" if each.nullable else f"::{kind}"
        text += f"={_literal(api, each, each.default)}" * each.optional
        is_option = each.optional and each.form not in ARRAYS and name not in _POSITIONAL
        (keywords if each.keyword or is_option else positional).append(text)
    listed = "; ".join([", ".join(positional), *[", ".join(keywords)] * bool(keywords)])
    return f"{name}{'!' * (routine.role is Role.CHANGES)}({listed})"


def _body(routine: Routine) -> str:
    own = [routine.owner] * (routine.role is not Role.CREATES)
    passed = [_passed(each, each.name) for each in routine.c_arguments if not each.output]
    call = ", ".join([f"CAPI.{routine.function.name}", *own, *passed])
    if routine.role is Role.CREATES:
        kind = class_and_name(routine)[0] if routine.owner == "grid" else routine.owner.title()
        handle = f"CAPI.amplux_{routine.owner}"
        return f"{kind}(create({handle}, {handle}_destroy, {call}))"
    if output := next((each for each in routine.arguments if each.output), None):
        value = f"output({_type(output)}, {call})"
        forms = {Form.FLAG: f"{value} != 0", Form.ENUMERATION: f"label({value})"}
        return forms.get(output.form, value)
    is_change = routine.role is Role.CHANGES
    return f"change!({call})" if is_change else f"check({call.replace(', ', '(', 1)}))"


def _type(argument: Argument) -> str:
    base = argument.type.base
    return NUMBERS[base].julia if base in NUMBERS else f"CAPI.{base}"


def _passed(argument: Argument, name: str) -> str:
    """The argument as C takes it. A refusal calls it `name`."""
    named = f'"{name}", {argument.name}'
    forms = {
        **dict.fromkeys(ARRAYS, f"input({named})"),
        **dict.fromkeys((Form.TEXT, Form.PATH, Form.HANDLE), argument.name),
        **dict.fromkeys((Form.TUPLE, Form.DIRECTION), f"numbers({named}, {argument.type.length})"),
        Form.REAL: f"number({named})",
        Form.INTEGER: f"whole({_type(argument)}, {named})",
        Form.FLAG: f"switch({named})",
        Form.INDEX: f"from_zero({named})",
        Form.ENUMERATION: f"choice({named}, {_type(argument)})",
    }
    return f"{argument.name} === nothing ? C_NULL : " * argument.nullable + by_form(forms, argument)


def _literal(api: Api, argument: Argument, text: str) -> str:
    """A value that the header gives, as Julia spells it."""
    if argument.form is Form.ENUMERATION:
        return ":" + text.removeprefix(api.enumeration(argument.type.base).prefix).lower()
    if argument.form is Form.FLAG:
        return "true" if text == "1" else "false"
    if argument.form is Form.INDEX and text:
        return str(int(text) + 1)
    return text.replace("AMPLUX_", "CAPI.AMPLUX_") or "nothing"


def _note(api: Api, argument: Argument) -> str:
    if argument.form is Form.ENUMERATION:
        items = api.enumeration(argument.type.base).items
        options = ", ".join(f"`{_literal(api, argument, item.name)}`" for item in items)
        return f"One of {options}. {argument.doc}".strip()
    return argument.doc + " It counts from 1." * (argument.form is Form.INDEX)
