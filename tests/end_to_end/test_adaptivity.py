"""Adaptive runs, judged by exact solutions and invariants."""

import numpy as np
import pytest

from cases import COUETTE, FRONT, blast

TABLE = {"Output/Cell table": "true"}

STREAM = """
    subsection Physics
      set Viscosity = 0.01
    end
    subsection Time
      set End = 0.1
    end
"""


def stream(dimension):
    return TABLE | {
        "Dimension": dimension, "Mesh/Periodic": ",".join("xyz"[:dimension]),
        "Initial state/Values": ";".join(["1.3", *["0.7", "-0.4", "0.2"][:dimension], "2"]),
        "Refinement/Levels": 2}


def drift(run, name):
    totals = run.table("statistics")[name]
    return np.abs(totals / totals[0] - 1).max()


def conserves(run):
    names = [name for name in run.table("statistics") if name.startswith("total_")]
    return max(drift(run, names[0]), drift(run, names[-1])) < 1e-12


def test_hanging_faces_are_of_second_order(relaxflow):
    settings = {"Refinement/Levels": 1, "Refinement/Indicator": "none", "Time/End": 0.25,
                "Refinement/Region": "abs(x - 1) < 0.5 && y < 0.75", "Mesh/Cells": 32}
    run = relaxflow(relaxflow.root / "prm/manufactured.prm", settings,
                    options=["--convergence", 2])
    table = run.table("convergence")
    assert list(table["cells"]) == [1600, 6400]
    assert table["L1_rho_order"][1] > 1.8 and table["Linf_rho_order"][1] > 1.8


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_stream_stays_uniform_on_a_warped_mesh_that_changes(relaxflow, dimension):
    axes = "xyz"[:dimension]
    bump = "0.04*sin(2*pi*x)*sin(2*pi*y)"
    run = relaxflow(STREAM, stream(dimension) | {
        "Mesh/Type": "generator", "Mesh/Generator": "hyper_cube",
        "Mesh/Global refinements": 5 - dimension,
        "Mesh/Warp": ";".join(f"{axis} + {bump}" for axis in axes),
        "Refinement/Region": "abs(x - 0.1 - 5*t) < 0.15 && y + z < 0.4"})
    cells = run.table("cells")
    assert set(cells["level"]) == {0, 1, 2} and len(set(run.table("statistics")["cells"])) > 1
    for name, value in {"rho": 1.3, "u": 0.7, "v": -0.4, "p": 2}.items():
        assert np.abs(cells[name] - value).max() < 1e-12


def test_no_indicator_refines_a_uniform_state(relaxflow):
    run = relaxflow(STREAM, stream(2) | {
        "Mesh/Cells": 8, "Refinement/Indicator": "auto, shock, shear, vorticity, viscous flux"})
    assert set(run.table("statistics")["cells"]) == {64}


def test_a_blast_conserves_is_symmetric_and_has_one_mesh_on_any_ranks(relaxflow):
    settings = TABLE | {"Mesh/Cells": 16, "Refinement/Levels": 2, "Time/End": 0.5}
    runs = [relaxflow(relaxflow.root / "prm/blast.prm", settings, ranks=n, output=f"on-{n}")
            for n in (1, 2, 3)]
    cells = runs[0].cells()
    assert len(set(runs[0].table("statistics")["cells"])) > 3
    for run in runs:
        assert conserves(run)
        assert np.array_equal(run.table("statistics")["cells"],
                              runs[0].table("statistics")["cells"])
        assert np.array_equal(run.cells()["level"], cells["level"])
        assert np.abs(run.cells()["rho"] - cells["rho"]).max() < 1e-11
    for x, y in ((-cells["x"], cells["y"]), (cells["y"], cells["x"])):
        image = np.lexsort([x.round(12), y.round(12)])
        assert np.abs(cells["rho"][image] - cells["rho"]).max() < 1e-10


@pytest.mark.parametrize("dimension, cells, levels", [(1, 16, 3), (3, 6, 1)])
def test_other_dimensions_conserve(relaxflow, dimension, cells, levels):
    run = relaxflow(blast(dimension, cells), {"Refinement/Levels": levels, "Time/End": 0.2},
                    ranks=2)
    assert conserves(run) and run.table("cells")["level"].max() == levels


def test_fine_cells_follow_a_blob_across_a_periodic_corner(relaxflow):
    case = relaxflow.root / "prm/periodic_blob.prm"
    run = relaxflow(case, TABLE | {"Refinement/Levels": 2}, ranks=2)
    uniform = relaxflow(case, {"Refinement/Levels": 0, "Mesh/Cells": 64}, output="uniform")
    cells = run.table("cells")
    assert conserves(run)
    assert set(cells["level"][np.hypot(cells["x"] - 0.25, cells["y"] - 0.25) < 0.12]) == {2}
    assert cells["level"][np.hypot(cells["x"] - 0.7, cells["y"] - 0.7) < 0.12].max() < 2
    assert run.summary["errors"]["rho"]["L1"] < 1.2 * uniform.summary["errors"]["rho"]["L1"]


