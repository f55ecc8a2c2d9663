"""Equation = scalar and derived sources, against exact solutions."""

import numpy as np
import pytest

LINE = """
    set Dimension = 1
    set Equation  = scalar
    subsection Boundary left
      set Type = extrapolate
    end
    subsection Boundary right
      set Type = extrapolate
    end
    subsection Output
      set Cell table = true
    end
"""


def periodic(dimension, equation, solution):
    return f"""
        set Dimension = {dimension}
        set Equation  = {equation}
        set Constants = k=2*pi
        subsection Physics
          set Viscosity = 0.02
          set Source    = auto
        end
        subsection Mesh
          set Periodic = {", ".join("xyz"[:dimension])}
        end
        subsection Initial state
          set Values = {solution}
        end
        subsection Exact solution
          set Values = {solution}
        end
        subsection Scheme
          set Limiter = none
        end
        subsection Time
          set End = 0.1
        end
    """


@pytest.mark.parametrize("dimension, cells", [(1, 64), (2, 16), (3, 8)])
def test_a_nonlinear_law_converges_at_second_order(relaxflow, dimension, cells):
    # The automatic epsilon falls as h^2 only on finer meshes than these.
    run = relaxflow(
        periodic(dimension, "scalar", "1 + 0.5*sin(k*(x - t))*cos(k*(y + z))"),
        {"Physics/Flux": "; ".join(["u^3/3", "sin(u)", "-u"][:dimension]),
         "Physics/Diffusion": "1 + u^2", "Scheme/Relaxation time": "h^2/10",
         "Mesh/Cells": ", ".join([str(cells)] * dimension)},
        options=["--convergence", 2])
    assert run.table("convergence")["L1_u_order"][-1] > 1.8


def test_the_derived_source_is_the_one_found_by_hand(relaxflow):
    """A gas in uniform motion and pressure needs only the heat that conduction takes."""
    case = periodic(2, "navier stokes", "1/(2 + sin(k*(x + y - t))); 0.25; 0.75; 1")
    settings = {"Mesh/Cells": "16, 16", "Output/Cell table": True}
    derived = relaxflow(case, settings).cells()
    source = "0; 0; 0; 0.02*3.5/0.72 * 2*k^2*sin(k*(x + y - t))"
    by_hand = relaxflow(case, {**settings, "Physics/Source": source}).cells()
    for name in ("rho", "u", "v", "p"):
        assert derived[name] == pytest.approx(by_hand[name], abs=1e-7)


def test_burgers_as_expressions_is_the_built_in_equation(relaxflow):
    case = relaxflow.root / "prm" / "model_error.prm"
    settings = {"Mesh/Cells": 64, "Output/Cell table": True}
    built_in = relaxflow(case, settings).cells()
    scalar = relaxflow(case, {**settings, "Equation": "scalar", "Physics/Flux": "u^2/2"}).cells()
    assert scalar["u"] == pytest.approx(built_in["u"], abs=1e-13)


def test_degenerate_diffusion_follows_barenblatt(relaxflow):
    """u_t = (u^2)_xx has a front of finite speed."""
    solution = "max(0, (1 + t)^(-1/3) - x^2/(12*(1 + t)))"
    run = relaxflow(LINE, {
        "Physics/Viscosity": 1, "Physics/Diffusion": "2*u", "Mesh/Lower corner": -8,
        "Mesh/Upper corner": 8, "Mesh/Cells": 256, "Initial state/Values": solution,
        "Exact solution/Values": solution, "Time/End": 3})
    cells = run.cells()
    assert run.summary["errors"]["u"]["L1"] < 2e-4
    assert np.abs(cells["u"][np.abs(cells["x"]) > 1.1 * 12**0.5 * 4**(1 / 3)]).max() < 1e-6


@pytest.mark.parametrize("flux, left, right, end, ranks", [
    ("u**2/(u**2 + (1 - u)**2)", 1, 0, 0.5, 2),  # Buckley-Leverett: f' vanishes at both states.
    ("u**3", 1, -1, 0.25, 1),
    ("(u**2 - 1)*(u**2 - 4)/4", 2, -2, 0.25, 1)])
def test_a_non_convex_flux_gives_the_entropy_solution(relaxflow, flux, left, right, end, ranks):
    """Osher's formula gives it: u makes f(u) - u x/t greatest between the two states."""
    cells = relaxflow(LINE, {
        "Physics/Flux": flux, "Mesh/Lower corner": -1, "Mesh/Cells": 1600, "Time/End": end,
        "Initial state/Values": f"x < 0 ? {left} : {right}"}, ranks=ranks).cells()
    u = np.linspace(left, right, 4001)
    exact = u[np.argmax(eval(flux, {"u": u}) - np.outer(cells["x"] / end, u), axis=1)]
    assert np.abs(cells["u"] - exact).mean() < 7e-4 * (left - right)


def test_negative_diffusion_between_the_states_is_refused(relaxflow):
    run = relaxflow(LINE, {"Physics/Viscosity": 1, "Physics/Diffusion": "(u - 0.5)^2 - 0.01",
                           "Initial state/Values": "x < 0.5"}, status=2)
    assert "diffusion is negative" in run.stderr and "u = 0.4" in run.stderr
    assert not run.directory.exists()


def test_a_derived_source_needs_an_exact_solution(relaxflow):
    run = relaxflow(LINE, {"Initial state/Values": 0, "Physics/Source": "auto"}, status=2)
    assert "Exact solution" in run.stderr
