"""The cell values of one VTU or PVTU file, read by VTK."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, QhullError
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPlane, vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkCutter, vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

from .reference import Array

Indices = NDArray[np.int64]

# Beyond this, cells are finer than a picture's dots, and not worth the time to triangulate.
MOST_CELLS_TO_INTERPOLATE = 300_000


def _topology(cells: Any) -> tuple[Indices, Indices]:
    return vtk_to_numpy(cells.GetConnectivityArray()), vtk_to_numpy(cells.GetOffsetsArray())


def _cell_means(point_values: Array, cells: Any) -> Array:
    connectivity, offsets = _topology(cells)
    sums = np.add.reduceat(point_values[connectivity].astype(float), offsets[:-1])
    return np.asarray((sums.T / np.diff(offsets)).T)


def _vtk_points(coordinates: Array) -> Any:
    padded = np.zeros((len(coordinates), 3))
    padded[:, :coordinates.shape[1]] = coordinates
    points = vtkPoints()
    points.SetData(numpy_to_vtk(padded, deep=True))
    return points


class Snapshot:
    """The cells of a mesh, or of a slice of one, with a value of each variable."""

    def __init__(self, mesh: Any, axes: str, values: dict[str, Array], time: float,
                 place: str = "") -> None:
        self.axes = axes
        self.values = values
        self.time = time
        self.place = place
        self._mesh = mesh
        self._cells = mesh.GetPolys() if isinstance(mesh, vtkPolyData) else mesh.GetCells()
        self._points = vtk_to_numpy(mesh.GetPoints().GetData())[:, :len(axes)].astype(float)
        self.lower: Array = self._points.min(axis=0)
        self.upper: Array = self._points.max(axis=0)
        self.centers = _cell_means(self._points, self._cells)

        # Numbered from one, as VTK gives zero where it finds no cell.
        numbers = numpy_to_vtk(np.arange(1, len(self.centers) + 1), deep=True)
        numbers.SetName("number")
        mesh.GetPointData().Initialize()
        mesh.GetCellData().Initialize()
        mesh.GetCellData().AddArray(numbers)

    @property
    def variables(self) -> list[str]:
        """The names of the solution's own values."""
        names = [name for name in self.values if not name.startswith(("exact_", "adjoint_"))
                 and name not in ("level", "mach", "goal_error", *self.time_means)]
        return sorted(names, key=lambda name: name != "rho")

    @property
    def time_means(self) -> list[str]:
        """The names of the means over time and of the fluctuations, if the run has any."""
        return [name for name in self.values if name.startswith(("mean_", "rms_", "covariance_"))]

    def outlines(self) -> list[Array]:
        """The corners of each cell of a plane, in their order around it."""
        connectivity, offsets = _topology(self._cells)
        return np.split(self._points[connectivity], offsets[1:-1])

    def slice(self, axis: str = "z", position: float | None = None) -> "Snapshot":
        """The plane across the axis of a 3-D snapshot; by default through the middle."""
        normal = self.axes.index(axis)
        lower, upper = self.lower[normal], self.upper[normal]
        position = (lower + upper) / 2 if position is None else position
        if not lower <= position <= upper:
            raise ValueError(f"{axis} = {position:g} is not between {lower:g} and {upper:g}")
        # A plane that runs along faces would cut no cell, or two.
        shift = 1e-6 * max(upper - lower, abs(position))
        plane = vtkPlane()
        plane.SetOrigin([min(position + shift, upper - shift)] * 3)
        plane.SetNormal(np.eye(3)[normal])
        cutter = vtkCutter()
        cutter.SetInputData(self._mesh)
        cutter.SetCutFunction(plane)
        cutter.GenerateTrianglesOff()
        cutter.Update()
        cut = cutter.GetOutput()
        if cut.GetNumberOfPolys() == 0:
            raise ValueError(f"the plane {axis} = {position:g} meets no cell")
        cut.SetPoints(_vtk_points(np.delete(vtk_to_numpy(cut.GetPoints().GetData()), normal, 1)))
        cells = vtk_to_numpy(cut.GetCellData().GetArray("number")) - 1
        return Snapshot(cut, self.axes.replace(axis, ""),
                        {name: values[cells] for name, values in self.values.items()},
                        self.time, f"{axis} = {position:.4g}")

    def locate(self, points: Array) -> Indices:
        """The cell that holds each row of points, or -1."""
        targets = vtkPolyData()
        targets.SetPoints(_vtk_points(points))
        probe = vtkProbeFilter()
        probe.SetInputData(targets)
        probe.SetSourceData(self._mesh)
        probe.SetCellLocatorPrototype(vtkStaticCellLocator())
        probe.ComputeToleranceOff()
        probe.SetTolerance(1e-7 * float(np.max(self.upper - self.lower)))
        probe.Update()
        return np.asarray(vtk_to_numpy(probe.GetOutput().GetPointData().GetArray("number")) - 1)

    def sample(self, x: ArrayLike, y: ArrayLike) -> dict[str, Array]:
        """A plane's values, linear between the cells' centers, and NaN outside the domain."""
        x, y = np.broadcast_arrays(x, y)
        points = np.column_stack([x.ravel(), y.ravel()])
        values = np.column_stack(list(self.values.values()))
        cells = self.locate(points)
        samples = values[cells]
        if self._triangles is not None:
            scaled = points / self._typical_size
            triangles = self._triangles.find_simplex(scaled)
            # Along the boundary, slivers join the centers of small cells across large ones.
            spans = np.ptp(self.centers[self._triangles.simplices], axis=1)
            sizes = self._boxes[1] - self._boxes[0]
            local = (triangles >= 0) & (spans[triangles] <= 4 * sizes[cells]).all(axis=1)
            samples[local] = LinearNDInterpolator(self._triangles, values)(scaled[local])
        samples[cells < 0] = np.nan
        return {name: column.reshape(x.shape) for name, column in zip(self.values, samples.T)}

    def cells_along(self, axis: str, position: float | None = None) -> dict[str, Array]:
        """The centers and values of the cells on a line along the axis, in their order.

        In a plane, position is the line's other coordinate; by default the middle.
        """
        along = self.axes.index(axis)
        cells = np.arange(len(self.centers))
        if len(self.axes) == 2:
            lower, upper = self.lower[1 - along], self.upper[1 - along]
            line = np.clip((lower + upper) / 2 if position is None else position,
                           lower, np.nextafter(upper, lower))
            begin, end = (corner[:, 1 - along] for corner in self._boxes)
            cells = cells[(begin <= line) & (line < end)]
        cells = cells[np.argsort(self.centers[cells, along])]
        columns = {**dict(zip(self.axes, self.centers.T)), **self.values}
        return {name: values[cells] for name, values in columns.items()}

    @cached_property
    def _boxes(self) -> tuple[Array, Array]:
        """The lower and the upper corner of the box round each cell."""
        connectivity, offsets = _topology(self._cells)
        corners, starts = self._points[connectivity], offsets[:-1]
        return np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)

    @cached_property
    def _typical_size(self) -> Array:
        """In this unit, the centers nearest to a flat cell's are those of its neighbors."""
        return np.asarray(np.median(self._boxes[1] - self._boxes[0], axis=0))

    @cached_property
    def _triangles(self) -> Any:
        if len(self.centers) > MOST_CELLS_TO_INTERPOLATE:
            return None
        try:
            return Delaunay(self.centers / self._typical_size)
        except QhullError:  # The cells form a single row.
            return None


