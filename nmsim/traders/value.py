"""What a share is worth, in micro-dollars. It moves with news and with what traders must hold."""

from __future__ import annotations

import math
from collections import deque
from typing import Final

from nmsim.traders.draws import Draws
from nmsim_core.model.times import MINUTE

# The square-root law: trading a day's volume moves the price by this many days' volatility.
_IMPACT: Final = 0.8
# Below this part of a day's volume, impact is linear.
_LINEAR_PART: Final = 0.001
# In about this time, professionals pass a position on. This much of its impact then stays.
_UNWINDING: Final = 10 * MINUTE
_LASTING: Final = 2 / 3
# Rare news is several times the usual size.
_RARE: Final = 0.01
_RARE_SIZE: Final = 4.0
_MEAN_SQUARE: Final = 2 * (1 - _RARE + _RARE * _RARE_SIZE**2)


def concave(shares: float, scale: float) -> float:
    """About `shares` while that is below `scale`; beyond it, it grows as a square root."""
    return math.copysign(2 * scale * (math.sqrt(1 + abs(shares) / scale) - 1), shares)


class Value:
    def __init__(
        self, draws: Draws, price: int, volatility: float, news: int, volume: int, foresight: int
    ) -> None:
        """Informed traders know the next `foresight` pieces of news."""
        self._draws = draws
        self._base = float(price)
        self._step = volatility / math.sqrt(news * _MEAN_SQUARE)
        self._scale = _LINEAR_PART * volume
        self._per_share = _IMPACT * volatility * price / (2 * math.sqrt(self._scale * volume))
        # Shares that professionals have sold and not yet bought back.
        self._short = 0.0
        self._since = 0
        self._coming = deque(self._draw() for _ in range(foresight))
        self._foreseen: float = sum(self._coming)
        self.fair = self._base

    def foreseen(self) -> float:
        return self.fair * (1 + self._foreseen)

    def impact(self, shares: float) -> float:
        return self._per_share * concave(shares, self._scale)

    def hear_news(self, now: int) -> None:
        news, later = self._coming.popleft(), self._draw()
        self._coming.append(later)
        self._foreseen += later - news
        self._base *= math.exp(news)
        self.press(now, 0)

    def press(self, now: int, sold: int) -> None:
        """Professionals have sold so many shares, or bought them if it is negative."""
        before = self.impact(self._short)
        self._short *= math.exp(min(self._since - now, 0) / _UNWINDING)
        self._since = max(now, self._since)
        self._base = max(self._base + _LASTING * (before - self.impact(self._short)), 1.0)
        self._short += sold
        self.fair = max(self._base + self.impact(self._short), self._base / 2)

    def _draw(self) -> float:
        draws = self._draws
        size = self._step * draws.exponential() * (_RARE_SIZE if draws.fraction() < _RARE else 1.0)
        return size if draws.fraction() < 0.5 else -size
