"""Steady states."""

from ..runner import Run
from ..study import Study, percent
from ..validation.cavity import distance_from_ghia
from ..validation.flat_plate import distances_from_blasius


def plate_error(run: Run) -> float:
    return distances_from_blasius(run)[2]


def cavity_error(run: Run) -> float:
    return distance_from_ghia(run, 400)


def measure(study: Study) -> None:
    # Marching gets the loosest tolerance at which it has settled, and the iteration a tighter one.
    cases = [("Flat plate", "prm/flat_plate.prm", 1e-5, plate_error,
              {"Mesh/Cells": "26,12", "Mesh/Cluster width x": 0.8, "Mesh/Cluster width y": 0.2}),
             ("Cavity", "prm/cavity.prm", 1e-3, cavity_error, {"Mesh/Cells": "24,24"})]
    rows = []
    for name, case, tolerance, error, small in cases:
        runs = {method: study.run(case, study.size({}, small) | {
            "Time/End": 1000, "Time/Steady method": method, "Time/Steady tolerance": limit})
            for method, limit in (("marching", tolerance), ("implicit", tolerance / 10))}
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
