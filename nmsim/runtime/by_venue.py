"""Ray, by venue. The router and the quote-only venues stay in the driver.

Time advances in rounds. A group may run a symbol up to the first moment at which anything that
another group could still send might reach it. So every node sees its messages in the same order
as it would embedded. A round carries every symbol's window, and leaves idle actors out.
"""

from __future__ import annotations

import pickle
from collections import defaultdict
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from nmsim.inputs.cluster import Cluster
from nmsim.inputs.errors import InputError
from nmsim.routing.planner import RouterChoice
from nmsim.runtime import wire
from nmsim.runtime.actors import Actors, InProcess, OnRay
from nmsim.runtime.builder import Depth, depth_in
from nmsim.runtime.node_group import NodeGroup, Work
from nmsim_core.model.events import Event
from nmsim_core.model.messages import Message
from nmsim_core.model.network import ROUTER, SIP
from nmsim_core.model.security import Security
from nmsim_core.model.times import NEVER
from nmsim_core.scheduling.host import Listener
from nmsim_core.scheduling.scheduler import Scheduler

# Tape messages that an idle group may be behind by before it is brought up to date anyway.
_MOST_UNHEARD = 2000


class _Symbol:
    """What the driver knows of one symbol at each group, and what is waiting to go there."""

    def __init__(self, follows: list[bool], now: int) -> None:
        self.follows = follows
        self.next_time = [now for _ in follows]
        self.watching = [False for _ in follows]
        self.messages: list[list[bytes]] = [[] for _ in follows]
        self.tape: list[list[bytes]] = [[] for _ in follows]
        self.unheard = [0 for _ in follows]


