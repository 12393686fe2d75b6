"""One user's parent order in a market that plays by itself, worked a step at a time."""

from __future__ import annotations

from typing import Any

from nmsim.jobs.models.play import ModelDay
from nmsim.runtime.embedded import Embedded
from nmsim.session.accounts import Accounts
from nmsim.session.session import Session
from nmsim.traders.flow import ModelFlow
from nmsim_core.model.prices import dollars, present
from nmsim_core.model.times import DAY, MINUTE, OPENING

# A model's books fill in seconds. This also gives makers their usual positions.
_WARM_UP = 2 * MINUTE
_LINKS_AN_ANSWER = 10


class Trial:
    def __init__(self, session: Session, buy: bool) -> None:
        """The session has one symbol."""
        self.session = session
        self.state = session.states[0]
        self.buy = buy
        self.own: dict[str, int] = {}
        accounts = Accounts(session.parser.securities, self.own)
        session.listeners.append(accounts.watch)
        self.ledger = accounts.ledgers[0]
        links = session.runtime.network.links
        self._answer = _LINKS_AN_ANSWER * max(link.longest for row in links for link in row)

    def midpoint(self) -> float | None:
        nbbo = self.state.nbbo
        return (nbbo.bid + nbbo.ask) / 2 if present(nbbo.bid) and present(nbbo.ask) else None

    def filled(self) -> int:
        return abs(self.ledger.position())

    def shortfall(self, benchmark: float) -> float:
        """What its fills have cost beyond that price, in micro-dollars and without fees."""
        return -self.ledger.cash - self.ledger.position() * benchmark

    def send(self, venue: str, qty: int, price: int, **terms: Any) -> str:
        id, side = f"child-{len(self.own) + 1}", "buy" if self.buy else "sell"
        self.own[id] = self.state.seq
        parser = self.session.parser
        self.session.submit(parser.order(id, venue, side, qty, dollars(price), None, terms))
        return id

    def cancel(self, id: str) -> None:
        self.session.submit(self.session.parser.cancel(id))

    def await_answers(self) -> None:
        self.session.advance(self.session.now + self._answer)

    def sweep(self, qty: int) -> None:
        """Through the router, at whatever the books ask within a tenth of the price."""
        far = self.state.nbbo.ask if self.buy else self.state.nbbo.bid
        if qty > 0 and present(far):
            limit = far + far // 10 if self.buy else far - far // 10
            self.send("ROUTER", qty, self.state.security.round_back(not self.buy, limit), tif="ioc")


def on_a_model(day: ModelDay, start: int, buy: bool) -> Trial:
    """`day` has one symbol, and `start` is a time of day."""
    cluster, midnight = day.model.cluster(day.cluster), day.model.midnight()
    first = midnight + start % DAY - _WARM_UP
    first = midnight + OPENING - MINUTE if first <= midnight + OPENING else first
    session = Session(cluster, Embedded(cluster), day.symbols(), first)
    ModelFlow(day.model, day.seed).join(session)
    session.advance(midnight + start)
    return Trial(session, buy)
