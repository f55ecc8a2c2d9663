"""Flows on Gmsh files and on generated meshes."""

import re
import subprocess

import numpy as np
import pytest

STREAM = """
    set Dimension = 2
    subsection Physics
      set Viscosity = 0.01
    end
    subsection Mesh
      set Type = file
      set File = a mesh/plate with hole.msh
      set Global refinements = 1
    end
    subsection Initial state
      set Values = 1; 0.3; 0.2; 1
    end
    subsection Boundary outer rim
      set Type   = far field
      set Values = 1; 0.3; 0.2; 1
    end
    subsection Boundary HOLE
      set Type   = far field
      set Values = 1; 0.3; 0.2; 1
    end
    subsection Time
      set End = 0.05
    end
    subsection Output
      set Cell table = true
    end
"""

# The outer loop runs clockwise, and so do all cells.
PLATE = """
    SetFactory("OpenCASCADE");
    Point(1) = {-1, -1, 0}; Point(2) = {-1, 1, 0}; Point(3) = {1, 1, 0}; Point(4) = {1, -1, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
    Circle(5) = {0.1, 0, 0, 0.4};
    Curve Loop(1) = {1 : 4}; Curve Loop(2) = {5}; Plane Surface(1) = {1, 2};
    Mesh.MeshSizeMax = 0.3;
"""
GROUPS = """
    Physical Curve("Outer Rim") = {1 : 4}; Physical Curve("hole") = {5};
    Physical Surface("fluid") = {1}; Physical Point("corner") = {1};
"""
QUADRILATERALS = "Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;\n"


def gmsh(relaxflow, geometry, *options):
    source = relaxflow.write(geometry + "\n", "a mesh/plate with hole.geo")
    subprocess.run(["gmsh", "-2", *options, source], check=True, capture_output=True)
    return source.with_suffix(".msh")


def assert_uniform(cells, **state):
    for name, value in state.items():
        assert np.abs(cells[name] - value).max() < 1e-12


def assert_fills_the_plate(cells):
    """The hole's polygon has the area of the circle's with twice the sides of the file's."""
    sides = np.arange(8, 200)
    areas = 4 - sides / 2 * 0.4**2 * np.sin(2 * np.pi / sides)
    matching = sides[np.abs(areas - cells["volume"].sum()) < 1e-8]
    assert len(matching) == 1 and matching[0] % 4 == 0


@pytest.mark.parametrize("options", ["-format msh22", "-format msh22 -bin", "-format msh41 -bin",
                                     "-format msh41 -order 2 -save_parametric",
                                     "-format msh22 -save_parametric",
                                     "-format msh22 -bin -save_parametric"])
def test_a_stream_stays_uniform_on_each_format(relaxflow, options):
    mesh = gmsh(relaxflow, PLATE + GROUPS + QUADRILATERALS, *options.split())
    if "-bin" not in options:
        mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r" if "22" in options else b"\r\n"))
    cells = relaxflow(STREAM).cells()
    assert_uniform(cells, rho=1, u=0.3, v=0.2, p=1)
    assert_fills_the_plate(cells)


def test_a_stream_stays_uniform_on_hexahedra_with_hanging_faces(relaxflow):
    gmsh(relaxflow, PLATE + QUADRILATERALS + """
        Mesh.MeshSizeMax = 0.5; Mesh.SubdivisionAlgorithm = 2;
        side[] = Extrude{0, 0, 0.5}{Surface{1}; Layers{1}; Recombine;};
        Physical Surface("outer rim") = {side[{2 : 5}]}; Physical Surface("hole") = {side[6]};
        Physical Surface("ends") = {1, side[0]}; Physical Volume("fluid") = {side[1]};
        """, "-3")
    settings = {"Dimension": 3, "Mesh/Periodic": "z", "Mesh/Global refinements": 0,
                "Refinement/Levels": 1, "Refinement/Region": "x > 0.2 && z < 0.25",
                "Time/End": 0.02}
    cells = relaxflow(STREAM.replace("0.2; 1", "0.2; 0.1; 1"), settings, ranks=2).cells()
    assert set(cells["level"]) == {0, 1}
    assert_uniform(cells, rho=1, u=0.3, v=0.2, w=0.1, p=1)


