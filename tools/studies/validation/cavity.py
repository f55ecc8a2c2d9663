"""Lid-driven cavity."""

import numpy as np

from relaxflow import reference
from relaxflow.plot.charts import combine, draw_charts
from relaxflow.plot.comparisons import center_line, ghia
from relaxflow.plot.maps import Map

from ..runner import Run
from ..study import Study
from .paper import run_both, steps_are_within

TARGETS = {400: 0.02, 1000: 0.03}


def distance_from_ghia(run: Run, reynolds: int) -> float:
    """The largest over the points of both center lines."""
    distances = []
    for component in "uv":
        positions, published = reference.ghia(component, reynolds)
        distances += list(center_line(run.snapshot(), component, positions) - published)
    return float(np.abs(distances).max())


def measure(study: Study) -> None:
    rows, charts = [], []
    for reynolds, target in TARGETS.items():
        settings: dict[str, object] = study.size({}, {"Mesh/Cells": "24,24", "Time/End": 10})
        runs = run_both(study, "prm/cavity.prm", settings | {"Physics/Viscosity": 1 / reynolds})
        for label, run in runs.items():
            distance = distance_from_ghia(run, reynolds)
            rows.append([label, reynolds, run.summary["steps"], f"{distance:.4f}", target,
                         study.meets(distance <= target and steps_are_within(runs, label, 1))])
        charts += combine({label: ghia(run, run.snapshot()) for label, run in runs.items()})
    study.table(["Settings", "Re", "Steps", "Largest distance", "Target", "Met"], rows)
    study.figure("cavity", draw_charts(charts), "The center lines beside the points of Ghia et al.")
    study.figure("cavity_streamlines", Map(runs["paper's"].snapshot()).streamlines(),
                 "Streamlines at Re = 1000")
