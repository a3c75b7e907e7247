"""The command `amplux`: its arguments, its errors, and the checks before it writes a file."""

from __future__ import annotations

import argparse
import io
import math
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn

from . import _capi, _convert, _files, _pictures, _spectrum_table, _summary, _vtk
from ._errors import AmpluxError, FileError, InvalidInputError, require
from ._grid_kinds import CartesianGrid, VoronoiGrid
from ._result import Result, load

# A file, and the function that writes it.
Output = tuple[Path, Callable[[Path], None]]

_ENDINGS = {
    "FITS": (".fits", ".fit", ".fits.gz"),
    "VTK": (".vtu", ".vtr"),
    "text": (".txt", ".dat"),
}
# The formats that each option of `export` applies to.
_APPLIES_TO = {
    "camera": ("FITS", "text"),
    "distance": ("FITS", "text"),
    "rest_wavelength": ("FITS",),
    "sky_position": ("FITS",),
}
_INTERRUPTED, _BROKEN_PIPE = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command, and returns its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _options(arguments)
    try:
        result = load(options.file)
        if options.camera is not None:
            if not result.cameras:
                raise InvalidInputError("--camera is given, but the result has no camera")
            _convert.choice("--camera", options.camera, result.cameras)
        options.command(result, options)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes the standard output once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (AmpluxError, OSError, ImportError, MemoryError) as error:
        print("amplux:", _summary.printable(str(error) or "out of memory"), file=sys.stderr)
        return 1
    return 0


def _show(result: Result, options: argparse.Namespace) -> None:
    outputs: list[Output] = []
    if options.pictures is None:
        for name in ("wavelength", "rest_wavelength"):
            if getattr(options, name) is not None:
                raise InvalidInputError(f"{_flag(name)} applies only with --pictures")
    else:
        require("matplotlib", "--pictures")
        drawings = _pictures.drawings(
            result, options.camera, options.wavelength, options.rest_wavelength
        )
        for name, draw in drawings.items():
            outputs.append((options.pictures / f"{name}.png", partial(_pictures.write, draw)))
        try:
            options.pictures.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"cannot make the folder {options.pictures}: {error.strerror}"
            raise FileError(message) from error
        _check(outputs, options)
    print("\n".join(_summary.lines(result, options.camera)))
    _write(outputs)


def _export(result: Result, options: argparse.Namespace) -> None:
    paths = options.outputs or _default_outputs(result, options.file.stem)
    formats = [_format(path) for path in paths]
    for name, users in _APPLIES_TO.items():
        if getattr(options, name) is not None and not set(users) & set(formats):
            raise InvalidInputError(f"{_flag(name)} applies only to {' and '.join(users)} files")
    if options.distance is not None and not result.cameras:
        raise InvalidInputError("--distance is given, but the result has no camera")
    if options.sky_position is not None:
        ra, dec = options.sky_position
        if options.distance is None or not (abs(ra) <= 360 and abs(dec) <= 90):
            raise InvalidInputError(
                "--sky-position needs --distance, RA within 360 degrees and DEC within 90"
            )
    for path in paths:
        if path.suffix.lower() == ".vtr" and not isinstance(result.grid, CartesianGrid):
            raise InvalidInputError(f"{path} can hold only a Cartesian grid; end its name in .vtu")
    outputs = [(path, _writer(result, kind, options)) for path, kind in zip(paths, formats)]
    _check(outputs, options)
    _write(outputs)


def _default_outputs(result: Result, stem: str) -> list[Path]:
    """A file in the working folder for each format that the result has something for."""
    vtk = ".vtr" if isinstance(result.grid, CartesianGrid) else ".vtu"
    endings = {".fits": "FITS", vtk: "VTK", "_spectra.txt": "text"}
    paths = [Path(stem + ending) for ending, kind in endings.items() if not _lack(result, kind)]
    if not paths:
        raise InvalidInputError("the result has no camera, cell field or spectrum to export")
    return paths


def _format(path: Path) -> str:
    for kind, endings in _ENDINGS.items():
        if path.name.lower().endswith(endings):
            return kind
    known = ", ".join(ending for endings in _ENDINGS.values() for ending in endings)
    raise InvalidInputError(f"cannot tell the format of {path}; end its name in one of {known}")


