"""Users' systems and other plugins, loaded from the libraries of tests/plugins."""

import shutil

import numpy as np
import pytest
from cases import case
from conftest import PROGRAM

PLUGINS = PROGRAM.parent / "plugins"

WAVES = f"""
    set Dimension = 1
    set Plugins   = {PLUGINS / "liblinear_system.so"}
    set Equation  = linear system
    subsection Physics
      set Viscosity = 0.01
    end
    subsection Mesh
      set Cells    = 64
      set Periodic = x
    end
    subsection Initial state
      set Values = sin(2*pi*x); 0
    end
    subsection Time
      set End = 0.3
    end
    subsection Output
      set Cell table = true
    end
"""

IDEAL_GAS = {"Plugins": PLUGINS / "libideal_gas.so", "Equation": "ideal gas"}


@pytest.mark.parametrize("method", ["split grp", "imex grp"])
def test_navier_stokes_as_a_system_converges_to_the_built_in_solution(relaxflow, method):
    path = relaxflow.root / "prm" / "entropy_balance.prm"
    fields = {}
    for n in (24, 48):
        settings = {"Mesh/Cells": f"{n}, {n}", "Time/End": 0.3, "Output/Cell table": True,
                    "Boundary top/Type": "symmetry", "Scheme/Method": method}
        runs = relaxflow(path, settings).cells(), relaxflow(path, settings | IDEAL_GAS).cells()
        fields[n] = [np.stack([cells[name] for name in ("rho", "u", "v", "p")]) for cells in runs]

    coarse, fine = (np.abs(own - built_in).mean() for built_in, own in fields.values())
    averaged = fields[48][0].reshape(4, 24, 2, 24, 2).mean(axis=(2, 4)).reshape(4, -1)
    assert fine < coarse / 3
    assert fine < np.abs(averaged - fields[24][0]).mean()


def test_a_system_in_three_dimensions_is_as_accurate_as_the_built_in_gas(relaxflow):
    wave = "k*(x + y + z - t)"
    flow = (f"1 + 0.2*sin({wave}); 0.3 + 0.1*cos({wave}); 0.2*sin({wave}); -0.1; "
            f"1 + 0.1*cos({wave})")
    text = case((8, 8, 8), flow, 0.05, {}, periodic="x, y, z", exact=flow, constants="k=2*pi",
                physics={"Viscosity": 0.01, "Source": "auto"},
                scheme={"Limiter": "none", "Relaxation time": "h^2/2", "Relaxation speed": 2})
    built_in, own = (relaxflow(text, settings, options=["--convergence", 2]).table("convergence")
                     for settings in ({}, IDEAL_GAS))
    for name in ("rho", "u", "v", "w", "p"):
        assert own[f"L1_{name}_order"][-1] > 1.7
        assert own[f"L1_{name}"] == pytest.approx(built_in[f"L1_{name}"], rel=0.1)


def test_a_system_adapts_conserves_and_resumes_on_other_ranks(relaxflow):
    path = relaxflow.root / "prm" / "entropy_balance.prm"
    settings = IDEAL_GAS | {
        "Mesh/Cells": "16, 16", "Refinement/Levels": 1, "Scheme/Limiter": "minmod",
        "Initial state/Values": "1; 0; 0; hypot(x - 0.3, y - 0.4) < 0.15 ? 100 : 0.01",
        "Time/End": 0.03, "Output/Cell table": True}
    whole = relaxflow(path, settings, output="whole")
    relaxflow(path, settings | {"Time/Step limit": 20}, status=3)
    resumed = relaxflow(path, settings, options=["--resume"], ranks=2)

    assert set(whole.cells()["level"]) == {0, 1}
    for name in ("total_rho", "total_rho_E"):
        totals = whole.table("statistics")[name]
        assert totals[-1] == pytest.approx(totals[0], rel=1e-12)
    assert resumed.cells()["p"] == pytest.approx(whole.cells()["p"], abs=1e-9)


