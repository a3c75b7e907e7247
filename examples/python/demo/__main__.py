"""Draws the two-stream problem and the spiral galaxy of Baes, Camps & Matsumoto (2022).

Run it from the project's root, which holds the models: `python -m examples.python.demo`.
"""

import argparse
from pathlib import Path

from examples.python.demo import spiral, two_stream

parser = argparse.ArgumentParser(prog="demo", description=__doc__)
parser.add_argument("folder", type=Path, nargs="?", default="build/demo", help="for the pictures")
parser.add_argument("--quick", action="store_true", help="a tenth of the histories")
options = parser.parse_args()
folder = options.folder.resolve()
folder.mkdir(parents=True, exist_ok=True)

paths = {folder / "two_stream.png": two_stream.draw, folder / "spiral.png": spiral.draw}
for path, draw in paths.items():
    draw(0.1 if options.quick else 1).savefig(path, dpi=130)
print("The pictures are in", *paths, sep="\n  ")
