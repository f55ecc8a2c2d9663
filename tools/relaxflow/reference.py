"""Exact solutions and published values, shared by the plots, the tests and the validation."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import OdeSolution, solve_ivp
from scipy.optimize import brentq

Array = NDArray[np.float64]


class GasState(NamedTuple):
    """The primitive variables of a gas in one dimension."""

    rho: float
    u: float
    p: float


@dataclass(frozen=True)
class RiemannProblem:
    """The exact solution of the Euler equations of an ideal gas from a jump at x = 0."""

    left: GasState
    right: GasState
    gamma: float = 1.4

    def star(self) -> tuple[float, float]:
        """Pressure and velocity at the contact. The pressure is zero where a vacuum opens."""
        def mismatch(p: float) -> float:
            return (self.right.u + self._velocity_change(self.right, p)
                    - self.left.u + self._velocity_change(self.left, p))

        p = 0.0
        if mismatch(0.0) < 0:
            upper = max(self.left.p, self.right.p)
            while mismatch(upper) < 0:
                upper *= 2
            p = brentq(mismatch, 0.0, upper, xtol=1e-300, rtol=1e-14, maxiter=1000)
        return p, self.left.u - self._velocity_change(self.left, p) + mismatch(p) / 2

    def sample(self, speed: ArrayLike) -> tuple[Array, Array, Array]:
        """Density, velocity and pressure at x/t = speed."""
        speed = np.asarray(speed, dtype=float)
        p, u = self.star()
        left = self._left_wave(self.left, p, speed)
        right = self._left_wave(self.right._replace(u=-self.right.u), p, -speed)
        right[1] *= -1
        density, velocity, pressure = np.where(speed < u, left, right)
        return density, velocity, pressure

    def _sound_speed(self, state: GasState) -> float:
        return float(np.sqrt(self.gamma * state.p / state.rho))

    def _velocity_change(self, state: GasState, p: float) -> float:
        """The loss of velocity across a left-going wave that brings the pressure to p."""
        g = self.gamma
        if p > state.p:
            mass_flux = np.sqrt(state.rho * ((g + 1) * p + (g - 1) * state.p) / 2)
            return float((p - state.p) / mass_flux)
        sound_ratio = (p / state.p) ** ((g - 1) / (2 * g))
        return float(2 * self._sound_speed(state) / (g - 1) * (sound_ratio - 1))

    def _left_wave(self, state: GasState, p: float, speed: Array) -> Array:
        g, c = self.gamma, self._sound_speed(state)
        u = state.u - self._velocity_change(state, p)
        if p > state.p:
            compression = ((g + 1) * p + (g - 1) * state.p) / ((g - 1) * p + (g + 1) * state.p)
            shock = state.u - c * np.sqrt(((g + 1) * p / state.p + g - 1) / (2 * g))
            behind = (state.rho * compression, u, p)
            return np.array([np.where(speed < shock, a, b) for a, b in zip(state, behind)])
        velocity = np.clip(2 / (g + 1) * (c + (g - 1) / 2 * state.u + speed), state.u, u)
        sound_ratio = np.maximum(1 - (g - 1) / 2 * (velocity - state.u) / c, 0)
        return np.array([state.rho * sound_ratio ** (2 / (g - 1)), velocity,
                         state.p * sound_ratio ** (2 * g / (g - 1))])


BLASIUS_EDGE = 15.0


@cache
def _blasius_solution() -> tuple[OdeSolution, float]:
    """g with g''(0) = 1, and the s for which s g(s eta) has unit slope far from the wall."""
    solution = solve_ivp(lambda _, f: [f[1], f[2], -f[0] * f[2] / 2], (0, BLASIUS_EDGE),
                         [0, 0, 1], method="DOP853", rtol=1e-12, atol=1e-13, dense_output=True)
    return solution.sol, float(solution.y[1, -1] ** -0.5)


def blasius(eta: ArrayLike) -> tuple[Array, Array]:
    """u/U and v sqrt(Re_x)/U of the flat plate's boundary layer, at eta = y sqrt(Re_x)/x."""
    solution, scale = _blasius_solution()
    inside = np.clip(np.asarray(eta, dtype=float), 0, BLASIUS_EDGE)
    g, slope, _ = solution(scale * inside.ravel()).reshape(3, *inside.shape)
    u = scale**2 * slope
    return u, (inside * u - scale * g) / 2


