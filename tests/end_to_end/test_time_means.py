"""Means over time, against a flow that oscillates in a known way."""

import shutil

import numpy as np
import pytest
from cases import case
from pytest import approx

# Stokes's layer of period 1 beside a wall that moves along y, on top of a steady shear.
K = np.sqrt(np.pi / 0.05)
LAYER = f"0.01*x + 0.01*exp(-{K}*x)*cos(2*pi*t - {K}*x)"
STOKES = case((128, 1), f"1; 0; {LAYER}; 1", 4.5, {"Type": "wall", "Velocity": f"0; {LAYER}"},
              periodic="y", physics={"Viscosity": 0.05}, scheme={"Limiter": "none"}, skip="")
MEANS = {"Output/Average from": 0.5, "Output/Mean table": "true", "Output/Reference length": 3,
         "Output/Reference state": "1; 2; 0; 1"}


def test_stokes_layer_has_its_mean_its_fluctuation_and_its_frequency(relaxflow):
    run = relaxflow(STOKES, MEANS)
    means, found = run.table("means"), run.summary["quantities"]
    assert means["mean_v"] == approx(0.01 * means["x"], abs=2e-5)
    assert means["rms_v"] == approx(0.01 * np.exp(-K * means["x"]) / np.sqrt(2), abs=7e-5)
    assert means["mean_p"] == approx(1, abs=1e-3)

    wall = run.table("mean-wall-left")
    assert wall["shear_stress_y"] == approx(0.05 * 0.01, rel=0.02)
    assert wall["rms_viscous_stress"] == approx(0.05 * 0.01 * K, rel=0.02)
    assert found["averaging_time"] == approx(4)
    assert found["left_mean_force_y"] == approx(wall["shear_stress_y"][0])
    assert found["left_rms_lift_coefficient"] == approx(wall["rms_viscous_stress"][0] / 2, rel=1e-3)
    assert found["left_strouhal_number"] == approx(3 / 2, rel=2e-3)
    assert b"mean_v" in run.snapshots()[-1][1].read_bytes()


def test_a_sound_wave_along_the_diagonal_has_its_covariance(relaxflow):
    wave = "1e-3*sin(2*pi*(x - y))"
    text = case((32, 32), f"1.4*(1 + {wave}); {wave}/sqrt(2); -{wave}/sqrt(2); 1 + 1.4*{wave}",
                np.sqrt(2), "wall", periodic="x, y", scheme={"Limiter": "none"})
    means = relaxflow(text, {**MEANS, "Output/Average from": 0, "Output/Average steps": 1}
                      ).table("means")
    assert means["covariance_uv"] == approx(-1e-6 / 4, rel=0.1)


def test_the_means_follow_a_moving_mesh(relaxflow):
    moving = {**MEANS, "Mesh/Cells": "32, 1", "Refinement/Levels": 2, "Time/End": 2.2,
              "Refinement/Region": "abs(x - 0.5 + 0.5*cos(3*t)) < 0.2", "Output/Record steps": 1,
              "Output/Average steps": 1, "Refinement/Indicator": "none"}
    run = relaxflow(STOKES, moving, ranks=3)
    history, forces, means = (run.table(name) for name in ("statistics", "forces", "means"))
    assert np.ptp(history["cells"]) > 30
    weights = np.diff(np.maximum(history["time"], 0.5)) / 1.7
    assert means["volume"] @ means["mean_rho"] == approx(1, abs=1e-12)
    assert run.summary["quantities"]["left_mean_force_y"] == approx(
        weights @ forces["left_force_y"][1:], rel=1e-10)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_resumed_run_has_the_same_means(relaxflow, ranks):
    settings = {**MEANS, "Mesh/Cells": "16, 2", "Time/End": 4}
    whole = relaxflow(STOKES, settings, output="whole")
    relaxflow(STOKES, {**settings, "Time/Step limit": whole.summary["steps"] // 2 + 1}, status=3)
    resumed = relaxflow(STOKES, settings, options=["--resume"], ranks=ranks)
    assert resumed.summary["quantities"] == approx(whole.summary["quantities"], abs=1e-11)
    if ranks == 1:
        assert resumed.files()["means.csv"] == whole.files()["means.csv"]

    later = relaxflow(STOKES, {**settings, "Output/Average from": 1, "Time/End": 5},
                      options=["--resume"])
    assert "begin at t = 4" in later.stderr
    assert later.summary["quantities"]["averaging_time"] == approx(1)


def test_the_checkpoint_of_means_in_format_1_still_opens(relaxflow):
    shutil.copytree(relaxflow.root / "tests/end_to_end/checkpoint_with_means",
                    relaxflow.folder / "out")
    run = relaxflow(relaxflow.folder / "out/case.prm", options=["--resume"])
    assert run.summary["quantities"]["averaging_time"] == approx(1.5)
    assert run.table("means")["mean_u"] == approx(1.25, abs=0.02)
