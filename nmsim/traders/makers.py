"""Market makers. One joins a queue if its place there pays for the risk of being picked off.

The more shares are ahead of an order, the more likely it is to fill only when the price is about
to move against it. So the edge that a maker wants rises with those shares, and with its own
position. A coarse tick puts more of that curve at one price; nothing else knows of the tick.
"""

from __future__ import annotations

import math
from typing import Final

from nmsim.traders.desk import Desk, Exchange, Held
from nmsim.traders.draws import Draws, Weights
from nmsim.traders.pace import whole_microseconds
from nmsim.traders.value import Value, concave
from nmsim_core.model.prices import ahead, less_aggressive, present, reaches

ADD: Final = "add"
_FIRMS: Final = 4
# In usual orders: the shares up to which the wanted edge rises in a straight line, and the most
# that rest on one side. A deeper order is at least this part of the shares ahead of it.
_STRAIGHT: Final = 12
_DEEPEST: Final = 60
_GROWTH: Final = 0.2
# A maker keeps its place until it lacks this part of the edge that it wanted.
_PATIENCE: Final = 0.3
_AVERSION: Final = 0.4
# A firm that was filled leaves that price everywhere, and each other order does so by chance.
_FADE_PERCENT: Final = 20
# Their own lines between the venues take this part of the ordinary links' time.
_FAST_LINES: Final = 0.6


