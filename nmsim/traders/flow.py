"""A model as a source: it seats each symbol's traders, and has the session wake them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Final, cast

from nmsim.session.session import Follower, Session
from nmsim.traders.desk import REACTION, Desk, Exchange
from nmsim.traders.pace import WHOLE_DAY
from nmsim.traders.stock import StockTraders
from nmsim_core.model import instructions
from nmsim_core.model.events import Event
from nmsim_core.model.instructions import Instructions
from nmsim_core.model.messages import CancelEach, Timer
from nmsim_core.model.times import MILLISECOND, SECOND
from nmsim_core.scheduling.event_queue import EventQueue
from nmsim_venues.catalogue import RULEBOOKS

# The ids of a model's orders begin so.
PREFIX: Final = "sim:"
_POST_ONLY: Final = Instructions(post_only=True, slide=instructions.CANCEL)


class ModelFlow(Follower):
    def __init__(self, model: Any, seed: int, length: int = WHOLE_DAY) -> None:
        """`model` is a `Model` that has each of the session's symbols."""
        super().__init__(REACTION)
        self._model = model
        self._seed = seed
        self._length = length
        self._agenda = EventQueue()
        self.stocks: list[StockTraders] = []

    def play(self, session: Session) -> Iterator[int]:
        """The traders act as followers. These stops only let a server answer its clients."""
        self.join(session)
        while True:
            yield max(session.now, self.next_time()) + SECOND

    def join(self, session: Session) -> None:
        """After a restart the traders are new ones, and the old ones' orders are cancelled."""
        done, start = session.sourced, session.now
        session.reserved = PREFIX
        prefix, names = f"{PREFIX}{done}-" if done else PREFIX, session.cluster.names()
        venues = [_exchange(session, node) for node in session.cluster.nodes(False, True)]
        wait = REACTION + max(
            link.longest for links in session.runtime.network.links for link in links
        )
        for symbol, state in enumerate(session.states):
            security = state.security
            stock = self._model.symbols[security.name]
            weights = {names.index(name): weight for name, weight in stock.venues.items()}
            desk = Desk(session, symbol, prefix, self._agenda, venues)
            seed = f"{self._seed} {done} {security.name}"
            traders = StockTraders(desk, stock, seed, weights, self._length)
            for venue in venues:
                if venue.node == security.listing and _offers(
                    session, venue.node, instructions.AUCTION_ONLY
                ):
                    traders.auctioneer = venue
                if done:
                    session.feed_message(symbol, venue.node, wait, CancelEach(PREFIX))
            traders.await_day(start + wait + MILLISECOND if done else start)
            self.stocks.append(traders)
        session.listeners.append(self._hear)
        session.followers.append(self)

    def _hear(self, symbol: int, events: list[Event]) -> None:
        self.stocks[symbol].hear(events)

    def next_time(self) -> int:
        return self._agenda.next_time

    def deliver(self, until: int) -> None:
        while self._agenda.next_time <= until:
            timer = cast(Timer, self._agenda.pop())
            self.stocks[timer.node].act(timer)


def _offers(session: Session, node: int, feature: str) -> bool:
    return feature in RULEBOOKS[session.cluster.venue(node).rulebook].offers


def _exchange(session: Session, node: int) -> Exchange:
    venue = session.cluster.venue(node)
    posts_only = _offers(session, node, instructions.POST_ONLY)
    resting = _POST_ONLY if posts_only else instructions.PLAIN
    return Exchange(node, venue.add_fee, venue.remove_fee, resting)
