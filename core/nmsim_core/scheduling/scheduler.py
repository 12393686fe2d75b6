"""Delivers one symbol's messages to the nodes that live in this process.

Embedded, that is all of them. In a Ray actor it is one, and the rest goes to `outbox`.

The SIP's messages are not sent one by one. They go on a shared tape, and each follower reads up to
the present just before it next acts. Only a follower that is watching, or that is owed an urgent
notice, is woken on time. To the node the two cannot be told apart.
"""

from __future__ import annotations

from typing import Final

from mypy_extensions import mypyc_attr

from nmsim_core.model.messages import Message, Timer
from nmsim_core.model.network import CLIENT, SIP, Network
from nmsim_core.model.state import State
from nmsim_core.model.tape import TapeMessage
from nmsim_core.scheduling.agent import Delayed, arrival_of, is_for_users, turn_of
from nmsim_core.scheduling.event_queue import EventQueue
from nmsim_core.scheduling.node import Node, Port

_TAPE_LENGTH: Final = 32


class _NodeSlot(State):
    """A node, and how much of the tape it has heard."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.heard = 0
        self.owed = 0
        self.wake_set = False


@mypyc_attr(acyclic=True)
class Wake(Message):
    """Brings a follower up to date, or carries a notice to a node that does not follow."""

    def __init__(self, time: int, node: int, seq: int, item: TapeMessage | None) -> None:
        self.time = time
        self.node = node
        self.sender = SIP
        self.seq = seq
        self.item = item


class Scheduler(Port):
    def __init__(self, network: Network, now: int, distributed: bool) -> None:
        super().__init__(network)
        self.now = now
        self.distributed = distributed
        self.slots: list[_NodeSlot | None] = [None for _ in network.names]
        self.followers: list[_NodeSlot] = []
        self.others: list[_NodeSlot] = []
        self.messages = EventQueue()
        # Kept apart, so that the heap that every message passes through stays tiny.
        self.timers = EventQueue()
        self.tape: list[TapeMessage] = []
        self.tape_links = network.links[SIP]
        self.trim_at = _TAPE_LENGTH
        self.outbox: list[Message] = []
        self.published: list[TapeMessage] = []
        self.last_arrival = now
        self.last_published = 0
        self.has_agent = False
        self.relayed = 0

    def add(self, node: Node) -> None:
        slot = _NodeSlot(node)
        self.slots[node.index] = slot
        self.has_agent = self.has_agent or node.index == CLIENT
        if node.follows_tape:
            self.followers.append(slot)
        elif node.index != SIP:
            self.others.append(slot)

    def nodes(self) -> list[Node]:
        return [slot.node for slot in self.slots if slot is not None]

    def owed_to(self, node: Node) -> tuple[list[Message], list[TapeMessage]]:
        """What is on its way to a node, and what it has yet to hear of the tape."""
        slot = self.slots[node.index]
        assert slot is not None
        messages = [
            each
            for each in self.messages.waiting() + self.timers.waiting()
            if each.node == node.index and not (isinstance(each, Wake) and each.item is None)
        ]
        return messages, self.tape[slot.heard :] if node.follows_tape else []

    def take_over(
        self,
        nodes: list[Node],
        owed: list[tuple[list[Message], list[TapeMessage]]],
        now: int,
        horizon: int,
    ) -> None:
        """Put these nodes in place of its own. They may come from any other placement."""
        self.followers, self.others, self.tape = [], [], []
        self.events, self.outbox, self.published = [], [], []
        self.messages, self.timers = EventQueue(), EventQueue()
        self.now, self.last_arrival, self.last_published = now, max(now, horizon), 0
        for node in nodes:
            self.add(node)
        for messages, unheard in owed:
            if len(unheard) > len(self.tape):
                self.tape = list(unheard)
            for message in messages:
                self.post(message)
        self.trim_at = len(self.tape) + _TAPE_LENGTH
        urgent = max([place + 1 for place, item in enumerate(self.tape) if item.urgent()] + [0])
        for place, node in enumerate(nodes):
            slot = self.slots[node.index]
            if slot is not None and node.follows_tape:
                slot.heard, slot.owed = len(self.tape) - len(owed[place][1]), urgent
                if node.watching or slot.owed > slot.heard:
                    self._set_wake(slot)

    def post(self, message: Message) -> None:
        if isinstance(message, Timer):
            self.timers.push(message)
            return
        if message.time > self.last_arrival:
            self.last_arrival = message.time
        if self.slots[message.node] is None:
            self.outbox.append(message)
        else:
            self.messages.push(message)

    def broadcast(self, item: TapeMessage) -> None:
        self.last_published = item.time
        if self.distributed:
            self.published.append(item)
        self.add_to_tape(item)

    def add_to_tape(self, item: TapeMessage) -> None:
        """Put a message of the SIP's on this process's tape."""
        self.tape.append(item)
        urgent = item.urgent()
        for slot in self.followers:
            if urgent:
                slot.owed = len(self.tape)
            if (urgent or slot.node.watching) and not slot.wake_set:
                self._catch_up(slot)
                self._set_wake(slot)
        if urgent:
            for slot in self.others:
                node = slot.node.index
                arrival = self.tape_links[node].arrival(item.time)
                self.messages.push(Wake(arrival, node, item.seq, item))
        if len(self.tape) >= self.trim_at:
            self._trim()

    def next_time(self) -> int:
        return min(self.messages.next_time, self.timers.next_time)

    def watching(self) -> bool:
        return any(slot.node.watching for slot in self.followers)

    def horizon(self) -> int:
        """When everything sent so far will have arrived."""
        horizon = self.last_arrival
        if self.last_published:
            horizon = max(horizon, self.network.heard_by_all(self.last_published))
            self.last_arrival = horizon
            self.last_published = 0
        return horizon

    def run(self, until: int) -> None:
        """Deliver everything due up to and including `until`."""
        while True:
            if self.timers.next_time <= until:
                self.messages.push(self.timers.pop())
                continue
            if self.messages.next_time > until:
                break
            self._deliver(self.messages.pop())
        if until > self.now:
            self.now = until

    def _deliver(self, message: Message) -> None:
        self.now = message.time
        slot = self.slots[message.node]
        assert slot is not None
        node = slot.node
        before = len(self.events)
        if node.follows_tape and slot.heard < len(self.tape):
            self._catch_up(slot)
        node.now = message.time
        if not isinstance(message, Wake):
            node.receive(message)
        elif message.item is None:
            slot.wake_set = False
        else:
            node.hear(message.item)
        if (node.watching or slot.owed > slot.heard) and not slot.wake_set:
            self._set_wake(slot)
        if self.has_agent:
            self._relay(before)

    def _relay(self, start: int) -> None:
        """Send the agent the reports and the depth among the latest events."""
        for event in self.events[start:]:
            if not isinstance(event, TapeMessage) and is_for_users(event):
                self.relayed += 1
                delayed = Delayed(event)
                delayed.address(
                    arrival_of(event, self.network), CLIENT, turn_of(event), self.relayed
                )
                self.post(delayed)

    def _catch_up(self, slot: _NodeSlot) -> None:
        node = slot.node
        link = self.tape_links[node.index]
        # Usually all of it is long past, and none of it needs its own arrival time.
        passive = not node.watching and slot.owed <= slot.heard
        past = self.now - link.longest if passive else 0
        while slot.heard < len(self.tape):
            item = self.tape[slot.heard]
            if item.time <= past:
                slot.heard += 1
                node.hear(item)
                continue
            arrival = link.arrival(item.time)
            if arrival > self.now:
                return
            slot.heard += 1
            node.now = arrival
            node.hear(item)

    def _set_wake(self, slot: _NodeSlot) -> None:
        if slot.heard < len(self.tape):
            node = slot.node.index
            arrival = self.tape_links[node].arrival(self.tape[slot.heard].time)
            slot.wake_set = True
            self.messages.push(Wake(arrival, node, 0, None))

    def _trim(self) -> None:
        done = len(self.tape)
        for slot in self.followers:
            if not slot.wake_set:
                self._catch_up(slot)
            done = min(done, slot.heard)
        del self.tape[:done]
        for slot in self.followers:
            slot.heard -= done
            slot.owed -= done
        self.trim_at = len(self.tape) + _TAPE_LENGTH
