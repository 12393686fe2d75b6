"""Watches users' orders in one symbol for answers that the recording cannot give."""

from __future__ import annotations

from typing import Final

from nmsim.inputs.cluster import Cluster
from nmsim.jobs.replay.user_volume import UserVolume
from nmsim.jobs.replay.warning_kinds import Coverage, Tallies
from nmsim_core.model.calendar import is_session, regular_hours
from nmsim_core.model.conditions import AUCTION_SALES, CLOSING_SALE, ODD_LOT_SALE, OPENING_SALE
from nmsim_core.model.events import (
    ACCEPTED,
    CANCELLED,
    FILL,
    POSTED,
    REJECTED,
    REPLACED,
    OrderEvent,
)
from nmsim_core.model.fills import TOOK, TOUCH
from nmsim_core.model.instructions import AT_OPEN, BUY
from nmsim_core.model.network import FIRST_VENUE
from nmsim_core.model.prices import ahead, lead, reaches
from nmsim_core.model.rules import HOURS
from nmsim_core.model.tape import Quote, Trade
from nmsim_core.model.times import DAY, MINUTE, NEVER, SECOND
from nmsim_router.router import NO_MORE_CHILDREN

# An order that answers the last row comes a little after it.
_AFTER_THE_END: Final = SECOND
# With no quote at all for the first, the stock's are stale; a lone venue may be quiet for longer.
_STOCK_IS_STALE: Final = 5 * MINUTE
_VENUE_IS_STALE: Final = 15 * MINUTE
_BOOK_IS_STALE: Final = 60 * MINUTE
# A quote that is a hundredth of its price behind the best stands in for a depth that is unseen.
_FAR_SHARE: Final = 100


