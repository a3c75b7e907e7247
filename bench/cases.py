"""The cases on which efficiency is measured, and the bins that count."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bench import models
from bench.meshes import Shells
from bench.models import Camera, Model

Mask = NDArray[np.bool_]

DEPTHS = (0.1, 0.2, 0.5, 1, 2, 3, 5, 8, 10)
ALBEDOS = (0.9, 0.5, 0.1)


@dataclass(frozen=True)
class Case:
    """A model with a name."""

    name: str
    build: Callable[[], Model]
    effort: float = 1  # its share of time beside a slab's; more pixels need more histories
    slab: tuple[float, float] | None = None  # optical depth and albedo


CASES = [
    *(
        Case(f"slab-w{albedo:g}-t{tau:g}", partial(models.slab, tau, albedo), slab=(tau, albedo))
        for albedo, tau in itertools.product(ALBEDOS, DEPTHS)
    ),
    Case("turbulent", models.turbulent, effort=5),
    Case("spiral-k4", partial(models.spiral, 4), effort=3),
    Case("spiral-k-1.5", partial(models.spiral, -1.5), effort=3),
    Case("lamp", models.buried_lamp, effort=5),
]


def select(patterns: Sequence[str]) -> list[Case]:
    """Returns the cases whose names match any of the shell patterns."""
    for pattern in patterns:
        if not any(fnmatchcase(case.name, pattern) for case in CASES):
            names = ", ".join(case.name for case in CASES)
            raise ValueError(f"no case matches {pattern!r}; the cases are {names}")
    return [case for case in CASES if any(fnmatchcase(case.name, p) for p in patterns)]


def counted_pixels(model: Model, camera: Camera) -> Mask:
    """Returns the pixels, [row, column], whose central line of sight crosses the grid.

    The choice is geometric, so it is the same for every code and every seed. Pixels that touch the
    lamp are left out: their direct light has no noise, and on a border either one may receive it.
    """
    direction, up = np.array(camera.direction), np.array(camera.up)
    right = np.cross(up, direction)
    size = np.array(camera.field_of_view) / camera.pixels
    x, y = np.meshgrid(*((np.arange(n) + (1 - n) / 2) * s for n, s in zip(camera.pixels, size)))
    centres = x[..., None] * right + y[..., None] * up
    with np.errstate(divide="ignore"):
        faces = np.stack([model.lo - centres, model.hi - centres]) / direction
    counted: Mask = faces.min(axis=0).max(axis=-1) < faces.max(axis=0).min(axis=-1)
    if isinstance(model.mesh, Shells):
        counted &= np.hypot(x, y) < model.mesh.radii[-1]
    if model.lamp is not None:
        reach = size * (0.5 + 1e-6)
        counted &= (abs(x - right @ model.lamp) > reach[0]) | (abs(y - up @ model.lamp) > reach[1])
    return counted


class Bins:
    """The counted pixels of all a model's cameras, as one flat list."""

    def __init__(self, model: Model) -> None:
        """Finds the counted pixels of `model`."""
        self.masks = {name: counted_pixels(model, c) for name, c in model.cameras.items()}

    def gather(self, image: Callable[[str], models.Array]) -> models.Array:
        """Returns the counted pixels of `image(camera_name)` for every camera."""
        return np.concatenate([image(n).reshape(m.shape)[m] for n, m in self.masks.items()])
