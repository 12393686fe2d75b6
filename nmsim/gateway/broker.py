"""The served market's whole state. It knows no socket and no wall clock.

Each thing that changes it is also put in `entries`. A new broker that `recover`s from those has the
same books, queues and report numbers.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from nmsim.clerk import Relink, Request, check_quote
from nmsim.gateway.commands import Command, Filter, read_batch
from nmsim.gateway.journal import Entry, Setup
from nmsim.gateway.team import Team, Ticket
from nmsim.runtime import Runtime
from nmsim.session import Listener, Session
from nmsim.v1 import trading_pb2
from nmsim_core.events import PASSED_OVER, Event, OrderEvent
from nmsim_core.messages import Message, NewOrder, RecordedOrder, SetQuote
from nmsim_core.network import CLIENT, FEED
from nmsim_core.notices import Trade
from nmsim_core.picture import Picture
from nmsim_core.playback import recorded_trade
from nmsim_core.security import Security
from nmsim_core.terms import BUY


class Broker:
    def __init__(self, setup: Setup, runtime: Runtime) -> None:
        self.setup = setup
        self.nodes = setup.cluster.names()
        self.session = Session(setup.cluster, runtime, setup.start, self._dispatch)
        self.clerk = self.session.clerk
        for symbol in setup.symbols:
            self.session.list_symbol(symbol)
        self.pictures = [Picture(security, None) for security in self.clerk.securities]
        self.teams: dict[str, Team] = {}
        self.listeners: list[Listener] = []
        self.entries: list[Entry] = []
        self.speed: float | None = None
        # How many inputs the recording or the simulated flow has given.
        self.sourced = 0
        # Symbols whose books may change, and until when, for whoever publishes depth.
        self.touched: dict[int, int] = {}
        # The (team, session)s whose orders are to be cancelled on disconnect.
        self.held: set[tuple[str, str]] = set()
        # How many reports there have been, in all teams.
        self.reports = 0
        self._addressed: set[int] = set()
        self._unnumbered: list[tuple[OrderEvent, Security]] = []

    def team(self, name: str) -> Team:
        if name not in self.teams:
            self.teams[name] = Team(name, self.nodes)
        return self.teams[name]

    def run(self, until: int) -> None:
        self.session.run(until)
        events, self._unnumbered = self._unnumbered, []
        # Events come symbol by symbol, and a recovery takes longer strides than the live market
        # did. In order of time, the reports get the same numbers whatever the stride.
        if len(self.pictures) > 1:
            events.sort(key=lambda each: each[0].time)
        teams = self.teams
        for event, security in events:
            name, colon, own = event.order.partition(":")
            team = teams.get(name if colon else "")
            if team is not None:
                team.note(own if colon else name, event, security)
                self.reports += 1

    def arrival(self) -> int:
        """When all that users have sent since this was last asked will have arrived."""
        links, now = self.session.runtime.network.links[CLIENT], self.session.now
        latest = max((links[node].arrival(now) for node in self._addressed), default=0)
        self._addressed.clear()
        return latest

    def recover(self, entries: Iterable[Entry]) -> None:
        """A "clock" entry is a time that may have been shown. It can be later than the next."""
        shown = self.session.now
        for kind, time, *details in entries:
            shown = max(shown, time)
            if kind != "clock":
                self._redo(kind, time, details)
        self.run(shown)

    def _redo(self, kind: str, time: int, details: list[Any]) -> None:
        if time > self.session.now:
            self.run(time)
        if kind == "batch":
            team, batch = self.team(details[0]), trading_pb2.Batch.FromString(details[1])
            self.apply(team, batch, read_batch(batch, team, self.clerk))
        elif kind in ("step", "flow"):
            self.step(details[0], details[1], kind)
        elif kind == "speed":
            self.set_speed(details[0])
        elif kind == "hold":
            self.hold(*details)
        else:
            self.feed(details[0], _recorded(kind, *details[1:]))
        self.entries.clear()
        self._addressed.clear()

    def apply(self, team: Team, batch: trading_pb2.Batch, commands: list[Command]) -> list[str]:
        """Gives the team's ids of the orders concerned."""
        self.entries.append(("batch", self.session.now, team.name, batch.SerializeToString()))
        clerk, label = self.clerk, batch.session
        requests: list[Request] = []
        submit = requests.append
        ids: list[str] = []
        for own, message, home, sent in commands:
            if isinstance(message, Filter):
                fitting = message.fitting(team)
                for each in fitting:
                    submit(clerk.registry.cancel(team.market_id(each)))
                ids += fitting
                continue
            ids.append(own)
            if home is None:
                submit(clerk.registry.about(message))
                continue
            ticket = team.tickets.get(own)
            if ticket is None:
                buy = not isinstance(message, NewOrder) or message.side == BUY
                team.tickets[own] = team.open[own] = Ticket(
                    own, home.symbol, home.node, buy, sent, label
                )
            elif ticket.sent == sent:
                continue
            submit(clerk.registry.enter(home, message))
        for symbol, node, message in requests:
            self._addressed.add(node)
            self.session.send(symbol, node, message)
        if batch.request_id:
            team.remember(batch.request_id, ids)
        return ids

    def step(self, verb: str, words: Any, kind: str = "step") -> None:
        """A scenario step: from the control service, or, as "flow", from the simulated traders."""
        request = self.clerk.read(verb, words)
        if not isinstance(request, Relink) and isinstance(request[2], SetQuote):
            check_quote(request[2], self.pictures[request[0]])
        self.entries.append((kind, self.session.now, verb, words))
        self.sourced += kind == "flow"
        if kind != "flow" and not isinstance(request, Relink):
            self._addressed.add(request[1])
        self.session.submit(request)

    def feed(self, symbol: int, message: Message) -> None:
        address = [message.time, message.node, message.seq]
        fields: list[object]
        if isinstance(message, Trade):
            kind, fields = "print", [message.venue, message.price, message.qty, message.conditions]
        else:
            kind, fields = "quote" if isinstance(message, SetQuote) else "order", [*message.row()]
        self.entries.append((kind, self.session.now, symbol, address, fields))
        self.sourced += 1
        self.session.inputs += 1
        self.touched[symbol] = max(message.time, self.touched.get(symbol, 0))
        self.session.runtime.post(symbol, message)

    def set_speed(self, speed: float) -> None:
        self.entries.append(("speed", self.session.now, speed))
        self.speed = speed

    def hold(self, team: str, session: str, held: bool) -> None:
        self.entries.append(("hold", self.session.now, team, session, held))
        (self.held.add if held else self.held.discard)((team, session))

    def _dispatch(self, symbol: int, events: list[Event]) -> None:
        picture = self.pictures[symbol]
        picture.update(events)
        self.touched.setdefault(symbol, 0)
        security = picture.security
        self._unnumbered += [
            (event, security)
            for event in events
            # A passed-over note would tell of hidden size.
            if isinstance(event, OrderEvent) and not event.parent and event.event != PASSED_OVER
        ]
        for listener in self.listeners:
            listener(symbol, events)


def _recorded(kind: str, address: list[int], fields: list[Any]) -> Message:
    time, node, seq = address
    message: Message
    if kind == "print":
        message = recorded_trade(fields[0], time, *fields[1:])
    else:
        message = SetQuote(*fields) if kind == "quote" else RecordedOrder(*fields)
    message.address(time, node, FEED, seq)
    return message
