"""The served market's whole state. It knows no socket and no wall clock.

Each thing that changes it is also put in `entries`, with the reports that came of it. A new one
that is given those to `redo` has the same books, queues and report numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from nmsim.gateway.commands import read_batch
from nmsim.gateway.fix_sessions import FixSessions
from nmsim.gateway.order_entry import Command, MassCancel, OrderEntry, ids_in
from nmsim.gateway.report_log import REPORTS_A_CHUNK
from nmsim.gateway.risk import RiskLimits
from nmsim.gateway.source_entries import ROWS, message_from, model_entry, row_entry, row_from
from nmsim.gateway.storage.segments import Entry
from nmsim.gateway.storage.setup import Setup
from nmsim.gateway.storage.store import Store
from nmsim.gateway.stored_orders import line_of, order_from
from nmsim.gateway.team import Team
from nmsim.inputs.errors import InputError
from nmsim.runtime import Runtime
from nmsim.session.session import Session
from nmsim.v1 import trading_pb2
from nmsim_core.model.events import Event
from nmsim_core.model.messages import Message
from nmsim_core.model.network import CLIENT


class ServedMarket:
    def __init__(self, setup: Setup, runtime: Runtime, store: Store) -> None:
        self.setup = setup
        self.store = store
        self.nodes = setup.cluster.names()
        self.session = session = Session(
            setup.cluster, runtime, setup.symbols, setup.opens(), not setup.recorded, setup.recorded
        )
        self.order_entry = OrderEntry(session, self.nodes, self._bring_back)
        self.teams: dict[str, Team] = {}
        self.entries: list[Entry] = []
        self.speed: float | None = None
        # Symbols whose books may change, and until when, for whoever publishes depth.
        self.touched: dict[int, int] = {}
        # The (team, session)s whose orders are to be cancelled on disconnect.
        self.held: set[tuple[str, str]] = set()
        # Gives the limits that a team is to have. While a journal is replayed, that decides.
        self.limits_of: Callable[[str], dict[str, int]] | None = None
        # While a journal's own reports are being checked, they take the place of new ones.
        self.holds_reports = False
        self.fix = FixSessions(store)
        # Turns what has happened into FIX messages, which go into the same record.
        self.before_record: Callable[[], None] | None = None
        self._published = self._no_inputs = self._recorded_inputs = 0
        # Each chunk of reports since the last record: its team, first number, count and bytes.
        self._unrecorded: list[tuple[str, int, int, bytes]] = []
        session.listeners += [self._touch, self.order_entry.hear]
        session.after_run = self._after_run
        session.on_step, session.on_row = self._note_flow, self._note_row
        session.on_message = self._note_message
        runtime.while_waiting(self.publish)

    def team(self, name: str) -> Team:
        if name not in self.teams:
            self.teams[name] = Team(name, self.store, self.session.states)
            self.order_entry.teams[name] = self.teams[name].orders
        return self.teams[name]

    def activity(self) -> int:
        """Its inputs, and whatever else has taken room: resends, and turns with no input."""
        return self.session.inputs + self._no_inputs

    def _after_run(self) -> None:
        self.order_entry.number()
        if self.order_entry.reports - self._published >= REPORTS_A_CHUNK:
            self.publish()  # they take less room that way

    def publish(self) -> None:
        """It may come before the journal's sync: no call runs until the turn has ended well."""
        if self.holds_reports:
            return
        pending, self.order_entry.pending = self.order_entry.pending, {}
        for name, latest in pending.items():
            team = self.teams[name]
            for count, data in team.serialised(latest):
                self._unrecorded.append((name, team.published + 1, count, data))
                team.reports.add(count, data)
        self._published = self.order_entry.reports

    def take_record(self) -> tuple[list[Entry], bool]:
        """All that has happened since the last one; and whether that includes a report."""
        self.publish()
        if self.before_record is not None:
            self.before_record()
        for key, session in self.fix.changed.items():
            self.entries.append(("fix", self.session.now, key, session.changes()))
        self.fix.changed.clear()
        record, reports, now = self.entries, self._unrecorded, self.session.now
        self.entries, self._unrecorded = [], []
        self._no_inputs += self.session.inputs == self._recorded_inputs
        self._recorded_inputs = self.session.inputs
        record.append(("clock", now, reports))
        return record, bool(reports)

    def arrival(self) -> int:
        """When all that users have sent since this was last asked will have arrived."""
        links, now = self.session.runtime.network.links[CLIENT], self.session.now
        latest = max((links[node].arrival(now) for node in self.order_entry.addressed), default=0)
        self.order_entry.addressed.clear()
        return latest

    def redo(self, kind: str, time: int, *details: Any) -> None:
        if time > self.session.now:
            self.session.advance(time)
        if kind == "batch":
            team, batch = self.team(details[0]), trading_pb2.Batch.FromString(details[1])
            self.apply(team, batch, self.read(team, batch))
        elif kind == "step":
            self.step(*details)
        elif kind == "flow":
            self.session.feed_step(*details)
        elif kind == "model":
            symbol, node, latency, name, *fields = details
            self.session.feed_message(symbol, node, latency, message_from(name, fields))
        elif kind in ROWS:
            self.session.feed_row(details[0], row_from(kind, *details[1:]))
        elif kind == "speed":
            self.set_speed(details[0])
        elif kind == "hold":
            self.hold(*details)
        elif kind == "limits":
            self.set_limits(self.team(details[0]), details[1])
        elif kind == "kill":
            self.kill(self.team(details[0]), details[1])
        elif kind == "fix":
            self.fix.redo(*details)
        elif kind == "recall":
            self._take_back(self.team(details[0]), details[1])
        else:
            raise InputError(f"the journal has an entry of a kind that is not known here: {kind}")
        self.order_entry.addressed.clear()

    def read(self, team: Team, batch: trading_pb2.Batch) -> list[Command]:
        """After this, every order that the commands name is among the team's recent ones."""
        commands = read_batch(batch, self.session.parser, team.name)
        ids = ids_in(commands)
        self._bring_back(team.name, team.orders.unknown(ids))
        if leaving := team.orders.leaving(ids):  # the last snapshot lacks these too
            self._take_back(team, {order.id: line_of(order) for order in leaving})
        return commands

    def _bring_back(self, name: str, ids: list[str]) -> None:
        if lines := self.store.orders(name, ids):
            self._take_back(self.teams[name], lines)

    def _take_back(self, team: Team, lines: dict[str, str]) -> None:
        """They are journalled, so that a day can be played from a snapshot without the store."""
        self.entries.append(("recall", self.session.now, team.name, lines))
        for id, line in lines.items():
            order = team.orders.recent.setdefault(id, order_from(id, line))
            self.session.remember(team.orders.market_id(id), order.destination)

    def apply(self, team: Team, batch: trading_pb2.Batch, commands: list[Command]) -> list[str]:
        """Gives the team's ids of the orders concerned."""
        if self.limits_of is not None:
            self.set_limits(team, self.limits_of(team.name))
        data = batch.SerializeToString()
        self.entries.append(("batch", self.session.now, team.name, data))
        inputs = self.session.inputs
        ids = self.order_entry.apply(team.risk, commands, batch.session)
        self._no_inputs += max(len(commands) + inputs - self.session.inputs, 0)
        if batch.request_id:
            team.remember(batch, data, ids)
        return ids

    def set_limits(self, team: Team, limits: dict[str, int]) -> None:
        if limits != team.risk.limits.given:
            self.entries.append(("limits", self.session.now, team.name, limits))
            team.risk.limits = RiskLimits(limits)

    def kill(self, team: Team, killed: bool) -> int:
        """Or release it. Gives the number of orders that it has sent a cancel for."""
        self.entries.append(("kill", self.session.now, team.name, killed))
        team.risk.killed = killed
        everything: list[Command] = [MassCancel(None, None, None, None)] if killed else []
        return len(self.order_entry.apply(team.risk, everything, ""))

    def step(self, verb: str, words: Any) -> None:
        """A scenario step from the control service."""
        self.order_entry.submit(self.session.parser.read(verb, words))
        self.entries.append(("step", self.session.now, verb, words))

    def _note_flow(self, verb: str, words: object) -> None:
        self.entries.append(("flow", self.session.now, verb, words))

    def _note_message(self, symbol: int, message: Message) -> None:
        self.entries.append(model_entry(self.session.now, symbol, message))

    def _note_row(self, symbol: int, message: Message) -> None:
        self.entries.append(row_entry(self.session.now, symbol, message))
        self.touched[symbol] = max(message.time, self.touched.get(symbol, 0))

    def set_speed(self, speed: float) -> None:
        self.entries.append(("speed", self.session.now, speed))
        self.speed = speed

    def hold(self, team: str, session_name: str, held: bool) -> None:
        self.entries.append(("hold", self.session.now, team, session_name, held))
        (self.held.add if held else self.held.discard)((team, session_name))

    def _touch(self, symbol: int, events: list[Event]) -> None:
        self.touched.setdefault(symbol, 0)
