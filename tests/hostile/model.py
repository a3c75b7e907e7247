"""The model of a seed: its check, grid, matter, motion, sources and histories."""

import zlib
from functools import partial

import numpy as np
from scipy import constants

import amplux
from tests.hostile.matter import MATTER, PATTERNS, UNIT, log_uniform, thickest
from tests.hostile.meshes import MESHES

POWER = 1e26  # W of each source
MOST_BEAMING = 0.01  # the error that motion may cause, by the terms in v / c that are left out


def direction(random):
    vector = random.normal(size=3)
    return vector / np.linalg.norm(vector)


# Each of SOURCES gives a method of Simulation that adds POWER, and its arguments. An array by cell
# is a share of that power.


def point_in_feature(random, mesh, extinction):
    return "add_point_source", mesh.centers[mesh.feature]


def point_in_thickest(random, mesh, extinction):
    tau = np.where(mesh.volumes > 0, extinction * mesh.widths, 0)
    return "add_point_source", mesh.centers[tau.argmax()]


def point_at_origin(random, mesh, extinction):
    """On most grids, a corner of several cells or a singular point."""
    return "add_point_source", np.zeros(3)


def point_anywhere(random, mesh, extinction):
    return "add_point_source", random.uniform(-1, 1, 3)


def point_outside(random, mesh, extinction):
    return "add_point_source", log_uniform(random, 2, 10) * direction(random)


def star(random, mesh, extinction):
    return "add_star", random.uniform(-1, 1, 3), log_uniform(random, 1e-4, 0.5)


def beam_at_feature(random, mesh, extinction):
    heading = direction(random)
    return "add_beam_source", mesh.centers[mesh.feature] - 4 * heading, heading


def emitting_feature(random, mesh, extinction):
    return "add_volume_source", mesh.in_feature


def emitting_cells(random, mesh, extinction):
    """Half of the power is the feature's."""
    others = mesh.volumes * log_uniform(random, 1, 1e6, mesh.volumes.size)
    return "add_volume_source", (others / others.sum() + mesh.in_feature) / 2


SOURCES = [
    *(point_in_feature, point_in_thickest, point_at_origin, point_anywhere, point_outside),
    *(star, beam_at_feature, emitting_feature, emitting_cells),
]


# Each of FLOWS gives a velocity by cell, of at most 1.


def drift(random, mesh):
    return np.tile(direction(random), (mesh.volumes.size, 1))


def expansion(random, mesh):
    return random.choice([-1, 1]) * mesh.centers / 2


def rotation(random, mesh):
    return np.cross((0, 0, 1), mesh.centers) / 2


def turbulence(random, mesh):
    return random.uniform(-0.57, 0.57, mesh.centers.shape)


FLOWS = [drift, expansion, rotation, turbulence]


