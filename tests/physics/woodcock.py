"""A second Monte Carlo code, which shares no method with Amplux and never meets a cell's wall.

Packets stop at a constant rate (Woodcock's delta tracking). Each stop scores in its cell, and
either scatters the packet or changes its weight.
"""

from collections import defaultdict
from types import SimpleNamespace

import numpy as np
from scene import BEAM, CENTRE, FIELD, LAMPS, PIXELS, STAR, VIEW

RATE = 4.0  # above every extinction of a scene
BATCHES = 40


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def dot(a, b):
    return np.einsum("...i,...i", a, b)


def turned(directions, cosine, random):
    across = unit(np.cross(directions, random.normal(size=directions.shape)))
    return directions * cosine[:, None] + across * np.sqrt(1 - cosine**2)[:, None]


def launches(scene, n, random):
    """For each source: positions, directions, weights, and the share per steradian of the view."""

    def sky():
        return unit(random.normal(size=(n, 3)))

    ones, isotropic = np.ones(n), np.full(n, 1 / (4 * np.pi))
    for position, luminosity in LAMPS:
        yield np.outer(ones, position), sky(), luminosity * ones, isotropic
    yield np.outer(ones, BEAM[0]), np.outer(ones, BEAM[1]), BEAM[2] * ones, 0 * ones
    normals = sky()
    outwards = turned(normals, np.sqrt(random.random(n)), random)
    yield STAR[0] + STAR[1] * normals, outwards, STAR[2] * ones, (normals @ VIEW).clip(0) / np.pi
    box = scene.mesh.box
    points = random.uniform(*box, (n, 3))
    emissivity = np.append(scene.emissivity, 0)[scene.mesh.locate(points)]
    yield points, sky(), emissivity * np.prod(box[1] - box[0]), isotropic


def next_stops(box, points, directions, random):
    """The next stop of each ray, and whether it comes before the ray has left the box."""
    faces = (box[:, None] - points) / directions
    distance = faces.min(axis=0).max(axis=1).clip(0) + random.exponential(1 / RATE, len(points))
    return points + distance[:, None] * directions, distance < faces.max(axis=0).min(axis=1)


def image(scene, points, weights, batch, random):
    """What the camera gets of light that sets out towards it, by batch and pixel."""
    right = unit(np.cross((0, 0, 1), VIEW))
    places = [batch, *((points - CENTRE) @ axis for axis in (np.cross(VIEW, right), right))]
    extinction = np.append(scene.absorption + scene.scattering, 0)
    rays = np.flatnonzero(weights)
    points = points[rays]
    while rays.size:
        points, inside = next_stops(scene.mesh.box, points, VIEW, random)
        points, rays = points[inside], rays[inside]
        weights[rays] *= 1 - extinction[scene.mesh.locate(points)] / RATE
    limits = [(0, BATCHES)] + [(-FIELD / 2, FIELD / 2)] * 2
    sums = np.histogramdd(places, (BATCHES, *PIXELS[::-1]), limits, weights=weights)[0]
    return sums * np.prod(PIXELS) / FIELD**2


def sums(scene, n, random):
    """Each tally's sum over the packets of each batch, with n packets from each source."""
    mesh = scene.mesh
    absorption, scattering, asymmetry = (
        np.append(x, 0) for x in (scene.absorption, scene.scattering, scene.asymmetry)
    )
    x, k, w, share = map(np.concatenate, zip(*launches(scene, n, random), strict=True))
    batch = np.arange(len(w)) % BATCHES
    found = defaultdict(float, direct=image(scene, x, w * share, batch, random))
    stops, shown = [], []
    while w.size:
        x, inside = next_stops(mesh.box, x, k, random)
        found["escaped"] += np.bincount(batch[~inside], w[~inside], BATCHES)
        x, k, w, batch = (a[inside] for a in (x, k, w, batch))
        cell = mesh.locate(x)
        stops.append((x, k.copy(), w / RATE, batch * len(absorption) + cell + 1))
        hit = random.random(len(w)) * RATE < scattering[cell]
        w = w * np.where(hit, 1, 1 - absorption[cell] / (RATE - scattering[cell]))
        g = asymmetry[cell[hit]]
        phase = (1 - g**2) / (4 * np.pi * (1 + g**2 - 2 * g * (k[hit] @ VIEW)) ** 1.5)
        shown.append((x[hit], w[hit] * phase, batch[hit]))
        root = (1 - g**2) / (1 + g * random.uniform(-1, 1, len(g)))
        k[hit] = turned(k[hit], ((1 + g**2 - root**2) / (2 * g)).clip(-1, 1), random)
    found["scattered"] = image(scene, *map(np.concatenate, zip(*shown, strict=True)), random)

    x, k, path, bins = map(np.concatenate, zip(*stops, strict=True))

    def by_cell(values):
        return np.bincount(bins, path * values, BATCHES * len(absorption)).reshape(BATCHES, -1)[
            :, 1:
        ]

    volumes = np.where(mesh.volumes, mesh.volumes, 1)
    found["mean_intensity"] = by_cell(1) / (4 * np.pi * volumes)
    found["heating"] = by_cell(1) * scene.absorption
    found["absorbed"] = found["heating"].sum(axis=1)
    drag = scene.absorption + scene.scattering * (1 - scene.asymmetry)
    for basis, components in ("cartesian", k), ("grid", dot(mesh.axes(x), k[:, None])):
        vector = np.stack([by_cell(component) for component in components.T], axis=-1)
        found["flux", basis] = vector / volumes[:, None]
        found["force", basis] = vector * drag[:, None]  # for a speed of light of 1
    return found


def solve(scene, rounds, n=16_000):
    """The tallies by name, each with a value and an error from BATCHES batches."""
    random = np.random.default_rng(7)
    runs = [sums(scene, n, random) for _ in range(rounds)]
    tallies = {}
    for name in runs[0]:
        batches = np.mean([run[name] for run in runs], axis=0) * BATCHES / n
        error = batches.std(axis=0, ddof=1) / np.sqrt(BATCHES)
        tallies[name] = SimpleNamespace(value=batches.mean(axis=0), error=error)
    return tallies
