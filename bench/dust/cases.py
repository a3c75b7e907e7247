"""The two published models that are both validated and timed. `data` is the reference folder."""

from __future__ import annotations

from pathlib import Path

import numpy as np

import amplux
from bench.dust.model import (
    AU,
    HALF_WIDTH,
    MICRON,
    PARSEC,
    SOLAR_RADIUS,
    Bins,
    DustModel,
    Star,
    power_law,
    surface_power,
)
from bench.dust.shapes import Disk, Slab, about_equator, graded


def pascucci(data: Path, depth: float) -> DustModel:
    """The disk of Pascucci et al. (2004), with a depth along its midplane at 0.55 µm."""
    microns, scattering, extinction = np.loadtxt(data / "pascucci04/Benchmark2DDustMix.dat").T
    wavelengths = microns * MICRON
    grain = 4 * np.pi / 3 * (0.12 * MICRON) ** 3 * 3600
    # The bins at the two ends reach just past the table.
    table = wavelengths.copy()
    table[[0, -1]] *= [1 - HALF_WIDTH, 1 + HALF_WIDTH]
    dust = amplux.Dust(table, (extinction - scattering) / grain, scattering / grain)
    opacity = float(power_law(0.55, microns, extinction)) / grain
    disk = Disk(
        radii=AU * graded(1, 1400, first=min(0.5 / depth, 0.05), growth=1.15, relative=0.1),
        angles=about_equator(np.radians(12.5), below=20, even=32),
        walls=(AU, 1000 * AU),
        rho=depth / (opacity * 500 * AU * np.log(1000)),
        radius=500 * AU,
        height=125 * AU * np.sqrt(2 / np.pi),
        power=1,
    )
    star = Star(5800, surface_power(5800, SOLAR_RADIUS))
    return DustModel(disk, dust, star, (12.5, 42.5, 77.5), Bins(wavelengths, narrow=True))


def trust(data: Path, depth: float) -> DustModel:
    """The slab of Gordon et al. (2017), with a depth at 0.55693 µm, as in DIRTY's spectra."""
    table = np.loadtxt(data / "trust/TrustMeanDustMix.dat")
    microns, absorbs, scatters, per_atom, _, g = table[
        (table[:, 0] > 0.08) & (table[:, 0] < 2100)
    ].T
    extinction = per_atom * 1e-4 / 1.434e-29
    absorption, scattering = extinction * [absorbs, scatters] / (absorbs + scatters)
    dust = amplux.Dust(microns * MICRON, absorption, scattering, g)
    across = np.linspace(-5, 5, 21) * PARSEC
    # Ultraviolet light meets six times the nominal depth.
    below_top = graded(0, 3, min(0.03 / depth, 0.2), growth=1.15, relative=np.inf, widest=0.2)
    slab = Slab(
        (across, across, (-2 - below_top[::-1]) * PARSEC),
        depth / (float(power_law(0.55693, microns, extinction)) * 3 * PARSEC),
    )
    star = Star(1e4, 3.839e31, (0, 0, 4 * PARSEC))
    bins = Bins(np.loadtxt(data / "trust/wave_grid_bm1_res5.dat") * MICRON, narrow=True)
    return DustModel(slab, dust, star, tuple(range(0, 181, 30)), bins)
