"""The Ray actors of one market: one for each venue with a book, and one for the SIP."""

from __future__ import annotations

import itertools
import uuid
from typing import Any

import msgspec

from nmsim.cluster import Cluster
from nmsim.errors import PlacementError
from nmsim.runtime.local_ray import connect
from nmsim.runtime.outpost import NodeActor

# Actors go by their node's name. The namespace keeps two programs on one cluster apart.
NAMESPACE = f"nmsim-{uuid.uuid4().hex[:8]}"

# Starting an actor takes seconds, so they outlive a market and serve the program's next.
_running: dict[str, Any] = {}
_markets = itertools.count()


class Actors:
    def __init__(self, cluster: Cluster, nodes: list[int], ray_address: str | None) -> None:
        self._ray = connect(ray_address)
        self._market = next(_markets)
        names = cluster.names()
        self._names = [names[node] for node in nodes]
        self._handles = [self._actor(name) for name in self._names]
        packed = msgspec.msgpack.encode(cluster)
        self._collect(
            {
                place: handle.open.remote(self._market, packed, node)
                for place, (handle, node) in enumerate(zip(self._handles, nodes, strict=True))
            }
        )

    def _actor(self, name: str) -> Any:
        key = f"{self._ray.get_runtime_context().get_worker_id()}/{name}"
        if key not in _running:
            # No whole CPU: five of them must fit on a laptop.
            remote = self._ray.remote(num_cpus=0)(NodeActor)
            _running[key] = remote.options(name=name, namespace=NAMESPACE).remote()
        return _running[key]

    def start_round(self, place: int, batch: bytes) -> Any:
        return self._handles[place].round.remote(self._market, batch)

    def finish_round(self, calls: dict[int, Any]) -> dict[int, bytes]:
        return self._collect(calls)

    def _collect(self, calls: dict[int, Any]) -> dict[int, Any]:
        results = {}
        for place, call in calls.items():
            try:
                results[place] = self._ray.get(call)
            except self._ray.exceptions.RayActorError as error:
                raise PlacementError(f"the actor {self._names[place]} has died") from error
        return results

    def close(self) -> None:
        handles, self._handles = self._handles, []
        if self._ray.is_initialized():
            for handle in handles:
                handle.close.remote(self._market)