def _lack(result: Result, kind: str) -> str | None:
    """What a file of this format holds, if the result does not have it."""
    if kind == "FITS":
        return None if result.cameras else "camera"
    if kind == "VTK":
        return None if any(_vtk.cell_fields(result)) else "cell field"
    return None if any(_spectrum_table.spectra(result)) else "spectrum"


def _writer(result: Result, kind: str, options: argparse.Namespace) -> Callable[[Path], None]:
    """The writer of a format, once the result and the installed packages are known to allow it."""
    if lack := _lack(result, kind):
        raise InvalidInputError(f"the result has no {lack} to write to a {kind} file")
    if kind == "VTK":
        if isinstance(result.grid, VoronoiGrid):
            require("scipy", "a VTK file of a Voronoi grid")
        return result.write_vtk
    view = {"camera": options.camera, "distance": options.distance}
    if kind == "text":
        return partial(_spectrum_table.write, result, **view)
    require("astropy", "a FITS file")
    return partial(
        result.write_fits,
        **view,
        rest_wavelength=options.rest_wavelength,
        sky_position=options.sky_position and [math.radians(x) for x in options.sky_position],
    )


def _check(outputs: list[Output], options: argparse.Namespace) -> None:
    """Refuses to replace the input, another output or, without --force, any file."""
    taken = set()
    for path, _ in outputs:
        if not os.path.isdir(_files.destination(path).parent):
            raise FileError(f"cannot write {path}: there is no folder {path.parent}")
        if os.path.exists(path) and os.path.samefile(path, options.file):
            raise FileError(f"{path} is the result itself, which is never replaced")
        if os.path.lexists(path) and not options.force:
            raise FileError(f"{path} exists; --force replaces it")
        if (real := os.path.realpath(path)) in taken:
            raise FileError(f"{path} would be written twice")
        taken.add(real)


def _write(outputs: list[Output]) -> None:
    for path, write in outputs:
        write(path)
        print("wrote", _summary.printable(str(path)))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _metres(text: str) -> float:
    try:
        return _convert.positive_length("length", float(text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of metres") from None


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"amplux: {_summary.printable(message)}; see {self.prog} --help\n")


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Parses the arguments. argparse leaves over the outputs that follow an option."""
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    for word in rest:
        if options.command is not _export or word.startswith("-"):
            parser.error(f"unknown argument {word}")
        options.outputs.append(Path(word))
    return options


def _parser() -> _Parser:
    parser = _Parser(prog="amplux", description="Reads a result that Amplux saved.")
    parser.add_argument("--version", action="version", version=f"Amplux {_capi.amplux_version()}")
    commands = parser.add_subparsers(required=True, metavar="{show,export}")

    def command(
        name: str, run: Callable[[Result, argparse.Namespace], None], purpose: str
    ) -> _Parser:
        each = commands.add_parser(name, help=purpose, description=f"amplux {name} {purpose}.")
        each.set_defaults(command=run)
        each.add_argument("file", type=Path, metavar="FILE", help="a saved result or a checkpoint")
        each.add_argument("--camera", metavar="NAME", help="leave out the other cameras")
        each.add_argument("--force", action="store_true", help="replace files that exist")
        return each

    def length(each: _Parser, flag: str, meaning: str) -> None:
        each.add_argument(flag, type=_metres, metavar="METRES", help=meaning)

    show = command("show", _show, "prints a summary, and on request draws pictures")
    show.add_argument("--pictures", type=Path, metavar="FOLDER", help="write PNG files there")
    length(show, "--wavelength", "draw the bin that holds it, not the integral over all bins")
    length(show, "--rest-wavelength", "of a line: draw spectra against velocity, and moment maps")

    export = command("export", _export, "writes images, cell fields and spectra for other programs")
    export.add_argument(
        "outputs",
        type=Path,
        nargs="*",
        default=[],
        metavar="OUTPUT",
        help="NAME.fits for images and cubes, NAME.vtu for cell fields, NAME.txt for spectra; "
        "by default each that the result has, named after FILE, in the working folder",
    )
    length(export, "--distance", "of the observer: images are on the sky, and spectra are fluxes")
    length(export, "--rest-wavelength", "of a line: FITS cubes are by velocity")
    export.add_argument(
        "--sky-position",
        type=float,
        nargs=2,
        metavar=("RA", "DEC"),
        help="of the middle of the images, in degrees of the ICRS; needs --distance",
    )
    return parser
