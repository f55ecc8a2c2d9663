"""The fixture `relaxflow`, which runs the program in the test's own directory.

    def test_something(relaxflow):
        run = relaxflow("set Dimension = 1 ...", {"Mesh/Cells": 64}, ranks=2)
        assert run.summary["steps"] > 0 and run.table("cells")["rho"].min() > 0

The environment variable RELAXFLOW names the program; the default is build/relaxflow.
"""

import csv
import json
import os
import subprocess
import textwrap
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("RELAXFLOW", ROOT / "build" / "relaxflow")).resolve()
# The seconds after which a run counts as hung. CTest allows a build with checks more.
TIMEOUT = float(os.environ.get("RELAXFLOW_TIMEOUT", 300))
ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # On one machine, the search for fast networks only costs time.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    **os.environ,
}


@dataclass
class Run:
    """A process that has ended, and the files that it left."""

    status: int
    stdout: str
    stderr: str
    directory: Path

    @property
    def summary(self):
        return json.loads((self.directory / "summary.json").read_text(encoding="utf-8"))

    def table(self, name):
        """The columns of NAME.csv by their headings."""
        with open(self.directory / f"{name}.csv", newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        values = np.array([[float(entry or "nan") for entry in row] for row in rows])
        return dict(zip(header, values.reshape(len(rows), len(header)).T))

    def snapshots(self):
        """The time and the file of each entry of solution.pvd."""
        entries = ElementTree.parse(self.directory / "solution.pvd").iter("DataSet")
        return [(float(e.get("timestep")), self.directory / e.get("file")) for e in entries]

    def files(self):
        """The bytes of every file by its relative path."""
        paths = [path for path in self.directory.rglob("*") if path.is_file()]
        return {str(path.relative_to(self.directory)): path.read_bytes() for path in paths}

    def cells(self):
        """The columns of cells.csv, with the rows sorted by z, then y, then x."""
        table = self.table("cells")
        order = np.lexsort([table[axis].round(12) for axis in "xyz" if axis in table])
        return {name: column[order] for name, column in table.items()}


class Program:
    """Runs cases with `folder` as the working directory."""

    root = ROOT
    plugins = Path(os.environ.get("RELAXFLOW_BUILD_DIR", PROGRAM.parent)) / "plugins"

    def __init__(self, folder):
        self.folder = folder

    def write(self, text, name="case.prm"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    def start(self, case, settings=None, *, options=(), ranks=1, output="out", environment=(),
              **popen):
        """Start a case, which is a Path, the text of a file, or None, without waiting."""
        command = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        command.append(PROGRAM)
        if case is not None:
            command.append(case if isinstance(case, Path) else self.write(case))
            command += ["--output", output] if output else []
        for name, value in (settings or {}).items():
            command += ["--set", f"{name}={value}"]
        return subprocess.Popen(
            command + [str(option) for option in options], cwd=self.folder,
            env={**ENVIRONMENT, **dict(environment)}, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8", errors="replace",
            **popen)

    def wait(self, process, *, output="out", status=0, timeout=TIMEOUT):
        """Wait for the exit `status`, or for any if that is None."""
        try:
            stdout, stderr = process.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            process.terminate()  # Lets mpirun take its ranks along.
            try:
                process.wait(10)
            finally:
                process.kill()
            raise
        assert status is None or process.returncode == status, stdout + stderr
        return Run(process.returncode, stdout, stderr, self.folder / (output or ""))

    def __call__(self, case, settings=None, *, output="out", status=0, timeout=TIMEOUT, **how):
        process = self.start(case, settings, output=output, **how)
        return self.wait(process, output=output, status=status, timeout=timeout)


@pytest.fixture
def relaxflow(tmp_path):
    return Program(tmp_path)
