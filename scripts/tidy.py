"""Runs clang-tidy on all of the project's C and C++: tidy.py BUILD_FOLDER [FILE...]

Files with the same flags are checked in batches: see batches.py.
"""

from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from batches import ROOT, group, halves, joined

FOLDERS = ("lib", "capi", "bindings", "examples", "tests", "bench")
STANDARDS = {".c": "-std=c99", ".cpp": "-std=c++17"}
COMMON_FLAGS = ("-Wall", "-Wextra", "-Xclang", "-analyzer-config", "-Xclang", "mode=shallow")

Flags = tuple[str, ...]


def built_flags(build: Path) -> dict[Path, Flags]:
    """The flags that decide what each built file means; the rest may be GCC's alone."""
    wanted = re.compile(r"-I|-isystem|-D|-std=|-fopenmp$")
    built: dict[Path, Flags] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        source = Path(entry["file"])
        is_batch = source.parent.name == "Unity"
        files = re.findall(r'#include "(.+)"', source.read_text()) if is_batch else [source]
        built |= {Path(file).resolve(): tuple(filter(wanted.match, words)) for file in files}
    return built


def batches(files: list[Path], built: dict[Path, Flags]) -> Iterator[tuple[list[Path], Flags]]:
    groups: dict[Flags, list[Path]] = defaultdict(list)
    # An example sees only what a user's program sees: the interface, and Kokkos and MPI.
    theirs = {
        f for flags in built.values() for f in flags if f.startswith(("-isystem", "-fopenmp"))
    }
    user_flags = (f"-I{ROOT}/capi", f"-I{ROOT}/bindings/cpp", *sorted(theirs))
    for file in sorted(files):
        groups[built.get(file, (STANDARDS[file.suffix], *user_flags))].append(file)
    for flags, alike in groups.items():
        for batch in group(alike):
            yield batch, flags


def findings(files: list[Path], flags: Flags) -> str:
    """What clang-tidy objects to; empty if nothing."""
    with joined(files) as source:
        tidy = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", str(source)]
        done = subprocess.run([*tidy, "--", *flags, *COMMON_FLAGS], capture_output=True, text=True)
    if len(files) > 1 and "[clang-diagnostic-error]" in done.stdout:
        return "".join(findings(half, flags) for half in halves(files, done.stdout))
    if done.returncode == 0:
        return ""
    return done.stdout or f"clang-tidy failed on {files[0]}\n{done.stderr}"


def main(build: Path, files: list[Path]) -> int:
    everything = (file for folder in FOLDERS for file in (ROOT / folder).rglob("*"))
    files = files or [file for file in everything if file.suffix in STANDARDS]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        # The longest first, so that no core is left idle at the end.
        work = sorted(batches(files, built_flags(build)), key=lambda batch: -len(batch[0]))
        jobs = [pool.submit(findings, *batch) for batch in work]
    report = "".join(job.result() for job in jobs)
    print(report or f"clang-tidy found nothing in {len(files)} files")
    return 1 if report else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), [Path(name).resolve() for name in sys.argv[2:]]))
