"""Shocks under the default method."""

import numpy as np

from relaxflow.plot.charts import Chart, Curve, draw_charts
from relaxflow.plot.maps import Map

from ..study import Study, percent

TUBE = """
    set Dimension = 1
    subsection Boundary left
      set Type = extrapolate
    end
    subsection Boundary right
      set Type = extrapolate
    end
    subsection Output
      set Cell table = true
    end
"""

# Shu and Osher, J. Comput. Phys. 83 (1989) 32.
SHU_OSHER = {"Mesh/Lower corner": -5, "Mesh/Upper corner": 5, "Time/End": 1.8,
             "Initial state/Values":
             "x < -4 ? 3.857143 : 1 + 0.2*sin(5*x); x < -4 ? 2.629369 : 0; x < -4 ? 10.33333 : 1"}

# Quirk, Int. J. Numer. Meth. Fluids 18 (1994) 555: a shock at Mach 3 that hardly moves.
SLOW_SHOCK = {"Mesh/Cells": 200, "Time/End": 1.5, "Initial state/Values":
              "x < 0.6 ? 3.86 : 1; x < 0.6 ? -0.81 : -3.44; x < 0.6 ? 10.33 : 1"}


def measure(study: Study) -> None:
    waves = {n: study.run(TUBE, {**SHU_OSHER, "Mesh/Cells": n}).table("cells") for n in (3200, 400)}
    slow = study.run(TUBE, SLOW_SHOCK).table("cells")
    behind = slow["rho"][(0.4 < slow["x"]) & (slow["x"] < 0.73)]
    study.text(
        f"Behind the slow shock, the density ripples by ±{percent(np.ptp(behind) / 2 / 3.86)}.")
    study.figure("shocks", draw_charts([
        Chart("x", "rho",
              [Curve(each["x"], each["rho"], f"{n} cells") for n, each in waves.items()],
              "Shu and Osher's problem"),
        Chart("x", "rho", [Curve(slow["x"], slow["rho"], "200 cells")], "A slow shock")]),
        "The density behind two shocks")
    run = study.run("prm/double_mach.prm", {"Mesh/Cells": study.size("384, 120", "64, 20")})
    study.figure("double_mach",
                 Map(run.snapshot(), (0, 3, 0, 1)).fields(["rho"], "", np.linspace(2, 22, 30)),
                 "The density in the double Mach reflection")
