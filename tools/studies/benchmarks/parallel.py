"""Two ranks."""

from statistics import median

from ..study import Study
from .tube import CASE, TARGET_HEADINGS, tube


def measure(study: Study) -> None:
    """In turns, as the speed of a shared machine drifts from minute to minute."""
    settings = tube(study.size(400, 80), 1000) | {"Output/Final checkpoint": False}
    pairs = [[study.run(CASE, settings, ranks=ranks, repeat=repeat) for ranks in (1, 2)]
             for repeat in range(study.size(7, 1))]
    gains = [two.rate / one.rate for one, two in pairs]
    study.table(TARGET_HEADINGS, [
        [f"Update rate of two ranks over one, at {pairs[0][0].summary['cells']} cells",
         f"{median(gains):.2f} ({min(gains):.2f} to {max(gains):.2f})", "≥ 1.7",
         study.meets(median(gains) >= 1.7)]])
