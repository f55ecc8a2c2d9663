"""The Taylor-Green vortex, for the equations in 3-D."""

import numpy as np
from pytest import approx


def test_it_starts_with_the_exact_dissipation(relaxflow):
    history = relaxflow(relaxflow.root / "prm/taylor_green.prm", {
        "Mesh/Cells": "20, 20, 20", "Time/End": 0.1}).table("statistics")
    volume = np.pi**3
    assert history["kinetic_energy"][0] / volume == approx(1 / 8, rel=0.01)
    assert history["kinetic_energy_dissipation"][0] / volume == approx(3 / 400, rel=0.02)


def test_it_decays_without_grid_noise_at_a_low_mach_number(relaxflow):
    history = relaxflow(relaxflow.root / "prm/taylor_green.prm", {
        "Mesh/Cells": "10, 10, 10", "Time/End": 7,
        "Constants": "Re=100, Ma=0.1, p0=1/(1.4*Ma^2)"}).table("statistics")
    assert np.all(np.diff(history["kinetic_energy"]) < 0)
    assert history["safeguarded_faces"][-1] == 0
