"""A run beside the reference values that `Output/Reference` names."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.interpolate import interp1d

from .. import reference
from ..reference import Array
from ..results import Results, ResultsError, Table
from ..snapshot import Snapshot
from ..user_table import read_user_table
from .charts import OURS, Chart, Curve, literal


def _require(condition: object, need: str) -> None:
    if not condition:
        raise ResultsError(f"it needs {need}")


def _free_stream(results: Results, plane: Snapshot) -> tuple[float, float]:
    """The reference speed and the kinematic viscosity."""
    _require(plane.axes == "xy" and results.summary.get("viscosity")
             and results.quantities.get("reference_speed"), "a viscous gas, a wall and x-y plane")
    return (results.quantities["reference_speed"],
            results.summary["viscosity"] / results.quantities["reference_density"])


def _plate(results: Results) -> Table:
    """The lowest of the walls that run along x."""
    walls = [wall for wall in results.tables("wall").values()
             if len(wall["x"]) > 1 and np.ptp(wall["y"]) < 1e-9 * np.ptp(wall["x"])]
    _require(walls, "a flat wall along x")
    return min(walls, key=lambda wall: float(wall["y"][0]))


def riemann(results: Results, snapshot: Snapshot) -> list[Chart]:
    """The Euler solution from the two states and the jump of the first snapshot."""
    _require("gamma" in results.summary, "a gas")
    start = results.snapshot(0)
    start = start.slice() if len(start.axes) == 3 else start
    for axis, velocity in zip(start.axes, "uv"):
        names = ("rho", velocity, "p")
        first = start.cells_along(axis)
        left, right = (reference.GasState(*(first[name][end] for name in names)) for end in (0, -1))
        if not np.allclose(left, right, rtol=1e-5, atol=0):
            break
    _require(axis in snapshot.axes and snapshot.time > start.time, "a later snapshot")

    # The share of the cells that the left state fills finds a jump inside a cell, too.
    along = start.axes.index(axis)
    faces = [start.lower[along]]
    for center in first[axis]:
        faces.append(2 * center - faces[-1])
    name = max(names, key=lambda name: (name == "rho" and first[name][0] != first[name][-1],
                                        abs(first[name][0] - first[name][-1])))
    _require(first[name][0] != first[name][-1], "two different states")
    share = (first[name] - first[name][-1]) / (first[name][0] - first[name][-1])
    jump = faces[0] + share @ np.diff(faces)

    x = np.linspace(start.lower[along], start.upper[along], 2000)
    exact = reference.RiemannProblem(left, right, results.summary["gamma"]).sample(
        (x - jump) / (snapshot.time - start.time))
    with np.errstate(invalid="ignore"):  # A vacuum has no temperature.
        temperature = exact[2] / (results.summary["gas_constant"] * exact[0])
    line = snapshot.cells_along(axis)
    return [Chart(axis, name, [Curve(line[axis], line[name], OURS),
                               Curve(x, values, "Euler, exact", "exact")])
            for name, values in zip((*names, "T"), (*exact, temperature))]


def leading_edge(plate: Table) -> float:
    x = np.unique(plate["x"])
    return float(x[0] - (x[1] - x[0] if "z" in plate else plate["area"][0]) / 2)


def plate_profile(results: Results, plane: Snapshot, x: float) -> tuple[Array, Array, Array]:
    """eta, u/U and v sqrt(Re_x)/U in the column of cells at x."""
    speed, viscosity = _free_stream(results, plane)
    plate, column = _plate(results), plane.cells_along("y", x)
    distance = column["x"] - leading_edge(plate)
    root = np.sqrt(speed * distance / viscosity)
    eta = (column["y"] - plate["y"][0]) * root / distance
    return eta, column["u"] / speed, column["v"] * root / speed


def blasius(results: Results, plane: Snapshot) -> list[Chart]:
    """Profiles at four stations of a flat plate, and its skin friction."""
    speed, viscosity = _free_stream(results, plane)
    plate = _plate(results)
    edge = leading_edge(plate)
    length = plate["x"].max() - edge
    charts = [Chart("eta", "u/U", []), Chart("eta", "scaled_v", [])]
    for x in edge + length * np.array([0.1, 0.3, 0.5, 0.8]):
        eta, *velocities = plate_profile(results, plane, x)
        for chart, values in zip(charts, velocities):
            chart.curves.append(Curve(eta[eta < 10], values[eta < 10], f"x = {x:.2g}", "points"))
    eta = np.linspace(0, 10, 200)
    for chart, values in zip(charts, reference.blasius(eta)):
        chart.curves.append(Curve(eta, values, "Blasius", "exact"))

    shown = np.flatnonzero(plate["x"] > edge + length / 50)
    shown = shown[np.argsort(plate["x"][shown])]
    stations = plate["x"][shown]
    friction = reference.blasius_skin_friction(speed * (stations - edge) / viscosity)
    return charts + [Chart("x", "cf", [Curve(stations, plate["cf"][shown], OURS),
                                       Curve(stations, friction, "Blasius", "exact")])]


def suction(results: Results, plane: Snapshot) -> list[Chart]:
    """The profile at four fifths of a porous plate, whose suction is read from the flow."""
    speed, viscosity = _free_stream(results, plane)
    plate = _plate(results)
    column = plane.cells_along("y", plate["x"].min() + 0.8 * np.ptp(plate["x"]))
    y, suction_speed = column["y"] - plate["y"][0], -column["v"][0]
    _require(suction_speed > 0, "flow into the wall")
    layer = y < 10 * viscosity / suction_speed
    fine = np.linspace(0, y[layer].max(initial=y[0]), 200)
    return [Chart("y", "u/U", [
        Curve(y[layer], column["u"][layer] / speed, OURS, "points"),
        Curve(fine, reference.suction_profile(fine, suction_speed, viscosity),
              "asymptotic suction profile", "exact")])]


def center_line(plane: Snapshot, component: str, positions: Array) -> Array:
    """A velocity component along the center line across it, at shares of the cavity's side."""
    shares = (0.5, positions) if component == "u" else (positions, 0.5)
    x, y = (plane.lower[d] + shares[d] * (plane.upper - plane.lower)[d] for d in (0, 1))
    return plane.sample(x, y)[component]


