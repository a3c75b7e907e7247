"""The command line: `python -m bench [sections] [options]`."""

from __future__ import annotations

import argparse
import importlib
import math
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from bench import cases, report
from bench.settings import Settings
from bench.skirt.runner import executable

SECTIONS = ["lanes", "peer", "choice", "figure", "scale", "growth", "gain", "thick"]
SECTIONS += ["blocks", "setup", "octree", "spherical", "voronoi"]
EXTRA_SECTIONS = ["ranks", "dust", "lyman_alpha", "skirt"]  # these need more than Amplux
PAGE = Path(__file__).parent.parent / "docs" / "performance.md"


def parser() -> argparse.ArgumentParser:
    """Describes the options."""
    usual = Settings()
    result = argparse.ArgumentParser(
        prog="python -m bench",
        description="Measures Amplux, beside SKIRT if the variable SKIRT names its executable.",
    )
    add = result.add_argument
    names = f"any of {', '.join(SECTIONS)} (default: all); or {', '.join(EXTRA_SECTIONS)}"
    add("sections", nargs="*", help=names)
    add("--cases", default="*", help="names or patterns, as in 'slab-w0.9-*,lamp' (default: all)")
    add("--seconds", type=float, default=usual.seconds, help="of a run in peer; the rest follow")
    add("--repeats", type=int, default=usual.repeats, help="runs of each kind (default: 2)")
    add("--threads", type=int, default=usual.threads, help="for both codes (default: OpenMP's)")
    add("--small", action="store_true", help="small grids, to try the harness")
    add("--reuse-skirt", type=Path, metavar="JSON", help="an earlier peer.json or skirt.json")
    add("--output", type=Path, default=Path("build/bench"), help="default: build/bench")
    add("--update-docs", action="store_true", help="run nothing; copy the last results to the docs")
    return result


def settings_from(options: argparse.Namespace) -> Settings:
    """Checks the options, before anything slow starts."""
    for name in options.sections:
        if name not in SECTIONS + EXTRA_SECTIONS:
            known = ", ".join(SECTIONS + EXTRA_SECTIONS)
            raise ValueError(f"no section is called {name!r}; choose from {known}")
    for name in "seconds", "repeats", "threads":
        if not 0 < getattr(options, name) < math.inf:
            raise ValueError(f"--{name} must be positive, not {getattr(options, name)}")
    return Settings(
        cases=cases.select(options.cases.split(",")),
        seconds=options.seconds,
        repeats=options.repeats,
        threads=options.threads,
        small=options.small,
        skirt=executable(),
        reuse=options.reuse_skirt,
    )


def run_section(name: str, settings: Settings, folder: Path) -> None:
    """Runs one section, prints its tables and writes its files."""
    start = time.perf_counter()
    found = importlib.import_module(f"bench.sections.{name}").run(settings)
    found.shortcuts += settings.shortcuts()
    seconds = time.perf_counter() - start
    text = report.write(found, name, folder, report.hardware(settings.threads), seconds)
    print(f"## {name}\n\n{text}", flush=True)
    report.say(f"{name} took {seconds:.0f} s; its files are in {folder}")


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 1 if a section failed, after running the rest. A missed target is no failure."""
    command_line = parser()
    options = command_line.parse_args(arguments)
    try:
        settings = settings_from(options)
    except ValueError as error:
        command_line.error(str(error))
    status = 0
    for name in options.sections or SECTIONS:
        try:
            if options.update_docs:
                report.update_docs(name, options.output, PAGE)
                report.say(f"{name}: updated {PAGE}")
            else:
                run_section(name, settings, options.output)
        except (OSError, RuntimeError, ValueError) as error:
            report.say(f"{name} failed: {error}")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