@pytest.mark.parametrize("method", ["imex grp", "upwind dg1", "upwind dg0"])
def test_a_full_viscous_matrix_gives_the_exact_waves(relaxflow, method):
    """p + q runs to the right with the diffusivity 0.03, and p - q to the left with 0.01."""
    right, left = "exp(-0.03*k^2*t)*sin(k*(x - t))", "exp(-0.01*k^2*t)*sin(k*(x + t))"
    run = relaxflow(WAVES, {
        "Constants": "k=2*pi", "Physics/B": "2, 1, 1, 2", "Mesh/Cells": 128,
        "Exact solution/Values": f"({right} + {left})/2; ({right} - {left})/2",
        "Scheme/Method": method, "Scheme/Limiter": "none"}, options=["--convergence", 2])
    # Forward Euler is of first order, and DG0's viscosity falls only with the root of h.
    least_order = {"imex grp": 1.8, "upwind dg1": 0.9, "upwind dg0": 0.3}[method]
    assert run.table("convergence")["L1_p_order"][-1] > least_order


def test_waves_leave_through_a_far_field(relaxflow):
    sides = {f"Boundary {side}/{name}": value for side in ("left", "right")
             for name, value in (("Type", "far field"), ("Values", "0; 0"))}
    cells = relaxflow(WAVES, sides | {
        "Mesh/Periodic": "", "Mesh/Cells": 200, "Physics/Viscosity": 1e-5, "Time/End": 1,
        "Initial state/Values": "exp(-200*(x - 0.5)^2); 0"}).cells()
    assert np.abs(cells["p"]).max() < 5e-3


@pytest.mark.parametrize("matrix, entries, cause", [
    ("A", "0, 1, -1, 0", "hyperbolicity"),
    ("H", "1, 2, 2, 1", "convex"),
    ("A", "0, 4, 1, 0", "must have a flux"),
    ("B", "1, 1, 0, 1", "B must be symmetric"),
    ("B", "1, 2, 2, 1", "positive semi-definite")])
def test_check_names_the_condition_that_fails(relaxflow, matrix, entries, cause):
    run = relaxflow(WAVES, {f"Physics/{matrix}": entries}, options=["--check"], status=2)
    assert cause in run.stderr and "at p = " in run.stderr


@pytest.mark.parametrize("speed, verdict", [(1.8, "holds"), (1.7, "Relaxation speed of 1.73")])
def test_check_finds_the_least_relaxation_speed(relaxflow, speed, verdict):
    """With waves of speed 2 and mu = epsilon, a^2 must exceed 4 - 1, in any units."""
    run = relaxflow(WAVES, {
        "Physics/A": "0, 2e6, 2e-6, 0", "Physics/H": "1, 0, 0, 1e12",
        "Scheme/Relaxation time": "mu", "Scheme/Relaxation speed": speed}, options=["--check"])
    assert verdict in run.stdout


def test_check_gives_a_gas_the_papers_speed(relaxflow):
    """The built-in matrices and the derived ones must agree, in SI units at Mach 3."""
    path = relaxflow.root / "prm" / "entropy_balance.prm"
    settings = {"Initial state/Values": "1.2; 1000; -200; 1e5", "Mesh/Cells": "4, 4",
                "Scheme/Relaxation time": 1e-9, "Scheme/Relaxation speed": 1}
    verdicts = [
        [line for line in relaxflow(path, settings | more, options=["--check"]).stdout.split("\n")
         if "asks for" in line] for more in ({}, IDEAL_GAS)]
    assert verdicts[0] and verdicts[0] == verdicts[1]


def test_a_plugin_beside_the_case_declares_its_own_entries(relaxflow):
    path = relaxflow.write(WAVES.replace("linear_system.so", "linear_system.so, libramp.so"),
                           "cases/ramp.prm")
    shutil.copy(PLUGINS / "libramp.so", path.parent)
    run = relaxflow(path, {"Initial state/Type": "Ramp", "Initial state/Slope": 3, "Time/End": 0})
    assert run.cells()["q"] == pytest.approx(1 + 3 * run.cells()["x"])


