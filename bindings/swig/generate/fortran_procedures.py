"""Reads the procedures of a Fortran type, and writes their bindings and their form for each kind.

A procedure named `grid_volumes` is bound to `amplux_grid` as `volumes`. Fortran has no templates,
so a subroutine is written once, over descriptors and 64-bit counts. Its forms for arrays of each
real kind and any rank, and for 32-bit counts, convert their arguments and call it. The declaration
of an array that it writes ends in the comment `! Written.`.
"""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass

from .layout import wrap

DESCRIPTOR = "type(amplux_array)"
COUNT = "integer(c_int64_t), intent(in)"
WRITTEN = "  ! Written."
_REAL_KINDS = {"_real64": "c_double", "_real32": "c_float"}


@dataclass(frozen=True)
class Procedure:
    """A type-bound procedure. `dummies` has the declaration of each argument, in their order."""

    name: str
    binding: str
    is_function: bool
    dummies: dict[str, str]
    body: str

    def declared(self, start: str) -> list[str]:
        """The arguments of a subroutine whose declarations start so."""
        names = [name for name, line in self.dummies.items() if line.startswith(start)]
        return [] if self.is_function else names


def read(owner: str, source: str) -> list[Procedure]:
    """The procedures in `source` that belong to the type `amplux_<owner>`."""
    pattern = rf"(subroutine|function) ({owner}_(\w+))\((.*?)\).*\n((?:.*\n)*?)  end \1"
    procedures = []
    for keyword, name, binding, names, body in re.findall(pattern, re.sub(r" *&\n *", " ", source)):
        declarations = {
            entity: f"{attributes} :: {entity}{bounds}{comment}"
            for attributes, entities, comment in re.findall(r" *(.*) :: (.*?)(  !.*)?\n", body)
            for entity, bounds in re.findall(r"(\w+)(\(.*?\))?", entities)
        }
        dummies = {each: declarations[each] for each in names.split(", ")}
        procedures.append(Procedure(name, binding, keyword == "function", dummies, body))
    return procedures


def bindings(procedure: Procedure) -> list[str]:
    """The lines that bind a procedure and its forms to their type."""
    names = ", ".join(procedure.name + real + count for real, count in _suffixes(procedure))
    if names == procedure.name:
        return indented([f"procedure :: {procedure.binding} => {names}"])
    return indented(
        [f"procedure, private :: {names}", f"generic :: {procedure.binding} => {names}"]
    )


def forms(procedure: Procedure) -> list[str]:
    """The source of a procedure's forms for the other kinds."""
    return [line for each in _suffixes(procedure)[1:] for line in _form(procedure, *each)]


def source(head: str, declarations: list[str], statements: list[str]) -> list[str]:
    """A procedure with a first line such as `subroutine f(x)`, and an empty line."""
    end = f"  end {head.partition('(')[0]}"
    return [
        *wrap(head, "  ", " " * 6, " &"),
        *indented(declarations),
        "",
        *indented(statements),
        end,
        "",
    ]


def indented(statements: list[str]) -> list[str]:
    """The lines of statements within a procedure or a type."""
    return [line for each in statements for line in wrap(each, " " * 4, " " * 8, " &")]


def _suffixes(procedure: Procedure) -> list[tuple[str, str]]:
    reals = ["", *_REAL_KINDS] if procedure.declared(DESCRIPTOR) else [""]
    counts = ["", "_int32"] if procedure.declared(f"{COUNT} ::") else [""]
    return list(itertools.product(reals, counts))


def _form(procedure: Procedure, real: str, count: str) -> list[str]:
    declarations, passed = dict(procedure.dummies), {name: name for name in procedure.dummies}
    views, statements = [], []
    for name in procedure.declared(f"{COUNT} ::") if count else []:
        declarations[name] = declarations[name].replace("c_int64_t", "c_int32_t")
        passed[name] = f"int({name}, c_int64_t)"
    for place, name in enumerate(procedure.declared(DESCRIPTOR) if real else []):
        intent = "inout" if declarations[name].endswith(WRITTEN) else "in"
        # The first array tells the forms apart, so a call without it takes the descriptors' form.
        optional = ", optional" if place and ", optional" in declarations[name] else ""
        declarations[name] = (
            f"real({_REAL_KINDS[real]}), intent({intent}), target{optional} :: {name}(..)"
        )
        passed[name] = f"{name}_view" if optional else f"amplux_view({name})"
        if optional:
            views.append(f"{DESCRIPTOR}, allocatable :: {name}_view")
            statements.append(f"if (present({name})) {name}_view = amplux_view({name})")
    return source(
        f"subroutine {procedure.name}{real}{count}({', '.join(declarations)})",
        [*re.findall(r"^ *(use .*)", procedure.body, re.MULTILINE), *declarations.values(), *views],
        [*statements, f"call {procedure.name}({', '.join(passed.values())})"],
    )
