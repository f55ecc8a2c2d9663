"""Newton's method."""

from ..runner import Run, Settings, without_scheme
from ..study import Study
from .tube import TARGET_HEADINGS

BUDGET = 20000
AUTO = {"Time/Steady tolerance": "auto"}


def seconds(run: Run) -> float:
    """Infinite unless the run has converged."""
    return float(run.summary["seconds_stepping"] if run.summary["reason"] == "steady" else "inf")


def measure_cases(study: Study) -> None:
    marching = {"Scheme/Method": "imex grp", "Time/Steady tolerance": 0, "Time/Step limit": 500}
    rows = []
    for name in study.size(["naca0012", "cylinder_mach8", "plate_mach4", "compression_ramp"],
                           ["plate_mach4"]):
        run, marched = study.run(f"prm/{name}.prm"), study.run(f"prm/{name}.prm", marching,
                                                               statuses=(3,))
        steps = seconds(run) * marched.rate / run.summary["cells"]
        rows.append([f"`prm/{name}.prm`", run.summary["cells"], f"{seconds(run):.1f}",
                     f"{steps:.0f}",
                     study.meets(steps <= BUDGET)])
    study.table(["Case", "Cells", "Seconds", "In steps of `imex grp`", f"At most {BUDGET}"], rows)


def plate(factor: float) -> Settings:
    return {"Mesh/Cells": f"{141 * factor:.0f}, {106 * factor:.0f}",
            "Mesh/Cluster width x": 2e-3 / factor, "Mesh/Cluster width y": 1e-4 / factor}


def cube(cells: int) -> Settings:
    """The cavity at Re = 100, periodic in z."""
    return {**AUTO, "Dimension": 3, "Constants": "Re=100",
            "Mesh/Cells": f"{cells}, {cells}, {cells}",
            "Mesh/Lower corner": "0, 0, 0", "Mesh/Upper corner": "1, 1, 1", "Mesh/Periodic": "z",
            "Initial state/Values": "1; 0; 0; 0; T0", "Boundary top/Velocity": "1; 0; 0"}


def kilobytes(small: Run, large: Run) -> float:
    """For each further cell."""
    more = {key: large.summary[key] - small.summary[key] for key in ("peak_memory", "cells")}
    return float(more["peak_memory"] / more["cells"] / 1e3)


def measure(study: Study) -> None:
    measure_cases(study)

    cavity, rows = without_scheme("prm/cavity.prm"), []
    slow_flows: list[tuple[str, str, Settings, str]] = [
        ("cavity at Re 1000", cavity, {**AUTO, "Mesh/Cells": "64, 64"}, "Re=1000"),
        ("cylinder at Re 40", "prm/cylinder.prm", {**AUTO, "Mesh/Global refinements": 0}, "Re=40")]
    for name, case, settings, reynolds in slow_flows:
        slow, fast = (seconds(study.run(case, {**settings, "Constants": f"{reynolds}, Ma={mach}"}))
                      for mach in (0.02, 0.15))
        rows.append([f"Cost of the {name}, at Mach 0.02 over Mach 0.15", f"{slow / fast:.2f}",
                     "≤ 3",
                     study.meets(slow <= 3 * fast)])

    small, large = (study.run("prm/plate_mach4.prm", plate(factor))
                    for factor in study.size((1, 10**0.5), (0.3, 0.6)))
    growth = seconds(large) / large.summary["cells"] / (seconds(small) / small.summary["cells"])
    cubes = [study.run(cavity, cube(cells)) for cells in study.size((8, 24), (4, 8))]
    study.table(TARGET_HEADINGS, [
        *rows,
        [f"Cost a cell on the plate, {large.summary['cells']} cells over {small.summary['cells']}",
         f"{growth:.2f}", "≤ 3", study.meets(growth <= 3)],
        ["kB a cell in 2-D", f"{kilobytes(small, large):.1f}", "≤ 10",
         study.meets(kilobytes(small, large) <= 10)],
        ["kB a cell in 3-D", f"{kilobytes(*cubes):.1f}", "", ""]])
