"""The comparison models as plain arrays, so that every code gets the same cells.

Arrays are indexed [x, y, z], or as their mesh is. Opacities are per unit length.
The luminosity sums to 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import amplux
from bench.meshes import Mesh

Array = NDArray[np.float64]
Vector = tuple[float, float, float]
Shape = tuple[int, int, int]

UNIT_BOX: tuple[Vector, Vector] = (-0.5, -0.5, -0.5), (0.5, 0.5, 0.5)


@dataclass(frozen=True)
class Camera:
    """A distant observer; the image's up is the projected z axis."""

    inclination: float  # degrees from +z
    azimuth: float  # degrees from +x
    field_of_view: tuple[float, float]
    pixels: tuple[int, int]  # columns, rows

    @property
    def direction(self) -> Vector:
        """The unit vector towards the observer."""
        t, p = np.radians([self.inclination, self.azimuth])
        return np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)

    @property
    def up(self) -> Vector:
        """The unit vector along the image's rising rows."""
        t, p = np.radians([self.inclination, self.azimuth])
        return -np.cos(t) * np.cos(p), -np.cos(t) * np.sin(p), np.sin(t)

    @property
    def pixel_area(self) -> float:
        """The area of one pixel, in the grid's unit squared."""
        return float(np.prod(self.field_of_view) / np.prod(self.pixels))


@dataclass
class Model:
    """A box of cells, lit by its cells (`luminosity`) or by one point source (`lamp`)."""

    lo: Vector
    hi: Vector
    absorption: Array
    scattering: Array
    asymmetry: float
    luminosity: Array | None  # emitted uniformly and isotropically within each cell
    cameras: dict[str, Camera]
    lamp: Vector | None = None
    mesh: Mesh | None = None  # the cells, unless they are equal

    @property
    def edges(self) -> list[Array]:
        """The positions of the cell faces along each axis."""
        limits = zip(self.lo, self.hi, self.scattering.shape, strict=True)
        return [np.linspace(lo, hi, n + 1) for lo, hi, n in limits]

    def simulation(self, **options: Any) -> amplux.Simulation:
        """Returns a simulation that is ready to run; `options` go to `amplux.Simulation`."""
        grid = self.mesh.grid() if self.mesh else amplux.CartesianGrid(*self.edges)
        simulation = amplux.Simulation(grid, **options)
        simulation.set_medium(
            absorption=self.absorption, scattering=self.scattering, asymmetry=self.asymmetry
        )
        if self.luminosity is not None:
            simulation.add_volume_source(self.luminosity)
        if self.lamp is not None:
            simulation.add_point_source(self.lamp, luminosity=1.0)
        for name, camera in self.cameras.items():
            simulation.add_camera(
                name,
                direction=camera.direction,
                up=camera.up,
                center=(0, 0, 0),
                field_of_view=camera.field_of_view,
                pixels=camera.pixels,
            )
        return simulation


def centres(lo: Vector, hi: Vector, shape: Shape) -> list[Array]:
    """Returns the x, y and z of every cell's centre."""
    limits = zip(lo, hi, shape, strict=True)
    axes = [a + (np.arange(n) + 0.5) * (b - a) / n for a, b, n in limits]
    return list(np.meshgrid(*axes, indexing="ij"))


def spiral(k: float) -> Model:
    """A bulge, an old and a young disk, in a medium with absorption = k * scattering; in kpc."""
    lo, hi, shape = (-16, -16, -2), (16, 16, 2), (96, 96, 48)
    x, y, z = centres(lo, hi, shape)
    radius, phi = np.hypot(x, y), np.arctan2(y, x)

    def disk(height: float, contrast: float, phase: float) -> Array:
        winding = np.log(radius / 4) / np.tan(np.radians(20)) - (phi - np.radians(phase))
        arms = 1 + contrast * np.sin(2 * winding)
        return np.asarray(np.exp(-radius / 4 - abs(z) / height) * arms)

    bulge = np.exp(-3.67 * (np.hypot(radius, z / 0.7) / 1.6) ** 0.5)
    parts = [(0.25, bulge), (0.55, disk(0.35, 0.15, 0)), (0.2, disk(0.2, 0.3, 20))]
    luminosity = np.asarray(sum(share * part / part.sum() for share, part in parts))
    scattering = 0.6 * disk(0.2, 0.4, 20)
    cameras = {
        "i20": Camera(20, -90, (48, 48), (48, 48)),
        "i80": Camera(80, -90, (48, 16), (48, 16)),
    }
    return Model(lo, hi, k * scattering, scattering, 0.25, luminosity, cameras)


def lognormal(n: int, seed: int, sigma: float) -> Array:
    """A periodic cube of mean 1 with a Kolmogorov spectrum in its logarithm."""
    # NumPy promises that RandomState's stream never changes, so the cells stay the same.
    noise = np.fft.rfftn(np.random.RandomState(seed).standard_normal((n, n, n)))
    f = np.fft.fftfreq(n)
    k2 = f[:, None, None] ** 2 + f[None, :, None] ** 2 + np.fft.rfftfreq(n) ** 2
    k2[0, 0, 0] = np.inf
    field = np.fft.irfftn(noise * k2 ** (-11 / 12), (n, n, n), axes=(0, 1, 2))
    density = np.exp(sigma * field / field.std())
    return np.asarray(density / density.mean())


def oblique_cameras() -> dict[str, Camera]:
    """Two views of the whole unit box, neither along an axis."""
    return {"a": Camera(63, 25, (1.8, 1.8), (32, 32)), "b": Camera(118, 200, (1.8, 1.8), (32, 32))}


def turbulent(n: int = 128, seed: int = 1, depth: float = 4, albedo: float = 0.6) -> Model:
    """A clumpy cloud that glows where it is dense. No two cells are alike."""
    density = lognormal(n, seed, 1.2)
    absorption, scattering = depth * (1 - albedo) * density, depth * albedo * density
    luminosity = density / density.sum()
    return Model(*UNIT_BOX, absorption, scattering, 0.5, luminosity, oblique_cameras())


def slab(tau: float, albedo: float) -> Model:
    """A star above a uniform slab of extinction depth tau, seen from below in 150 bins.

    The efficiency test of Baes, Camps & Matsumoto (2022).
    """
    lo, hi = (-5, -5, -5), (5, 5, -2)
    extinction = np.full((75, 75, 100), tau / (hi[2] - lo[2]))
    cameras = {"cam": Camera(180, -90, (10, 2), (150, 1))}
    absorption, scattering = (1 - albedo) * extinction, albedo * extinction
    return Model(lo, hi, absorption, scattering, 0.5, None, cameras, lamp=(0, 0, 4))


def buried_lamp(n: int = 64, seed: int = 2, depth: float = 10, albedo: float = 0.65) -> Model:
    """A young star in the middle of a clumpy cloud, with dust like the Milky Way's in the optical.

    `depth` is the extinction from the star to a face, averaged over the six faces.
    """
    density = lognormal(n, seed, 1.2)
    i = n // 2
    across = (density[:, i, i].sum() + density[i, :, i].sum() + density[i, i, :].sum()) / (3 * n)
    extinction = 2 * depth * density / across
    absorption, scattering = (1 - albedo) * extinction, albedo * extinction
    x = (i + 0.5) / n - 0.5  # the centre of a cell, so that no code has to break a tie
    return Model(*UNIT_BOX, absorption, scattering, 0.55, None, oblique_cameras(), lamp=(x, x, x))
