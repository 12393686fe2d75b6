from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Draws:
    """Draws made from `random()` alone, the one sequence that Python promises never to change."""

    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed).random

    def fraction(self) -> float:
        drawn: float = self._random()
        return drawn

    def chance(self, percent: float) -> bool:
        return self.fraction() * 100 < percent

    def between(self, low: int, high: int) -> int:
        return low + int(self.fraction() * (high - low + 1))

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self.fraction() * len(choices))]

    def exponential(self) -> float:
        """With a mean of 1."""
        return -math.log(1 - self.fraction())

    def normal(self) -> float:
        return math.sqrt(2 * self.exponential()) * math.cos(2 * math.pi * self.fraction())


class Weights:
    def __init__(self, weights: list[float]) -> None:
        total = sum(weights)
        self._shares = [weight / total for weight in weights]

    def place(self, fraction: float) -> int:
        """For a uniform fraction, each place comes as often as its weight says."""
        for place, share in enumerate(self._shares):
            fraction -= share
            if fraction < 0:
                return place
        return len(self._shares) - 1
