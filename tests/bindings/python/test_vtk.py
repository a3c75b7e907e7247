"""VTK files, as the readers that ParaView is built on take them."""

import numpy as np
import pytest
from astropy import units as u
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader, vtkXMLUnstructuredGridReader

import amplux
from amplux import _slices
from tests.bindings.toolchain import write_inputs

FIELDS = ("mean_intensity", "flux", "absorbed", "heating", "net_heating", "force")
# Chords of 7.5 degrees in two angles lose 0.71% of a volume.
CHORDS = 0.008


@pytest.fixture
def write(tmp_path, capfd):
    def write(result, file="out.vtu"):
        result.write_vtk(tmp_path / file)
        reader = vtkXMLRectilinearGridReader() if "vtr" in file else vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(tmp_path / file))
        reader.Update()
        assert capfd.readouterr().err == ""
        return reader.GetOutput()

    return write


def lit(grid, **settings):
    sim = amplux.Simulation(grid, threads=1, **settings)
    sim.set_medium(0.3, 0.5)
    sim.add_volume_source(1.0)
    return sim.run(64)


def filtered(kind, mesh):
    stage = kind()
    stage.SetInputData(mesh)
    stage.Update()
    return stage.GetOutput()


def array(mesh, name):
    return vtk_to_numpy(mesh.GetCellData().GetArray(name))


def unit(mesh, name):
    label = mesh.GetCellData().GetArray(name).GetInformation().Get(vtkDataArray.UNITS_LABEL())
    return u.Unit(label or "")


def volumes(mesh, grid):
    """Those that VTK finds, summed over the pieces of each of the grid's cells."""
    pieces = array(filtered(vtkCellSizeFilter, mesh), "Volume")
    return np.bincount(array(mesh, "cell"), pieces, grid.volumes.size).reshape(grid.shape)


def assert_holds(mesh, name, tally, index=()):
    cells = array(mesh, "cell")
    for ending, values in (("", tally.value), ("_error", tally.error)):
        found = array(mesh, name + ending)
        np.testing.assert_array_equal(found, values[index].reshape(-1, *found.shape[1:])[cells])


def test_each_cell_has_its_place_its_volume_and_its_fields(any_grid, write):
    result = lit(any_grid, length_unit=2)
    mesh = write(result)
    for name in FIELDS:
        assert_holds(mesh, name, getattr(result, name))
    is_curved = isinstance(any_grid, (amplux.SphericalGrid, amplux.CylindricalGrid))
    np.testing.assert_allclose(volumes(mesh, any_grid), any_grid.volumes, is_curved * CHORDS + 1e-9)
    cells = array(mesh, "cell")
    np.testing.assert_allclose(array(mesh, "cell_volume"), 8 * any_grid.volumes.ravel()[cells])
    centres = vtk_to_numpy(filtered(vtkCellCenters, mesh).GetPoints().GetData())
    for i in np.random.default_rng(1).permutation(len(cells))[:40]:
        assert _slices._locate(any_grid, list(centres[i, :, None])).item() == cells[i]


def test_a_rectilinear_file_has_the_cells_of_an_unstructured_one(grid, write):
    result = lit(grid)
    mesh = write(result, "out.vtr")
    centres = vtk_to_numpy(filtered(vtkCellCenters, mesh).GetPoints().GetData())
    np.testing.assert_allclose(centres, grid.centers.reshape(-1, 3)[array(mesh, "cell")])
    assert_holds(mesh, "flux", result.flux)


def box_of_sites(sites):
    return amplux.VoronoiGrid(sites, (0, 0, 0), (1, 1, 1))


LATTICE = np.array(list(np.ndindex(4, 4, 4))) / 3
RANDOM = np.random.default_rng(2).random((150, 3))
SITES = {
    "one": [(0.2, 0.3, 0.4)],
    "on the walls of a lattice": LATTICE,
    "nearly a lattice": 0.1 + 0.8 * LATTICE + 1e-13 * RANDOM[:64],
    "flat": RANDOM[:30] * (1, 1, 0),
    "a clump and stragglers": np.concatenate([0.5 + 1e-5 * RANDOM[5:], RANDOM[:5]]),
}


