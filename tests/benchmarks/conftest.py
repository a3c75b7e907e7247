"""Fixtures that keep long runs, run SKIRT, and write docs/validation.md."""

import io
import os
import pickle
import sys
from pathlib import Path

import pytest

from bench import report
from bench.settings import default_threads
from bench.skirt import dust
from bench.skirt.runner import executable

pytest.register_assert_rewrite("comparison")
sys.path.append(str(Path(__file__).parents[1] / "physics"))  # for agreement

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


@pytest.fixture(scope="session")
def kept():
    """kept(name, run) calls `run` once, or never if the folder AMPLUX_KEPT_RUNS has its result."""
    folder, results = os.environ.get("AMPLUX_KEPT_RUNS"), {}

    def result_of(name, run):
        path = Path(folder or "") / f"{name}.pickle"
        if name not in results:
            results[name] = pickle.loads(path.read_bytes()) if folder and path.exists() else run()
            if folder:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(pickle.dumps(results[name]))
        return results[name]

    return result_of


@pytest.fixture(scope="session")
def solved(kept):
    """solved(name, model, heating, histories, noise, most) solves a model and refines it."""

    def outcome(name, model, heating, histories, *goal):
        first = kept(name, lambda: model.solve_apart(heating, histories))
        return kept(f"{name}-refined", lambda: model.refine(first, *goal))

    return outcome


@pytest.fixture(scope="session")
def skirt_program():
    return executable() or pytest.skip("set SKIRT to SKIRT's executable")


@pytest.fixture(scope="session")
def skirt(kept, skirt_program):
    """skirt(name, model, packets, options) is SKIRT's mean outcome on the same cells."""

    def outcome(name, *arguments):
        return kept(
            f"{name}-skirt", lambda: dust.over_seeds(skirt_program, *arguments, default_threads())
        )

    return outcome


@pytest.fixture(scope="session")
def publish():
    """publish(name, table, figure) replaces one section's results on the page."""

    def write(name, table, figure=None):
        text = table.markdown() + "\n"
        if figure is not None:
            from PIL import Image  # comes with matplotlib

            drawn = io.BytesIO()
            figure.savefig(drawn, dpi=80)
            PAGE.with_suffix("").mkdir(exist_ok=True)
            small = Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
            small.save(PAGE.with_suffix("") / f"{name}.png", optimize=True)
            text += f"\n![Amplux beside the references]({PAGE.stem}/{name}.png)\n"
        PAGE.write_text(report.fill(PAGE.read_text("utf-8"), name, text), "utf-8")

    return write
