"""Lays out generated text: lines, Markdown tables, and regions of handwritten files."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from .model import GeneratorError

PROJECT = Path(__file__).resolve().parents[3]
WIDTH = 100


def wrap(text: str, first: str = "", rest: str | None = None, continuation: str = "") -> list[str]:
    """Breaks at spaces. Lines start with `first`, then `rest`; `continuation` marks a break."""
    lines = textwrap.wrap(
        text,
        WIDTH - len(continuation),
        initial_indent=first,
        subsequent_indent=first if rest is None else rest,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line + continuation for line in lines[:-1]] + lines[-1:]


def join(lines: list[str]) -> str:
    """The text of a file, ending in one line break."""
    return "\n".join(lines).rstrip() + "\n"


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """A Markdown table and an empty line; nothing if there is no row."""
    if not rows:
        return []
    lines = [head, ["---"] * len(head), *rows]
    return [*("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines), ""]


def spliced(name: str, regions: Mapping[str, Sequence[str]]) -> str:
    """The text of a handwritten file of the project, with new lines in each generated region.

    A region lies between comments that say `BEGIN GENERATED <its key>` and `END GENERATED`.
    """
    text = (PROJECT / name).read_text(encoding="utf-8")
    for key, lines in regions.items():
        found = re.search(rf"BEGIN GENERATED {key}\b.*\n((?:.*\n)*?).*END GENERATED", text)
        if not found:
            raise GeneratorError(f"{name} has no region BEGIN GENERATED {key} ... END GENERATED")
        text = (
            text[: found.start(1)] + "".join(f"{line}\n" for line in lines) + text[found.end(1) :]
        )
    return text
