"""How time and memory grow when one count of a job is ten times as large."""

from __future__ import annotations

import json
import resource
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

import numpy as np

import amplux
from bench.memory import STATUS, peak_bytes, printed_by
from bench.report import Report, Table, judged, number, say
from bench.settings import Settings

HISTORIES = 1000
# Ten, with room for a sort and for data that no longer fits in a cache.
MOST_GROWTH = 15


def box(cells: int = 8, bins: int = 0) -> amplux.Simulation:
    """A scattering cube from -1 to 1, with about that many cells."""
    edges = np.linspace(-1, 1, round(cells ** (1 / 3)) + 1)
    wavelengths = np.geomspace(1e-7, 1e-3, bins + 1) if bins else None
    simulation = amplux.Simulation(amplux.CartesianGrid(*[edges] * 3), wavelengths=wavelengths)
    simulation.set_medium(0.5, 0.5)
    return simulation


def observe(simulation: amplux.Simulation, cameras: int = 1) -> None:
    """Adds cameras, runs, and fetches every image and a cell field."""
    for index in range(cameras):
        simulation.add_camera(str(index), (1, index, 2), pixels=8)
    result = simulation.run(HISTORIES, progress=False)
    for tally in (result.heating, *map(result.image, result.cameras)):
        _ = tally.value


def grains(rows: int = 2) -> amplux.Dust:
    """Dust whose opacities fall as a power of the wavelength."""
    wavelengths = np.geomspace(1e-7, 1e-3, rows)
    return amplux.Dust(wavelengths, 1e-7 / wavelengths, 1e-7 / wavelengths)


def observe_dust(
    simulation: amplux.Simulation, dust: amplux.Dust, spectrum: amplux.Spectrum | None = None
) -> None:
    """Finds the temperatures of dust about a star, and looks at it."""
    simulation.add_dust(dust, 1.0)
    simulation.add_point_source((0.1, 0.2, 0.3), 1e3, spectrum or amplux.Blackbody(5000))
    simulation.solve_dust_temperature(HISTORIES, progress=False)
    observe(simulation)


def cells(count: int) -> None:
    """Grey, and all of them shine."""
    simulation = box(count)
    simulation.add_volume_source(1.0)
    observe(simulation)


def sources(count: int, bins: int = 0) -> None:
    """Stars at random, each with a spectrum of its own if there are wavelengths."""
    simulation = box(bins=bins)
    for index, place in enumerate(np.random.default_rng(1).uniform(-2, 2, (count, 3))):
        simulation.add_point_source(place, 1.0, amplux.Blackbody(3000 + index) if bins else None)
    observe(simulation)


def lines(count: int) -> None:
    """Stars that each shine at another wavelength."""
    simulation = box(bins=10)
    simulation.add_dust(grains(), 1.0)
    for wavelength in np.geomspace(2e-7, 1e-4, count):
        simulation.add_point_source((0.1, 0.2, 0.3), 1.0, amplux.Line(wavelength))
    observe(simulation)


def volume_sources(count: int) -> None:
    """Each fills the grid."""
    simulation = box()
    for _ in range(count):
        simulation.add_volume_source(1.0)
    observe(simulation)


def cameras(count: int) -> None:
    """All see one star."""
    simulation = box()
    simulation.add_point_source((0.1, 0.2, 0.3))
    observe(simulation, count)


def table(folder: str, header: str, rows: int) -> Path:
    """Writes wavelengths in micrometres, and a column that falls."""
    path, microns = Path(folder, "table.txt"), np.geomspace(0.09, 1100, rows)
    np.savetxt(path, np.transpose([microns, 0.01 / microns]), fmt="%.9e", header=header)
    return path


def opacity_rows(count: int) -> None:
    """Written, read and used."""
    with tempfile.TemporaryDirectory() as folder:
        dust = amplux.Dust.read(table(folder, "wavelength[um] absorption[m2/kg]", count))
    observe_dust(box(bins=10), dust)


def spectrum_rows(count: int) -> None:
    """Written, read and used."""
    with tempfile.TemporaryDirectory() as folder:
        spectrum = amplux.TabulatedSpectrum.read(table(folder, "wavelength[um] F_lambda", count))
    observe_dust(box(bins=10), grains(), spectrum)


def collision_rows(count: int) -> None:
    """A molecule with rates between all its levels, written and read."""
    levels = round((2 * count) ** 0.5)
    pairs = [(upper, lower) for upper in range(1, levels + 1) for lower in range(1, upper)]
    text = ["X", 30, levels, *(f"{i + 1} {i} 1" for i in range(levels)), 0, 1, 1, len(pairs), 1, 50]
    text += [f"{i + 1} {upper} {lower} 1e-10" for i, (upper, lower) in enumerate(pairs)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "x.dat").write_text("".join(f"{line}\n" for line in text))
        amplux.Molecule.read(Path(folder, "x.dat"))


JOBS: dict[str, tuple[Callable[[int], None], int]] = {
    "Cells": (cells, 100_000),
    "Cells with dust": (lambda count: observe_dust(box(count, bins=10), grains()), 10_000),
    "Point sources": (sources, 3000),
    "Sources with their own spectra": (lambda count: sources(count, bins=10), 1000),
    "Sources of one wavelength": (lines, 300),
    "Volume sources": (volume_sources, 1000),
    "Cameras": (cameras, 100),
    "Bins of wavelength": (lambda count: observe_dust(box(bins=count), grains()), 300),
    "Rows of opacities": (opacity_rows, 10_000),
    "Rows of a spectrum": (spectrum_rows, 10_000),
    "Rows of collision rates": (collision_rows, 10_000),
}


def user_seconds() -> float:
    """Leaves out the system's time, which a virtual machine spends erratically on new pages."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_utime


def cost(name: str, count: int) -> tuple[float, int]:
    """The processor time of a job, and how far it raises the peak memory of its process."""
    before, start = peak_bytes(STATUS.read_text()), user_seconds()
    JOBS[name][0](count)
    return user_seconds() - start, peak_bytes(STATUS.read_text()) - before


def mean_cost(name: str, count: int, repeats: int) -> tuple[float, float]:
    """Each repeat has a new process, since a fork would reuse the memory that this one freed."""
    seconds, memory = zip(*(printed_by(__name__, [name, count], 1) for _ in range(repeats)))
    return fmean(seconds), fmean(memory) / 2**20


def run(settings: Settings) -> Report:
    """Measures each job at its usual count and at ten times that."""
    rows, data = [], {}
    for name, (_, usual) in JOBS.items():
        say(f"growth: {name}")
        few = usual // 10 if settings.small else usual
        repeats = 2 * settings.repeats
        small, large = data[name] = [mean_cost(name, n, repeats) for n in (few, 10 * few)]
        seconds, memory = np.divide(large, small)
        rows.append([name, str(few), number(1e3 * small[0]), number(small[1]), number(seconds)])
        rows[-1] += [number(memory), *judged(max(seconds, memory), most=MOST_GROWTH)[1:]]
    header = ["What grows", "From", "ms", "MiB", "Time, ×", "Memory, ×", "Target", "Verdict"]
    return Report([Table("Ten times as many:", header, rows)], {"seconds_and_mebibytes": data})


if __name__ == "__main__":
    warnings.simplefilter("ignore", amplux.AmpluxWarning)  # so few histories do not converge
    print(json.dumps(cost(sys.argv[1], int(sys.argv[2]))))
