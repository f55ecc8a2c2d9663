"""Automatic settings and the positivity safeguard, on flows with exact solutions or invariants."""

import random
from itertools import product

import numpy as np
import pytest
from cases import case, jump, orders

from relaxflow import reference
from studies.validation import viscous_rarefaction


def shock_tube(relaxflow, left, right, end, cells, viscosity, at=0.5, levels=0):
    table = relaxflow(case((cells,), jump(f"x < {at}", left, right), end, "extrapolate",
                           physics={"Viscosity": viscosity}), {"Refinement/Levels": levels}).cells()
    problem = reference.RiemannProblem(reference.GasState(*left), reference.GasState(*right))
    return table, problem.sample((table["x"] - at) / end)


@pytest.mark.parametrize("number, viscosity", product(reference.TORO, [0, 1e-5]))
def test_toro_star_pressure(relaxflow, number, viscosity):
    test = reference.TORO[number]
    # The near vacuum of test 2 comes from less than one cell of the base mesh.
    cells, exact = shock_tube(relaxflow, test.problem.left, test.problem.right, test.end, 400,
                              viscosity, levels=4 if number == 2 else 0)
    star = np.isclose(exact[2], test.problem.star()[0], rtol=1e-9)
    expected = test.star_pressure
    if number == 2 and viscosity > 0:  # Viscous heating puts it 9 % above Euler's.
        expected = np.median(viscous_rarefaction.pressure(abs(cells["x"][star] - 0.5), viscosity))
    assert np.median(cells["p"][star]) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("viscosity", [0, 1e-5])
def test_sonic_rarefaction_has_no_spike(relaxflow, viscosity):
    cells, exact = shock_tube(relaxflow, (1, 0.75, 1), (0.125, 0, 0.1), 0.2, 200, viscosity, 0.3)
    fan = np.abs(cells["x"] - 0.3) < 0.04
    assert np.diff(cells["rho"][fan]) == pytest.approx(np.diff(exact[0][fan]), rel=0.15)


@pytest.mark.parametrize("cells, viscosity", [(32, 5e-3), (64, 5e-3), (100, 1e-5), (64, 0)])
def test_coarse_shock_tube_stays_positive(relaxflow, cells, viscosity):
    initial = jump("x < 0.5", (120, 0, 0, 120 / 1.4), (1.2, 0, 0, 1.2 / 1.4))
    sides = {"left": "wall", "right": "wall", "bottom": "wall", "top": "symmetry"}
    history = relaxflow(case((cells, cells // 2), initial, 1, sides, upper=(1, 0.5),
                             physics={"Viscosity": viscosity})).table("statistics")
    assert history["min_p"].min() > 0
    assert history["total_rho_E"] == pytest.approx(history["total_rho_E"][0], rel=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_random_riemann_problems_finish(relaxflow, seed):
    draw = random.Random(seed)
    dimension = 1 + seed % 2

    def state():
        density, pressure = 10**draw.uniform(-3, 3), 10**draw.uniform(-3, 3)
        sound = (1.4 * pressure / density)**0.5
        velocity = [sound * draw.uniform(-50, 50) / dimension**0.5 for _ in range(dimension)]
        return (density, *velocity, pressure), sound + np.linalg.norm(velocity)

    states, speeds = zip(*(state() for _ in range(4)))
    initial = "; ".join(f"x < 0.5 ? (y < 0.5 ? {a} : {b}) : (y < 0.5 ? {c} : {d})"
                        for a, b, c, d in zip(*states))
    history = relaxflow(case((100,) if dimension == 1 else (24, 24), initial, 0.6 / max(speeds),
                             "wall", physics={"Viscosity": draw.choice([0, 1e-5])})
                        ).table("statistics")
    assert min(history["min_rho"].min(), history["min_p"].min()) > 0
    for name in ["total_rho", "total_rho_E"]:
        assert history[name] == pytest.approx(history[name][0], rel=1e-12)


@pytest.mark.parametrize("viscosity", [0, 1e-4, 1e-2])
def test_shear_wave_converges_at_second_order(relaxflow, viscosity):
    wave = f"1; 0.3; 1e-3*exp(-{viscosity}*4*pi^2*t)*sin(2*pi*(x - 0.3*t)); 1"
    run = relaxflow(case((32, 1), wave, 1, {}, periodic="x, y", exact=wave,
                         physics={"Viscosity": viscosity}, scheme={"Limiter": "none"}),
                    options=["--convergence", 3])
    assert orders(run, "v")[-1] > 1.8


@pytest.mark.parametrize("prandtl", [0.72, 7])
def test_poiseuille_flow_is_not_slowed_by_the_models_viscosity(relaxflow, prandtl):
    walls = {"Type": "wall", "Temperature": 100}
    text = case((2, 32), "1; 0; 0; 100", 1000, walls, periodic="x", physics={
        "Viscosity": 0.01, "Prandtl number": prandtl, "Source": "0; 0.08; 0; 0.32*y*(1 - y)"})
    cells = relaxflow(text, {"Time/Steady tolerance": 1e-8}).cells()
    assert cells["u"].mean() == pytest.approx(2 / 3, rel=0.005)


def test_fast_hot_wall_takes_hold_although_the_safeguard_acts(relaxflow):
    # Couette flow: the velocity becomes linear, whatever the temperature.
    walls = {"bottom": {"Type": "wall", "Temperature": 50},
             "top": {"Type": "wall", "Velocity": "10; 0", "Temperature": 50}}
    run = relaxflow(case((1, 16), "1; 0; 0; 1", 100, walls, periodic="x",
                         physics={"Viscosity": 0.01}))
    assert run.summary["safeguarded_faces"] > 0
    assert run.cells()["u"] == pytest.approx(10 * run.cells()["y"], abs=0.05)


def test_unresolved_hot_lid_heats_a_cavity_no_more_than_to_its_own_temperature(relaxflow):
    walls = {"left": "wall", "right": "wall", "bottom": "wall",
             "top": {"Type": "wall", "Velocity": "10; 0", "Temperature": 50}}
    run = relaxflow(case((16, 16), "1; 0; 0; 1", 0.5, walls, physics={"Viscosity": 0.01}))
    assert 2.5 < run.table("statistics")["total_rho_E"].max() < 2.5 * 50


def test_safeguard_is_idle_in_smooth_flow(relaxflow):
    run = relaxflow(case((32, 32), "1 + 0.5*sin(2*pi*(x+y)); 10; -4; 1", 0.1, {}, periodic="x, y"))
    assert run.summary["safeguarded_faces"] == 0


def test_unstable_run_is_not_kept_alive(relaxflow):
    run = relaxflow(relaxflow.root / "prm/sod.prm", {"Scheme/CFL": 4, "Output/Cell table": "true"},
                    status=1)
    assert "Scheme/CFL" in run.stderr and "at x = " in run.stderr
    assert run.cells()["p"].min() > 0


def test_large_model_error_draws_a_warning_whose_advice_works(relaxflow):
    sod = relaxflow.root / "prm/sod.prm"
    how = {"Physics/Viscosity": 2e-3, "Scheme/Relaxation speed": 3}
    warning, = relaxflow(sod, {**how, "Scheme/Relaxation time": 1e-3}).summary["warnings"]
    advised = warning.split("Relaxation time = ")[1].split()[0]
    assert relaxflow(sod, {**how, "Scheme/Relaxation time": advised}).summary["model_error"] < 0.1
