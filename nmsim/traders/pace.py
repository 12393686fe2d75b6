"""How busy the market is: by the time of day, and in short bursts."""

from __future__ import annotations

import math
from typing import Final

from nmsim.traders.draws import Draws
from nmsim_core.model.times import CLOSING, MICROSECOND, OPENING, SECOND

WHOLE_DAY: Final = CLOSING - OPENING
_BURST: Final = 15 * SECOND
# Of the logarithm of activity: how much of it is left after a burst's time, and its deviation.
_MEMORY: Final = 0.6
_DEVIATION: Final = 0.55


def whole_microseconds(nanoseconds: float) -> int:
    """At least one. Every reader of the tables can hold such times."""
    return (int(nanoseconds / MICROSECOND) + 1) * MICROSECOND


class Pace:
    def __init__(self, draws: Draws) -> None:
        self._draws = draws
        self.opens = self.closes = 0
        self._activity: list[float] = []

    def begin(self, opens: int, closes: int) -> None:
        """A short day has the usual rates, and passes through the usual shape more quickly."""
        self.opens, self.closes = opens, closes
        level, self._activity = 0.0, []
        for _ in range((closes - opens) // _BURST + 1):
            level = _MEMORY * level + math.sqrt(1 - _MEMORY**2) * _DEVIATION * self._draws.normal()
            self._activity.append(math.exp(level))
        mean = sum(self._activity) / len(self._activity)
        self._activity = [each / mean for each in self._activity]

    def shape_at(self, time: int, shape: list[float]) -> float:
        place = (time - self.opens) * len(shape) // (self.closes - self.opens)
        return shape[max(0, min(place, len(shape) - 1))]

    def next_arrival(self, time: int, a_day: float, shape: list[float], wait: float) -> int:
        """`wait` is in mean gaps. It passes faster or slower as the rate changes."""
        while a_day and time < self.closes:
            burst = (time - self.opens) // _BURST
            rate = a_day * self.shape_at(time, shape) * self._activity[burst] / WHOLE_DAY
            left = self.opens + (burst + 1) * _BURST - time
            if wait < rate * left:
                return time + whole_microseconds(wait / rate)
            wait -= rate * left
            time += left
        return self.closes
