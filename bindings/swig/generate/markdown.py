"""Writes the API reference from the header's comments."""

from __future__ import annotations

from . import model
from .layout import join, table, wrap
from .model import Api


def render(api: Api) -> str:
    """The page, in the header's order and under its sections."""
    documented = [each for each in api.declarations if each.comment.section]
    sections = list(dict.fromkeys(each.comment.section for each in documented))
    lines = [f"<!-- {model.NOTICE} -->", "", "# The C API", "", *_prose(api.introduction)]
    lines += [f"- [{name}](#{name.lower().replace(' ', '-')})" for name in sections]
    lines.append("")
    for section in sections:
        lines += [f"## {section}", ""]
        for declaration in documented:
            if declaration.comment.section == section:
                lines += [f"### `{declaration.name}`", "", *_entry(declaration)]
    return join(lines)


def _entry(declaration: model.Declaration) -> list[str]:
    comment = declaration.comment
    lines = _prose(comment.text)
    if isinstance(declaration, model.Constant):
        return [*lines, f"Its value is {declaration.value}.", ""]
    if isinstance(declaration, model.Enumeration):
        items = [(f"`{i.name}`", str(i.value), i.comment.text) for i in declaration.items]
        return lines + table(("Name", "Value", "Meaning"), items)
    if isinstance(declaration, model.Struct):
        members = [(f"`{m.comment.code or m.name}`", m.comment.text) for m in declaration.members]
        return lines + table(("Member", "Meaning"), members)
    code = wrap(" ".join(comment.code.removeprefix("AMPLUX_API").split()) + ";", "", "    ")
    parameters = [(f"`{name}`", _meaning(note)) for name, note in comment.parameters.items()]
    lines += table(("Parameter", "Meaning"), parameters)
    return ["```c declaration", *code, "```", "", *lines]


def _meaning(note: model.Note) -> str:
    annotations = note.annotations and f"[{', '.join(note.annotations)}]"
    return " ".join(part for part in (note.output and "Output.", annotations, note.text) if part)


def _prose(text: str) -> list[str]:
    return [line for paragraph in text.split("\n\n") for line in (*wrap(paragraph), "")]
