"""Reservoirs, tables of data and earlier runs as sources of a flow, and slips in naming them."""

import re

import numpy as np
import pytest
from cases import blast, case, section
from pytest import approx


def test_a_reservoir_feeds_a_choked_nozzle(relaxflow):
    run = relaxflow(relaxflow.root / "prm/nozzle.prm")
    inlet = {name: run.summary["quantities"][f"probe1_{name}"] for name in ("rho", "u", "p", "T")}
    heating = 1 + 0.2 * inlet["u"]**2 / (1.4 * 287.05 * inlet["T"])
    assert inlet["p"] * heating**3.5 == approx(3e5, rel=0.01)
    assert inlet["T"] * heating == approx(300, rel=0.003)

    throat = run.table("line-throat")
    choked = 3e5 * np.sqrt(1.4 / (287.05 * 300)) / 1.2**3
    assert np.trapz(throat["rho"] * throat["u"], throat["y"]) == approx(0.02 * choked, rel=0.01)


def test_a_reservoir_gives_the_isentropic_stream_along_its_direction(relaxflow):
    sides = {"left": {"Type": "reservoir", "Total pressure": 1.05**3.5, "Total temperature": 1.05,
                      "Direction": "4; 3"},
             "right": {"Type": "outflow", "Values": "1; 0; 0; 1"}}
    cells = relaxflow(case((16, 1), "1; 0; 0; 1", 100, sides, periodic="y")).cells()
    speed = 0.5 * np.sqrt(1.4)
    for name, value in {"u": 0.8 * speed, "v": 0.6 * speed, "p": 1, "T": 1}.items():
        assert cells[name] == approx(value, rel=1e-4)

    backwards = relaxflow(case((16, 1), "1; 0; 0; 1", 1, sides, periodic="y"),
                          {"Boundary left/Direction": "-1; 0"}, status=2)
    assert "into the domain" in backwards.stderr


def test_gas_under_a_higher_pressure_flows_back_into_a_reservoir(relaxflow):
    sides = {"left": {"Type": "reservoir", "Total pressure": 1, "Total temperature": 1},
             "right": "extrapolate"}
    cells = relaxflow(case((100,), "1.4; 0; 1.01", 0.5, sides)).cells()
    behind = cells["x"] < 0.3
    assert cells["p"][behind] == approx(1, abs=2e-4)
    assert cells["u"][behind] == approx(-0.01 / 1.4, rel=0.02)


def stream(profile):
    return case((4, 8), "1; 3 + y; 0; 1", 0.5, {
        "left": {"Type": "inflow", "Profile": profile}, "right": "extrapolate",
        "bottom": "symmetry", "top": "symmetry"})


@pytest.mark.parametrize("content", [
    b"y,rho,u,v,p\n0,1,3,0,1\n0.3,1,3.3,0,1\n1,1,4,0,1\n",
    "Run 12\nnote;P [Pa];T;V;U;Y;X\n;Pa;K;m/s;m/s;m;m\na;1;1;0;4;1;0;\nb;1,0;1;0;3,0;0;0;\n"
    .encode("utf-16")])
def test_a_profile_gives_what_its_formula_does(relaxflow, content):
    (relaxflow.folder / "inlet data.csv").write_bytes(content)
    table = relaxflow(stream("inlet data.csv")).cells()
    formula = relaxflow(stream(""), {"Boundary left/Values": "1; 3 + y; 0; 1"}).cells()
    for name in formula:
        assert table[name] == approx(formula[name], abs=1e-12)


def test_a_profile_may_depend_on_time(relaxflow):
    relaxflow.write("time,u\n0,0\n2,2\n", "ramp.csv")
    sides = {"left": {"Type": "dirichlet", "Profile": "ramp.csv"},
             "right": {"Type": "dirichlet", "Values": 0}}
    cells = relaxflow(case((200,), "0", 1, sides, equation="burgers")).cells()
    assert cells["u"].mean() == approx(1 / 6, rel=0.02)


def test_an_initial_profile_on_a_grid_is_bilinear_and_takes_the_rest_from_values(relaxflow):
    rows = [f"{x},{y},{1 + x * y}" for y in (1, 0, 0.25) for x in (0, 0.5, 1)]
    relaxflow.write("\n".join(["x,y,density", *rows]), "start.csv")
    cells = relaxflow(case((8, 8), "7; 0; 0; 2", 0, "symmetry"), {
        "Initial state/Type": "profile", "Initial state/File": "start.csv"}, ranks=2).cells()
    assert cells["rho"] == approx(1 + cells["x"] * cells["y"], abs=1e-13)
    assert cells["p"] == approx(2)