class ByVenue:
    def __init__(self, cluster: Cluster, ray_address: str | None, router: RouterChoice) -> None:
        self._cluster = cluster
        books = sorted(cluster.nodes(False, book=True) + cluster.nodes(True, book=True))
        # A recording may bring a dozen more venues, which are not worth an actor each.
        remote = [SIP, *(node for node in books if not cluster.venue(node).stands_in())]
        others = cluster.nodes(False) + cluster.nodes(True)
        local = [ROUTER, *(node for node in others if node not in remote)]
        self._groups = [*([node] for node in remote), local]
        self._driver = len(remote)
        self._group_of = {node: group for group, nodes in enumerate(self._groups) for node in nodes}
        self._local = NodeGroup(cluster, local, router)
        self.network = self._local.builder.network
        self._least = [
            [
                min(self.network.link(a, b).latency for a in here for b in there)
                for there in self._groups
            ]
            for here in self._groups
        ]
        self._lookahead = _shortest_paths(self._least)
        self._changes: list[list[tuple[Any, ...]]] = [[] for _ in remote]
        self._symbols: list[_Symbol] = []
        self._due: list[int] = []
        # By symbol, what users have sent since the last run.
        self._posted: defaultdict[int, list[Message]] = defaultdict(list)
        self._ray_address = ray_address
        self._actors: Actors | None = InProcess(
            [NodeGroup(cluster, [node]).checkpoint() for node in remote]
        )
        self._while_waiting: Callable[[], None] | None = None
        self.horizon = 0
        self.host = None

    def while_waiting(self, task: Callable[[], None]) -> None:
        self._while_waiting = task

    def deploy(self) -> None:
        names = [self.network.names[nodes[0]] for nodes in self._groups[: self._driver]]
        self._actors = OnRay(
            names, self._ask(range(self._driver), "checkpoint", b""), self._ray_address
        )

    def depth(self, symbols: list[int], levels: int) -> list[Depth]:
        answers = self._ask(range(1, self._driver), "depth", wire.pack((symbols, levels)))
        found = [each for answer in answers for each in wire.unpack(answer)]
        found += depth_in(self._local.schedulers, symbols, levels)
        return sorted((symbol, node, bids, asks) for symbol, node, bids, asks in found)

    def capture(self) -> list[bytes]:
        self._hand_over()
        return [
            *self._ask(range(self._driver), "capture", b""),
            pickle.dumps(self._local.schedulers),
        ]

    def restore(self, change: Callable[[int, Scheduler], None]) -> None:
        self._hand_over()
        self._symbols = [_Symbol(state.follows, 0) for state in self._symbols]
        groups = list(map(pickle.loads, self._ask(range(self._driver), "checkpoint", b"")))
        for group in (*groups, self._local):
            for symbol, scheduler in enumerate(group.schedulers):
                change(symbol, scheduler)
        self._actors = InProcess([group.checkpoint() for group in groups])
        self._hand_over()

    def _hand_over(self) -> None:
        """Give every group all that waits for it, and let none of them act."""
        self._forward_posted()
        plan: list[list[Work]] = [[] for _ in self._groups]
        for symbol, state in enumerate(self._symbols):
            for group, work in enumerate(plan):
                work.append((symbol, 0, state.messages[group], state.tape[group]))
                state.messages[group], state.tape[group], state.unheard[group] = [], [], 0
        self._round(self._open_actors(), plan, {})
        self._due = [min(state.next_time) for state in self._symbols]

    def _ask(self, groups: range, method: str, argument: bytes) -> list[bytes]:
        actors = self._open_actors()
        calls = [(group, actors.start(group, method, argument)) for group in groups]
        return [actors.finish(group, call) for group, call in calls]

    def _open_actors(self) -> Actors:
        if self._actors is None:
            raise InputError("this market has been closed")
        return self._actors

    def add(self, security: Security, now: int) -> None:
        trading = {ROUTER, *self._cluster.nodes(security.option)}
        self._symbols.append(_Symbol([nodes[0] in trading for nodes in self._groups], now))
        self._due.append(now)
        self._change(("add", pickle.dumps(security), now))

    def relink(self, sender: int, to: int, latency: int, now: int) -> None:
        self._change(("relink", sender, to, latency, now))
        if sender in self._group_of and to in self._group_of:
            row, group = self._least[self._group_of[sender]], self._group_of[to]
            row[group] = min(row[group], latency)
            self._lookahead = _shortest_paths(self._least)

    def _change(self, change: tuple[Any, ...]) -> None:
        self._local.set_up([change])
        for changes in self._changes:
            changes.append(change)

    def post(self, symbol: int, message: Message) -> None:
        if message.time > self.horizon:
            self.horizon = message.time
        self._posted[symbol].append(message)

    def _forward_posted(self) -> None:
        while self._posted:
            symbol, messages = self._posted.popitem()
            self._forward(symbol, wire.pack_by_node(messages))

    def next_time(self) -> int:
        self._forward_posted()
        return min(self._due, default=NEVER)

    def run(self, until: int, listener: Listener) -> None:
        actors = self._open_actors()
        self._forward_posted()
        happened: dict[int, list[Event]] = {}
        due = [symbol for symbol, time in enumerate(self._due) if time <= until]
        while due:
            self._round(actors, self._plan(due, until), happened)
            for symbol in due:
                self._due[symbol] = min(self._symbols[symbol].next_time)
            due = [symbol for symbol in due if self._due[symbol] <= until]
        for symbol, events in sorted(happened.items()):
            events.sort(key=attrgetter("time", "node"))
            listener(symbol, events)

    def _plan(self, symbols: list[int], until: int) -> list[list[Work]]:
        plan: list[list[Work]] = [[] for _ in self._groups]
        for symbol in symbols:
            state = self._symbols[symbol]
            active = [(group, time) for group, time in enumerate(state.next_time) if time <= until]
            for group, time in enumerate(state.next_time):
                behind = state.unheard[group] > _MOST_UNHEARD
                if time > until and not behind:
                    continue
                safe = min(
                    until, min(at + self._lookahead[other][group] for other, at in active) - 1
                )
                if time <= safe or behind:
                    plan[group].append((symbol, safe, state.messages[group], state.tape[group]))
                    state.messages[group], state.tape[group], state.unheard[group] = [], [], 0
        return plan

    def _round(
        self, actors: Actors, plan: list[list[Work]], happened: dict[int, list[Event]]
    ) -> None:
        calls = {}
        for group, work in enumerate(plan[: self._driver]):
            if work:
                calls[group] = actors.start(group, "round", wire.pack((self._changes[group], work)))
                self._changes[group] = []
        sent: list[tuple[int, list[wire.PackedMessages], wire.PackedTape | None]] = []
        for symbol, until, messages, tape in plan[self._driver]:
            scheduler = self._local.work(symbol, until, messages, tape)
            self._note(
                symbol,
                self._driver,
                scheduler.next_time(),
                scheduler.watching(),
                scheduler.horizon(),
            )
            sent.append((symbol, wire.pack_by_node(scheduler.outbox), None))
            if scheduler.events:
                happened.setdefault(symbol, []).extend(scheduler.events)
            scheduler.outbox, scheduler.events = [], []
        if calls and self._while_waiting is not None:
            self._while_waiting()
        for group, call in calls.items():
            result = actors.finish(group, call)
            for symbol, time, watching, horizon, outbox, published, events in wire.unpack(result):
                self._note(symbol, group, time, watching, horizon)
                sent.append((symbol, outbox, published))
                if events:
                    happened.setdefault(symbol, []).extend(wire.unpack_events(events))
        # Only now, when every group's own next time is known, can new messages bring it forward.
        for symbol, outbox, published in sent:
            self._forward(symbol, outbox)
            if published is not None:
                self._broadcast(symbol, published)

    def _note(self, symbol: int, group: int, next_time: int, watching: bool, horizon: int) -> None:
        state = self._symbols[symbol]
        state.next_time[group], state.watching[group] = next_time, watching
        self.horizon = max(self.horizon, horizon)

    def _forward(self, symbol: int, pack_by_node: list[wire.PackedMessages]) -> None:
        state = self._symbols[symbol]
        for node, time, messages in pack_by_node:
            group = self._group_of[node]
            state.messages[group].append(messages)
            if time < state.next_time[group]:
                state.next_time[group] = time
                self._due[symbol] = min(self._due[symbol], time)

    def _broadcast(self, symbol: int, pack_tape: wire.PackedTape) -> None:
        state = self._symbols[symbol]
        count, first, first_urgent, tape = pack_tape
        for group in range(1, len(self._groups)):
            if state.follows[group] or first_urgent < NEVER:
                state.tape[group].append(tape)
                state.unheard[group] += count
            soonest = (first if state.watching[group] else first_urgent) + self._least[0][group]
            state.next_time[group] = min(state.next_time[group], soonest)

    def close(self) -> None:
        if self._actors is not None:
            self._actors.close()
            self._actors = None


def _shortest_paths(least: list[list[int]]) -> list[list[int]]:
    """The least time from each group to each, by any route; to itself, by way of another."""
    groups = range(len(least))
    paths = [[NEVER if a == b else least[a][b] for b in groups] for a in groups]
    for via in groups:
        for a in groups:
            for b in groups:
                paths[a][b] = min(paths[a][b], paths[a][via] + paths[via][b])
    return paths
