"""Steady states."""

from collections.abc import Callable

from ..runner import Run, Settings
from ..study import Study, percent
from ..validation.cavity import distance_from_ghia
from ..validation.flat_plate import distances_from_blasius


def plate_error(run: Run) -> float:
    return distances_from_blasius(run)[2]


def cavity_error(run: Run) -> float:
    return distance_from_ghia(run, 400)


def measure(study: Study) -> None:
    # Marching stops at the time by which the flow has settled, however large its residual.
    cases: list[tuple[str, str, float, float, Callable[[Run], float], Settings]] = [
        ("Flat plate", "prm/flat_plate.prm", 350, 1e-6, plate_error,
         {"Mesh/Cells": "26,12", "Mesh/Cluster width x": 0.8, "Mesh/Cluster width y": 0.2}),
        ("Cavity", "prm/cavity.prm", 40, 1e-4, cavity_error, {"Mesh/Cells": "24,24"})]
    rows = []
    for name, case, end, tolerance, error, small in cases:
        runs = {method: study.run(case, {**(small if study.small else {}), "Time/End": end,
                                         "Time/Steady tolerance": limit})
                for method, limit in (("marching", 0), ("implicit", tolerance))}
        marched = runs["marching"]
        for method, run in runs.items():
            share = run.cost.cpu_seconds / marched.cost.cpu_seconds
            is_met = (run.summary["reason"] == "steady" and share <= 0.2
                      and error(run) <= error(marched) + 0.002)
            rows.append([name, method, f"{run.summary['residual']:.0e}", run.summary["steps"],
                         percent(error(run), 2), f"{run.cost.cpu_seconds:.1f}",
                         *(["", ""] if run is marched else
                           [f"1/{1 / share:.0f}", study.meets(is_met)])])
    study.table(["Case", "Method", "Residual", "Steps", "Error", "CPU seconds", "Share", "Met"],
                rows)
