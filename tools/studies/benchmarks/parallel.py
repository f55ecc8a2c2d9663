"""Two ranks."""

from statistics import median

from ..runner import Settings
from ..study import Study
from .tube import CASE, TARGET_HEADINGS, default_tube, tube


def gains(study: Study, case: str, settings: Settings) -> list[float]:
    """In turns, as the speed of a shared machine drifts from minute to minute."""
    settings = {**settings, "Output/Final checkpoint": False}
    pairs = [[study.run(case, settings, ranks=ranks, repeat=repeat) for ranks in (1, 2)]
             for repeat in range(study.size(7, 1))]
    return [two.rate / one.rate for one, two in pairs]


def measure(study: Study) -> None:
    cells = study.size(400, 80)
    corner = {"Refinement/Levels": 2, "Refinement/Indicator": "none",
              "Refinement/Region": "x > 0.8 && y < 0.1", "Time/End": 0.04, "Time/Local steps": True}
    runs: list[tuple[str, str, Settings, float | None]] = [
        ("The default method", default_tube(), tube(cells) | {"Time/End": 0.5}, 1.8),
        ("`imex grp`", CASE, tube(cells, 600), 1.7),
        ("Local steps, with two levels in one corner", default_tube(), tube(cells) | corner, None),
        ("Local steps, `prm/cylinder_re100.prm`", "prm/cylinder_re100.prm",
         {"Time/End": study.size(3, 0.1), "Output/Average from": ""}, None)]
    rows = []
    for name, case, settings, target in runs:
        each = gains(study, case, settings)
        verdict = [f"≥ {target}", study.meets(median(each) >= target)] if target else ["", ""]
        rows.append([name, f"{median(each):.2f} ({min(each):.2f} to {max(each):.2f})", *verdict])
    study.table(TARGET_HEADINGS, rows)
