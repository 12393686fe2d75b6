"""Events as flat rows of numbers and of text, ready to become columns.

Each `_enter_*` lists its values in the order of its table in `nmsim.tables.schema`.
"""

from __future__ import annotations

from typing import Final

from librt.strings import BytesWriter, write_i64_le

from nmsim_core.model.conditions import SLOW_ASK, SLOW_BID
from nmsim_core.model.events import ACCEPTED, REJECTED, Depth, Event, OrderEvent, Route
from nmsim_core.model.instructions import Instructions
from nmsim_core.model.network import SIP
from nmsim_core.model.prices import NO_ASK
from nmsim_core.model.tape import BANDS, DOWN, STATES, UP, Nbbo, Notice, Quote, Trade
from nmsim_core.model.times import DAY

# What a column of node numbers holds where there is no node.
NOBODY: Final = -1


class Rows:
    def __init__(self) -> None:
        # Packed 64-bit integers, which compiled code writes without making objects of them.
        self.numbers = BytesWriter()
        self.texts: list[str] = []

    def count(self) -> int:
        """How many numbers it has."""
        return len(self.numbers) // 8

    def clear(self) -> None:
        """It keeps its memory, which the system would otherwise have to zero again."""
        self.numbers.truncate(0)
        self.texts = []


class Window:
    """The hours of one symbol's day that are kept, and what stands when they begin."""

    def __init__(self, since: int, until: int, day: int = 0) -> None:
        """With `day`, a midnight, nothing before it is kept either."""
        self.day = day
        self.since = since
        self.until = until
        self.opens = 0
        # The latest event on each subject, with its number, oldest first.
        self.standing: dict[tuple[str, int, int], tuple[Event, int]] = {}

    def hold(self, event: Event, number: int) -> None:
        if isinstance(event, Quote):
            subject = ("quote", event.venue, 0)
        elif isinstance(event, Nbbo):
            subject = ("nbbo", 0, 0)
        elif isinstance(event, Depth):
            subject = ("depth", event.node, 0)
        elif isinstance(event, Notice):
            subject = _subject(event)
        else:
            return
        self.standing.pop(subject, None)
        self.standing[subject] = (event, number)
        self.opens = max(event.time - event.time % DAY, self.day) + self.since


def _subject(notice: Notice) -> tuple[str, int, int]:
    kind = notice.kind
    topic = "state" if kind in STATES else DOWN if kind == UP else kind.removesuffix("_over")
    return topic, notice.node, 0 if notice.node == SIP or kind == BANDS else notice.venue


