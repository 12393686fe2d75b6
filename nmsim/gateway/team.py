"""One team's orders, positions and numbered reports."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache
from typing import Any

from nmsim.gateway.limits import REQUEST_IDS_KEPT
from nmsim.instructions import words_of
from nmsim.protocol import EVENTS, SIDES, STATUSES, instructions_from
from nmsim.v1 import orders_pb2, trading_pb2
from nmsim_core.events import ACCEPTED, FILL, ROUTED, OrderEvent
from nmsim_core.prices import dollars
from nmsim_core.security import Security
from nmsim_core.terms import BUY, PLAIN, Terms
from nmsim_core.times import clock

_REPORTS_A_CHUNK = 2000
_SHARES_A_CONTRACT = 100

price_text = lru_cache(maxsize=1 << 16)(dollars)
time_text = lru_cache(maxsize=64)(clock)


class Ticket:
    """An order as its team sent it, and its latest report."""

    __slots__ = ("buy", "event", "id", "node", "number", "sent", "session", "symbol")

    def __init__(
        self, id: str, symbol: int, node: int, buy: bool, sent: bytes, session: str
    ) -> None:
        self.id = id
        self.symbol = symbol
        self.node = node
        self.buy = buy
        self.sent = sent
        self.session = session
        self.event: OrderEvent | None = None
        self.number = 0


class Position:
    def __init__(self) -> None:
        self.bought = self.sold = self.cash = self.fees = 0


def split_id(id: str) -> tuple[str, str]:
    """The team and its own id, from the id that the market knows an order by."""
    team, colon, own = id.partition(":")
    return (team, own) if colon else ("", id)


class Team:
    def __init__(self, name: str, nodes: list[str]) -> None:
        self.name = name
        self._nodes = nodes
        self.tickets: dict[str, Ticket] = {}
        self.open: dict[str, Ticket] = {}
        self.positions: dict[str, Position] = {}
        # Request id -> the report number when it was applied, and the orders that it named.
        self.requests: dict[str, tuple[int, list[str]]] = {}
        self.count = 0
        # Reports that may be seen, as serialised messages of field 1; and each one's first number.
        self.published = 0
        self._chunks: list[bytes] = []
        self._firsts: list[int] = []
        self._building = trading_pb2.StreamReportsResponse()
        self._add = self._building.reports.add

    def market_id(self, own: str) -> str:
        return f"{self.name}:{own}" if self.name or ":" in own else own

    def remember(self, request_id: str, ids: list[str]) -> None:
        self.requests[request_id] = self.count, ids
        if len(self.requests) > 2 * REQUEST_IDS_KEPT:
            self.requests = dict(list(self.requests.items())[-REQUEST_IDS_KEPT:])

    def note(self, own: str, event: OrderEvent, security: Security) -> None:
        self.count += 1
        self.write(self._add, self.count, own, event, security.name)
        if self.count - self.published >= _REPORTS_A_CHUNK:
            self.publish()
        if not event.status:
            return
        ticket = self.tickets[own]
        ticket.event, ticket.number = event, self.count
        if event.status != "open":
            self.open.pop(own, None)
        if event.event == FILL:
            self._book(event, security)

    def write(self, add: Any, number: int, own: str, event: OrderEvent, symbol: str) -> None:
        # The server's hottest lines. Most reports differ from an earlier one only in these three.
        report, nodes = add(), self._nodes
        report.MergeFromString(
            _rest_of_report(symbol, nodes[event.node], nodes[event.last_venue], event.substance())
        )
        report.number = number
        report.time = time_text(event.time)
        report.order = own

    def _book(self, fill: OrderEvent, security: Security) -> None:
        position = self.positions.get(security.name)
        if position is None:
            position = self.positions[security.name] = Position()
        value = fill.last_qty * fill.last_price * (_SHARES_A_CONTRACT if security.option else 1)
        cross = fill.contra == fill.order
        if fill.side == BUY or cross:
            position.bought += fill.last_qty
            position.cash -= value
        if fill.side != BUY or cross:
            position.sold += fill.last_qty
            position.cash += value
        position.fees += fill.fee

    def publish(self) -> None:
        if self.count > self.published:
            self._chunks.append(self._building.SerializeToString())
            self._firsts.append(self.published + 1)
            self.published = self.count
            self._building = trading_pb2.StreamReportsResponse()
            self._add = self._building.reports.add

    def reports_after(self, number: int, most_bytes: int = 1 << 20) -> tuple[bytes, int]:
        """The next reports, ready to send, and the number of the last of them."""
        if number >= self.published:
            return b"", number
        at = bisect_right(self._firsts, number + 1) - 1
        data = self._chunks[at]
        if skip := number + 1 - self._firsts[at]:
            chunk = trading_pb2.StreamReportsResponse.FromString(data)
            del chunk.reports[:skip]
            data = chunk.SerializeToString()
        parts, size = [data], len(data)
        while at + 1 < len(self._chunks) and size < most_bytes:
            at += 1
            parts.append(self._chunks[at])
            size += len(parts[-1])
        last = self._firsts[at + 1] - 1 if at + 1 < len(self._firsts) else self.published
        return b"".join(parts), last


@lru_cache(maxsize=1 << 14)
def _rest_of_report(symbol: str, venue: str, last_venue: str, substance: tuple[Any, ...]) -> bytes:
    event, status, side, qty, price, terms, filled, leaves, ranked, displayed, *more = substance
    rule, reason, last_qty, last_price, fee = more
    report: Any = orders_pb2.Report(symbol=symbol, venue=venue)
    report.event = EVENTS[event]
    if status:
        report.status, report.side, report.qty = STATUSES[status], SIDES.get(side, 0), qty
        report.filled, report.leaves = filled, leaves
    if price:
        report.price = price_text(price)
    if ranked:
        report.ranked = price_text(ranked)
    if displayed:
        report.displayed = price_text(displayed)
    if rule:
        report.rule, report.reason = rule, reason
    if last_qty:
        report.last_qty, report.last_venue = last_qty, last_venue
        report.last_price = price_text(last_price)
        if event == FILL:
            report.fee = price_text(fee)
    if terms is not PLAIN and event in (ACCEPTED, ROUTED):
        report.instructions.CopyFrom(_instructions(terms))
    return bytes(report.SerializeToString())


@lru_cache(maxsize=4096)
def _instructions(terms: Terms) -> orders_pb2.Instructions:
    words = words_of(terms)
    if terms.mpid:
        words["mpid"] = split_id(terms.mpid)[1]
    return instructions_from(words)
