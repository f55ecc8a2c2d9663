"""Toro's test 2 with viscosity, by a method that shares nothing with relaxflow's.

The gas that ends up between the two rarefactions starts within a thousandth of the middle, where
viscosity heats it. Cells that move with the gas resolve that at little cost.
"""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.sparse import diags

from relaxflow.reference import TORO, Array

GAMMA = 1.4
PRANDTL = 0.72


def pressure(x: Array, viscosity: float, cells: int = 400) -> Array:
    """At the end of the test, at the distances `x` from the middle. Meant for mu near 1e-5."""
    density, speed, first_pressure = TORO[2].problem.right
    first_widths = np.diff(np.geomspace(viscosity / 10, 0.2, cells + 1))
    masses = density * first_widths

    def rates(_time: float, state: Array) -> Array:
        """Each cell has a width, an internal energy, and the velocity of its outer face."""
        width, energy, velocity = state.reshape(-1, 3).T
        stretching = np.diff(velocity, prepend=0)
        stress = (4 / 3 * viscosity * stretching - (GAMMA - 1) * masses * energy) / width
        heat = GAMMA * viscosity / PRANDTL * np.diff(energy) / ((width[1:] + width[:-1]) / 2)
        heating = (stress * stretching + np.diff(heat, prepend=0, append=0)) / masses
        acceleration = np.append(np.diff(stress) / ((masses[1:] + masses[:-1]) / 2), 0)
        return np.array([stretching, heating, acceleration]).T.ravel()

    start = np.stack(np.broadcast_arrays(
        first_widths, first_pressure / ((GAMMA - 1) * density), speed), axis=1).ravel()
    band = diags([1] * 11, range(-5, 6), shape=(start.size, start.size))
    solution = solve_ivp(rates, (0, TORO[2].end), start, "BDF", [TORO[2].end], jac_sparsity=band,
                         rtol=1e-6, atol=1e-6 * start)
    width, energy, _ = solution.y.reshape(-1, 3).T
    centers = np.cumsum(width) - width / 2
    pressures: Array = np.interp(x, centers, (GAMMA - 1) * masses * energy / width)
    return pressures
