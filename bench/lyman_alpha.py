"""Uniform spheres of neutral hydrogen, and the spectra of the Lyman-α that leaves them.

Frequencies are x: the shift from the line's centre in thermal widths, positive to the blue.
"""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from bench.models import Array

if TYPE_CHECKING:
    import amplux

WAVELENGTH = 1215.67e-10
EINSTEIN_A = 6.265e8
SPEED_OF_LIGHT = 299792458.0
BOLTZMANN = 1.380649e-23
ATOM_MASS = 1.6735577e-27
RADIUS = 1e16  # in metres
BINS = 240
INCLINATION, AZIMUTH = 60, 20  # of the camera, in degrees: along no row of cells


@dataclass(frozen=True)
class Sphere:
    """The gas and its source, which emits at the line's centre in its own frame."""

    temperature: float
    column: float  # of atoms from the centre to the edge, per m²
    speed: float = 0  # at the edge, in m/s; it is proportional to the radius
    glowing: bool = False  # whether all the gas emits, or a point at its centre
    cubes: int = 0  # across a Cartesian grid; 0 for a spherical one

    @classmethod
    def of_depth(cls, temperature: float, depth: float) -> Sphere:
        """The static sphere with this optical depth at the line's centre."""
        return cls(temperature, depth / cls(temperature, 1).depth)

    @property
    def thermal_speed(self) -> float:
        """The Doppler width, in m/s."""
        return float(np.sqrt(2 * BOLTZMANN * self.temperature / ATOM_MASS))

    @property
    def damping(self) -> float:
        """The Voigt parameter a."""
        return EINSTEIN_A * WAVELENGTH / (4 * np.pi * self.thermal_speed)

    @property
    def depth(self) -> float:
        """The optical depth τ₀ from the centre to the edge."""
        return float(self.column * 1.5 * WAVELENGTH**2 * self.damping / np.sqrt(np.pi))

    @property
    def edges(self) -> Array:
        """Rising bins of x that hold nearly all the light."""
        reach = 4 + 2.4 * np.cbrt(self.damping * self.depth)
        reach += 2 * abs(self.speed) / self.thermal_speed
        return np.asarray(np.linspace(-1, 1, BINS + 1) * reach)

    @property
    def wavelengths(self) -> Array:
        """The same edges as rising wavelengths."""
        return WAVELENGTH / (1 + self.edges[::-1] * self.thermal_speed / SPEED_OF_LIGHT)

    def filled(self) -> Array:
        """1 in each cube whose centre is in the sphere, and 0 in the rest."""
        steps = (2 * np.arange(self.cubes) + 1) / self.cubes - 1
        return np.asarray(np.linalg.norm(np.meshgrid(steps, steps, steps), axis=0) < 1, dtype=float)

    def shares(self, per_metre: Array) -> Array:
        """A spectrum by rising wavelength, as the power in each bin of x."""
        return np.asarray(per_metre * np.diff(self.wavelengths))[::-1]

    def simulation(
        self, shells: int = 1, recoil: bool = False, **options: Any
    ) -> amplux.Simulation:
        """The sphere with a source of 1 W."""
        import amplux

        grid: amplux.Grid
        if self.cubes:
            grid = amplux.CartesianGrid(*[np.linspace(-RADIUS, RADIUS, self.cubes + 1)] * 3)
            filled, velocity = self.filled(), grid.centers / RADIUS
        else:
            radii = np.linspace(0, 1, shells + 1)
            grid = amplux.SphericalGrid(RADIUS * radii)
            filled, velocity = np.ones(shells), np.outer(radii[1:] + radii[:-1], [0.5, 0, 0])
        sim = amplux.Simulation(grid, wavelengths=self.wavelengths, **options)
        sim.add_lyman_alpha(filled * self.column / RADIUS, self.temperature, recoil=recoil)
        if self.speed:
            sim.set_velocity(self.speed * velocity, basis="grid")
        line, volumes = amplux.Line(WAVELENGTH), filled * grid.volumes
        if self.glowing:
            sim.add_volume_source(volumes / volumes.sum(), spectrum=line)
        else:
            sim.add_point_source((0, 0, 0), spectrum=line)
        return sim

    def run(self, histories: int, seed: int, camera: bool = False, **options: Any) -> Run:
        """Amplux's spectrum in all directions, or in the camera as if it were so in all."""
        sim = self.simulation(seed=seed, **options)
        if camera:
            polar, azimuth = np.radians([INCLINATION, AZIMUTH])
            towards = *(np.sin(polar) * f(azimuth) for f in (np.cos, np.sin)), np.cos(polar)
            view = (4 * RADIUS, 4 * RADIUS)
            sim.add_camera("view", direction=towards, field_of_view=view, pixels=(1, 1))
        start = time.process_time()
        result = sim.run(histories, fields=False, progress=False)
        seconds = time.process_time() - start
        tally, factor = (result.sed("view"), 4 * np.pi) if camera else (result.escaped_spectrum, 1)
        return Run(self.shares(factor * np.asarray(tally.value)), histories, seconds)


@dataclass(frozen=True)
class Run:
    """One seed's share of the luminosity in each bin of x."""

    shares: Array
    histories: int
    seconds: float  # of the processor


@dataclass(frozen=True)
class Spectra:
    """Equal runs with different seeds. A history scores in many bins, so errors come from these."""

    edges: Array
    shares: Array  # [run, bin]
    histories: int
    seconds: float

    @classmethod
    def of(cls, sphere: Sphere, runs: Iterable[Run]) -> Spectra:
        """Gathers the runs."""
        shares, histories, seconds = zip(*((r.shares, r.histories, r.seconds) for r in runs))
        return cls(sphere.edges, np.array(shares), sum(histories), sum(seconds))

    @property
    def x(self) -> Array:
        """The centres of the bins."""
        return (self.edges[1:] + self.edges[:-1]) / 2

    def mean(self, weights: Array) -> tuple[Array, Array]:
        """The sums of the shares with `weights`, as [bin, sum], and their errors."""
        sums = self.shares @ weights
        return sums.mean(axis=0), sums.std(axis=0, ddof=1) / np.sqrt(len(sums))

    def average(self, values: Array) -> tuple[float, float]:
        """The mean over the light of a function of x, and its error."""
        mean = float(np.sum(self.shares @ values) / self.shares.sum())
        return mean, float(self.mean(values - mean)[1] / self.shares.sum(axis=1).mean())

    def bands(self, count: int, folded: bool = False) -> Array:
        """Weights that join the bins into bands of x, or of |x|, with about equal light."""
        light = self.shares.sum(axis=0)
        order = np.argsort(np.abs(self.x), kind="stable") if folded else np.arange(light.size)
        below = np.empty(light.size)
        below[order] = (np.cumsum(light[order]) - light[order] / 2) / light.sum()
        if folded:
            below = (below + below[::-1]) / 2
        band = np.minimum(below * count, count - 1).astype(int)
        return np.asarray(band[:, None] == np.unique(band), dtype=float)


def dijkstra(sphere: Sphere, x: Array) -> Array:
    """The share of a static sphere's light below x (Dijkstra, Haiman & Spaans 2006, integrated)."""
    steepness = np.sqrt(2 * np.pi**3 / 27) / (sphere.damping * sphere.depth)
    return np.asarray((1 + np.tanh(steepness * x**3 / 2)) / 2)
