"""Against rhoCentralFoam."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from relaxflow import reference

from ..runner import ENVIRONMENT, Cost, StudyError, execute
from ..study import Study, percent
from ..validation.viscous_shock_tube import wall_error
from .machine import processor
from .tube import TARGET_HEADINGS, fastest, millions, whole_run

TARGET_ERROR = 0.102
FAST_CASE = "prm/viscous_shock_tube_fast.prm"


@dataclass
class Result:
    """Of either program on the viscous shock tube."""

    cells: int
    steps: int
    wall_error: float
    seconds: float
    rate: float

    def entries(self) -> list[object]:
        return [self.cells, self.steps, percent(self.wall_error), f"{self.seconds:.3g}",
                millions(self.rate)]


def run_peer(study: Study, n: int) -> Result:
    """Its run is kept for as long as the processor is the same."""
    def make(folder: Path) -> Cost:
        if not shutil.which("rhoCentralFoam"):
            raise StudyError("rhoCentralFoam is missing: tools/install-packages benchmark")
        shutil.copytree(Path(__file__).with_name("rhoCentralFoam"), folder, dirs_exist_ok=True)
        blocks = folder / "system" / "blockMeshDict"
        blocks.write_text(blocks.read_text().replace("@NX@", str(n)).replace("@NY@", str(n // 2)))
        home = {"WM_PROJECT_DIR": ENVIRONMENT.get("WM_PROJECT_DIR", "/usr/share/openfoam")}
        for tool in ("blockMesh", "setFields"):
            execute([tool], folder / f"log.{tool}", environment=home)
        return execute(["rhoCentralFoam"], folder / "log.rhoCentralFoam", environment=home)

    folder, cost = study.runner.keep(f"rhoCentralFoam-{n}", make, processor())
    steps = len(re.findall(r"(?m)^Time = ", (folder / "log.rhoCentralFoam").read_text()))
    # blockMesh numbers the cells along x first, so the list begins with the bottom row.
    density = (folder / "1" / "rho").read_text().split("\n(\n")[1].split()[:n]
    error = reference.wall_error((np.arange(n) + 0.5) / n, np.array(density, dtype=float))
    cells = n * (n // 2)
    return Result(cells, steps, error, cost.wall_seconds, cells * steps / cost.cpu_seconds)


def measure(study: Study) -> None:
    coarse, fine = (run_peer(study, n) for n in study.size((200, 400), (24, 48)))
    runs = [whole_run(study), fastest(study, FAST_CASE, {})]
    plain, fast = (Result(run.summary["cells"], run.summary["steps"], wall_error(run),
                          run.cost.wall_seconds, run.rate) for run in runs)
    study.table(["Run, on one core", "Cells", "Steps", "Wall error", "Seconds", "Updates a second"],
                [["rhoCentralFoam", *coarse.entries()], ["rhoCentralFoam", *fine.entries()],
                 ["`prm/viscous_shock_tube.prm`", *plain.entries()],
                 [f"`{FAST_CASE}`", *fast.entries()]])
    rates, sooner = plain.rate / coarse.rate, fine.seconds / fast.seconds
    study.table(TARGET_HEADINGS, [
        ["Update rate over the peer's, on the same mesh", f"{rates:.1f}", "≥ 20",
         study.meets(rates >= 20)],
        [f"The peer's time to a wall error of {percent(TARGET_ERROR)} over ours", f"{sooner:.0f}",
         "≥ 100", study.meets(sooner >= 100 and fast.wall_error <= TARGET_ERROR)]])
