"""The paper's cases on small meshes, against its tables and the exact solutions."""

import numpy as np
import pytest
from cases import orders

from relaxflow import reference


@pytest.mark.parametrize("k, steps, errors, order", [
    (1, [586, 2341, 9363], [4.019e-5, 1.017e-5, 2.557e-6], 1.99),
    (0.9, [487, 1814, 6770], [5.934e-5, 1.730e-5, 5.015e-6], 1.78)])
def test_burgers_gives_table_1(relaxflow, k, steps, errors, order):
    run = relaxflow(relaxflow.root / "prm/burgers.prm",
                    {"Scheme/Relaxation time": f"(h^2/mu)^{k}"}, options=["--convergence", 3])
    table = run.table("convergence")
    assert list(table["steps"]) == steps
    assert (table["L1_u"] <= errors).all()
    assert orders(run, "u") == pytest.approx(order, abs=0.05)


def test_manufactured_solution_gives_table_2(relaxflow):
    run = relaxflow(relaxflow.root / "prm/manufactured.prm", {"Mesh/Cells": "16, 16"},
                    options=["--convergence", 3])
    assert run.table("convergence")["L1_rho"] == pytest.approx([3.797e-3, 8.312e-4, 1.993e-4],
                                                               rel=0.05)


def test_sod_approaches_the_euler_solution(relaxflow):
    problem = reference.RiemannProblem(reference.GasState(1, 0, 1),
                                       reference.GasState(0.125, 0, 0.1))
    errors = []
    for viscosity in [2e-3, 5e-4, 5e-5]:
        cells = relaxflow(relaxflow.root / "prm/sod.prm",
                          {"Physics/Viscosity": viscosity, "Output/Cell table": "true"}).cells()
        errors.append(np.abs(cells["rho"] - problem.sample((cells["x"] - 0.5) / 0.2)[0]).mean())
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] <= 3.5e-3


def test_viscous_shock_tube_meets_zhous_wall_density(relaxflow):
    cells = relaxflow(relaxflow.root / "prm/viscous_shock_tube.prm",
                      {"Mesh/Cells": "200, 100", "Output/Cell table": "true"}).cells()
    assert reference.wall_error(cells["x"][:200], cells["rho"][:200]) <= 0.095


def test_cavity_meets_ghias_points(relaxflow):
    # The file's a = 2 is unstable at this Reynolds number on most meshes. This one exceeds the
    # speed of sound, and its relaxation time keeps the file's model error of 4 %.
    stable = {"Scheme/Relaxation speed": 7, "Scheme/Relaxation time": "0.04*mu/7^2"}
    n = 33
    cells = relaxflow(relaxflow.root / "prm/cavity.prm",
                      {"Physics/Viscosity": 0.01, "Mesh/Cells": f"{n}, {n}", "Time/End": 10,
                       "Scheme/CFL": 0.45, "Output/Cell table": "true", **stable}).cells()
    y, u = reference.ghia("u", 100)
    inside = (0 < y) & (y < 1)
    ours = np.interp(y, cells["y"][n // 2::n], cells["u"][n // 2::n])
    assert np.abs(ours - u)[inside].max() < 0.015


@pytest.mark.parametrize("method, order", [("upwind dg0", 1), ("upwind dg1", 2)])
def test_upwind_schemes_have_their_order_in_space(relaxflow, method, order):
    # With this epsilon, the model error and that of forward Euler are far below that in space.
    run = relaxflow(relaxflow.root / "prm/burgers.prm",
                    {"Scheme/Method": method, "Scheme/CFL": 0.2, "Mesh/Cells": 128,
                     "Scheme/Relaxation time": "h^2/mu" if order == 2 else 1e-2, "Time/End": 1},
                    options=["--convergence", 3])
    assert orders(run, "u")[-1] == pytest.approx(order, abs=0.2)


def test_each_fault_of_the_settings_is_warned_of_once(relaxflow):
    # The model error grows large only as the flow develops, long after the warning of the speed.
    run = relaxflow(relaxflow.root / "prm/viscous_shock_tube.prm",
                    {"Mesh/Cells": "100, 50", "Output/Interval": 0.1,
                     "Scheme/Model error factor": 0.1})
    for topic in ("subcharacteristic", "model error"):
        assert sum(topic in text for text in run.summary["warnings"]) == 1