class RowBuffer:
    def __init__(self, strategy_orders: dict[str, int]) -> None:
        self.strategy_orders = strategy_orders
        self.nbbo = Rows()
        self.quotes = Rows()
        self.trades = Rows()
        self.routes = Rows()
        self.orders = Rows()
        self.status = Rows()
        self.depth = Rows()
        self.instructions: list[Instructions] = []

    def enter(self, events: list[Event], number: int, window: Window | None) -> int:
        """Number the events on from `number`, and keep those in the window, if there is one."""
        for event in events:
            if isinstance(event, Depth) and event.for_users:
                continue
            if window is not None and not self._within(window, event, number + 1):
                if not isinstance(event, Depth):
                    number += 1
                continue
            if isinstance(event, Depth):
                self._enter_depth(event)
                continue
            number += 1
            if isinstance(event, Quote):
                self._enter_quote(event, number)
            elif isinstance(event, Nbbo):
                self._enter_nbbo(event, number)
            elif isinstance(event, OrderEvent):
                self._enter_order(event, number)
            elif isinstance(event, Trade):
                self._enter_trade(event, number)
            elif isinstance(event, Route):
                self._enter_route(event, number)
            elif isinstance(event, Notice):
                self._enter_notice(event, number)
        return number

    def _within(self, window: Window, event: Event, number: int) -> bool:
        if window.standing and event.time >= window.opens:
            self.enter_standing(window)
        time = event.time % DAY
        if time < window.since or event.time < window.day:
            window.hold(event, number)
            return False
        return time <= window.until

    def enter_standing(self, window: Window) -> None:
        for event, number in window.standing.values():
            self.enter([event], number - 1, None)
        window.standing = {}

    def _enter_nbbo(self, nbbo: Nbbo, number: int) -> None:
        row = self.nbbo.numbers
        write_i64_le(row, nbbo.time)
        write_i64_le(row, nbbo.bid)
        write_i64_le(row, nbbo.bid_size)
        write_i64_le(row, nbbo.bid_venue if nbbo.bid_size else NOBODY)
        write_i64_le(row, _price(nbbo.ask))
        write_i64_le(row, nbbo.ask_size)
        write_i64_le(row, nbbo.ask_venue if nbbo.ask_size else NOBODY)
        write_i64_le(row, nbbo.seq)
        write_i64_le(row, number)

    def _enter_quote(self, quote: Quote, number: int) -> None:
        row = self.quotes.numbers
        write_i64_le(row, quote.time)
        write_i64_le(row, quote.venue)
        write_i64_le(row, quote.bid)
        write_i64_le(row, quote.bid_size)
        write_i64_le(row, _price(quote.ask))
        write_i64_le(row, quote.ask_size)
        write_i64_le(row, quote.venue_time)
        write_i64_le(row, 1 if quote.recorded else 0)
        write_i64_le(row, quote.seq)
        write_i64_le(row, number)
        write_i64_le(row, quote.slow & SLOW_BID)
        write_i64_le(row, quote.slow & SLOW_ASK)

    def _enter_trade(self, trade: Trade, number: int) -> None:
        row = self.trades.numbers
        write_i64_le(row, trade.time)
        write_i64_le(row, trade.venue)
        write_i64_le(row, trade.price)
        write_i64_le(row, trade.qty)
        write_i64_le(row, trade.exceptions)
        write_i64_le(row, trade.conditions)
        write_i64_le(row, trade.buy_fee)
        write_i64_le(row, trade.sell_fee)
        write_i64_le(row, 1 if trade.displayed else 0)
        write_i64_le(row, _price(trade.nbb))
        write_i64_le(row, _price(trade.nbo))
        write_i64_le(row, trade.venue_time)
        write_i64_le(row, trade.seen)
        write_i64_le(row, trade.seq)
        write_i64_le(row, number)
        write_i64_le(row, 1 if trade.sets_last_sale else 0)
        self.trades.texts += [
            trade.buy,
            trade.sell,
            trade.taker(),
            trade.taker_side,
            trade.buy_order,
            trade.sell_order,
        ]

    def _enter_route(self, route: Route, number: int) -> None:
        row = self.routes.numbers
        write_i64_le(row, route.time)
        write_i64_le(row, route.node)
        write_i64_le(row, route.to)
        write_i64_le(row, route.qty)
        write_i64_le(row, route.price)
        write_i64_le(row, route.seen)
        write_i64_le(row, number)
        write_i64_le(row, route.delay)
        self.routes.texts += [route.parent, route.iso, route.child, route.side, route.tif]

    def _enter_order(self, event: OrderEvent, number: int) -> None:
        row = self.orders.numbers
        write_i64_le(row, event.time)
        write_i64_le(row, event.node)
        write_i64_le(row, event.filled)
        write_i64_le(row, event.leaves)
        write_i64_le(row, event.ranked)
        write_i64_le(row, event.displayed)
        write_i64_le(row, event.qty)
        write_i64_le(row, event.price)
        write_i64_le(row, event.last_qty)
        write_i64_le(row, event.last_price)
        write_i64_le(row, event.last_venue or NOBODY)
        write_i64_le(row, event.fee)
        write_i64_le(row, event.seen)
        write_i64_le(row, number)
        write_i64_le(row, event.ahead)
        write_i64_le(row, self._sender_seen(event) if self.strategy_orders else 0)
        write_i64_le(row, 1 if (event.parent or event.order) in self.strategy_orders else 0)
        self.orders.texts += [
            event.order,
            event.event,
            event.status,
            event.reason,
            event.rule,
            event.parent,
            event.side,
            event.contra,
            event.cause,
        ]
        self.instructions.append(event.instructions)

    def _sender_seen(self, event: OrderEvent) -> int:
        first = event.event in (ACCEPTED, REJECTED) and not event.parent
        return self.strategy_orders.get(event.order, 0) if first else 0

    def _enter_notice(self, notice: Notice, number: int) -> None:
        row = self.status.numbers
        write_i64_le(row, notice.time)
        write_i64_le(row, notice.node)
        write_i64_le(row, notice.venue)
        write_i64_le(row, notice.price)
        write_i64_le(row, notice.low)
        write_i64_le(row, notice.high)
        write_i64_le(row, notice.seq if notice.node == SIP else 0)
        write_i64_le(row, number)
        self.status.texts += [notice.kind, notice.rule]

    def _enter_depth(self, depth: Depth) -> None:
        for side, levels in ((0, depth.bids), (1, depth.asks)):
            for at in range(0, len(levels), 2):
                row = self.depth.numbers
                write_i64_le(row, depth.time)
                write_i64_le(row, depth.node)
                write_i64_le(row, side)
                write_i64_le(row, at >> 1)
                write_i64_le(row, levels[at])
                write_i64_le(row, levels[at + 1])
                write_i64_le(row, depth.snapshot)


def _price(price: int) -> int:
    return 0 if price == NO_ASK else price
