"""Flows on Gmsh files and on generated meshes."""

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
    source = relaxflow.write(geometry, "a mesh/plate with hole.geo")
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
                                     "-format msh41 -order 2 -save_parametric"])
def test_a_stream_stays_uniform_on_each_format(relaxflow, options):
    mesh = gmsh(relaxflow, PLATE + GROUPS + QUADRILATERALS, *options.split())
    if "-bin" not in options:
        mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r\n"))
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


def test_triangles_are_refused_once_with_the_cure(relaxflow):
    gmsh(relaxflow, PLATE + GROUPS)
    run = relaxflow(STREAM, ranks=2, status=2)
    assert run.stderr.count("has triangles") == 1 and "RecombineAll" in run.stderr
    assert not run.directory.exists()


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
