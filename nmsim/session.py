"""A market's clock, over a runtime. Requests are stamped here, and events come back here."""

from __future__ import annotations

from collections.abc import Callable

from nmsim.clerk import EVERY_SYMBOL, Clerk, Relink, Request
from nmsim.cluster import Cluster, Symbol
from nmsim.errors import FieldError
from nmsim.runtime import Runtime
from nmsim.values import MAX_DURATION
from nmsim_core.events import Event
from nmsim_core.messages import Control, Message
from nmsim_core.network import CLIENT
from nmsim_core.times import CLOSING, DAY, clock, next_session

DEFAULT_DATE = "2016-11-01"
DEFAULT_START = "10:00:00"

# Given a symbol's number and its new events, in order.
Listener = Callable[[int, list[Event]], None]


def time_meant(moment: int, now: int, last_set: int) -> int:
    """What `until` means. Steps take a little time, so the time last asked for is still now."""
    time = moment if moment >= DAY else now - now % DAY + moment
    if time < last_set and moment < DAY and now % DAY >= CLOSING:
        time = next_session(now) + moment
    if time < last_set:
        raise FieldError(
            f"the clock is already at {clock(now)[:8]}; before 16:00, another day needs its date"
        )
    if time > now + MAX_DURATION:
        raise FieldError("that is beyond the limit of 366 days in one step")
    return max(time, now)


class Session:
    def __init__(self, cluster: Cluster, runtime: Runtime, start: int, listener: Listener) -> None:
        self.cluster = cluster
        self.runtime = runtime
        self.listener = listener
        self.clerk = Clerk(cluster)
        self.now = start
        self.inputs = 0
        self.relinks: list[tuple[int, int, int, int]] = []
        self._sent: list[int] = []

    def list_symbol(self, symbol: Symbol) -> int:
        security = self.cluster.security(symbol)
        self.runtime.add(security, self.now)
        self._sent.append(0)
        return self.clerk.list_security(security)

    def submit(self, request: Request | Relink) -> None:
        self.inputs += 1
        if isinstance(request, Relink):
            self.relinks.append((request.sender, request.to, request.latency, self.now))
            self.runtime.relink(*self.relinks[-1])
            return
        symbol, node, message = request
        if symbol != EVERY_SYMBOL:
            self._send(symbol, node, message)
            return
        assert isinstance(message, Control)
        for each in range(len(self._sent)):
            self._send(each, node, Control(message.action))

    def _send(self, symbol: int, node: int, message: Message) -> None:
        self._sent[symbol] += 1
        message.address(
            self.runtime.network.link(CLIENT, node).arrival(self.now),
            node,
            CLIENT,
            self._sent[symbol],
        )
        self.runtime.post(symbol, message)

    def run(self, until: int) -> None:
        self.now = until
        for symbol, events in self.runtime.run(until):
            self.listener(symbol, events)

    def settle(self) -> None:
        """Run until no message is in flight. Timers are not waited for."""
        while (horizon := self.runtime.horizon) > self.now:
            self.run(horizon)
