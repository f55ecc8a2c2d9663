"""What the paper's analysis predicts."""

import numpy as np
import pytest


@pytest.mark.parametrize("method", ["upwind dg0", "upwind dg1", "imex grp"])
def test_only_the_dg1_schemes_preserve_the_viscous_limit(relaxflow, method):
    table = relaxflow(relaxflow.root / "prm" / "asymptotic_preserving.prm",
                      {"Scheme/Method": method}, options=["--convergence", 3]).table("convergence")
    if method == "upwind dg0":
        assert np.all(np.diff(table["L1_u"]) > 0)
    else:
        # The leading error is epsilon^(3 alpha - 1/2), which is h^1.5 for alpha = 1/3.
        assert table["L1_u_order"][-1] > 1.4


@pytest.mark.parametrize("epsilon", [1e-3, 1e-5])
def test_dg0_has_the_viscosity_of_its_modified_equation(relaxflow, epsilon):
    history = relaxflow(relaxflow.root / "prm" / "modified_equation.prm",
                        {"Scheme/Relaxation time": epsilon}).table("statistics")
    decay = -np.polyfit(history["time"], np.log(history["entropy"]), 1)[0]
    mu, a, h, dt = 1e-3, 1.5, 1 / 200, history["dt"][-1]
    predicted = mu + epsilon * (a**2 - 1) + np.sqrt(mu / epsilon + a**2) * h / 2 - dt / 2
    assert decay / (8 * np.pi**2) == pytest.approx(predicted, rel=0.01)


def test_the_model_error_is_of_first_order(relaxflow):
    errors = [relaxflow(relaxflow.root / "prm" / "model_error.prm",
                        {"Scheme/Relaxation time": epsilon}).summary["errors"]["u"]["L1"]
              for epsilon in (2e-3, 1e-3)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(1, abs=0.05)


def test_entropy_falls_at_the_rate_that_diffusion_gives(relaxflow):
    history = relaxflow(relaxflow.root / "prm" / "entropy_balance.prm").table("statistics")
    entropy = history["entropy"]
    assert np.all(np.diff(entropy) < 0)
    assert entropy[0] - entropy[-1] == pytest.approx(
        np.trapz(history["entropy_dissipation"], history["time"]), rel=0.02)
