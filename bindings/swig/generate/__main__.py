"""Rewrites the generated files, or checks that they are current."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from . import (
    cpp_wrappers,
    fortran,
    fortran_wrappers,
    julia,
    julia_wrappers,
    markdown,
    python_wrappers,
)
from .layout import PROJECT
from .model import GeneratorError
from .parse import read_api

RENDERERS = {
    "bindings/fortran/amplux_c.f90": fortran.render,
    "bindings/julia/src/capi.jl": julia.render,
    "docs/api.md": markdown.render,
}


def main() -> int:
    """Runs the command line, and returns its exit status."""
    parser = argparse.ArgumentParser(prog="python -m generate", description=__doc__)
    parser.add_argument("--header", type=Path, default=PROJECT / "capi" / "amplux.h")
    parser.add_argument("--output", type=Path, default=PROJECT, help="the root to write under")
    parser.add_argument("--check", action="store_true", help="write nothing; fail if stale")
    arguments = parser.parse_args()

    try:
        api = read_api(PROJECT / "bindings" / "swig" / "amplux.i", arguments.header)
        texts = {name: render(api) for name, render in RENDERERS.items()}
        for language in (fortran_wrappers, python_wrappers, julia_wrappers, cpp_wrappers):
            texts |= language.files(api)
    except GeneratorError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2

    status = 0
    for name, text in texts.items():
        path = arguments.output / name
        if path.exists() and path.read_text(encoding="utf-8") == text:
            continue
        if arguments.check:
            print(f"{name} is stale: run `make bindings`", file=sys.stderr)
            status = 1
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
            print(f"wrote {name}")
    return status


if __name__ == "__main__":
    sys.exit(main())
