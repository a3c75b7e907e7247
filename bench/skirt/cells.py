"""A model's cells in SKIRT's terms: its grid of the same kind, and its way to import them."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench import meshes
from bench.models import Array, Model
from bench.skirt import tables


def child(role: str, kind: str, content: str) -> str:
    """Wraps elements as the property `role` of their parent."""
    return f'<{role} type="{kind}">{content}</{role}>\n'


def box(model: Model) -> str:
    """The attributes that give the model's extent."""
    return " ".join(
        f'min{a}="{lo} m" max{a}="{hi} m"' for a, lo, hi in zip("XYZ", model.lo, model.hi)
    )


def linear(axis: str, bins: int) -> str:
    """Equal bins along one axis."""
    return child(f"mesh{axis}", "Mesh", f'<LinMesh numBins="{bins}"/>')


@dataclass(frozen=True)
class Cells:
    """The grid, and what a source or a medium on exactly its cells is made of."""

    grid: str
    places: Array  # the columns that say where each cell is
    units: tuple[str, ...] = ("m",) * 6
    family: str = "Cell"  # SKIRT's name for such a source or medium, without that last word
    attributes: str = ""

    def imported(
        self, role: str, path: Path, unit: str, values: Array, content: str, attributes: str = ""
    ) -> str:
        """Writes a value for each cell, and returns the "Source" or "Medium" that reads them."""
        tables.write_columns(path, [*self.units, unit], np.c_[self.places, values.ravel()])
        tag = self.family + role
        return f'<{tag} filename="{path.name}" {self.attributes} {attributes}>{content}</{tag}>'


def describe(model: Model, folder: Path) -> Cells:
    """Writes into `folder` what the grid needs."""
    mesh = model.mesh
    if isinstance(mesh, meshes.Octree):
        np.savetxt(folder / "tree.txt", [8, *mesh.depth_first()], "%d")
        grid = f'<FileTreeSpatialGrid {box(model)} filename="tree.txt"/>'
        return Cells(grid, np.hstack(mesh.corners))
    if isinstance(mesh, meshes.Shells):
        points = ", ".join(map(str, mesh.radii - mesh.radii[0]))
        axes = child("meshRadial", "Mesh", f'<ListMesh points="{points}"/>')
        axes += linear("Polar", mesh.polar) + linear("Azimuthal", mesh.azimuthal)
        limits = f'minRadius="{mesh.radii[0]} m" maxRadius="{mesh.radii[-1]} m"'
        grid = f"<Sphere3DSpatialGrid {limits}>{axes}</Sphere3DSpatialGrid>"
        places = np.hstack(meshes.corners(mesh.edges))
        return Cells(grid, places, ("m", "rad", "rad") * 2, "SphericalCell")
    if isinstance(mesh, meshes.Voronoi):
        grid = f'<VoronoiMeshSpatialGrid {box(model)} policy="ImportedMesh"/>'
        return Cells(grid, mesh.sites, ("m",) * 3, "VoronoiMesh", box(model))
    axes = "".join(map(linear, "XYZ", model.scattering.shape))
    grid = f"<CartesianSpatialGrid {box(model)}>{axes}</CartesianSpatialGrid>"
    return Cells(grid, np.hstack(meshes.corners(model.edges)))
