"""Every node in the caller's process."""

from __future__ import annotations

import pickle
from collections.abc import Callable

from nmsim.inputs.cluster import Cluster
from nmsim.routing.planner import BUILT_IN, RouterChoice
from nmsim.runtime.builder import Depth, NodeBuilder, depth_in
from nmsim_core.model.messages import Message
from nmsim_core.model.security import Security
from nmsim_core.scheduling.host import Host, Listener
from nmsim_core.scheduling.scheduler import Scheduler


class Embedded:
    def __init__(self, cluster: Cluster, router: RouterChoice = BUILT_IN) -> None:
        self._builder = NodeBuilder(cluster, None, router)
        self.network = self._builder.network
        self.host = Host()

    @property
    def horizon(self) -> int:
        return self.host.horizon

    def add(self, security: Security, now: int) -> None:
        self.host.add(self._builder.build(security, now))

    def post(self, symbol: int, message: Message) -> None:
        self.host.post(symbol, message)

    def relink(self, sender: int, to: int, latency: int, now: int) -> None:
        self.network.relink(sender, to, latency, now)

    def next_time(self) -> int:
        return self.host.next_time()

    def run(self, until: int, listener: Listener) -> None:
        self.host.run(until, listener)

    def depth(self, symbols: list[int], levels: int) -> list[Depth]:
        return depth_in(self.host.schedulers, symbols, levels)

    def capture(self) -> list[bytes]:
        return [pickle.dumps(self.host.schedulers)]

    def restore(self, change: Callable[[int, Scheduler], None]) -> None:
        for symbol, scheduler in enumerate(self.host.schedulers):
            change(symbol, scheduler)

    def while_waiting(self, task: Callable[[], None]) -> None:
        """It never waits."""

    def deploy(self) -> None:
        """It is already where it runs."""

    def close(self) -> None:
        """There is nothing to free."""
