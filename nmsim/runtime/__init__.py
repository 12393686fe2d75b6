"""Where the nodes run. Every runtime gives the same events for the same input."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from nmsim.inputs.cluster import Cluster
from nmsim.inputs.errors import FieldError
from nmsim.inputs.schema import one_of
from nmsim.routing.planner import BUILT_IN, RouterChoice
from nmsim.runtime.builder import Depth
from nmsim.runtime.embedded import Embedded
from nmsim_core.model.messages import Message
from nmsim_core.model.network import Network
from nmsim_core.model.security import Security
from nmsim_core.scheduling.host import Host, Listener
from nmsim_core.scheduling.scheduler import Scheduler

RUNTIMES = ("embedded", "ray")


class Runtime(Protocol):
    network: Network

    @property
    def host(self) -> Host | None:
        """The nodes, if every one is in this process."""

    @property
    def horizon(self) -> int:
        """When everything sent so far will have arrived."""

    def post(self, symbol: int, message: Message) -> None:
        """An addressed message, due after the last `until`."""

    def run(self, until: int, listener: Listener) -> None:
        """Tell of each symbol's events up to and including `until`, in order of symbol."""

    def add(self, security: Security, now: int) -> None:
        """Open the next symbol; they are numbered from 0."""

    def relink(self, sender: int, to: int, latency: int, now: int) -> None: ...

    def next_time(self) -> int:
        """No node acts before this."""

    def depth(self, symbols: list[int], levels: int) -> list[Depth]:
        """A look at the books' displayed size, which changes nothing."""

    def capture(self) -> list[bytes]:
        """Each process's schedulers, by symbol, pickled. It changes nothing."""

    def restore(self, change: Callable[[int, Scheduler], None]) -> None:
        """Before the first run: have each symbol's schedulers changed, wherever they are."""

    def while_waiting(self, task: Callable[[], None]) -> None:
        """Have `chore` called whenever other processes are at work and this one is not."""

    def deploy(self) -> None:
        """Move the nodes, in whatever state they have reached, to where they are to run."""

    def close(self) -> None: ...


def open_runtime(
    cluster: Cluster,
    runtime: str,
    ray_address: str | None = None,
    deploy: bool = True,
    router: RouterChoice = BUILT_IN,
) -> Runtime:
    if runtime not in RUNTIMES:
        raise FieldError(one_of(runtime, RUNTIMES, "runtime"), "runtime")
    if runtime == "embedded":
        if ray_address:
            raise FieldError("it needs the runtime ray", "ray_address")
        return Embedded(cluster, router)
    from nmsim.runtime.by_venue import ByVenue

    by_venue = ByVenue(cluster, ray_address or cluster.ray_address, router)
    if deploy:
        by_venue.deploy()
    return by_venue
