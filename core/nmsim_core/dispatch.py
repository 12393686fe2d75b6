"""The users' end of the market: its clock, the stamping of requests, and what came of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from nmsim_core.events import Event
from nmsim_core.host import Host
from nmsim_core.messages import Message
from nmsim_core.network import CLIENT, Network
from nmsim_core.picture import Picture


class Nodes(Protocol):
    """All the nodes of all the symbols, wherever they are."""

    @property
    def horizon(self) -> int:
        """When everything sent so far will have arrived."""

    def post(self, symbol: int, message: Message) -> None:
        """An addressed message, due after the last `until`."""

    def run(self, until: int) -> list[tuple[int, list[Event]]]:
        """Each symbol's events up to and including `until`, in order of symbol."""


class Dispatcher:
    def __init__(
        self, nodes: Nodes, network: Network, now: int, listener: Callable[[int, list[Event]], None]
    ) -> None:
        self.nodes = nodes
        # The same, where they are all here: compiled code then calls it directly.
        self.host = nodes if isinstance(nodes, Host) else None
        self.links = network.links[CLIENT]
        self.now = now
        self.listener = listener
        self.inputs = 0
        self.sent = 0

    def send(self, symbol: int, node: int, message: Message) -> None:
        self.inputs += 1
        self.sent += 1
        message.address(self.links[node].arrival(self.now), node, CLIENT, self.sent)
        if self.host is not None:
            self.host.post(symbol, message)
        else:
            self.nodes.post(symbol, message)

    def step(self, symbol: int, node: int, message: Message) -> None:
        self.send(symbol, node, message)
        self.settle()

    def run(self, until: int) -> None:
        self.now = until
        host = self.host
        for symbol, events in self.nodes.run(until) if host is None else host.run(until):
            self.listener(symbol, events)

    def settle(self) -> None:
        """Run until no message is in flight. Timers are not waited for."""
        host = self.host
        while (horizon := self.nodes.horizon if host is None else host.horizon) > self.now:
            self.run(horizon)


class History:
    """Every event so far, with its symbol, and the pictures that they add up to."""

    def __init__(self) -> None:
        # Two flat lists: a container for each step would keep the garbage collector busy.
        self.events: list[Event] = []
        self.symbols: list[int] = []
        self.pictures: list[Picture] = []

    def note(self, symbol: int, events: list[Event]) -> None:
        self.pictures[symbol].update(events)
        for event in events:
            self.events.append(event)
            self.symbols.append(symbol)
