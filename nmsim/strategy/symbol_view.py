"""One symbol as a strategy knows it: from what has reached it, and from nothing else."""

from __future__ import annotations

from collections.abc import Container

from nmsim.inputs.errors import InputError
from nmsim.inputs.schema import field
from nmsim.inputs.values import Price
from nmsim.results import conversions
from nmsim.results import types as results
from nmsim.strategy import others
from nmsim.strategy.connection import Connection
from nmsim.strategy.others import OthersQuote
from nmsim.strategy.own_orders import OwnOrder
from nmsim_core.model import tape
from nmsim_core.model.events import FILL, Depth, OrderEvent
from nmsim_core.model.ledger import Ledger
from nmsim_core.model.network import ROUTER
from nmsim_core.model.prices import NO_ASK, absent
from nmsim_core.model.security import Security
from nmsim_core.regnms.away_quotes import empty_quote
from nmsim_core.regnms.tape_view import state_by_the_clock
from nmsim_sip.montage import Montage


class SymbolView:
    def __init__(
        self, connection: Connection, number: int, security: Security, levels: int
    ) -> None:
        self.number = number
        self.name = security.name
        self.nodes = connection.parser.cluster.names()
        self.ledger = Ledger(security.option)
        self.open: dict[str, OwnOrder] = {}
        self.seen = 0
        self.is_open = state_by_the_clock(security, connection.now()) == tape.OPEN
        self._connection = connection
        self._security = security
        self._montage = Montage(len(self.nodes))
        self._books = connection.parser.cluster.nodes(security.option, book=True)
        self._levels = levels
        self._depths: dict[int, tuple[list[int], list[int]]] = {}
        # For the venues on which it may have an order. Their depth is watched only once needed.
        self._others: dict[int, OthersQuote] = {}
        self._asked_for_others = False
        for venue in self._books if levels else ():
            connection.watch_depth(number, venue, levels)

    # What arrives

    def on_quote(self, quote: tape.Quote) -> None:
        self._mark(self._montage.update(quote), quote.time)

    def on_notice(self, notice: tape.Notice) -> None:
        if notice.kind == tape.BANDS:
            self._mark(self._montage.set_bands(notice.low, notice.high or NO_ASK), notice.time)
        elif notice.kind in tape.STATES:
            self.is_open = notice.kind == tape.OPEN
        elif notice.kind == tape.NEW_DAY:
            self._security = self._security.after_close(notice.price)

    def _mark(self, nbbo: tape.Nbbo | None, time: int) -> None:
        if nbbo is not None:
            self.ledger.on_nbbo(nbbo.bid, nbbo.ask, time)

    def on_depth(self, depth: Depth, own_ids: Container[str]) -> bool:
        """Has a level changed that the strategy asked for?"""
        if depth.node in self._others:
            self._others[depth.node].on_depth(depth, own_ids)
        levels = depth.bids[: 2 * self._levels], depth.asks[: 2 * self._levels]
        if levels == self._depths.get(depth.node, ([], [])):
            return False
        self._depths[depth.node] = levels
        return True

    def on_report(self, report: OrderEvent) -> None:
        if report.event == FILL:
            self.ledger.on_fill(report)
        order = self.open.get(report.order)
        if order is None:
            return
        order.note(report)
        if not order.leaves:
            del self.open[report.order]

    def before_sending(self, order: OwnOrder) -> None:
        self.open[order.id] = order
        if self._asked_for_others:
            self._watch_for(order)

    def _watch_for(self, order: OwnOrder) -> None:
        """The router's order may come to rest on any book."""
        for venue in () if order.instructions.immediate else self._books:
            if order.node in (venue, ROUTER) and venue not in self._others:
                self._others[venue] = OthersQuote()
                self._connection.watch_depth(self.number, venue, others.LEVELS)

    # What the strategy asks

    def nbbo(self) -> results.Nbbo:
        return conversions.nbbo_of(self._montage.nbbo, self.nodes)

    def nbbo_of_others(self) -> results.Nbbo:
        if not self._asked_for_others:
            self._asked_for_others = True
            for order in self.open.values():
                self._watch_for(order)
        best = tape.Nbbo(*self._best_of_others(True), *self._best_of_others(False))
        return conversions.nbbo_of(best, self.nodes)

    def _best_of_others(self, buy: bool) -> tuple[int, int, int]:
        """The best price, then the largest size, then the first venue."""
        best, most, where = absent(buy), 0, 0
        for quote in self._montage.quotes:
            mine = self._others.get(quote.venue)
            if mine is None:
                price, size = (quote.bid, quote.bid_size) if buy else (quote.ask, quote.ask_size)
            elif mine.is_known:
                price, size = mine.side(buy, self._security.round_lot)
            else:
                price, size = self._until_depth_arrives(quote, buy)
            if (price > best if buy else price < best) or (
                price == best and (size, where) > (most, quote.venue)
            ):
                best, most, where = price, size, quote.venue
        return best, most, where

    def _until_depth_arrives(self, quote: tape.Quote, buy: bool) -> tuple[int, int]:
        place, lot = (quote.venue, buy, quote.price(buy)), self._security.round_lot
        own = (
            each
            for each in self.open.values()
            if (each.rests_on, each.buy, each.displayed) == place
        )
        size = quote.size(buy) - sum(each.shown for each in own)
        return (quote.price(buy), size - size % lot) if size >= lot else (absent(buy), 0)

    def _quote_of(self, venue: int) -> tape.Quote:
        place = self._montage.places[venue]
        return self._montage.published[place] if place >= 0 else empty_quote(venue)

    def quotes(self) -> dict[str, results.Quote]:
        published = sorted(self._montage.published, key=lambda quote: quote.venue)
        return {self.nodes[each.venue]: conversions.quote_of(each) for each in published}

    def depth(self, venue: object) -> results.Depth:
        if not self._levels:
            raise InputError("ask for depth in the class line: class Mine(Strategy, depth=5)")
        node = self._connection.parser.venue(venue)
        if node in self._books:
            return conversions.depth_of(*self._depths.get(node, ([], [])))
        quote = self._quote_of(node)
        sides = (
            [quote.price(buy), quote.size(buy)] * bool(quote.size(buy)) for buy in (True, False)
        )
        return conversions.depth_of(*sides)

    def venues(self) -> dict[str, results.Venue]:
        return self._connection.venues(self.number)

    def tick(self, price: object) -> int:
        return self._security.tick(field("price", Price.parse, price))

    def account(self) -> results.Account:
        return conversions.account_of(self.ledger)

    def open_orders(self) -> dict[str, results.OpenOrder]:
        return {id: order.described(self.nodes) for id, order in self.open.items()}
