"""Sources that depend on the state, accelerations and sponges."""

import numpy as np
import pytest
from cases import case, orders

STEADY = {"Time/Steady tolerance": "auto"}
METHODS = ["split grp", "imex grp"]


def decay(source, rate=1, end=1):
    """A uniform scalar, whose equation is then an ordinary one."""
    return case([8], "1", end, {}, equation="burgers", periodic="x", constants=f"k = {rate}",
                physics={"Viscosity": 0, "Source": source})


@pytest.mark.parametrize("method", METHODS)
def test_a_source_of_the_state_is_of_second_order(relaxflow, method):
    # The wave u = exp(-t) sin(2 pi (x - t)) decays by the source -u.
    exact = "exp(-t)*sin(2*pi*(x - t))"
    text = case([32], exact, 0.5, {}, equation="scalar", periodic="x", exact=exact,
                physics={"Flux": "u", "Viscosity": 0, "Source": "-u"},
                scheme={"Method": method, "Limiter": "none"})
    assert orders(relaxflow(text, options=["--convergence", 3]), "u").min() > 1.8


@pytest.mark.parametrize("rate", [1, 1e3])
def test_steps_follow_a_stiff_source(relaxflow, rate):
    # Heun's method with steps of a quarter of the time scale errs by about 1 % in an e-fold.
    run = relaxflow(decay("-k*u^2", rate, end=3 / rate))
    assert run.cells()["u"] == pytest.approx(1 / 4, rel=0.01)


def test_a_constant_wins_over_a_variable_of_its_name(relaxflow):
    run = relaxflow(decay("u"), {"Constants": "u = 2"})
    assert run.cells()["u"] == pytest.approx(3, rel=1e-12)
    run = relaxflow(decay("-U*u"), {"Constants": "U = 0.1"}, output="other")
    assert run.cells()["u"] == pytest.approx(np.exp(-0.1), rel=1e-3)


def test_a_gas_cools_by_its_temperature(relaxflow):
    text = case([8], "2; 0; 4", 1, {}, periodic="x",
                physics={"Viscosity": 0, "Source": "0; 0; -2.5*rho*(T - 1)"})
    assert relaxflow(text).cells()["T"] == pytest.approx(1 + np.exp(-1), rel=0.005)


@pytest.mark.parametrize("method", METHODS)
def test_the_steady_mode_finds_a_reacting_layer(relaxflow, method):
    # 0.01 u'' = u between u = 1 on both sides.
    text = case([128], "0", 1e4, {"Type": "dirichlet", "Values": 1}, equation="scalar",
                physics={"Flux": "0", "Viscosity": 0.01, "Source": "-u"}, scheme={"Method": method})
    run = relaxflow(text, STEADY)
    cells = run.cells()
    assert run.summary["reason"] == "steady"
    assert cells["u"] == pytest.approx(np.cosh(10 * (cells["x"] - 0.5)) / np.cosh(5), abs=0.01)


def test_a_derived_source_allows_for_the_acceleration(relaxflow):
    exact = "1 + 0.2*sin(2*pi*(x - t)); 0.3 + 0.1*cos(2*pi*x); 1 + 0.1*sin(2*pi*x + t)"
    text = case([32], exact, 0.3, {}, periodic="x", exact=exact,
                physics={"Viscosity": 0.002, "Source": "auto", "Acceleration": "cos(2*pi*x - t)"})
    run = relaxflow(text, options=["--convergence", 3])
    assert min(orders(run, name).min() for name in ("rho", "rho_u", "rho_E")) > 1.8


def atmosphere(cells, state, sides="wall"):
    dimension = len(cells)
    height = "xyz"[dimension - 1]
    density, pressure = (part.replace("H", height) for part in state)
    return case(cells, f"{density}; {'0; ' * dimension}{pressure}", 5, sides,
                physics={"Viscosity": 1e-3, "Acceleration": "0; " * (dimension - 1) + "-1"})


def top_speed(run):
    history = run.table("statistics")
    return max(np.abs(history[f"{end}_{name}"]).max() for end in ("min", "max")
               for name in "uvw" if f"max_{name}" in history)


ISOTHERMAL = ("exp(-H)", "exp(-H)")


@pytest.mark.parametrize("cells, sides, settings", [
    ([64], "wall", {}), ([64], "symmetry", {}), ([64], "extrapolate", {}),
    ([6, 32], {"Type": "wall", "Temperature": 1},
     {"Mesh/Cluster y": 0, "Mesh/Cluster width y": 0.01}),
    ([4, 4, 16], "slip wall", {})])
