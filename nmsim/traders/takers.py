"""Those who take liquidity on the exchanges: institutions, the informed, and arbitrageurs."""

from __future__ import annotations

import math
from typing import Final

from nmsim.traders.desk import Desk, Exchange
from nmsim.traders.draws import Draws, Weights
from nmsim.traders.pace import whole_microseconds
from nmsim.traders.value import Value
from nmsim_core.model.instructions import IOC, Instructions
from nmsim_core.model.prices import MIL, present
from nmsim_core.model.times import MILLISECOND

GO_ON: Final = "go on"
_IMMEDIATE: Final = Instructions(tif=IOC)
# So many parents are being worked at once. Their numbers of children have a power-law tail.
_PARENTS: Final = 5
_TAIL: Final = 1.5
_MOST_CHILDREN: Final = 500
# Each taker has fee tiers of its own, up to this far above the base rate.
_TIERS: Final = 2 * MIL
# An order that the best quotes do not cover waits so long for new ones, and so many times.
_PAUSE: Final = 20 * MILLISECOND
_TRIES: Final = 16


class Sizes:
    def __init__(self, sizes: list[tuple[int, float]], scale: float, lot: int) -> None:
        self._sizes = [size for size, _ in sizes]
        self._weights = Weights([weight for _, weight in sizes])
        self._scale = scale
        self._lot = lot

    def draw(self, draws: Draws) -> int:
        """An odd lot stays one. The others are whole lots, with the same mean."""
        size, lot = self._sizes[self._weights.place(draws.fraction())], self._lot
        fraction = draws.fraction()
        if size < lot:
            return size + int((2 * fraction - 1) * min(size / 2, float(lot - size)))
        return max(int(size * self._scale / lot + fraction), 1) * lot


class Institutions:
    """Each splits a parent into children, so the side of the flow persists."""

    def __init__(self, draws: Draws) -> None:
        self._draws = draws
        self._buys = [False] * _PARENTS
        self._children = [0] * _PARENTS

    def next_buys(self) -> bool:
        draws = self._draws
        parent = draws.between(0, _PARENTS - 1)
        if not self._children[parent]:
            self._buys[parent] = draws.chance(50)
            children = int(math.exp(draws.exponential() / _TAIL))
            self._children[parent] = min(children, _MOST_CHILDREN)
        self._children[parent] -= 1
        return self._buys[parent]


class Takers:
    def __init__(self, desk: Desk, value: Value, draws: Draws) -> None:
        self._desk = desk
        self._value = value
        self._draws = draws

    def take(self, now: int, buy: bool, qty: int, tries: int = _TRIES - 1) -> None:
        """Take the best quotes, and come back for the rest."""
        left = qty - self._sweep(buy, qty, math.inf, False)
        if left and tries:
            later = now + whole_microseconds(_PAUSE * (1 + self._draws.exponential()))
            self._desk.set_timer(later, GO_ON, (left * _TRIES + tries - 1) * 2 + int(buy))

    def go_on(self, now: int, number: int) -> None:
        qty, tries = divmod(number // 2, _TRIES)
        self.take(now, number % 2 == 1, qty, tries)

    def take_informed(self, qty: int) -> None:
        """Only where the news to come pays for the spread and the fee."""
        foreseen = self._value.foreseen()
        buy = foreseen > self._value.fair
        self._sweep(buy, qty, self._gain(buy, foreseen), False)

    def sees_stale_quote(self) -> bool:
        fair = self._value.fair
        return max(self._gain(True, fair), self._gain(False, fair)) > 2 * _TIERS

    def take_stale_quotes(self, most: int) -> bool:
        """An arbitrageur hits a quote that is through the fair price, whoever it belongs to."""
        fair = self._value.fair
        buy = self._gain(True, fair) > 0
        return self._sweep(buy, most, self._gain(buy, fair), True) > 0

    def _gain(self, buy: bool, worth: float) -> float:
        price = self._desk.far_side(buy)
        return worth - price if buy else price - worth

    def _sweep(self, buy: bool, qty: int, most_fee: float, professional: bool) -> int:
        """The venues at the best price, cheapest first. Gives the shares sent."""
        desk, price = self._desk, self._desk.far_side(buy)
        if not present(price) or not desk.is_open():
            return 0
        found: list[tuple[float, int, Exchange]] = []
        for venue in desk.venues:
            if venue.remove_fee < most_fee and desk.shown(venue, not buy, price):
                cost = venue.remove_fee + _TIERS * self._draws.fraction()
                found.append((cost, venue.node, venue))
        left = qty
        for _, _, venue in sorted(found):
            shares = min(left, desk.shown(venue, not buy, price))
            if shares and professional:
                desk.hold(venue, buy, shares, price, _IMMEDIATE)
            elif shares:
                desk.send(venue, buy, shares, price, _IMMEDIATE)
            left -= shares
        return qty - left
