"""An order's life on an exchange: it is admitted, matched, and then rests, moves or ends.

After every message the book is settled: orders that the market has moved are re-priced, resting
orders that can now trade do, and only then does the quote go out.
"""

from __future__ import annotations

from typing import Final, cast

from nmsim_core.desk import ON_REQUEST
from nmsim_core.events import (
    ACCEPTED,
    POSTED,
    REPLACE_REJECTED,
    REPLACED,
    REPRICED,
    OrderEvent,
)
from nmsim_core.messages import (
    Cancel,
    Message,
    NewOrder,
    RecordedOrder,
    Replace,
    Reply,
    SetQuote,
    ShowDepth,
    Timer,
)
from nmsim_core.network import CLIENT
from nmsim_core.node import Port
from nmsim_core.order import Order
from nmsim_core.prices import ahead, bolder, dollars, lead, reaches
from nmsim_core.routing import DEADLINE, Child
from nmsim_core.rules import (
    BATS_11,
    BATS_13,
    NMS_4,
    NMS_10,
    NMS_11,
    ORDER_1,
    ORDER_3,
    ORDER_5,
    Ruling,
)
from nmsim_core.security import Security
from nmsim_core.terms import SELL_SHORT, Terms
from nmsim_core.times import CLOSING, DAY, NEVER, regular_hours
from nmsim_venues.book import BookOrder, Side
from nmsim_venues.depth import DepthFeed
from nmsim_venues.floor import Floor
from nmsim_venues.matcher import Matcher
from nmsim_venues.pricer import Placement, Pricer
from nmsim_venues.recorded import Recording
from nmsim_venues.rulebook import Fees, Rulebook
from nmsim_venues.venue import marks_of

_NOTHING_MORE: Final = Ruling(ORDER_5, "nothing more could trade at once")
_NOT_IN_FULL: Final = Ruling(NMS_10, "it could not be filled in full")
_DAY_OVER: Final = Ruling(NMS_11, "the day is over")
_REPLACED_AWAY: Final = Ruling(NMS_10, "replaced to no more than it had filled")


