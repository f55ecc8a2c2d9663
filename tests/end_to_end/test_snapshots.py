"""What VTK's filters and meshio make of the snapshots."""

from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from pytest import approx
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkContourFilter
from vtkmodules.vtkFiltersGeneral import vtkGradientFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from cases import case
from relaxflow.snapshot import read_snapshot

# The mesh is finer where x + y < 0.9, so that contours cross vertices that hang.
CORNER = {"Refinement/Levels": 2, "Refinement/Indicator": "none",
          "Refinement/Region": "x + y < 0.9"}


def first_snapshot(relaxflow, cells, density, settings=None, **how):
    text = case(cells, f"{density}; {'0.1; ' * len(cells)} 1", 1e-6, "symmetry", skip="")
    return relaxflow(text, settings, **how).snapshots()[0][1]


def read(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    mesh = reader.GetOutput()
    mesh.GetPointData().SetActiveScalars("rho")
    return mesh


def apply(algorithm, mesh):
    algorithm.SetInputData(mesh)
    algorithm.Update()
    return algorithm.GetOutput()


def points_of(mesh):
    return vtk_to_numpy(mesh.GetPoints().GetData())


@pytest.mark.parametrize("cells, ranks", [([40], 2), ([100, 100], 3), ([6, 5, 4], 1)])
def test_meshio_reads_every_cell_and_vertex_once(relaxflow, cells, ranks):
    path = first_snapshot(relaxflow, cells, "1 + x", ranks=ranks)
    assert len(list(ElementTree.parse(path).iter("Piece"))) == 1

    mesh = meshio.read(path)
    (block,) = mesh.cells
    assert len(block.data) == np.prod(cells) and len(mesh.points) == np.prod(np.add(cells, 1))
    centers = mesh.points[block.data].mean(axis=1)
    assert mesh.cell_data["cell_rho"][0] == approx(1 + centers[:, 0], rel=1e-7)
    assert read_snapshot(path, 0).values["rho"] == approx(1 + centers[:, 0], rel=1e-7)
    assert {"rho", "velocity", "p", "T", "mach", "level"} <= set(mesh.point_data)


def test_the_gradient_of_a_linear_field_is_exact_inside_a_stretched_grid(relaxflow):
    stretched = {"Mesh/Cluster y": 0, "Mesh/Cluster width y": 0.02}
    mesh = read(first_snapshot(relaxflow, [12, 12], "1 + 2*x + 3*y", stretched, ranks=2))
    result = apply(vtkGradientFilter(), mesh)
    gradients = vtk_to_numpy(result.GetPointData().GetArray("Gradients"))

    # Leaves out the vertices of the cells along the boundary.
    x, y, _ = points_of(mesh).round(9).T
    inside = np.isin(x, np.unique(x)[2:-2]) & np.isin(y, np.unique(y)[2:-2])
    assert inside.sum() == 81
    assert gradients[inside] == approx(np.tile([2, 3, 0], (81, 1)), abs=1e-4)


def test_a_contour_across_levels_and_ranks_is_a_closed_circle(relaxflow):
    density = "1 + (x - 0.5)^2 + (y - 0.5)^2"
    mesh = read(first_snapshot(relaxflow, [16, 16], density, CORNER, ranks=3))
    contour = vtkContourFilter()
    contour.SetValue(0, 1 + 0.3**2)
    circle = apply(contour, mesh)
    points = points_of(circle)
    assert len(set(vtk_to_numpy(circle.GetCellData().GetArray("cell_level")))) == 3

    # Where the level changes, values are off by at most the change over a quarter of a cell.
    assert np.hypot(points[:, 0] - 0.5, points[:, 1] - 0.5) == approx(0.3, abs=1 / 16 / 4)
    ends = points[vtk_to_numpy(circle.GetLines().GetConnectivityArray())]
    assert np.all((np.linalg.norm(ends[:, None] - ends, axis=2) < 1e-5).sum(axis=1) >= 2)


def test_point_data_are_continuous_across_hanging_faces_and_edges(relaxflow):
    density = "2 + sin(3*x + 5*y*z)"
    settings = {**CORNER, "Refinement/Region": "x + y + z < 1", "Mesh/Cluster x": 0,
                "Mesh/Cluster width x": 0.1}
    mesh = meshio.read(first_snapshot(relaxflow, [4, 4, 4], density, settings, ranks=3))
    points, values = mesh.points, mesh.point_data["rho"]

    # Any vertex that a cell touches has the value of the cell's trilinear function.
    n_hanging = 0
    for corners in mesh.cells[0].data:
        local = (points - points[corners[0]]) / (points[corners[6]] - points[corners[0]])
        touches = np.all(np.abs(local - 0.5) < 0.5 + 1e-9, axis=1)
        weights = np.prod(1 - np.abs(local[touches, None] - local[corners]), axis=2)
        assert np.abs(weights @ values[corners] - values[touches]).max() < 1e-6
        n_hanging += touches.sum() - 8
    assert n_hanging > 100


def test_a_snapshot_of_the_first_release_is_still_read(relaxflow):
    """The sample holds u = x on four cells of [0, 1]."""
    snapshot = read_snapshot(relaxflow.root / "tests/end_to_end/snapshot_0.1.0.vtu", 0)
    assert snapshot.values["u"] == approx([0.125, 0.375, 0.625, 0.875])
