"""A node's live orders, and the reports and replies that say what becomes of them."""

from __future__ import annotations

from typing import Final

from nmsim_core.model import rules
from nmsim_core.model.events import (
    ACCEPTED,
    CANCEL_PENDING,
    CANCELLED,
    FILL,
    NOT_KNOWN,
    OPEN,
    PASSED_OVER,
    REJECTED,
    OrderEvent,
)
from nmsim_core.model.instructions import (
    PLAIN,
)
from nmsim_core.model.messages import Reply
from nmsim_core.model.order import Order
from nmsim_core.model.rules import Ruling
from nmsim_core.model.state import State
from nmsim_core.regnms.tape_view import TapeView
from nmsim_core.scheduling.node import Node

ON_REQUEST: Final = Ruling(rules.ON_REQUEST, "cancelled on request")
TOO_LATE: Final = Ruling(rules.UNKNOWN_OR_LATE, "too late: the order is no longer open")


class Reporter(State):
    def __init__(self, node: Node, view: TapeView) -> None:
        self.node = node
        self.view = view
        self.orders: dict[str, Order] = {}
        # Children are apart from users' orders, whose ids may be anything.
        self.children: dict[str, Order] = {}
        # Held until the venue's quote has gone out, whose version they carry.
        self.replies: list[Reply] = []

    def register(self, order: Order) -> None:
        (self.orders if order.origin is None else self.children)[order.id] = order

    def report(self, order: Order, event: str) -> OrderEvent:
        return self.report_as(order, event, order.status(), order.ruling)

    def report_as(self, order: Order, event: str, status: str, why: Ruling | None) -> OrderEvent:
        record = self._describe(order, event, status, why)
        self._tell(order, record)
        return record

    def report_fill(
        self,
        order: Order,
        qty: int,
        price: int,
        venue: int,
        fee: int,
        contra: str,
        cause: str = "",
        because: str = "",
    ) -> OrderEvent:
        """Call with the order's counts already changed."""
        complete = order.filled >= order.qty
        record = self._describe(
            order, FILL, order.status() if complete else OPEN, None if complete else order.ruling
        )
        record.last_qty = qty
        record.last_price = price
        record.last_venue = venue
        record.fee = fee
        record.contra = contra
        if cause:
            record.cause = cause
            record.reason = f"{because}; {record.reason}" if record.reason else because
        self._tell(order, record)
        if not complete and not order.leaves():
            self.report(order, CANCELLED)  # the rest was cancelled while these shares were away
        return record

    def reject(self, order: Order, why: Ruling) -> None:
        order.here = 0
        self.report_as(order, REJECTED, REJECTED, why)

    def drop(self, order: Order, why: Ruling) -> None:
        """Cancel the shares that are here. The order ends when none is away either."""
        order.here = order.ranked = order.displayed = 0
        order.ruling = why
        self.report(order, CANCEL_PENDING if order.away else CANCELLED).ahead = order.ahead
        order.ahead = NOT_KNOWN

    def refuse(self, id: str, event: str, why: Ruling) -> None:
        """Turn a request down, leaving the order that it names as it was."""
        rule, reason, seen = why.rule, why.reason, self.view.seen
        self.node.record(
            OrderEvent(id, "", event, "", "", 0, 0, PLAIN, 0, 0, 0, 0, rule, reason, seen)
        )

    def _describe(self, order: Order, event: str, status: str, why: Ruling | None) -> OrderEvent:
        origin = order.origin
        return OrderEvent(
            order.id,
            "" if origin is None else origin.parent,
            event,
            status,
            order.side,
            order.qty,
            order.price,
            order.instructions,
            order.filled,
            order.here + order.away,
            order.ranked,
            order.displayed,
            "" if why is None else why.rule,
            "" if why is None else why.reason,
            self.view.seen,
        )

    def _tell(self, order: Order, record: OrderEvent) -> None:
        self.node.record(record)
        origin = order.origin
        if not record.leaves:
            live = self.orders if origin is None else self.children
            if live.get(order.id) is order:
                del live[order.id]
        if origin is not None and record.event != ACCEPTED and record.event != PASSED_OVER:
            reply = Reply(
                origin.number,
                record.event,
                record.last_qty,
                record.last_price,
                record.fee,
                record.leaves,
                record.ranked,
                record.displayed,
                record.rule,
                record.reason,
                cause=record.cause,
            )
            reply.node = origin.sender
            self.replies.append(reply)
