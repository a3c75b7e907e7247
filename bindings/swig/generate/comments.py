"""Reads the header's Doxygen comments, which SWIG's XML leaves out."""

from __future__ import annotations

import re

from .model import Comment, Note

_COMMENT = re.compile(r"/\*\*(<?)(.*?)\*/", re.DOTALL)
_PARAMETER = re.compile(r"(\[[\w,]+\])?\s+(\w+)\s*(?:\[(.*?)\])?(.*)", re.DOTALL)


def read_comments(header: str) -> dict[str, Comment]:
    """Maps each name to its comment. A member is `struct.member`, and the file itself is ""."""
    comments: dict[str, Comment] = {}
    section = owner = ""
    previous_end = 0
    for match in _COMMENT.finditer(header):
        body = re.sub(r"^[ \t]*\* ?", "", match[2], flags=re.MULTILINE).strip()
        before = header[previous_end : match.start()]
        previous_end = match.end()
        if body.startswith("@file"):
            comments[""] = Comment(_paragraphs(body.partition("\n")[2]))
        elif body.startswith("@name"):
            section = body.removeprefix("@name").strip()
        else:
            code = _last_statement(before) if match[1] else _first_statement(header[match.end() :])
            name = _declared_name(code)
            if name.lower().startswith("amplux_"):
                owner = name
            else:
                name = f"{owner}.{name}"
            comments[name] = _comment(body, section, code)
    return comments


def _first_statement(code: str) -> str:
    code = code.lstrip()
    return code.partition("\n" if code.startswith("#") else ";")[0]


def _last_statement(code: str) -> str:
    return re.split(r"[{;,]", code.rstrip().rstrip(";,"))[-1].strip()


def _declared_name(code: str) -> str:
    special = re.match(r"#define\s+(\w+)|typedef[^({]*\(\s*\*\s*(\w+)", code)
    if special:
        return str(special[1] or special[2])
    return str(re.findall(r"\w+", re.split(r"[({\[=,]", code)[0])[-1])


def _comment(body: str, section: str, code: str) -> Comment:
    text, *entries = body.split("@param")
    parameters = {}
    for entry in entries:
        if match := _PARAMETER.match(entry):
            annotations = tuple(_paragraphs(match[3]).split(", ")) if match[3] else ()
            parameters[match[2]] = Note(_paragraphs(match[4]), annotations, match[1] == "[out]")
    return Comment(_paragraphs(text), section, parameters, code)


def _paragraphs(text: str) -> str:
    return "\n\n".join(" ".join(part.split()) for part in re.split(r"\n\s*\n", text.strip()))
