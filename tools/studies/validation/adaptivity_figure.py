"""The figure of the page on adaptivity."""

from matplotlib.figure import Figure

from relaxflow.plot.maps import Map

from ..study import Study

PAGE = "adaptivity.md"


def measure(study: Study) -> None:
    run = study.run("prm/blast.prm", {"Time/End": 0.12, "Refinement/Levels": study.size(3, 1)})
    view = Map(run.snapshot(), (0, 1, 0, 1))
    figure = Figure(figsize=(9.6, 4.1), layout="constrained")
    flow, cells = figure.subplots(1, 2)
    for axes in (flow, cells):
        view.frame(axes)
        axes.set_box_aspect(1)
    view.draw_field(flow, "rho")
    view.draw_mesh(cells)
    study.figure("adaptivity", figure, "A quarter of the blast at t = 0.12, and its cells")