def blasius_skin_friction(reynolds_x: ArrayLike) -> Array:
    """The wall shear stress over rho U^2 / 2."""
    return np.asarray(2 * _blasius_solution()[1] ** 3 / np.sqrt(reynolds_x))


def suction_profile(y: ArrayLike, suction_speed: float, kinematic_viscosity: float) -> Array:
    """u/U of the asymptotic suction layer."""
    return np.asarray(-np.expm1(-np.asarray(y) * abs(suction_speed) / kinematic_viscosity))


class ToroTest(NamedTuple):
    """A Riemann problem on the unit interval, with its published star state."""

    problem: RiemannProblem
    end: float
    star_pressure: float
    star_velocity: float


def _toro(left: tuple[float, float, float], right: tuple[float, float, float],
          end: float, pressure: float, velocity: float) -> ToroTest:
    return ToroTest(RiemannProblem(GasState(*left), GasState(*right)), end, pressure, velocity)


# Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics (1997), Tables 4.1 and 4.3.
TORO = {
    1: _toro((1, 0, 1), (0.125, 0, 0.1), 0.25, 0.30313, 0.92745),
    2: _toro((1, -2, 0.4), (1, 2, 0.4), 0.15, 0.00189, 0.0),
    3: _toro((1, 0, 1000), (1, 0, 0.01), 0.012, 460.894, 19.5975),
    4: _toro((1, 0, 0.01), (1, 0, 100), 0.035, 46.0950, -6.19633),
    5: _toro((5.99924, 19.5975, 460.894), (5.99242, -6.19633, 46.0950), 0.035, 1691.64, 8.68975),
}

# Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387, Tables I and II: the lid-driven cavity.
# The rows hold the position on a center line, then the velocity at Re = 100, 400 and 1000.
GHIA_REYNOLDS_NUMBERS = (100, 400, 1000)
_GHIA_U = np.array([
    (0.0547, -0.03717, -0.08186, -0.18109), (0.0625, -0.04192, -0.09266, -0.20196),
    (0.0703, -0.04775, -0.10338, -0.22220), (0.1016, -0.06434, -0.14612, -0.29730),
    (0.1719, -0.10150, -0.24299, -0.38289), (0.2813, -0.15662, -0.32726, -0.27805),
    (0.4531, -0.21090, -0.17119, -0.10648), (0.5000, -0.20581, -0.11477, -0.06080),
    (0.6172, -0.13641, 0.02135, 0.05702), (0.7344, 0.00332, 0.16256, 0.18719),
    (0.8516, 0.23151, 0.29093, 0.33304), (0.9531, 0.68717, 0.55892, 0.46604),
    (0.9609, 0.73722, 0.61756, 0.51117), (0.9688, 0.78871, 0.68439, 0.57492),
    (0.9766, 0.84123, 0.75837, 0.65928)])
# The value printed for Re = 400 at x = 0.9063 is a known misprint, and is left out.
_GHIA_V = np.array([
    (0.0625, 0.09233, 0.18360, 0.27485), (0.0703, 0.10091, 0.19713, 0.29012),
    (0.0781, 0.10890, 0.20920, 0.30353), (0.0938, 0.12317, 0.22965, 0.32627),
    (0.1563, 0.16077, 0.28124, 0.37095), (0.2266, 0.17507, 0.30203, 0.33075),
    (0.2344, 0.17527, 0.30174, 0.32235), (0.5000, 0.05454, 0.05186, 0.02526),
    (0.8047, -0.24533, -0.38598, -0.31966), (0.8594, -0.22445, -0.44993, -0.42665),
    (0.9063, -0.16914, np.nan, -0.51550), (0.9453, -0.10313, -0.22847, -0.39188),
    (0.9531, -0.08864, -0.19254, -0.33714), (0.9609, -0.07391, -0.15663, -0.27669),
    (0.9688, -0.05906, -0.12146, -0.21388)])


