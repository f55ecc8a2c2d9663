"""Reference tables as people save them, and the charts of walls."""

import numpy as np
import pytest
from pytest import approx

from relaxflow.plot.walls import wall_charts
from relaxflow.results import ResultsError, read_table
from relaxflow.user_table import read_user_table


def read(tmp_path, content):
    path = tmp_path / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_user_table(path, ["x", "rho", "time"])


@pytest.mark.parametrize("content", [
    "x;rho\n0,1;1,0\n0,4;0,61\n",
    "Run 12 measurements of rho over x\nx,rho\n0.1,1\n0.4,0.61",
    "x,rho\n0.1,1,\n0.4,0.61,\n,,\n",
    "X [m]\tRHO (kg/m³)\r\n0.1\t1\r\n0.4\t0.61\r\n".encode("utf-16"),
    "probe,rho,x\n,kg/m³,m\n\"a, b\",1,0.1\nc,6.1D-1,0.4\nEnd of data\n".encode("cp1252"),
    "# x rho\n  0.1   1\n  0.4   0.61\n",
    'x,rho\n"0,1","1"\nx,rho\n"0,4","0,61"\n'])
def test_each_form_gives_the_clean_table(tmp_path, content):
    assert {name: list(column) for name, column in read(tmp_path, content).items()} == {
        "x": [0.1, 0.4], "rho": [1, 0.61]}


@pytest.mark.parametrize("content, cause", [
    ("x,rho\n0,1,1,0\n", "line 2 has 4 entries"),
    ("x,rho\n0.1,1\n0.4,O.61\n", "line 3 has 'O.61'"),
    ("x\trho\n1\t1,225\n", "decimals or thousands"),
    ("x;rho\n0,5;1.225\n", "decimals or thousands"),
    ("x,rho,Rho\n1,2,3\n", "two columns named rho"),
    ("0.1,1\n0.4,0.61\n", "two headings"),
    ("x,rho\n#DIV/0!,1\n0.4,0.61\n", "line 2 has '#DIV/0!'"),
    ("x,rho\n", "no numbers")])
def test_doubts_are_named(tmp_path, content, cause):
    with pytest.raises(ResultsError, match=cause):
        read(tmp_path, content)


def test_the_plain_reader_drops_no_whole_row(tmp_path):
    (tmp_path / "table.csv").write_text("x,rho\n0.1,1,\n0.4,0.61,\n")
    with pytest.raises(ResultsError, match="2 entries"):
        read_table(tmp_path / "table.csv")


def wall_through(*paths):
    """A wall's table for paths of complex vertices, with a friction of 1 along them."""
    centers = np.concatenate([(path[1:] + path[:-1]) / 2 for path in paths])
    area = np.concatenate([np.abs(np.diff(path)) for path in paths])
    return {"s": np.cumsum(area) - area / 2, "x": centers.real, "y": centers.imag, "area": area,
            "cf": area / area, "cp": centers.imag, "ch": 0 * area}


def ellipse(thickness):
    angle = np.r_[np.linspace(0, np.pi, 41), np.linspace(np.pi, 2 * np.pi, 31)[1:]]
    return (1 - np.cos(angle) + 1j * thickness * np.sin(angle)) / 2


def test_an_airfoil_is_drawn_over_its_chord_side_by_side():
    shape = ellipse(0.12)
    friction = wall_charts(wall_through(3 + 2 * np.exp(-0.05j) * shape))[0]
    upper, lower = friction.curves
    assert (friction.x, upper.label, lower.label) == ("x/c", "upper", "lower")
    assert np.r_[upper.x, lower.x] == approx(wall_through(shape)["x"], abs=1e-9)
    assert list(upper.y) == [1] * 40 and list(lower.y) == [-1] * 30
    assert wall_charts(wall_through(ellipse(1)))[0].x == "s"


def test_the_peak_at_the_edge_of_a_thin_plate_is_left_out_of_the_range():
    side = np.linspace(0, 1, 101)**3 + 0j
    wall = wall_through(side, side)
    wall["cf"] = wall["x"]**-0.5
    friction = wall_charts(wall)[0]
    assert [curve.x for curve in friction.curves] == [approx(wall["x"][:100])] * 2
    assert wall["cf"].max() > 1000
    assert friction.y_range[0] < 1 and 0.05**-0.5 < friction.y_range[1] < 20
