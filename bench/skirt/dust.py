"""Runs SKIRT on a dusty model: its spectra and temperatures, or its polarised images."""

from __future__ import annotations

import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bench.dust.model import PARSEC, DustModel, Outcome
from bench.models import Array
from bench.skirt import dust_parameters as ski
from bench.skirt.cells import child
from bench.skirt.tables import TAGS, pack

SEEDS = 12


def launch(program: str | Path, folder: Path, parameters: str, threads: int) -> str:
    """Runs SKIRT in `folder`, and returns its log."""
    (folder / "m.ski").write_text(parameters)
    command = [str(program), "-t", str(threads), "m.ski"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    log = done.stdout + done.stderr
    if done.returncode or "Finished the run" not in log:
        raise RuntimeError(f"SKIRT did not finish its run:\n{log[-1500:]}")
    return log


def run_seconds(log: str) -> float:
    """The time that the log gives for all transport and heating, without set-up and output."""
    stamps = re.findall(r"(\d\d):(\d\d):(\d\d\.\d+) .*(?:Starting|Finished) the run", log)
    start, end = (3600 * int(h) + 60 * int(m) + float(s) for h, m, s in stamps)
    return (end - start) % 86400


def solve(
    program: str,
    model: DustModel,
    packets: float,
    options: ski.Options,
    threads: int,
    seed: int = 1,
    details: bool = True,
) -> Outcome:
    """SKIRT's spectra. Errors, direct light and temperatures cost time, and come with `details`."""
    with tempfile.TemporaryDirectory(prefix="amplux-bench-") as name:
        folder = Path(name)
        parameters = ski.emission_parameters(model, folder, packets, seed, options, details)
        log = launch(program, folder, parameters, threads)

        def columns(kind: str) -> Array:
            views = range(len(model.inclinations))
            return np.array(
                [np.loadtxt(folder / f"m_v{i}_{kind}.dat", ndmin=2) for i in views]
            ).transpose(2, 0, 1)

        sed = columns("sed") * 4 * np.pi * (1e6 * PARSEC) ** 2 * model.bins.centers
        temperature: Array = np.zeros(0)
        error = direct = temperature
        if details:
            sums, squares = columns("sedstats")[2:4]
            error = sed[1] * np.sqrt(squares) / np.where(sums > 0, sums, 1)
            # Over the dust-free light, which takes out the noise of the launches' wavelengths.
            direct = (
                model.star.spectrum(model.bins.centers) * sed[3] / np.where(sed[2] > 0, sed[2], 1)
            )
            temperature = np.loadtxt(folder / "m_p_dust_T.dat")[:, 1].reshape(
                model.shape.density().shape
            )
    settled = "Convergence reached" in log.rpartition("Finished secondary emission iteration")[2]
    converged = settled or not options.iterations
    return Outcome(sed[1], error, direct, temperature, 0 * temperature, converged, run_seconds(log))


def over_seeds(
    program: str, model: DustModel, packets: float, options: ski.Options, at_once: int
) -> Outcome:
    """SKIRT's mean outcome, with errors from the scatter between its runs.

    Its own errors leave out the noise of its temperatures, which is most of that on the Wien side.
    Only a run on one thread repeats with its seed.
    """

    def run(seed: int) -> Outcome:
        return solve(program, model, packets, options, threads=1, seed=seed)

    with ThreadPoolExecutor(at_once) as pool:
        runs = list(pool.map(run, range(1, 1 + SEEDS)))
    totals, directs, temperatures = (
        np.array([getattr(one, name) for one in runs])
        for name in ("total", "direct", "temperature")
    )
    return replace(
        runs[0],
        total=totals.mean(axis=0),
        error=totals.std(axis=0, ddof=1) / np.sqrt(SEEDS),
        direct=directs.mean(axis=0),
        temperature=temperatures.mean(axis=0),
        temperature_error=temperatures.std(axis=0, ddof=1) / np.sqrt(SEEDS),
    )


@dataclass(frozen=True)
class Maps:
    """Images as [view, Stokes I Q U, row, column], each pixel in units of the unobscured star."""

    value: Array
    error: Array  # SKIRT gives that of I alone, and then all three have it


def write_table(path: Path, axes: dict[str, Array], quantities: dict[str, Array]) -> None:
    """Writes a stored table. Keys are "name unit"; values have the axes in reverse order."""

    def headings(keys: list[str]) -> list[str]:
        names, units = zip(*(key.split() for key in keys))
        return [*names, *units, *["lin"] * len(keys)]

    points = b"".join(pack(len(axis), axis) for axis in axes.values())
    values = np.stack(list(quantities.values()), axis=-1)
    head = pack(*TAGS, len(axes), *headings(list(axes)))
    path.write_bytes(
        head + points + pack(len(quantities), *headings(list(quantities)), values, "STABEND\n")
    )


def with_own_dust(program: str, model: DustModel, folder: Path) -> Path:
    """Copies SKIRT to where it finds the model's dust as that of its Pinte mix.

    It reads a Mueller matrix only from its resources, which it seeks relative to its executable.
    """
    copy, resources = folder / "release/SKIRT/main/skirt", folder / "git/SKIRT/resources"
    copy.parent.mkdir(parents=True)
    resources.mkdir(parents=True)
    shutil.copy(program, copy)
    dust, atom = model.dust, 1e-29
    if dust.matrix is None or dust.angles is None:
        raise ValueError("the dust has no Mueller matrix to give to SKIRT")
    opacities = {
        "sigmaabs m2/H": dust.absorption * atom,
        "sigmasca m2/H": dust.scattering * atom,
        "g 1": dust.asymmetry,
        "mu kg/H": np.full(len(dust.wavelength), atom),
    }
    axes = {"lambda m": dust.wavelength}
    write_table(resources / "MeanPinteBenchmarkOpticalProps.stab", axes, opacities)
    places = {"S11 1": 0, "S12 1": 1, "S33 1": 3, "S34 1": 4}
    matrix = {name: dust.matrix[..., i].T for name, i in places.items()}
    axes["theta rad"] = dust.angles
    write_table(resources / "MeanPinteBenchmarkMuellerMatrix.stab", axes, matrix)
    return copy


def polarised_maps(
    program: str, model: DustModel, width: float, pixels: int, packets: float
) -> Maps:
    """SKIRT's images of the starlight at the model's one wavelength. One thread repeats them."""
    from astropy.io import fits  # needed only with SKIRT

    wavelength = ski.metres(model.bins.centers)
    luminosity = ski.element(
        "normalization",
        "LuminosityNormalization",
        "SpecificLuminosityNormalization",
        wavelength=wavelength,
        unitStyle="wavelengthmonluminosity",
        specificLuminosity="1e30 W/m",
    )
    mix = ski.element(
        "materialMix",
        "MaterialMix",
        "MeanPinteBenchmarkDustMix",
        scatteringType="SphericalPolarization",
    )
    frame = " ".join(f'fieldOfView{a}="{width} m" numPixels{a}="{pixels}"' for a in "XY")
    views = "".join(
        f"""<FrameInstrument instrumentName="v{i}" distance="1 kpc" inclination="{inclination} deg"
        {frame} recordComponents="true" recordPolarization="true" recordStatistics="true"/>"""
        for i, inclination in enumerate(model.inclinations)
    )
    cycle = ski.part("PhotonPacketOptions", pathLengthBias=0)
    content = (
        ski.part("SourceSystem", ski.star(model, luminosity), wavelengths=wavelength)
        + ski.medium_system(model.shape, mix, ski.Options().samples, cycle)
        + ski.part("InstrumentSystem", child("instruments", "Instrument", views))
    )
    parameters = ski.document(content, 1, packets, simulationMode="OligoExtinctionOnly")
    with tempfile.TemporaryDirectory(prefix="amplux-bench-") as name:
        folder = Path(name)
        launch(with_own_dust(program, model, folder), folder, parameters, threads=1)

        def images(kind: str) -> Array:
            files = (folder / f"m_v{i}_{kind}.fits" for i in range(len(model.inclinations)))
            return np.array([fits.getdata(f).reshape(pixels, pixels) for f in files], dtype=float)

        star = images("transparent").sum(axis=(1, 2))[:, None, None, None]
        value = np.stack([images(kind) for kind in ("total", "stokesQ", "stokesU")], axis=1) / star
        sums = images("stats1")
        error = value[:, 0] * np.sqrt(images("stats2")) / np.where(sums > 0, sums, 1)
    return Maps(value, np.stack([error] * 3, axis=1))
