"""relaxflow-plot, and the Python package under it, on the output of small runs."""

import json

import numpy as np
import pytest

from relaxflow.plot import comparisons
from relaxflow.plot.command import main
from relaxflow.results import Results, read_table

# A linear field, at time zero, on a mesh with hanging faces.
RAMP = """
    set Dimension = {dimension}
    set Equation  = burgers
    subsection Mesh
      set Cells    = {cells}
      set Periodic = {axes}
    end
    subsection Initial state
      set Values = 1 + x + 2*y + 3*z
    end
    subsection Refinement
      set Levels    = 1
      set Indicator = none
      set Region    = abs(x - 0.5) < 0.1
    end
    subsection Time
      set End = 0
    end
"""


def ramp(relaxflow, dimension, **how):
    case = RAMP.format(dimension=dimension, cells=",".join("8" * dimension),
                       axes=",".join("xyz"[:dimension]))
    return Results(relaxflow(case, **how).directory)


def pictures(folder):
    return {path.stem for path in folder.glob("*.png")}


def test_an_adaptive_parallel_snapshot_is_sampled_exactly(relaxflow):
    results = ramp(relaxflow, 2, ranks=2)
    snapshot = results.snapshot()
    assert len(snapshot.centers) == results.summary["cells"] > 64
    x, y = np.random.default_rng(1).uniform(0.07, 0.93, (2, 200))
    assert snapshot.sample(x, y)["u"] == pytest.approx(1 + x + 2 * y, abs=1e-6)
    assert np.isnan(snapshot.sample(1.01, 0.5)["u"])


def test_samples_at_the_boundary_come_from_nearby_cells(relaxflow):
    bump = {"Mesh/Cells": "16,16", "Initial state/Values": "abs(x - 0.5) < 0.25",
            "Refinement/Region": "abs(x - 0.5) > 0.44"}
    snapshot = ramp(relaxflow, 2, settings=bump).snapshot()
    assert snapshot.sample(0.5, np.linspace(0.9, 0.999, 50))["u"] == pytest.approx(1)


@pytest.mark.parametrize("position", [0, 0.5, 1])
def test_a_slice_along_faces_has_one_layer_of_cells(relaxflow, position):
    plane = ramp(relaxflow, 3).snapshot().slice("y", position)
    assert plane.axes == "xz"
    assert sum(np.ptp(outline, axis=0).prod() for outline in plane.outlines()) == pytest.approx(1)
    y = (plane.values["u"] - 1 - plane.centers @ [1, 3]) / 2
    assert np.abs(y - position) == pytest.approx(0.5**plane.values["level"] / 16, abs=1e-6)


def test_the_riemann_solution_is_found_from_the_run(relaxflow):
    shifted = {"Initial state/Values": "x < 0.4013 ? 1 : 0.125; 0; x < 0.4013 ? 1 : 0.1"}
    results = Results(relaxflow(relaxflow.root / "prm/sod.prm", shifted).directory)
    computed, exact = comparisons.riemann(results, results.snapshot())[0].curves
    assert np.abs(np.interp(computed.x, exact.x, exact.y) - computed.y).mean() < 5e-3


def test_a_running_case_is_drawn_with_a_file_of_points(relaxflow, tmp_path, capsys):
    run = relaxflow(relaxflow.root / "prm/burgers.prm")
    (run.directory / "summary.json").write_text(json.dumps(run.summary | {"status": "running"}))
    rows = len(run.table("statistics")["step"])
    with open(run.directory / "statistics.csv", "a") as file:
        file.write("600,10.")
    assert len(read_table(run.directory / "statistics.csv")["step"]) == rows

    points = tmp_path / "measured $x$.csv"
    points.write_text("\ufeff# By hand\r\nx, u\r\n0.5,0.01\r\n")
    assert main([str(run.directory), "--reference", f"{points},ghia", "--format", "svg"]) == 0
    assert "measured" in (run.directory / "plots" / "solution.svg").read_text()
    assert "no comparison with ghia" in capsys.readouterr().err


def test_a_study_and_a_slice_are_drawn(relaxflow):
    study = relaxflow(relaxflow.root / "prm/burgers.prm", options=["--convergence", 2], output="s")
    cube = ramp(relaxflow, 3)
    assert main([str(study.directory), str(cube.directory), "--slice", "x=0.3"]) == 0
    assert {"convergence", "solution", "history"} <= pictures(study.directory / "plots")
    assert {"solution", "mesh", "profiles"} <= pictures(cube.directory / "plots")


def test_a_study_is_compared_by_its_last_run(relaxflow):
    case = relaxflow.root / "prm/burgers.prm"
    runs = relaxflow(case), relaxflow(case, options=["--convergence", 2], output="study")
    assert main([*(str(run.directory) for run in runs), "--compare"]) == 0
    assert "solution" in pictures(runs[0].directory / "plots" / "comparison")


def test_a_snapshot_in_several_pieces_is_read_whole(relaxflow):
    run = relaxflow(RAMP.format(dimension=2, cells="96, 64", axes="x, y"))
    snapshot = Results(run.directory).snapshot()
    assert len(snapshot.centers) == run.summary["cells"] > 2 * 4096
    assert snapshot.values["u"] == pytest.approx(1 + snapshot.centers @ [1, 2], rel=1e-6)


def test_bad_requests_name_their_cause(relaxflow, tmp_path, capsys):
    cube = str(ramp(relaxflow, 3).directory)
    for arguments, cause in [([str(tmp_path)], "no summary.json"),
                             ([cube, "--fields", "rho"], "no field rho"),
                             ([cube, "--slice", "z=2"], "not between 0 and 1"),
                             ([cube, "--window", "2", "3", "0", "1"], "no part of the solution")]:
        assert main(arguments) == 2
        assert cause in capsys.readouterr().err


def test_a_reference_file_that_cannot_be_read_fails_after_the_pictures(relaxflow, capsys):
    run = relaxflow(relaxflow.root / "prm/burgers.prm")
    points = relaxflow.write("x,u\n0,5,0,01\n", "points.csv")
    assert main([str(run.directory), "--reference", str(points)]) == 2
    assert "line 2 has 4 entries" in capsys.readouterr().err
    assert "solution" in pictures(run.directory / "plots")
