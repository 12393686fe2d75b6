"""Some of the nodes, for every symbol: what one actor holds, or the driver.

It knows nothing of Ray. A round comes in as bytes and its result goes out as bytes.
"""

from __future__ import annotations

import pickle
from typing import Any

from nmsim.inputs.cluster import Cluster
from nmsim.routing.planner import BUILT_IN, RouterChoice
from nmsim.runtime import wire
from nmsim.runtime.builder import NodeBuilder, depth_in
from nmsim_core.scheduling.scheduler import Scheduler

# (symbol, run until, packed messages, packed tape)
Work = tuple[int, int, list[bytes], list[bytes]]


class NodeGroup:
    def __init__(self, cluster: Cluster, nodes: list[int], router: RouterChoice = BUILT_IN) -> None:
        self.builder = NodeBuilder(cluster, nodes, router)
        self.schedulers: list[Scheduler] = []

    def checkpoint(self) -> bytes:
        """Only ever handed between the processes of one run, and never stored."""
        return pickle.dumps(self)

    def set_up(self, changes: list[tuple[Any, ...]]) -> None:
        for kind, *arguments in changes:
            if kind == "add":
                security, now = arguments
                self.schedulers.append(self.builder.build(pickle.loads(security), now))
            else:
                self.builder.network.relink(*arguments)

    def work(self, symbol: int, until: int, messages: list[bytes], tape: list[bytes]) -> Scheduler:
        scheduler = self.schedulers[symbol]
        for packed in tape:
            for item in wire.unpack_events(packed):
                scheduler.add_to_tape(item)
        for packed in messages:
            for message in wire.unpack_events(packed):
                scheduler.post(message)
        scheduler.run(until)
        return scheduler


class NodeActor:
    """The class of every venue's actor, and the SIP's. One actor may serve several markets.

    It answers None for a market that it does not know: it has replaced an actor that died.
    """

    def __init__(self) -> None:
        self._markets: dict[int, NodeGroup] = {}

    def restore(self, market: int, checkpoint: bytes, rounds: list[bytes]) -> bool:
        self._markets[market] = pickle.loads(checkpoint)
        for batch in rounds:
            self.round(market, batch)
        return True

    def checkpoint(self, market: int, _: bytes) -> bytes | None:
        return self._markets[market].checkpoint() if market in self._markets else None

    def capture(self, market: int, _: bytes) -> bytes | None:
        return pickle.dumps(self._markets[market].schedulers) if market in self._markets else None

    def depth(self, market: int, question: bytes) -> bytes | None:
        if market not in self._markets:
            return None
        return wire.pack(depth_in(self._markets[market].schedulers, *wire.unpack(question)))

    def close(self, market: int) -> None:
        self._markets.pop(market, None)

    def round(self, market: int, batch: bytes) -> bytes | None:
        group = self._markets.get(market)
        if group is None:
            return None
        changes, work = wire.unpack(batch)
        group.set_up(changes)
        results = []
        for symbol, until, messages, tape in work:
            scheduler = group.work(symbol, until, messages, tape)
            results.append(
                (
                    symbol,
                    scheduler.next_time(),
                    scheduler.watching(),
                    scheduler.horizon(),
                    wire.pack_by_node(scheduler.outbox),
                    wire.pack_tape(scheduler.published) if scheduler.published else None,
                    wire.pack_events(scheduler.events) if scheduler.events else None,
                )
            )
            scheduler.outbox, scheduler.published, scheduler.events = [], [], []
        return wire.pack(results)