class Exchange(Floor):
    def __init__(
        self, port: Port, index: int, security: Security, now: int, rulebook: Rulebook, fees: Fees
    ) -> None:
        super().__init__(port, index, security, now, rulebook, fees)
        self.pricer = self.new_pricer()
        self.matcher = self.new_matcher(self.pricer)
        self.recording = Recording(self, self.matcher)
        self.depth = DepthFeed()
        self.matching = self._in_session()
        self.day_ends = self._next_end()
        # The order in hand's acceptance, which also says where it rests if nothing intervenes.
        self.acceptance: OrderEvent | None = None
        self.last_looked = -1
        self.last_sale_then = 0

    def new_pricer(self) -> Pricer:
        raise NotImplementedError

    def new_matcher(self, pricer: Pricer) -> Matcher:
        raise NotImplementedError

    def handle(self, message: Message) -> None:
        if isinstance(message, RecordedOrder):
            self.recording.apply(message)
        elif isinstance(message, ShowDepth):
            self.depth.levels = message.levels
        elif isinstance(message, SetQuote):
            self.recording.restate(message)
            self.settle()
            self.publish_quote(message)
        elif isinstance(message, Reply):
            self.routing.on_reply(message)
        else:
            super().handle(message)

    def conclude(self) -> None:
        self.settle()
        self.publish_quote()
        if self.depth.levels:
            self.depth.note(self, self.book)
        super().conclude()

    def market_moved(self) -> None:
        if self.down:
            return
        changed = self.view.changes != self.last_looked or self.last_sale != self.last_sale_then
        if changed or self.routing.lagging:
            self.conclude()

    # Requests

    def on_order(self, request: NewOrder) -> None:
        order = BookOrder(request.id, request.side, request.qty, request.price, request.terms)
        if self.admit(order, request):
            self.register(order)
            acceptance = self.report(order, ACCEPTED)
            self.acceptance = None if request.child else acceptance
            self.enter(order, self.marks(order.terms) if order.terms.marked else 0)
            self.acceptance = None

    def refusal(self, order: Order) -> Ruling | None:
        return super().refusal(order) or self.not_now(order)

    def off_increment(self, terms: Terms, price: int) -> Ruling | None:
        why = self.off_tick(price)
        if why is not None or not terms.features:
            return why
        if terms.offset:
            self.survey()
            near = price or self.protection.nbb or self.protection.nbo
            if terms.offset % self.security.tick(near):
                tick = dollars(self.security.tick(near))
                return Ruling(self.security.tick_rule, f"the offset is not a multiple of ${tick}")
        return self.off_tick(terms.discretion)

    def not_now(self, order: Order) -> Ruling | None:
        if self.matching:
            return None
        if self.stopped:
            return self.stoppage()
        return Ruling(NMS_11, f"{self.name(self.index)} is closed")

    def marks(self, terms: Terms) -> int:
        return marks_of(terms)

    def _find(self, id: str, sender: int) -> BookOrder | None:
        order = cast(
            "BookOrder | None", (self.orders if sender == CLIENT else self.children).get(id)
        )
        return None if order is None or order.withdrawn else order

    def on_cancel(self, cancel: Cancel) -> None:
        order = self._find(cancel.id, cancel.sender)
        if order is None:
            super().on_cancel(cancel)
        else:
            self.withdraw(order, ON_REQUEST)

    def withdraw(self, order: BookOrder, why: Ruling) -> None:
        """Cancel it, and whatever comes back from its children."""
        order.withdrawn = True
        self.cancel(order, why)

    def on_replace(self, replace: Replace) -> None:
        """NMS-10. An ISO's mark spoke of the moment it was sent, so it is not made again."""
        order = self._find(replace.id, replace.sender)
        if order is None or (order.terms.immediate and order.away):
            super().on_replace(replace)
            return
        qty, price = replace.qty or order.qty, replace.price or order.price
        why = self._replace_refusal(order, qty, price)
        if why is not None:
            self.refuse(order.id, REPLACE_REJECTED, why)
        elif qty <= order.filled:
            self.withdraw(order, _REPLACED_AWAY)
        elif price == order.price and qty < order.qty:
            cut = order.here - (qty - order.filled - order.away)
            order.qty = qty
            self.shrink(order, cut, False)
            self.report(order, REPLACED)
        else:
            self.start_over(order)
            order.qty, order.price, order.tether = qty, price, 0
            order.here = qty - order.filled - order.away
            if order.terms.discretion and not order.terms.discretion_qty:
                order.discretion_left = qty
            self.report(order, REPLACED)
            if order.here:
                self.enter(order, 0)

    def _replace_refusal(self, order: BookOrder, qty: int, price: int) -> Ruling | None:
        if order.terms.market and price:
            return Ruling(ORDER_1, "a market order has no price")
        if order.filled < qty < order.filled + order.away:
            return Ruling(ORDER_3, f"too late: {order.away} shares have been routed away")
        if order.terms.discretion and not ahead(order.buy, order.terms.discretion, price):
            return Ruling(ORDER_1, "discretion must be more aggressive than the price")
        return self.off_increment(order.terms, price)

    # Arrival

    def start_over(self, order: BookOrder) -> None:
        self.lift(order)
        order.ranked = order.displayed = 0
        order.ruling = None
        if not order.terms.market and not order.terms.immediate:
            order.collar = 0

    def enter(self, order: BookOrder, marks: int) -> None:
        """Match an order that is not on the book, as a new arrival, and deal with the rest."""
        if not self.matching:
            self.book.stamp(order)  # it enters when trading resumes
            return
        pricer, matcher = self.pricer, self.matcher
        self.survey()
        order.collar = order.collar or pricer.collar(order)
        aim = pricer.aim(order)
        takes = aim.ranked and not order.terms.never_takes
        matcher.begin(order, pricer.reach(order, aim) if takes else 0, marks, True)
        if takes:
            matcher.match()
        if not order.here:
            return
        if matcher.stopped_by is not None:
            self.withdraw(order, matcher.stopped_by)
            return
        why = self.may_not_rest(order, aim)
        if why is not None:
            self.cancel(order, why)
            return
        if matcher.taken or order.away:
            self.survey()
        if not order.terms.market:
            order.collar = 0
        self.book.stamp(order)
        self.rest(order, pricer.place(order, True, marks != 0), POSTED)

    def may_not_rest(self, order: BookOrder, aim: Placement) -> Ruling | None:
        terms = order.terms
        collared = order.collar > 0 and aim.ranked == order.collar and aim.ruling is None
        if not (terms.immediate or terms.market or collared):
            return None
        why = self.matcher.obstacle()
        if why is not None:
            return why
        if collared:
            return self.pricer.collar_ruling(order)
        if aim.ruling is not None and not (terms.pegged and aim.ranked):
            return aim.ruling
        return _NOT_IN_FULL if terms.all_or_none else _NOTHING_MORE

    def rest(self, order: BookOrder, placement: Placement, event: str) -> None:
        why = placement.ruling if placement.cancel else self._locks_own_book(order, placement)
        if why is not None:
            self.cancel(order, why)
            return
        if order.side == SELL_SHORT and placement.displayed != order.displayed:
            order.shown_above_bid = placement.displayed > self.protection.nbb
        order.ranked, order.displayed = placement.ranked, placement.displayed
        order.ruling, order.tether = placement.ruling, placement.tether
        if order.ranked:
            self.book.side(order.buy).add(order)
        if placement.conditions is not None:
            self.alarms.set(order, placement.conditions)
        acceptance = self.acceptance
        if acceptance is not None and order.ruling is None and self.port.events[-1] is acceptance:
            acceptance.ranked, acceptance.displayed = order.ranked, order.displayed
        else:
            self.report(order, event)

    def _locks_own_book(self, order: BookOrder, placement: Placement) -> Ruling | None:
        terms = order.terms
        price = placement.displayed
        if terms.adds_only and placement.ranked:
            # Sliding is for away quotes: it does not excuse locking an order displayed here.
            price = placement.tether or placement.ranked
            if (
                placement.arriving
                and price == placement.ranked
                and self.pricer.locks(order, order.price)
            ):
                price = bolder(order.buy, price, self.view.best(not order.buy))
        locked = price and self.book.side(not order.buy).shown_reaching(price)
        if not locked:
            return None
        reason = f"it would lock or cross an order displayed at {dollars(locked)}"
        if terms.adds_only:
            return Ruling(BATS_13 if terms.max_remove_pct >= 0 else BATS_11, reason)
        why = self.matcher.obstacle()
        return Ruling(NMS_4, reason) if why is None else Ruling(why.rule, f"{reason}: {why.reason}")

    # Children

    def on_timer(self, timer: Timer) -> None:
        if timer.purpose != DEADLINE:
            super().on_timer(timer)
            return
        overdue = self.routing.on_deadline(timer.number)
        if overdue is not None:
            self._take_back(overdue)

    def _take_back(self, child: Child) -> None:
        """NMS-12: what comes back unfilled is a new arrival."""
        order = cast(BookOrder, child.parent)
        why = order.ruling
        if child.unfilled:
            self.start_over(order)
        self.routing.finish(child)
        if not child.unfilled:
            return
        if order.withdrawn:
            self.cancel(order, why or ON_REQUEST)
            order.ruling = why
        elif not self.matching and (order.terms.immediate or order.terms.market):
            self.cancel(order, self.stoppage() if self.stopped else _DAY_OVER)
        else:
            self.enter(order, 0)

    # Settling

    def settle(self) -> None:
        routing = self.routing
        while routing.lagging and (child := routing.next_finished()) is not None:
            self._take_back(child)
        users = bool(self.orders or self.children)
        while users and self.matching:
            if self.alarms.holders:
                self.survey()
                if self._reprice(self.alarms.due(self.pricer.signals())):
                    continue
            if not (self.book.overlapping() and self._uncross()):
                break
        self.last_looked, self.last_sale_then = self.view.changes, self.last_sale
        self.watching = bool(routing.lagging) or (
            users and (bool(self.alarms.holders) or self.book.overlapping())
        )

    def _reprice(self, orders: list[BookOrder]) -> bool:
        """Move those of them that are no longer where they belong. Did any?"""
        movers: list[tuple[BookOrder, Placement]] = []
        for order in orders:
            placement = self.pricer.place(order, False, False)
            if _moves(order, placement):
                movers.append((order, placement))
            elif placement.conditions is not None:
                self.alarms.set(order, placement.conditions)
        # All leave before any comes back, so that none is traded with at its old price. But one
        # whose display stays only changes rank: it keeps its time, and the NBBO keeps its size.
        for order, placement in movers:
            self.lift(order)
            if _only_reranked(order, placement):
                self.rest(order, placement, REPRICED)
        # Displayed orders first: they make the NBBO that hidden ones follow.
        movers.sort(key=lambda mover: (mover[0].terms.hidden, mover[0].stamp))
        for order, placement in movers:
            if order.queue is not None:
                self.survey()
                self._take_at(order, order.ranked)
            elif order.here:
                self._move(order, placement)
        return bool(movers)

    def _move(self, order: BookOrder, placement: Placement) -> None:
        if not placement.cancel:
            self.survey()
            placement = self.pricer.place(order, False, False)
        if placement.rework:
            self.start_over(order)
            self.report_as(order, REPRICED, order.status(), placement.ruling)
            self.enter(order, 0)
            return
        if not placement.cancel and self._take_at(order, placement.ranked) and order.here:
            self.survey()
            placement = self.pricer.place(order, False, False)
        if order.here:
            self.book.stamp(order)
            self.rest(order, placement, REPRICED)

    def _take_at(self, order: BookOrder, limit: int, older_than: int = NEVER) -> bool:
        """Let an order that has been here a while take what it now may. Did it trade?"""
        matcher = self.matcher
        matcher.begin(order, limit, 0, False)
        matcher.older_than = older_than
        if limit and not order.terms.never_takes:
            matcher.match()
        if matcher.stopped_by is not None:
            self.withdraw(order, matcher.stopped_by)
        return matcher.taken > 0

    def _uncross(self) -> bool:
        """Let resting orders that reach each other trade, if they now may. Did any change?"""
        book = self.book
        takers = self._reaching(book.bids, book.asks) + self._reaching(book.asks, book.bids)
        takers.sort(key=lambda taker: (-taker[1], taker[0].stamp))
        events = len(self.port.events)
        self.survey()
        for order, _ in takers:
            limit = (order.terms.discretion and self.pricer.discretion(order)) or order.ranked
            self._take_at(order, limit, order.stamp)
            if len(self.port.events) != events:
                return True  # the NBBO may be new, and so may every peg's price
        return False

    def _reaching(self, side: Side, contra: Side) -> list[tuple[BookOrder, int]]:
        """One side's possible takers, each with how far it reaches into the other."""
        buy, best = side.buy, contra.best()
        if contra.discretionary:
            furthest = contra.discretionary[-1].terms.discretion
            best = furthest if ahead(not buy, furthest, best) else best
        found = [
            order
            for order in side.discretionary
            if reaches(buy, order.terms.discretion, best) and not reaches(buy, order.ranked, best)
        ]
        for depth in range(len(side.levels)):
            level = side.at_depth(depth)
            if level is None or not reaches(buy, level.price, best):
                break
            found += level.orders()
        return [
            (order, lead(buy, order.ranked, best)) for order in found if not order.terms.never_takes
        ]

    # The session

    def live_orders(self) -> list[BookOrder]:
        """Users' orders, oldest first."""
        orders = [cast(BookOrder, order) for order in self.orders.values()]
        orders += [cast(BookOrder, order) for order in self.children.values()]
        orders.sort(key=lambda order: order.stamp)
        return orders

    def session_changed(self) -> None:
        self.regular_hours = regular_hours(self.now)
        if self.protection.security is not self.security:
            self.recording.clear()  # a new day's recording starts from an empty book
            self.protection.security = self.security
            self.rules = self.rulebook.rules_in(self.security.group)
            self.book.bids.set_round_lot(self.security.round_lot)
            self.book.asks.set_round_lot(self.security.round_lot)
        if self.now >= self.day_ends:
            self.day_ends = self._next_end()
            self.end_day()
        was_matching, self.matching = self.matching, self._in_session()
        if self.matching and not was_matching:
            self.begin_matching()
        elif self.matching:
            self.survey()
            self._reprice([order for order in self.live_orders() if _on_the_floor(order)])
        elif was_matching:
            for order in self.live_orders():
                self.lift(order)

    def _in_session(self) -> bool:
        rulebook = self.rulebook
        in_hours = rulebook.opens <= self.now % DAY < rulebook.closes
        return in_hours and self.trades_it and not self.stopped

    def _next_end(self) -> int:
        """NMS-11: Day orders end at 16:00, or at the venue's own close if entered after that."""
        midnight = self.now - self.now % DAY
        for end in (CLOSING, self.rulebook.closes):
            if self.now < midnight + end:
                return midnight + end
        return midnight + DAY + CLOSING

    def begin_matching(self) -> None:
        for order in self.live_orders():
            if order.here and order.queue is None and not order.terms.auction_only:
                self.start_over(order)
                self.enter(order, 0)
                self.settle()

    def end_day(self) -> None:
        for order in self.live_orders():
            if not order.withdrawn:
                self.withdraw(order, _DAY_OVER)


def _moves(order: BookOrder, placement: Placement) -> bool:
    return (
        placement.cancel
        or placement.rework
        or placement.ranked != order.ranked
        or placement.displayed != order.displayed
    )


def _only_reranked(order: BookOrder, placement: Placement) -> bool:
    stays = placement.displayed > 0 and placement.displayed == order.displayed
    return stays and not (placement.cancel or placement.rework)


def _on_the_floor(order: BookOrder) -> bool:
    return order.queue is not None or order.ticket != 0
