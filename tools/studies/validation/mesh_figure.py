"""The figure of the page on meshes."""

from matplotlib.figure import Figure

from relaxflow.plot.maps import Map, Window

from ..runner import Settings
from ..study import Study

PAGE = "meshes.md"
AT_START: Settings = {"Time/End": 0, "Time/Steady tolerance": 0, "Refinement/Levels": 0}
MESHES: dict[str, tuple[str, Window | None]] = {
    "A box with clusters": ("prm/flat_plate_adaptive.prm", None),
    "A C-grid from Gmsh": ("prm/lesson/airfoil.prm", (-0.4, 1.4, -0.6, 0.6)),
    "Triangles, split into quadrilaterals": ("prm/cylinder_triangles.prm", (-1.5, 1.5, -1, 1)),
    "A generator's mesh with a warp": ("prm/nozzle.prm", None)}


def measure(study: Study) -> None:
    figure = Figure(figsize=(8.4, 6), layout="constrained")
    for axes, (title, (case, window)) in zip(figure.subplots(2, 2).flat, MESHES.items()):
        view = Map(study.run(case, AT_START).snapshot(), window)
        view.frame(axes)
        view.draw_mesh(axes)
        axes.set_title(title, fontsize="medium")
    study.figure("meshes", figure, "Four kinds of base mesh")
