"""Writes the plain members of the C++ classes, into the regions that bear the classes' names."""

from __future__ import annotations

import re
from collections import defaultdict

from .layout import PROJECT, spliced, table, wrap
from .model import Api
from .plain import by_form, class_and_name, plain_routines, summary, wrap_code
from .routines import ARRAYS, Argument, Form, Role, Routine

BY_HAND = "spectrum_create_tabulated spectrum_read"
SIGNATURES = {
    "grid_create_blocks": "create_block(lower, upper, cells_per_block, communicator as comm)",
    "grid_create_octree": "create_octree(centers, widths, communicator as comm)",
    "dust_create_with_matrix": "with_matrix",
    "dust_create_mie": "from_mie",
    "add_point_source": "add_point_source(position, luminosity, spectrum, velocity={})",
    "add_star": "add_star(position, radius, luminosity, spectrum, velocity={})",
}
# What stands for a null pointer. The library takes an empty text as it takes a null one.
_NULLS = dict.fromkeys(ARRAYS, "std::nullopt") | {Form.HANDLE: "{}", Form.TEXT: "{}"}


def files(api: Api) -> dict[str, str]:
    """The headers that have generated regions, and the page."""
    headers = {
        str(path.relative_to(PROJECT)): re.findall(r"BEGIN GENERATED (\w+)", path.read_text())
        for path in sorted(PROJECT.glob("bindings/cpp/amplux/*.hpp"))
    }
    regions: dict[str, list[str]] = defaultdict(list)
    rows = []
    for routine in plain_routines(api, BY_HAND, SIGNATURES, "left out"):
        owner, name = class_and_name(routine)
        base = routine.owner.title()
        if any(owner in keys for keys in headers.values()):
            regions[owner] += _member(routine)
        else:
            head = [f"class {owner} : public {base} {{", " public:"]
            regions[f"{base}Kinds"] += [*head, *_member(routine), "};"]
        inputs = [each.name + _default(each) for each in routine.arguments if not each.output]
        call = f"`{name or owner}({', '.join(inputs)})`"
        rows.append([f"`{owner}`", call, summary(routine)])
    for key, lines in regions.items():
        switch = "  " * (not key.endswith("Kinds")) + "// clang-format"
        lines[:] = [f"{switch} off", *lines, f"{switch} on"]
    texts = {name: spliced(name, {key: regions[key] for key in headers[name]}) for name in headers}
    page = {"calls": table(["Class", "Call", "Meaning"], sorted(rows, key=lambda row: row[0]))}
    return texts | {"docs/cpp.md": spliced("docs/cpp.md", page)}


def _member(routine: Routine) -> list[str]:
    owner, name = class_and_name(routine)
    inputs = [each for each in routine.arguments if not each.output]
    output = next((each for each in routine.arguments if each.output), None)
    declared = ", ".join(f"{_type(each)} {each.name}{_default(each)}" for each in inputs)
    passed = [_passed(each) for each in routine.c_arguments if not each.output]
    own = ["c_handle()"] * (routine.role is Role.READS)
    call = ", ".join([routine.function.name, *own, *passed])
    if routine.role is Role.CREATES and not name:
        explicit = "explicit " * (sum(not each.optional for each in inputs) <= 1)
        base = "Shared" if owner == routine.owner.title() else routine.owner.title()
        head, body = f"{explicit}{owner}({declared})", f"  : {base}(make({call})) {{}}"
    elif routine.role is Role.CREATES:
        head, body = f"static {owner} {name}({declared}) {{", f"return {owner}(make({call}));"
    elif output:
        value = f"detail::output<{output.type.base}>({call})" + " != 0" * (output.form is Form.FLAG)
        head, body = (
            f"[[nodiscard]] {_type(output)} {name}({declared}) const {{",
            f"return {value};",
        )
    elif own:
        head, body = f"void {name}({declared}) const {{", f"check({call.replace(', ', '(', 1)}));"
    else:
        head, body = f"void {name}({declared}) {{", f"call({call});"
    notes = [routine.doc, *(f"@param {each.name} {each.doc}" for each in inputs if each.doc)]
    comment = [line for note in notes for line in wrap(note, "  /// ")]
    code = [*wrap_code(head, 2, 6), *wrap_code(body, 4, 8)]
    return [*comment, *code, *["  }"] * head.endswith("{")]


def _type(argument: Argument) -> str:
    base, length = re.sub(r"^u?int\d", r"std::\g<0>", argument.type.base), argument.type.length
    if length:
        return f"const std::array<{base}, {length}>&".replace("std::array<double, 3>", "Vector")
    types = dict.fromkeys(ARRAYS, "const Input&") | {
        Form.FLAG: "bool",
        Form.TEXT: "const std::string&",
        Form.PATH: "const std::string&",
        Form.HANDLE: f"const {base.removeprefix('amplux_').title()}&",
    }
    return types.get(argument.form, base)


def _default(argument: Argument) -> str:
    if argument.form is Form.FLAG and argument.default:
        return " = true" if argument.default == "1" else " = false"
    return f" = {argument.default or by_form(_NULLS, argument)}" if argument.optional else ""


def _passed(argument: Argument) -> str:
    endings = dict.fromkeys(ARRAYS, ".descriptor()") | {
        Form.FLAG: " ? 1 : 0",
        Form.TEXT: ".c_str()",
        Form.PATH: ".c_str()",
        Form.HANDLE: ".c_handle()",
    }
    return argument.name + (".data()" if argument.type.length else endings.get(argument.form, ""))
