"""Two ranks."""

from ..study import Study
from .tube import CASE, TARGET_HEADINGS, fastest, tube


def measure(study: Study) -> None:
    one, two = (fastest(study, CASE, tube(study.size(400, 80), 1000), ranks) for ranks in (1, 2))
    gain = two.rate / one.rate
    study.table(TARGET_HEADINGS, [
        [f"Update rate of two ranks over one, at {one.summary['cells']} cells", f"{gain:.2f}",
         "≥ 1.7", study.meets(gain >= 1.7)]])
