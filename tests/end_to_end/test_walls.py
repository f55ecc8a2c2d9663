"""Loads on walls, boundary layers, and the points where the flow along a wall turns."""

import subprocess

import numpy as np
from cases import COUETTE, blast
from pytest import approx

THIN_PLATE = """
    For i In {1 : 4}
      Point(i) = {i - 1, 0, 0};
    EndFor
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Transfinite Curve{1 : 3} = 9;
    Extrude{0, 1, 0}{Curve{1 : 3}; Layers{8}; Recombine;}
    Extrude{0, -1, 0}{Curve{1 : 3}; Layers{8}; Recombine;}
    Physical Surface("fluid", 1) = {Surface{:}};
    Physical Curve("body", 2) = {2};
    Physical Curve("outer", 3) = {Abs(CombinedBoundary{Surface{:};})};
    Mesh 2;
    Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 2; Plugin(Crack).Run;
    Save "plate.msh";
"""

STREAM = """
    subsection Physics
      set Viscosity = 0.02
    end
    subsection Initial state
      set Values = 1; cos(alpha); sin(alpha); 10
    end
    subsection Boundary outer
      set Type   = far field
      set Values = 1; cos(alpha); sin(alpha); 10
    end
"""


def turning_points(run):
    return {name.split("_")[1] for name in run.summary["quantities"]
            if any(kind in name for kind in ("separation", "reattachment", "stagnation"))}


def test_a_slip_wall_feels_the_pressure_behind_an_oblique_shock(relaxflow):
    # Mach 2 turned by 10 degrees: p2 / p1 = 1.7066 (NACA Report 1135).
    found = relaxflow(relaxflow.root / "prm/inviscid_ramp.prm").summary["quantities"]
    assert found["bottom_force_x"] == approx(0.7066 * np.tan(np.radians(10)), rel=0.01)
    assert found["bottom_viscous_force_x"] == found["bottom_friction_drag_coefficient"] == 0
    assert found["bottom_pressure_drag_coefficient"] == found["bottom_drag_coefficient"]


def test_moments_are_those_of_the_pressure_and_the_friction(relaxflow):
    found = relaxflow(COUETTE, {
        "Output/Moment center": "0.25, 2", "Output/Reference state": "1; 0.5; 0; 0.9",
        "Output/Reference area": 2, "Output/Reference length": 4}).summary["quantities"]
    stress = 0.05 * 0.5
    assert found["bottom_moment_z"] == approx(-0.1 * 0.25 + 2 * stress, rel=0.03)
    assert found["bottom_moment_coefficient"] == approx(-found["bottom_moment_z"] / (0.125 * 2 * 4))
    assert found["bottom_friction_drag_coefficient"] == approx(stress / 0.25, rel=0.01)
    assert found["bottom_pressure_drag_coefficient"] == approx(0, abs=1e-14)

    found = relaxflow(blast(3, 4), {
        "Initial state/Values": "1; 0; 0; 0; 2", "Time/End": 0, "Output/Moment center": "0, 0, 2",
        "Output/Reference state": "1; 1; 0; 0; 1"}).summary["quantities"]
    assert [found[f"top_moment_{axis}"] for axis in "xyz"] == approx([1.5, 0, 0.5], abs=1e-12)


def test_the_layer_on_a_flat_plate_has_the_thicknesses_of_blasius(relaxflow):
    run = relaxflow(relaxflow.root / "prm/blasius.prm", ranks=2)
    layer = run.table("layer-plate")
    middle = (layer["x"] > 0.3) & (layer["x"] < 0.8)
    assert middle.sum() > 5
    scale = np.sqrt(run.summary["viscosity"] * layer["x"] / layer["edge_speed"])
    for name, exact in {"delta_99": 4.910, "displacement_thickness": 1.7208,
                        "momentum_thickness": 0.6641}.items():
        assert (layer[name] / scale)[middle] == approx(exact, rel=0.01), name
    assert layer["shape_factor"][middle] == approx(2.591, rel=0.01)


def test_the_edge_of_a_layer_lies_beyond_its_backflow(relaxflow):
    # u = 1 - (1 + 3 Y) exp(-Y), with Y = 40 y, has the displacement 4 / 40. Couette has no edge.
    settings = {"Initial state/Values": "1; 1 - (1 + 120*y)*exp(-40*y); 0; 1e3",
                "Boundary bottom/Temperature": 1e3, "Mesh/Cells": "2, 400", "Time/End": 0}
    layer = relaxflow(COUETTE, settings).table("layer-bottom")
    assert layer["displacement_thickness"] == approx([0.1, 0.1], rel=0.005)
    assert len(relaxflow(COUETTE).table("layer-bottom")["s"]) == 0


def test_the_flow_along_a_thin_plate_does_not_separate(relaxflow):
    subprocess.run(["gmsh", relaxflow.write(THIN_PLATE, "plate.geo"), "-"], check=True,
                   capture_output=True)
    run = relaxflow(STREAM, {"Constants": "alpha=0", "Mesh/Type": "file", "Mesh/File": "plate.msh",
                             "Boundary body/Type": "wall", "Time/End": 1}, ranks=2)
    wall = run.table("wall-body")
    assert wall["x"] == approx(np.tile(1 + (np.arange(8) + 0.5) / 8, 2))
    assert wall["cf"].min() > 0 and wall["cf"][:8] == approx(wall["cf"][8:])
    assert turning_points(run) == set()


def test_the_stagnation_points_of_a_cylinder_are_named_so(relaxflow):
    run = relaxflow(STREAM, {
        "Constants": "alpha=0.3", "Mesh/Type": "generator", "Mesh/Global refinements": 2,
        "Mesh/Generator": "concentric_hyper_shells", "Boundary inner/Type": "wall",
        "Mesh/Generator arguments": "0, 0 : 0.5 : 8 : 6 : 2.5 : 12", "Time/End": 4})
    assert turning_points(run) == {"stagnation1", "stagnation2", "separation1", "separation2"}
    found = run.summary["quantities"]
    angles = [np.arctan(found[f"inner_stagnation{k}_y"] / found[f"inner_stagnation{k}_x"])
              for k in (1, 2)]
    assert angles == approx([0.3, 0.3], abs=np.pi / 48)


def test_the_inviscid_flow_round_a_curved_wall_is_no_part_of_its_layer(relaxflow):
    # A potential vortex with a layer: u = (1 - exp(-n/d)) / r, so that the vorticity is
    # exp(-n/d) / (r d). To first order in d, the displacement thickness is d (1 - d).
    swirl = "(1 - exp(-(hypot(x, y) - 1)/0.04))/(x^2 + y^2)"
    layer = relaxflow(STREAM, {
        "Constants": "alpha=0", "Mesh/Type": "generator", "Mesh/Global refinements": 6,
        "Mesh/Generator": "hyper_shell", "Mesh/Generator arguments": "0, 0 : 1 : 1.6 : 4",
        "Initial state/Values": f"1; -y*{swirl}; x*{swirl}; 1e3", "Boundary inner/Type": "wall",
        "Time/End": 0, "Output/Skip": "fields"}).table("layer-inner")
    assert layer["displacement_thickness"] == approx([0.04 * 0.96] * 256, rel=0.02)
