"""What one symbol's traders can see and do: the tape, the venues' fees, orders and timers."""

from __future__ import annotations

from typing import Final

from nmsim.session.market_state import MarketState
from nmsim.session.session import Session
from nmsim_core.model import tape
from nmsim_core.model.instructions import BUY, SELL, Instructions
from nmsim_core.model.messages import Cancel, NewOrder, Timer
from nmsim_core.model.network import SIP, TRF
from nmsim_core.model.tape import Trade
from nmsim_core.model.times import MICROSECOND
from nmsim_core.scheduling.event_queue import EventQueue

# Traders sit beside each venue. This is also the soonest that they act on an event.
REACTION: Final = 10 * MICROSECOND
NO_FIRM: Final = -1


class Exchange:
    """A venue with a book, as traders know it."""

    def __init__(self, node: int, add_fee: int, remove_fee: int, resting: Instructions) -> None:
        self.node = node
        self.add_fee = add_fee
        self.remove_fee = remove_fee
        self.resting = resting


class Held:
    """An open order of a professional, whose position moves the price."""

    def __init__(self, id: str, venue: Exchange, buy: bool, price: int, qty: int) -> None:
        self.id = id
        self.venue = venue
        self.buy = buy
        self.price = price
        self.leaves = qty
        self.firm = NO_FIRM


class Desk:
    def __init__(
        self, session: Session, symbol: int, prefix: str, agenda: EventQueue, venues: list[Exchange]
    ) -> None:
        self.session = session
        self.state: MarketState = session.states[symbol]
        self.venues = venues
        self.held: dict[str, Held] = {}
        self._symbol = symbol
        self._prefix = f"{prefix}{self.state.security.name}-"
        self._agenda = agenda
        self._orders = self._timers = 0
        # So soon that no quote can reach the SIP before the report does.
        self._reporting: int = 1 if session.cluster.jitter else MICROSECOND

    def is_open(self) -> bool:
        return self.state.state == tape.OPEN

    def set_timer(self, time: int, purpose: str, number: int = 0) -> None:
        timer = Timer(purpose, number)
        self._timers += 1
        timer.address(time, self._symbol, 0, self._timers)
        self._agenda.push(timer)

    def send(self, venue: Exchange, buy: bool, qty: int, price: int, terms: Instructions) -> str:
        self._orders += 1
        id = self._prefix + str(self._orders)
        order = NewOrder(id, BUY if buy else SELL, qty, price, terms)
        self.session.feed_message(self._symbol, venue.node, REACTION, order)
        return id

    def hold(self, venue: Exchange, buy: bool, qty: int, price: int, terms: Instructions) -> Held:
        order = Held(self.send(venue, buy, qty, price, terms), venue, buy, price, qty)
        self.held[order.id] = order
        return order

    def cancel(self, order: Held, latency: int = 0) -> None:
        """Never sooner than an order, so that it cannot overtake its own."""
        latency = max(latency, REACTION)
        self.session.feed_message(self._symbol, order.venue.node, latency, Cancel(order.id))

    def report(self, qty: int, price: int, exceptions: int) -> None:
        trade = Trade(TRF, 0, price, qty, exceptions, 0, 0)
        self.session.feed_message(self._symbol, SIP, self._reporting, trade)

    def shown(self, venue: Exchange, bid: bool, price: int) -> int:
        """The venue's quoted size, if it is at that price."""
        quote = self.state.quotes.get(venue.node)
        return quote.size(bid) if quote is not None and quote.price(bid) == price else 0

    def far_side(self, buy: bool) -> int:
        return self.state.nbbo.ask if buy else self.state.nbbo.bid
