"""The router node. It sends a parent out in waves of children, which its planner chooses."""

from __future__ import annotations

from typing import Final, cast

from nmsim_core.model import rules
from nmsim_core.model.events import (
    ACCEPTED,
    CANCEL_REJECTED,
    CANCELLED,
    FILL,
    POSTED,
    REJECTED,
    REPLACE_REJECTED,
    REPLACED,
    REPRICED,
)
from nmsim_core.model.instructions import (
    BLOCK,
    BUY,
    HIDDEN,
    MARKET,
    PLAIN,
    RESERVE,
    ROUTE,
    ROUTER_ONLY,
)
from nmsim_core.model.messages import (
    Blocked,
    Cancel,
    Cross,
    Message,
    NewOrder,
    Refuse,
    Replace,
    Reply,
    Timer,
)
from nmsim_core.model.network import ROUTER
from nmsim_core.model.order import Order
from nmsim_core.model.prices import ahead, dollars, less_aggressive, present
from nmsim_core.model.rules import Ruling
from nmsim_core.model.security import Security, block_size
from nmsim_core.model.tape import TapeMessage
from nmsim_core.regnms.order_checks import malformed, off_tick, unsupported
from nmsim_core.regnms.reporter import ON_REQUEST, TOO_LATE, Reporter
from nmsim_core.regnms.routing import MOST_WAVES, Child, Routing
from nmsim_core.regnms.tape_view import TapeView
from nmsim_core.scheduling.node import Node, Port
from nmsim_router.marks import marked, true_mark
from nmsim_router.planning import ParentOrder, PlannedChild, Planner

OFFERS: Final[list[str]] = [MARKET, HIDDEN, RESERVE, ROUTE, ROUTER_ONLY]

_SWEPT_OUT: Final = Ruling(
    rules.ROUTER_WAVES, "no protected quote within its limit is left to take"
)
_TOO_MANY_WAVES: Final = Ruling(rules.ROUTER_WAVES, f"it has had the most waves, {MOST_WAVES:,}")
_MOST_DRY_WAVES: Final = 100
_NOTHING_FILLS: Final = Ruling(
    rules.ROUTER_WAVES, f"{_MOST_DRY_WAVES} waves in a row have filled nothing"
)
NO_MORE_CHILDREN: Final = Ruling(rules.ROUTER_WAVES, "the router sent no more children")


