"""A venue with a book: the requests that it answers, and the hours that it keeps."""

from __future__ import annotations

from typing import Final, cast

from nmsim_core.model import rules
from nmsim_core.model.calendar import next_session, regular_hours, that_day
from nmsim_core.model.conditions import AUCTION_SALES
from nmsim_core.model.events import ACCEPTED, REPLACE_REJECTED, REPLACED
from nmsim_core.model.instructions import AT_CLOSE, AUCTION_ONLY, Instructions
from nmsim_core.model.messages import (
    PRINT,
    Cancel,
    CancelEach,
    Message,
    NewOrder,
    RecordedOrder,
    RecordedReply,
    RecordedRoute,
    Replace,
    Reply,
    SetQuote,
    ShowDepth,
    Timer,
    UserQuote,
)
from nmsim_core.model.network import CLIENT, FEED
from nmsim_core.model.order import Order
from nmsim_core.model.prices import ahead, dollars
from nmsim_core.model.rules import Ruling
from nmsim_core.model.security import Security
from nmsim_core.model.tape import Quote, TapeMessage, Trade
from nmsim_core.model.times import CLOSING, DAY
from nmsim_core.regnms.order_checks import off_tick
from nmsim_core.regnms.reporter import ON_REQUEST
from nmsim_core.regnms.routing import DEADLINE
from nmsim_core.scheduling.node import Port
from nmsim_venues.matching.book import BookOrder
from nmsim_venues.matching.book_ops import BookOps
from nmsim_venues.matching.depth import DepthFeed
from nmsim_venues.matching.engine import DAY_OVER, MatchingEngine
from nmsim_venues.recorded.auctions import AUCTION_OVER, OVERDUE
from nmsim_venues.recorded.crossed_book import STILL_CROSSED
from nmsim_venues.recorded.recording import Recording
from nmsim_venues.rulebook import Fees, Rulebook
from nmsim_venues.venue import Venue, marks_of

_REPLACED_AWAY: Final = Ruling(rules.ORDER_SIZE, "replaced to no more than it had filled")


