"""The disk of Pinte et al. (2009)."""

from dataclasses import replace

import numpy as np

import amplux
from bench.dust.model import (
    AU,
    MICRON,
    SOLAR_MASS,
    SOLAR_RADIUS,
    Bins,
    DustModel,
    Star,
    power_law,
    surface_power,
)
from bench.dust.shapes import Disk, about_equator, graded

WAVELENGTHS = np.geomspace(0.1, 3000, 103)[1::2] * MICRON  # of the published spectra


def silicate(data, isotropic=False):
    """Spheres of 1 µm by Mie theory. Past 1 mm the optical constants go on as power laws."""
    microns, n, k = np.loadtxt(data / "pinte09/silicate_wd00.dat")[::-1].T
    table = np.union1d(np.geomspace(0.1, 3000, 205), [1])
    constants = (power_law(table, microns, values) for values in (n, k))
    dust = amplux.Dust.from_mie(table * MICRON, *constants, MICRON, 3500)
    if isotropic:
        return amplux.Dust(
            dust.wavelength, dust.absorption, dust.scattering, phase_function="isotropic"
        )
    return dust


def disk(depth, first):
    """The disk labelled τ = `depth`, whose innermost cells are `first` AU wide.

    The inner wall is the grid's sphere of 0.1 AU, so that cells can resolve it in optical depth.
    It leans in from the published cylinder by 0.4% of the radius at two scale heights.
    """
    rim = graded(0.1, 0.1005, first, growth=2, relative=np.inf)
    radii = np.append(rim[:-1], graded(rim[-1], 550, 3e-4, growth=1.3, relative=0.1))
    angles = about_equator(np.arcsin(0.25), below=25, even=40)
    published = Disk(AU * radii, angles, (0.1 * AU, 400 * AU), 1, 100 * AU, 10 * AU, 2.625)
    rho = 3e-11 * depth * SOLAR_MASS / published.mass()
    return replace(published, rho=rho, walls=(0.08 * AU, 400 * AU))


def model(data, depth, isotropic=False):
    star = Star(4000, surface_power(4000, 2 * SOLAR_RADIUS), radius=2 * SOLAR_RADIUS)
    inclinations = tuple(np.degrees(np.arccos([0.95, 0.25, 0.05])).round(2))
    shape = disk(depth, first=0.02 / depth)  # an optical depth of 0.3 at 1 µm
    return DustModel(
        shape, silicate(data, isotropic), star, inclinations, Bins(WAVELENGTHS, narrow=True)
    )
