"""Memory and set-up."""

from ..runner import Run
from ..study import Study
from .tube import CASE, duct, tube

STEPS = 4


def megabytes(run: Run) -> str:
    return f"{run.summary['peak_memory'] / 1e6:.0f}"


def measure_growth(study: Study) -> None:
    """Each figure is counted from that of a mesh of a few cells: the program's own."""
    rows = []
    for name, make, sizes, target in (("2-D", tube, study.size((400, 1264), (128, 256)), 2),
                                      ("3-D", duct, study.size((64, 128), (24, 32)), 5)):
        bare = study.run(CASE, make(8, STEPS), ranks=1).summary
        for size in sizes:
            run = study.run(CASE, make(size, STEPS), ranks=1)
            cells = run.summary["cells"] - bare["cells"]
            kilobytes = (run.summary["peak_memory"] - bare["peak_memory"]) / cells / 1e3
            setup = (run.summary["seconds"]["setup"] - bare["seconds"]["setup"]) / cells
            rows.append([name, run.summary["cells"], f"{1e6 * setup:.1f}", megabytes(run),
                         f"{kilobytes:.2f}", f"≤ {target}", study.meets(kilobytes <= target)])
    study.table(["Mesh", "Cells", "Set-up, µs a cell", "Peak, MB", "kB a cell", "Target", "Met"],
                rows)


def measure_ranks(study: Study) -> None:
    side = study.size(256, 32)
    meshes = {x * y: (x * side, y * side) for x, y in ((1, 1), (2, 1), (2, 2), (4, 2))}

    def run(mesh: tuple[int, int], ranks: int) -> Run:
        return study.run(CASE, tube(mesh[0], STEPS) | {"Mesh/Cells": f"{mesh[0]},{mesh[1]}"},
                         ranks=ranks)

    ranks = study.size(list(meshes), [1, 2])
    study.table(["Largest peak of a rank in MB, on so many ranks", *map(str, ranks)], [
        ["32 cells in all", *(megabytes(run((8, 4), n)) for n in ranks)],
        [f"{side**2} cells for each rank", *(megabytes(run(meshes[n], n)) for n in ranks)],
        [f"{8 * side**2} cells in all", *(megabytes(run(meshes[8], n)) for n in ranks)]])


def measure(study: Study) -> None:
    measure_growth(study)
    measure_ranks(study)
