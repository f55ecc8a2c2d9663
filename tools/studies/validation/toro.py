"""Toro's Riemann problems."""

import numpy as np

from relaxflow.plot.charts import Chart, Curve, draw_charts
from relaxflow.reference import TORO

from ..runner import Run, without_scheme
from ..study import Study, percent


def solve(study: Study, number: int, viscosity: float, cells: int) -> Run:
    test = TORO[number]
    values = "; ".join(f"x < 0.5 ? {left} : {right}"
                       for left, right in zip(test.problem.left, test.problem.right))
    return study.run(without_scheme("prm/sod.prm"), {
        "Initial state/Values": values, "Physics/Viscosity": viscosity, "Mesh/Cells": cells,
        "Time/End": test.end, "Output/Cell table": True})


def star_error(run: Run, number: int) -> float:
    """Of the median pressure over the cells that lie between the two outer waves."""
    test, cells = TORO[number], run.table("cells")
    exact = test.problem.sample((cells["x"] - 0.5) / test.end)[2]
    is_star = np.isclose(exact, test.problem.star()[0], rtol=1e-9)
    return float(np.median(cells["p"][is_star]) / test.star_pressure - 1)


def measure(study: Study) -> None:
    meshes = study.size([400, 1600, 6400], [400])
    rows, charts = [], []
    for number, test in TORO.items():
        for cells in meshes if number == 2 else meshes[:1]:
            errors = [star_error(solve(study, number, mu, cells), number) for mu in (0, 1e-5)]
            rows.append([number, cells, *(percent(error, 2) for error in errors)])
        table = solve(study, number, 0, 400).table("cells")
        exact = test.problem.sample((table["x"] - 0.5) / test.end)[0]
        charts.append(Chart("x", "rho", [Curve(table["x"], table["rho"], "400 cells"),
                                         Curve(table["x"], exact, "exact", "exact")],
                            f"Test {number}"))
    study.table(["Test", "Cells", "Star pressure, μ = 0", "μ = 1e-5"], rows)
    study.figure("toro", draw_charts(charts), "The density at μ = 0")
