"""Each boundary condition against an exact solution, with automatic settings."""

import numpy as np
import pytest
from cases import case, jump, orders

SMOOTH = {"Limiter": "none"}
THREE_MESHES = ["--convergence", 3]


def test_couette_flow_heats_an_adiabatic_wall(relaxflow):
    # T = T_wall + Pr U^2 (1 - y^2) / (2 c_p), whatever the density.
    walls = {"bottom": "wall", "top": {"Type": "wall", "Velocity": "1; 0", "Temperature": 1}}
    errors = []
    for n in [16, 32]:
        cells = relaxflow(case((1, n), "1; y; 0; 1", 40, walls, periodic="x", scheme=SMOOTH,
                               physics={"Viscosity": 0.2})).cells()
        assert cells["u"] == pytest.approx(cells["y"], abs=2e-3)
        errors.append(np.abs(cells["T"] - 1 - 0.72 * (1 - cells["y"]**2) / 7).max())
    assert errors[1] < min(errors[0] / 3.5, 1e-4)


def test_heated_wall_with_a_power_law(relaxflow):
    # kappa = k T, so that T^2 is linear: T^2 = 1 + 2 q (1 - x) / k.
    walls = {"left": {"Type": "wall", "Heat flux": 0.5},
             "right": {"Type": "wall", "Temperature": 1}}
    physics = {"Viscosity": 0.1, "Viscosity law": "power", "Viscosity exponent": 1,
               "Reference temperature": 1}
    cells = relaxflow(case((32,), "1; 0; 1", 30, walls, physics=physics)).cells()
    assert cells["T"] == pytest.approx(np.sqrt(1 + (1 - cells["x"]) * 0.72 / 0.35), rel=2e-3)


def test_oscillating_wall_drives_stokes_layer(relaxflow):
    layer = "1e-3*exp(-3*y)*cos(18*nu*t - 3*y)"
    wall = {"Type": "wall", "Velocity": f"{layer}; 0"}
    run = relaxflow(case((1, 64), f"1; {layer}; 0; 1", 2, wall, periodic="x", constants="nu=0.05",
                         exact=f"1; {layer}; 0; 1", physics={"Viscosity": "nu"}, scheme=SMOOTH),
                    options=THREE_MESHES)
    assert orders(run, "u", "Linf")[-1] > 1.8


@pytest.mark.parametrize("kind", ["dirichlet", "neumann"])
def test_burgers_front_crosses_a_square(relaxflow, kind):
    phase = "(x + y - 0.6 - t)/(4*nu)"
    front = f"0.5 - 0.5*tanh({phase})"
    slope = f"-0.125/nu/cosh({phase})^2"
    sides = {side: {"Type": kind, "Values": front if kind == "dirichlet" else f"{sign}*({slope})"}
             for side, sign in [("left", -1), ("right", 1), ("bottom", -1), ("top", 1)]}
    run = relaxflow(case((32, 32), front, 0.5, sides, equation="burgers", constants="nu=0.05",
                         exact=front, physics={"Viscosity": "nu"}, scheme=SMOOTH),
                    options=THREE_MESHES)
    assert min(orders(run, "u")[-1], orders(run, "u", "Linf")[-1]) > 1.8


def test_boundary_data_set_a_scalar_at_rest_in_motion(relaxflow):
    # Without viscosity, u = t at the inlet brings in t^3 / 6.
    sides = {"left": {"Type": "dirichlet", "Values": "t"},
             "right": {"Type": "dirichlet", "Values": 0}}
    cells = relaxflow(case((200,), "0", 1, sides, equation="burgers")).cells()
    assert cells["u"].mean() == pytest.approx(1 / 6, rel=0.02)
    assert -0.01 < cells["u"].min() and cells["u"].max() < 1.01


@pytest.mark.parametrize("speed", [0.4, 3])
@pytest.mark.parametrize("inlet, outlet", [("inflow", "outflow"), ("far field", "far field")])
def test_entropy_wave_enters_and_leaves(relaxflow, speed, inlet, outlet):
    wave = f"1 + 0.2*sin(5*(x - {speed}*t)); {speed}; 1"
    sides = {"left": {"Type": inlet, "Values": wave},
             "right": {"Type": outlet, "Values": f"7; {speed}; {1 if speed < 1 else 0.2}"}}
    run = relaxflow(case((32,), wave, 1.5 / speed, sides, exact=wave, scheme=SMOOTH),
                    options=THREE_MESHES)
    assert orders(run, "rho")[-1] > 1.8


def test_supersonic_stream_meets_a_slip_wall_at_an_oblique_shock(relaxflow):
    # Mach 2 turned by 10 degrees: p2 / p1 = 1.7066 (NACA Report 1135).
    stream = f"1.4; {2 * np.cos(np.radians(10))}; {-2 * np.sin(np.radians(10))}; 1"
    inflow = {"Type": "inflow", "Values": stream}
    sides = {"left": inflow, "top": inflow, "bottom": "symmetry", "right": "extrapolate"}
    cells = relaxflow(case((40, 40), stream, 2, sides)).cells()
    behind = (cells["x"] > 0.6) & (cells["y"] < 0.2)
    assert cells["p"][behind] == pytest.approx(1.7066, rel=0.01)


def test_sound_leaves_through_a_far_field(relaxflow):
    pulse = "1e-3*exp(-(x-0.5)^2/0.005)"
    cells = relaxflow(case((100,), f"1.4 + {pulse}; 0.3; 1 + {pulse}", 1.1,
                           {"Type": "far field", "Values": "1.4; 0.3; 1"})).cells()
    assert np.abs(cells["p"] - 1).max() < 0.01 * 0.5e-3


def test_data_that_turn_unphysical_end_the_run(relaxflow):
    sides = {"left": {"Type": "inflow", "Values": "1; 3; 1 - 10*t"}, "right": "extrapolate"}
    run = relaxflow(case((20,), jump("x < 0.5", (1, 3, 1), (1, 3, 0.9)), 1, sides), status=1)
    assert "boundary 'left'" in run.stderr and "x = 0" in run.stderr
    assert 0.05 < run.summary["time"] < 0.1
