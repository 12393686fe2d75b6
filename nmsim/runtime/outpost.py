"""Some of the nodes, for every symbol: what one actor holds, or the driver.

It knows nothing of Ray. A round comes in as bytes and its result goes out as bytes.
"""

from __future__ import annotations

from typing import Any

import msgspec

from nmsim.cluster import Cluster
from nmsim.runtime import wire
from nmsim.runtime.assembly import Assembly
from nmsim_core.scheduler import Scheduler
from nmsim_core.security import Security

# (symbol, run until, messages, notices)
Work = tuple[int, int, list[wire.Row], list[wire.Row]]


class Outpost:
    def __init__(self, cluster: Cluster, nodes: list[int]) -> None:
        self.assembly = Assembly(cluster, nodes)
        self.schedulers: list[Scheduler] = []

    def set_up(self, changes: list[tuple[Any, ...]]) -> None:
        for kind, *arguments in changes:
            if kind == "add":
                security, now = arguments
                self.schedulers.append(self.assembly.build(Security(*security), now))
            else:
                self.assembly.network.relink(*arguments)

    def work(
        self, symbol: int, until: int, messages: list[wire.Row], notices: list[wire.Row]
    ) -> Scheduler:
        scheduler = self.schedulers[symbol]
        for row in notices:
            scheduler.tune_in(wire.from_row(row))
        for row in messages:
            scheduler.post(wire.from_row(row))
        scheduler.run(until)
        return scheduler


class NodeActor:
    """The class of every venue's actor, and the SIP's. One actor may serve several markets."""

    def __init__(self) -> None:
        self._markets: dict[int, Outpost] = {}

    def open(self, market: int, cluster: bytes, node: int) -> None:
        self._markets[market] = Outpost(msgspec.msgpack.decode(cluster, type=Cluster), [node])

    def close(self, market: int) -> None:
        self._markets.pop(market, None)

    def round(self, market: int, batch: bytes) -> bytes:
        outpost = self._markets[market]
        changes, work = wire.unpack(batch)
        outpost.set_up(changes)
        results = []
        for symbol, until, messages, notices in work:
            scheduler = outpost.work(symbol, until, messages, notices)
            results.append(
                (
                    symbol,
                    scheduler.next_time(),
                    scheduler.watching(),
                    scheduler.horizon(),
                    [wire.to_row(message) for message in scheduler.outbox],
                    [(notice.urgent(), wire.to_row(notice)) for notice in scheduler.published],
                    [wire.to_row(event) for event in scheduler.events],
                )
            )
            scheduler.outbox, scheduler.published, scheduler.events = [], [], []
        return wire.pack(results)