class OrderWarnings:
    def __init__(self, cluster: Cluster, coverage: Coverage, tallies: Tallies) -> None:
        self.cluster = cluster
        self.names: list[str] = cluster.names()
        self.coverage = coverage
        self.tallies = tallies
        self.volume = UserVolume(self.names, coverage, tallies)
        # When each venue, and any venue, last had a recorded quote.
        self.quoted_at = [0 for _ in self.names]
        self.last_quoted = 0
        # By day number, users' orders that rested where there are only quotes, and since when.
        self.rested: dict[int, dict[str, int]] = {}
        self.rested_unrecorded: set[str] = set()
        self.resting_late: dict[str, OrderEvent] = {}
        # The prices at which each open order has taken recorded shares.
        self.taken_at: dict[str, list[int]] = {}
        self.last_too_deep = ""
        # The last time that the recording moved a quote or printed; and that a user did anything.
        self.last_row = 0
        self.last_user_event = 0
        self.is_stopped = False

    def on_quote(self, quote: Quote) -> None:
        if quote.recorded:
            self.last_row = self.last_quoted = self.quoted_at[quote.venue] = quote.time
        elif quote.venue_time != self.last_user_event:
            self.last_row = quote.time

    def on_recorded_trade(self, trade: Trade) -> None:
        self.volume.on_recorded_trade(trade.venue, trade.qty, trade.time)
        self.last_row = trade.time
        if self.resting_late:
            self._check_extended_hours(trade)

    def on_order(self, event: OrderEvent) -> None:
        coverage, venue = self.coverage, event.node
        self.last_user_event = event.time
        if not event.parent and coverage.venues and event.order != self.last_too_deep:
            self._check_depth(event)
        if event.event == REJECTED and event.rule == HOURS:
            if event.time // DAY in coverage.begins and not is_session(event.time):
                self.tallies.note("closed_day", event.time)
        elif event.event in (ACCEPTED, REPLACED) and not event.parent:
            self._on_arrival(event)
        if not coverage.venues or venue < FIRST_VENUE:
            return
        if event.status and self.resting_late:
            self.resting_late.pop(event.order, None)
        if event.event == FILL and event.last_venue == venue:
            self._on_fill(event)
        if not event.ranked or venue in coverage.books:
            return
        if not regular_hours(event.time) and self.cluster.fills != TOUCH:
            self.resting_late[event.order] = event
        self.rested.setdefault(event.time // DAY, {}).setdefault(event.order, event.time)
        if venue not in coverage.venues and event.order not in self.rested_unrecorded:
            self.rested_unrecorded.add(event.order)
            self.tallies.note("unrecorded_venue", event.time, self.names[venue], 1, True)

    def _on_arrival(self, order: OrderEvent) -> None:
        coverage, time, day = self.coverage, order.time, order.time // DAY
        if not coverage.venues:
            self.tallies.note("unrecorded_symbol", time)
        elif order.instructions.auction_only:
            wanted = OPENING_SALE if order.instructions.tif == AT_OPEN else CLOSING_SALE
            for venue, at, conditions, _ in coverage.auctions:
                if venue == order.node and at // DAY == day and conditions & wanted:
                    return
            self.tallies.note("no_auction", time, self.names[order.node], 1, True)
        elif time < coverage.begins.get(day, NEVER):
            self.tallies.note("before_data", time)
        elif time > coverage.ends.get(day, 0) + _AFTER_THE_END:
            self.tallies.note("after_data", time)
        elif self.last_row and not self.is_stopped and time > self.last_row + self._gap_allowed():
            self.tallies.note("stale_quote", time, str(self._gap_allowed() // MINUTE))

    def _gap_allowed(self) -> int:
        """Order-level data is of one venue, and only a change at the top of its book shows here."""
        return _BOOK_IS_STALE if self.coverage.books else _STOCK_IS_STALE

    def _check_depth(self, event: OrderEvent) -> None:
        """Has the order used up what the recording shows, and wanted more?"""
        prices, buy = self.taken_at.get(event.order, []), event.side == BUY
        if event.event == FILL and event.cause == TOOK:
            venue, price = event.last_venue, event.last_price
            if venue in self.coverage.books:
                levels = self.coverage.levels.get(venue, 0)
                if not levels:
                    return
                too_far = len(prices) >= levels and price not in prices
                shown = f"{levels} best prices" if levels > 1 else "best prices"
            else:
                too_far = bool(prices) and lead(buy, price, prices[0]) * _FAR_SHARE > price
                shown = "best prices"
            if price not in prices:
                self.taken_at[event.order] = [*prices, price]
            if too_far:
                self.tallies.note("no_depth", event.time, shown)
                self.last_too_deep = event.order
            if too_far or event.filled >= event.qty:
                del self.taken_at[event.order]
        elif prices and event.event in (CANCELLED, POSTED):
            del self.taken_at[event.order]
            wanted_more = not event.price or ahead(buy, event.price, prices[-1])
            if wanted_more and not self.coverage.books and event.reason != NO_MORE_CHILDREN.reason:
                self.tallies.note("no_depth", event.time, "best prices")

    def _check_extended_hours(self, trade: Trade) -> None:
        if regular_hours(trade.time) or trade.conditions & (ODD_LOT_SALE | AUCTION_SALES):
            return
        for id, order in list(self.resting_late.items()):
            if order.node == trade.venue and reaches(order.side == BUY, order.ranked, trade.price):
                del self.resting_late[id]
                self.tallies.note("extended_hours", trade.time, self.names[trade.venue])

    def _on_fill(self, fill: OrderEvent) -> None:
        venue, time = fill.node, fill.time
        self.volume.on_fill(fill)
        if not fill.fee and not self.cluster.venue(venue).own_fees:
            self.tallies.note("zero_fee", time, self.names[venue], 1, True)
        quoted = self.quoted_at[venue] if venue not in self.coverage.books else 0
        others_are_fresh = time <= self.last_quoted + _STOCK_IS_STALE
        if fill.cause == TOOK and quoted and others_are_fresh and time > quoted + _VENUE_IS_STALE:
            self.tallies.note("stale_quote", time, str(_VENUE_IS_STALE // MINUTE))

    def finish(self) -> None:
        for day, orders in self.rested.items():
            if (
                self.last_quoted
                and day in self.coverage.begins.keys() - self.volume.days_with_trades
            ):
                self.tallies.note("no_trades", min(orders.values()), "", len(orders))
        self.volume.weigh()
