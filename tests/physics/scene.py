"""A cloud on any mesh, in which no two cells are alike, with lamps, a beam and a camera."""

import grids
import numpy as np

import amplux

LAMPS = [((0.1, -0.3, 0.4), 1.0), ((-1.6, 0.3, 0.9), 3.0)]  # position, luminosity
STAR = (0.3, 0.2, -0.35), 0.4, 1.0  # position, radius, luminosity
BEAM = (0.53, -3, -0.27), np.array([-0.1, 1, 0.1]) / np.sqrt(1.02), 0.5
VIEW, CENTRE, FIELD, PIXELS = np.array([2, -6, 3]) / 7, (0.37, 0.03, 0.02), 2.0, (3, 2)


class Scene:
    def __init__(self, kind, gain=True):
        self.mesh = grids.mesh(kind)
        random, cells = np.random.RandomState(0), len(self.mesh.volumes)
        self.scattering = random.uniform(0.3, 1.5, cells)
        self.absorption = self.scattering * random.uniform(-0.6 if gain else 0, 0.4, cells)
        self.asymmetry = random.uniform(-0.3, 0.6, cells)
        self.emissivity = random.uniform(0, 2, cells) / self.mesh.volumes.sum()

    def simulation(self, scale=1.0, shift=0.0, lamp=None, **options):
        """Lit by all its sources, or by `lamp` alone."""
        mesh = self.mesh
        shift = shift * np.array(mesh.movable)

        def place(x):
            return (x + shift) * scale

        sim = amplux.Simulation(mesh.build(scale, shift), **options)
        medium = self.absorption / scale, self.scattering / scale, self.asymmetry
        sim.set_medium(*map(mesh.shaped, medium))
        sim.add_camera("side", VIEW, (0, 0, 1), place(CENTRE), FIELD * scale, PIXELS)
        if lamp is not None:
            sim.add_point_source(place(lamp))
            return sim
        for position, luminosity in LAMPS:
            sim.add_point_source(place(position), luminosity)
        sim.add_star(place(STAR[0]), STAR[1] * scale, STAR[2])
        sim.add_beam_source(place(BEAM[0]), *BEAM[1:])
        # A covered cell of a patch has no volume, and what it is given must not shine.
        sim.add_volume_source(
            mesh.shaped(np.where(mesh.volumes, self.emissivity * mesh.volumes, 9))
        )
        return sim
