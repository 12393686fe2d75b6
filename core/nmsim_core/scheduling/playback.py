"""Turns one symbol's recorded rows into messages, timed so that the recording comes out as made.

Quotes and consolidated trades carry the SIP's time, so a quote reaches its venue one link early.
So does a trade, if it may meet users' orders there; otherwise it goes straight to the SIP.
Order-level events carry the venue's time. A row about the stock's state says which it carries.
"""

from __future__ import annotations

from typing import Final

from librt.strings import read_i64_le
from mypy_extensions import i64

from nmsim_core.model.conditions import (
    AUCTION_SALES,
    NO_TRADE,
    OFFICIAL_OPEN_SALE,
    SWEEP_SALE,
    sale_effect,
)
from nmsim_core.model.messages import (
    AUCTION_AHEAD,
    AUCTION_COMES,
    CLEAR,
    CLOSE_IS,
    HALT_BEGINS,
    OPEN_IS,
    PAUSE_BEGINS,
    PRINT,
    QUOTE,
    STATE,
    TRADING_RESUMES,
    VENUE_RESUMES,
    VENUE_SUSPENDS,
    Message,
    RecordedOrder,
    RecordedState,
    SetQuote,
)
from nmsim_core.model.network import FEED, SIP, Network
from nmsim_core.model.prices import NICKEL, NO_ASK, NO_BID
from nmsim_core.model.security import Security
from nmsim_core.model.state import State
from nmsim_core.model.tape import AUCTION, ISO_MARK, Trade
from nmsim_core.model.times import MICROSECOND, SECOND
from nmsim_core.scheduling.scheduler import Scheduler

# Venues' clocks differ a little. A row further behind than this is out of order.
MOST_LATE: Final = SECOND
# The action of a row that empties a venue's recorded book, just ahead of the quote in the next row.
HAND_OVER: Final = -1
# The actions of rows that may have to arrive before their own time.
EARLY: Final[list[int]] = [QUOTE, STATE, PRINT]


class OutOfOrder(Exception):
    pass


class Columns:
    """Rows of `nmsim.feeds`, with node numbers for venues and bits for conditions.

    Each column is packed 64-bit integers. Compiled code reads one without making an object of it.
    """

    def __init__(self, columns: list[bytes], has_early_rows: bool) -> None:
        self.size = len(columns[0]) // 8
        self.time = columns[0]
        self.node = columns[1]
        self.action = columns[2]
        self.price = columns[3]
        self.qty = columns[4]
        self.ask = columns[5]
        self.ask_size = columns[6]
        self.ref = columns[7]
        self.side = columns[8]
        self.new_ref = columns[9]
        self.conditions = columns[10]
        self.has_early_rows = has_early_rows


def cell(column: bytes, row: i64) -> int:
    return read_i64_le(column, row * 8)