def ghia(results: Results, plane: Snapshot) -> list[Chart]:
    """The velocities on the center lines of a square cavity."""
    speed, viscosity = _free_stream(results, plane)
    reynolds = speed * (plane.upper[0] - plane.lower[0]) / viscosity
    known = [r for r in reference.GHIA_REYNOLDS_NUMBERS if abs(reynolds / r - 1) < 0.01]
    _require(known, f"a Reynolds number of {reference.GHIA_REYNOLDS_NUMBERS}, not {reynolds:.4g}")
    positions = np.linspace(0.001, 0.999, 500)
    return [Chart(axis, f"{component}/U", [
        Curve(positions, center_line(plane, component, positions) / speed, OURS),
        Curve(*reference.ghia(component, known[0]), "Ghia et al. (1982)", "published")],
        f"Re = {known[0]}") for component, axis in zip("uv", "yx")]


def wall_row(plane: Snapshot) -> Table:
    """The cells along the bottom of a plane."""
    return plane.cells_along("x", plane.lower[1])


def zhou(results: Results, plane: Snapshot) -> list[Chart]:
    """The density along the bottom wall of the viscous shock tube."""
    _require(plane.axes == "xy" and "rho" in plane.values, "a gas in the x-y plane")
    _require(abs(plane.time - 1) < 1e-6, "the snapshot at t = 1")
    row = wall_row(plane)
    error = reference.wall_error(row["x"], row["rho"])
    x, density = reference.ZHOU_WALL_DENSITY.T
    return [Chart("x", "rho", [Curve(row["x"], row["rho"], f"wall error {100 * error:.2f} %"),
                               Curve(x, density, "Zhou et al. (2018)", "published")],
                  "next to the bottom wall")]


COMPARISONS: dict[str, Callable[[Results, Snapshot], list[Chart]]] = {
    "blasius": blasius, "ghia": ghia, "riemann": riemann, "suction": suction, "zhou": zhou}


def _abscissa_in(table: Table, chart: Chart) -> Array | None:
    if chart.x in table:
        return table[chart.x]
    for name, pair in chart.other_abscissas.items():
        if name in table:
            return np.asarray(interp1d(*pair, fill_value="extrapolate")(table[name]))
    return None


def overlay_file(name: str, results: Results, charts: Sequence[Chart]) -> None:
    """Adds the points of a CSV file to each chart whose two columns it has."""
    paths = [path for path in (Path(name), results.directory / name) if path.is_file()]
    _require(paths, f"to be a CSV file or one of {', '.join(COMPARISONS)}")
    table = read_user_table(paths[0], {axis for chart in charts
                                       for axis in (chart.x, chart.y, *chart.other_abscissas)})
    matches = [(chart, x) for chart in charts
               if chart.y in table and (x := _abscissa_in(table, chart)) is not None]
    _require(matches, f"the two columns of one chart, such as x and cf, but has {', '.join(table)}")
    for chart, x in matches:
        _require(np.isfinite(x + table[chart.y]).any(), f"a row with {chart.x} and {chart.y}")
        chart.curves.append(Curve(x, table[chart.y], literal(paths[0].stem), "published"))