def ghia(component: str, reynolds: int) -> tuple[Array, Array]:
    """(y, u) on x = 1/2 for the component "u", or (x, v) on y = 1/2 for "v"."""
    table = {"u": _GHIA_U, "v": _GHIA_V}[component]
    values = table[:, 1 + GHIA_REYNOLDS_NUMBERS.index(reynolds)]
    known = np.isfinite(values)
    return table[known, 0], values[known]


# Zhou, Xu and Liu, Phys. Fluids 30 (2018) 016102, Table 1: (x, rho) along the bottom wall of
# the viscous shock tube at Re = 200, Pr = 0.73 and t = 1.
ZHOU_WALL_DENSITY = np.array([
    (0.3030, 39.8418), (0.4490, 37.0662), (0.5230, 52.6465), (0.5730, 42.4400),
    (0.5930, 40.5506), (0.6123, 47.3367), (0.6370, 39.3203), (0.6577, 36.9558),
    (0.6830, 49.6513), (0.7070, 77.9810), (0.7317, 108.3916), (0.7543, 92.5760),
    (0.7790, 64.5319), (0.7957, 59.4386), (0.8183, 95.3607), (0.8617, 117.6452),
    (0.9437, 96.4287), (0.9670, 98.2689), (0.9883, 81.8465), (0.9943, 82.7077)])
ZHOU_VORTEX_HEIGHT = 0.166


def wall_error(x: ArrayLike, density: ArrayLike) -> float:
    """sum |rho - rho_ref| / sum rho_ref at Zhou's points, from the cells next to the wall."""
    order = np.argsort(x)
    points, reference = ZHOU_WALL_DENSITY.T
    computed = np.interp(points, np.asarray(x)[order], np.asarray(density)[order])
    return float(np.abs(computed - reference).sum() / reference.sum())


class PaperRow(NamedTuple):
    """A row of a table in Chen and Li, arXiv:2312.10915."""

    l1: float
    linf: float
    steps: int = 0  # Where the table gives them.


# Table 1, by the exponent k in epsilon = (h^2/mu)^k and by the number of cells.
PAPER_BURGERS = {
    1.0: {64: PaperRow(4.019e-5, 6.437e-5, 586), 128: PaperRow(1.017e-5, 1.623e-5, 2341),
          256: PaperRow(2.557e-6, 4.077e-6, 9363), 512: PaperRow(6.412e-7, 1.022e-6, 37450),
          1024: PaperRow(1.605e-7, 2.557e-7, 149797)},
    0.9: {64: PaperRow(5.934e-5, 9.502e-5, 487), 128: PaperRow(1.730e-5, 2.762e-5, 1814),
          256: PaperRow(5.015e-6, 7.996e-6, 6770), 512: PaperRow(1.449e-6, 2.309e-6, 25265),
          1024: PaperRow(4.181e-7, 6.661e-7, 94292)},
}

# Table 2, by epsilon and by the cells a side. The exponents of 1.276e-5 and 1.417e-3 are
# misprinted there, and are corrected by the printed orders.
PAPER_MANUFACTURED = {
    "0.1*h^2": {16: PaperRow(3.797e-3, 7.307e-3), 32: PaperRow(8.312e-4, 1.426e-3),
                64: PaperRow(1.993e-4, 3.463e-4), 128: PaperRow(5.033e-5, 8.716e-5),
                256: PaperRow(1.276e-5, 2.199e-5)},
    "mu/100": {16: PaperRow(2.997e-3, 5.616e-3), 32: PaperRow(7.807e-4, 1.417e-3),
               64: PaperRow(1.928e-4, 3.445e-4), 128: PaperRow(4.621e-5, 7.948e-5),
               256: PaperRow(1.594e-5, 2.761e-5)},
}

# Table 3: the height of the shock tube's primary vortex, by the cells in x.
PAPER_VORTEX_HEIGHT = {400: 0.160, 600: 0.164}
