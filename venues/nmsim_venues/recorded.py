"""Recorded size on a real book. It is a fact: never rejected, slid or moved."""

from __future__ import annotations

from typing import Final

from nmsim_core.messages import SetQuote
from nmsim_core.prices import reaches
from nmsim_core.rules import NMS_4, Ruling
from nmsim_core.state import State
from nmsim_core.terms import BUY, PLAIN, SELL
from nmsim_venues.book import BookOrder
from nmsim_venues.floor import Floor
from nmsim_venues.matcher import Matcher

_DISPLACED: Final = Ruling(NMS_4, "a recorded price locks it, and the two may not trade")


class Recording(State):
    def __init__(self, floor: Floor, matcher: Matcher) -> None:
        self.floor = floor
        self.matcher = matcher
        self.bid = BookOrder("", BUY, 0, 0, PLAIN)
        self.ask = BookOrder("", SELL, 0, 0, PLAIN)

    def restate(self, quote: SetQuote) -> None:
        """A recorded quote replaces the last. At an unchanged price it keeps its place."""
        bid_stays = self._resize(self.bid, quote.bid, quote.bid_size)
        ask_stays = self._resize(self.ask, quote.ask, quote.ask_size)
        if not bid_stays:
            self._add(self.bid, quote.bid, quote.bid_size)
        if not ask_stays:
            self._add(self.ask, quote.ask, quote.ask_size)

    def _resize(self, order: BookOrder, price: int, size: int) -> bool:
        side = self.floor.book.side(order.buy)
        if size and order.queue is not None and order.ranked == price:
            order.here = size
            side.show(order, size)
            return True
        side.remove(order)
        return False

    def _add(self, order: BookOrder, price: int, size: int) -> None:
        floor = self.floor
        order.price = price
        order.qty = order.here = size
        order.ranked = order.displayed = 0
        contra = floor.book.side(not order.buy)
        if size and (floor.orders or floor.children) and reaches(order.buy, price, contra.best()):
            self._meet_users(order)
        if order.here:
            order.ranked = order.displayed = price
            floor.book.stamp(order)
            floor.book.side(order.buy).add(order)

    def _meet_users(self, order: BookOrder) -> None:
        """It takes users' orders as it would have on the day, where that is lawful."""
        floor = self.floor
        floor.survey()
        self.matcher.begin(order, order.price, 0, False)
        self.matcher.match()
        if not order.here:
            return
        for level in list(floor.book.side(not order.buy).levels):
            if reaches(order.buy, order.price, level.price):
                for resting in level.orders():
                    shown = resting.displayed
                    if resting.id and shown and reaches(order.buy, order.price, shown):
                        floor.cancel(resting, _DISPLACED)
