"""The served market's whole state. It knows no socket and no wall clock.

Each thing that changes it is also put in `entries`. A new one that `recover`s from those has the
same books, queues and report numbers.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from nmsim.gateway.commands import read_batch
from nmsim.gateway.journal import Entry, Setup
from nmsim.gateway.order_entry import Command, OrderEntry
from nmsim.gateway.team import REPORTS_A_CHUNK, Team
from nmsim.inputs.instructions import read_instructions
from nmsim.runtime import Runtime
from nmsim.runtime.rows import arguments_of
from nmsim.session.session import Session
from nmsim.v1 import trading_pb2
from nmsim_core.model.events import Event
from nmsim_core.model.messages import (
    Cancel,
    CancelEach,
    Message,
    NewOrder,
    RecordedOrder,
    RecordedState,
    SetQuote,
)
from nmsim_core.model.network import CLIENT, FEED, TRF
from nmsim_core.model.tape import Trade
from nmsim_core.scheduling.playback import recorded_trade

# The journal's entries for recorded rows, besides "print".
ROW_KINDS: dict[str, Any] = {"quote": SetQuote, "order": RecordedOrder, "state": RecordedState}
_ROW_NAMES = {kind: name for name, kind in ROW_KINDS.items()}


class ServedMarket:
    def __init__(self, setup: Setup, runtime: Runtime) -> None:
        self.setup = setup
        self.nodes = setup.cluster.names()
        self.session = session = Session(
            setup.cluster, runtime, setup.symbols, setup.opens(), not setup.recorded, setup.recorded
        )
        self.order_entry = OrderEntry(session, self.nodes)
        self.teams: dict[str, Team] = {}
        self.entries: list[Entry] = []
        self.speed: float | None = None
        # Symbols whose books may change, and until when, for whoever publishes depth.
        self.touched: dict[int, int] = {}
        # The (team, session)s whose orders are to be cancelled on disconnect.
        self.held: set[tuple[str, str]] = set()
        self._published = 0
        session.listeners += [self._touch, self.order_entry.hear]
        session.after_run = self._after_run
        session.on_step, session.on_row = self._note_flow, self._note_row
        session.on_message = self._note_message
        runtime.while_waiting(self.publish)

    def team(self, name: str) -> Team:
        if name not in self.teams:
            self.teams[name] = Team(name)
            self.order_entry.teams[name] = self.teams[name].orders
        return self.teams[name]

    def _after_run(self) -> None:
        self.order_entry.number()
        if self.order_entry.reports - self._published >= REPORTS_A_CHUNK:
            self.publish()  # they take less room that way, and a recovery has a day of them

    def publish(self) -> None:
        """It may come before the journal's sync: no call runs until the turn has ended well."""
        pending, self.order_entry.pending = self.order_entry.pending, {}
        for name, latest in pending.items():
            self.teams[name].publish(latest)
        self._published = self.order_entry.reports

    def arrival(self) -> int:
        """When all that users have sent since this was last asked will have arrived."""
        links, now = self.session.runtime.network.links[CLIENT], self.session.now
        latest = max((links[node].arrival(now) for node in self.order_entry.addressed), default=0)
        self.order_entry.addressed.clear()
        return latest

    def recover(self, entries: Iterable[Entry]) -> None:
        """A "clock" entry may be ahead of the entries after it, so only the last one counts."""
        time = self.session.now
        for kind, time, *details in entries:
            if kind != "clock":
                self._redo(kind, time, details)
        self.session.advance(time)

    def _redo(self, kind: str, time: int, details: list[Any]) -> None:
        if time > self.session.now:
            self.session.advance(time)
        if kind == "batch":
            team, batch = self.team(details[0]), trading_pb2.Batch.FromString(details[1])
            self.apply(team, batch, read_batch(batch, self.session.parser, team.name))
        elif kind == "step":
            self.step(*details)
        elif kind == "flow":
            self.session.feed_step(*details)
        elif kind == "model":
            symbol, node, latency, name, *fields = details
            self.session.feed_message(symbol, node, latency, _from_model(name, fields))
        elif kind == "speed":
            self.set_speed(details[0])
        elif kind == "hold":
            self.hold(*details)
        else:
            self.session.feed_row(details[0], _recorded(kind, *details[1:]))
        self.entries.clear()
        self.order_entry.addressed.clear()

    def apply(self, team: Team, batch: trading_pb2.Batch, commands: list[Command]) -> list[str]:
        """Gives the team's ids of the orders concerned."""
        data = batch.SerializeToString()
        self.entries.append(("batch", self.session.now, team.name, data))
        ids = self.order_entry.apply(team.orders, commands, batch.session)
        if batch.request_id:
            team.remember(batch, data, ids)
        return ids

    def step(self, verb: str, words: Any) -> None:
        """A scenario step from the control service."""
        self.order_entry.submit(self.session.parser.read(verb, words))
        self.entries.append(("step", self.session.now, verb, words))

    def _note_flow(self, verb: str, words: object) -> None:
        self.entries.append(("flow", self.session.now, verb, words))

    def _note_message(self, symbol: int, message: Message) -> None:
        fields: tuple[object, ...]
        if isinstance(message, NewOrder):
            terms = message.instructions.given
            fields = ("order", message.id, message.side, message.qty, message.price, terms)
        elif isinstance(message, Trade):
            fields = ("report", message.price, message.qty, message.exceptions)
        else:
            name = "cancel" if isinstance(message, Cancel) else "cancel_each"
            fields = (name, *arguments_of(message))
        now = self.session.now
        self.entries.append(("model", now, symbol, message.node, message.time - now, *fields))

    def _note_row(self, symbol: int, message: Message) -> None:
        address = [message.time, message.node, message.seq]
        fields: list[object]
        if isinstance(message, Trade):
            kind, fields = "print", [message.venue, message.price, message.qty, message.conditions]
        else:
            kind, fields = _ROW_NAMES[type(message)], [*arguments_of(message)]
        self.entries.append((kind, self.session.now, symbol, address, fields))
        self.touched[symbol] = max(message.time, self.touched.get(symbol, 0))

    def set_speed(self, speed: float) -> None:
        self.entries.append(("speed", self.session.now, speed))
        self.speed = speed

    def hold(self, team: str, session_name: str, held: bool) -> None:
        self.entries.append(("hold", self.session.now, team, session_name, held))
        (self.held.add if held else self.held.discard)((team, session_name))

    def _touch(self, symbol: int, events: list[Event]) -> None:
        self.touched.setdefault(symbol, 0)


def _recorded(kind: str, address: list[int], fields: list[Any]) -> Message:
    time, node, seq = address
    message: Message
    if kind == "print":
        message = recorded_trade(fields[0], time, *fields[1:])
    else:
        message = ROW_KINDS[kind](*fields)
    message.address(time, node, FEED, seq)
    return message


def _from_model(name: str, fields: list[Any]) -> Message:
    if name == "order":
        id, side, qty, price, terms = fields
        return NewOrder(id, side, qty, price, read_instructions(terms))
    if name == "report":
        return Trade(TRF, 0, fields[0], fields[1], fields[2], 0, 0)
    return Cancel(*fields) if name == "cancel" else CancelEach(*fields)
