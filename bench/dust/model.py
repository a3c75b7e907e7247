"""A black-body star in dust, and the spectra that it gives. Everything is in SI units."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import amplux
from bench.dust.shapes import Shape
from bench.models import Array

MICRON, AU, PARSEC = 1e-6, 1.495978707e11, 3.0856775814913673e16
SOLAR_RADIUS, SOLAR_MASS = 6.96e8, 1.989e30
SPEED_OF_LIGHT, STEFAN_BOLTZMANN, SECOND_RADIATION = 299792458.0, 5.670374419e-8, 1.438776877e-2
HALF_WIDTH = 1e-4  # of a bin that stands for one wavelength
FAINTEST = 1e-3  # spectra are compared where they exceed this share of their peak


@dataclass(frozen=True)
class Star:
    """A black body, which is a point unless it has a radius."""

    temperature: float
    luminosity: float
    position: tuple[float, float, float] = (0, 0, 0)
    radius: float = 0

    def spectrum(self, wavelengths: Array) -> Array:
        """Its λ L_λ."""
        x = SECOND_RADIATION / (wavelengths * self.temperature)
        return np.asarray(self.luminosity * 15 / np.pi**4 * x**4 / np.expm1(x))


def surface_power(temperature: float, radius: float) -> float:
    """The luminosity of a black sphere."""
    return 4 * np.pi * radius**2 * STEFAN_BOLTZMANN * temperature**4


@dataclass(frozen=True)
class Bins:
    """Bins that touch each other, or narrow ones that each stand for a wavelength."""

    centers: Array
    narrow: bool

    @property
    def edges(self) -> Array:
        """The edges of the bins, and of any gaps. Bins that touch are even in ln λ."""
        if self.narrow:
            return np.outer(self.centers, [1 - HALF_WIDTH, 1 + HALF_WIDTH]).ravel()
        half = np.sqrt(self.centers[1] / self.centers[0])
        return np.append(self.centers / half, self.centers[-1] * half)

    def pick(self, per_metre: Array) -> Array:
        """Turns a flux at unit distance, in every bin and gap, into 4π λ F_λ."""
        return 4 * np.pi * self.centers * per_metre[:: 2 if self.narrow else 1]


@dataclass(frozen=True)
class Outcome:
    """What a code found. Spectra are 4π d² λ F_λ, indexed [view, bin]."""

    total: Array
    error: Array  # of the total; SKIRT's leaves out the noise of its temperatures
    direct: Array
    temperature: Array
    temperature_error: Array  # 0 if the code gives none
    converged: bool
    seconds: float
    inherited: Array | float = 0  # what that noise adds, over the total, if it was told apart


def camera_axes(inclination: float) -> dict[str, Any]:
    """The direction and north of a view in the xz plane, at an angle in degrees from z."""
    sine, cosine = np.round([f(np.radians(inclination)) for f in (np.sin, np.cos)], 15)
    return {"direction": (sine, 0, cosine), "up": (-cosine, 0, sine), "center": (0, 0, 0)}


@dataclass(frozen=True)
class DustModel:
    """A model, seen from `inclinations` in degrees."""

    shape: Shape
    dust: amplux.Dust
    star: Star
    inclinations: tuple[float, ...]
    bins: Bins

    def simulation(self, spectrum: Any, **options: Any) -> amplux.Simulation:
        """The dust and the star, without cameras."""
        sim = amplux.Simulation(self.shape.grid(), wavelengths=self.bins.edges, **options)
        sim.add_dust(self.dust, density=self.shape.density())
        star = self.star
        if star.radius:
            sim.add_star(star.position, star.radius, star.luminosity, spectrum=spectrum)
        else:
            sim.add_point_source(star.position, star.luminosity, spectrum=spectrum)
        return sim

    def with_cameras(self, **options: Any) -> amplux.Simulation:
        """The whole model, with a camera of one pixel for each view."""
        sim = self.simulation(amplux.Blackbody(self.star.temperature), **options)
        width = 4 * float(np.abs([*sim.grid.bounds, self.star.position]).max())
        for angle in self.inclinations:
            sim.add_camera(str(angle), **camera_axes(angle), field_of_view=width, pixels=(1, 1))
        return sim

    def spectra(self, result: amplux.Result) -> list[Array]:
        """The total, its error and the direct light, as an Outcome has them."""
        parts = ("total", "value"), ("total", "error"), ("direct", "value")
        return [
            np.array(
                [self.bins.pick(getattr(result.sed(name, part), what)) for name in result.cameras]
            )
            for part, what in parts
        ]

    def solve(self, heating: float, histories: float, **options: Any) -> Outcome:
        """Finds the temperatures and then the spectra, each from its count of histories."""
        sim = self.with_cameras(**options)
        start = time.perf_counter()
        heated = sim.solve_dust_temperature(round(heating), progress=False)
        result = sim.run(round(histories), fields=False, progress=False)
        seconds = time.perf_counter() - start
        total, error, direct = self.spectra(result)
        temperatures = np.array(heated.temperature.value), np.array(heated.temperature.error)
        return Outcome(total, error, direct, *temperatures, heated.converged, seconds)

    def solve_apart(self, heating: float, histories: float) -> Outcome:
        """As solve(), and repeats the run with the temperatures as given, which count as exact."""
        outcome = self.solve(heating, histories)
        sim = self.with_cameras()
        sim.set_dust_temperature(outcome.temperature)
        own = self.spectra(sim.run(round(histories), fields=False, progress=False))[1]
        inherited = np.sqrt(np.maximum(outcome.error**2 - own**2, 0))
        return replace(outcome, inherited=inherited / np.where(outcome.total > 0, outcome.total, 1))

    def refine(self, outcome: Outcome, noise: Any, most: float) -> Outcome:
        """Follows each noisy narrow bin of solve_apart() on its own, for at most `most` histories.

        A tenth of them tells how many will bring each view to its relative error `noise`. Only the
        few bins of faint scattered light need many, and a run of all bins would spend most of its
        own on the gaps.
        """
        own = np.sqrt(np.maximum(outcome.error**2 - (outcome.inherited * outcome.total) ** 2, 0))
        found = np.array([outcome.total, own, outcome.direct])
        goal = np.broadcast_to(noise, len(self.inclinations))
        noisy = (own > goal[:, None] * outcome.total) & bright(outcome.total).any(axis=0)
        start = time.perf_counter()
        for i in np.flatnonzero(noisy.any(axis=0)):
            views = tuple(np.compress(noisy[:, i], self.inclinations))
            one = replace(self, inclinations=views, bins=Bins(self.bins.centers[[i]], narrow=True))
            sim = one.with_cameras(seed=2 + int(i))
            sim.set_dust_temperature(outcome.temperature)
            result = sim.run(round(most / 10), fields=False, progress=False)
            total, error, _ = np.array(one.spectra(result))[..., 0]
            shortfall = np.max(error / (goal[noisy[:, i]] * total)) ** 2
            if (more := round(result.packets * (min(shortfall, 10) - 1))) > 0:
                result = sim.run(more, resume=result, progress=False)
            found[:, noisy[:, i], i] = np.array(one.spectra(result))[..., 0]
        seconds = outcome.seconds + time.perf_counter() - start
        error = np.hypot(found[1], outcome.inherited * found[0])
        return replace(outcome, total=found[0], error=error, direct=found[2], seconds=seconds)


def bright(spectra: Array) -> NDArray[np.bool_]:
    """Where spectra are bright enough to compare."""
    return np.asarray(spectra > FAINTEST * spectra.max(axis=-1, keepdims=True))


def power_law(x: Any, known_x: Array, known_y: Array) -> Array:
    """Interpolates in log-log, and continues the power laws of the two ends."""
    u, v, at = np.log(known_x), np.log(known_y), np.log(x)
    i = np.clip(np.searchsorted(u, at) - 1, 0, len(u) - 2)
    return np.asarray(np.exp(v[i] + (v[i + 1] - v[i]) * (at - u[i]) / (u[i + 1] - u[i])))