class Makers:
    def __init__(
        self,
        desk: Desk,
        value: Value,
        draws: Draws,
        venues: list[Exchange],
        weights: list[float],
        edge: float,
        spacing: float,
        size: int,
        gap: float,
        holding: float,
    ) -> None:
        """`gap` is the mean time between new orders, and `holding` that a position is held."""
        self._desk = desk
        self._value = value
        self._draws = draws
        self._venues = venues
        self._weights = Weights(weights)
        self._edge = edge
        self._per_share = spacing / size
        self._size = size
        self._gap = gap
        self._holding = holding
        # Each side's orders, the first to trade first.
        self._bids: list[Held] = []
        self._asks: list[Held] = []
        self._positions = [0.0] * _FIRMS
        self._leanings = [0.0] * _FIRMS
        self._since = 0
        self.adding = False
        # How much wider than usual they quote at this time of day.
        self.caution = 1.0

    def review(self, now: int) -> None:
        """Cancel at once what no longer pays. New orders come one by one."""
        self._shed(now)
        self._bids = self._kept(True, self._bids)
        self._asks = self._kept(False, self._asks)
        if not self.adding:
            self._add_later(now)

    def add(self, now: int) -> None:
        self.adding = False
        if self._desk.is_open():
            bid, offer = self._add(True, self._bids), self._add(False, self._asks)
            if bid or offer:
                self._add_later(now)

    def on_fill(self, order: Held, qty: int) -> None:
        self._positions[order.firm] += qty if order.buy else -qty

    def fade(self, filled: Held) -> None:
        links, kept = self._desk.session.runtime.network.links[filled.venue.node], []
        for order in self._bids if filled.buy else self._asks:
            elsewhere = order.price == filled.price and order.venue is not filled.venue
            if not order.leaves:
                continue
            if elsewhere and (order.firm == filled.firm or self._draws.chance(_FADE_PERCENT)):
                latency: int = links[order.venue.node].latency
                self._desk.cancel(order, whole_microseconds(_FAST_LINES * latency))
            else:
                kept.append(order)
        if filled.buy:
            self._bids = kept
        else:
            self._asks = kept

    def _add_later(self, now: int) -> None:
        self.adding = True
        self._desk.set_timer(now + whole_microseconds(self._gap * self._draws.exponential()), ADD)

    def _shed(self, now: int) -> None:
        """They hedge, or trade out of, a position over time."""
        left = math.exp((self._since - now) / self._holding)
        self._since = now
        for firm in range(_FIRMS):
            position = self._positions[firm] * left
            self._positions[firm] = position
            self._leanings[firm] = _AVERSION * self._risk(position)

    def _risk(self, shares: float) -> float:
        return self._per_share * concave(shares, float(_STRAIGHT * self._size))

    def _wanted(self, buy: bool, firm: int, shares: int) -> float:
        """The edge, after fees, for an order whose last share is that far back in line."""
        leaning = self._leanings[firm] if buy else -self._leanings[firm]
        return self.caution * max(self._edge + self._risk(float(shares)) + leaning, self._edge / 2)

    def _edge_of(self, buy: bool, price: int, venue: Exchange) -> float:
        fair = self._value.fair
        return (fair - price if buy else price - fair) - venue.add_fee

    def _kept(self, buy: bool, orders: list[Held]) -> list[Held]:
        kept, shares, is_open = [], 0, self._desk.is_open()
        for order in orders:
            if not order.leaves:
                continue
            wanted = self._wanted(buy, order.firm, shares + order.leaves)
            pays = self._edge_of(buy, order.price, order.venue) >= (1 - _PATIENCE) * wanted
            if pays and is_open and shares < 2 * _DEEPEST * self._size:
                kept.append(order)
                shares += order.leaves
            else:
                self._desk.cancel(order)
        return kept

    def _add(self, buy: bool, orders: list[Held]) -> bool:
        """One maker considers two venues, and joins the better queue."""
        draws = self._draws
        firm, lot = draws.between(0, _FIRMS - 1), self._desk.state.security.round_lot
        usual = lot + (self._size - lot) * draws.exponential()
        one = self._venues[self._weights.place(draws.fraction())]
        other = self._venues[self._weights.place(draws.fraction())]
        rounding = draws.fraction()
        cheaper = one if one.add_fee <= other.add_fee else other
        place = shares = qty = 0
        while True:
            qty = max(int(max(usual, _GROWTH * shares) / lot + rounding), 1) * lot
            price = self._best_price(buy, cheaper, self._wanted(buy, firm, shares + qty))
            if place == len(orders) or ahead(buy, price, orders[place].price):
                break
            level = orders[place].price
            while place < len(orders) and orders[place].price == level:
                shares += orders[place].leaves
                place += 1
        if place:
            price = less_aggressive(buy, price, orders[place - 1].price)
        if shares >= _DEEPEST * self._size or not present(price):
            return False
        wanted = self._wanted(buy, firm, shares + qty)
        one_worth = self._worth(buy, orders, price, one, wanted)
        venue = one if one_worth >= self._worth(buy, orders, price, other, wanted) else other
        order = self._desk.hold(venue, buy, qty, price, venue.resting)
        order.firm = firm
        orders.insert(place, order)
        return True

    def _best_price(self, buy: bool, venue: Exchange, wanted: float) -> int:
        """That leaves the edge, and locks neither the NBBO nor a maker's order on its way."""
        security, fair = self._desk.state.security, self._value.fair
        away = wanted + venue.add_fee
        price = security.round_back(buy, max(int(fair - away if buy else fair + away), 0))
        far = self._desk.far_side(buy)
        opposite = self._asks if buy else self._bids
        if opposite and opposite[0].leaves:
            far = less_aggressive(buy, far, opposite[0].price)
        if present(far) and reaches(buy, price, far):
            return security.step_back(buy, far)
        return price

    def _worth(
        self, buy: bool, orders: list[Held], price: int, venue: Exchange, wanted: float
    ) -> float:
        """The edge there, times a chance of filling that falls with the queue that it joins.

        Takers go first where they pay least, so the size at such venues is ahead of it too.
        """
        edge = self._edge_of(buy, price, venue)
        if edge < wanted:
            return edge - wanted
        here = cheaper = 0
        for order in orders:
            if order.price == price and order.venue is venue:
                here += order.leaves
            elif order.price == price and order.venue.remove_fee < venue.remove_fee:
                cheaper += order.leaves
        queue = max(here, self._desk.shown(venue, buy, price)) + cheaper
        return edge / (1 + queue / (_STRAIGHT * self._size))