class RouterNode(Node):
    def __init__(
        self, port: Port, security: Security, now: int, venues: list[int], planner: Planner
    ) -> None:
        super().__init__(port, ROUTER, now)
        self.follows_tape = True
        self.view = TapeView(self, security)
        self.reporter = Reporter(self, self.view)
        self.routing = Routing(self.reporter)
        # The names of the venues that trade this security.
        self.venues = [port.network.names[venue] for venue in venues]
        self.planner = planner
        # By child number, the planner's own record of it.
        self.sources: dict[int, object] = {}

    def receive(self, message: Message) -> None:
        if isinstance(message, NewOrder):
            self._on_order(ParentOrder(message))
        elif isinstance(message, Reply):
            self._on_reply(message)
        elif isinstance(message, Cancel):
            self._on_cancel(message)
        elif isinstance(message, Replace):
            self._on_replace(message)
        elif isinstance(message, Timer):
            overdue = self.routing.on_deadline(message.number)
            if overdue is not None:
                self._finish(overdue)
        elif isinstance(message, Refuse):
            why = Ruling(message.rule or rules.UNKNOWN_OR_LATE, message.reason)
            self.reporter.refuse(message.id, message.event, why)
        elif isinstance(message, Blocked):
            order = Order(
                message.id, message.side, message.qty, message.price, message.instructions
            )
            self.reporter.reject(order, Ruling(message.rule, message.reason))
        elif isinstance(message, Cross):
            cross = Order(message.id, BUY, message.qty, message.price, PLAIN)
            self.reporter.reject(
                cross, Ruling(rules.CROSS_FUNCTION, "the router has no Cross Function")
            )
        self._finish_children()

    def hear(self, message: TapeMessage) -> None:
        if self.view.hear(message) and self.watching:
            self._finish_children()

    def _finish_children(self) -> None:
        while (child := self.routing.next_finished()) is not None:
            self._finish(child)
        self.watching = bool(self.routing.lagging)

    def _on_order(self, parent: ParentOrder) -> None:
        refusal = self._refusal(parent)
        if refusal is not None:
            self.reporter.reject(parent, refusal)
            return
        self.reporter.register(parent)
        self.reporter.report(parent, ACCEPTED)
        self._work(parent)

    def _refusal(self, parent: ParentOrder) -> Ruling | None:
        instructions = parent.instructions
        for feature in instructions.features:
            if feature not in OFFERS:
                return unsupported(self, feature)
        refusal = malformed(parent, {}) or off_tick(self.view.security, parent.price)
        if refusal is not None:
            return refusal
        if instructions.target and instructions.target not in self.venues:
            return Ruling(
                rules.CONTRADICTION,
                f"{instructions.target} does not trade {self.view.security.name}",
            )
        if instructions.target and instructions.market:
            return Ruling(
                rules.ROUTER_TARGET, "a target's child goes at the parent's limit, so it needs one"
            )
        if instructions.strategy == BLOCK:
            if not instructions.target:
                return Ruling(rules.ROUTER_BLOCK, "a block needs a target")
            if not block_size(parent.qty, parent.price):
                return Ruling(rules.ROUTER_BLOCK, "under Block Size: 5,000 shares or $100,000")
        return self.view.stoppage() if self.view.stopped else self.view.closed_on(self.now)

    def _work(self, parent: ParentOrder) -> None:
        """ROUTER-4: another wave, if there is anything for it; otherwise the end."""
        if self.view.stopped:
            self._withdraw(parent, self.view.stoppage())
            return
        if parent.waves >= MOST_WAVES or parent.dry_waves >= _MOST_DRY_WAVES:
            self._withdraw(
                parent, _TOO_MANY_WAVES if parent.waves >= MOST_WAVES else _NOTHING_FILLS
            )
            return
        self.view.away_quotes.refresh()
        limit, held_by = self._limit(parent)
        quotes = self.routing.in_the_way(parent, limit)
        wave = self.planner.plan(self.routing, parent, limit, quotes)
        if isinstance(wave, Ruling):
            self._withdraw(parent, wave)
        elif wave:
            self._send(parent, wave)
        elif not parent.resting:
            swept = not quotes or any(self.routing.has_refused(parent, away) for away in quotes)
            self.reporter.drop(parent, held_by or (_SWEPT_OUT if swept else NO_MORE_CHILDREN))

    def _send(self, parent: ParentOrder, wave: list[PlannedChild]) -> None:
        quotes, trade_at = (
            self.routing.in_the_way(parent, parent.limit()),
            self.view.security.trade_at,
        )
        parent.wave += 1
        if any(each.instructions.immediate for each in wave):
            parent.waves += 1
        parent.dry_waves += 1
        for planned in wave:
            instructions = planned.instructions
            if planned.needs_mark:
                mark = true_mark(planned, wave, quotes, parent.buy, trade_at)
                instructions = marked(instructions, mark)
            child = self.routing.send(parent, planned.leg, instructions, planned.why)
            self.sources[child.number] = planned.source
            if instructions.immediate:
                parent.immediate_out += 1
                self.routing.disregard(child, planned.leg)
            else:
                parent.resting.append(child)

    def _limit(self, parent: ParentOrder) -> tuple[int, Ruling | None]:
        """Its limit, or what the bands or the short-sale restriction leave of it."""
        buy, limit = parent.buy, parent.limit()
        why: Ruling | None = None
        band = self.view.band(buy)
        if ahead(buy, limit, band):
            limit = self.view.security.round_back(buy, band)
            why = Ruling(rules.LIMIT_UP_DOWN, f"nothing trades beyond the band at {dollars(band)}")
        bid = self.view.away_quotes.quoted_bid
        if self.view.restricted(parent) and present(bid) and limit <= bid:
            limit = less_aggressive(buy, limit, self.view.security.step_back(buy, bid))
            why = Ruling(
                rules.SHORT_SALE,
                f"a short sale must be above the national best bid, {dollars(bid)}",
            )
        return limit, why

    def _on_reply(self, reply: Reply) -> None:
        child = self.routing.on_reply(reply)
        if child is None:
            return
        parent = cast(ParentOrder, child.parent)
        if reply.event == FILL:
            parent.dry_waves = 0
            source, qty = self.sources[child.number], reply.last_qty
            failure = self.planner.on_fill(self.routing, parent, source, qty, reply.last_price)
            if failure is not None:
                self._withdraw(parent, failure)
        elif child not in parent.resting:
            return
        elif reply.event in (POSTED, REPRICED):
            parent.ranked, parent.displayed = reply.ranked, reply.displayed
            if not parent.withdrawn:
                parent.ruling = Ruling(reply.rule, reply.reason) if reply.rule else None
            self.reporter.report(parent, reply.event)
        elif reply.event == REPLACED and parent.replace is not None and reply.leaves:
            parent.qty = parent.replace.qty
            parent.away = child.unfilled = reply.leaves
            parent.replace = None
            self.reporter.report(parent, REPLACED)
        elif reply.event in (CANCELLED, REJECTED):
            parent.ranked = parent.displayed = 0

    def _finish(self, child: Child) -> None:
        parent = cast(ParentOrder, child.parent)
        self.routing.finish(child)
        rested, source = child in parent.resting, self.sources.pop(child.number)
        if rested:
            parent.resting.remove(child)
        else:
            parent.immediate_out -= 1
        if child.unfilled:
            failure = self.planner.on_return(
                self.routing, parent, source, child.unfilled, child.why
            )
            if failure is not None:
                self._withdraw(parent, failure)
        waits = rested or parent.withdrawn or parent.replace is not None
        if parent.immediate_out or (parent.resting and waits):
            return
        replace, parent.replace = parent.replace, None
        if replace is not None and (parent.withdrawn or not parent.here):
            self.reporter.refuse(parent.id, REPLACE_REJECTED, TOO_LATE)
            replace = None
        if not parent.here:
            return
        if parent.withdrawn:
            self.reporter.drop(parent, parent.withdrawn_by or ON_REQUEST)
        elif replace is not None:
            self._apply(parent, replace)
        elif rested and child.unfilled:
            self.reporter.drop(parent, child.why or _SWEPT_OUT)
        else:
            self._work(parent)

    def _on_cancel(self, cancel: Cancel) -> None:
        parent = cast("ParentOrder | None", self.reporter.orders.get(cancel.id))
        if parent is None or parent.withdrawn:
            self.reporter.refuse(cancel.id, CANCEL_REJECTED, TOO_LATE)
            return
        self._withdraw(parent, ON_REQUEST)

    def _withdraw(self, parent: ParentOrder, why: Ruling) -> None:
        if parent.withdrawn or not parent.leaves():
            return
        parent.withdrawn, parent.withdrawn_by = True, why
        self._recall(parent)
        self.reporter.drop(parent, why)

    def _recall(self, parent: ParentOrder) -> None:
        for child in parent.resting:
            self.send_after(child.leaves_at, child.venue, Cancel(child.id))

    def _on_replace(self, replace: Replace) -> None:
        parent = cast("ParentOrder | None", self.reporter.orders.get(replace.id))
        if parent is None or parent.withdrawn:
            self.reporter.refuse(replace.id, REPLACE_REJECTED, TOO_LATE)
            return
        refusal = off_tick(self.view.security, replace.price)
        if parent.replace is not None:
            refusal = Ruling(rules.UNKNOWN_OR_LATE, "an earlier replace has not been answered yet")
        elif parent.instructions.market and replace.price:
            refusal = Ruling(rules.CONTRADICTION, "a market order has no price")
        elif self.view.stopped and not _only_cuts(parent, replace):
            refusal = self.view.stoppage()  # it could pull the child, but not post another
        if refusal is not None:
            self.reporter.refuse(replace.id, REPLACE_REJECTED, refusal)
            return
        replace.qty = replace.qty or parent.qty
        replace.price = replace.price or parent.price
        parent.replace = replace
        cut = parent.qty - replace.qty
        if len(parent.resting) == 1 and not parent.immediate_out and _only_cuts(parent, replace):
            child = parent.resting[0]
            if cut < child.unfilled:
                smaller = Replace(child.id, child.filled + child.unfilled - cut, 0)
                self.send_after(child.leaves_at, child.venue, smaller)
                return
        self._recall(parent)  # a new price needs a new sweep

    def _apply(self, parent: ParentOrder, replace: Replace) -> None:
        if replace.qty <= parent.filled:
            self.reporter.drop(
                parent, Ruling(rules.ORDER_SIZE, "replaced to no more than it had filled")
            )
            return
        parent.qty, parent.price = replace.qty, replace.price
        parent.here = parent.qty - parent.filled
        parent.ruling = None
        parent.wave = parent.dry_waves = 0
        self.reporter.report(parent, REPLACED)
        self._work(parent)


def _only_cuts(parent: ParentOrder, replace: Replace) -> bool:
    return replace.price in (0, parent.price) and 0 < replace.qty < parent.qty
