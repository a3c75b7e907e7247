"""Densities with the cells that hold them. Lengths are in metres, and densities in kg/m³."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Union

import numpy as np

import amplux
from bench.models import Array

FLARING = 1.125


def graded(
    start: float, stop: float, first: float, growth: float, relative: float, widest: float = np.inf
) -> Array:
    """Edges whose widths grow from `first`, up to `widest` or `relative` times the position."""
    edges, width = [start], first
    while edges[-1] + 1.5 * width < stop:
        edges.append(edges[-1] + width)
        width = min(width * growth, relative * edges[-1], widest)
    return np.array([*edges, stop])


def about_equator(sight: float, below: int, even: int) -> Array:
    """Polar angles: `even` equal cells on each side of the equator, and then ever wider ones.

    The latitude `sight` is the middle of a cell, with `below` cells under it. The star's light
    stays in that cell all the way out, so off its middle it would meet the wrong optical depth.
    """
    step = sight / (below + 0.5)
    wider = graded(even * step, np.pi / 2, step, growth=1.3, relative=np.inf)
    latitudes = np.append(step * np.arange(even), wider)
    return np.asarray(np.pi / 2 + np.concatenate([-latitudes[:0:-1], latitudes]))


@dataclass(frozen=True)
class Slab:
    """A uniform box."""

    edges: tuple[Array, Array, Array]
    rho: float

    def grid(self) -> amplux.CartesianGrid:
        """The cells."""
        return amplux.CartesianGrid(*self.edges)

    def density(self) -> Array:
        """The density of each cell."""
        return np.full([len(axis) - 1 for axis in self.edges], self.rho)

    def mass(self) -> float:
        """The mass of the box."""
        return self.rho * float(np.prod([np.ptp(axis) for axis in self.edges]))


@dataclass(frozen=True)
class Shell:
    """A shell whose density is rho (r / radii[0])^-power."""

    radii: Array
    rho: float
    power: float

    def grid(self) -> amplux.SphericalGrid:
        """The cells."""
        return amplux.SphericalGrid(self.radii)

    def masses(self) -> Array:
        """The mass of each cell."""
        rise = 3 - self.power
        scale = 4 * np.pi * self.rho * self.radii[0] ** 3 / rise
        return np.asarray(scale * np.diff((self.radii / self.radii[0]) ** rise))

    def density(self) -> Array:
        """The mean density of each cell."""
        return self.masses() / (4 * np.pi / 3 * np.diff(self.radii**3))

    def mass(self) -> float:
        """The mass of the shell."""
        return float(self.masses().sum())


@dataclass(frozen=True)
class Disk:
    """A flared disk between two cylinders, on spherical cells.

    Its density is rho (R / radius)^-power exp(-z² / 2h²), with h = height (R / radius)^FLARING.
    """

    radii: Array
    angles: Array
    walls: tuple[float, float]
    rho: float
    radius: float
    height: float
    power: float

    def grid(self) -> amplux.SphericalGrid:
        """The cells."""
        return amplux.SphericalGrid(self.radii, self.angles)

    def density(self) -> Array:
        """The mean density of each cell, from 12 x 12 parts of equal volume."""

        def parts(edges: Array) -> Array:
            return edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(12) + 0.5) / 12

        r = np.cbrt(parts(self.radii**3))[:, None, :, None]
        mu = parts(np.cos(self.angles))[None, :, None, :]
        big_r = r * np.sqrt(1 - mu**2)
        x = big_r / self.radius
        rho = self.rho * x**-self.power * np.exp(-0.5 * (r * mu / (self.height * x**FLARING)) ** 2)
        return np.asarray((rho * (self.walls[0] <= big_r) * (big_r <= self.walls[1])).mean((2, 3)))

    def mass(self) -> float:
        """The mass between the walls."""
        rise = 2 + FLARING - self.power
        inner, outer = ((wall / self.radius) ** rise for wall in self.walls)
        scale = (2 * np.pi) ** 1.5 * self.rho * self.height * self.radius**2
        return float(scale * (outer - inner) / rise)


Shape = Union[Slab, Shell, Disk]
