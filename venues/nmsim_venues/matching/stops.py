"""BATS-17: stop and stop-limit orders, which wait off the book for a last sale."""

from __future__ import annotations

from nmsim_core.model import rules
from nmsim_core.model.events import ELECTED, POSTED
from nmsim_core.model.prices import dollars, reaches
from nmsim_core.model.rules import Ruling
from nmsim_core.model.state import State
from nmsim_venues.matching.book import BookOrder
from nmsim_venues.matching.book_ops import BookOps


class Stops(State):
    def __init__(self, ops: BookOps) -> None:
        self.ops = ops
        # By id, in the order in which they will enter.
        self.waiting: dict[str, BookOrder] = {}
        # Each with the price of the sale that has elected it.
        self.due: list[tuple[BookOrder, int]] = []

    def hold(self, order: BookOrder) -> None:
        self.ops.book.stamp(order)
        self.waiting.pop(order.id, None)
        self.waiting[order.id] = order
        side, stop = "above" if order.buy else "below", dollars(order.instructions.stop)
        order.ruling = Ruling(rules.STOP, f"waiting for a last sale at or {side} {stop}")
        self.ops.reporter.report(order, POSTED)

    def on_last_sale(self, price: int) -> None:
        for order in list(self.waiting.values()):
            if not order.here or reaches(order.buy, price, order.instructions.stop):
                del self.waiting[order.id]
                self.due.append((order, price))

    def elect_next(self) -> BookOrder | None:
        """It is then a new arrival."""
        while self.due:
            order, price = self.due.pop(0)
            if order.here and not order.elected:
                order.elected = True
                order.ruling = Ruling(rules.STOP, f"elected by a last sale at {dollars(price)}")
                self.ops.reporter.report(order, ELECTED)
                order.ruling = None
                return order
        return None