class Playback(State):
    def __init__(self, network: Network, security: Security, start: int) -> None:
        self.leads = [links[SIP].latency for links in network.links]
        self.lead = max(self.leads)
        self.to_nickels = security.quotes_in_nickels
        self.listing = security.listing
        self.meets_users = [node in security.recorded_venues for node in range(len(self.leads))]
        # In a test group, each venue's last bid and offer as recorded, and the pair before them.
        self.unrounded = [(0, 0, 0, 0) for _ in self.leads]
        self.earliest = start + MICROSECOND
        self.time = 0
        self.count = 0

    def play(self, scheduler: Scheduler, rows: Columns, start: int, end: int) -> None:
        # The market stays one link behind wherever a row may follow that comes early.
        early = rows.has_early_rows or not rows.size
        none_early_before = 0 if early else cell(rows.time, rows.size - 1) - self.lead
        for at in range(start, end):
            message = self.message(rows, at)
            scheduler.run(self.time - 1 - (0 if self.time < none_early_before else self.lead))
            scheduler.post(message)

    def advance(self, time: int) -> None:
        if time > self.time:
            self.time = time
        elif time < self.time - MOST_LATE:
            raise OutOfOrder(time, self.time)

    def message(self, rows: Columns, at: int) -> Message:
        self.advance(cell(rows.time, at))
        time, node, action = self.time, cell(rows.node, at), cell(rows.action, at)
        price, qty, side = cell(rows.price, at), cell(rows.qty, at), cell(rows.side, at)
        conditions = cell(rows.conditions, at)
        message: Message
        if action == QUOTE:
            ask = cell(rows.ask, at)
            message = self._quote(price, qty, ask, cell(rows.ask_size, at), side)
            if self.to_nickels:
                last = self.unrounded[node]
                self.unrounded[node] = (price, ask, last[0], last[1])
            time -= self.leads[node]
        elif action == PRINT and self._is_trade_on_a_book(node, conditions):
            on_the_book = self._as_quoted(node, price) if self.to_nickels else 0
            message = RecordedOrder(PRINT, 0, 0, price, qty, on_the_book, conditions, False)
            time -= self.leads[node]
        elif action == PRINT:
            message = _print(node, time, price, qty, conditions)
            node = SIP
        elif action == STATE:
            message = RecordedState(cell(rows.ref, at), node, price, cell(rows.ask, at))
            node = self._decider(message)
            time -= self.leads[node] if side and node != SIP else 0
        elif action == HAND_OVER:
            message = RecordedOrder(CLEAR, 0, 0, 0, 0, 0, 0, False)
            time -= self.leads[node]
        else:
            ref, new_ref = cell(rows.ref, at), cell(rows.new_ref, at)
            message = RecordedOrder(
                action, ref, side, price, qty, new_ref, conditions, self.to_nickels
            )
        return self._addressed(message, time, node)

    def _as_quoted(self, node: int, price: int) -> int:
        """A trade with a quote meets the queue at the nickel to which that quote was rounded."""
        bid, ask, last_bid, last_ask = self.unrounded[node]
        if price not in (bid, ask) and price in (last_bid, last_ask):
            return outward(price == last_bid, price)
        return outward(price <= bid, price) if price <= bid or 0 < ask <= price else 0

    def _is_trade_on_a_book(self, node: int, conditions: int) -> bool:
        return self.meets_users[node] and sale_effect(conditions) != NO_TRADE

    def auctions_to_come(self, auctions: list[tuple[int, int, int, int, int]]) -> list[Message]:
        """Given each recorded auction's venue, time, conditions, size and price. They go first."""
        messages: list[Message] = []
        for venue, time, conditions, qty, price in sorted(auctions):
            if time < self.earliest:
                continue
            state = RecordedState(AUCTION_COMES, venue, time, conditions)
            messages.append(self._addressed(state, 0, SIP))
            if self.meets_users[venue]:
                trade = RecordedOrder(AUCTION_AHEAD, time, 0, price, qty, 0, conditions, False)
                messages.append(self._addressed(trade, 0, venue))
        return messages

    def _addressed(self, message: Message, time: int, node: int) -> Message:
        self.count += 1
        message.address(max(time, self.earliest), node, FEED, self.count)
        return message

    def _decider(self, state: RecordedState) -> int:
        """The node that would have decided this."""
        if state.kind in (VENUE_SUSPENDS, VENUE_RESUMES):
            return state.venue
        return self.listing if state.kind in (HALT_BEGINS, PAUSE_BEGINS, TRADING_RESUMES) else SIP

    def _quote(self, bid: int, bid_size: int, ask: int, ask_size: int, slow: int) -> SetQuote:
        if self.to_nickels:
            bid, ask = outward(True, bid), outward(False, ask)
        if not bid or not bid_size:
            bid, bid_size = NO_BID, 0
        if not ask or not ask_size:
            ask, ask_size = NO_ASK, 0
        return SetQuote(bid, bid_size, ask, ask_size, slow)


def outward(buy: bool, price: int) -> int:
    """The nickel that a recorded price would have had to be, in a test group."""
    return price - price % NICKEL if buy else price + -price % NICKEL


def _print(venue: int, time: int, price: int, qty: int, conditions: int) -> Message:
    if sale_effect(conditions) != NO_TRADE:
        return recorded_trade(venue, time, price, qty, conditions)
    return RecordedState(OPEN_IS if conditions & OFFICIAL_OPEN_SALE else CLOSE_IS, venue, price, 0)


def recorded_trade(venue: int, time: int, price: int, qty: int, conditions: int) -> Trade:
    exceptions = ISO_MARK if conditions & SWEEP_SALE else 0
    if conditions & AUCTION_SALES:
        exceptions |= AUCTION
    return Trade(venue, time, price, qty, exceptions, conditions, 0)
