"""The one parser: a request in a user's words becomes a message for one node of one symbol.

Scenarios, `Market`, `Strategy`, order-flow rows and gRPC all come through here, and then through
`Session.submit`, so they accept and refuse the same things.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from nmsim.inputs.cluster import Cluster, Symbol, check_latency, symbol_name
from nmsim.inputs.errors import FieldError
from nmsim.inputs.instructions import ORDER_KEYS, parse_side, read_instructions
from nmsim.inputs.schema import convert, field, one_of
from nmsim.inputs.values import MAX_NAME, Name, Price, Shares, word
from nmsim.session.request import EVERY_SYMBOL, UNKNOWN, Destination, Request, SetLatency
from nmsim.session.step_fields import (
    CrossFields,
    LatencyFields,
    QuoteFields,
    ReplaceFields,
    ReportFields,
)
from nmsim_core.model.instructions import PLAIN
from nmsim_core.model.messages import (
    COME_UP,
    GO_DOWN,
    HALT,
    RESUME,
    Cancel,
    Control,
    Cross,
    NewOrder,
    Replace,
    SetQuote,
)
from nmsim_core.model.network import FIRST_VENUE, ROUTER, SIP, TRF
from nmsim_core.model.prices import NO_ASK, NO_BID
from nmsim_core.model.security import NOT_IN_PILOT
from nmsim_core.model.tape import EXCEPTIONS, Trade
from nmsim_venues.catalogue import has_book

# The exceptions that a broker may claim for an off-exchange trade.
_REPORTED = ("negotiated", *EXCEPTIONS[EXCEPTIONS.index("benchmark") :])


def _id(id: object, key: str = "id") -> str:
    if type(id) is str and 0 < len(id) <= MAX_NAME and id.isprintable():
        return id
    return field(key, Name.parse, id)


class RequestParser:
    def __init__(self, cluster: Cluster, symbols: Iterable[Symbol]) -> None:
        self.cluster = cluster
        self.securities = [cluster.security(symbol) for symbol in symbols]
        self.symbols = {security.name: number for number, security in enumerate(self.securities)}
        self.default_symbol = 0 if len(self.securities) == 1 else None
        self._aliases = {
            alias: self.symbols[name] for alias, name in cluster.aliases if name in self.symbols
        }
        self._nodes = {name: node for node, name in enumerate(cluster.names())}
        self._order_nodes = {name: node for name, node in self._nodes.items() if node >= ROUTER}
        self._destinations: dict[tuple[object, object], Destination] = {}
        # The same few sizes and prices come again and again.
        self._read_order = lru_cache(1 << 14, typed=True)(self._basics)
        self._verbs: dict[str, Callable[[Any], Request]] = {
            "quote": self.quote,
            "order": self._order,
            "cancel": self.cancel,
            "replace": self.replace,
            "cross": self.cross,
            "report": self.report,
            "latency": self.latency,
            HALT: lambda symbol: self.to_listing_venue(HALT, symbol),
            RESUME: lambda symbol: self.to_listing_venue(RESUME, symbol),
            GO_DOWN: lambda venue: self.outage(GO_DOWN, venue),
            COME_UP: lambda venue: self.outage(COME_UP, venue),
        }

    def default_to_plain_stock(self) -> None:
        """A request that names no symbol is for the first stock in no pilot group, or the first."""
        plain = [not each.option and each.group == NOT_IN_PILOT for each in self.securities]
        self.default_symbol = plain.index(True) if True in plain else 0

    def verbs(self) -> list[str]:
        return list(self._verbs)

    def read(self, verb: str, words: object) -> Request:
        return self._verbs[verb](words)

    def symbol(self, name: object) -> int:
        if name is None:
            if self.default_symbol is None:
                raise FieldError("there are several symbols, so name one", "symbol")
            return self.default_symbol
        found = self.symbols.get(name) if isinstance(name, str) else None
        if found is None:
            found = self.symbols.get(symbol_name(name), self._aliases.get(symbol_name(name)))
        if found is None:
            raise FieldError(one_of(name, self.symbols, "symbol"), "symbol")
        return found

    def venue(self, name: object, key: str = "venue", router: bool = False) -> int:
        node = self._order_nodes.get(str(name).upper()) or self._order_nodes.get(
            word(name).upper(), 0
        )
        if node < (ROUTER if router else FIRST_VENUE):
            names = list(self._order_nodes)[0 if router else 1 :]
            raise FieldError(one_of(name, names, "venue"), key)
        return node

    def order(
        self,
        id: object,
        venue: object,
        side: object,
        qty: object,
        price: object,
        symbol: object,
        words: dict[str, Any],
    ) -> Request:
        try:
            to, side, qty, price = self._read_order(symbol, venue, side, qty, price)
        except TypeError:  # a list, say, which cannot be a key; reading it will name it
            to, side, qty, price = self._basics(symbol, venue, side, qty, price)
        instructions = read_instructions(words) if words else PLAIN
        if instructions.target:
            self.venue(instructions.target, "target")
        return to, NewOrder(_id(id), side, qty, price, instructions)

    def _basics(
        self, symbol: object, venue: object, side: object, qty: object, price: object
    ) -> tuple[Destination, str, int, int]:
        destination = self.destination_of(symbol, venue)
        said: str = parse_side(side)
        shares = field("qty", Shares.parse, qty)
        limit = 0 if price is None else field("price", Price.parse, price)
        return destination, said, shares, limit

    def destination_of(self, symbol: object, venue: object) -> Destination:
        try:
            return self._destinations[symbol, venue]
        except (KeyError, TypeError):
            destination = Destination(self.symbol(symbol), self.venue(venue, router=True))
            return self._destinations.setdefault((symbol, venue), destination)

    def _order(self, words: object) -> Request:
        rest = dict(convert(words, dict[str, Any]))
        for key in ("id", "venue", "side", "qty"):
            if rest.get(key) is None:
                # It may be there under a wrong name, which is the better thing to be told.
                read_instructions(
                    {name: value for name, value in rest.items() if name not in ORDER_KEYS}
                )
                raise FieldError(f"{key} is required")
        id, venue, side, qty = (rest.pop(key) for key in ("id", "venue", "side", "qty"))
        price, symbol = rest.pop("price", None), rest.pop("symbol", None)
        return self.order(id, venue, side, qty, price, symbol, rest)

    def cancel(self, id: object) -> Request:
        return UNKNOWN, Cancel(_id(id, "cancel"))

    def change(self, id: object, qty: object, price: object) -> Request:
        """A replace, as a strategy sends many."""
        if qty is None and price is not None:
            return UNKNOWN, Replace(_id(id), 0, field("price", Price.parse, price))
        return self.replace({"id": id, "qty": qty, "price": price})

    def replace(self, words: object) -> Request:
        given = convert(words, ReplaceFields)
        if given.qty is None and given.price is None:
            raise FieldError("a replace needs a qty, a price or both")
        return UNKNOWN, Replace(str(given.id), int(given.qty or 0), int(given.price or 0))

    def cross(self, words: object) -> Request:
        given = convert(words, CrossFields)
        cross = Cross(str(given.id), int(given.qty), int(given.price))
        return self.destination_of(given.symbol, given.venue), cross

    def quote(self, words: object) -> Request:
        given = convert(words, QuoteFields)
        symbol, node = self.symbol(given.symbol), self.venue(given.venue)
        venue = self.cluster.venue(node)
        if has_book(venue.rulebook) and not venue.stands_in():
            raise FieldError(f"{given.venue} has a book: its quote comes from orders", "venue")
        size = max(self.securities[symbol].round_lot, 100)
        bid_size = (size if given.bid_size is None else given.bid_size) if given.bid else 0
        ask_size = (size if given.ask_size is None else given.ask_size) if given.ask else 0
        bid = int(given.bid) if given.bid and bid_size else NO_BID
        ask = int(given.ask) if given.ask and ask_size else NO_ASK
        if bid >= ask:
            raise FieldError("a venue's own bid must be below its offer", "bid")
        return Destination(symbol, node), SetQuote(bid, int(bid_size), ask, int(ask_size))

    def report(self, words: object) -> Request:
        """A broker's off-exchange trade, which goes straight to the SIP."""
        given = convert(words, ReportFields)
        claimed = None if given.exception is None else word(given.exception)
        if claimed is not None and claimed not in _REPORTED:
            raise FieldError(one_of(given.exception, _REPORTED, "value"), "exception")
        exceptions = 1 << EXCEPTIONS.index(claimed) if claimed else 0
        trade = Trade(TRF, 0, int(given.price), int(given.qty), exceptions, 0, 0)
        return Destination(self.symbol(given.symbol), SIP), trade

    def to_listing_venue(self, action: str, name: object) -> Request:
        symbol = self.symbol(name)
        return Destination(symbol, self.securities[symbol].listing), Control(action)

    def outage(self, action: str, venue: object) -> Request:
        return Destination(EVERY_SYMBOL, self.venue(venue)), Control(action)

    def latency(self, words: object) -> Request:
        given = convert(words, LatencyFields)
        for key, name in (("from", given.sender), ("to", given.to)):
            if name.upper() not in self._nodes:
                raise FieldError(one_of(str(name), self._nodes, "node"), key)
        sender, to = self._nodes[given.sender.upper()], self._nodes[given.to.upper()]
        return Destination(EVERY_SYMBOL, sender), SetLatency(
            sender, to, check_latency(given.latency)
        )