def test_a_plugin_for_an_older_processor_loads_if_it_is_no_equation(relaxflow):
    plugins = f"{PLUGINS / 'liblinear_system.so'}, {PLUGINS / 'libnarrower.so'}"
    run = relaxflow(WAVES, {"Plugins": plugins, "Initial state/Type": "seven", "Time/End": 0})
    assert run.cells()["q"] == pytest.approx(7)


@pytest.mark.parametrize("settings, cause", [
    ({"Plugins": "libabsent.so"}, "does not exist"),
    ({"Plugins": "case.prm"}, "cannot load"),
    ({"Plugins": PLUGINS / "libother_version.so"}, "built for relaxflow 0.0.1"),
    ({"Plugins": PLUGINS / "libother_width.so"}, "SIMD width"),
    ({"Plugins": PLUGINS / "libnarrower_equation.so"}, "Rebuild it on this kind of processor"),
    ({"Plugins": f"libramp.so, {PLUGINS / 'libramp.so'}"}, "'ramp' is registered already"),
    ({"Dimension": 2}, "does not offer Dimension = 2")])
def test_a_missing_or_mismatched_plugin_is_refused(relaxflow, settings, cause):
    shutil.copy(PLUGINS / "libramp.so", relaxflow.folder)
    assert cause in relaxflow(WAVES, settings, status=2).stderr


def test_newtons_method_finds_a_systems_steady_channel_flow(relaxflow):
    """A force of 8 mu drives u = 4y(1 - y). The source of energy is its work."""
    ends = {"Type": "dirichlet", "Values": "1; 0; 0; 100"}
    text = case((2, 32), "1; 0; 0; 100", 1e4, ends, periodic="x",
                physics={"Viscosity": 0.01, "Source": "0; 0.08; 0; 0.32*y*(1 - y)"})
    run = relaxflow(text, {**IDEAL_GAS, "Time/Steady tolerance": "auto"})
    assert run.summary["reason"] == "steady" and "gives up" not in run.stdout
    assert run.cells()["u"].mean() == pytest.approx(2 / 3, rel=0.005)


@pytest.mark.parametrize("method", ["split grp", "imex grp"])
def test_a_systems_own_source_is_of_second_order(relaxflow, method):
    # With C = -I, the standing wave decays by exp(-t) more than without.
    decay = "exp(-(1 + 0.04*pi^2)*t)"
    exact = f"{decay}*sin(2*pi*x)*cos(2*pi*t); -{decay}*cos(2*pi*x)*sin(2*pi*t)"
    run = relaxflow(WAVES, {"Physics/C": "-1, 0, 0, -1", "Exact solution/Values": exact,
                            "Scheme/Method": method, "Scheme/Limiter": "none"},
                    options=["--convergence", 3])
    assert run.table("convergence")["L1_p_order"][-1] > 1.8


@pytest.mark.parametrize("equation, state", [
    ({"Equation": "burgers"}, "0.7"), ({"Equation": "navier stokes"}, "1.1; 0.7; 0.3; 0.9"),
    (IDEAL_GAS, "1.1; 0.7; 0.3; 0.9")])
def test_round_off_in_a_uniform_stream_is_no_model_error(relaxflow, equation, state):
    bump = "0.05*sin(2*pi*x)*sin(2*pi*y)"
    warped = {"Mesh/Type": "generator", "Mesh/Generator": "hyper_cube",
              "Mesh/Global refinements": 4, "Mesh/Warp": f"x + {bump}; y + {bump}"}
    text = case((16, 16), state, 5, {}, periodic="x, y", physics={"Viscosity": 0.01})
    assert relaxflow(text, equation | warped).summary["model_error"] == 0