class Exchange(Venue):
    def __init__(
        self, port: Port, index: int, security: Security, now: int, rulebook: Rulebook, fees: Fees
    ) -> None:
        super().__init__(port, index, security, now, rulebook, fees)
        self.follows_tape = self.trades_it
        self.ops = BookOps(self.trades, rulebook)
        self.engine = self.new_engine()
        self.recording = Recording(self.ops, self.engine.matcher)
        self.depth = DepthFeed(False)
        self.users_depth = DepthFeed(True)
        self.ops.matching = self.is_open()
        self.day_ends = self._next_end()

    def new_engine(self) -> MatchingEngine:
        raise NotImplementedError

    def handle(self, message: Message) -> None:
        if isinstance(message, RecordedOrder):
            self.recording.on_row(message)
            if message.conditions & AUCTION_SALES and self.recording.meets_users:
                self.conditions_changed()
        elif isinstance(message, ShowDepth):
            (self.users_depth if message.for_users else self.depth).show(message.levels)
        elif isinstance(message, SetQuote):
            self.recording.on_quote(message)
            self._settle()
            self.publish_quote(message)
        elif isinstance(message, Reply):
            self.ops.routing.on_reply(message)
        elif isinstance(message, UserQuote):
            self.recording.users.hear(message)
        elif isinstance(message, RecordedRoute):
            self._answer(message)
        elif isinstance(message, RecordedReply):
            self.recording.routes.on_reply(message)
        elif isinstance(message, CancelEach):
            for order in self.ops.live_orders():
                if order.id.startswith(message.prefix) and not order.withdrawn:
                    self.ops.withdraw(order, ON_REQUEST)
        else:
            super().handle(message)

    def while_down(self, message: Message) -> None:
        """Recorded shares do not wait for it."""
        if isinstance(message, RecordedRoute):
            self.send(message.sender, RecordedReply(message.number, 0))
        elif isinstance(message, RecordedOrder) and message.action == PRINT:
            prints = self.recording.prints
            prints.send(message, prints.trade_of(message, message.price, message.qty))
        else:
            super().while_down(message)

    def _answer(self, route: RecordedRoute) -> None:
        self.recording.auctions.fill_early()
        reply = self.recording.routes.on_route(route)
        self.conclude()  # so that its sender knows first what is left
        self.send(route.sender, reply)

    def hear(self, message: TapeMessage) -> None:
        stops = self.engine.stops
        elects = bool(stops.waiting) and isinstance(message, Trade) and message.sets_last_sale
        if elects and isinstance(message, Trade) and regular_hours(self.now):
            stops.on_last_sale(message.price)
        super().hear(message)

    def _enter_elected(self) -> None:
        while (order := self.engine.stops.elect_next()) is not None:
            if self.recording.meets_users:
                self.recording.quotes.before_taking(order.buy, order.limit())
            self.engine.enter(order, 0)
            self.engine.settle()

    def _settle(self) -> None:
        recording, stops = self.recording, self.engine.stops
        if recording.users.targets and self.ops.book.overlapping():
            recording.routes.route_quotes()  # before a worse order here can take those shares
        self.watching = self.engine.settle()
        if stops.due:
            self._enter_elected()
            self.watching = self.engine.settle()
        self.watching = self.watching or bool(stops.waiting)
        if recording.meets_users:
            recording.routes.route_quotes()
            recording.users.tell_others()

    def conclude(self) -> None:
        self._settle()
        self.publish_quote()
        if self.depth.levels:
            self.depth.note(self, self.ops.book)
        if self.users_depth.levels:
            self.users_depth.note(self, self.ops.book)
        super().conclude()

    def market_moved(self) -> None:
        if not self.down and (self.engine.may_have_work() or self.engine.stops.due):
            self.conclude()

    def publish_quote(self, restated_by: Message | None = None) -> None:
        """If it has changed; or whatever it is, if a recording has just restated it."""
        bids, asks, old = self.ops.book.bids, self.ops.book.asks, self.quote
        if restated_by is None and not bids.changed and not asks.changed:
            return
        bids.changed = asks.changed = False
        bid, bid_size = bids.quote(), bids.quote_size()
        ask, ask_size = asks.quote(), asks.quote_size()
        firm_bid, firm_ask = bids.firm_quote(), asks.firm_quote()
        restated = restated_by is not None
        public = restated or (
            bid != old.bid or bid_size != old.bid_size or ask != old.ask or ask_size != old.ask_size
        )
        if not public and firm_bid == old.firm_bid and firm_ask == old.firm_ask:
            return
        index, now, version = self.index, self.now, old.version + 1
        recorded = restated_by is not None and restated_by.sender == FEED
        quote = Quote(
            index, now, version, bid, bid_size, ask, ask_size, firm_bid, firm_ask, public, recorded
        )
        quote.slow = self.recording.quotes.slow_sides(bid, ask)
        self.publish(quote, restated_by)

    def on_timer(self, timer: Timer) -> None:
        if timer.purpose == DEADLINE:
            self.engine.on_deadline(timer.number)
        elif timer.purpose == STILL_CROSSED:
            self.recording.orders.crossed.on_timer(self.recording.orders.orders.values())
        elif timer.purpose == OVERDUE:
            self.recording.auctions.on_overdue()
            self.conditions_changed()
        else:
            super().on_timer(timer)

    # Requests

    def on_order(self, request: NewOrder) -> None:
        order = BookOrder(
            request.id, request.side, request.qty, request.price, request.instructions
        )
        if self.admit(order, request):
            if self.recording.meets_users:
                self.recording.quotes.before_taking(order.buy, order.limit())
            self.reporter.register(order)
            acceptance = self.reporter.report(order, ACCEPTED)
            self.engine.acceptance = None if request.child else acceptance
            self.engine.enter(
                order, self.marks(order.instructions) if order.instructions.marked else 0
            )
            self.engine.acceptance = None

    def refusal(self, order: Order) -> Ruling | None:
        return super().refusal(order) or self.not_now(order) or self.recording.refusal(order)

    def not_offered(self, feature: str, order: Order) -> Ruling | None:
        if feature != AUCTION_ONLY or not self.recording.meets_users:
            return super().not_offered(feature, order)
        tif = order.instructions.tif
        if tif == AT_CLOSE and self.now % DAY >= that_day(CLOSING, self.now):
            return AUCTION_OVER
        if self.recording.auctions.comes_for(tif):
            return None
        which = "closing" if tif == AT_CLOSE else "opening"
        return Ruling(
            rules.UNSUPPORTED, f"the recording has no {which} auction to come on {self.name}"
        )

    def off_increment(self, instructions: Instructions, price: int) -> Ruling | None:
        why = off_tick(self.view.security, price)
        if why is not None or not instructions.features:
            return why
        if instructions.offset:
            self.ops.refresh_nbbo()
            near = price or self.ops.protection.nbb or self.ops.protection.nbo
            if instructions.offset % self.view.security.tick(near):
                tick = dollars(self.view.security.tick(near))
                return Ruling(
                    self.view.security.tick_rule, f"the offset is not a multiple of ${tick}"
                )
        security = self.view.security
        return off_tick(security, instructions.discretion) or off_tick(security, instructions.stop)

    def not_now(self, order: Order) -> Ruling | None:
        if self.ops.matching:
            return None
        if self.view.stopped:
            return self.view.stoppage()
        return Ruling(rules.HOURS, f"{self.name} is closed")

    def marks(self, instructions: Instructions) -> int:
        return marks_of(instructions)

    def _find(self, id: str, sender: int) -> BookOrder | None:
        order = cast(
            "BookOrder | None",
            (self.reporter.orders if sender == CLIENT else self.reporter.children).get(id),
        )
        return None if order is None or order.withdrawn else order

    def on_cancel(self, cancel: Cancel) -> None:
        order = self._find(cancel.id, cancel.sender)
        if order is None:
            super().on_cancel(cancel)
        else:
            self.ops.withdraw(order, ON_REQUEST)

    def on_replace(self, replace: Replace) -> None:
        """NMS-10. An ISO's mark spoke of the moment it was sent, so it is not made again."""
        order = self._find(replace.id, replace.sender)
        if order is None or (order.instructions.immediate and order.away):
            super().on_replace(replace)
            return
        qty, price = replace.qty or order.qty, replace.price or order.price
        why = self._replace_refusal(order, qty, price)
        if why is not None:
            self.reporter.refuse(order.id, REPLACE_REJECTED, why)
        elif qty <= order.filled:
            self.ops.withdraw(order, _REPLACED_AWAY)
        elif price == order.price and qty < order.qty:
            cut = order.here - (qty - order.filled - order.away)
            order.qty = qty
            self.ops.shrink(order, cut, False)
            self.reporter.report(order, REPLACED)
        else:
            self.ops.start_over(order)
            self.recording.quotes.before_taking(order.buy, price)
            order.qty, order.price, order.held_price = qty, price, 0
            order.here = qty - order.filled - order.away
            if order.instructions.discretion and not order.instructions.discretion_qty:
                order.discretion_left = qty
            self.reporter.report(order, REPLACED)
            if order.here:
                self.engine.enter(order, 0)

    def _replace_refusal(self, order: BookOrder, qty: int, price: int) -> Ruling | None:
        if order.instructions.market and price:
            return Ruling(rules.CONTRADICTION, "a market order has no price")
        # Shares that are away may still fill, at the size and price that they left with.
        too_few = order.filled < qty < order.filled + order.away
        if too_few or (order.away and ahead(order.buy, order.price, price)):
            return Ruling(
                rules.UNKNOWN_OR_LATE, f"too late: {order.away} shares have been routed away"
            )
        if order.instructions.discretion and not ahead(
            order.buy, order.instructions.discretion, price
        ):
            return Ruling(rules.CONTRADICTION, "discretion must be more aggressive than the price")
        return self.off_increment(order.instructions, price)

    # The day

    def conditions_changed(self) -> None:
        self.ops.regular_hours = regular_hours(self.now)
        if self.ops.security is not self.view.security:
            self.recording.clear()  # a new day's recording starts from an empty book
            self.ops.begin_day(self.rulebook)
        if self.now >= self.day_ends:
            self.day_ends = self._next_end()
            self.end_day()
        was_matching, self.ops.matching = self.ops.matching, self.is_open()
        if self.ops.matching and not was_matching:
            self.recording.auctions.fill_early()
            self.begin_matching()
        elif self.ops.matching:
            self._reprice_all()

    def _reprice_all(self) -> None:
        self.ops.refresh_nbbo()
        self.engine.reprice([order for order in self.ops.live_orders() if _is_priced(order)])

    def is_open(self) -> bool:
        rulebook, trades_today = self.rulebook, self.view.security.trades_on(self.now)
        in_hours = rulebook.opens <= self.now % DAY < that_day(rulebook.closes, self.now)
        return in_hours and self.trades_it and not self.view.stopped and trades_today

    def _next_end(self) -> int:
        """NMS-11: Day orders end at the close, or at the venue's own if entered after that."""
        midnight = self.now - self.now % DAY
        for end in (CLOSING, self.rulebook.closes):
            if self.now < midnight + that_day(end, midnight):
                return midnight + that_day(end, midnight)
        midnight = next_session(midnight)
        return midnight + that_day(CLOSING, midnight)

    def begin_matching(self) -> None:
        """The book stood through the halt, so that the other venues know it as they resume."""
        self.ops.refresh_nbbo()
        self.ops.refill()
        self._reprice_all()
        self.watching = self.engine.settle()
        for order in self.ops.live_orders():
            waits = order.instructions.auction_only or order.withdrawn or order.awaits_stop()
            if order.here and not _is_priced(order) and not waits:
                self.ops.start_over(order)
                self.engine.enter(order, 0)
                self.watching = self.engine.settle()

    def end_day(self) -> None:
        self.engine.stops.waiting = {}
        for order in self.ops.live_orders():
            if not order.withdrawn and not self.recording.auctions.hold_past_the_close(order):
                self.ops.withdraw(order, DAY_OVER)


def _is_priced(order: BookOrder) -> bool:
    return order.queue is not None or order.trigger_id != 0
