"""Structured meshes round simple bodies, as Gmsh files. Points are complex numbers x + iy."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from relaxflow.reference import Array

Points = NDArray[np.complex128]
Numbers = NDArray[np.int64]


def graded(first: float, total: float, count: int) -> Array:
    """The ends of intervals that grow by a constant factor from the first."""
    factor = brentq(lambda g: first * (g**count - 1) / (g - 1) - total, 1.0001, 3)
    return np.asarray(first * (factor**np.arange(count + 1) - 1) / (factor - 1))


def numbered(points: Points) -> Numbers:
    return np.arange(points.size).reshape(points.shape) + 1


def write(path: Path, points: Points, numbers: Numbers,
          boundaries: Mapping[str, Sequence[Numbers]]) -> None:
    """Each boundary is a list of lines of node numbers."""
    elements = [(1, tag, a, b) for tag, lines in enumerate(boundaries.values(), 1)
                for line in lines for a, b in zip(line, line[1:])]
    corners = [numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]]
    cells = [(3, len(boundaries) + 1, *cell) for cell in zip(*(each.flat for each in corners))]
    nodes = {number: points.flat[number - 1] for number in np.unique(numbers)}
    path.write_text("\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", str(len(boundaries)),
        *(f'1 {tag} "{name}"' for tag, name in enumerate(boundaries, 1)), "$EndPhysicalNames",
        "$Nodes", str(len(nodes)),
        *(f"{n} {z.real:.16g} {z.imag:.16g} 0" for n, z in nodes.items()),
        "$EndNodes", "$Elements", str(len(elements) + len(cells)),
        *(" ".join(map(str, (k, kind, 2, tag, tag, *ends)))
          for k, (kind, tag, *ends) in enumerate([*elements, *cells], 1)), "$EndElements", ""]))


def airfoil(path: Path, *, chord_faces: int = 80, wake_faces: int = 48, layers: int = 64,
            spacing: float = 6e-4, far: float = 20, thickness: float = 0.12) -> None:
    """A C-grid round a symmetric NACA section with a sharp trailing edge.

    It is a sheared box in the parabolic coordinates about a focus just inside the nose.
    """
    focus = 0.55 * thickness**2
    x = (1 - np.cos(np.linspace(0, 0.9 * np.pi, chord_faces + 1))) / (1 - np.cos(0.9 * np.pi))
    y = 5 * thickness * (0.2969 * x**0.5 + np.polyval([-0.1036, 0.2843, -0.3516, -0.126, 0], x))
    y[-1] = 0
    wake = 1 + graded(x[-1] - x[-2], far, wake_faces)[1:]
    upper = np.array([
        (root + 1j * graded(spacing * max(1, abs(root))**1.5 / (2 * abs(root)), far**0.5,
                            layers))**2
        for root in np.sqrt(np.r_[x + 1j * y, wake] - focus + 0j)]) + focus
    upper[0] = upper[0].real
    points = np.r_[upper[:0:-1].conj(), upper]
    numbers = numbered(points)
    numbers[-1 - wake_faces:, 0] = numbers[wake_faces::-1, 0]
    write(path, points, numbers, {"airfoil": [numbers[wake_faces:-wake_faces, 0]],
                                  "far field": [numbers[:, -1], numbers[0], numbers[-1]]})


def ramp(path: Path, *, degrees: float, faces: int, layers: int, spacing: float) -> None:
    """The domain of prm/compression_ramp.geo, with so many faces along the plate."""
    ahead = -graded(0.25 / faces, 0.05, 3)[:0:-1]
    x = np.r_[ahead, np.linspace(0, 1, faces + 1)**1.3, 1 + np.linspace(0, 0.8, faces * 2 // 3)[1:]]
    ramp_on(path, x, graded(spacing, 0.8, layers), degrees)


def ramp_on(path: Path, x: Array, heights: Array, degrees: float) -> None:
    """The same with given mesh lines. The plate begins at x = 0."""
    wall = x + 1j * np.maximum(x - 1, 0) * np.tan(np.radians(degrees))
    points = wall[:, None] + 1j * heights
    numbers = numbered(points)
    write(path, points, numbers, {"ahead": [numbers[x <= 0, 0]], "plate": [numbers[x >= 0, 0]],
                                  "inflow": [numbers[0]], "top": [numbers[:, -1]],
                                  "outflow": [numbers[-1]]})


def forebody(path: Path, *, mach: float, faces: int, layers: int, spacing: float) -> None:
    """Before a cylinder of radius 1, out to well beyond its bow shock at this Mach number."""
    # Billig, J. Spacecraft Rockets 4 (1967) 822.
    standoff = 0.386 * np.exp(4.67 / mach**2)
    angles = np.linspace(np.pi / 2, -np.pi / 2, faces + 1)
    points = np.array([-np.exp(1j * angle) * (1 + graded(spacing, standoff * (1.5 + 1.5 * angle**2),
                                                         layers))
                       for angle in angles])
    numbers = numbered(points)
    write(path, points, numbers, {"cylinder": [numbers[:, 0]], "inflow": [numbers[:, -1]],
                                  "outflow": [numbers[0], numbers[-1]]})