@pytest.mark.parametrize("mixture", ["", "Mesh.RecombineAll = 1; Mesh.RecombinationAlgorithm = 0;"],
                         ids=["triangles", "mixed"])
def test_triangles_are_split_and_the_log_says_so(relaxflow, mixture):
    gmsh(relaxflow, PLATE + GROUPS + mixture)
    run = relaxflow(STREAM, ranks=2)
    assert run.stdout.count(f"split into {run.summary['cells'] // 4} quadrilaterals") == 1
    assert_uniform(run.cells(), rho=1, u=0.3, v=0.2, p=1)

    # The circle has nine faces in the file, and so 36 now.
    deficit = run.cells()["volume"].sum() - (4 - np.pi * 0.4**2)
    assert deficit == pytest.approx(0.4**2 * (np.pi - 18 * np.sin(np.pi / 18)), rel=0.01)


def test_pyramids_are_refused_once_with_the_cure(relaxflow):
    gmsh(relaxflow, """
        SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Recombine Surface{1};
        Mesh.MeshSizeMin = 0.5;""", "-3")
    run = relaxflow(STREAM.replace("0.2; 1", "0.2; 0; 1"), {"Dimension": 3}, ranks=2, status=2)
    assert run.stderr.count("has pyramids") == 1 and "Recombine" in run.stderr
    assert not run.directory.exists()


def test_su2s_format_gives_the_same_mesh_and_scale_shrinks_it(relaxflow):
    gmsh(relaxflow, PLATE + GROUPS)
    cells = relaxflow(STREAM, {"Time/End": 0}).cells()
    gmsh(relaxflow, PLATE + GROUPS, "-format", "su2")
    scaled = relaxflow(STREAM.replace("outer rim", "outer_rim"), {
        "Mesh/File": "a mesh/plate with hole.su2", "Mesh/Scale": 0.001, "Time/End": 0}).cells()
    assert np.sort(scaled["volume"]) == pytest.approx(1e-6 * np.sort(cells["volume"]), rel=1e-9)


def test_a_mesh_file_is_never_a_script(relaxflow):
    script = 'Printf("ran") > "trace";\n'
    for ending in ("msh", "msh.opt"):
        relaxflow.write(script, f"a mesh/plate with hole.{ending}")
    assert "not a Gmsh mesh" in relaxflow(STREAM, status=2).stderr
    assert not list(relaxflow.folder.rglob("trace"))


def test_the_numbering_of_a_cells_nodes_does_not_matter(relaxflow):
    def solve(random):
        n = 8
        node = np.arange(1, (n + 1)**2 + 1).reshape(n + 1, n + 1)
        nodes = [f"{node[j, i]} {i / n + 0.3 * (j / n)**2} {j / n} 0"
                 for j, i in np.ndindex(node.shape)]
        sides = (1, node[0]), (1, node[-1]), (2, node.T[0]), (2, node.T[-1])
        elements = [f"1 2 {group} 1 {a} {b}" for group, line in sides
                    for a, b in zip(line, line[1:])]
        for j, i in np.ndindex(n, n):
            corners = node[[j, j, j + 1, j + 1], [i, i + 1, i + 1, i]]
            if random:
                corners = np.roll(corners, random.integers(4))[::random.choice([1, -1])]
            elements.append("3 2 3 1 " + " ".join(map(str, corners)))
        relaxflow.write("\n".join([
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
            '$PhysicalNames\n2\n1 1 "outer rim"\n1 2 "hole"\n$EndPhysicalNames',
            "$Nodes", str(len(nodes)), *nodes, "$EndNodes", "$Elements", str(len(elements)),
            *(f"{k + 1} {text}" for k, text in enumerate(elements)), "$EndElements"]),
            "a mesh/plate with hole.msh")
        return relaxflow(STREAM, {"Initial state/Values": "1 + 0.2*x*y; 0.3; 0.2*x; 1 + 0.1*y",
                                  "Time/End": 0.2}).cells()

    ordered, shuffled = solve(None), solve(np.random.default_rng(1))
    assert np.ptp(ordered["u"]) > 0.01
    for name in ("x", "y", "rho", "u", "v", "p"):
        np.testing.assert_allclose(shuffled[name], ordered[name], rtol=0, atol=1e-11)


