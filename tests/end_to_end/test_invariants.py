"""What no mesh, orientation or choice of units may change."""

import numpy as np
import pytest
from cases import case, jump

VISCOUS = {"Viscosity": 2e-3}


@pytest.mark.parametrize("cells", [(37,), (21, 14), (7, 6, 5)])
@pytest.mark.parametrize("method", ["imex grp", "upwind dg0", "upwind dg1"])
def test_closed_box_conserves_mass_and_energy(relaxflow, cells, method):
    velocity = [f"0.5*sin({3 + d}*x)" for d in range(len(cells))]
    initial = "; ".join(["x + y + z < 0.5 ? 4 : 1", *velocity, "x < 0.3 ? 20 : 1"])
    totals = relaxflow(case(cells, initial, 0.5, "wall", physics=VISCOUS,
                            scheme={"Method": method})).table("statistics")
    for name in ["total_rho", "total_rho_E"]:
        assert totals[name] == pytest.approx(totals[name][0], rel=1e-12)


def test_turned_and_mirrored_flows(relaxflow):
    def solve(cells, initial, lid, velocity):
        sides = {side: "wall" for side in ["left", "right", "bottom", "top"]}
        sides[lid] = {"Type": "wall", "Velocity": velocity, "Temperature": 1.3}
        table = relaxflow(case(cells, initial, 0.3, sides, physics=VISCOUS)).cells()
        return {name: column.reshape(cells[::-1]) for name, column in table.items()}

    def state(x, y, velocity):
        return jump(f"({x}-0.3)^2 + ({y}-0.45)^2 < 0.041", (3, *velocity, 8), (1, 0, 0, 1))

    plain = solve((22, 15), state("x", "y", (0.3, -0.2)), "top", "0.5; 0")
    mirrored = solve((22, 15), state("1-x", "y", (-0.3, -0.2)), "top", "-0.5; 0")
    turned = solve((15, 22), state("y", "1-x", (0.2, 0.3)), "left", "0; 0.5")
    for name, image, sign in [("rho", "rho", 1), ("p", "p", 1), ("u", "u", -1), ("v", "v", 1)]:
        assert sign * mirrored[image][:, ::-1] == pytest.approx(plain[name], abs=1e-10)
    for name, image, sign in [("rho", "rho", 1), ("p", "p", 1), ("u", "v", 1), ("v", "u", -1)]:
        assert sign * turned[image][:, ::-1].T == pytest.approx(plain[name], abs=1e-10)


def test_mirror_plane_stands_for_the_other_half(relaxflow):
    initial = jump("(x-0.3)^2 + y^2 < 0.09", (3, 0.3, 0, 8), (1, 0, 0, 1))
    how = {"physics": VISCOUS,
           "scheme": {"Relaxation time": "mu/50", "Relaxation speed": 3, "CFL": 0.3}}
    whole = relaxflow(case((16, 32), initial, 0.2, "wall", lower=(0, -1), **how)).cells()
    half = relaxflow(case((16, 16), initial, 0.2, {"left": "wall", "right": "wall", "top": "wall",
                                                   "bottom": "symmetry"}, **how)).cells()
    assert half["rho"] == pytest.approx(whole["rho"][256:], abs=1e-11)


def test_automatic_settings_do_not_depend_on_the_units(relaxflow):
    def solve(length, density, speed):
        pressure = density * speed**2
        initial = jump(f"x + y/3 < {0.5 * length}", (density, 0, 0.1 * speed, pressure),
                       (0.2 * density, 0, 0, 0.1 * pressure))
        physics = {"Viscosity": 1e-3 * density * speed * length, "Gas constant": speed**2 / 300,
                   "Viscosity law": "sutherland"}
        return relaxflow(case((24, 9), initial, 0.3 * length / speed, "wall", upper=length,
                              physics=physics))

    plain = solve(1, 1, 1)
    density, scaled = plain.cells()["rho"], plain.summary
    other = solve(0.003, 1.2, 340)
    assert other.summary["steps"] == scaled["steps"]
    assert other.summary["relaxation_speed"] == pytest.approx(340 * scaled["relaxation_speed"])
    assert np.abs(other.cells()["rho"] / 1.2 - density).max() < 1e-10


def test_gas_at_rest_stays_at_rest(relaxflow):
    run = relaxflow(case((9, 7), "1.2; 0; 0; 1e5", 0.01, "wall", physics={"Viscosity": 1.8e-5}),
                    {"Mesh/Cluster y": 0, "Mesh/Cluster width y": 0.05})
    assert np.abs(run.cells()["v"]).max() < 1e-10
    assert run.summary["steps"] < 1000
