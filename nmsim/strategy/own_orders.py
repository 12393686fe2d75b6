"""A strategy's open orders in one symbol, kept from its requests and their reports."""

from __future__ import annotations

from nmsim.inputs.values import price_or_none
from nmsim.results.types import OpenOrder
from nmsim_core.model import events
from nmsim_core.model.events import OrderEvent
from nmsim_core.model.instructions import BUY, Instructions
from nmsim_core.model.network import ROUTER

ORDER, CANCEL, REPLACE = "order", "cancel", "replace"

_ANSWERS = {
    events.ACCEPTED: ORDER,
    events.REPLACED: REPLACE,
    events.REPLACE_REJECTED: REPLACE,
    events.CANCEL_REJECTED: CANCEL,
}


class OwnOrder:
    def __init__(
        self, id: str, node: int, side: str, qty: int, price: int, instructions: Instructions
    ) -> None:
        self.id = id
        self.node = node
        self.side = side
        self.buy = side == BUY
        self.qty = qty
        self.price = price
        self.instructions = instructions
        self.filled = 0
        self.leaves = qty
        # The requests that are unanswered, oldest first.
        self.pending = [ORDER]
        # Where it rests, which for the router's order is where its child does.
        self.rests_on = node
        self.displayed = 0
        self.shown = 0
        self._described: OpenOrder | None = None

    def ask(self, kind: str) -> None:
        self.pending.append(kind)
        self._described = None

    def note(self, report: OrderEvent) -> None:
        self._described = None
        answered = _ANSWERS.get(report.event)
        if answered in self.pending:
            self.pending.remove(answered)
        if not report.status:
            return
        self.qty, self.price = report.qty, report.price
        self.filled, self.leaves = report.filled, report.leaves
        if report.event == events.ROUTED and self.node == ROUTER:
            self.rests_on = report.last_venue
        self.displayed = report.displayed if report.leaves else 0
        most = self.instructions.display_qty or report.leaves
        self.shown = min(most, report.leaves) if self.displayed else 0

    def described(self, nodes: list[str]) -> OpenOrder:
        if self._described is None:
            self._described = self._describe(nodes)
        return self._described

    def _describe(self, nodes: list[str]) -> OpenOrder:
        return OpenOrder(
            self.id,
            nodes[self.node],
            self.side,
            self.qty,
            price_or_none(self.price),
            self.filled,
            self.leaves,
            price_or_none(self.displayed),
            CANCEL if CANCEL in self.pending else self.pending[-1] if self.pending else None,
        )