@pytest.mark.parametrize("dimension", [1, 2])
def test_a_mesh_coarsens_until_ranks_are_empty(relaxflow, dimension):
    run = relaxflow(blast(dimension, 1), {
        "Refinement/Levels": 3, "Refinement/Indicator": "none", "Refinement/Region": "t < 0.1",
        "Time/End": 6}, ranks=3)
    assert run.table("statistics")["cells"][0] == 8**dimension and run.summary["cells"] == 1
    assert conserves(run)


def test_a_front_never_leaves_the_finest_cells(relaxflow):
    front = "0.5 - 0.5*tanh(125*(x + 0.5 - t/2))"
    settings = {f"{section}/Values": front for section in (
        "Initial state", "Exact solution", "Boundary left", "Boundary right")}
    settings |= {"Physics/Viscosity": 0.002, "Time/End": 2}
    run = relaxflow(FRONT, settings | {"Refinement/Levels": 5})
    uniform = relaxflow(FRONT, settings | {"Mesh/Cells": 1024}, output="uniform")
    assert run.summary["cell_updates"] < 0.3 * uniform.summary["cell_updates"]
    assert run.summary["errors"]["u"]["Linf"] < 1.1 * uniform.summary["errors"]["u"]["Linf"]


def test_the_mesh_does_not_depend_on_the_units(relaxflow):
    def levels(length, density, speed):
        pressure = density * speed**2
        run = relaxflow(blast(1, 40), {
            "Mesh/Upper corner": length, "Refinement/Levels": 3,
            "Physics/Viscosity": 1e-4 * density * speed * length, "Time/End": 0.2 * length / speed,
            "Initial state/Values": f"{density}*(x < {length}/2 ? 1 : 0.125); 0;"
                                    f"{pressure}*(x < {length}/2 ? 1 : 0.1)"})
        return list(run.cells()["level"])

    plain = levels(1, 1, 1)
    assert set(plain) >= {1, 2, 3} and levels(1e-3, 1e-2, 340) == plain


def test_the_budget_is_kept_and_used(relaxflow):
    run = relaxflow(relaxflow.root / "prm/blast.prm", {
        "Mesh/Cells": 16, "Refinement/Maximum cells": 1500, "Time/End": 0.15})
    cells = run.table("statistics")["cells"]
    assert cells.max() <= 1500 and cells.mean() > 1000 and conserves(run)


def test_wall_indicators_meet_their_targets(relaxflow):
    settings = TABLE | {"Mesh/Cells": "4, 16", "Refinement/Levels": 3, "Time/End": 0.02,
                        "Refinement/Walls": "Bottom"}
    cells = relaxflow(COUETTE, settings | {
        "Refinement/Indicator": "wall distance", "Refinement/Wall distance": 0.125}).cells()
    assert set(cells["level"][cells["y"] < 0.125]) == {3}
    assert set(cells["level"][cells["y"] > 0.5]) == {0}

    run = relaxflow(COUETTE, settings | {
        "Refinement/Indicator": "y plus", "Refinement/Y plus": 0.03})
    assert 0.015 < run.table("wall-bottom")["y_plus"].max() <= 0.03
    assert run.table("wall-top")["y_plus"].min() > 0.06


@pytest.mark.parametrize("indicator", ["auto", "shear", "vorticity", "viscous flux", "shock"])
def test_indicators_find_a_shear_layer(relaxflow, indicator):
    cells = relaxflow(COUETTE, TABLE | {
        "Initial state/Values": "1; 0.25 + 0.25*tanh(25*(y - 0.5)); 0; 1", "Mesh/Cells": "4, 32",
        "Physics/Viscosity": 0.001, "Time/End": 0.01, "Refinement/Levels": 2,
        "Refinement/Indicator": indicator}).cells()
    distance = np.abs(cells["y"] - 0.5)
    assert set(cells["level"][distance < 0.03]) == {0 if indicator == "shock" else 2}
    assert set(cells["level"][distance > 0.35]) == {0}


def test_a_resumed_run_adapts_as_the_whole_run_does(relaxflow):
    case = relaxflow.root / "prm/blast.prm"
    settings = TABLE | {"Mesh/Cells": 16, "Refinement/Levels": 2, "Time/End": 0.2}
    whole = relaxflow(case, settings, output="whole")
    relaxflow(case, settings | {"Time/Step limit": 21}, status=3)
    resumed = relaxflow(case, settings, options=["--resume"])
    assert resumed.files()["cells.csv"] == whole.files()["cells.csv"]


def test_a_resumed_run_takes_up_more_levels(relaxflow):
    settings = {"Refinement/Indicator": "none", "Refinement/Region": 1}
    relaxflow(FRONT, settings | {"Refinement/Levels": 1, "Time/End": 0.1})
    run = relaxflow(FRONT, settings | {"Refinement/Levels": 3}, options=["--resume"])
    assert run.summary["cells"] == 32 * 8


@pytest.mark.parametrize("settings, words", [
    ({"Refinement/Maximum cells": 10}, "base mesh"),
    ({"Refinement/Levels": 20, "Refinement/Region": 1}, "memory"),
    ({"Refinement/Indicator": "wall distance", "Refinement/Walls": "botom"}, "bottom")])
def test_impossible_refinement_is_refused(relaxflow, settings, words):
    run = relaxflow(COUETTE, {"Refinement/Levels": 1} | settings, status=2)
    assert words in run.stderr and not run.directory.exists()