def test_an_isothermal_atmosphere_rests(relaxflow, cells, sides, settings):
    run = relaxflow(atmosphere(cells, ISOTHERMAL, sides), settings)
    assert top_speed(run) < 1e-6 and not run.summary["warnings"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_steady_mode_finds_a_conducting_atmosphere(relaxflow, ranks):
    # It is a whole scale height high, and heated from above.
    run = relaxflow(atmosphere([16, 16], ISOTHERMAL), STEADY | {
        "Boundary bottom/Temperature": 1, "Boundary top/Temperature": 1.5, "Time/End": 1e4},
        ranks=ranks)
    cells = run.cells()
    assert run.summary["reason"] == "steady" and "gives up" not in run.stdout
    assert cells["T"] == pytest.approx(1 + cells["y"] / 2, rel=1e-3)


def test_another_atmosphere_rests_to_second_order(relaxflow):
    # Without viscosity, no heat flows down the temperature 1 - y / 4.
    speeds = [top_speed(relaxflow(atmosphere([n], ("(1 - H/4)^3", "(1 - H/4)^4")),
                                  {"Physics/Viscosity": 0}, output=f"on_{n}")) for n in (32, 64)]
    assert speeds[1] < speeds[0] / 3.5 and speeds[1] < 1 / 64**2


def test_a_falling_gas_keeps_its_energy_with_the_potential_one(relaxflow):
    def energy(end):
        cells = relaxflow(atmosphere([128], ("1", "1")), {"Time/End": end}, output=str(end)).cells()
        kinetic = cells["rho"] * cells["u"]**2 / 2
        return np.mean(2.5 * cells["p"] + kinetic + cells["rho"] * cells["x"]), kinetic.mean()

    total, kinetic = energy(0.4)
    assert kinetic > 0.01 and abs(total - energy(0)[0]) < 0.01 * kinetic


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_acceleration_drives_poiseuilles_flow(relaxflow, ranks):
    text = case([4, 32], "1; 0; 0; 100", 1e4, {"Type": "wall", "Temperature": 100}, periodic="x",
                physics={"Viscosity": 0.01, "Acceleration": "0.08; 0"})
    run = relaxflow(text, STEADY, ranks=ranks)
    assert run.summary["reason"] == "steady" and "gives up" not in run.stdout
    assert run.cells()["u"].mean() == pytest.approx(2 / 3, rel=0.005)


def test_natural_convection_carries_de_vahl_davis_heat(relaxflow):
    run = relaxflow(relaxflow.root / "prm" / "natural_convection.prm")
    conductivity = 3.5 * (1e-4 * 0.02 / (0.71 * 1e4))**0.5
    assert run.summary["reason"] == "steady"
    assert run.summary["quantities"]["left_heat_flow"] == pytest.approx(
        2.243 * conductivity * 0.02, rel=0.02)


def pulse(physics):
    return case([64, 64], "1 + 1e-3*exp(-40*(x^2 + y^2))/1.4; 0; 0; 1 + 1e-3*exp(-40*(x^2 + y^2))",
                2.5, "wall", lower=-1, physics={"Viscosity": 0, **physics})


def test_a_sponge_absorbs_sound_that_walls_would_send_back(relaxflow):
    sponge = {"Sponge width": 0.5, "Sponge boundaries": "left, right, bottom, top"}
    without, within = (np.abs(relaxflow(pulse(physics), output=str(len(physics))).cells()["p"] - 1)
                       for physics in ({}, sponge))
    assert within.max() < 0.1 * without.max()


@pytest.mark.parametrize("physics, words", [
    ({"Sponge width": 0.5}, "no open boundary"),
    ({"Sponge width": 0.5, "Sponge boundaries": "lefft"}, "left"),
    ({"Sponge state": "1; 0; 0; 1"}, "Sponge width"),
    ({"Sponge width": 0.5, "Sponge boundaries": "top", "Sponge state": "1; 0; 0; -1"}, "physical"),
    ({"Source": "0; 0; 0; sqrt(-rho)"}, "not finite"),
    ({"Acceleration": "0; 0; -1"}, "Acceleration")])
def test_bad_sources_are_refused(relaxflow, physics, words):
    assert words in relaxflow(pulse(physics), status=2).stderr


def test_a_run_with_all_sources_resumes_bit_for_bit_and_runs_on_two_ranks(relaxflow):
    text = pulse({"Sponge width": 0.5, "Sponge boundaries": "top", "Viscosity": 1e-3,
                  "Acceleration": "0; -0.3*cos(t)", "Source": "0; -u; -v; -20*(T - 1)"})
    small = {"Mesh/Cells": "20, 20", "Time/End": 0.5}
    whole = relaxflow(text, small, output="whole").cells()
    relaxflow(text, small | {"Time/Step limit": 19}, status=3)
    resumed = relaxflow(text, small, options=["--resume"]).cells()
    shared = relaxflow(text, small, output="shared", ranks=2).cells()
    assert all(np.array_equal(resumed[name], whole[name]) for name in whole)
    assert shared["p"] == pytest.approx(whole["p"], rel=1e-9)
