"""Working an order: it is matched as it arrives, and then rests, moves or ends.

After every message the book is settled: orders that the market has moved are re-priced, and
resting orders that can now trade do.
"""

from __future__ import annotations

from typing import Final, cast

from nmsim_core.model import rules
from nmsim_core.model.events import POSTED, REPRICED, OrderEvent
from nmsim_core.model.instructions import SELL_SHORT
from nmsim_core.model.prices import ahead, dollars, lead, reaches
from nmsim_core.model.rules import Ruling
from nmsim_core.model.state import State
from nmsim_core.model.times import NEVER
from nmsim_core.regnms.reporter import ON_REQUEST
from nmsim_core.regnms.routing import Child
from nmsim_venues.matching.book import BookOrder, Side
from nmsim_venues.matching.book_ops import BookOps
from nmsim_venues.matching.matcher import NOT_IN_FULL, Matcher
from nmsim_venues.matching.pricer import Pricer, RestingPrice
from nmsim_venues.matching.stops import Stops

_NOTHING_MORE: Final = Ruling(rules.MAY_NOT_REST, "nothing more could trade at once")
WAITING: Final = Ruling(rules.AUCTION, "waiting for the auction")
DAY_OVER: Final = Ruling(rules.HOURS, "the day is over")


class MatchingEngine(State):
    def __init__(self, ops: BookOps, pricer: Pricer, matcher: Matcher) -> None:
        self.ops = ops
        self.pricer = pricer
        self.matcher = matcher
        self.stops = Stops(ops)
        # The order in hand's acceptance, which also says where it rests if nothing intervenes.
        self.acceptance: OrderEvent | None = None
        # The market as it was when the book was last settled.
        self.last_looked = -1
        self.last_sale_then = 0

    # Arrival

    def enter(self, order: BookOrder, marks: int) -> None:
        """Match an order that is not on the book, as a new arrival, and deal with the rest."""
        if order.instructions.auction_only:
            self.hold_for_auction(order)
            return
        if order.awaits_stop():
            self.stops.hold(order)
            return
        if not self.ops.matching:
            self.ops.book.stamp(order)  # it enters when trading resumes
            return
        pricer, matcher = self.pricer, self.matcher
        self.ops.refresh_nbbo()
        order.collar = order.collar or pricer.collar(order)
        furthest = pricer.furthest(order)
        takes = furthest.ranked and not order.instructions.never_takes
        matcher.begin(order, pricer.reach(order, furthest) if takes else 0, marks, True)
        if takes:
            matcher.match()
        if not order.here:
            return
        if matcher.stopped_by is not None:
            self.ops.withdraw(order, matcher.stopped_by)
            return
        why = self.may_not_rest(order, furthest)
        if why is not None:
            self.ops.cancel(order, why)
            return
        if matcher.taken or order.away:
            self.ops.refresh_nbbo()
        if not order.instructions.market:
            order.collar = 0
        self.ops.book.stamp(order)
        self.rest(order, pricer.resting_price(order, True, marks != 0), POSTED)

    def hold_for_auction(self, order: BookOrder) -> None:
        self.ops.book.stamp(order)
        order.ruling = WAITING
        self.ops.reporter.report(order, POSTED)

    def may_not_rest(self, order: BookOrder, furthest: RestingPrice) -> Ruling | None:
        instructions = order.instructions
        collared = order.collar > 0 and furthest.ranked == order.collar and furthest.ruling is None
        if not (instructions.immediate or instructions.market or collared):
            return None
        why = self.matcher.obstacle()
        if why is not None:
            return why
        if collared:
            return self.pricer.collar_ruling(order)
        if furthest.ruling is not None and not (instructions.pegged and furthest.ranked):
            return furthest.ruling
        return NOT_IN_FULL if instructions.all_or_none else _NOTHING_MORE

    def rest(self, order: BookOrder, pricing: RestingPrice, event: str) -> None:
        why = pricing.ruling if pricing.cancel else self.locks_own_book(order, pricing)
        if why is not None:
            self.ops.cancel(order, why)
            return
        if order.side == SELL_SHORT and pricing.displayed != order.displayed:
            order.shown_above_bid = pricing.displayed > self.ops.protection.nbb
        order.ranked, order.displayed = pricing.ranked, pricing.displayed
        order.ruling, order.held_price = pricing.ruling, pricing.held_price
        if order.ranked:
            self.ops.book.side(order.buy).add(order)
        if pricing.conditions is not None:
            self.ops.triggers.set(order, pricing.conditions)
        acceptance = self.acceptance
        if (
            acceptance is not None
            and order.ruling is None
            and self.ops.node.port.events[-1] is acceptance
        ):
            record = acceptance
            record.ranked, record.displayed = order.ranked, order.displayed
        else:
            record = self.ops.reporter.report(order, event)
        record.ahead = self.ops.shares_ahead(order)

    def locks_own_book(self, order: BookOrder, pricing: RestingPrice) -> Ruling | None:
        reason = self.own_book_lock(order.buy, pricing.displayed)
        if not reason:
            return None
        why = self.matcher.obstacle()
        if why is None:
            return Ruling(rules.NO_LOCKING, reason)
        return Ruling(why.rule, f"{reason}: {why.reason}")

    def own_book_lock(self, buy: bool, price: int) -> str:
        """If an order is displayed opposite at or through this price, the reason to give."""
        locked = price and self.ops.book.side(not buy).shown_reaching(price)
        return f"it would lock or cross an order displayed at {dollars(locked)}" if locked else ""

    # Children

    def on_deadline(self, child_number: int) -> None:
        overdue = self.ops.routing.on_deadline(child_number)
        if overdue is not None:
            self._take_back(overdue)

    def _take_back(self, child: Child) -> None:
        """NMS-12: what comes back unfilled is a new arrival."""
        order = cast(BookOrder, child.parent)
        why = order.ruling
        if child.unfilled:
            self.ops.start_over(order)
        self.ops.routing.finish(child)
        if not child.unfilled:
            return
        if order.withdrawn:
            self.ops.cancel(order, why or ON_REQUEST)
            order.ruling = why
        elif not self.ops.matching and (order.instructions.immediate or order.instructions.market):
            self.ops.cancel(order, self.ops.view.stoppage() if self.ops.view.stopped else DAY_OVER)
        else:
            self.enter(order, 0)

    # Settling

    def may_have_work(self) -> bool:
        """Has a price changed since the book was last settled, or is a child still awaited?"""
        ops = self.ops
        moved = ops.away_quotes.changes != self.last_looked
        return moved or ops.view.last_sale != self.last_sale_then or bool(ops.routing.lagging)

    def settle(self) -> bool:
        """Could the next quote or trade unsettle the book again?"""
        ops, routing, reporter = self.ops, self.ops.routing, self.ops.reporter
        if not (reporter.orders or reporter.children or routing.lagging):
            return False  # recorded size alone never moves
        while routing.lagging and (child := routing.next_finished()) is not None:
            self._take_back(child)
        users = bool(reporter.orders) or bool(reporter.children)
        # Each pass that goes round again has moved or traded an order. This many would be a bug.
        passes = 0
        while users and self.ops.matching:
            passes += 1
            assert passes < 100_000 + len(reporter.orders), "re-pricing does not settle"
            if ops.locked_out:
                orders, ops.locked_out = ops.locked_out, []
                ops.refresh_nbbo()
                self.reprice([order for order in orders if order.here and not order.ranked])
                continue
            if ops.triggers.orders:
                ops.refresh_nbbo()
                if self.reprice(ops.triggers.due(self.pricer.signals())):
                    continue
            if not (ops.book.overlapping() and self._uncross()):
                break
        self.last_looked, self.last_sale_then = ops.away_quotes.changes, ops.view.last_sale
        return bool(routing.lagging) or (
            users and (bool(ops.triggers.orders) or ops.book.overlapping())
        )

    def reprice(self, orders: list[BookOrder]) -> bool:
        """Move those of them that are no longer where they belong. Did any?"""
        movers: list[tuple[BookOrder, RestingPrice]] = []
        for order in orders:
            pricing = self.pricer.resting_price(order, False, False)
            if _moves(order, pricing):
                movers.append((order, pricing))
                continue
            order.held_price = pricing.held_price
            if pricing.conditions is not None:
                self.ops.triggers.set(order, pricing.conditions)
        # All leave before any comes back, so that none is traded with at its old price. But one
        # whose display stays only changes rank: it keeps its time, and the NBBO keeps its size.
        for order, pricing in movers:
            self.ops.remove_from_book(order)
            if _only_reranked(order, pricing):
                self.rest(order, pricing, REPRICED)
        # Displayed orders first: they make the NBBO that hidden ones follow.
        movers.sort(key=lambda mover: (mover[0].instructions.hidden, mover[0].stamp))
        for order, pricing in movers:
            if order.queue is not None:
                self.ops.refresh_nbbo()
                self._take_at(order, order.ranked)
            elif order.here:
                self._move(order, pricing)
        return bool(movers)

    def _move(self, order: BookOrder, pricing: RestingPrice) -> None:
        if not pricing.cancel:
            self.ops.refresh_nbbo()
            pricing = self.pricer.resting_price(order, False, False)
        if pricing.rework:
            self.ops.start_over(order)
            self.ops.reporter.report_as(order, REPRICED, order.status(), pricing.ruling)
            self.enter(order, 0)
            return
        if not pricing.cancel and self._take_at(order, pricing.ranked) and order.here:
            self.ops.refresh_nbbo()
            pricing = self.pricer.resting_price(order, False, False)
        if order.here:
            self.ops.book.stamp(order)
            self.rest(order, pricing, REPRICED)

    def _take_at(self, order: BookOrder, limit: int, older_than: int = NEVER) -> bool:
        """Let an order that has been here a while take what it now may. Did it trade?"""
        matcher = self.matcher
        matcher.begin(order, limit, 0, False)
        matcher.older_than = older_than
        if limit and not order.instructions.never_takes:
            matcher.match()
        if matcher.stopped_by is not None:
            self.ops.withdraw(order, matcher.stopped_by)
        return matcher.taken > 0

    def _uncross(self) -> bool:
        """Let resting orders that reach each other trade, if they now may. Did any change?"""
        book = self.ops.book
        takers = self._reaching(book.bids, book.asks) + self._reaching(book.asks, book.bids)
        takers.sort(key=lambda taker: (-taker[1], taker[0].stamp))
        events = len(self.ops.node.port.events)
        self.ops.refresh_nbbo()
        # Of orders that are alike, the newest may take the most: if it can take nothing, none can.
        by_age = sorted(takers, key=lambda taker: taker[0].priced_at)
        newest = {_likeness(order): order for order, _ in by_age}
        barred: dict[object, bool] = {}
        for order, _ in takers:
            likeness = _likeness(order)
            if newest[likeness] is not order and likeness not in barred:
                barred[likeness] = not self._could_take(newest[likeness])
            if barred.get(likeness):
                continue
            self._take_at(order, self.pricer.discretion(order) or order.ranked, order.priced_at)
            if len(self.ops.node.port.events) != events:
                return True  # the NBBO may be new, and so may every peg's price
        return False

    def _could_take(self, order: BookOrder) -> bool:
        self.matcher.begin(order, order.ranked, 0, False)
        self.matcher.older_than = order.priced_at
        return self.matcher.dry_run(order.ranked) > 0

    def _reaching(self, side: Side, contra: Side) -> list[tuple[BookOrder, int]]:
        """One side's possible takers, each with how far it reaches into the other."""
        buy, best = side.buy, contra.best()
        if contra.discretionary:
            furthest = contra.discretionary[-1].instructions.discretion
            best = furthest if ahead(not buy, furthest, best) else best
        found = [
            order
            for order in side.discretionary
            if reaches(buy, order.instructions.discretion, best)
            and not reaches(buy, order.ranked, best)
        ]
        for depth in range(len(side.levels)):
            level = side.at_depth(depth)
            if level is None or not reaches(buy, level.price, best):
                break
            found += level.orders()
        return [
            (order, lead(buy, order.ranked, best))
            for order in found
            if not order.instructions.never_takes
        ]


def _likeness(order: BookOrder) -> object:
    """All that decides whom a resting order may take, but for its time."""
    instructions = order.instructions
    if (
        instructions.stp
        or instructions.discretion
        or instructions.min_qty
        or instructions.adds_only
        or order.heads_its_queue()
    ):
        return order
    return (
        instructions,
        order.side,
        order.ranked,
        order.displayed,
        order.here,
        order.shown_above_bid,
    )


def _moves(order: BookOrder, pricing: RestingPrice) -> bool:
    return (
        pricing.cancel
        or pricing.rework
        or pricing.ranked != order.ranked
        or pricing.displayed != order.displayed
    )


def _only_reranked(order: BookOrder, pricing: RestingPrice) -> bool:
    stays = pricing.displayed > 0 and pricing.displayed == order.displayed
    return stays and not (pricing.cancel or pricing.rework)
