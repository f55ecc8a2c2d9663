"""Cylinder at Re 40."""

import numpy as np

from relaxflow.plot.maps import Map

from ..runner import Run
from ..study import Study, percent

# Gautier, Biau and Lamballais, Computers & Fluids 75 (2013) 103.
DRAG = 1.493
WAKE_LENGTH = 2.236


def wake_length(run: Run) -> float:
    """From the cylinder to where the flow along the axis turns downstream."""
    line = run.table("line-wake")
    last = np.flatnonzero(line["u"] < 0)[-1]
    return float(np.interp(0, line["u"][last:last + 2], line["s"][last:last + 2]))


def measure(study: Study) -> None:
    rows = []
    for refinements in study.size((0, 1), (0,)):
        run = study.run("prm/cylinder.prm", {"Mesh/Global refinements": refinements})
        drag, wake = run.quantities["cylinder_drag_coefficient"], wake_length(run)
        is_met = (run.summary["reason"] == "steady" and abs(drag / DRAG - 1) <= 0.03
                  and abs(wake / WAKE_LENGTH - 1) <= 0.05)
        rows.append([refinements, run.summary["cells"], f"{drag:.4f}", percent(drag / DRAG - 1),
                     f"{wake:.3f}", percent(wake / WAKE_LENGTH - 1),
                     study.meets(is_met) if refinements > 0 else ""])
    study.table(["Refinements", "Cells", "Drag coefficient", "Off by", "Wake length", "Off by",
                 "Met"], rows)
    study.figure("cylinder", Map(run.snapshot(), (-1.5, 4.5, -1.5, 1.5)).streamlines(),
                 "Streamlines round the cylinder")
