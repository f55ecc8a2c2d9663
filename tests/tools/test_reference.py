"""The exact solutions against published values and conservation."""

import numpy as np
import pytest

from relaxflow import reference
from relaxflow.reference import GasState, RiemannProblem


@pytest.mark.parametrize("test", reference.TORO.values())
def test_star_state_is_toros(test):
    pressure, velocity = test.problem.star()
    assert pressure == pytest.approx(test.star_pressure, rel=1e-5, abs=5e-6)
    assert velocity == pytest.approx(test.star_velocity, rel=1e-5, abs=5e-6)


VACUUM = RiemannProblem(GasState(1, -6, 0.4), GasState(2, 5, 0.4), gamma=5 / 3)


@pytest.mark.parametrize("problem", [test.problem for test in reference.TORO.values()] + [VACUUM])
def test_riemann_solution_conserves(problem):
    def conserved(rho, u, p):
        return np.array([rho, rho * u, p / (problem.gamma - 1) + rho * u**2 / 2])

    def flux(rho, u, p):
        return u * conserved(rho, u, p) + np.array([0, p, p * u])

    reach = 2 * max(abs(s.u) + np.sqrt(2 * s.p / s.rho) for s in (problem.left, problem.right))
    speed = reach * (np.arange(-200000, 200000) + 0.5) / 200000
    mean = conserved(*problem.sample(speed)).mean(axis=1)
    expected = (conserved(*problem.left) + conserved(*problem.right)
                + (flux(*problem.left) - flux(*problem.right)) / reach) / 2
    assert mean == pytest.approx(expected, rel=2e-4, abs=1e-9)


def test_blasius_has_the_classical_constants():
    assert reference.blasius_skin_friction(1e4) == pytest.approx(2 * 0.3320573e-2, rel=1e-6)
    u, v = reference.blasius([0, 4.91, 40])
    assert u == pytest.approx([0, 0.99, 1], abs=1e-5)
    assert v[-1] == pytest.approx(1.7207877 / 2, rel=1e-6)


def test_wall_error_is_the_relative_distance():
    x, density = reference.ZHOU_WALL_DENSITY[::-1].T
    assert reference.wall_error(x, 1.03 * density) == pytest.approx(0.03)