ELLIPSE = PLATE.replace("Circle(5) = {0.1, 0, 0, 0.4};", "Ellipse(5) = {0, 0, 0, 0.5, 0.3};")
LAYERS = """
    Field[1] = BoundaryLayer; Field[1].CurvesList = {5}; Field[1].Size = 1e-4;
    Field[1].Ratio = 2; Field[1].Thickness = 0.05; BoundaryLayer Field = 1;
"""
ELLIPSOID = """
    SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};
    Dilate{{0, 0, 0}, {1.3, 1, 0.9}}{Volume{1};}
    Mesh.MeshSizeMin = 0.8; Mesh.MeshSizeMax = 0.8;
    Physical Surface("outer rim") = {1}; Physical Volume("fluid") = {1};
"""
SPATIAL = STREAM.replace("0.2; 1", "0.2; 0.1; 1")
INCOMPLETE = "Mesh.SecondOrderIncomplete = 1;"


def volumes(relaxflow, case, settings, levels=(0, 1)):
    return np.array([relaxflow(case, {"Mesh/Global refinements": level, "Time/End": 0,
                                      "Output/Skip": "fields", **settings})
                     .table("cells")["volume"].sum() for level in levels])


@pytest.mark.parametrize("entries, order", [
    ("", 1), (LAYERS, 1), (LAYERS + "Field[1].Quads = 1;", 1), (LAYERS + "Field[1].Quads = 1;", 3),
    (QUADRILATERALS + INCOMPLETE, 4)], ids=range(5))
def test_a_smooth_wall_converges_to_its_curve(relaxflow, entries, order):
    # The error of a polygon in the curve falls by 4 a level; that of the file's would stay. The
    # spline's own error is smaller than the polygon's by about the square of a face's turn.
    gmsh(relaxflow, ELLIPSE + GROUPS + entries + "Mesh.MeshSizeFromCurvature = 24;", "-order",
         str(order))
    errors = volumes(relaxflow, STREAM, {}, (0, 2)) - (4 - 0.15 * np.pi)
    assert errors[1] / errors[0] == pytest.approx(1 / 16, abs=0.03)


@pytest.mark.parametrize("entries, order", [("", 2), ("", 5), (INCOMPLETE, 3)], ids=range(3))
def test_tetrahedra_follow_their_nodes_of_higher_order(relaxflow, entries, order):
    gmsh(relaxflow, ELLIPSOID + entries, "-3", "-order", str(order))
    case = re.sub("subsection Boundary HOLE.*?end", "", SPATIAL, flags=re.DOTALL)
    errors = 4 / 3 * np.pi * 1.3 * 0.9 - volumes(relaxflow, case, {"Dimension": 3})
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.25)


def test_thin_prisms_stay_thin_and_a_faceted_wall_is_announced(relaxflow):
    geometry = """
        Point(1) = {0, 0, 0}; Point(2) = {0.5, 0.1, 0}; Point(3) = {1, 0, 0};
        Spline(1) = {1, 2, 3}; wall[] = Extrude{0, 0, 1}{Curve{1};};
        side[] = Extrude{0, 3e-4, 0}{Surface{wall[1]}; Layers{3}; Recombine;};
        Mesh.MeshSizeMax = 0.2;
        Physical Surface("hole") = {wall[1], side[0]}; Physical Volume("fluid") = {side[1]};
        Physical Surface("outer rim") = {side[{2 : 5}]};"""
    settings = {"Dimension": 3, "Physics/Viscosity": 0, "Time/End": 3e-5}
    for order in ("1", "2"):
        gmsh(relaxflow, geometry, "-3", "-order", order)
        run = relaxflow(SPATIAL, settings)
        assert ("keeps the file's flat faces" in run.stdout) == (order == "1")
        assert run.cells()["volume"].sum() == pytest.approx(3e-4, rel=1e-6)
        assert run.summary["smallest_width"] == pytest.approx(1e-4 / 4, rel=0.15)
        assert np.abs(run.cells()["rho"] - 1).max() < 1e-10


