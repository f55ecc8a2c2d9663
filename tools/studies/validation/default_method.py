"""The default method on flows beyond the paper's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from relaxflow.plot.comparisons import center_line
from relaxflow.results import Table

from ..runner import Run, Settings, without_scheme
from ..study import Study, percent
from . import cylinder, taylor_green
from .viscous_shock_tube import wall_error

# Botella and Peyret, Computers & Fluids 27 (1998) 421: the least u on the centre line at Re = 1000.
CAVITY_MINIMUM = -0.38857

Runner = Callable[[str, Settings], Run]


@dataclass
class Finding:
    """A figure, and the bound on its size."""

    name: str
    value: float
    bound: float
    form: Callable[[float], str] = lambda share: percent(share, 2)


def viscosity_felt(history: Table, viscosity: float) -> float:
    """Over the true one, from the decay of the two-dimensional Taylor-Green vortex."""
    energy = history["kinetic_energy"]
    return float(np.log(energy[0] / energy[-1]) / (4 * viscosity * history["time"][-1]))


def conducted_heat(hot: float) -> float:
    """Through prm/heated_box.prm, in W/m."""
    return 1.8e-5 * 3.5 * 287.05 / 0.72 * (hot - 300)


def plate_errors(quantities: dict[str, float], reynolds: float) -> tuple[float, float]:
    """Of the friction and the heat flux at x = 0.8 in prm/plate_mach4.prm."""
    root = (0.8 * reynolds)**0.5
    return (quantities["wall_probe2_cf"] * root / 0.63682 - 1,
            quantities["wall_probe2_ch"] * root / -0.33354 - 1)


def vortices(run: Runner) -> Iterator[Finding]:
    for mach in (0.1, 0.01):
        history = run("prm/taylor_green_2d.prm", {"Constants": f"Ma={mach}"}).table("statistics")
        yield Finding(f"2-D Taylor–Green vortex at Mach {mach}: viscosity felt",
                      viscosity_felt(history, 1e-3) - 1, 0.03)
    errors = run("prm/isentropic_vortex.prm", {}).summary["errors"]
    yield Finding("Isentropic vortex: L2 error of ρ", errors["rho"]["L2"], 1.2e-3, "{:.1e}".format)


def hot_walls(run: Runner) -> Iterator[Finding]:
    for hot in (450, 1500):
        box = run("prm/heated_box.prm", {"Constants": f"Th={hot}"})
        yield Finding(f"Heated box, top at {hot} K: heat flow",
                      -box.quantities["bottom_heat_flow"] / conducted_heat(hot) - 1, 0.01)
        history = box.table("statistics")
        speed = max(abs(history[f"{end}_{axis}"][-1]) for end in ("min", "max") for axis in "uv")
        yield Finding("The same: largest speed at the end, m/s", speed, 1e-2, "{:.0e}".format)
    for cells in (32, 256):
        history = run("prm/hot_wall_start.prm", {"Mesh/Cells": cells}).table("statistics")
        yield Finding(f"Start beside a wall at 2500 K, {cells} cells: hottest gas, K",
                      history["max_T"].max(), 2625, "{:.0f}".format)


def steady_flows(run: Runner) -> Iterator[Finding]:
    friction, heat = plate_errors(run("prm/plate_mach4.prm", {}).quantities, 1e5)
    yield Finding("Plate at Mach 4: friction at x = 0.8", friction, 0.015)
    yield Finding("The same: heat flux", heat, 0.015)
    for mach in (0.15, 0.05):
        cavity = run(without_scheme("prm/cavity.prm"), {
            "Constants": f"Re=1000, Ma={mach}", "Mesh/Cells": "64,64",
            "Time/Steady tolerance": "auto"})
        least = center_line(cavity.snapshot(), "u", np.linspace(0.1, 0.3, 201)).min()
        yield Finding(f"Cavity at Re 1000 and Mach {mach}, 64²: least u on the centre line",
                      least / CAVITY_MINIMUM - 1, 0.04)
    body = run("prm/cylinder.prm", {"Mesh/Global refinements": 0})
    yield Finding("Cylinder at Re 40, not refined: drag",
                  body.quantities["cylinder_drag_coefficient"] / cylinder.DRAG - 1, 0.02)
    yield Finding("The same: length of the wake",
                  cylinder.wake_length(body) / cylinder.WAKE_LENGTH - 1, 0.06)


def costly_flows(run: Runner) -> Iterator[Finding]:
    loss, viscous = taylor_green.dissipations(run("prm/taylor_green.prm", {"Constants": "Ma=0.1"}))
    yield Finding("3-D Taylor–Green vortex at Mach 0.1: peak of −dE/dt",
                  loss.max() / taylor_green.PEAK - 1, 0.03)
    yield Finding("The same: peak of τ : ∇u", viscous.max() / taylor_green.PEAK - 1, 0.07)
    for cells, error, steps in ((200, 0.095, 1400), (400, 0.035, 2800)):
        tube = run(without_scheme("prm/viscous_shock_tube.prm"),
                   {"Mesh/Cells": f"{cells},{cells // 2}"})
        yield Finding(f"Viscous shock tube, {cells}×{cells // 2}: wall error", wall_error(tube),
                      error)
        yield Finding("The same: steps", tube.summary["steps"], steps, "{:.0f}".format)


def measure(study: Study) -> None:
    groups = study.size([vortices, hot_walls, steady_flows, costly_flows], [vortices])
    study.table(["Case and quantity", "Value or error", "Bound", "Met"], [
        [each.name, each.form(each.value), each.form(each.bound),
         study.meets(abs(each.value) <= each.bound)]
        for group in groups for each in group(study.run)])
