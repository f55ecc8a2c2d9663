"""Local time steps."""

import numpy as np

from ..runner import Run, Settings
from ..study import Study, percent
from ..validation.viscous_shock_tube import wall_error
from .tube import TARGET_HEADINGS, default_tube, tube


def both_ways(study: Study, case: str, settings: Settings, local: str) -> tuple[Run, Run]:
    return (study.run(case, {**settings, "Time/Local steps": "false"}),
            study.run(case, {**settings, "Time/Local steps": local}))


def gain(common: Run, local: Run) -> float:
    return common.cost.wall_seconds / local.cost.wall_seconds


def cylinder(study: Study) -> list[list[object]]:
    short = {"Time/End": 0.5, "Output/Average from": 0.1}
    common, local = both_ways(study, "prm/cylinder_re100.prm", study.size({}, short), "auto")
    rows: list[list[object]] = []
    for label, name, expected, allowed in (
            ("Strouhal number", "cylinder_strouhal_number", 0.165, 0.02),
            ("mean drag", "cylinder_mean_drag_coefficient", 1.32, 0.03)):
        value, other = (run.quantities.get(name) or np.nan for run in (local, common))
        rows.append([f"Cylinder at Re 100: {label}, which is {other:.4g} with one step for all",
                     f"{value:.4g}", f"{expected} ± {percent(allowed, 0)}",
                     study.meets(abs(value / expected - 1) <= allowed)])
    fewer = common.summary["cell_updates"] / local.summary["cell_updates"]
    return [*rows, [f"The same: gain in time, from {fewer:.1f} times fewer updates",
                    f"{gain(common, local):.2f}", "≥ 2.5", study.meets(gain(common, local) >= 2.5)]]


def adaptive_tube(study: Study) -> list[list[object]]:
    """The default against the case with the paper's settings, whose wall error is 1.5 % too."""
    levels = study.size(3, 1)
    papers = study.run("prm/viscous_shock_tube_adaptive.prm", {"Refinement/Levels": levels})
    coarse, fine = (study.run(default_tube(), tube(64) | {"Refinement/Levels": count})
                    for count in (levels, levels + 1))
    seconds, allowed = coarse.cost.wall_seconds, papers.cost.wall_seconds / 4
    return [["Shock tube, 64×32 cells and three levels: wall error",
             percent(wall_error(coarse), 2), "≤ 1.5 %", study.meets(wall_error(coarse) <= 0.015)],
            [f"The same: seconds, against {4 * allowed:.0f} for `viscous_shock_tube_adaptive.prm` "
             "with three levels", f"{seconds:.1f}", f"≤ {allowed:.1f}",
             study.meets(seconds <= allowed)],
            [f"With four levels, in {fine.cost.wall_seconds:.0f} s: wall error",
             percent(wall_error(fine), 2), "≤ 0.5 %", study.meets(wall_error(fine) <= 0.005)]]


def blast(study: Study) -> list[list[object]]:
    levels = {"Refinement/Levels": study.size(5, 1)}
    common, local = both_ways(study, "prm/blast.prm", levels, "true")
    x, y = np.meshgrid(*[np.linspace(-0.999, 0.999, 500)] * 2)
    plain, other = (run.snapshot().sample(x, y)["rho"] for run in (common, local))
    difference = float(np.abs(other - plain).mean() / plain.mean())
    return [["Blast with five levels and `Local steps = true`: change of ρ in L1",
             percent(difference, 2), "≤ 1 %", study.meets(difference <= 0.01)],
            ["The same: gain in time", f"{gain(common, local):.2f}", "", ""]]


def measure(study: Study) -> None:
    study.table(TARGET_HEADINGS, [*cylinder(study), *adaptive_tube(study), *blast(study)])
