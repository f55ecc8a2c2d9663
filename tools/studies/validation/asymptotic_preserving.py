"""Asymptotic preservation."""

from fractions import Fraction

import numpy as np
from relaxflow.plot.charts import Chart, Curve, draw_charts

from ..study import Study

PAGE = "analysis.md"


def measure(study: Study) -> None:
    rows, charts = [], []
    for alpha in ("1/4", "1/3", "2/5"):
        curves = []
        for method in ("upwind dg0", "upwind dg1", "imex grp"):
            table = study.run("prm/asymptotic_preserving.prm",
                              {"Constants": f"alpha={alpha}", "Scheme/Method": method},
                              options=["--convergence", study.size("4", "2")]).table("convergence")
            errors = table["L1_u"]
            predicted = 3 - 1 / (2 * float(Fraction(alpha)))
            converges = np.all(np.diff(errors) < 0) and table["L1_u_order"][-1] > predicted - 0.15
            rows.append([alpha, method, *(f"{error:.2e}" for error in errors),
                         f"{table['L1_u_order'][-1]:.2f}",
                         study.meets(errors[-1] > errors[0] if "dg0" in method else converges)])
            curves.append(Curve(table["cells"], errors, method, "points"))
        charts.append(Chart("cells", "L1 error", curves, f"α = {alpha}", log_x=True, log_y=True))
    study.table(["α", "Method", *(f"{n:.0f} cells" for n in table["cells"]), "Order",
                 "As predicted"], rows)
    study.figure("asymptotic_preserving", draw_charts(charts), "The error along three paths")
