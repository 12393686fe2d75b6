"""Events on their way to strategies that stand outside the nodes."""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict

from nmsim.session.session import Follower
from nmsim.strategy.connection import Hearer
from nmsim_core.model.events import Event
from nmsim_core.model.messages import Timer
from nmsim_core.model.network import CLIENT
from nmsim_core.model.times import NEVER
from nmsim_core.scheduling.agent import turn_of


class Inbox(Follower):
    """It delivers each symbol's events in the order that an `Agent` among the nodes gets them."""

    def __init__(self, now: int) -> None:
        super().__init__(0)
        self.now = self.horizon = now
        self._waiting: list[tuple[int, int, int, int, Event, Hearer | None]] = []
        self._count = itertools.count()
        self.hearers: defaultdict[int, list[Hearer]] = defaultdict(list)

    def add(self, time: int, symbol: int, event: Event, hearer: Hearer | None = None) -> None:
        """For one hearer, or for all those of the symbol."""
        self.horizon = max(self.horizon, time)
        heapq.heappush(
            self._waiting, (time, symbol, turn_of(event), next(self._count), event, hearer)
        )

    def set_timer(self, symbol: int, hearer: Hearer, time: int, name: str, number: int) -> None:
        heapq.heappush(
            self._waiting, (time, symbol, CLIENT, next(self._count), Timer(name, number), hearer)
        )

    def next_time(self) -> int:
        return self._waiting[0][0] if self._waiting else NEVER

    def deliver(self, until: int) -> None:
        while self._waiting and self._waiting[0][0] <= until:
            time, symbol, _, _, event, only = heapq.heappop(self._waiting)
            self.now = max(self.now, time)
            for hearer in self.hearers[symbol] if only is None else [only]:
                hearer(symbol, event)
        self.now = max(self.now, until)
