"""The two ways to connect a strategy to a session in this process. Both give the same events."""

from __future__ import annotations

from nmsim.results.conversions import venues_of
from nmsim.results.types import Venue
from nmsim.session.request import Destination, Request
from nmsim.session.session import Session
from nmsim.strategy.connection import Hearer, Recorder
from nmsim.strategy.inbox import Inbox
from nmsim_core.model.events import Event
from nmsim_core.model.messages import ShowDepth
from nmsim_core.model.network import CLIENT
from nmsim_core.scheduling.agent import Agent, arrival_of, is_for_users

_EVENTS_HELD = 20_000


class _ToSession:
    def __init__(self, session: Session, own: dict[str, int], record: Recorder) -> None:
        """Each of the strategy's orders goes into `own`, with the last `seq` heard before it."""
        self.parser = session.parser
        self.record = record
        self._session = session
        self._own = own

    def now(self) -> int:
        raise NotImplementedError

    def venues(self, symbol: int) -> dict[str, Venue]:
        session = self._session
        option = session.states[symbol].security.option
        return venues_of(session.cluster, session.runtime.network, option, CLIENT)

    def is_used(self, id: str) -> bool:
        return self._session.has_order(id)

    def own(self, id: str, seen: int) -> None:
        self._own[id] = seen

    def submit(self, request: Request, time: int) -> None:
        self._session.submit(request, time)

    def watch_depth(self, symbol: int, venue: int, levels: int) -> None:
        self._session.send(Destination(symbol, venue), ShowDepth(levels, True), self.now())


class AsNode(_ToSession):
    """For one embedded symbol. As a node, it lets the market run on without stopping for it."""

    def __init__(self, session: Session, own: dict[str, int], record: Recorder) -> None:
        super().__init__(session, own, record)
        self._scheduler = scheduler = session.scheduler(0)
        self._agent = Agent(scheduler, scheduler.now, self._hear)
        scheduler.add(self._agent)

    def now(self) -> int:
        return self._agent.now

    def listen(self, symbol: int, hearer: Hearer) -> None:
        self._hearer = hearer

    def set_timer(self, symbol: int, hearer: Hearer, time: int, name: str, number: int) -> None:
        self._agent.set_timer(time, name, number)

    def _hear(self, event: Event) -> None:
        if len(self._scheduler.events) > _EVENTS_HELD:  # a flood may never reach the next row
            self._session.hand_on(0)
        self._hearer(0, event)


class AsFollower(_ToSession):
    """For any symbols, on any runtime. The session stops whenever an event reaches it."""

    def __init__(self, session: Session, own: dict[str, int], record: Recorder) -> None:
        super().__init__(session, own, record)
        self._inbox = Inbox(session.now)
        session.listeners.append(self._note)
        session.followers.append(self._inbox)

    def now(self) -> int:
        return self._inbox.now

    def set_timer(self, symbol: int, hearer: Hearer, time: int, name: str, number: int) -> None:
        self._inbox.set_timer(symbol, hearer, time, name, number)

    def listen(self, symbol: int, hearer: Hearer) -> None:
        network, first = self._session.runtime.network, symbol not in self._inbox.hearers
        self._inbox.hearers[symbol].append(hearer)
        for event in self._session.states[symbol].standing():
            arrival = arrival_of(event, network)
            if first or arrival <= self._session.now:  # or else it is on its way to all
                self._inbox.add(arrival, symbol, event, hearer)

    def _note(self, symbol: int, events: list[Event]) -> None:
        if symbol in self._inbox.hearers:
            network = self._session.runtime.network
            for event in filter(is_for_users, events):
                self._inbox.add(arrival_of(event, network), symbol, event)
