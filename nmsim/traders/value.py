"""What a share is worth, in micro-dollars. It moves with news and with what traders must hold."""

from __future__ import annotations

import math
from collections import deque
from typing import Final

from nmsim.traders.draws import Draws
from nmsim_core.model.times import MINUTE

# Impact has a part that stays and is linear in shares, and two parts that follow the square-root
# law while professionals pass their position on. Were the part that stays concave too, buying
# slowly and selling quickly would make money. Each is in days' volatility, for a day's volume.
_LASTING: Final = 1.0
_QUICK: Final = 0.45
_SLOW: Final = 0.35
_QUICK_TIME: Final = 10 * MINUTE
_SLOW_TIME: Final = 120 * MINUTE
# Below this part of a day's volume, all impact is linear.
_LINEAR_PART: Final = 0.001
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
        self._lasting = _LASTING * volatility * price / volume
        self._passing = volatility * price / (2 * math.sqrt(self._scale * volume))
        # Shares that professionals have sold and not yet bought back, by each of the two times.
        self._quick = self._slow = 0.0
        self._since = 0
        self._coming = deque(self._draw() for _ in range(foresight))
        self._foreseen: float = sum(self._coming)
        self.fair = self._base

    def foreseen(self) -> float:
        return self.fair * (1 + self._foreseen)

    def impact(self, shares: float) -> float:
        return self._lasting * shares + self._displacement(shares, shares)

    def _displacement(self, quick: float, slow: float) -> float:
        scale = self._scale
        return self._passing * (_QUICK * concave(quick, scale) + _SLOW * concave(slow, scale))

    def hear_news(self, now: int) -> None:
        news, later = self._coming.popleft(), self._draw()
        self._coming.append(later)
        self._foreseen += later - news
        self._base *= math.exp(news)
        self.press(now, 0)

    def press(self, now: int, sold: int) -> None:
        """Professionals have sold so many shares, or bought them if it is negative."""
        passed, self._since = max(now - self._since, 0), max(now, self._since)
        self._quick = self._quick * math.exp(-passed / _QUICK_TIME) + sold
        self._slow = self._slow * math.exp(-passed / _SLOW_TIME) + sold
        self._base = max(self._base + self._lasting * sold, 1.0)
        self.fair = max(self._base + self._displacement(self._quick, self._slow), self._base / 2)

    def _draw(self) -> float:
        draws = self._draws
        size = self._step * draws.exponential() * (_RARE_SIZE if draws.fraction() < _RARE else 1.0)
        return size if draws.fraction() < 0.5 else -size
