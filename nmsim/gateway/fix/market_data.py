"""The SIP's quotes, NBBO, trades and status, for FIX sessions that ask with 35=V."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from nmsim.fix.dialects.orders import Unfit
from nmsim.fix.wire import Message, encode
from nmsim.gateway.fix.desk import symbol_in
from nmsim.gateway.fix.reporter import Reporter
from nmsim.gateway.fix_sessions import FixSession, Key
from nmsim.gateway.reports import price_text
from nmsim.gateway.served_market import ServedMarket
from nmsim_core.model import tape
from nmsim_core.model.events import Event
from nmsim_core.model.network import SIP
from nmsim_core.model.tape import Nbbo, Notice, Quote, Trade

MOST_REQUESTS = 100
_BID, _OFFER, _TRADE = "012"
_NEW, _CHANGE, _DELETE = range(3)
_STATUSES = {tape.OPEN: 17, tape.HALTED: 2, tape.PAUSED: 2}
_NOT_AVAILABLE = 18
_ENTRIES_A_MESSAGE = 100

# Its MDEntryType, price, size and market. No size takes a quote away.
_Entry = tuple[str, int, int, str]


class _Request(NamedTuple):
    session: FixSession
    id: str
    symbols: list[int]
    types: set[str]
    # The quotes that it has been sent, by symbol, type and market.
    shown: dict[tuple[int, str, str], tuple[int, int]]


class MarketData:
    def __init__(self, served: ServedMarket, reporter: Reporter) -> None:
        self._served = served
        self._reporter = reporter
        self._requests: dict[Key, dict[str, _Request]] = {}
        self._entries: dict[int, list[_Entry]] = {}
        self._noticed: set[int] = set()
        served.session.listeners.append(self._hear)

    def request(self, session: FixSession, message: Message) -> None:
        self.publish()  # so that no update is older than its snapshot
        id, kind = message.fields[262], message.fields[263]
        own = self._requests.setdefault(session.key, {})
        if kind == "2":
            own.pop(id, None)
            return
        try:
            request = _Request(session, id, *self._read(message, own), {})
        except Unfit as error:
            self._reporter.send(session, "Y", encode([(262, id), (281, error.cause), (58, error)]))
            return
        if kind == "1":
            own[id] = request
        for symbol in request.symbols:
            self._reporter.send(session, "W", self._snapshot(request, symbol))
            self._reporter.send(session, "f", self._status(symbol))

    def _read(self, message: Message, own: dict[str, _Request]) -> tuple[list[int], set[str]]:
        """An error's cause is its MDReqRejReason."""
        fields, types = message.fields, {value for tag, value in message.pairs if tag == 269}
        for wrong, reason, text in (
            (fields[262] in own, "1", "that MDReqID is in use"),
            (len(own) >= MOST_REQUESTS, "2", f"over the limit of {MOST_REQUESTS} requests"),
            (fields[263] not in ("0", "1"), "4", "263 is 0, 1 or 2"),
            (fields[264] != "1", "5", "only each venue's best prices are sent; use 264=1"),
            (fields.get(265, "1") != "1", "6", "updates are incremental; use 265=1"),
            (not types <= {_BID, _OFFER, _TRADE}, "8", "269 is 0, 1 or 2"),
        ):
            if wrong:
                raise Unfit(reason, text)
        names: list[list[str]] = []
        for tag, value in message.pairs:
            if tag == 55:
                names.append([value, ""])
            elif tag == 65 and names:
                names[-1][1] = value
        try:
            return list(dict.fromkeys(symbol_in(self._served, *each) for each in names)), types
        except Unfit as error:
            raise Unfit("0", str(error)) from None

    def forget(self, key: Key) -> None:
        self._requests.pop(key, None)

    def _hear(self, symbol: int, events: list[Event]) -> None:
        for event in events if self._requests else ():
            if event.node == SIP and isinstance(event, Notice):
                self._noticed.add(symbol)
            elif event.node == SIP:
                self._entries.setdefault(symbol, []).extend(self._entries_of(event))

    def _entries_of(self, event: Event | None) -> list[_Entry]:
        nodes = self._served.nodes
        if isinstance(event, Quote | Nbbo):
            market = nodes[event.venue] if isinstance(event, Quote) else "NBBO"
            bid = _BID, event.bid, event.bid_size, market
            return [bid, (_OFFER, event.ask, event.ask_size, market)]
        if isinstance(event, Trade):
            return [(_TRADE, event.price, event.qty, nodes[event.venue])]
        return []

    def publish(self) -> None:
        entries, noticed = self._entries, self._noticed
        self._entries, self._noticed = {}, set()
        for own in self._requests.values() if entries or noticed else ():
            for request in own.values():
                for symbol in request.symbols:
                    wanted = _changes(request, symbol, entries.get(symbol, ()))
                    for start in range(0, len(wanted), _ENTRIES_A_MESSAGE):
                        body = self._update(request, symbol, wanted[start:][:_ENTRIES_A_MESSAGE])
                        self._reporter.send(request.session, "X", body)
                    if symbol in noticed:
                        self._reporter.send(request.session, "f", self._status(symbol))

    def _snapshot(self, request: _Request, symbol: int) -> bytes:
        state = self._served.session.states[symbol]
        standing = [*state.quotes.values(), state.nbbo, state.last_trade]
        found = [each for event in standing for each in self._entries_of(event)]
        entries = [each for _, each in _changes(request, symbol, found)]
        fields: list[tuple[int, Any]] = [(262, request.id), (55, state.security.name)]
        fields.append((268, len(entries)))
        for type, price, size, market in entries:
            fields += [(269, type), (270, price_text(price)), (271, size), (275, market)]
        return encode(fields)

    def _update(self, request: _Request, symbol: int, entries: list[tuple[int, _Entry]]) -> bytes:
        name = self._served.session.states[symbol].security.name
        fields: list[tuple[int, Any]] = [(262, request.id), (268, len(entries))]
        for action, (type, price, size, market) in entries:
            fields += [(279, action), (269, type), (55, name)]
            fields += [(270, price_text(price)), (271, size)] if size else []
            fields.append((275, market))
        return encode(fields)

    def _status(self, symbol: int) -> bytes:
        state = self._served.session.states[symbol]
        fields: dict[int, Any] = {55: state.security.name}
        fields[326] = _STATUSES.get(state.state, _NOT_AVAILABLE)
        if state.bands is not None:
            fields |= {332: price_text(state.bands.high), 333: price_text(state.bands.low)}
        fields |= {58: state.state, 9001: state.security.group}
        return encode((fields | {9002: "Y" if state.short_sales_restricted else "N"}).items())


def _changes(request: _Request, symbol: int, entries: Iterable[_Entry]) -> list[tuple[int, _Entry]]:
    """Those that are news to it, each with its MDUpdateAction."""
    changes = []
    for entry in (each for each in entries if each[0] in request.types):
        type, price, size, market = entry
        was = request.shown.pop((symbol, type, market), None)
        if size and type != _TRADE:
            request.shown[symbol, type, market] = price, size
        if was != ((price, size) if size else None):
            changes.append((_NEW if was is None else _CHANGE if size else _DELETE, entry))
    return changes