@pytest.mark.parametrize("name", SITES)
def test_voronoi_cells_of_awkward_sites_have_the_volumes_that_the_library_finds(name, write):
    grid = box_of_sites(SITES[name])
    mesh = write(lit(grid))
    # By Gauss' theorem, which also needs the faces to turn outwards. VTK's own fails on needles.
    points, found = vtk_to_numpy(mesh.GetPoints().GetData()), np.zeros(grid.shape)
    for i, site in enumerate(grid.sites):
        cell = mesh.GetCell(i)
        for face in map(cell.GetFace, range(cell.GetNumberOfFaces())):
            ring = points[[face.GetPointId(j) for j in range(face.GetNumberOfPoints())]] - site
            found[i] += np.linalg.det([ring[[0, j - 1, j]] for j in range(2, len(ring))]).sum() / 6
    np.testing.assert_allclose(found, grid.volumes, rtol=1e-6)


def test_a_voronoi_cell_that_rounding_would_deform_is_refused(tmp_path):
    result = lit(box_of_sites(np.concatenate([RANDOM[:3], 1e-14 * RANDOM[3:9]])))
    with pytest.raises(amplux.InvalidInputError, match=r"cell of sites\[\d\] cannot be drawn"):
        result.write_vtk(tmp_path / "out.vtu")


CORNERS = 0.1 + 0.7 * np.array(list(np.ndindex(3, 1, 1)))
CLOSED = {
    "blocks": (lambda: amplux.BlockGrid(CORNERS, CORNERS + 0.7, 3), 6 * 0.7**2 * 7 / 3),
    "voronoi": (lambda: box_of_sites(RANDOM), 6),
    "lattice": (lambda: box_of_sites(LATTICE), 6),
    "ball": (
        lambda: amplux.SphericalGrid([0, 1], *np.float32([[0, np.pi], [0, 2 * np.pi]])),
        12.57,
    ),
}


@pytest.mark.parametrize("name", CLOSED)
def test_neighbours_share_their_points_so_that_the_only_surface_is_the_outer_one(name, write):
    grid, area = CLOSED[name]
    surface = filtered(vtkDataSetSurfaceFilter, write(lit(grid())))
    found = array(filtered(vtkCellSizeFilter, surface), "Area").sum()
    assert found == pytest.approx(area, rel=CHORDS if name == "ball" else 1e-5)


def test_components_along_the_axes_of_a_curved_grid_are_scalars(write):
    result = lit(amplux.CylindricalGrid([0, 1, 2], [0, 1, 3]), basis="grid")
    mesh = write(result)
    for i, axis in enumerate(("r", "z", "phi")):
        assert_holds(mesh, f"force_{axis}", result.force, (..., i))
    assert not mesh.GetCellData().HasArray("force")


def test_each_bin_and_each_kind_of_dust_has_an_array_with_its_unit(dusty, dust, write):
    result = dusty.run(200)
    mesh = write(result)
    assert_holds(mesh, "flux_2", result.flux, 2)
    edges = vtk_to_numpy(mesh.GetFieldData().GetArray("wavelengths"))
    assert edges.tolist() == result.wavelengths.tolist()
    # Grey dust takes up 4 pi kappa rho J V.
    intensity, size, absorbed = (
        array(mesh, name) * unit(mesh, name)
        for name in ("mean_intensity_1", "cell_volume", "absorbed_1")
    )
    assert u.allclose(4 * np.pi * u.sr * 2e-12 / u.m * intensity * size, absorbed, 1e-5)
    dusty.add_dust(dust, 1e-13)
    result = dusty.solve_dust_temperature(3000)
    assert_holds(write(result), "temperature_1", result.temperature, 1)


def test_each_level_and_line_of_a_molecule_has_an_array(tmp_path, write):
    molecule = amplux.Molecule.read(write_inputs(tmp_path) / "molecule.dat")
    grid = amplux.CartesianGrid([0, 1, 2], [0, 1], [0, 1])
    sim = amplux.Simulation(grid, wavelengths=[1e-4, 1e-3], length_unit=1e10, threads=1)
    sim.add_molecule(molecule, 1e6, 100)
    sim.set_collision_partner("H2", 1e12)
    result = sim.solve_populations(512)
    mesh = write(result)
    assert_holds(mesh, "molecule_0_populations_2", result.molecule().populations, 2)
    assert_holds(mesh, "molecule_0_absorption_1", result.molecule().absorption, 1)
    assert unit(mesh, "molecule_0_absorption_1") == u.Unit(1e-10 / u.m)


@pytest.mark.parametrize("file", ["out.vtk", "out", "out.vtr"])
def test_a_name_by_which_paraview_would_take_the_wrong_reader_is_refused(file, tmp_path):
    with pytest.raises(amplux.InvalidInputError, match=r"path is .* ends in \.vtu"):
        lit(amplux.SphericalGrid([0, 1])).write_vtk(tmp_path / file)
