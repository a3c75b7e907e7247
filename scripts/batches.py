"""Joins C++ sources into batches that each compile as one translation unit.

Nearly all of a compiler's time goes on the headers of Kokkos, Catch2 and the standard library, and
a batch reads them once. Files that declare the same name are kept apart. The names are read off the
text, so a batch may still fail to compile: it is then halved.

    batches.py list FILE...                         prints one batch a line
    batches.py compile HEADER FILE... -- COMMAND    runs COMMAND on the files that reach HEADER
"""

from __future__ import annotations

import functools
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INCLUDE_PATH = [ROOT / folder for folder in ("lib", "capi", "tests/unit", "tests/support")]
BATCH_SIZE = 24

_INCLUDE = re.compile(r'^#include ["<](.+?)[">]', re.MULTILINE)
# A namespace is not indented, so its members start in the first column.
_DECLARATION = re.compile(
    r"^(?:#define|struct|class|enum class|enum|using(?= \w+ =)) (\w+)"
    r"|^(?!namespace|template|using)\w[^(={;\n]*?[ *&](\w+) ?[(={;\[]",
    re.MULTILINE,
)
# A program, and kernels that are included into a namespace of their own.
_SOLITARY = re.compile(r'\bint main\(|^#include ".*-inl\.hpp"', re.MULTILINE)


@functools.cache
def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@functools.cache
def _headers(file: Path) -> frozenset[Path]:
    """All of the project's headers that a file reaches, whatever the preprocessor's conditions."""
    found: set[Path] = set()
    waiting = [file]
    while waiting:
        current = waiting.pop()
        for name in _INCLUDE.findall(_text(current)):
            places = [(folder / name).resolve() for folder in (current.parent, *INCLUDE_PATH)]
            header = next(filter(Path.is_file, places), None)
            if header and header not in found:
                found.add(header)
                waiting.append(header)
    return frozenset(found)


def _names(files: Iterable[Path]) -> set[str]:
    return {a or b for file in files for a, b in _DECLARATION.findall(_text(file))}


def group(files: Iterable[Path]) -> list[list[Path]]:
    """The files in batches, none with a name of its own that another of its batch can see."""
    alone: list[list[Path]] = []
    batches: list[list[Path]] = []
    own: dict[Path, set[str]] = {}
    seen: dict[Path, set[str]] = {}
    for file in sorted(files):
        if _SOLITARY.search(_text(file)):
            alone.append([file])
            continue
        included = _names(_headers(file))
        own[file] = _names([file]) - included
        seen[file] = own[file] | included
        for batch in batches:
            clash = any(own[file] & seen[other] or own[other] & seen[file] for other in batch)
            if len(batch) < BATCH_SIZE and not clash:
                batch.append(file)
                break
        else:
            batches.append([file])
    return alone + batches


@contextmanager
def joined(files: list[Path]) -> Iterator[Path]:
    """A source that includes all the files."""
    if len(files) == 1:
        yield files[0]
        return
    with tempfile.TemporaryDirectory() as folder:
        # Clang's static analyser follows included sources only in a file of this name.
        source = Path(folder) / f"UnifiedSource{files[0].suffix}"
        lines = (f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files)
        source.write_text("".join(lines))
        yield source


def halves(files: list[Path], output: str) -> tuple[list[Path], list[Path]]:
    """Splits a batch that did not compile, and says why, since that costs time."""
    cause = next((line for line in output.splitlines() if "error" in line), "")
    print(f"Halving the batch of {len(files)} from {files[0].name}: {cause}", file=sys.stderr)
    return files[: len(files) // 2], files[len(files) // 2 :]


def first_error(command: list[str], files: list[Path]) -> str:
    """What the command says of the first file that fails by itself; empty if none does."""
    with joined(files) as source:
        done = subprocess.run([*command, str(source)], capture_output=True, text=True)
    if done.returncode == 0:
        return ""
    if len(files) == 1:
        return f"{command[0]} failed on {files[0]}\n{done.stdout}{done.stderr}"
    first, second = halves(files, done.stdout + done.stderr)
    return first_error(command, first) or first_error(command, second)


def compile_users(header: str, files: list[Path], command: list[str]) -> int:
    users = [
        file
        for file in files
        if any(header in _INCLUDE.findall(_text(each)) for each in (file, *_headers(file)))
    ]
    if not users:
        print(f"No source uses {header}, so this check would prove nothing.")
        return 1
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        report = "".join(pool.map(functools.partial(first_error, command), group(users)))
    print(report or f"{command[0]} compiled the {len(users)} sources that use {header}.")
    return 1 if report else 0


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["list"]:
        for batch in group(Path(name) for name in arguments[1:]):
            print(*batch, sep="|")
        return 0
    if arguments[:1] == ["compile"] and "--" in arguments:
        end = arguments.index("--")
        files = [Path(name).resolve() for name in arguments[2:end]]
        return compile_users(arguments[1], files, arguments[end + 1 :])
    print(__doc__, file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
