"""Means over seeds, and the 95% interval of a difference between two."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from typing import NamedTuple

# Student's t at 97.5%, for 1 to 30 degrees of freedom.
_T = (
    *(12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228),
    *(2.201, 2.179, 2.160, 2.145, 2.131, 2.120, 2.110, 2.101, 2.093, 2.086),
    *(2.080, 2.074, 2.069, 2.064, 2.060, 2.056, 2.052, 2.048, 2.045, 2.042),
)


class Difference(NamedTuple):
    mean: float
    # Half of the interval's width. None with fewer than two seeds on a side.
    margin: float | None

    def excludes_zero(self) -> bool:
        return self.margin is not None and abs(self.mean) > self.margin


def _t(freedom: float) -> float:
    """A fraction of a degree is dropped, which errs on the wide side."""
    return _T[max(int(freedom), 1) - 1] if freedom <= len(_T) else 1.96 + 2.5 / freedom


def difference(values: Mapping[int, float], base: Mapping[int, float]) -> Difference:
    """Both are by seed. The same seeds are compared in pairs, and others by Welch's method."""
    mean = statistics.fmean(values.values()) - statistics.fmean(base.values())
    if min(len(values), len(base)) < 2:
        return Difference(mean, None)
    if values.keys() == base.keys():
        deviation = statistics.stdev(values[seed] - base[seed] for seed in base)
        return Difference(mean, _t(len(base) - 1) * deviation / math.sqrt(len(base)))
    parts = [(statistics.variance(each.values()) / len(each), len(each)) for each in (values, base)]
    if not (variance := sum(part for part, _ in parts)):
        return Difference(mean, 0.0)
    freedom = variance**2 / sum(part**2 / (count - 1) for part, count in parts)
    return Difference(mean, _t(freedom) * math.sqrt(variance))