def read_snapshot(path: Path, time: float) -> Snapshot:
    """Vectors are split into components, and the velocity's are called u, v and w."""
    if not path.is_file():
        raise FileNotFoundError(f"the snapshot {path} is missing")
    parallel = path.suffix == ".pvtu"
    reader = vtkXMLPUnstructuredGridReader() if parallel else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    mesh = reader.GetOutput()
    if mesh.GetNumberOfCells() == 0:
        raise OSError(f"the snapshot {path} cannot be read")
    axes = "xyz"[:mesh.GetCell(0).GetCellDimension()]

    # Files of release 0.1 have no cell data, and a cell's value on each of its corners.
    on_points = mesh.GetCellData().GetNumberOfArrays() == 0
    data = mesh.GetPointData() if on_points else mesh.GetCellData()
    values: dict[str, Array] = {}
    for index in range(data.GetNumberOfArrays()):
        name, array = data.GetArrayName(index), vtk_to_numpy(data.GetArray(index))
        if on_points:
            array = _cell_means(array, mesh.GetCells())
        else:
            name, array = name.removeprefix("cell_"), array.astype(float)
        if name in ("velocity", "exact_velocity"):
            names = [name.replace("velocity", letter) for letter in "uvw"[:len(axes)]]
        else:
            names = [name] if array.ndim == 1 else [f"{name}_{axis}" for axis in axes]
        values.update(zip(names, array.reshape(len(array), -1).T))
    return Snapshot(mesh, axes, values, time)