class Model:
    """All that one seed stands for. `notes` describes it."""

    def __init__(self, seed, checks):
        self.seed, self.notes = seed, {}
        self.check = check = self._pick("check", checks)
        self.max_seconds = check.max_seconds
        random = self.random("histories")
        self.histories = round(log_uniform(random, 1e2, 3e3))
        self.surplus = random.choice([0, round(log_uniform(random, 8, 100))])
        self._draw_mesh()
        self._draw_matter()
        self._draw_motion()
        self.boundaries = None
        # Gain on a line that closes on itself has no finite answer.
        if check.repeats and self.mesh.fills_box and "gain" not in self.notes:
            faces = [None, None, None, {"x": "periodic"}, {"z": ("mirror", "open")}]
            self.boundaries = faces[self.random("boundaries").randint(len(faces))]
        self.notes.update(
            boundaries=self.boundaries, histories=self.histories, surplus=self.surplus
        )

    def random(self, purpose):
        """Each purpose has random numbers of its own, so a change to one leaves the others."""
        return np.random.RandomState([self.seed, zlib.crc32(purpose.encode())])

    def _pick(self, purpose, entries):
        """Each entry draws a lot, so a new entry changes only the models in which it wins."""
        entry = max(entries, key=lambda entry: self.random(purpose + entry.__name__).rand())
        self.notes[purpose] = entry.__name__
        return entry

    def _draw_mesh(self):
        random = self.random("mesh")
        point, width = random.uniform(-0.7, 0.7, 3), log_uniform(random, 2e-4, 1)
        meshes = {kind: kind(self.random("edges"), point, width) for kind in MESHES}
        fit = [kind for kind, mesh in meshes.items() if mesh.split or not self.check.splits]
        self.mesh = mesh = meshes[self._pick("grid", fit)]
        cell = tuple(map(int, np.unravel_index(mesh.feature, mesh.grid.shape)))
        self.notes.update(shape=mesh.grid.shape, feature=cell, width=mesh.widths[mesh.feature])

    def _draw_matter(self):
        random, mesh = self.random("density"), self.mesh
        contrast, tau = log_uniform(random, 1, 1e12), log_uniform(random, *self.check.tau)
        density = self._pick("pattern", PATTERNS)(random, mesh, contrast)
        if self.check.hollow:
            density = (density + density.max() / contrast) * (1 - mesh.in_feature)
        self.extinction = density * tau / thickest(mesh, density)
        self.tau = tau
        feature_tau = (self.extinction * mesh.widths)[mesh.feature]
        self.notes.update(contrast=contrast, greatest_tau=tau, feature_tau=feature_tau)
        wanted = self.check.matter
        self.kind = self._pick("matter", [k for k in MATTER if not wanted or wanted & k.traits])
        self.matter = self.kind(self.random("matter"), mesh, self.extinction)
        self.approximation = self.matter.approximation
        self.notes.update(self.matter.details)

    def _draw_motion(self):
        """A third of the models that can move do so."""
        random, self.velocity = self.random("motion"), None
        if not (self.check.moves and "spectral" in self.kind.traits and random.rand() < 1 / 3):
            return
        # The terms in v / c that are left out add up over the crossings of trapped light.
        line_width = self.matter.line_width
        crossings = 1 + (np.cbrt(self.tau) if line_width else self.tau)
        speed = log_uniform(random, 0.1, 5) * (line_width or 2e-4 * constants.c / crossings)
        speed = min(speed, MOST_BEAMING * constants.c / (4 * crossings))
        flow = self._pick("flow", [drift] if self.check.splits else FLOWS)
        self.velocity = speed * flow(random, self.mesh)
        self.approximation += 4 * speed / constants.c * crossings
        self.notes["speed"] = speed

    def simulation(self, split=False, wavelengths=None):
        """The grid, the matter and its motion, with the default settings and no source."""
        grid = self.mesh.finer[0] if split else self.mesh.grid
        cells = partial(self.mesh.cells, grid=grid)
        sim = amplux.Simulation(
            grid,
            seed=2 * self.seed + split,
            threads=1,
            length_unit=UNIT,
            boundaries=self.boundaries,
            wavelengths=self.matter.wavelengths if wavelengths is None else wavelengths,
        )
        self.matter.add(sim, cells)
        if self.velocity is not None:
            sim.set_velocity(cells(self.velocity))
        return sim

    def add_emission(self, sim, shares):
        """A volume source of POWER, with these shares in the mesh's cells."""
        emissivity = shares / self.mesh.widths**3
        luminosity = POWER * self.mesh.cells(emissivity, sim.grid) * sim.grid.volumes
        sim.add_volume_source(luminosity, self.matter.spectrum)

    def add_source(self, sim, purpose="source", kinds=SOURCES):
        kind = self._pick(purpose, kinds)
        method, *arguments = kind(self.random(purpose), self.mesh, self.extinction)
        if method == "add_volume_source":
            self.add_emission(sim, *arguments)
        else:
            getattr(sim, method)(*arguments, POWER, self.matter.spectrum)
            self.notes[f"{purpose}_at"] = np.hstack(arguments)

    def add_camera(self, sim, most_pixels=3):
        """One that sees the whole grid. Returns a pixel's area in m²."""
        random = self.random("camera")
        view, pixels = direction(random), random.randint(1, most_pixels + 1)
        sim.add_camera("a", view, center=random.uniform(-0.1, 0.1, 3), pixels=pixels)
        self.notes.update(view=view, pixels=pixels)
        return np.prod(sim.cameras["a"].field_of_view) * (UNIT / pixels) ** 2

    def __str__(self):
        def shown(value):
            if isinstance(value, np.ndarray):
                return f"({', '.join(map(shown, value))})"
            return f"{value:.4g}" if isinstance(value, float) else str(value)

        notes = (f"{name}={shown(value)}" for name, value in self.notes.items())
        return f"seed {self.seed}: {', '.join(notes)}"
