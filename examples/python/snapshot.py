"""Puts a point source in a hydrodynamics snapshot, and draws an image and a slice of the heating.

The snapshot is a legacy VTK file with a rectilinear grid, as PLUTO and Idefix write for Cartesian
runs. All the gas scatters. Thin gas absorbs, and gas denser than a threshold amplifies.
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOLegacy import vtkRectilinearGridReader

import amplux


def read(path: Path, field: str) -> tuple[amplux.CartesianGrid, NDArray[np.float32]]:
    """The grid and the density, indexed [x, y, z]."""
    reader = vtkRectilinearGridReader()
    reader.SetFileName(str(path))
    if not path.is_file() or not reader.IsFileRectilinearGrid():
        sys.exit(f"{path} is not a legacy VTK file with a rectilinear grid")
    reader.ReadAllScalarsOn()
    reader.Update()
    mesh = reader.GetOutput()
    cells = mesh.GetCellData()
    names = [cells.GetArrayName(i) for i in range(cells.GetNumberOfArrays())]
    found = [name for name in names if name.lower() == field.lower()]
    if not found:
        sys.exit(f"{path} has no cell field {field!r}; it has {names}")
    axes = mesh.GetXCoordinates(), mesh.GetYCoordinates(), mesh.GetZCoordinates()
    density, *edges = map(vtk_to_numpy, (cells.GetArray(found[0]), *axes))
    grid = amplux.CartesianGrid(*edges)
    return grid, density.reshape(grid.shape, order="F")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("snapshot", type=Path)
    option("--field", default="rho", help="the name of the density (%(default)s)")
    option("--depth", type=float, default=2, help="mean scattering optical depth (%(default)s)")
    option("--dense", type=float, default=1.2, help="threshold over mean density (%(default)s)")
    option("--gain", type=float, default=2, help="of dense gas, over scattering (%(default)s)")
    option("--source", "--lamp", type=float, nargs=3, help="its position (the least dense cell)")
    option("--histories", type=float, default=2e6, help="how many to follow (%(default)g)")
    option("--output", type=Path, default="snapshot.png", help="the picture (%(default)s)")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    grid, density = read(arguments.snapshot, arguments.field)
    mass = (density * grid.volumes).sum()
    relative = density / (mass / grid.volumes.sum())
    dense = relative > arguments.dense
    print(f"{grid}: mass {mass:.6g}, {dense.sum()} dense cells")

    size = np.ptp(grid.bounds, axis=0).max()
    scattering = arguments.depth / size * relative
    source = arguments.source or grid.centers.reshape(-1, 3)[density.argmin()]
    sim = amplux.Simulation(grid)
    sim.set_medium(np.where(dense, -arguments.gain, 0.5) * scattering, scattering, asymmetry=0.3)
    sim.add_point_source(source)
    middle = grid.bounds.mean(axis=0)
    sim.add_camera("view", (-0.25, -1, -0.2), center=middle, field_of_view=1.3 * size, pixels=96)
    result = sim.run(arguments.histories, fields="mean_intensity")

    heating = result.absorbed.value
    print(result)
    print(f"Of the emitted power the dense gas absorbs {heating[dense].sum():.3f},", end=" ")
    print(f"the rest {heating[~dense].sum():.3f}, and {result.budget.escaped.value:.3f} escapes")

    figure, (left, right) = pyplot.subplots(1, 2, figsize=(12, 4.8), layout="constrained")
    result.plot("view", component="scattered", ax=left).set_title("Scattered light")
    result.plot("absorbed", axis="y", position=source[1], ax=right)
    right.set_title("Heating in the source's plane (blue: gain)")
    figure.savefig(arguments.output, dpi=130)
    print(f"Wrote {arguments.output}")


if __name__ == "__main__":
    try:
        main()
    except amplux.AmpluxError as error:
        sys.exit(f"{type(error).__name__}: {error}")
