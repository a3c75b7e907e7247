"""What the command line asks of every section."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

from bench.cases import CASES, Case

DEFAULT_SECONDS = 1.0


def default_threads() -> int:
    """The threads that OpenMP would use."""
    asked = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if asked.isdigit() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Settings:
    """The options of one benchmark run."""

    cases: list[Case] = field(default_factory=lambda: list(CASES))
    seconds: float = DEFAULT_SECONDS  # the length of one run on a slab; all others follow it
    repeats: int = 2  # the runs of each kind; sections with short runs take a multiple
    threads: int = field(default_factory=default_threads)
    small: bool = False  # small grids and few histories, to try the harness
    skirt: str | None = None  # the executable
    reuse: Path | None = None  # an earlier JSON file with SKIRT's figures

    def shortcuts(self) -> list[str]:
        """The ways in which this run is less than the full benchmark."""
        taken = {
            "only some cases": len(self.cases) < len(CASES),
            "short runs": self.seconds < DEFAULT_SECONDS,
            "no repeats": self.repeats < 2,
            "small sizes": self.small,
        }
        return [name for name, is_taken in taken.items() if is_taken]