def test_the_core_of_a_pipe_is_not_bent_round_its_axis(relaxflow):
    gmsh(relaxflow, """
        Point(100) = {0, 0, 0};
        For i In {1 : 4}
          a = (i - 0.5) * Pi / 2;
          Point(i) = {0.28 * Cos(a), 0.28 * Sin(a), 0}; Point(10 + i) = {Cos(a) / 2, Sin(a) / 2, 0};
        EndFor
        For i In {1 : 4}
          Line(i) = {i, i % 4 + 1}; Line(20 + i) = {i, 10 + i};
          Circle(10 + i) = {10 + i, 100, 11 + i % 4};
        EndFor
        For i In {1 : 4}
          Curve Loop(i) = {20 + i, 10 + i, -(21 + i % 4), -i}; Plane Surface(i) = {i};
        EndFor
        Curve Loop(5) = {1 : 4}; Plane Surface(5) = {5};
        Transfinite Curve{1 : 4, 11 : 14} = 5; Transfinite Curve{21 : 24} = 3;
        Transfinite Surface{:}; Recombine Surface{:};
        Extrude{0, 0, 0.7}{Surface{1 : 5}; Layers{2}; Recombine;}
        Physical Surface("outer rim") = {1 : 5}; Physical Volume("gas") = {Volume{:}};
        rest[] = Abs(CombinedBoundary{Volume{:};}); rest[] -= {1 : 5};
        Physical Surface("hole") = {rest[]};""", "-3")
    sides = np.array([32, 64])
    assert volumes(relaxflow, SPATIAL, {"Dimension": 3}, (1, 2)) == pytest.approx(
        0.7 * sides / 8 * np.sin(2 * np.pi / sides), rel=1e-9)


PASSAGE = """
    Point(1) = {0, 0, 0}; Point(2) = {40, 35, 0}; Point(3) = {100, 50, 0};
    Spline(1) = {1, 2, 3}; top[] = Translate{10, 60, 0}{Duplicata{Curve{1};}};
    ends[] = PointsOf{Curve{top[0]};};
    Line(11) = {1, ends[0]}; Line(12) = {3, ends[1]};
    Curve Loop(1) = {1, 12, -top[0], -11}; Plane Surface(1) = {1};
    Periodic Curve{top[0]} = {1} Translate{10, 60, 0};
    Mesh.MeshSizeMax = 15;
    Physical Surface("fluid") = {1};
    Physical Curve("outer rim") = {11}; Physical Curve("hole") = {12};
"""


@pytest.mark.parametrize("names, setting", [
    ('Physical Curve("a") = {1}; Physical Curve("b") = {top[0]};', {"Mesh/Periodic pairs": "b:a"}),
    ('Physical Curve("a") = {1}; Physical Curve("b") = {top[0]};', {"Mesh/Periodic": "y"}),
    ('Physical Curve("sides") = {1, top[0]};', {"Mesh/Periodic": "y"})], ids=range(3))
def test_a_stream_stays_uniform_in_a_curved_periodic_passage(relaxflow, names, setting):
    gmsh(relaxflow, PASSAGE + names)
    cells = relaxflow(STREAM, {**setting, "Refinement/Levels": 1, "Time/End": 10,
                               "Refinement/Region": "y < 30"}, ranks=2).cells()
    assert set(cells["level"]) == {0, 1}
    assert_uniform(cells, rho=1, u=0.3, v=0.2, p=1)


def test_a_checkpoint_on_a_refined_polygon_goes_on_with_that_polygon(relaxflow):
    gmsh(relaxflow, ELLIPSE + GROUPS + QUADRILATERALS)
    before = relaxflow(STREAM, {"Mesh/Curved boundaries": "none"}).cells()
    run = relaxflow(STREAM, {"Time/End": 0.06}, options=["--resume"])
    assert "only round walls" in run.stdout and "spline" not in run.stdout
    assert list(run.cells()["volume"]) == list(before["volume"])