@pytest.mark.parametrize("content, cause", [
    ("y,rho,u,p\n0,1,3,1\n1,1,4,1\n", "no column v"),
    ("y,rho,u,v,p\n0,1,3,0,1\n1,1,,0,1\n", "line 3 has nothing in the column u"),
    ("y,rho,u,v,p\n#REF!,1,3,0,1\n1,1,4,0,1\n", "line 2 has '#REF!'"),
    ("y,rho,u,v,p\n0,1,3,0,1\n1,1,4,5,0,1\n", "line 3 has 6 entries"),
    ("y\trho\tu\tv\tp\n0\t1\t3\t0\t101,325\n1\t1\t4\t0\t101,325\n", "decimals or thousands"),
    ("y,rho,u,v,p\n0,1,3,0,1\n1,1,4,0,1\n0,1,5,0,1\n", "lines 2 and 4 give two values of u"),
    ("x,y,rho,u,v,p\n0,0,1,3,0,1\n1,1,1,4,0,1\n0.2,0.7,1,4,0,1\n", "nor fill a grid")])
def test_a_doubtful_profile_is_refused_with_the_cause(relaxflow, content, cause):
    relaxflow.write(content, "inlet.csv")
    assert cause in relaxflow(stream("inlet.csv"), status=2).stderr


@pytest.mark.parametrize("setting, advice", [
    ({"Boundary left/Type": "Inlet"}, "Did you mean 'inflow'?"),
    ({"Boundary left/Type": "outlet"}, "Did you mean 'outflow'?"),
    ({"Boundary left/Type": "periodic"}, "set Periodic in the subsection Mesh"),
    ({"Equation": "euler"}, "Did you mean 'navier stokes'?"),
    ({"Mesh/File": "case.prm"}, "Type = file")])
def test_words_of_other_programs_get_ours(relaxflow, setting, advice):
    assert advice in relaxflow(case((4, 4), "1; 0; 0; 1", 0, "symmetry"), setting, status=2).stderr


def test_a_no_slip_wall_without_viscosity_draws_a_warning(relaxflow):
    def warnings(kind, viscosity):
        text = case((4, 4), "1; 0; 0; 1", 0, kind) + section("Physics", {"Viscosity": viscosity})
        return [line for line in relaxflow(text).summary["warnings"] if "slip wall" in line]

    assert len(warnings("wall", 0)) == 4
    assert warnings("wall", 0.01) == warnings("slip wall", 0) == []


def from_run(directory):
    return {"Initial state/Type": "earlier run", "Initial state/Directory": directory}


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_an_earlier_run_gives_the_same_mesh_its_means_back(relaxflow, dimension):
    first = relaxflow(blast(dimension, 6), {"Time/End": 0.05}, ranks=2).cells()
    again = relaxflow(blast(dimension, 6), {**from_run("out"), "Time/End": 0}, ranks=3).cells()
    for name in first:
        assert again[name] == approx(first[name], abs=1e-13)


def test_an_adaptive_earlier_run_starts_another_mesh_to_second_order(relaxflow):
    wave = "2 + sin(2*pi*x)*cos(2*pi*y)"
    text = case((8, 8), wave, 0, "extrapolate", equation="burgers", periodic="x, y", exact=wave,
                scheme={"Limiter": "none"})
    errors = []
    for n in (16, 32):
        relaxflow(text, {"Mesh/Cells": f"{n}, {n}", "Refinement/Levels": 1,
                         "Refinement/Region": "x < 0.4"}, ranks=3, output="first")
        warped = {**from_run("first"), "Mesh/Type": "generator", "Mesh/Global refinements": 6,
                  "Mesh/Warp": "x + 0.05*sin(2*pi*x)*sin(2*pi*y); y"}
        errors.append(relaxflow(text, warped, ranks=2).summary["errors"]["u"]["L1"])
    assert errors[1] < min(errors[0] / 3, (2 * np.pi / 32)**2 / 4)


def test_points_outside_an_earlier_run_take_its_nearest_cell(relaxflow):
    text = case((4,), "x", 0, "extrapolate", equation="burgers")
    relaxflow(text, output="first")
    cells = relaxflow(text, {**from_run("first"), "Mesh/Upper corner": 4}, ranks=2).cells()
    assert cells["u"][2:] == approx(0.875)


def test_an_unsuitable_earlier_run_is_refused_with_the_cause(relaxflow):
    relaxflow(blast(1, 4), output="line")
    relaxflow(blast(1, 4), {"Output/Final checkpoint": "false"}, output="bare")
    far = {"Mesh/Lower corner": 5, "Mesh/Upper corner": 6, **from_run("line")}
    for text, settings, cause in [(blast(2, 4), from_run("line"), "in 1-D"),
                                  (blast(1, 4), from_run("bare"), "no checkpoint"),
                                  (blast(1, 4), far, "wholly outside")]:
        assert cause in relaxflow(text, settings, status=2).stderr

    parameters = relaxflow.folder / "line/parameters.prm"
    parameters.write_text(re.sub(r"(Cells *= *)4", r"\g<1>5", parameters.read_text()))
    assert "no longer" in relaxflow(blast(1, 4), from_run("line"), status=2).stderr
